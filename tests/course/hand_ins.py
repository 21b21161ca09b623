"""Act as the students and the instructor of a course."""

import csv
import json
import shutil
from copy import deepcopy
from io import BytesIO
from zipfile import ZipFile

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.chapters.notebooks import ROOT
from ztpbook.cli import main
from ztpbook.course.layout import Course

STORED_COURSE = ROOT / "tests/release/stored_course"
ROSTERS = ROOT / "tests/data/class"
ANN = "ann_uni_example-1175fe72"  # The folder of ann@uni.example.
ENOUGH = """sizes = np.arange(2, 200)
answer = sizes[abs(zg.gini_bias(lam, sizes)) < 0.01 * zg.population_gini(lam)][0]"""


def tagged_code(source, tag):
    return new_code_cell(source, metadata={"tags": [tag]})


def own_exercise(number, question, solution, hidden):
    """An instructor's computing exercise, for `number` points."""
    return [
        new_markdown_cell(f"**Exercise {number} (computation, {number} points).** {question}"),
        new_code_cell(f"answer = None\n### BEGIN SOLUTION\n{solution}\n### END SOLUTION"),
        new_code_cell(f"### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"),
    ]


def sums():
    """The cells of a chapter that runs at once, for 1, 2 and 3 points."""
    return [
        new_markdown_cell("# Sums"),
        tagged_code("n: int = 5", "parameters"),
        tagged_code("from ztpgini import book\n\nn = book.parameters(n=n)", "setup"),
        tagged_code("import math", "imports"),
        new_code_cell("square = n * n"),
        *own_exercise(1, "What is twice n?", "answer = 2 * n", "assert answer == n + n"),
        *own_exercise(2, "What is n squared?", "answer = n**2", "assert answer == math.pow(n, 2)"),
        new_markdown_cell("**Exercise 3 (proof, hard).** Why is that?"),
    ]


def write_copy(folder, **chapters):
    """An instructor's own book, from each chapter's cells."""
    (folder / "chapters").mkdir(parents=True)
    for name, cells in chapters.items():
        nbformat.write(new_notebook(cells=cells), folder / f"chapters/{name}.ipynb")
    first, *others = (f"chapters/{name}" for name in chapters)
    toc = {"root": first, "chapters": [{"file": name} for name in others]}
    (folder / "_toc.yml").write_text(json.dumps(toc))
    return folder


def write_course(unit, roster, *options):
    """`roster` is a path, or the file's content."""
    if isinstance(roster, str | bytes):
        content, roster = roster, next(x for x in unit.parents if x.exists()) / "roster.csv"
        roster.write_bytes(content if isinstance(content, bytes) else content.encode())
    return main(["course", str(unit), "--roster", str(roster), *map(str, options)])


def stored_course(folder, stored=STORED_COURSE):
    return shutil.copytree(stored, folder / "unit")


def named(notebook):
    return {c.metadata.nbgrader.grade_id: c for c in notebook.cells if "nbgrader" in c.metadata}


def _answered(notebook, answers):
    for name, source in answers.items():
        named(notebook)["exercise-" + name[1:].replace("_", "-")].source = source
    return notebook


def worked(student, chapter, **answers):
    """A student's notebook of the stored course. `e1_answer` is the cell exercise-1-answer."""
    given = Course(STORED_COURSE).given(student, chapter)
    return _answered(nbformat.reads(json.dumps(given), 4), answers)


def filled_in(unit, chapter, typed, **answers):
    """A notebook from handout.zip, with an id typed in and these answers."""
    with ZipFile(unit / "handout.zip") as archive:
        notebook = nbformat.reads(archive.read(f"homework/{chapter}.ipynb").decode(), 4)
    (cell,) = (each for each in notebook.cells if 'student_id = ""' in each.source)
    cell.source = cell.source.replace('""', f'"{typed}"')
    return _answered(notebook, answers)


def add(notebook, after, cell):
    notebook.cells.insert(notebook.cells.index(named(notebook)[after]) + 1, cell)
    return notebook


def without_the_reading(notebook):
    """Only the setup, the exercises and cells that a student added, which run much faster."""
    setup = [i for i, cell in enumerate(notebook.cells) if cell in named(notebook).values()]
    first = notebook.cells.index(named(notebook)["exercise-1-question"])
    last = max(place for place in setup if place < first)
    return nbformat.from_dict(
        notebook | {"cells": notebook.cells[: last + 1] + notebook.cells[first:]}
    )


def without(notebook, *keys):
    """As saved by an editor that drops each cell's "metadata", or its "id", or both."""
    notebook = deepcopy(notebook)
    for cell in notebook.cells:
        for key in keys:
            del cell[key]
        cell.setdefault("metadata", {})
    return notebook


def _as_bytes(content):
    return content if isinstance(content, bytes) else json.dumps(content).encode()


def zipped(files):
    with ZipFile(buffer := BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, _as_bytes(content))
    return buffer.getvalue()


def hand_in(unit, files):
    for name, content in files.items():
        path = unit / "submitted" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_as_bytes(content))


def mark_by_hand(unit, student, chapter, number, points, comment=None):
    """What Formgrader does."""
    where = (f"exercise-{number}", chapter, "homework", student)
    with Course(unit).gradebook() as gradebook:
        grade = gradebook.find_grade(*where)
        assert grade.needs_manual_grade
        grade.manual_score, grade.needs_manual_grade = points, False
        if comment:
            gradebook.find_comment(*where).manual_comment = comment
        gradebook.db.commit()


def marks(unit, student, chapter):
    """Each exercise's points, or "?" if it waits for the instructor."""
    with Course(unit).gradebook() as gradebook:
        found = gradebook.find_submission_notebook(chapter, "homework", student).grades
        in_order = sorted(found, key=lambda grade: grade.name)
        return ["?" if grade.needs_manual_grade else grade.score for grade in in_order]


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def grades(unit):
    """Each id's points, total, greatest total and status."""
    header, *students = rows(unit / "grades.csv")
    assert header[-2:] == ["name", "late"]
    assert header[:-2] == ["id", "folder", *Course(unit).chapters, "score", "max_score", "status"]
    return {row[0]: row[2:-2] for row in students}


def page(unit, student, chapter):
    return Course(unit).feedback_path(student, chapter).read_text("utf-8")
