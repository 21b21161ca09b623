"""Check a chapter's parameters in its kernel, and remember them."""

import ast
import re
import sys
from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import Any

from IPython.core.getipython import get_ipython

from ..notebooks.notebook import assignments, refuse_unknown, written_values
from ..notebooks.values import read_value

# What papermill writes. Where Black is installed, a long value continues on further lines.
_HEADING = "# Parameters\n"
_INJECTED = re.compile(_HEADING + r"(\w+ = .+\n(    .+\n|[\])}]\n)*)+")
_QUOTED_TEXT = re.compile(r'"(\\.|[^"])*"')
_NONE: Mapping[str, Any] = MappingProxyType({})
# The values last accepted, and the global names of the code that gave them.
_validated: tuple[Mapping[str, Any], dict[str, Any] | None] = (_NONE, None)


def validated(namespace: dict[str, Any] | None = None) -> Mapping[str, Any]:
    """The values that `parameters` last accepted in this kernel: read-only, lists as tuples.

    With a `namespace`, there are none unless the call came from code with those very globals.
    """
    values, caller = _validated
    return values if namespace is None or namespace is caller else _NONE


def _is_unattended(shell: Any) -> bool:
    """Whether the kernel was asked to run this cell with nobody at the keyboard."""
    request = getattr(shell, "parent_header", None) or {}
    return not request.get("content", {}).get("allow_stdin", True)


def _has_comment(code: str) -> bool:
    return "#" in _QUOTED_TEXT.sub("", code)


def _before_papermill(known: Collection[str]) -> tuple[dict[str, Any], list[str]]:
    """The parameter cell's own values and the names that papermill set, if its cell ran last.

    A kernel cannot see a cell's tags, and a reader may head a cell "# Parameters" too. But
    papermill's runs with nobody at the keyboard, straight after the chapter's own parameter cell,
    and holds plain values alone, in a fixed form.
    """
    shell: Any = get_ipython()
    if not _is_unattended(shell) or not shell.last_execution_result:
        return {}, []
    last_cell = shell.last_execution_result.info.raw_cell
    if not _INJECTED.fullmatch(last_cell) or _has_comment(last_cell.removeprefix(_HEADING)):
        return {}, []
    try:
        *_, cell_before, _last_cell, _this_cell = shell.user_ns.get("In", [])
        injected, declared = assignments(last_cell), written_values(cell_before)
        for value in injected.values():
            ast.literal_eval(value)
    except (SyntaxError, ValueError):  # Too few cells have run, or the values are not plain.
        return {}, []
    follows_the_parameter_cell = set(known) <= set(declared)
    if not follows_the_parameter_cell:
        return {}, []
    return declared, list(injected)


def parameters(*, limits: Mapping[str, tuple[Any, ...]] | None = None, **values: Any) -> Any:
    """Check a chapter's parameters, and return them as numbers, lists and text.

    Call it in the cell after the parameters. It raises `ValueError` for a bad value, and for a
    name that papermill set but the chapter does not have.

    Parameters
    ----------
    limits : dict, optional
        For each parameter, its smallest and largest value, or the names that it may take.
        ``(10, 500)`` allows whole numbers, ``(0.0, 1.0)`` any number between, and
        ``("mean", "median")`` one of those names.
    **values
        Each parameter, under any name. One that the parameter cell writes as a list is a list of
        such values, without repeats.

    Returns
    -------
    tuple
        The values in the order given, or the value itself if there is only one.

    Notes
    -----
    The book's own names keep their kinds, however their limits are written. `n`, `replications`
    and `seed` are whole, `lam`, `mean`, `k`, `p` and `confidence_level` are real, and `lams` and
    `sizes` are lists. `output_dir`, `file` and the options of `read_counts` need no limits, and
    may be None.

    Examples
    --------
    >>> from ztpgini import book
    >>> limits = {"n_boot": (10, 10_000), "shares": (0.0, 1.0)}
    >>> book.parameters(n_boot="1e3", shares=[0.5, 1], limits=limits)
    (1000, [0.5, 1.0])
    """
    global _validated
    written, injected = _before_papermill(values)
    refuse_unknown([name for name in injected if name not in written], values, "This chapter")
    read = {
        name: read_value(name, value, limits or {}, written.get(name))
        for name, value in values.items()
    }
    kept = {name: tuple(each) if isinstance(each, list) else each for name, each in read.items()}
    caller = sys._getframe(1).f_globals
    earlier = validated(caller) if get_ipython() else _NONE  # A notebook may add a second call.
    _validated = MappingProxyType({**earlier, **kept}), caller
    return next(iter(read.values())) if len(read) == 1 else tuple(read.values())
