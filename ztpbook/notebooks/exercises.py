"""A notebook's cells, and the exercises that their tags mark. This needs no other library."""

import re
from dataclasses import dataclass, field
from typing import Any

Cell = dict[str, Any]

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
UNANSWERED = "*Write your answer here: double-click to edit this cell.*"
# The line that ends a starter or a solution, with the exercise's name and the student's answer.
CHECK = re.compile(r'(?m)^book\.check\(\s*"([\w-]+)",\s*(\w+)[^)]*\)')


def markdown_cell(name: str, source: str, **metadata: Any) -> Cell:
    return {"cell_type": "markdown", "id": name, "metadata": metadata, "source": source}


def code_cell(name: str, source: str, **metadata: Any) -> Cell:
    unrun: Cell = {"cell_type": "code", "outputs": [], "execution_count": None}
    return markdown_cell(name, source, **metadata) | unrun


def notebook_of(cells: list[Cell]) -> dict[str, Any]:
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}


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


def for_students(notebook: dict[str, Any]) -> dict[str, Any]:
    """A copy with no solutions, and with a cell to write in for each written one that is removed.

    So a student's notebook comes back as it is.
    """
    written = [each for each in exercises(notebook) if each.solutions and not each.starter]
    cells = []
    for cell in notebook["cells"]:
        if not tagged(cell, "solution"):
            cells.append(cell)
        for exercise in (each for each in written if each.question is cell):
            cells.append(markdown_cell(f"answer-{exercise.number}", UNANSWERED, tags=["answer"]))
    return notebook | {"cells": cells}
