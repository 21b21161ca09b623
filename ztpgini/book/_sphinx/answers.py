"""A box under each exercise whose answer is numbers, which gives `book.check`'s verdict.

The rules are worked out here, from the notebook's parameter cell, so they need no kernel. They
give the answer away, so an exercise whose solution has been removed gets no box.
"""

import ast
import json
from contextlib import suppress
from dataclasses import asdict
from html import escape
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from ..._chapters.exercises import exercises, tagged, text
from ..._chapters.notebook import assignments, plain_value
from ..._chapters.values import read_value
from .._exercises.keys import KEYS, Key
from .._exercises.rules import as_equations, heading, rules

_OPENING = '<form class="ztp-answer" hidden'


def _values(notebook: dict[str, Any], names: list[str]) -> dict[str, Any]:
    """The named parameters, each a number, a list, or arithmetic such as 1/3."""
    found: dict[str, ast.expr] = {}
    for cell in notebook["cells"]:
        if tagged(cell, "parameters") or tagged(cell, "injected-parameters"):
            found |= assignments(text(cell))
    return {name: read_value(name, plain_value(found[name]), {}) for name in names}


def _box(number: int, name: str, key: Key, values: dict[str, Any]) -> str:
    arguments = key.at(values)
    judge = rules(key, **arguments)
    data = asdict(judge) | {"right": heading(True, arguments), "wrong": heading(False, arguments)}
    label = f"Your answer to Exercise {number}" + (
        f", at {as_equations(arguments)}" if arguments else ""
    )
    if len(judge.accepted) > 1:
        label += f" ({len(judge.accepted)} numbers, with a comma between)"
    return (
        f'{_OPENING} data-exercise="{name}" data-rules="{escape(json.dumps(data))}">'
        f'<label for="answer-{number}">{escape(label)}</label>'
        f'<input id="answer-{number}" type="text" autocomplete="off" autocapitalize="off" '
        'spellcheck="false"><button>Check</button><p role="status"></p></form>'
    )


def answer_boxes(notebook: dict[str, Any]) -> dict[int, str]:
    """The HTML of each box, under the position of the starter that it follows."""
    boxes = {}
    for exercise in exercises(notebook):
        name = exercise.check[1] if exercise.check else ""
        if exercise.solutions and (key := KEYS.get(name)) and not key.cases:
            # A chapter reports a bad value by itself, when it runs.
            with suppress(ArithmeticError, KeyError, SyntaxError, TypeError, ValueError):
                box = _box(exercise.number, name, key, _values(notebook, key.parameters))
                boxes[notebook["cells"].index(exercise.starter)] = box
    return boxes


def add_script(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The style and script go in the page itself, so that any copy of the book has them."""
    if _OPENING in context.get("body", ""):
        style, script = (
            Path(__file__).with_suffix(suffix).read_text("utf-8") for suffix in (".css", ".js")
        )
        context["body"] += f"<style>{style}</style><script>{script}</script>"
