"""Hold release/ and the gradebook to source/, and the hand-outs to release/."""

import json
from collections.abc import Iterator, Mapping

from nbgrader.preprocessors import ClearHiddenTests, ClearMarkScheme, ClearSolutions

from ztpgini._wording import listing

from ..notebooks.notebook import Notebook
from ..notebooks.wheel import zipped
from .cells import is_answer, name_of, plain, role
from .layout import ASSIGNMENT, HANDOUT, Course, replace_file
from .step02_write_source import cleared
from .step03_hand_out import handout, homework

Contents = dict[str, tuple[str, float]]  # The text and the points of each named cell.

_REGENERATE = f"run `nbgrader generate_assignment {ASSIGNMENT} --force` in the course's folder"
_REISSUE = "reissue"


def _contents(notebook: Notebook) -> Contents:
    cells = (cell for cell in notebook["cells"] if role(cell) and name_of(cell))
    return {name_of(cell): (plain(cell), role(cell).get("points", 0)) for cell in cells}


def _made_from_source(course: Course, chapter: str) -> tuple[Contents, Contents]:
    """What nbgrader would save in the gradebook, and what it would release."""
    if not (path := course.notebook_path("source", "", chapter)).exists():
        return {}, {}
    try:
        whole = cleared(json.loads(path.read_bytes()), course.settings(), ClearSolutions)
        public = cleared(whole, course.settings(), ClearHiddenTests, ClearMarkScheme)
    except ValueError as error:
        raise ValueError(f"{chapter} in source/ cannot be used: {error}") from None
    return _contents(whole), _contents(public)


def _differences(made: Contents, found: Contents) -> list[str]:
    """nbgrader rewrites a cell with AUTOTEST, so its text cannot be compared."""
    rewritten = {name for name, (source, _) in made.items() if "AUTOTEST" in source} & set(found)
    return [x for x in made | found if made.get(x) != found.get(x) and x not in rewritten]


def _saved(course: Course) -> tuple[dict[str, Contents], bool]:
    """The contents of each chapter that the gradebook holds, and whether it has any marks."""
    saved = {}
    with course.gradebook() as gradebook:
        assignment = gradebook.find_assignment(ASSIGNMENT)
        for each in assignment.notebooks:
            points = {cell.name: cell.max_score for cell in (*each.grade_cells, *each.task_cells)}
            saved[each.name] = {
                cell.name: (plain({"source": cell.source}), points.get(cell.name, 0))
                for cell in each.source_cells
            }
        return saved, bool(assignment.submissions)


def require_agreement(course: Course) -> None:
    """Refuse to mark unless release/ and the gradebook's tests were made from today's source/."""
    saved, has_marks = _saved(course)
    for chapter in dict.fromkeys([*saved, *course.names_in("source"), *course.chapters]):
        in_gradebook = saved.get(chapter, {})
        released = _contents(course.released(chapter)) if chapter in course.chapters else {}
        if not (course.root / "source").exists():  # Marking can do without the model answers.
            if set(released) != set(in_gradebook):
                raise ValueError(f"The course has lost source/, and {chapter} in release/.")
            continue
        whole, public = _made_from_source(course, chapter)
        if has_marks and (names := sorted(set(whole) ^ set(in_gradebook))):
            raise ValueError(
                f"In source/, {chapter} has gained or lost {listing(names, 3)}, which nbgrader "
                f"does not allow once there are marks. Undo that, and {_REGENERATE}. Set any "
                "further exercise in a new course. No mark was changed."
            )
        if names := _differences(whole, in_gradebook) or _differences(public, released):
            raise ValueError(
                f"release/ was not made from today's source/: they differ in {listing(names, 3)} "
                f"of {chapter}. If you edited release/, make that change in source/. Then "
                f"{_REGENERATE}, and mark again. No mark was changed."
            )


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


def reissue(course: Course) -> list[str]:
    """If release/ has changed, write new hand-outs beside the old, and say what to do with them."""
    shared = handout(course)
    if not (chapters := list(_outdated(course, shared))):
        return []
    if shared:
        replace_file(course.root / _REISSUE / HANDOUT, zipped(shared | homework(course)))
    for student in course.ids:
        for name, content in homework(course, student).items():
            replace_file(course.root / _REISSUE / "students" / student / name, content)
    return [
        f"The hand-outs of {listing(chapters)} are older than release/. New ones are in "
        f"{_REISSUE}/: give them out, and copy them over the old. Nobody gets an automatic 0 for "
        "an exercise that their notebook did not ask."
    ]
