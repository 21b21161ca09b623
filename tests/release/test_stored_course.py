"""Half-marked courses of formats 2 to 4 work with `ztpgini mark`, and with nbgrader alone.

Each is as its release wrote it, less its feedback, its outputs of over 3 kB, and most of its
hand-outs. In 2 and 3, s.104 has handed in nothing, and ann@uni.example's folder is named for her
id.

In `stored_course/`, 007 has two marks by hand, and s.103 typed a proof under the untouched stub.

In `stored_course_3/`, 007 has one mark by hand, on a proof that holds a script. That release gave
two right answers 0: Ann's, because her loop changed `n`, and s.103's, which is in a new last cell.

`stored_course_4/` has a Canvas roster and download. 40101 has one mark by hand, 40102 was late, and
40103 has handed in nothing. Both answered Exercise 1 of `corrected` with the forbidden method.
"""

import json
import shutil

import nbformat
import pytest

from tests.cli.commands import files_in, shell
from tests.course.hand_ins import (
    ANN,
    ENOUGH,
    STORED_COURSE,
    filled_in,
    grades,
    hand_in,
    marks,
    named,
    page,
    rows,
    stored_course,
    without,
    without_the_reading,
    worked,
    zipped,
)
from ztpbook.cli import main
from ztpbook.course import step08_record_marks
from ztpbook.course.layout import Course
from ztpbook.course.step01_read_roster import roster_of
from ztpbook.course.step06_collect_chapters import collect
from ztpbook.course.step09_total_grades import standing
from ztpbook.notebooks.exercises import text

THIRD = STORED_COURSE.with_name("stored_course_3")
FOURTH = STORED_COURSE.with_name("stored_course_4")
LATE = without(without_the_reading(worked("s.104", "bias", e1_answer=ENOUGH)), "metadata", "id")
HALF_MARKED = ["4.5", "3.0", "7.5", "10.0", "1 to mark by hand"]
PROOF_UNDER_THE_STUB = ["3.0", "0.0", "3.0", "10.0", "1 to mark by hand; missing: corrected"]


def mark(unit):
    handed_in = files_in(unit / "submitted")
    status = main(["mark", str(unit)])
    assert files_in(unit / "submitted") == handed_in
    return status


def test_the_commands_of_that_release(tmp_path):
    unit = stored_course(tmp_path)
    hand_in(unit, {"s.104/homework/bias.ipynb": LATE})
    for command in ("autograde", "generate_feedback"):
        assert shell(unit, "nbgrader", command, "homework", "--student", "s.104").returncode == 0
    assert "✓ Correct." in page(unit, "s.104", "bias")
    some = ["--student", "007", "--student", "ann@uni.example", "--student", "s.103"]
    assert shell(unit, "nbgrader", "export", *some).returncode == 0
    assert grades(unit) == {
        "007": HALF_MARKED,
        "ann@uni.example": ["", "", "", "10.0", "not marked: bias not run yet; missing: corrected"],
        "s.103": PROOF_UNDER_THE_STUB,
    }


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    unit = stored_course(tmp_path_factory.mktemp("stored"))
    assert mark(unit) == 0
    return unit


@pytest.fixture
def unit(marked, tmp_path):
    return shutil.copytree(marked, tmp_path / "unit")


def test_marking_goes_on_from_where_nbgrader_stopped(marked):
    assert grades(marked) == {
        "007": HALF_MARKED,
        "ann@uni.example": ["3.0", "0.0", "3.0", "10.0", "marked; missing: corrected"],
        "s.103": PROOF_UNDER_THE_STUB,
        "s.104": ["", "", "", "10.0", "not submitted"],
    }
    assert "Say why two 2s can be ignored." in page(marked, "007", "bias")
    assert "../reading/" not in page(marked, "007", "bias")
    assert "No response." not in page(marked, "s.103", "bias")


def test_with_nothing_new_nothing_is_run_or_changed(unit, capsys):
    before = files_in(unit)
    assert mark(unit) == 0
    assert files_in(unit) == before
    assert capsys.readouterr().out.startswith("Ran 0 notebooks.")


def test_marks_that_nbgrader_zeroed_or_whose_notebook_is_gone_are_not_called_marked(unit):
    course = Course(unit)
    course.notebook_path("autograded", "007", "corrected").unlink()
    work = collect(course, roster_of(course))[0]["007"]
    with course.gradebook() as book:
        book.find_grade("exercise-1", "bias", "homework", "007").auto_score = 0
        assert list(standing(course, book, "007", work).due) == ["bias", "corrected"]


def test_replaced_work_keeps_the_marks_on_unchanged_answers_through_an_interruption(
    unit, monkeypatch
):
    for chapter, cell in {"bias": "exercise-2-answer", "corrected": "exercise-2"}.items():
        path = unit / f"submitted/007/homework/{chapter}.ipynb"
        notebook = without_the_reading(nbformat.read(path, 4))
        named(notebook)[cell].source = "answer = 2"
        path.unlink()
        hand_in(unit, {f"007/{chapter} (2).ipynb": without(notebook, "metadata", "id")})

    def stop(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:  # After the gradebook has changed, before the notebook.
        patch.setattr(step08_record_marks, "replace_file", stop)
        assert mark(unit) == 130
    assert grades(unit)["007"][-1].startswith("not marked: bias and corrected not run yet")
    assert mark(unit) == 0
    assert grades(unit)["007"] == ["2.5", "1.0", "3.5", "10.0", "2 to mark by hand"]
    assert "Say why two 2s can be ignored." in page(unit, "007", "bias")
    assert "Clearly argued." not in page(unit, "007", "corrected")
    withdrawn = (unit / "withdrawn.txt").read_text("utf-8")
    assert "Mark: 2.0\nComment: Clearly argued.\nAnswer: They have the same total" in withdrawn


def test_one_bad_notebook_costs_only_its_exercise_and_each_doubt_is_reported(unit, capsys):
    fatal = without_the_reading(worked("s.104", "corrected", e1_answer="import os; os._exit(1)"))
    hand_in(
        unit,
        {
            "s.104/bias.ipynb": LATE,
            "s.104/corrected.ipynb": fatal,
            "007/homework/corrected.ipynb": b"{",
            "s.103/again.ipynb": worked("s.103", "bias", e3="Another proof."),
            "Doe, J./bias.ipynb": worked(ANN, "bias"),
        },
    )
    assert mark(unit) == 0
    table, summary = grades(unit), capsys.readouterr().out
    assert table["s.104"] == ["1.0", "0.0", "1.0", "10.0", "1 to mark by hand"]
    assert table["007"][:4] == HALF_MARKED[:4]
    assert table["007"][-1].endswith("not found: corrected")
    for student, words in [
        ("007", "'007/homework/corrected.ipynb' cannot be read"),
        ("s.103", "bias has different versions, 's.103/again.ipynb' and"),
    ]:
        assert table[student][-1].startswith(f"not marked: {words}")
        assert f"'{student}': {words}" in summary
    assert "'Doe, J./bias.ipynb' in submitted/ matches nobody" in summary
    assert "It has the parameters of 'ann@uni.example'" in summary


@pytest.mark.parametrize("stored", [STORED_COURSE, THIRD], ids=["2", "3"])
def test_a_handout_is_still_what_marking_takes_it_for(stored):
    for path in stored.glob("students/*/homework/*.ipynb"):
        given = Course(stored).given(path.parts[-3], path.stem)
        handed_out = json.loads(path.read_bytes())
        assert list(map(text, given["cells"])) == list(map(text, handed_out["cells"]))


def test_the_third_format_keeps_its_marks_by_hand_and_loses_its_wrong_ones(tmp_path, capsys):
    unit = stored_course(tmp_path / "100%20", THIRD)
    late = nbformat.read(unit / "students/s.104/homework/bias.ipynb", 4)
    named(late)["exercise-1-answer"].source = ENOUGH
    download = zipped({"fourstudent_40104_9001_bias.ipynb": without_the_reading(late)})
    hand_in(unit, {"submissions.zip": download})
    kept = [files_in(unit / name) for name in ("students", "source", "release")]
    assert mark(unit) == 0

    assert [files_in(unit / name) for name in ("students", "source", "release")] == kept
    assert [marks(unit, student, "bias") for student in ("007", ANN, "s.103", "s.104")] == [
        [1, 2, 1.5],
        [1, 2, 0],
        [1, "?", "?"],
        [1, 0, 0],
    ]
    assert [row[:-2] for row in rows(unit / "grades.csv")[:2]] == rows(THIRD / "grades.csv")[:2]
    assert [total for _, total in rows(unit / "upload/roster.csv")[1:]] == ["", "3", "", "1"]
    assert "exercise-2 of bias now earns 2, not 0" in capsys.readouterr().out
    assert "Say why two 2s can be ignored." in page(unit, "007", "bias")
    assert "&lt;script&gt;document.title" in page(unit, "007", "bias")


def test_hidden_tests_and_late_penalties_count_in_the_third_format(tmp_path):
    unit = stored_course(tmp_path, THIRD)
    for student in ("007", "s.103"):
        shutil.rmtree(unit / "submitted" / student)
    source = nbformat.read(path := unit / "source/homework/bias.ipynb", 4)
    hidden = "\n### BEGIN HIDDEN TESTS\nassert answer < 0\n### END HIDDEN TESTS"
    named(source)["exercise-1"].source += hidden
    nbformat.write(source, path)
    assert shell(unit, "nbgrader", "generate_assignment", "homework", "--force").returncode == 0
    with (unit / "nbgrader_config.py").open("a") as settings:
        settings.write('c.LateSubmissionPlugin.penalty_method = "zero"\n')
    with Course(unit).gradebook() as book:
        book.update_or_create_assignment("homework", duedate="2026-10-01")
    hand_in(unit, {"ann@uni.example/timestamp.txt": b"2026-10-02 09:00:00 UTC"})
    assert mark(unit) == 0
    assert marks(unit, ANN, "bias") == [0, 2, 0]
    assert grades(unit)["ann@uni.example"][:3] == ["2.0", "0.0", "0.0"]


def test_the_fourth_format_keeps_its_marks_by_hand_and_marks_its_handout(tmp_path):
    unit = stored_course(tmp_path, FOURTH)
    late = without_the_reading(filled_in(unit, "bias", "s3", e1_answer=ENOUGH))
    hand_in(unit, {"threestudent_40103_9005_bias.ipynb": late})
    kept = [files_in(unit / name) for name in ("source", "release")]
    assert mark(unit) == 0

    assert [files_in(unit / name) for name in ("source", "release")] == kept
    assert (unit / "handout.zip").read_bytes() == (FOURTH / "handout.zip").read_bytes()
    assert [marks(unit, student, "bias") for student in ("40101", "40102", "40103")] == [
        [1, 2, 1.5, 0],
        [0, 0, 0, 0],
        [1, 0, 0, 0],
    ]
    assert "Say why two 2s can be ignored." in page(unit, "40101", "bias")
    assert [marks(unit, student, "corrected")[0] for student in ("40101", "40102")] == ["?", "?"]
    assert [row[-2:] for row in rows(unit / "grades.csv")[1:3]] == [
        ["One, Student", ""],
        ["Twö, Student", "late"],
    ]
    assert [row[-1] for row in rows(unit / "upload/roster.csv")[1:]] == ["", "", "", "1"]


def test_in_the_fourth_format_a_forbidden_method_waits_unless_it_was_marked_by_hand(tmp_path):
    unit = stored_course(tmp_path, FOURTH)
    with Course(unit).gradebook() as book:
        book.find_grade("exercise-1", "corrected", "homework", "40101").manual_score = 0.5
        book.db.commit()
    assert shell(unit, "nbgrader", "export").returncode == 0
    assert grades(unit)["40102"][-1] == "1 to mark by hand"
    assert mark(unit) == 0
    assert [marks(unit, student, "corrected")[0] for student in ("40101", "40102")] == [0.5, "?"]
    with Course(unit).gradebook() as book:
        comment = book.find_comment("exercise-1-answer", "corrected", "homework", "40102").comment
    assert "'corrected', which the question forbids" in comment
