"""Keep each student's feedback in step with the gradebook. Nothing of theirs is live in a page."""

import base64
import logging
import mimetypes
import re
import unicodedata
from collections.abc import Mapping
from hashlib import sha256
from html import escape
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import from_dict, v4
from nbgrader.api import Gradebook
from nbgrader.converters import GenerateFeedback
from nbgrader.coursedir import CourseDirectory

from ..notebooks.exercises import Cell, tagged, text
from ..notebooks.notebook import Notebook
from .cells import STUDENT_ID, is_code, is_test, name_of, parts, plain, role, unlinked
from .kernels import clipped
from .layout import ASSIGNMENT, Course, portable, replace_file
from .step02_write_source import HEADING, HIDDEN_TESTS
from .step08_record_marks import FOR_THE_INSTRUCTOR
from .step09_total_grades import Standing

_LARGEST_PAGE = 10_000_000  # Bytes of a student's pictures and text.
_GROWTH_OF_TEXT = 30  # Bytes that a character of highlighted code may take.
_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml")
_NOT_FINAL = "**These marks are not final.** Some of the work is still to be marked by hand."
_TOO_LARGE = "[Left out, because the page is too large.]"
_FORMAT = "named"  # Part of each seal, so that a page from before this format is written again.
# In the contents that nbgrader writes, each entry is "Test cell", "Comment" or the like.
_CONTENTS = re.compile(r'(?s)(?<=<div id="toc">)\s*<ol>(?P<entries>.*?)</ol>')
_ENTRY = re.compile(r'(?<=<a href="#)(?P<comment>comment-)?(?P<name>[^"]+)">[^<]*')
_PRIVATE = re.compile(rf"(?is){FOR_THE_INSTRUCTOR}.*")
_log = logging.getLogger(__name__)


class _Page(IPythonRenderer):
    """Renders Markdown with its HTML as plain text, and holds the pictures, within one budget."""

    def __init__(self, files: Mapping[str, Any]) -> None:
        super().__init__(escape=True, allow_harmful_protocols=False, exclude_anchor_links=True)
        self._files, self._room = files, _LARGEST_PAGE
        self.pasted: dict[str, Any] = {}

    def _fits(self, size: int) -> bool:
        if fits := size <= self._room:
            self._room -= size
        return fits

    def words(self, source: str) -> str:
        source = clipped(source)
        return source if self._fits(_GROWTH_OF_TEXT * len(source)) else _TOO_LARGE

    def picture(self, bundle: Any, description: str = "") -> str | None:
        """In an <img>, not even an SVG can run a script."""
        for kind in (each for each in _PICTURES if isinstance(bundle, dict) and each in bundle):
            data = "".join(map(str, bundle[kind]))
            data = base64.b64encode(data.encode()).decode() if "<" in data else data
            data = re.sub(r"[^A-Za-z0-9+/=]", "", data)
            tag = f'<img alt="{escape(description)}" src="data:{kind};base64,{data}">'
            return tag if self._fits(len(tag)) else _TOO_LARGE
        return None

    def image(self, text: str, url: str, title: str | None = None) -> str:
        name = unicodedata.normalize("NFC", unquote(url))
        bundle = self.pasted.get(name)
        if path := self._files.get(portable(str(PurePosixPath(name)))):
            bundle = {mimetypes.guess_type(name)[0]: base64.b64encode(path.read_bytes()).decode()}
        return self.picture(bundle, text) or escape(f"[The picture {name[:100]} is not here.]")

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return super().link(text, url, title) if re.match("https?://", url) else text

    def block_code(self, code: str, info: str | None = None) -> str:
        return f"<pre><code>{escape(code)}</code></pre>"


def _inert(output: Mapping[str, Any], page: _Page, hides_tests: bool) -> Any:
    """An output as plain text, Markdown or a picture."""
    if output["output_type"] == "error":  # Its traceback would quote the hidden tests.
        lines = [f"{output['ename']}: {output['evalue']}"] if hides_tests else output["traceback"]
        return v4.new_output("error", ename="", evalue="", traceback=[page.words("\n".join(lines))])
    if output["output_type"] == "stream":
        return v4.new_output(
            "stream", name=output["name"], text=page.words("".join(output["text"]))
        )
    data = output["data"]
    if picture := page.picture(data, "A figure that the code drew"):
        return v4.new_output("display_data", {"text/html": picture})
    kind = "text/markdown" if "text/markdown" in data else "text/plain"
    return v4.new_output("display_data", {kind: page.words(unlinked("".join(data.get(kind, ""))))})


def _shown(executed: Notebook, given: Notebook, page: _Page) -> list[Cell]:
    """The title, the student's values, and their work. The reading is left out."""
    unchanged = set(map(plain, given["cells"]))
    visible_tests = {name_of(cell): text(cell) for cell in given["cells"] if is_test(cell)}
    has_questions = any(tagged(cell, "exercise") for cell in given["cells"])
    is_past_the_reading, cells = not has_questions, []
    for place, cell in enumerate(executed["cells"]):
        is_past_the_reading |= tagged(cell, "exercise")
        is_added = not name_of(cell) and plain(cell) not in unchanged
        if not (is_past_the_reading or is_added or place == 0 or tagged(cell, STUDENT_ID)):
            continue
        source = unlinked(visible_tests.get(name_of(cell), text(cell)))
        shown = {key: value for key, value in cell.items() if key != "attachments"}
        if is_code(cell):
            hides_tests = is_test(cell) and HIDDEN_TESTS in text(cell)
            shown["outputs"] = [_inert(each, page, hides_tests) for each in cell["outputs"]]
        elif isinstance(pasted := cell.get("attachments"), dict):  # Two cells may use one name.
            page.pasted |= {f"attachment:{place}/{name}": each for name, each in pasted.items()}
            source = source.replace("(attachment:", f"(attachment:{place}/")
        cells.append(shown | {"source": page.words(source)})
    return cells


def _without_private_comments(notebook: Any, resources: Any) -> tuple[Any, Any]:
    for cell in notebook.cells:
        if comment := role(cell).get("comment"):
            role(cell)["comment"] = _PRIVATE.sub("", comment).strip() or None
    return notebook, resources


def _with_named_contents(html: str, given: Notebook) -> str:
    """Each entry is named by its question's heading, or else as the instructor named its cell."""
    titles: dict[str, str] = {}
    for part in parts(given, given):
        if part.cells and (heading := HEADING.match(text(part.cells[0]))):
            titles |= dict.fromkeys(part.names, f"Exercise {heading['number']}")

    def entry(found: re.Match[str]) -> str:
        name = found["name"]
        title = titles.get(name, name)
        return f'comment-{name}">Comment on {title}' if found["comment"] else f'{name}">{title}'

    return _CONTENTS.sub(lambda x: f"<ul>{_ENTRY.sub(entry, x['entries'])}</ul>", html, count=1)


class Feedback:
    """nbgrader's page, with our own rendering of Markdown."""

    def __init__(self, course: Course) -> None:
        self._course, self._page = course, _Page({})
        converter = GenerateFeedback(CourseDirectory(), config=course.settings(), log=_log)
        self._exporter = HTMLExporter(
            config=converter.config, filters={"markdown2html": self._html}
        )
        for step in [*converter.preprocessors, _without_private_comments]:
            self._exporter.register_preprocessor(step, enabled=True)

    def _html(self, source: str) -> str:
        return MarkdownWithMath(renderer=self._page).render(source)

    def write(self, student: str, chapter: str, seal: bytes, *, is_final: bool) -> None:
        course = self._course
        executed, given = course.autograded(student, chapter), course.given(student, chapter)
        assert executed is not None
        folder = course.notebook_path("autograded", student, chapter).parent
        paths = (path for path in folder.rglob("*") if path.is_file())
        self._page = _Page({path.relative_to(folder).as_posix(): path for path in paths})
        notice = [] if is_final else [v4.new_markdown_cell(_NOT_FINAL)]
        notebook = from_dict(executed | {"cells": [*notice, *_shown(executed, given, self._page)]})
        html, _ = self._exporter.from_notebook_node(notebook, course.resources(student, chapter))
        html = _with_named_contents(html, given)
        replace_file(course.feedback_path(student, chapter), html.encode(errors="replace") + seal)


def _seal(
    course: Course, gradebook: Gradebook, student: str, chapter: str, is_final: bool
) -> bytes:
    """A page's last line. It changes whenever the page would, which saves writing it again."""
    marks = gradebook.find_submission_notebook(chapter, ASSIGNMENT, student)
    shown = (
        sorted((grade.name, grade.score) for grade in marks.grades),
        sorted((each.name, each.comment) for each in marks.comments),
        (marks.late_submission_penalty, is_final, _FORMAT),
    )
    notebook = course.notebook_path("autograded", student, chapter).read_bytes()
    return f"\n<!-- {sha256(notebook + repr(shown).encode()).hexdigest()} -->\n".encode()


def is_final(standing: Standing, chapter: str) -> bool:
    return chapter not in standing.by_hand and chapter not in standing.not_marked


def outdated(course: Course, standings: Mapping[str, Standing]) -> dict[tuple[str, str], bytes]:
    """The student and the chapter of each page that is to be written, with its seal."""
    seals = {}
    with course.gradebook() as gradebook:
        for student, standing in standings.items():
            for chapter in course.chapters:
                page = course.feedback_path(student, chapter)
                if chapter not in standing.points:
                    page.unlink(missing_ok=True)  # It would show marks that no longer count.
                    continue
                seal = _seal(course, gradebook, student, chapter, is_final(standing, chapter))
                if not (page.exists() and page.read_bytes().endswith(seal)):
                    seals[student, chapter] = seal
    return seals
