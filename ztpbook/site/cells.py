"""Turn plain notebooks into the book's pages.

The notebooks hold no MyST directives, so that they read well in JupyterLab. Their cell tags say
what to box, fold or hide here.
"""

import json
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from sphinx.application import Sphinx

from ..notebooks.exercises import UNANSWERED, Cell, markdown_cell, tagged, text
from .answers import add_script, answer_boxes
from .links import anchor_before

_BOXES = ("goals", "theorem", "beyond", "exercise")
# The cells whose code is folded, and what each fold says that it holds.
_FOLDS = {
    "figure": "the code",
    "setup": "the setup",
    "check": "the numerical check",
    "options": "the options",
}
# The tag by which MyST-NB does what each of ours asks for.
_SITE_TAGS = {
    "prose": "remove-input",
    "starter": "remove-output",
    **dict.fromkeys(_FOLDS, "hide-input"),
}
# Code and displayed formulas are matched only to be passed over.
_CODE_OR_FORMULA = re.compile(
    r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$(?P<inline>[^$\n]+)\$(?P<stop>[.,]?)", re.DOTALL
)


def is_open(cell: Cell) -> bool:
    """Whether this is code that a reader would copy. Parameters count, even if they are folded."""
    is_hidden = any(tagged(cell, tag) for tag in (*_FOLDS, "prose", "solution"))
    return cell["cell_type"] == "code" and (tagged(cell, "parameters") or not is_hidden)


def _with_stop_inside(found: re.Match[str]) -> str:
    """A stop or comma moves inside the formula before it, or it could start a line by itself."""
    return f"${found['inline']}{found['stop']}$" if found["inline"] else found[0]


def _styled_code(cell: Cell) -> Cell:
    tags = cell["metadata"].get("tags", [])
    site_tags = [theirs for ours, theirs in _SITE_TAGS.items() if ours in tags]
    metadata = cell["metadata"] | {"tags": tags + site_tags}
    for tag, contents in _FOLDS.items():
        if tag in tags:
            metadata["mystnb"] = {
                "code_prompt_show": f"Show {contents}",
                "code_prompt_hide": f"Hide {contents}",
            }
    return cell | {"metadata": metadata, "source": text(cell).removeprefix("# Solution\n")}


def _styled_prose(cell: Cell) -> Cell:
    prose = _CODE_OR_FORMULA.sub(_with_stop_inside, text(cell))
    boxes = [tag for tag in cell["metadata"].get("tags", []) if tag in _BOXES]
    if boxes:
        return cell | {"source": f'<div class="box {" ".join(boxes)}">\n\n{prose}\n\n</div>'}
    return cell | {"source": prose.removeprefix("**Solution.**\n\n")}


def _styled(cell: Cell) -> Cell:
    return _styled_code(cell) if cell["cell_type"] == "code" else _styled_prose(cell)


def _for_the_site(notebook: dict[str, Any]) -> Iterator[Cell]:
    """The cells, with anchors and answer boxes, and without the empty cells for answers."""
    forms = answer_boxes(notebook)
    for index, cell in enumerate(notebook["cells"]):
        if not tagged(cell, "solution") and (anchor := anchor_before(cell)):
            yield markdown_cell(f"anchor-{index}", anchor)
        if text(cell) != UNANSWERED:
            yield cell
        if index in forms:
            yield markdown_cell(f"box-{index}", forms[index])


def _read_notebook(app: Sphinx, docname: str, source: list[str]) -> None:
    if not str(app.env.doc2path(docname)).endswith(".ipynb"):
        return
    notebook = json.loads(source[0])
    cells: list[Cell] = []
    styled = map(_styled, _for_the_site(notebook))
    for is_solution, run in groupby(styled, lambda cell: tagged(cell, "solution")):
        group = list(run)
        if is_solution:
            opening = '<details class="solution"><summary>Solution</summary>'
            group.insert(0, markdown_cell(f"open-{len(cells)}", opening))
            group.append(markdown_cell(f"close-{len(cells)}", "</details>"))
        cells += group
    source[0] = json.dumps(notebook | {"cells": cells})


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension(f"{__package__}.links")
    app.connect("source-read", _read_notebook)
    app.connect("html-page-context", add_script)
    return {"parallel_read_safe": True}
