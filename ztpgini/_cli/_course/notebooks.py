"""A chapter as nbgrader's source, and a released notebook as one student's own."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from nbformat import from_dict
from nbgrader.utils import compute_checksum

from ..._chapters.exercises import CHECK, Cell, Exercise, exercises, tagged, text
from ..._chapters.notebook import Notebook, defaults, with_values
from ..._wording import plural
from ...book._exercises.keys import KEYS

_POINTS = {"easy": 1, "medium": 2, "hard": 3}
_DIFFICULTY = re.compile(r"\(\w+, (easy|medium|hard)\)")  # In a heading: (proof, easy).
_REQUIRE = re.compile(r'(?m)^(?P<opening>require\("(?P<key>[\w-]+)", \w+)\)$')


def points(exercise: Exercise) -> int:
    difficulty = _DIFFICULTY.findall(text(exercise.question))[0]
    return _POINTS[difficulty]


def _marked(cell: Cell, name: str, **roles: Any) -> Cell:
    """The cell with nbgrader's metadata. It is locked unless the student answers in it."""
    marks = {"grade": False, "solution": False, "task": False, "schema_version": 3} | roles
    marks |= {"grade_id": name, "locked": not marks["solution"]}
    return cell | {"metadata": cell["metadata"] | {"nbgrader": marks}}


def _written_answer(exercise: Exercise, name: str) -> Cell:
    """One cell with the whole solution, which nbgrader replaces with a stub."""
    parts = (
        f"```python\n{text(cell)}\n```" if cell["cell_type"] == "code" else text(cell)
        for cell in exercise.solutions
    )
    cell = {"cell_type": "markdown", "id": name, "metadata": {}, "source": "\n\n".join(parts)}
    return _marked(cell, name, grade=True, solution=True, points=points(exercise))


def _computed_answer(starter: Cell, solutions: list[Cell], name: str) -> Cell:
    """The starter, and below it the solution's code, which nbgrader removes."""
    code = [starter, *(cell for cell in solutions if cell["cell_type"] == "code")]
    opening, *solution = (CHECK.sub("", text(cell)).strip() for cell in code)
    source = "\n".join([opening, "### BEGIN SOLUTION", *solution, "### END SOLUTION"])
    return _marked(starter | {"source": source}, f"{name}-answer", solution=True)


def _test(starter: Cell, check: re.Match[str], name: str, worth: int) -> Cell:
    key, variable = check.groups()
    label = plural(worth, "point")
    # The import is here so that no name that a student has set can stand in for the test.
    source = (
        f"# Run this cell to check your answer. Marking runs it too, for {label}.\n"
        "from ztpgini.book._exercises.marking import require\n\n"
        f'require("{key}", {variable})'
    )
    # With this tag, a wrong answer does not stop Run All.
    cell = starter | {"id": name, "metadata": {"tags": ["raises-exception"]}, "source": source}
    return _marked(cell, name, grade=True, points=worth)


def _cells(exercise: Exercise) -> Iterator[Cell]:
    name, worth = f"exercise-{exercise.number}", points(exercise)
    question = text(exercise.question).replace(").**", f", {plural(worth, 'point')}).**", 1)
    yield _marked(exercise.question | {"source": question}, f"{name}-question")
    if exercise.starter and exercise.check:
        yield _computed_answer(exercise.starter, exercise.solutions, name)
        yield _test(exercise.starter, exercise.check, name, worth)
    else:
        yield _written_answer(exercise, name)


def as_source(notebook: Notebook) -> Notebook:
    questions = {each.question["id"]: each for each in exercises(notebook)}
    cells: list[Cell] = []
    for cell in notebook["cells"]:
        if tagged(cell, "exercise"):
            cells += _cells(questions[cell["id"]])
        elif any(tagged(cell, tag) for tag in ("parameters", "setup", "imports")):
            cells.append(_marked(cell, f"setup-{len(cells)}"))
        elif not (tagged(cell, "starter") or tagged(cell, "solution")):
            cells.append(cell)
    return notebook | {"cells": cells}


def _with_checksum(cell: Cell) -> Cell:
    """nbgrader's Validate says that a cell has been changed if its checksum is not its text's."""
    if "nbgrader" not in cell["metadata"]:
        return cell
    marks = cell["metadata"]["nbgrader"] | {"checksum": compute_checksum(from_dict(cell))}
    return cell | {"metadata": cell["metadata"] | {"nbgrader": marks}}


def personal(released: Notebook, values: Mapping[str, Any]) -> Notebook:
    """A copy with these values in its parameter cell, and written out in each of its tests."""
    notebook = with_values(released, values)
    chapter = defaults(notebook)

    def call(found: re.Match[str]) -> str:
        given = (f"{name}={chapter[name]!r}" for name in KEYS[found["key"]].parameters)
        return ", ".join([found["opening"], *given]) + ")"

    cells = [cell | {"source": _REQUIRE.sub(call, text(cell))} for cell in notebook["cells"]]
    return notebook | {"cells": [_with_checksum(cell) for cell in cells]}
