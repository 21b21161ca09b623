"""What each exercise forbids, and whether an answer's code uses it.

Only the code that the answer is built from counts, so a student may compare theirs with ours.
"""

import ast
import re
from collections.abc import Iterable, Iterator, Sequence

import ztpgini

# Patterns for a name from the package, in full, or for a text that one of its functions is given.
_THE_PACKAGE = r"ztpgini\..+"
FORBIDDEN = {
    "ztp-variance": _THE_PACKAGE,
    "with-zeros": _THE_PACKAGE,
    "sorted-gini": _THE_PACKAGE,
    "two-extra": _THE_PACKAGE,
    "geometric-gini": _THE_PACKAGE,
    "law-of-total": r"ztpgini\.(?!ztpoisson(\.pmf)?$).+",
    "correct-it": "'corrected'",
    "jackknife": "'jackknife'",
    "geometric-study": r"ztpgini\.(simulate|exact_performance)",
}
_GIVES_THE_PARAMETERS = ("ztpgini.book.", "ztpgini._cli.")
_DOTTED = re.compile(r"[\w.]+")
_SCOPES = (
    ast.FunctionDef | ast.Lambda | ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
)


def _in_running_order(code: ast.AST) -> list[ast.AST]:
    """A loop's range or an assignment's value is worked out before the name that takes it."""
    first = getattr(code, "generators", None) or [getattr(code, x, None) for x in ("iter", "value")]
    return sorted(ast.iter_child_nodes(code), key=lambda child: child not in first)


def _read_before_set(code: ast.AST, known: set[str]) -> Iterator[str]:
    match code:
        case ast.Name(name, ast.Load()) | ast.AugAssign(ast.Name(name)) if name not in known:
            yield name
        case ast.Name(name, ast.Store()) | ast.arg(name) | ast.FunctionDef(name):
            known.add(name)
    inside = set(known) if isinstance(code, _SCOPES) else known
    for child in _in_running_order(code):
        yield from _read_before_set(child, inside)


def reads(*statements: ast.stmt) -> set[str]:
    """The names whose values these statements take from other code."""
    return set(_read_before_set(ast.Module(list(statements), []), set()))


def _changes(code: ast.AST) -> set[str]:
    """The names that code sets, or fills in as `x[0] = 1` and `x.append(1)` do."""
    match code:
        case ast.FunctionDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
            return {name}
        case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store()):
            return {name}
        case ast.Call(func=ast.Attribute(value=ast.Name(id=name), attr="append" | "extend")):
            return {name}
    return {name for child in ast.iter_child_nodes(code) for name in _changes(child)}


def _behind(names: set[str], code: Sequence[ast.stmt]) -> list[ast.stmt]:
    """The statements that these variables' last values are built from."""
    found, needed = [], set(names)
    for statement in reversed(code):
        if needed & (changed := _changes(statement)):
            found.append(statement)
            starts_afresh = isinstance(statement, ast.Assign | ast.FunctionDef)
            needed = (needed - changed if starts_afresh else needed) | reads(statement)
    # A function finds its helpers when it is called, so they may be defined below it.
    helpers = reads(*(each for each in found if isinstance(each, ast.FunctionDef)))
    return found if helpers <= names else _behind(names | helpers, code)


def _imported(code: Iterable[ast.stmt]) -> dict[str, str]:
    """The full name of each thing that is imported, under the name that the code gives it."""
    names = {"ztpgini": "ztpgini"}
    for node in (node for statement in code for node in ast.walk(statement)):
        match node:
            case ast.Import():
                names |= {x.asname: x.name for x in node.names if x.asname}
            case ast.ImportFrom(module="ztpgini", names=[ast.alias(name="*")]):
                names |= {name: f"ztpgini.{name}" for name in dir(ztpgini)}
            case ast.ImportFrom():
                names |= {x.asname or x.name: f"{node.module}.{x.name}" for x in node.names}
    return names


def _full_name(code: ast.AST, imported: dict[str, str]) -> str:
    """What a name such as zg.gini was imported as. For any other code, this is empty."""
    if not isinstance(code, ast.Name | ast.Attribute) or not _DOTTED.fullmatch(ast.unparse(code)):
        return ""
    first, dot, rest = ast.unparse(code).partition(".")
    return imported[first] + dot + rest if first in imported else ""


def _used(code: ast.AST, imported: dict[str, str]) -> Iterator[str]:
    """Each imported name in full, and each text that is given to a function of the package."""
    if name := _full_name(code, imported):
        if not name.startswith(_GIVES_THE_PARAMETERS):
            yield name
        return
    if isinstance(code, ast.Call) and re.match(_THE_PACKAGE, _full_name(code.func, imported)):
        given = [*code.args, *(each.value for each in code.keywords)]
        yield from (repr(each.value) for each in given if isinstance(each, ast.Constant))
    for child in ast.iter_child_nodes(code):
        yield from _used(child, imported)


def forbidden_in(exercise: str, variable: str, code: Sequence[ast.stmt]) -> str | None:
    """The first thing that `variable` is built from, and that the exercise forbids."""
    if exercise not in FORBIDDEN:
        return None
    imported, behind = _imported(code), _behind({variable}, code)
    used = (each for statement in behind for each in _used(statement, imported))
    return next((each for each in used if re.fullmatch(FORBIDDEN[exercise], each)), None)
