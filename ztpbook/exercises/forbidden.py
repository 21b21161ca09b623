"""What each exercise forbids, and whether an answer's code uses it.

Only the code that the answer is built from counts, so a student may compare theirs with ours.
"""

import ast
import re
from collections.abc import Iterable, Iterator, Sequence

import ztpgini

# Patterns for a name from the package, in full, or for a text in quotes.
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
_DOTTED = re.compile(r"[\w.]+")


def _names(code: ast.AST, context: type[ast.expr_context]) -> set[str]:
    return {x.id for x in ast.walk(code) if isinstance(x, ast.Name) and isinstance(x.ctx, context)}


def reads(statement: ast.stmt) -> set[str]:
    """The names that a statement reads, but for a function's or a comprehension's own."""
    own: set[str] = set()
    for node in ast.walk(statement):
        if isinstance(node, ast.arg):
            own.add(node.arg)
        elif isinstance(node, ast.FunctionDef | ast.comprehension):
            own |= _names(node, ast.Store)
    return _names(statement, ast.Load) - own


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


def _behind(variable: str, code: Iterable[ast.stmt]) -> list[ast.stmt]:
    """The statements that a variable's last value is built from."""
    makers: dict[str, list[ast.stmt]] = {}
    for statement in code:
        replaces = isinstance(statement, ast.Assign | ast.FunctionDef)
        for name in _changes(statement):
            starts_afresh = replaces and name not in reads(statement)
            makers[name] = [statement] if starts_afresh else [*makers.get(name, []), statement]
    found = makers.pop(variable, [])
    for statement in found:  # The list grows, until nothing more is needed.
        found += [each for name in sorted(reads(statement)) for each in makers.pop(name, [])]
    return found


def _imported(code: Iterable[ast.stmt]) -> dict[str, str]:
    """The full name of each thing that is imported, under the name that the code gives it."""
    names: dict[str, str] = {}
    for node in (node for statement in code for node in ast.walk(statement)):
        match node:
            case ast.Import():
                names |= {x.asname or x.name: x.name for x in node.names}
            case ast.ImportFrom(module="ztpgini", names=[ast.alias(name="*")]):
                names |= {name: f"ztpgini.{name}" for name in dir(ztpgini)}
            case ast.ImportFrom():
                names |= {x.asname or x.name: f"{node.module}.{x.name}" for x in node.names}
    return names


def _used(code: ast.AST, imported: dict[str, str]) -> Iterator[str]:
    """Each text in quotes, and each imported name in full."""
    if isinstance(code, ast.Constant):
        yield repr(code.value)
    elif isinstance(code, ast.Name | ast.Attribute) and _DOTTED.fullmatch(ast.unparse(code)):
        first, dot, rest = ast.unparse(code).partition(".")
        if first in imported:
            yield imported[first] + dot + rest
    else:
        for child in ast.iter_child_nodes(code):
            yield from _used(child, imported)


def forbidden_in(exercise: str, variable: str, code: Sequence[ast.stmt]) -> str | None:
    """The first thing that `variable` is built from, and that the exercise forbids."""
    if exercise not in FORBIDDEN:
        return None
    imported = _imported(code)
    used = (each for statement in _behind(variable, code) for each in _used(statement, imported))
    return next((each for each in used if re.fullmatch(FORBIDDEN[exercise], each)), None)
