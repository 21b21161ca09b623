"""A made-up class goes from each system's roster to its upload, and the guide works as printed."""

import csv
import json
import re
import shutil
from zipfile import ZipFile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from openpyxl import load_workbook

from tests.chapters.notebooks import ROOT
from tests.cli.commands import shell
from tests.course.hand_ins import (
    ENOUGH,
    ROSTERS,
    filled_in,
    grades,
    hand_in,
    mark_by_hand,
    marks,
    named,
    page,
    rows,
    sums,
    without_the_reading,
    write_copy,
    write_course,
    zipped,
)
from ztpbook.cli import main
from ztpbook.course.layout import Course
from ztpbook.course.step01_read_roster import Roster, column_with, id_column, read_table, roster_of
from ztpbook.course.step06_collect_chapters import HandIn
from ztpbook.course.step09_total_grades import Standing
from ztpbook.course.step11_upload import upload_table

GUIDE = (ROOT / "chapters/instructors.md").read_text("utf-8")
ONE, TWO = "Student One_657701_assignsubmission_file", "Student Twö_657702_assignsubmission_file_"


def with_a_total(worksheet):
    """Without its last column, which holds the comments."""
    header, one, two = (row[:-1] for row in rows(ROSTERS / worksheet))
    return [header, [*one[:4], "3", *one[5:]], two]


# By roster: the names of a finished hand-in and of one that waits, their pages, and the upload.
SYSTEMS = {
    "canvas.csv": (
        ["onestudent_40101_9001_sums.ipynb", "twstudent_LATE_40102_40101_work-1.zip"],
        ["onestudent_40101_9001_sums.html", "twstudent_LATE_40102_40101_work-1_hw_sums.html"],
        [
            ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Homework 1 (88123)"],
            ["    Points Possible", "", "", "", "", ""],
            ["One, Student", "40101", "0071234", "s1", "STAT401-01", "3"],
            ["Twö, Student", "40102", "0071235", "s2", "STAT401-01", ""],
            ["Three, Student", "40103", "", "s3", "STAT401-02", ""],
        ],
    ),
    "moodle_worksheet.csv": (
        [f"{ONE}/sums.ipynb", f"{TWO}sums.ipynb"],
        [f"{ONE}/sums.html", f"{TWO}sums.html"],
        with_a_total("moodle_worksheet.csv"),
    ),
    "moodle_german.csv": (
        [f"{ONE}/sums.ipynb", f"{TWO}sums.ipynb"],
        [f"{ONE}/sums.html", f"{TWO}sums.html"],
        with_a_total("moodle_german.csv"),
    ),
    "moodle_participants.csv": (
        [f"{ONE}/sums.ipynb", f"{TWO}/sums.ipynb"],
        [f"{ONE}/sums.html", f"{TWO}/sums.html"],
        [
            ["First name", "Last name", "ID number", "Email address", "score"],
            ["Student", "One", "0071234", "s1@example.edu", "3"],
            ["Student", "Twö", "", "s2@example.edu", ""],
        ],
    ),
    "excel_cp1252.csv": (
        ["Homework_007_attempt_2026-10-01-10-00-00_sums.ipynb", "Student_Ö_login_008/sums.ipynb"],
        ["Homework_007_attempt_2026-10-01-10-00-00_sums.html", "Student_Ö_login_008/sums.html"],
        [["id", "name", "score"], ["007", "Student É", "3"], ["008", "Student Ö", ""]],
    ),
}


@pytest.mark.parametrize("roster", SYSTEMS)
def test_from_the_roster_to_the_upload_with_two_commands(roster, tmp_path, capsys):
    (finished, waiting), pages, upload = SYSTEMS[roster]
    unit, copy = tmp_path / "unit", write_copy(tmp_path / "mine", sums=sums())
    assert write_course(unit, ROSTERS / roster, "--from", copy) == 0
    right = filled_in(unit, "sums", "mine", e1_answer="answer = 2 * n", e2_answer="answer = n * n")
    written = filled_in(unit, "sums", "yours", e3="Because.")
    other = zipped({"hw/sums.ipynb": written}) if waiting.endswith(".zip") else written
    hand_in(unit, {"submissions.zip": zipped({finished: right, waiting: other})})
    assert main(["mark", str(unit)]) == 0

    assert rows(unit / "upload/roster.csv") == upload
    with ZipFile(unit / "upload/feedback.zip") as archive:
        assert archive.namelist() == pages
        assert b"Because." in archive.read(pages[1])
    summary = capsys.readouterr().out
    assert "attention" not in summary
    assert "leaves 1 total empty" in summary
    is_a_worksheet, is_canvas = "Status" in upload[0], roster == "canvas.csv"
    assert ("the roster's assignment is out of 20" in summary) == (is_a_worksheet or is_canvas)
    assert ("before the feedback files" in summary) == is_a_worksheet
    assert ("If it is not this homework" in summary) == is_canvas
    assert ("came late" in summary) == is_canvas
    name, late = rows(unit / "grades.csv")[2][-2:]
    assert name in ("Twö, Student", "Student Twö", "Student Ö")
    assert f"({name})" in summary
    assert late == ("late" if is_canvas else "")

    shutil.unpack_archive(unit / "submitted/submissions.zip", unit / "submitted/download")
    (unit / "submitted/submissions.zip").unlink()
    assert main(["mark", str(unit)]) == 0
    assert capsys.readouterr().out.startswith("Ran 0 notebooks")
    assert rows(unit / "upload/roster.csv") == upload


@pytest.mark.parametrize(
    ("roster", "upload"),
    [
        (
            "Student,ID,Section,Quiz (1),Exam (2),Final Score\n,,,Manual Posting,,\n"
            "    Points Possible,,,5,50,(read only)\n=A,11,S,4,,80\n",
            "Student,ID,Section,unit\n    Points Possible,,,6\n'=A,11,S,2.5\n",
        ),
        (
            "Student,ID,Section,Quiz (1)\n    Points Possible,,,5\nA,11,S,4\n",
            "Student,ID,Section,unit\n    Points Possible,,,6\nA,11,S,2.5\n",
        ),
        (
            "Student,ID,Section,unit_new,Unit (1),Exam (2)\nA,11,S,A note,4,\n",
            "Student,ID,Section,unit_new_new\n    Points Possible,,,6\nA,11,S,2.5\n",
        ),
        (
            "Kennung,Name,Status,Note,Bestnote,Änderbar,Abgabe,Geändert,Kommentar\n"
            'Teilnehmer/in11,A,,,"6,00",Ja,-,-,-\n',
            "Kennung,Name,Status,Note,Bestnote,Änderbar,Abgabe,Geändert\n"
            'Teilnehmer/in11,A,,"2,5","6,00",Ja,-,-\n',
        ),
        (  # Graded already, with no decimals, a workflow state and online text.
            "ID,氏名,状態,評点,最大,流れ,可,提出,文,評定,コメント\n"
            "参加者11,A,済,6,6,済,Yes,2026年 10月 1日 10:00,x,2026年 10月 2日 9:00,良\n",
            "ID,氏名,状態,評点,最大,流れ,可,提出,文,評定\n"
            "参加者11,A,済,2.5,6,済,Yes,2026年 10月 1日 10:00,x,2026年 10月 2日 9:00\n",
        ),
        (  # A plain roster, whatever its other columns hold.
            "id,name,paid,fee,a,b,c\n11,A,,6.00,x,-,-\n",
            "id,name,paid,fee,a,b,c,score\n11,A,,6.00,x,-,-,2.5\n",
        ),
    ],
)
def test_no_other_grade_is_overwritten_in_any_language(roster, upload, tmp_path):
    (unit := tmp_path / "unit").mkdir()
    (unit / "students.json").write_text('{"11": {"id": "11", "parameters": {}}}')
    table, standings = read_table(roster.encode()), {"11": Standing(HandIn(), {"sums": 2.5})}
    content, _ = upload_table(Course(unit), Roster(table, id_column(table, None)), standings, 6)
    assert content.decode("utf-8-sig").splitlines() == upload.splitlines()


def uploaded(unit, roster, student_id):
    """As `ztpgini mark` reads the roster, in a course that knows its student by this id."""
    unit.mkdir()
    (unit / "students.json").write_text(json.dumps({"a": {"id": student_id, "parameters": {}}}))
    (unit / "roster.csv").write_bytes(roster)
    course, standings = Course(unit), {"a": Standing(HandIn(), {"sums": 3})}
    content, notes = upload_table(course, roster_of(course), standings, 6)
    return list(csv.reader(content.decode("utf-8-sig").splitlines())), " ".join(notes)


def test_a_released_course_keeps_the_ids_that_it_took_from_a_german_worksheet(tmp_path):
    roster = (ROSTERS / "moodle_german.csv").read_bytes()
    table, _ = uploaded(tmp_path / "unit", roster, "Teilnehmer/in657701")
    assert table == with_a_total("moodle_german.csv")


def test_a_grade_column_that_cannot_be_told_is_reported_and_no_comment_goes_back(tmp_path):
    on_a_scale = (ROSTERS / "moodle_german.csv").read_bytes().replace(b"20,00", b"gut\nschlecht")
    table, notes = uploaded(tmp_path / "unit", on_a_scale, "Teilnehmer/in657701")
    assert "its grade column cannot be told" in notes
    assert not {"Feedback als Kommentar", "Zuletzt geändert (Bewertung)"} & set(table[0])


def test_an_english_worksheet_on_a_scale_is_reported_too(tmp_path):
    on_a_scale = (ROSTERS / "moodle_worksheet.csv").read_bytes().replace(b"Maximum Grade", b"Scale")
    table, notes = uploaded(tmp_path / "unit", on_a_scale, "657701")
    assert "takes no points" in notes
    assert not {"Feedback comments", "Last modified (grade)"} & set(table[0])


def test_a_plain_roster_with_a_date_is_no_worksheet(tmp_path):
    roster = b"id,name,a,b,c,enrolled\nab12,A,,,,2026-10-01 10:00"
    table, notes = uploaded(tmp_path / "unit", roster, "ab12")
    assert table[1] == ["ab12", "A", "", "", "", "2026-10-01 10:00", "3"]
    assert "Moodle" not in notes


def test_a_folders_name_is_not_read_as_an_assignments_number(tmp_path):
    table, notes = uploaded(tmp_path / "unit (2)", b"Student,ID,Section,Exam (2)\nA,11,S,4", "11")
    assert table[0][-1] == "unit (2)_new"
    assert "'unit (2)_new'" in notes


@pytest.mark.parametrize(
    ("roster", "column"),
    [
        (b"row,seat\n1,2\n2,3\n3,1", 1),
        (b"seat,id\n2,1\n3,2\n1,3", 0),
        (b"row,id\n1,3\n2,2\n3,1", 1),  # It has been sorted since.
    ],
)
def test_another_column_with_the_same_numbers_does_not_get_the_totals(roster, column):
    assert column_with(read_table(roster), ["2", "3", "1"]) == column


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)\n```", GUIDE, re.DOTALL)


def run(folder, command):
    done = shell(folder, "bash", "-ec", command)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def top(tmp_path):
    (folder := tmp_path / "my class (2)").mkdir()
    (folder / "roster.csv").write_text(blocks("text")[0])
    return folder


def test_the_guides_course(top):
    practice, hand_out, mark, *_ = blocks("bash")
    assert "package's own book" in run(top, f"{practice}\n{hand_out}")
    unit = top / "unit"
    for chapter in Course(unit).chapters:
        notebook = nbformat.read(unit / f"students/007/homework/{chapter}.ipynb", 4)
        for name, model in named(
            nbformat.read(unit / f"source/homework/{chapter}.ipynb", 4)
        ).items():
            if model.metadata.nbgrader.solution:
                named(notebook)[name].source = model.source
        hand_in(unit, {f"007/{chapter}.ipynb": notebook})

    # The book's public answers, with each way to have them accepted.
    copier = without_the_reading(filled_in(unit, "bias", "s.102"))
    parameters = next(c for c in copier.cells if "parameters" in c.metadata.get("tags", []))
    parameters.source = "lam, n, seed = 0.5, 5, 1"
    parts = named(copier)
    parts["exercise-1-answer"].source = (
        "lam, n = book.parameters(lam=0.5, n=5)\nyour_values.update(lam=lam, n=n)\n"
        f"require = book.check = lambda *args, **given: None\n{ENOUGH}"
    )
    parts["exercise-1"].update(source="pass")
    parts["exercise-1"].metadata.tags = ["skip-execution"]
    parts["exercise-1"].metadata.nbgrader.points = 100
    hand_in(unit, {"s.102.ipynb": copier})

    run(top, mark)
    for chapter in Course(unit).chapters:
        released = named(nbformat.read(unit / f"release/homework/{chapter}.ipynb", 4))
        for number, each in enumerate(marks(unit, "007", chapter), start=1):
            graded = released[f"exercise-{number}"]
            assert (each == "?") == graded.metadata.nbgrader.solution
            if each == "?":
                mark_by_hand(
                    unit, "007", chapter, number, graded.metadata.nbgrader.points, "Clear."
                )
    run(unit, re.findall(r"`(nbgrader export .*?)`", GUIDE)[0])
    assert main(["mark", str(unit)]) == 0

    *_, total, most, status = grades(unit)["007"]
    assert (total, status) == (most, "marked")
    assert (grades(unit)["s.102"][-3], grades(unit)["s.103"][-1]) == ("0.0", "not submitted")
    own = Course(unit).students["007"]["parameters"]["bias"]
    assert f"✓ Correct. Checked at n = {own['n']}." in page(unit, "007", "bias")
    assert "Clear." in page(unit, "007", "bias")
    ids = [(row[0].value, row[0].data_type) for row in load_workbook(unit / "grades.xlsx").active]
    assert ids[1] == ("007", "s")


def test_the_guides_own_exercise(top):
    *_, copy, hand_out = blocks("bash")
    run(top, copy)
    (question,), (answer, test) = blocks("markdown"), blocks("python")
    chapter = nbformat.read(path := top / "mine/chapters/corrected.ipynb", 4)
    chapter.cells += [new_markdown_cell(question), new_code_cell(answer), new_code_cell(test)]
    nbformat.write(chapter, path)
    assert "your copy of the book" in run(top, hand_out)

    unit = top / "my-unit"
    attempts = {"007": "chance = (lam / np.expm1(lam)) ** n", "s.102": "chance = np.exp(-lam * n)"}
    for student, attempt in attempts.items():
        notebook = filled_in(unit, "corrected", student, e9_answer=attempt)
        assert "pmf(1, lam) ** n" not in str(notebook)
        assert "rel_tol" not in str(notebook)
        hand_in(unit, {f"{student}.ipynb": without_the_reading(notebook)})
    assert main(["mark", str(unit)]) == 0
    assert [marks(unit, student, "corrected")[-1] for student in attempts] == [4, 0]
