"""Give each equation, result, figure and explorer an anchor, which a Markdown link may name.

    $$ ... \\tag{15} $$                     bias.ipynb#equation-15
    a box that opens **Theorem 3.6.**      technical.ipynb#theorem-3-6
    book.show in the cell with id `mse`    simulation.ipynb#figure-mse
    book.StudyExplorer() in a cell         simulation.ipynb#study-explorer
    an entry of the API page               api.md#ztpgini.gini_bias

MyST knows only the anchors of headings. Once it knows these too, a link to one that is missing is
a warning, and so fails the build.
"""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.addnodes import desc_signature
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from ..notebooks.exercises import Cell, tagged, text

_EQUATION_NUMBER = re.compile(r"\\tag\{(\w+)\}")
_NAME_OF_A_RESULT = re.compile(r"\*\*(.+?)(?: \(|\*\*)")  # Without its source, in brackets.
_EXPLORER = re.compile(r"book\.(\w+)Explorer\(")
_ANCHOR = re.compile(r'<div class="anchor" id="([\w-]+)">')


def _slug(name: str) -> str:
    return "-".join(re.findall(r"\w+", name.lower()))


def anchor_before(cell: Cell) -> str | None:
    """The HTML that marks the place of a result's box, a figure or an explorer."""
    is_a_result = tagged(cell, "theorem") or tagged(cell, "beyond")
    if is_a_result and (heading := _NAME_OF_A_RESULT.match(text(cell))):
        name = heading[1]
    elif cell["cell_type"] == "code" and "book.show(" in text(cell) and "id" in cell:
        name = f"figure {cell['id']}"
    elif cell["cell_type"] == "code" and (explorer := _EXPLORER.search(text(cell))):
        name = f"{explorer[1]} explorer"
    else:
        return None
    return f'<div class="anchor" id="{_slug(name)}"></div>'


def _number_equations(page: nodes.document) -> None:
    for formula in page.findall(nodes.math_block):
        if numbers := _EQUATION_NUMBER.findall(formula.astext()):
            formula["ids"] += [f"equation-{number}" for number in numbers]
            # Sphinx would wrap several lines in `split`, where MathJax refuses a number.
            formula[:] = [nodes.Text(f"\\[{formula.astext()}\\]")]
            formula["nowrap"] = True


def _anchors(page: nodes.document) -> Iterator[str]:
    for kind in (nodes.math_block, desc_signature):
        for node in page.findall(kind):
            yield from node["ids"]
    for html in page.findall(nodes.raw):
        yield from _ANCHOR.findall(html.astext())


class _TellMyst(SphinxTransform):
    default_priority = 870  # MyST resolves the links within a page at 879.

    def apply(self, **options: Any) -> None:
        _number_equations(self.document)
        # MyST keeps this one dictionary for links from this page and from the others.
        known = getattr(self.document, "myst_slugs", {})
        known |= {anchor: (0, anchor, anchor) for anchor in _anchors(self.document)}


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_transform(_TellMyst)
    return {"parallel_read_safe": True}
