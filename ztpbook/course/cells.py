"""Read and compare the cells of a notebook, whichever editor saved it, and group them by exercise.

The *named* cells are those that nbgrader knows: the setup, and each question, answer and test.
"""

import ast
import json
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from nbformat import from_dict
from nbgrader.utils import determine_grade

from ..exercises.rules import RIGHT
from ..notebooks.exercises import Cell, tagged, text
from ..notebooks.notebook import Notebook

STUDENT_ID = "student-id"  # The tag of the cell that a student types it in.
TYPES_AN_ID = re.compile(r"(?m)^student_id *(?:: *str *)?= *(.*)$")
NOT_RUN_IN_MARKING = "pass  # Not run in marking: "
LINK_WORDS = r"(?:`\[\w+\]`|[^\[\]])+"  # They may name an extra, such as `[book]`.
_SETUP_TAGS = (STUDENT_ID, "parameters", "setup", "imports")
_LINK_TO_ANOTHER_PAGE = re.compile(rf"\[({LINK_WORDS})\]\(\.\./(?:reading|homework)/[^()\s]*\)")
_PREPARES = re.compile(rf"(import |from \S+ import |{NOT_RUN_IN_MARKING})[^;]*")
_TIMED = re.compile(r"(?m)^([ \t]*)%time +")  # What follows is Python.
_MAGIC = re.compile(r"(?m)^([ \t]*)(%+[A-Za-z]|!(?!=)).*")
STUB = "pass  # Your code goes here."
# Version 0.3 put this in an empty written answer, in the notebooks that it ran.
_SEE_ADDED = "*Nothing was written in this cell. See the cells that were added to the notebook.*"


def read_cells(content: bytes) -> list[Cell] | None:
    """The cells, or None if this is no notebook. It need not pass nbformat's validation."""
    try:
        return [_tidied(cell) for cell in json.loads(content)["cells"]]
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        return None


def _tidied(cell: Cell) -> Cell:
    """A cell with its text as one string, and with the keys that the rest of marking reads."""
    metadata = cell.get("metadata") or {}
    printed = ("".join(output.get("text", "")) for output in cell.get("outputs") or [])
    return {
        "cell_type": "code" if cell["cell_type"] == "code" else "markdown",
        "id": str(cell.get("id") or metadata.get("id")),  # Colab keeps an id in the metadata.
        "metadata": {"nbgrader": {"grade_id": str(role({"metadata": metadata}).get("grade_id"))}},
        "source": "".join(cell.get("source") or "").encode(errors="replace").decode(),
        "attachments": cell.get("attachments") or {},
        "shows_a_tick": any(RIGHT in each for each in printed),
    }


def role(cell: Cell) -> dict[str, Any]:
    return cell["metadata"].get("nbgrader") or {}


def name_of(cell: Cell) -> str:
    """The name of a named cell. Any other has an empty one."""
    return STUDENT_ID if tagged(cell, STUDENT_ID) else role(cell).get("grade_id", "")


def is_code(cell: Cell) -> bool:
    return cell["cell_type"] == "code"


def is_setup(cell: Cell) -> bool:
    return any(tagged(cell, tag) for tag in _SETUP_TAGS)


def is_answer(cell: Cell) -> bool:
    return role(cell).get("solution", False)


def is_graded(cell: Cell) -> bool:
    return role(cell).get("grade", False)


def is_test(cell: Cell) -> bool:
    return is_graded(cell) and is_code(cell) and not is_answer(cell)


def only_prepares(cell: Cell) -> bool:
    """Whether a cell only imports, installs or gives the student's id, and so answers nothing."""
    lines = plain(cell).splitlines()
    return is_code(cell) and all(_PREPARES.fullmatch(x) or TYPES_AN_ID.match(x) for x in lines)


def score(cell: Cell) -> float | None:
    """nbgrader's mark for a cell that has been run. With None, a person must give it."""
    if not is_graded(cell):
        return None
    return determine_grade(from_dict(cell | {"source": text(cell)}))[0]


def errors(cells: Iterable[Cell]) -> list[str]:
    outputs = (output for cell in cells for output in cell.get("outputs", []))
    return [f"{each['ename']}: {each['evalue']}" for each in outputs if "ename" in each]


def unlinked(source: str) -> str:
    """Without links to the rest of the hand-out, which is not beside a marked notebook."""
    return _LINK_TO_ANOTHER_PAGE.sub(r"\1", source)


def plain(cell: Cell) -> str:
    """A cell's text, without what an editor may change by itself: blank lines and line ends.

    Nor does it have the placeholders that we add.
    """
    lines = (line.rstrip() for line in unlinked(text(cell)).splitlines())
    return "\n".join(line for line in lines if line.strip() not in ("", STUB, _SEE_ADDED))


def pictures(cell: Cell) -> dict[str, Any]:
    """Those of the pictures that were pasted into a cell which its text still shows."""
    pasted = cell.get("attachments")
    named = pasted.items() if isinstance(pasted, dict) else []
    return {name: each for name, each in named if _mentions(text(cell), f"attachment:{name}")}


def without_magics(cell: Cell) -> str:
    return _MAGIC.sub(r"\1pass", _TIMED.sub(r"\1", text(cell)))


def statements(cells: Iterable[Cell]) -> list[ast.stmt]:
    """The code of those cells that can be parsed."""
    found = []
    for cell in filter(is_code, cells):
        with suppress(MemoryError, RecursionError, SyntaxError, ValueError):
            found += ast.parse(without_magics(cell)).body
    return found


def variables(cells: Iterable[Cell], context: type[ast.expr_context]) -> set[str]:
    """The names that code reads (`ast.Load`) or sets (`ast.Store`)."""
    found = set()
    for node in (node for each in statements(cells) for node in ast.walk(each)):
        if isinstance(node, ast.Name) and isinstance(node.ctx, context):
            found.add(node.id)
        elif isinstance(node, ast.FunctionDef) and context is ast.Store:
            found.add(node.name)
    return found


def _mentions(source: str, name: str) -> bool:
    """A link has %20 for a space. And key.csv is not mentioned by monkey.csv."""
    whole = re.compile(rf"(?<![\w-]){re.escape(unicodedata.normalize('NFC', name))}(?!\w)")
    return any(whole.search(unicodedata.normalize("NFC", x)) for x in (source, unquote(source)))


def is_named_in(path: PurePosixPath, source: str) -> bool:
    """Whether a notebook's text shows, reads or imports this file."""
    imported = re.search(rf"\b(import|from) {re.escape(path.stem)}\b", source)
    return _mentions(source, path.name) or bool(path.suffix == ".py" and imported)


@dataclass
class Part:
    """An exercise's named cells and those that a student added to it, or what precedes them all.

    `work` is what the student wrote: in the answer's own cell, and in those that they `added`.
    """

    cells: list[Cell] = field(default_factory=list)
    work: list[Cell] = field(default_factory=list)

    @property
    def added(self) -> list[Cell]:
        return [cell for cell in self.work if not name_of(cell)]

    @property
    def names(self) -> list[str]:
        return [name for name in map(name_of, self.cells) if name]

    @property
    def tests(self) -> list[Cell]:
        return [cell for cell in self.cells if is_test(cell)]

    @property
    def text(self) -> str:
        return "\n".join(map(plain, self.work))


def parts(notebook: Notebook, given: Notebook) -> list[Part]:
    """A restored notebook in parts: the opening, and then each exercise.

    An exercise starts at its question. One made with nbgrader's toolbar starts at its answer.
    """
    unchanged = {"", *map(plain, given["cells"])}
    starters = {name_of(cell): plain(cell) for cell in given["cells"] if is_answer(cell)}
    found = [opening := Part()]
    for cell in notebook["cells"]:
        is_complete = found[-1] is opening or any(map(is_graded, found[-1].cells))
        name = name_of(cell)
        if (name and tagged(cell, "exercise")) or (is_answer(cell) and is_complete):
            found.append(Part())
        is_added = not name and plain(cell) not in unchanged
        if name or is_added:
            found[-1].cells.append(cell)
        if is_added or (name in starters and plain(cell) not in ("", starters[name])):
            found[-1].work.append(cell)
    return found


def work_in(cells: Iterable[Cell]) -> list[Any]:
    """What two lists of restored cells share if they hold the same work."""
    return [(is_code(cell), plain(cell), pictures(cell)) for cell in cells if plain(cell)]
