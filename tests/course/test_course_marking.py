"""No mark is silently wrong, whatever a student or an instructor does to a notebook."""

import base64
import json
import os
import re
import shutil
from contextlib import redirect_stdout
from html.parser import HTMLParser
from io import StringIO
from zipfile import ZipFile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from tests.cli.commands import files_in, shell
from tests.course.hand_ins import (
    add,
    filled_in,
    grades,
    hand_in,
    mark_by_hand,
    marks,
    named,
    page,
    rows,
    sums,
    write_copy,
    write_course,
    zipped,
)
from ztpbook.cli import main
from ztpbook.course.layout import Course

TWICE, SQUARED = "answer = 2 * n", "answer = n * n"
LOOP = "goal = 2 * n\nfor n in range(1000):\n    if n == goal:\n        break\nanswer = n"
LIVE = """<script>alert(1)</script> <img src=x onerror=alert(2)> [a](javascript:alert(3))
$<script>alert(4)</script>$ ![](attachment:gone.png) ![proof](my%20proof.png)

```mermaid
</pre><script>alert(5)</script>
```"""
SHOWS = """from IPython.display import HTML, SVG, Javascript, Latex, Markdown
for kind in (HTML, Latex, Markdown, Javascript, print):
    display(kind("<script>alert(6)</script>"))
display(SVG('<svg xmlns="http://www.w3.org/2000/svg" onload="alert(7)"/>'))
raise ValueError("<script>alert(8)</script>")"""
# By student: their answers, and what they earn. "?" waits for the instructor.
CASES = {
    "wrong": ({"e1_answer": "answer = 1", "e2_answer": "answer = 1 / 0"}, [0, 0, 0]),
    "loop": ({"e1_answer": LOOP, "e2_answer": SQUARED}, [1, 2, 0]),
    "patch": ({"e1_answer": f"math.pow = None\n{TWICE}", "e2_answer": SQUARED}, [1, 2, 0]),
    "imports": ({"e2_answer": "answer = op.mul(n, n)"}, [0, 2, 0]),
    "reading": ({"e1_answer": TWICE, "e2_answer": "answer = square"}, [1, 2, 0]),
    "leans": ({"e1_answer": f"square = 0\n{TWICE}", "e2_answer": "answer = square"}, [1, "?", 0]),
    "stale": ({"e1_answer": SQUARED, "e2_answer": "reply = 1"}, [0, "?", 0]),
    "own-n": ({"e1_answer": "n = 0\nanswer = 0"}, [0, 0, 0]),
    "input": ({"e1_answer": f"input()\n{TWICE}", "e2_answer": SQUARED}, ["?", 2, 0]),
    "dies": ({"e1_answer": "import os\nos._exit(1)", "e2_answer": SQUARED}, ["?", 2, 0]),
    "exits": ({"e1_answer": f"{TWICE}\nexit()", "e2_answer": SQUARED}, ["?", 2, 0]),
    "floods": ({"e1_answer": f"{TWICE}\nprint('x' * 30_000_000)", "e2_answer": SQUARED}, [1, 2, 0]),
    "last-cell": ({"e1_answer": TWICE}, [1, "?", "?"]),
    "helper": ({"e1_answer": "answer = double(n)"}, [1, 0, 0]),
    "no-id": ({"e1_answer": TWICE}, [1, "?", 0]),
    "ticked": ({}, ["?", 0, 0]),
    "pdf": ({"e1_answer": TWICE, "e2_answer": SQUARED}, [1, 2, "?"]),
    "live": ({"e3": LIVE}, ["?", "?", "?"]),
    "twin": ({"e1_answer": TWICE}, ["?", 0, 0]),
    "plainly": ({"e1_answer": TWICE, "e2_answer": "answer = square + 1"}, [1, 0, 0]),
    "prints": ({"e1_answer": "answer = 1", "e2_answer": "answer = square + 1\nanswer"}, [0, 0, 0]),
    "typo": ({"e1_answer": "answer = 1", "e2_answer": "anwser = 1"}, [0, 0, 0]),
    "follows": ({"e1_answer": "answer = two = 1", "e2_answer": "answer = n**two"}, [0, "?", 0]),
    "windows": ({"e1_answer": f"{TWICE}  # See why?.png and aux.png"}, [1, 0, 0]),
}


def mark(unit):
    with redirect_stdout(StringIO()) as summary:
        assert main(["mark", str(unit)]) == 0
    return summary.getvalue()


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    top = tmp_path_factory.mktemp("my%20class")
    roster = "\n".join(["id", *CASES])
    assert write_course(top / "unit", roster, "--from", write_copy(top / "mine", sums=sums())) == 0
    return top / "unit"


@pytest.fixture(scope="module")
def marked(empty):
    unit = shutil.copytree(empty, empty.with_name("marked"))
    typed = {"no-id": "", "twin": " Helper"}
    work = {x: filled_in(unit, "sums", typed.get(x, x), **own) for x, (own, _) in CASES.items()}
    work["last-cell"].cells.append(new_code_cell(SQUARED))
    add(work["helper"], "exercise-1-question", new_code_cell("double = lambda x: 2 * x"))
    add(work["imports"], "exercise-1", new_code_cell("import operator as op, os as math"))
    named(work["ticked"])["exercise-1"].outputs = [new_output("stream", text="✓ Correct.")]
    work["live"].cells.append(new_code_cell(SHOWS))
    hand_in(unit, {f"{student}/sums.ipynb": notebook for student, notebook in work.items()})
    hand_in(unit, {"pdf/proof.pdf": b"%PDF", "live/my proof.png": b"a photograph"})
    files = {"sums.ipynb": work["windows"], "why?.png": b"", "aux.png": b""}
    shutil.rmtree(unit / "submitted/windows")
    hand_in(unit, {"windows.zip": zipped(files)})
    return unit, mark(unit)


@pytest.fixture
def unit(empty, tmp_path):
    return shutil.copytree(empty, tmp_path / "my%20unit")


@pytest.mark.parametrize("student", CASES)
def test_an_answer_earns_its_points_or_goes_to_the_instructor(marked, student):
    unit, _ = marked
    expected = CASES[student][1]
    assert marks(unit, student, "sums") == expected
    total = "" if "?" in expected else str(sum(expected))
    assert dict(rows(unit / "upload/roster.csv"))[student] == total
    assert "For the instructor" not in page(unit, student, "sums")
    assert ("not final" in page(unit, student, "sums")) == ("?" in expected)


def test_the_summary_names_what_needs_attention(marked):
    unit, summary = marked
    assert "'helper' and 'twin' typed the same student_id" in summary
    assert "'no-id': sums has no student_id" in summary
    assert "'pdf/proof.pdf' is no notebook" in summary
    assert grades(unit)["pdf"][-1] == "1 to mark by hand"
    waiting = [student for student, (_, expected) in CASES.items() if "?" in expected]
    assert f"leaves {len(waiting)} totals empty" in summary


def test_the_instructor_is_given_each_reason(marked):
    with Course(marked[0]).gradebook() as gradebook:
        for student, cell, words in [
            ("twin", "exercise-1-answer", "under the id of 'helper'"),
            ("pdf", "exercise-3", "'pdf/proof.pdf'"),
            ("no-id", "exercise-2-answer", "student_id is empty"),
        ]:
            assert words in gradebook.find_comment(cell, "sums", "homework", student).comment


def test_a_file_that_windows_would_refuse_is_kept_under_another_name(marked):
    kept = sorted(path.name[9:] for path in (marked[0] / "autograded/windows").rglob("*.png"))
    assert kept == ["aux.png", "why_.png"]


def test_the_contents_name_the_exercises(marked):
    contents = page(marked[0], "wrong", "sums").partition('id="toc"')[2].partition("</div>")[0]
    names = ["Exercise 1", "Exercise 2", "Exercise 3", "Comment on Exercise 3"]
    assert re.findall(r">([^<]+)</a>", contents) == names


def test_a_pdf_alone_is_marked_by_hand_and_the_gradebook_agrees(unit):
    hand_in(unit, {"pdf/proof.pdf": b"%PDF"})
    mark(unit)
    assert Course(unit).notebook_path("autograded", "pdf", "sums").with_name("proof.pdf").exists()
    for number, points in {1: 0, 2: 0, 3: 3}.items():
        mark_by_hand(unit, "pdf", "sums", number, points)
    assert mark(unit).startswith("Ran 0 notebooks")
    with Course(unit).gradebook() as gradebook:
        assert gradebook.find_submission("homework", "pdf").score == 3
    assert grades(unit)["pdf"] == ["3.0", "3.0", "6.0", "marked"]
    assert dict(rows(unit / "upload/roster.csv"))["pdf"] == "3"

    for stage in ("submitted", "autograded"):
        shutil.rmtree(unit / stage / "pdf")
    assert "your marks on sums do not count" in mark(unit)


def test_a_pdf_in_place_of_marked_work_can_be_marked_as_the_summary_says(unit):
    hand_in(unit, {"pdf/sums.ipynb": filled_in(unit, "sums", "pdf", e1_answer=TWICE)})
    mark(unit)
    scratch = nbformat.v4.new_notebook(cells=[new_code_cell("1 + 1")])
    hand_in(unit, {"pdf/proof.pdf": b"%PDF", "pdf/sums.ipynb": scratch})
    assert "first remove sums from autograded/pdf/, and any notebook of no use" in mark(unit)
    (unit / "submitted/pdf/sums.ipynb").unlink()
    Course(unit).notebook_path("autograded", "pdf", "sums").unlink()
    mark(unit)
    for number in (1, 2, 3):
        mark_by_hand(unit, "pdf", "sums", number, number)
    mark(unit)
    assert dict(rows(unit / "upload/roster.csv"))["pdf"] == "6"


def test_the_feedback_leaves_out_a_comment_from_where_it_turns_to_the_instructor(unit):
    hand_in(unit, {"loop.ipynb": filled_in(unit, "sums", "loop", e3="Because.")})
    mark(unit)
    mark_by_hand(unit, "loop", "sums", 3, 1, "A good start.\nfor the instructor: copied?")
    mark(unit)
    assert "A good start." in page(unit, "loop", "sums")
    assert "copied?" not in page(unit, "loop", "sums")


def test_feedback_is_small_and_keeps_the_hidden_tests_hidden(marked):
    unit, _ = marked
    assert Course(unit).notebook_path("autograded", "floods", "sums").stat().st_size < 100_000
    assert len(page(unit, "floods", "sums")) < len(page(unit, "loop", "sums")) + 50_000
    assert "AssertionError" in page(unit, "wrong", "sums")
    assert "HIDDEN" not in page(unit, "wrong", "sums")


def test_a_students_text_and_outputs_are_inert_and_their_picture_is_shown(marked):
    html, tags = page(marked[0], "live", "sums"), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(html[html.index("<body") :])
    assert {tag for tag, _ in tags}.isdisjoint({"script", "svg", "iframe"})
    assert not any("alert" in str(attributes) for _, attributes in tags)
    assert all(f"&lt;script&gt;alert({number})" in html for number in (1, 4, 5, 6, 8))
    assert f"data:image/png;base64,{base64.b64encode(b'a photograph').decode()}" in html


def test_a_decision_stands_until_the_cells_that_it_was_about_change(unit):
    notebook = filled_in(unit, "sums", "loop", e3="Because.")
    notebook.cells.append(new_code_cell(SQUARED))
    hand_in(unit, {"loop.ipynb": notebook})
    mark(unit)
    for number in (1, 2, 3):
        mark_by_hand(unit, "loop", "sums", number, number - 1)
    assert mark(unit).startswith("Ran 0 notebooks")
    assert marks(unit, "loop", "sums") == [0, 1, 2]
    notebook.cells[-1].source = TWICE
    hand_in(unit, {"loop.ipynb": notebook})
    assert "exercise-3 of sums has changed since you marked it" in mark(unit)
    assert marks(unit, "loop", "sums") == ["?", "?", "?"]


def test_work_that_was_filed_under_the_wrong_student_can_be_taken_back(unit):
    hand_in(unit, {"wrong.ipynb": filled_in(unit, "sums", "loop", e1_answer=TWICE)})
    assert "'wrong': sums has the parameters of 'loop'" in mark(unit)
    (unit / "submitted/wrong.ipynb").rename(unit / "submitted/loop.ipynb")
    assert "still counts unless you delete it from autograded/wrong/" in mark(unit)
    Course(unit).notebook_path("autograded", "wrong", "sums").unlink()
    assert "attention" not in mark(unit)
    totals = dict(rows(unit / "upload/roster.csv"))
    assert (totals["wrong"], totals["loop"]) == ("", "1")
    with ZipFile(unit / "upload/feedback.zip") as archive:
        assert archive.namelist() == ["loop.html"]


def edit(unit, stage, change):
    notebook = nbformat.read(path := unit / stage / "homework/sums.ipynb", 4)
    change(notebook)
    nbformat.write(notebook, path)


def add_a_fourth(notebook):
    """As nbgrader's toolbar makes an exercise."""

    def cell(source, name, **roles):
        marks = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
        return new_code_cell(source, metadata={"nbgrader": marks | roles | {"grade_id": name}})

    test = "assert cube > 0\n### BEGIN HIDDEN TESTS\nassert cube == n**3\n### END HIDDEN TESTS"
    notebook.cells += [
        new_markdown_cell("What is n cubed?"),
        cell("### BEGIN SOLUTION\ncube = n**3\n### END SOLUTION", "x-answer", solution=True),
        cell(test, "x", grade=True, locked=True, points=4),
    ]


def regenerate(unit):
    return shell(unit, "nbgrader", "generate_assignment", "homework", "--force").returncode


def refused(unit, capsys):
    before = files_in(unit)
    assert main(["mark", str(unit)]) == 1
    assert files_in(unit) == before
    return capsys.readouterr().err


def test_an_exercise_added_to_the_source_counts_with_its_hidden_tests(unit, capsys):
    hand_in(unit, {"loop.ipynb": filled_in(unit, "sums", "loop", e1_answer=TWICE)})
    edit(unit, "source", add_a_fourth)
    assert "nbgrader generate_assignment homework --force" in refused(unit, capsys)
    assert regenerate(unit) == 0
    handed_out = (unit / "handout.zip").read_bytes()
    assert "New ones are in reissue/" in mark(unit)
    assert (unit / "handout.zip").read_bytes() == handed_out
    assert marks(unit, "loop", "sums") == [1, 0, 0, "?"]

    shutil.copytree(unit / "reissue", unit, dirs_exist_ok=True)
    for student, answer in {"wrong": "cube = 1", "twin": "cube = n * n * n"}.items():
        notebook = filled_in(unit, "sums", student)
        assert "n**3" not in str(notebook)
        named(notebook)["x-answer"].source = answer
        hand_in(unit, {f"{student}.ipynb": notebook})
    assert "reissue/" not in mark(unit)
    assert (marks(unit, "wrong", "sums")[-1], marks(unit, "twin", "sums")[-1]) == (0, 4)

    def loosen(notebook):
        named(notebook)["x"].source = named(notebook)["x"].source.replace("== n**3", ">= 1")

    edit(unit, "source", loosen)
    assert regenerate(unit) == 0
    assert "'wrong': x of sums now earns 4, not 0" in mark(unit)

    edit(unit, "source", lambda notebook: notebook.cells.pop())
    assert regenerate(unit) == 1  # And nbgrader has deleted release/homework.
    assert "once there are marks. Undo that" in refused(unit, capsys)


def test_an_edit_to_the_release_alone_is_not_passed_over(unit, capsys):
    edit(unit, "release", lambda notebook: named(notebook)["exercise-2"].update(source="pass"))
    assert "they differ in exercise-2 of sums" in refused(unit, capsys)


def test_grades_that_excel_holds_open_stop_nothing(unit, monkeypatch):
    def locked(source, target):
        if str(target).endswith("grades.csv"):
            raise PermissionError(13, "Permission denied", str(source))
        replace(source, target)

    replace = os.replace
    hand_in(unit, {"loop.ipynb": filled_in(unit, "sums", "loop", e1_answer=TWICE)})
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", locked)
        assert "grades.csv could not be replaced" in mark(unit)
    elsewhere = rows(unit / "grades-new.csv")
    assert ["loop", "loop", "1.0", "1.0", "6.0", "marked", "", ""] in elsewhere
    mark(unit)
    assert rows(unit / "grades.csv") == elsewhere
    assert not (unit / "grades-new.csv").exists()


def test_a_latecomer_needs_only_a_row(unit):
    before = json.loads((unit / "students.json").read_bytes())
    with (unit / "roster.csv").open("a") as roster:
        roster.write("\nLoop\n")
    hand_in(unit, {"Loop.ipynb": filled_in(unit, "sums", "late", e1_answer=TWICE)})
    mark(unit)
    after = json.loads((unit / "students.json").read_bytes())
    (folder,) = set(after) - set(before)
    assert after == before | {folder: after[folder]}
    assert rows(unit / "upload/roster.csv")[-1] == ["Loop", "1"]
    with ZipFile(unit / "handout.zip") as handout:
        assert all((unit / "students" / folder / name).exists() for name in handout.namelist())


def test_a_kernel_that_cannot_start_gives_no_mark_and_no_traceback(unit):
    notebook = filled_in(unit, "sums", "loop", e1_answer=TWICE)
    hand_in(unit, {"loop/sums.ipynb": notebook, "loop/ipykernel_launcher.py": b"raise SystemExit"})
    done = shell(unit, "ztpgini", "mark", ".")
    assert (done.returncode, "Traceback" in done.stderr) == (0, False)
    assert grades(unit)["loop"][-1].startswith("not marked: sums could not be run")
