"""Read and set the parameters of a notebook, given as its parsed JSON."""

import ast
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import accumulate
from typing import Any

from .exercises import Cell, tagged
from .values import LIMITS, Limits, read_value

Notebook = dict[str, Any]


class RefusedValue(ValueError):
    """A chapter cannot take a value. The reason is kept apart, since several may share it."""

    def __init__(self, chapter: str, reason: str) -> None:
        super().__init__(f"In the chapter {chapter}, {reason}")
        self.reason = reason


def _tagged(notebook: Notebook, tag: str) -> list[Cell]:
    return [cell for cell in notebook["cells"] if tagged(cell, tag)]


def assignments(code: str) -> dict[str, ast.expr]:
    """The expression that each name is set to, by lines such as `n = 5` and `n: int = 5`."""
    found = {}
    for line in ast.parse(code).body:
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


def defaults(notebook: Notebook) -> dict[str, Any]:
    """Each parameter and its value, in the order of the parameter cell."""
    code = "".join(line for cell in _tagged(notebook, "parameters") for line in cell["source"])
    return {name: ast.literal_eval(value) for name, value in assignments(code).items()}


def limits(notebook: Notebook) -> Limits:
    """The limits that the chapter's call of `book.parameters` enforces."""
    found = dict(LIMITS)
    for cell in _tagged(notebook, "setup"):
        for node in ast.walk(ast.parse("".join(cell["source"]))):
            if isinstance(node, ast.keyword) and node.arg == "limits":
                found |= plain_value(node.value)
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
    refuse_unknown(values, defaults(notebook), f"The chapter {chapter}")
    allowed = limits(notebook)
    try:
        return {name: read_value(name, value, allowed) for name, value in values.items()}
    except ValueError as error:
        raise RefusedValue(chapter, str(error)) from None


def _literal(value: Any) -> str:
    code = repr(value)
    is_text_without_quotes = isinstance(value, str) and "'" not in value and '"' not in value
    return f'"{code[1:-1]}"' if is_text_without_quotes else code


def with_values(notebook: Notebook, values: Mapping[str, Any]) -> Notebook:
    """A copy whose one parameter cell holds these checked values, and keeps its comments."""
    if not values:
        return notebook
    (cell,) = _tagged(notebook, "parameters")
    code = "".join(cell["source"]).encode()  # The parser counts columns in bytes.
    lengths = map(len, code.splitlines(keepends=True))
    starts = dict(enumerate(accumulate(lengths, initial=0), start=1))  # By line number.
    places = assignments(code.decode())
    for name in sorted(values, key=lambda name: -places[name].lineno):
        old: Any = places[name]
        start = starts[old.lineno] + old.col_offset
        end = starts[old.end_lineno] + old.end_col_offset
        code = code[:start] + _literal(values[name]).encode() + code[end:]
    new = cell | {"source": code.decode().splitlines(keepends=True)}
    return notebook | {"cells": [new if each is cell else each for each in notebook["cells"]]}
