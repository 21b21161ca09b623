"""Find a notebook's exercises, from its cell tags. This needs only the standard library."""

import re
from dataclasses import dataclass, field
from typing import Any

Cell = dict[str, Any]

UNANSWERED = "*Write your answer here: double-click to edit this cell.*"
# The line that ends a starter or a solution, with the exercise's name and the student's answer.
CHECK = re.compile(r'(?m)^book\.check\(\s*"([\w-]+)",\s*(\w+)[^)]*\)')


def text(cell: Cell) -> str:
    return "".join(cell["source"])


def tagged(cell: Cell, tag: str) -> bool:
    return tag in cell["metadata"].get("tags", [])


@dataclass
class Exercise:
    """A computing exercise has a starter. The others ask for a written answer."""

    number: int
    question: Cell
    starter: Cell | None = None
    solutions: list[Cell] = field(default_factory=list)

    @property
    def check(self) -> re.Match[str] | None:
        return CHECK.search(text(self.starter)) if self.starter else None


def exercises(notebook: dict[str, Any]) -> list[Exercise]:
    found: list[Exercise] = []
    for cell in notebook["cells"]:
        if tagged(cell, "exercise"):
            found.append(Exercise(len(found) + 1, cell))
        elif found and tagged(cell, "starter"):
            found[-1].starter = cell
        elif found and tagged(cell, "solution"):
            found[-1].solutions.append(cell)
    return found


def _answer_cell(number: int) -> Cell:
    return {
        "cell_type": "markdown",
        "id": f"answer-{number}",
        "source": [UNANSWERED],
        "metadata": {"tags": ["answer"]},
    }


def for_students(notebook: dict[str, Any]) -> dict[str, Any]:
    """A copy with no solutions, and with a cell to write in for each written one that is removed.

    So a student's notebook comes back as it is.
    """
    written = [each for each in exercises(notebook) if each.solutions and not each.starter]
    cells = []
    for cell in notebook["cells"]:
        if not tagged(cell, "solution"):
            cells.append(cell)
        cells += [_answer_cell(each.number) for each in written if each.question is cell]
    return notebook | {"cells": cells}
