"""The steps of `ztpgini course`. nbgrader makes the released notebooks and the gradebook."""

import json
import logging
import re
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import yaml
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory

from ztpgini._wording import listing, quote

from ..notebooks.exercises import UNANSWERED, markdown_cell, notebook_of, text
from ..notebooks.folder import in_temporary_space, write_folder
from ..notebooks.notebook import Notebook, defaults, did_you_mean
from ..notebooks.source import book_files, chapters, notebook_bytes, read_source
from ..notebooks.wheel import zipped
from .cells import errors, is_answer, is_code, is_test, name_of, role, score
from .kernels import Kernels, NotRun
from .layout import (
    ASSIGNMENT,
    COURSE_ID,
    GRADEBOOK,
    HANDOUT,
    ROSTER,
    SETTINGS,
    STUDENTS,
    Course,
    files_under,
)
from .step01_read_roster import Roster
from .step02_write_source import HIDDEN_TESTS, SOLUTION, as_source, has_exercises
from .step03_hand_out import Pages, enrol, homework, named_files

# nbgrader knows its markers only in capitals, and would hand out what lies between any others.
_MARKER = re.compile(r"(?im)^[ \t]*[#=]+ *(begin|end) (solution|hidden tests|mark scheme)[ #=]*$")
_CONFIG = f'''"""Settings for nbgrader. Run its commands in this folder."""

import os
import sysconfig

from sqlalchemy import URL

# nbgrader looks for its helper programs on the PATH, even if its environment is not activated.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
gradebook = os.path.join(os.path.dirname(os.path.abspath(__file__)), "{GRADEBOOK}")

c = get_config()
c.CourseDirectory.course_id = "{COURSE_ID}"
c.CourseDirectory.db_url = str(URL.create("sqlite", database=gradebook))  # The path may hold a %.
c.ClearSolutions.code_stub = {{"python": ""}}  # The starter stays.
c.ClearSolutions.text_stub = {UNANSWERED!r}
c.Execute.timeout = 300  # Seconds for one cell, before it is interrupted.

# This puts a student's work into a fresh notebook, with their values and the hidden tests.
c.Autograde.create_student = False
c.Autograde.sanitize_preprocessors = [
    "ztpgini._cli._course.plugins.Restore",
    "nbgrader.preprocessors.ClearOutput",
    "nbgrader.preprocessors.CheckCellMetadata",
]
c.ExportApp.plugin_class = "ztpgini._cli._course.plugins.Grades"
'''


@dataclass
class Book:
    """Its pages in reading order, under their files' names, and the other files beside them."""

    pages: dict[PurePosixPath, Notebook]
    data: dict[str, bytes]


def _page(name: str, content: bytes) -> Notebook:
    """A notebook with ids and no outputs, for the usual kernel. Markdown is one cell."""
    try:
        if name.endswith(".md"):
            cells = [markdown_cell("page", content.decode())]
        else:
            cells = json.loads(content)["cells"]
        for place, cell in enumerate(cells):
            cell.setdefault("id", f"cell-{place}")
            cell["source"] = _MARKER.sub(lambda found: found[0].upper(), text(cell))
            if is_code(cell):
                cell.update(outputs=[], execution_count=None)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ValueError(f"The page {quote(name)} cannot be read.") from None
    return notebook_of(cells)


def _listed(entry: Any, root: Path) -> Iterator[Path]:
    """The pages under an entry of _toc.yml."""
    for key, value in entry.items() if isinstance(entry, dict) else []:
        if key == "glob":
            yield from (x for x in sorted(root.glob(value + "*")) if x.suffix in (".ipynb", ".md"))
        elif key in ("root", "file"):
            paths = [root / f"{value}{suffix}" for suffix in ("", ".ipynb", ".md")]
            if not (found := [path for path in paths if path.is_file()]):
                raise ValueError(f"_toc.yml lists {quote(value)}, which is not there.")
            yield found[0]
        elif isinstance(value, list):
            yield from (path for each in value for path in _listed(each, root))


def read_book(copy: Path | None) -> Book:
    """An instructor's copy, or else the package's own book."""
    if copy is None:
        own = {
            name: each for name, each in book_files().items() if name.endswith((".ipynb", ".md"))
        }
        return Book({PurePosixPath(Path(x).name): _page(x, each) for x, each in own.items()}, {})
    if not (copy / "_toc.yml").is_file():
        raise ValueError(
            f"--from needs a copy that `ztpgini book` wrote; {str(copy)!r} has no _toc.yml."
        )
    try:
        paths = list(dict.fromkeys(_listed(yaml.safe_load((copy / "_toc.yml").read_bytes()), copy)))
    except yaml.YAMLError as error:
        raise ValueError(f"_toc.yml is not YAML: {' '.join(str(error).split())}") from None
    stems = [path.stem for path in paths]
    if repeated := [stem for stem in stems if stems.count(stem) > 1]:
        raise ValueError(f"_toc.yml lists two pages that are called {quote(repeated[0])}.")
    pages = {PurePosixPath(path.name): _page(path.name, read_source(path)) for path in paths}
    data = files_under(copy / "chapters")
    return Book(pages, {x: each for x, each in data.items() if not x.endswith((".ipynb", ".md"))})


def chosen(book: Book, names: str | None) -> list[str]:
    """The chapters that `--chapters` names, in reading order."""
    notebooks = {path.stem: page for path, page in book.pages.items() if path.suffix == ".ipynb"}
    known = [name for name, notebook in notebooks.items() if has_exercises(notebook)]
    if not known:
        raise ValueError("No chapter of this book has exercises.")
    asked = known if names is None else [name.strip() for name in names.split(",")]
    for name in asked:
        if name not in known:
            raise ValueError(
                f"No chapter with exercises is called {quote(name)}.{did_you_mean(name, known)} "
                f"Choose from: {', '.join(known)}."
            )
    return [name for name in known if name in asked]


@contextmanager
def _about(chapter: str) -> Iterator[None]:
    try:
        yield
    except (NotRun, SyntaxError, ValueError) as error:
        raise ValueError(f"In the chapter {chapter}, {str(error).rstrip('.')}.") from None


def _require_no_secrets_in(published: Mapping[str, Notebook]) -> None:
    """The wheel that students get holds the package's own book."""
    for name, notebook in published.items():
        if any(x in text(cell) for cell in notebook["cells"] for x in (SOLUTION, HIDDEN_TESTS)):
            raise ValueError(
                f"The package's own chapter {name} holds private solutions or tests, and students "
                "get the package. Move them to a copy that `ztpgini book` wrote, and use --from."
            )


def _generate(root: Path) -> Course:
    settings = Course(root).settings()
    directory = CourseDirectory(config=settings, root=str(root), assignment_id=ASSIGNMENT)
    try:
        GenerateAssignment(directory, config=settings, log=logging.getLogger(__name__)).start()
    except NbGraderException:
        raise ValueError("nbgrader could not release the chapters, for the reason above.") from None
    return Course(root)


def _try_own_tests(course: Course, chapter: str, source: Notebook) -> None:
    """A test that its own solution fails, or that passes with no answer, would mark all wrongly."""
    student, kernels = next(iter(course.ids)), Kernels(course.settings())
    own = [
        name_of(cell) for cell in source["cells"] if is_test(cell) and HIDDEN_TESTS in text(cell)
    ]
    if not own:
        return
    blank = course.tested(course.given(student, chapter), student, chapter, None)["cells"]
    answers = {name_of(cell): cell for cell in source["cells"] if is_answer(cell)}
    solved = [answers.get(name_of(cell), cell) for cell in blank]
    jobs = [partial(kernels.run, cells, course.data_files()) for cells in (solved, blank)]
    with kernels.side_by_side(jobs) as results:
        executed = {place: result.result() for place, result in results}
    for place, (test, unanswered) in enumerate(zip(executed[0], executed[1], strict=True)):
        if name_of(test) not in own:
            continue
        if score(test) != role(test)["points"]:
            causes = [quote(each, 200) for each in errors(executed[0][place - 1 : place + 1])]
            raise ValueError(
                f"the solution of {name_of(test)} fails its tests at a student's values, "
                f"with {listing(causes) or 'a warning or a partial score'}"
            )
        if score(unanswered) == role(test)["points"]:
            raise ValueError(f"the tests of {name_of(test)} pass with no answer")


def course_files(
    book: Book, names: list[str], roster: Roster, roster_file: bytes
) -> tuple[dict[str, bytes], dict[str, str]]:
    """Every file by relative path, and each student's id under the name of their folder."""
    _require_no_secrets_in(published := chapters())
    pages, seed, sources = Pages(book.pages, names), secrets.token_hex(8), {}
    files = {SETTINGS: _CONFIG.encode(), ROSTER: roster_file, STUDENTS: b"{}"}
    for name in names:
        with _about(name):
            public = defaults(published[name]) if name in published else {}
            sources[name] = as_source(pages.linked[name], f"{seed}-{name}", public)
        own = named_files(book.data, sources[name])
        own[f"{name}.ipynb"] = notebook_bytes(sources[name])
        files |= {f"source/{ASSIGNMENT}/{path}": content for path, content in own.items()}

    with in_temporary_space(), TemporaryDirectory() as scratch:
        write_folder(root := Path(scratch), files)
        course = _generate(root)
        course.chapters = names  # In reading order, which students.json then keeps.
        (root / HANDOUT).write_bytes(zipped(pages.without_homework(book.data) | homework(course)))
        enrol(course, roster)
        for name, source in sources.items():
            with _about(name):
                _try_own_tests(course, name, source)
        return files_under(root) | {"submitted/.keep": b""}, course.ids
