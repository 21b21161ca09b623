"""Turn a book's chapter into nbgrader's source, and hold release/ and the gradebook to it."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any

import nbformat
from nbgrader.preprocessors import (
    CheckCellMetadata,
    ClearHiddenTests,
    ClearMarkScheme,
    ClearSolutions,
)
from traitlets.config import Config

from ztpgini._wording import listing, plural, quote

from ..exercises.keys import KEYS
from ..exercises.precision import Range
from ..notebooks.exercises import CHECK, Cell, code_cell, markdown_cell, tagged, text
from ..notebooks.notebook import Notebook, defaults, limits, with_values
from .cells import STUDENT_ID, is_code, is_graded, is_setup, name_of, plain, role
from .layout import ASSIGNMENT, VALUES, Course

Contents = dict[str, tuple[str, float]]  # The text and the points of each named cell.

SOLUTION, HIDDEN_TESTS = "BEGIN SOLUTION", "BEGIN HIDDEN TESTS"
HEADING = re.compile(r"\*\*Exercise (?P<number>\d+)\b(?P<rest>.*?)\*\*")
_REGENERATE = f"run `nbgrader generate_assignment {ASSIGNMENT} --force` in the course's folder"
_POINTS = {"easy": 1, "medium": 2, "hard": 3}
_WORTH = re.compile(r"(?P<points>\d+(\.\d+)?) points?\b|\b(?P<difficulty>easy|medium|hard)\b")
# Where the bias is large enough to be worth studying. A chapter's own limits narrow these.
_SPANS = {"lam": (0.1, 2.0), "n": (3, 100), "p": (0.2, 0.9), "seed": (10_000, 999_999)}
_ASKS_FOR_AN_ID = """# Type your login, student number or e-mail address between the quotes.
# Your own values follow from it, so leave it as it is from then on.
student_id = ""\
"""
_DRAWS_THE_VALUES = """# This gives you your own values.
from importlib.util import find_spec

if not find_spec("ztpgini"):
    raise ModuleNotFoundError("ztpgini is not on PyPI. See start.ipynb.")

from ztpgini._cli._course.values import own_values

{name} = own_values(
    student_id,
    seed={seed!r},
    spans={spans!r},
    public={public!r},
    exercises={exercises!r},
)"""


def _named(cell: Cell, name: str, **roles: Any) -> Cell:
    """The cell with nbgrader's metadata. It is locked unless the student answers in it."""
    marks = {"grade": False, "solution": False, "task": False, "schema_version": 3} | roles
    marks |= {"grade_id": name, "locked": not marks["solution"]}
    metadata = cell["metadata"] | {"nbgrader": marks}
    if marks["solution"]:  # The book folds a solution away.
        metadata.pop("jupyter", None)
    return cell | {"metadata": metadata}


def _is_question(cell: Cell) -> bool:
    return tagged(cell, "exercise") or (not is_code(cell) and bool(HEADING.match(text(cell))))


def has_exercises(notebook: Notebook) -> bool:
    return any(
        _is_question(cell) or is_graded(cell) or _is_private(cell) for cell in notebook["cells"]
    )


def _is_private(cell: Cell) -> bool:
    return not role(cell) and (SOLUTION in text(cell) or HIDDEN_TESTS in text(cell))


def _heading(question: Cell) -> tuple[str, float, Cell]:
    """An exercise's name and points, and its question with the points in the heading."""
    heading = HEADING.match(text(question))
    found = list(_WORTH.finditer(heading["rest"])) if heading else []
    if not heading or not found:
        raise ValueError(
            f"{quote(text(question))} must start like '**Exercise 4 (computation, easy).**', "
            "with easy, medium, hard or a number of points"
        )
    worth, source = found[-1], text(question)
    points = float(worth["points"] or _POINTS[worth["difficulty"]])
    if worth["difficulty"]:
        end = heading.start("rest") + worth.end()
        source = f"{source[:end]}, {plural(int(points), 'point')}{source[end:]}"
    tags = list(dict.fromkeys([*question["metadata"].get("tags", []), "exercise"]))
    question = question | {"source": source, "metadata": question["metadata"] | {"tags": tags}}
    return f"exercise-{heading['number']}", points, question


def _written_answer(solutions: Sequence[Cell], name: str) -> Cell:
    """One cell with the whole solution, which nbgrader replaces with a stub."""
    parts = (f"```python\n{text(cell)}\n```" if is_code(cell) else text(cell) for cell in solutions)
    return markdown_cell(name, "\n\n".join(parts))


def _with_solution(starter: Cell, solutions: Sequence[Cell]) -> Cell:
    """The starter, and below it the solution's code, which nbgrader removes."""
    code = [starter, *filter(is_code, solutions)]
    opening, *solution = (CHECK.sub("", text(cell)).strip() for cell in code)
    if SOLUTION in opening:
        return starter | {"source": opening}
    return starter | {
        "source": "\n".join([opening, f"### {SOLUTION}", *solution, "### END SOLUTION"])
    }


def _test(answer: Cell, own_tests: Sequence[Cell], name: str) -> Cell | None:
    """One cell with the book's check and the instructor's own tests, if there is either."""
    pieces = list(map(text, own_tests))
    if check := CHECK.search(text(answer)):
        key, variable = check.groups()
        if key not in KEYS:
            raise ValueError(f"{name} calls book.check({key!r}), which the package does not know")
        values = f", **{VALUES}" if KEYS[key].parameters else ""
        # The import is here so that no name that a student has set can stand in for the test.
        pieces.insert(
            0,
            "# Run this cell to check your answer. Marking runs it too.\n"
            "from ztpgini.book._exercises.marking import require\n\n"
            f'require("{key}", {variable}{values})',
        )
    elif pieces:
        pieces.insert(0, "# Marking runs this cell, with further tests that you cannot see.")
    # With this tag, a wrong answer does not stop Run All.
    return code_cell(name, "\n".join(pieces), tags=["raises-exception"]) if pieces else None


def _exercise(question: Cell, following: Sequence[Cell]) -> Iterator[Cell]:
    """A question, its answer and its test, from the cells up to the next question."""
    name, points, question = _heading(question)
    yield _named(question, f"{name}-question")
    if any(map(is_graded, following)):  # It was made with nbgrader's toolbar.
        yield from (cell for cell in following if role(cell) or not tagged(cell, "solution"))
        return
    answers = [cell for cell in following if tagged(cell, "starter") or SOLUTION in text(cell)]
    tests = [cell for cell in following if HIDDEN_TESTS in text(cell)]
    rest = [cell for cell in following if cell not in (*answers, *tests)]
    solutions = [cell for cell in rest if tagged(cell, "solution")]
    if len(answers) > 1:
        raise ValueError(f"{name} has more than one cell that is a starter or has {SOLUTION}")
    if tests and (not answers or answers[0] in tests or not all(map(is_code, answers + tests))):
        raise ValueError(f"{name} needs a code cell with {SOLUTION}, and its tests in another")

    if not answers:
        yield _named(
            _written_answer(solutions, name), name, grade=True, solution=True, points=points
        )
    for cell in following:
        if cell in answers:
            answer, test = _with_solution(cell, solutions), _test(cell, tests, name)
            if test:
                yield _named(answer, f"{name}-answer", solution=True)
                yield _named(test, name, grade=True, points=points)
            else:
                yield _named(answer, name, grade=True, solution=True, points=points)
        elif cell in rest and cell not in solutions:
            yield cell


def _spans(notebook: Notebook) -> dict[str, Range]:
    """Where each parameter is drawn. One without limits, or with no room in them, stays."""
    spans = {}
    for name, allowed in limits(notebook).items():
        if name in _SPANS and isinstance(defaults(notebook)[name], Real):
            (low, high), kind = _SPANS[name], type(_SPANS[name][0])
            if (start := max(low, allowed[0])) < (end := min(high, allowed[1])):
                spans[name] = kind(start), kind(end)
    return spans


@dataclass
class _OwnValue:
    name: str

    def __repr__(self) -> str:
        return f'{VALUES}["{self.name}"]'


def _with_own_values(notebook: Notebook, seed: str, published: Mapping[str, Any]) -> list[Cell]:
    """The cells, with two before the first code that turn a student's id into their values."""
    spans, written = _spans(notebook), defaults(notebook)
    checks = (CHECK.search(text(cell)) for cell in notebook["cells"] if tagged(cell, "starter"))
    keys = [check[1] for check in checks if check and check[1] in KEYS]
    for key in keys:
        if lost := [name for name in KEYS[key].parameters if written.get(name) is None]:
            raise ValueError(f"book.check({key!r}) needs a plain value of {listing(lost)}")
    in_the_package = {name: published.get(name, value) for name, value in written.items()}
    public = [written] if in_the_package == written else [written, in_the_package]
    call = _DRAWS_THE_VALUES.format(
        name=VALUES, seed=seed, spans=spans, public=public, exercises=keys
    )
    cells = list(with_values(notebook, {name: _OwnValue(name) for name in spans})["cells"])
    first_code = min((i for i, c in enumerate(cells) if is_code(c) or _is_question(c)), default=0)
    cells[first_code:first_code] = [
        code_cell(STUDENT_ID, _ASKS_FOR_AN_ID, tags=[STUDENT_ID], deletable=False),
        code_cell("your-values", call, tags=["setup", VALUES], jupyter={"source_hidden": True}),
    ]
    return cells


def as_source(notebook: Notebook, seed: str, published: Mapping[str, Any]) -> Notebook:
    """`published` are the chapter's values in the package's own book, whose answers are public."""
    cells = _with_own_values(notebook, seed, published)
    starts = [place for place, cell in enumerate(cells) if _is_question(cell)]
    opening = cells[: min(starts, default=len(cells))]
    made = []
    for place, cell in enumerate(opening):
        if _is_private(cell) or tagged(cell, "starter") or tagged(cell, "solution"):
            raise ValueError(f"{quote(text(cell))} needs a question before it: **Exercise 1 ...**")
        is_locked = is_setup(cell) and not tagged(cell, STUDENT_ID)
        made.append(_named(cell, f"setup-{place}") if is_locked else cell)
    for start, stop in pairwise([*starts, len(cells)]):
        made += _exercise(cells[start], cells[start + 1 : stop])
    names = [name for name in map(name_of, made) if name]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"two exercises have the name {repeated[0].removesuffix('-question')}")
    source = notebook | {"cells": made}
    cleared(source, Config(), ClearSolutions, ClearHiddenTests, CheckCellMetadata)
    return source


def cleared(notebook: Notebook, settings: Config, *steps: Any) -> Notebook:
    """A copy after some steps of nbgrader's `generate_assignment`."""
    try:
        copy = nbformat.reads(json.dumps(notebook), as_version=4)
        for step in steps:
            copy, _ = step(config=settings).preprocess(copy, {})
    except (RuntimeError, nbformat.ValidationError) as error:
        raise ValueError(f"nbgrader says: {error}") from None
    return copy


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
