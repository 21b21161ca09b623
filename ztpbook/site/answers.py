"""A box under each exercise whose answer is numbers, which gives `book.check`'s verdict.

The rules are worked out here, from the notebook's parameter cell, so they need no kernel. They
give the answer away, so an exercise whose solution has been removed gets no box. A computing
exercise with no box says so.
"""

import json
from contextlib import suppress
from dataclasses import asdict
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sphinx.application import Sphinx

from ..exercises.keys import KEYS, Key
from ..exercises.rules import as_equations, heading, rules
from ..notebooks.exercises import exercises
from ..notebooks.notebook import defaults, limits
from ..notebooks.values import read_value

_OPENING = '<form class="ztp-answer" hidden'
# Its words come when the page is written, since only then are its links known.
_NO_BOX = '<p class="ztp-unchecked"></p>'
_HOW_TO_RUN = "chapters/rerun"


def _box(number: int, name: str, key: Key, values: dict[str, Any]) -> str:
    arguments = key.at(values)
    judge = rules(key, **arguments)
    headings = {"right": heading(True, arguments), "wrong": heading(False, arguments)}
    data = asdict(judge) | headings | {"given": values}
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
    """The HTML of each box or of its absence, under the position of the starter that it follows."""
    boxes = {}
    for exercise in exercises(notebook):
        if exercise.starter is None:
            continue
        position = notebook["cells"].index(exercise.starter)
        boxes[position] = _NO_BOX
        name = exercise.check[1] if exercise.check else ""
        if exercise.solutions and (key := KEYS.get(name)) and not key.cases:
            # A chapter reports a bad value by itself, when it runs.
            with suppress(ArithmeticError, KeyError, TypeError, ValueError):
                written, allowed = defaults(notebook), limits(notebook)
                values = {x: read_value(x, written[x], allowed) for x in key.parameters}
                boxes[position] = _box(exercise.number, name, key, values)
    return boxes


def _unchecked(app: Sphinx, context: dict[str, Any]) -> str:
    """A rerun's page has its notebook beside it, and no page on how to run one."""
    if "run_files" in context:
        notebook = quote(context["run_files"][0])
    else:
        notebook = context["pathto"](f"_sources/{context['sourcename']}", resource=True)
    words = (
        "This page cannot check this exercise. Open "
        f'<a href="{escape(notebook)}" download>the notebook</a> in Jupyter or Colab, '
        "and complete the cell there."
    )
    if _HOW_TO_RUN in app.env.found_docs:
        words += f' See <a href="{context["pathto"](_HOW_TO_RUN)}">how to run a chapter</a>.'
    return _NO_BOX.replace("><", f">{words}<")


def add_script(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The style and script go in the page itself, so that any copy of the book has them."""
    body = context.get("body", "")
    if _NO_BOX in body:
        context["body"] = body.replace(_NO_BOX, _unchecked(app, context))
    if _OPENING in body or _NO_BOX in body:
        style, script = (
            Path(__file__).with_suffix(suffix).read_text("utf-8") for suffix in (".css", ".js")
        )
        context["body"] += f"<style>{style}</style><script>{script}</script>"
