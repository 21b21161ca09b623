"""`ztpgini mark` beside `nbgrader autograde`, on the same class."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbgrader.api import Gradebook

from ._timing import Row, Run, process, require, within

_STUDENTS = [f"student{number}" for number in range(20)]
_MISTAKEN = _STUDENTS[::4]  # Marking runs a wrong answer twice, so a fair class has some.
_COMMANDS = Path(sys.executable).parent


def _write_class(unit: Path) -> None:
    """Each student hands in `bias` with the model answers, or with a wrong first one."""
    (roster := unit.with_name("roster.csv")).write_text("\n".join(["id", *_STUDENTS]))
    write = [_COMMANDS / "ztpgini", "course", unit, "--roster", roster, "--chapters", "bias"]
    subprocess.run(write, check=True, capture_output=True)
    source = nbformat.read(unit / "source/homework/bias.ipynb", 4)
    answers = [cell for cell in source.cells if cell.metadata.get("nbgrader", {}).get("solution")]
    for student in _STUDENTS:
        written = {cell.id: cell.source for cell in answers}
        if student in _MISTAKEN:
            written[answers[0].id] = "answer = 1"
        notebook = nbformat.read(unit / "students" / student / "homework/bias.ipynb", 4)
        for cell in notebook.cells:
            cell.source = written.get(cell.id, cell.source)
        (folder := unit / "submitted" / student / "homework").mkdir(parents=True)
        nbformat.write(notebook, folder / "bias.ipynb")


def _timed(unit: Path, program: str, *arguments: str) -> Run:
    """The seconds that a command takes on its own copy of the course, and the scores it gives."""
    with chdir(shutil.copytree(unit, unit.with_name(program))):
        seconds, _ = process(str(_COMMANDS / program), *arguments)
        with Gradebook("sqlite:///gradebook.db", "ztpgini") as gradebook:
            scores = [gradebook.find_submission("homework", each).score for each in _STUDENTS]
    return Run(seconds, scores)


def marking() -> Iterator[Row]:
    with TemporaryDirectory() as scratch:
        _write_class(unit := Path(scratch, "unit"))
        ours = _timed(unit, "ztpgini", "mark", ".")
        theirs = _timed(unit, "nbgrader", "autograde", "homework")
    require(ours.answer == theirs.answer and min(ours.answer) < max(ours.answer), "the scores")
    work = f"`ztpgini mark`, {len(_STUDENTS)} notebooks, with feedback and upload"
    yield within(work, ours, "`nbgrader autograde`", theirs, 0.7)
