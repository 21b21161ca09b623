"""Read and set the parameters of a notebook, given as its parsed JSON."""

import ast
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from itertools import accumulate
from typing import Any

from .exercises import Cell, tagged, text
from .values import IMPLIED_LIMITS, WITHOUT_LIMITS, Limits, read_unlimited, read_value

Notebook = dict[str, Any]

_MAGIC = re.compile(r"(?m)^[%!]")


class RefusedValue(ValueError):
    """A chapter cannot take a value. The reason is kept apart, since several may share it."""

    def __init__(self, chapter: str, reason: str) -> None:
        super().__init__(f"In the chapter {chapter}, {reason}")
        self.reason = reason


def _sets_parameters(cell: Cell) -> bool:
    """A notebook that papermill has run has a second such cell, which overrides the first."""
    is_tagged = tagged(cell, "parameters") or tagged(cell, "injected-parameters")
    return is_tagged and cell["cell_type"] == "code"


def _parsed(code: str) -> ast.Module:
    """A cell's code. A line such as `%matplotlib inline` is passed over as a comment."""
    return ast.parse(_MAGIC.sub("#", code))


def assignments(code: str) -> dict[str, ast.expr]:
    """The expression that each name is set to, by lines such as `n = 5` and `n: int = 5`."""
    found = {}
    for line in _parsed(code).body:
        match line:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                if value:
                    found[name] = value
    return found


def plain_value(expression: ast.expr) -> Any:
    """The value of numbers, text, lists and arithmetic such as 2**53, with no name in them."""
    if any(isinstance(node, ast.Name | ast.Attribute) for node in ast.walk(expression)):
        raise ValueError(f"Only the kernel knows the value of `{ast.unparse(expression)}`.")
    return eval(ast.unparse(expression), {})


def written_values(code: str) -> dict[str, Any]:
    """Each name that the code sets, and its value, or None if only the kernel can know that."""
    values: dict[str, Any] = {}
    for name, expression in assignments(code).items():
        values[name] = None
        with suppress(ArithmeticError, TypeError, ValueError):
            values[name] = plain_value(expression)
    return values


def defaults(notebook: Notebook) -> dict[str, Any]:
    """Each parameter and its value, in the order of the parameter cell."""
    code = "\n".join(text(cell) for cell in notebook["cells"] if _sets_parameters(cell))
    try:
        return written_values(code)
    except SyntaxError as error:
        line = (error.text or "").strip()
        raise ValueError(f"The parameter cell is not valid Python, at {line!r}.") from None


def _arguments(notebook: Notebook) -> list[ast.keyword]:
    """What the notebook passes to `book.parameters`, in all its calls. `**values` has no name."""
    found = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code" and "parameters(" in text(cell):
            with suppress(SyntaxError):  # The kernel will report it.
                for node in ast.walk(_parsed(text(cell))):
                    match node:
                        case ast.Call(ast.Attribute(attr="parameters") | ast.Name("parameters")):
                            found += node.keywords
    return found


def limits(notebook: Notebook) -> Limits:
    """The limits that `book.parameters` enforces, as far as they are known without a kernel."""
    arguments = _arguments(notebook)
    passed = {each.arg for each in arguments}
    found = {name: ends for name, ends in IMPLIED_LIMITS.items() if name in passed}
    try:
        for each in arguments:
            if each.arg == "limits":
                found |= plain_value(each.value)
    except (ArithmeticError, TypeError, ValueError):
        return {}
    return {name: found[name] for name in defaults(notebook) if name in found}


def did_you_mean(typed: str, known: Iterable[str], marks: str = "") -> str:
    """A sentence to add to a refusal, with the nearest name between `marks`. It may be empty."""
    close = get_close_matches(typed.lower(), list(known), n=1)
    return f" Did you mean {marks}{close[0]}{marks}?" if close else ""


def refuse_unknown(names: Iterable[str], known: Iterable[str], subject: str) -> None:
    known = list(known)
    for name in names:
        if name not in known:
            guess = did_you_mean(name, known, marks="`")
            shown = f"`{name}`" if name.isprintable() else repr(name)
            takes = ", ".join(known) or "none"
            raise ValueError(f"{subject} has no parameter {shown}.{guess} It takes: {takes}.")


def checked(chapter: str, notebook: Notebook, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values as the chapter would read them. A refusal names the chapter."""
    written, allowed = defaults(notebook), limits(notebook)
    if values and not written:
        raise ValueError(f"The chapter {chapter} has no values in a cell tagged `parameters`.")
    refuse_unknown(values, written, f"The chapter {chapter}")
    passed = {each.arg for each in _arguments(notebook)}
    known = {*allowed, *(name for name in WITHOUT_LIMITS if name in passed or None in passed)}
    try:
        return {
            name: read_value(name, value, allowed, written[name])
            if name in known
            else read_unlimited(name, str(value), written[name])
            for name, value in values.items()
        }
    except ValueError as error:
        raise RefusedValue(chapter, str(error)) from None


def _literal(value: Any) -> str:
    code = repr(value)
    is_text_without_quotes = isinstance(value, str) and "'" not in value and '"' not in value
    return f'"{code[1:-1]}"' if is_text_without_quotes else code


def _with_values(cell: Cell, values: Mapping[str, Any]) -> Cell:
    code = text(cell).encode()  # The parser counts columns in bytes.
    lengths = map(len, code.splitlines(keepends=True))
    starts = dict(enumerate(accumulate(lengths, initial=0), start=1))  # By line number.
    places: dict[str, Any] = assignments(text(cell))
    spans = [
        (starts[old.lineno] + old.col_offset, starts[old.end_lineno] + old.end_col_offset, name)
        for name, old in places.items()
        if name in values
    ]
    for start, end, name in sorted(spans, reverse=True):
        code = code[:start] + _literal(values[name]).encode() + code[end:]
    return cell | {"source": code.decode().splitlines(keepends=True)}


def with_values(notebook: Notebook, values: Mapping[str, Any]) -> Notebook:
    """A copy whose parameter cell holds these checked values, and keeps its comments."""
    if not values:
        return notebook
    cells = [
        _with_values(cell, values) if _sets_parameters(cell) else cell for cell in notebook["cells"]
    ]
    return notebook | {"cells": cells}
