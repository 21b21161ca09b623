"""What students get: the homework, the rest of the book, the package, and where to start."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path, PurePosixPath
from urllib.parse import quote as quote_url
from zipfile import BadZipFile, ZipFile

from ztpgini._wording import listing, quote

from ..notebooks.editions import start_notebook
from ..notebooks.exercises import Cell, for_students, markdown_cell, text
from ..notebooks.folder import write_folder
from ..notebooks.notebook import Notebook
from ..notebooks.source import notebook_bytes
from ..notebooks.wheel import wheel, zipped
from .cells import LINK_WORDS, is_answer, is_code, is_named_in, name_of, plain
from .layout import (
    ASSIGNMENT,
    HANDOUT,
    ROSTER,
    STUDENTS,
    Course,
    for_handing_out,
    replace_file,
    without_traces,
)
from .step01_read_roster import Roster, new_folders

_REISSUE = "reissue"
# The reference is written by Sphinx, and JupyterLab would show only its directives.
_LEFT_OUT = ("instructors", "publishing", "api")
_PRIVATE = re.compile(
    r"(?ms)^(?P<indent>[ \t]*)[^\n]*BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME).*?(END \2.*?$|\Z)"
)
_ORDER = "reading/reading-order.md"
_LINK = re.compile(
    rf"""\[(?P<words>{LINK_WORDS})\]\(
    (?:(?P<page>[\w-]+)\.(?:ipynb|md)|(?=\#))  # A page of the book, or none for this one.
    (?:\#(?P<anchor>[\w.-]*))?\)""",
    re.VERBOSE,
)
_INSTALLING = """# Start here

Run this cell once, with Python 3.11 or later. When it says that all is ready, reload the page."""
_WORKING = """## Your homework

{homework}

1. **First fill in `student_id`**, with your login, student number or e-mail address. Your own \
values follow from it, so your numbers differ from the book's and from your classmates'.
1. Answer each exercise in the cell under it, and run the locked cell that follows, if there is \
one. It shows an error if it finds a fault. Your instructor marks the written answers.
1. Restart the kernel and run all the cells, as marking will. Do not use `input()`.
1. Hand in one version of each notebook, under any name, zipped or not.

The rest of the book is here too: see [what to read, in order]({order}).

## In Google Colab

Open a notebook with **File → Upload notebook**. Upload `{wheel}` in the **Files** pane, and run \
a copy of the cell above at the top. Do both again in each new runtime. The links between pages do \
not work there. To hand in, choose **File → Download → Download .ipynb**."""


def _headings_by_anchor(page: Notebook) -> dict[str, str]:
    """What JupyterLab calls each heading, under what the site calls it. The title is first."""
    prose = "\n".join(text(cell) for cell in page["cells"] if not is_code(cell))
    headings = re.findall(r"(?m)^#+ (.+)", prose)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-"): each for each in headings}


def _public(cell: Cell) -> Cell:
    """A cell of the reading, without the instructor's own solutions and hidden tests."""
    source = _PRIVATE.sub(r"\g<indent>", text(cell))
    if source != text(cell):
        return without_traces(cell | {"source": source})
    return without_traces(cell | {"source": ""}) if is_answer(cell) else cell


def named_files(files: Mapping[str, bytes], notebook: Notebook) -> dict[str, bytes]:
    """Those of a folder's files that a notebook in it shows, reads or imports."""
    source = "\n".join(map(text, notebook["cells"]))
    paths = map(PurePosixPath, files)
    named = (x for x in paths if is_named_in(x, source) and str(x.parent).strip(".") in source)
    return {str(path): files[str(path)] for path in named}


class Pages:
    """A book's pages in reading order, with links that lead to their places in the hand-out.

    Each is given under its file's name. A Markdown page is a notebook of one cell.
    """

    def __init__(self, pages: Mapping[PurePosixPath, Notebook], homework: Collection[str]) -> None:
        kept = {path: page for path, page in pages.items() if path.stem not in _LEFT_OUT}
        self._homework = homework
        self._places = {
            path.stem: f"{ASSIGNMENT if path.stem in homework else 'reading'}/{path.name}"
            for path in kept
        }
        self._headings = {path.stem: _headings_by_anchor(page) for path, page in kept.items()}
        self.linked = {path.stem: self._with_links(page, path.stem) for path, page in kept.items()}

    def _with_links(self, page: Notebook, here: str) -> Notebook:
        def link(found: re.Match[str]) -> str:
            words, page, anchor = found["words"], found["page"] or here, found["anchor"]
            if page not in self._places:
                return words
            heading = self._headings[page].get(anchor)
            fragment = f"#{quote_url(heading.replace(' ', '-'))}" if heading else ""
            path = "" if page == here and heading else f"../{self._places[page]}"
            return f"[{words}]({path}{fragment})"

        cells = [cell | {"source": _LINK.sub(link, text(cell))} for cell in page["cells"]]
        return page | {"cells": cells}

    def _link(self, name: str, start: str = "") -> str:
        return f"[{next(iter(self._headings[name].values()), name)}]({start}{self._places[name]})"

    def _reading_order(self) -> str:
        lines = ["# What to read", "", "Read the pages in this order.", ""]
        for name in self._places:
            link = self._link(name, "../")
            lines.append(f"1. **{link}**: homework" if name in self._homework else f"1. {link}")
        return "\n".join(lines)

    def without_homework(self, data: Mapping[str, bytes]) -> dict[str, bytes]:
        """The reading with its `data` files, the package, and the notebook that says what to do."""
        wheel_name, package = wheel()
        links = " · ".join(map(self._link, self._homework))
        working = _WORKING.format(homework=links, order=_ORDER, wheel=wheel_name)
        start = start_notebook(_INSTALLING, wheel_name, markdown_cell("order", working))
        files = {"start.ipynb": start, wheel_name: package}
        files[_ORDER] = self._reading_order().encode()
        for name, place in self._places.items():
            if name in self._homework:
                continue
            page = for_students(self.linked[name])
            page["cells"] = list(map(_public, page["cells"]))
            is_markdown = place.endswith(".md")
            files[place] = text(page["cells"][0]).encode() if is_markdown else notebook_bytes(page)
            files |= {f"reading/{path}": each for path, each in named_files(data, page).items()}
        return files


def homework(course: Course, student: str | None = None) -> dict[str, bytes]:
    """The hand-out's folder homework/, as released, or filled in for one student."""
    files: dict[str, bytes] = {}
    data = course.data_files()
    for chapter in course.chapters:
        notebook = course.given(student, chapter) if student else course.released(chapter)
        files |= named_files(data, notebook) | {f"{chapter}.ipynb": notebook_bytes(notebook)}
    return {f"{ASSIGNMENT}/{name}": content for name, content in files.items()}


def handout(course: Course) -> dict[str, bytes]:
    """The files in handout.zip. A course from an earlier version has none."""
    try:
        with ZipFile(course.root / HANDOUT) as archive:
            return {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}
    except FileNotFoundError:
        return {}
    except BadZipFile:
        raise ValueError(f"{HANDOUT} is damaged. Put back the one that you gave out.") from None


def enrol(course: Course, roster: Roster) -> list[str]:
    """Give each new row of the roster its folder and its place in the gradebook, or say why not."""
    folders = new_folders(roster.lines, course.ids)
    if not folders:
        return []
    if not any(map(course.asks_for_an_id, course.chapters)):
        names = listing([quote(name) for name in folders.values()])
        return [f"This course has no values for {names} in {ROSTER}. Give out a spare id."]

    shared = handout(course)
    with course.gradebook() as gradebook:
        for student, name in folders.items():
            course.students[student] = {"id": name, "parameters": {}}
            for chapter in course.chapters:
                course.students[student]["parameters"][chapter] = course.values(student, chapter)
            gradebook.update_or_create_student(student)
            if not (folder := course.root / "students" / student).exists():
                write_folder(folder, shared | homework(course, student))
    listed = json.dumps(course.students, indent=1, ensure_ascii=False)
    replace_file(course.root / STUDENTS, listed.encode())
    return []


def _asked(notebook: Notebook) -> list[tuple[str, str]]:
    """What a student cannot have changed, even if they worked in the course's own folder."""
    cells = (cell for cell in notebook["cells"] if "nbgrader" in cell["metadata"])
    return [(name_of(cell), "" if is_answer(cell) else plain(cell)) for cell in cells]


def _outdated(course: Course, shared: Mapping[str, bytes]) -> Iterator[str]:
    """The chapters in which handout.zip, or else the first student's folder, is not release/."""
    first = next(
        (x for x in course.ids if (course.root / "students" / x / ASSIGNMENT).is_dir()), ""
    )
    for chapter in course.chapters if shared or first else []:
        path = course.notebook_path("students", first, chapter)
        try:
            content = shared[f"{ASSIGNMENT}/{path.name}"] if shared else path.read_bytes()
            handed_out = _asked(json.loads(content))
        except (KeyError, OSError, ValueError):
            handed_out = []
        if handed_out != _asked(
            course.released(chapter) if shared else course.given(first, chapter)
        ):
            yield chapter


def _mended(shared: Mapping[str, bytes]) -> dict[str, bytes]:
    """The notebooks in which an earlier version left a solution's picture, or an invalid stub."""
    notebooks = {name: json.loads(each) for name, each in shared.items() if name.endswith(".ipynb")}
    mended = {name: for_handing_out(notebook) for name, notebook in notebooks.items()}
    return {name: notebook_bytes(each) for name, each in mended.items() if each != notebooks[name]}


def reissue(course: Course) -> list[str]:
    """If the hand-outs are out of date, write new ones beside them, and say what to do."""
    shared = handout(course)
    mended = _mended(shared)
    chapters = list(dict.fromkeys([*_outdated(course, shared), *(Path(x).stem for x in mended)]))
    if not chapters:
        return []
    if shared:
        replace_file(course.root / _REISSUE / HANDOUT, zipped(shared | mended | homework(course)))
    for student in course.ids:
        for name, content in homework(course, student).items():
            replace_file(course.root / _REISSUE / "students" / student / name, content)
    return [
        f"The hand-outs of {listing(chapters)} are out of date. New ones are in "
        f"{_REISSUE}/: give them out, and copy them over the old. Nobody gets an automatic 0 for "
        "an exercise that their notebook did not ask."
    ]
