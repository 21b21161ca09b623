"""Where a course keeps each thing, and each notebook as it is handed out and as it is marked."""

import ast
import json
import os
import re
import stat
from collections.abc import Mapping
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from nbformat import from_dict
from nbgrader.api import Gradebook
from nbgrader.utils import compute_checksum
from sqlalchemy import URL
from traitlets.config import Config, PyFileConfigLoader

from ..exercises.keys import KEYS
from ..notebooks.exercises import Cell, tagged, text
from ..notebooks.folder import write_file
from ..notebooks.notebook import Notebook, assignments, defaults, with_values
from .cells import (
    STUB,
    STUDENT_ID,
    TYPES_AN_ID,
    is_code,
    is_test,
    name_of,
    pictures,
    role,
    variables,
    without_magics,
)
from .values import values_for

ASSIGNMENT, COURSE_ID = "homework", "ztpgini"
STUDENTS, SETTINGS, GRADEBOOK = "students.json", "nbgrader_config.py", "gradebook.db"
ROSTER, HANDOUT = "roster.csv", "handout.zip"
VALUES = "your_values"  # In a hand-out: the student's parameters, and the tag of their cell.
_BARE_TEST = re.compile(r'(?m)^(?P<opening>require\("(?P<key>[\w-]+)", \w+)\)$')
_EMPTY_BLOCK = re.compile(r"expected an indented block after .* on line (?P<line>\d+)")
_PUBLIC_METADATA = ("nbgrader", "tags", "editable", "deletable", "jupyter")
RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # By Windows.
_ILLEGAL = re.compile(r'[<>:"\\|?*\x00-\x1f\ud800-\udfff]|[. ]$')  # On Windows.
_LONGEST_NAME = 120  # Bytes.


def portable(path: str) -> str:
    """A student's relative path, with another name for any part that Windows would refuse."""

    def legal(name: str) -> str:
        encoded = name.encode(errors="replace")
        if not (_ILLEGAL.search(name) or RESERVED.fullmatch(name) or len(encoded) > _LONGEST_NAME):
            return name
        return f"{sha256(encoded).hexdigest()[:8]}-{_ILLEGAL.sub('_', name)[-30:]}"

    return "/".join(map(legal, path.split("/")))


def replace_file(path: Path, content: bytes) -> None:
    """Write a file whole, unless it is up to date."""
    if path.is_file():
        if path.read_bytes() == content:
            return
        if not os.access(path, os.W_OK):  # Windows keeps a file that nbgrader made read-only.
            path.chmod(path.stat().st_mode | stat.S_IWUSR)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_file(path, content)


def files_under(folder: Path) -> dict[str, bytes]:
    """By relative path, and without hidden files such as checkpoints."""
    paths = {path.relative_to(folder): path for path in sorted(folder.rglob("*"))}
    return {
        name.as_posix(): path.read_bytes()
        for name, path in paths.items()
        if path.is_file() and not any(part.startswith(".") for part in name.parts)
    }


def _rewritten(cell: Cell, source: str) -> Cell:
    """With a new checksum, or nbgrader's Validate would say that the cell has been changed."""
    cell = cell | {"source": source}
    if "checksum" not in role(cell):
        return cell
    marks = role(cell) | {"checksum": compute_checksum(from_dict(cell))}
    return cell | {"metadata": cell["metadata"] | {"nbgrader": marks}}


def _with_bodies(cell: Cell) -> Cell:
    """Where a solution was all of a block, Python needs a `pass`, and says on which line."""
    try:
        ast.parse(f"{without_magics(cell)}\npass")  # So that no block ends with the cell.
    except SyntaxError as error:
        if empty := _EMPTY_BLOCK.match(error.msg):
            lines, place = text(cell).split("\n"), (error.lineno or 1) - 1
            opening = lines[int(empty["line"]) - 1]
            margin = opening.removesuffix(opening.lstrip())
            while not lines[place - 1].strip() or lines[place - 1].startswith(f"{margin}#"):
                place -= 1
            lines.insert(place, margin + ("\t" if "\t" in margin else "    ") + STUB)
            return _with_bodies(_rewritten(cell, "\n".join(lines)))
    return cell


def without_traces(cell: Cell) -> Cell:
    """A cell that has lost a solution or a hidden test, without what else of them it holds."""
    metadata = {key: value for key, value in cell["metadata"].items() if key in _PUBLIC_METADATA}
    cell = cell | {"metadata": metadata}
    if is_code(cell):
        return _with_bodies(cell | {"outputs": []})
    return cell | {"attachments": pictures(cell)} if "attachments" in cell else cell


def for_handing_out(notebook: Notebook) -> Notebook:
    """nbgrader clears only the text of its cells."""
    cells = [without_traces(cell) if role(cell) else cell for cell in notebook["cells"]]
    return notebook | {"cells": cells}


def _with_id(notebook: Notebook, typed: str) -> Notebook:
    line = f"student_id = {json.dumps(typed, ensure_ascii=False)}"
    cells = [
        cell | {"source": TYPES_AN_ID.sub(lambda _: line, text(cell))}
        if tagged(cell, STUDENT_ID)
        else cell
        for cell in notebook["cells"]
    ]
    return notebook | {"cells": cells}


def _with_listed_values(notebook: Notebook, values: Mapping[str, Any]) -> Notebook:
    """Before there was a student_id, the values stood in the parameter cell and in each test."""

    def call(found: re.Match[str]) -> str:
        given = (f"{name}={values[name]!r}" for name in KEYS[found["key"]].parameters)
        return ", ".join([found["opening"], *given]) + ")"

    changed = {
        name: values[name] for name, old in defaults(notebook).items() if values[name] != old
    }
    cells = with_values(notebook, changed)["cells"]
    return notebook | {"cells": [_rewritten(c, _BARE_TEST.sub(call, text(c))) for c in cells]}


class Course:
    """A course's folder. Here, as in nbgrader, a `student` is the name of that student's folder."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.students: dict[str, Any] = json.loads((root / STUDENTS).read_bytes())
        # As text, this address would have a %20 in the path read as a space.
        self.database = URL.create("sqlite", database=str(self.root / GRADEBOOK))
        self.released, self.hidden_tests = cache(self._released), cache(self._hidden_tests)
        self.values = cache(self._values)

        listed = dict.fromkeys(x for each in self.students.values() for x in each["parameters"])
        present = self.names_in("release")
        self.chapters = [name for name in listed | dict.fromkeys(present) if name in present]

    @property
    def ids(self) -> dict[str, str]:
        return {student: each["id"] for student, each in self.students.items()}

    def settings(self) -> Config:
        return PyFileConfigLoader(SETTINGS, str(self.root)).load_config()

    def gradebook(self) -> Gradebook:
        return Gradebook(self.database, COURSE_ID)

    def resources(self, student: str, chapter: str) -> dict[str, Any]:
        """What nbgrader's preprocessors need to find a notebook's marks."""
        place = {"student": student, "notebook": chapter, "assignment": ASSIGNMENT}
        return {"nbgrader": place | {"db_url": self.database}}

    def names_in(self, stage: str) -> list[str]:
        """The chapters in "source" or "release"."""
        paths = (self.root / stage / ASSIGNMENT).glob("[!.]*.ipynb")
        return sorted(path.stem for path in paths)

    def data_files(self) -> dict[str, bytes]:
        """The instructor's own files, which lie beside the notebooks."""
        files = files_under(self.root / "source" / ASSIGNMENT)
        return {name: content for name, content in files.items() if not name.endswith(".ipynb")}

    def notebook_path(self, stage: str, student: str, chapter: str) -> Path:
        """A notebook's place in one of nbgrader's folders, such as "autograded"."""
        return self.root / stage / student / ASSIGNMENT / f"{chapter}.ipynb"

    def feedback_path(self, student: str, chapter: str) -> Path:
        return self.notebook_path("feedback", student, chapter).with_suffix(".html")

    def autograded(self, student: str, chapter: str) -> Notebook | None:
        try:
            return json.loads(self.notebook_path("autograded", student, chapter).read_bytes())
        except (FileNotFoundError, ValueError):  # nbgrader may have been killed as it wrote.
            return None

    def _released(self, chapter: str) -> Notebook:
        return for_handing_out(json.loads(self.notebook_path("release", "", chapter).read_bytes()))

    def _hidden_tests(self, chapter: str) -> dict[str, str]:
        """Each test in full, as `nbgrader generate_assignment` saved it."""
        tests = {name_of(cell) for cell in self.released(chapter)["cells"] if is_test(cell)}
        with self.gradebook() as gradebook:
            cells = gradebook.find_notebook(chapter, ASSIGNMENT).source_cells
            return {cell.name: cell.source for cell in cells if cell.name in tests}

    def asks_for_an_id(self, chapter: str) -> bool:
        return any(tagged(cell, STUDENT_ID) for cell in self.released(chapter)["cells"])

    def _values(self, student: str, chapter: str, typed: str | None = None) -> dict[str, Any]:
        """All the parameters, for what was `typed`, or else for the student's id on the roster."""
        for cell in self.released(chapter)["cells"]:
            if tagged(cell, VALUES):
                call: Any = assignments(text(cell))[VALUES]
                course = {each.arg: ast.literal_eval(each.value) for each in call.keywords}
                return values_for(typed or self.ids[student], **course)
        listed = self.students[student]["parameters"].get(chapter, {})
        return defaults(self.released(chapter)) | listed

    def _personal(
        self, notebook: Notebook, student: str, chapter: str, typed: str | None
    ) -> Notebook:
        if self.asks_for_an_id(chapter):
            return _with_id(notebook, typed or self.ids[student])
        return _with_listed_values(notebook, self.values(student, chapter))

    def given(self, student: str, chapter: str, typed: str | None = None) -> Notebook:
        """The hand-out, filled in."""
        return self._personal(self.released(chapter), student, chapter, typed)

    def tested(self, work: Notebook, student: str, chapter: str, typed: str | None) -> Notebook:
        """Restored work with each test in full. A test first resets the parameters it reads."""
        released, hidden = self.released(chapter), self.hidden_tests(chapter)
        cells = [c | {"source": hidden[name_of(c)]} if is_test(c) else c for c in released["cells"]]
        values = self.values(student, chapter, typed)
        known = values | ({VALUES: values} if self.asks_for_an_id(chapter) else {})
        tests = {}
        for cell in self._personal(released | {"cells": cells}, student, chapter, typed)["cells"]:
            if is_test(cell):
                read = sorted(variables([cell], ast.Load) & set(known))
                resets = [f"{name} = {known[name]!r}" for name in read if known[name] is not None]
                tests[name_of(cell)] = {"source": "\n".join([*resets, text(cell)])}
        return work | {"cells": [cell | tests.get(name_of(cell), {}) for cell in work["cells"]]}
