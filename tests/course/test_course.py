"""What `ztpgini course` writes, and what it refuses."""

import json
import re
from itertools import permutations
from urllib.parse import unquote
from zipfile import ZipFile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from nbgrader.validator import Validator

from tests.chapters.notebooks import CHAPTERS, ROOT, cells
from tests.course.hand_ins import (
    ROSTERS,
    own_exercise,
    sums,
    tagged_code,
    write_copy,
    write_course,
    zipped,
)
from ztpbook.course.cells import STUB
from ztpbook.course.layout import Course, without_traces
from ztpbook.course.step01_read_roster import Roster, id_column, read_table
from ztpbook.course.step02_write_source import as_source
from ztpbook.course.step03_hand_out import reissue
from ztpbook.course.values import NoStudentId, values_for
from ztpbook.exercises.keys import KEYS
from ztpbook.exercises.rules import ranges
from ztpbook.notebooks.exercises import code_cell, exercises
from ztpbook.notebooks.notebook import defaults, limits
from ztpbook.notebooks.source import chapters
from ztpbook.notebooks.wheel import wheel
from ztpgini import book

IDS = ["007", "7", "NA", "a b", "j.doe", "..", "../../up", "/abs", "a\\b", "=1+1", "ann", "Ann"]
IDS += ["con", "Zoë", "李", "x" * 300, "*", "-rf", "dot."]
MARKED = [name for name, notebook in chapters().items() if exercises(notebook)]


def write(folder, roster, *options):
    return write_course(folder / "a/b/unit", roster, *options)


@pytest.fixture(scope="module")
def unit(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    roster = "\ufeffName;ID\r\n" + "".join(f"Doe, J.;{each}\r\n" for each in IDS) + ";\r\n"
    assert write(folder, roster, "--chapters", "corrected, bias") == 0
    return folder / "a/b/unit"


def test_it_needs_no_activated_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert write(tmp_path, "id\n007\n", "--chapters", "bias") == 0
    assert (tmp_path / "a/b/unit/gradebook.db").is_file()


def test_ids_stay_text_and_their_folders_stay_inside(unit):
    students = json.loads((unit / "students.json").read_text("utf-8"))
    assert [student["id"] for student in students.values()] == IDS
    assert {path.name for path in (unit / "students").iterdir()} == set(students)
    assert len({name.lower() for name in students}) == len(IDS)
    assert set(students) & set(IDS) == {"007", "7", "NA", "j.doe"}
    assert all(re.fullmatch(r"[A-Za-z0-9][\w.-]{0,40}", name, re.ASCII) for name in students)
    outside = [p for p in unit.parents[2].rglob("*") if p.is_file() and unit not in p.parents]
    assert [path.name for path in outside] == ["roster.csv"]


def test_a_student_gets_a_reading_order_live_links_and_no_solutions(unit):
    folder = unit / "students/007"
    pages = {path for path in folder.rglob("*") if path.suffix in (".ipynb", ".md")}
    assert {path.name for path in (folder / "homework").iterdir()} == {
        "bias.ipynb",
        "corrected.ipynb",
    }
    assert "instructors.md" not in {path.name for path in pages}
    solutions = [c.source for path in CHAPTERS.values() for c in cells(path, "solution")]
    telling = {max(source.splitlines(), key=len) for source in solutions}
    telling -= {line for path in CHAPTERS.values() for c in cells(path) if "solution" not in
                c.metadata.get("tags", []) for line in c.source.splitlines()}  # fmt: skip
    linked = {}
    for path in pages:
        content = path.read_text("utf-8")
        if path.suffix == ".ipynb":
            nbformat.validate(json.loads(content))
            content = "\n".join(cell.source for cell in cells(path))
        assert not telling & set(content.splitlines())
        assert "```{" not in content
        targets = re.findall(r"\]\((?!https?:)([^()\s]*(?:\.ipynb|\.md|#)[^()\s]*)\)", content)
        linked[path] = []
        for file, _, anchor in (target.partition("#") for target in targets):
            linked[path].append(target := (path.parent / file).resolve() if file else path)
            assert target in pages, path
            # JupyterLab names a heading by its own words, with hyphens for spaces.
            assert f"#-{unquote(anchor)}" in target.read_text("utf-8").replace(" ", "-"), path
    start, contents = folder / "start.ipynb", folder / "reading/reading-order.md"
    assert [path.stem for path in linked[start]] == ["bias", "corrected", "reading-order"]
    order = linked[contents]
    assert set(order) == pages - {start, contents}
    assert [path.stem for path in order if path.suffix == ".ipynb"] == list(chapters())


def test_a_folder_holds_the_package_and_the_line_that_installs_it(unit, capsys):
    name, content = wheel()
    assert (unit / "students/007" / name).read_bytes() == content
    (code,) = (c.source for c in cells(unit / "students/007/start.ipynb") if c.cell_type == "code")
    install, *test = code.splitlines()
    assert install == f'%pip install --quiet "{name}" anywidget'
    exec("\n".join(test))
    assert "All is ready" in capsys.readouterr().out


def test_validate_finds_no_changed_cell_in_an_untouched_notebook(unit):
    for path in (unit / "students/007/homework").iterdir():
        notebook = nbformat.read(path, 4)
        assert Validator()._get_changed_cells(notebook) == []
        test = next(cell for cell in notebook.cells if "require(" in cell.source)
        test.source += " "
        assert Validator()._get_changed_cells(notebook) == [test]


def test_each_exercise_has_points_and_a_locked_test_or_a_cell_to_write_in(unit):
    every = cells(unit / "students/007/homework/bias.ipynb")
    graded = [cell for cell in every if cell.metadata.get("nbgrader", {}).get("grade")]
    questions = cells(unit / "students/007/homework/bias.ipynb", "exercise")
    assert len(questions) == len(exercises(chapters()["bias"]))
    for question, cell in zip(questions, graded, strict=True):
        assert f", {cell.metadata.nbgrader.points:g} point" in question.source.splitlines()[0]
        assert cell.metadata.get("editable", True) == cell.metadata.nbgrader.solution


def set_up(notebook, typed=None):
    """The parameters after a notebook's setup has run, with this id or the one that it has."""
    names = {}
    for cell in notebook["cells"]:
        tags = set(cell["metadata"].get("tags", []))
        if tags & {"student-id", "your_values", "parameters"}:
            exec("".join(cell["source"]), names)
        if "student-id" in tags and typed is not None:
            names["student_id"] = typed
    return {name: names[name] for name in names["your_values"]}


def test_each_folder_is_the_one_handout_filled_in_with_the_values_that_marking_uses(unit):
    with ZipFile(unit / "handout.zip") as archive:
        handout = {name: archive.read(name) for name in archive.namelist()}
    for folder, student in json.loads((unit / "students.json").read_text("utf-8")).items():
        for name, content in handout.items():
            own = (unit / "students" / folder / name).read_bytes()
            if not name.startswith("homework/"):
                assert own == content
                continue
            values = student["parameters"][name.removeprefix("homework/").removesuffix(".ipynb")]
            assert set_up(json.loads(own)) == set_up(json.loads(content), student["id"]) == values


def test_values_follow_from_what_is_typed_and_from_the_course(unit, tmp_path):
    bias = Course(unit).released("bias")
    assert set_up(bias, " J.Doe ") == set_up(bias, "j.doe") != set_up(bias, "j.dot")
    assert set_up(bias, 7) == set_up(bias, "7") != set_up(bias, "007")
    for nothing in (None, "  "):
        with pytest.raises(NoStudentId, match="Type your login"):
            set_up(bias, nothing)
    assert write(tmp_path, "id\n007\n", "--chapters", "bias") == 0
    assert set_up(Course(tmp_path / "a/b/unit").released("bias"), "007") != set_up(bias, "007")


def test_a_handouts_values_never_change_with_the_package():
    spans, public = {"lam": (0.1, 2.0), "n": (3, 100)}, [{"lam": 0.5, "n": 5}]
    course = {"seed": "0", "spans": spans, "public": public, "exercises": ["enough", "sign-change"]}
    assert [values_for(typed, **course) for typed in ("007", "Zoë")] == [
        {"lam": 0.646, "n": 17},
        {"lam": 1.474, "n": 92},
    ]


@pytest.mark.parametrize("chapter", MARKED)
def test_own_values_are_within_limits_and_the_books_answers_fail(chapter):
    notebook = chapters()[chapter]
    source, allowed = as_source(notebook, "seed", defaults(notebook)), limits(notebook)
    for own in (set_up(source, number) for number in range(10)):
        drawn = {name: own[name] for name in own if own[name] != defaults(notebook)[name]}
        assert all(allowed[name][0] <= own[name] <= allowed[name][1] for name in drawn)
        for name in (each.check[1] for each in exercises(notebook) if each.check):
            if (key := KEYS[name]).parameters:
                assert not book.check(
                    name, key.expected(**key.at(defaults(notebook))), **key.at(own)
                )


def test_the_guide_says_how_often_two_of_a_class_share_an_answer():
    guide = (ROOT / "chapters/instructors.md").read_text("utf-8")
    stated = float(re.search(r"Exercise 2 of `bias` \| ([\d.]+)%", guide)[1])
    source, key = as_source(chapters()["bias"], "seed", {}), KEYS["sign-change"]
    sizes = [set_up(source, number)["n"] for number in range(80)]
    accepted = {n: ranges(key, key.expected(n))[0] for n in set(sizes)}
    pairs = [
        accepted[b][0] <= sum(accepted[a]) / 2 <= accepted[b][1] for a, b in permutations(sizes, 2)
    ]
    # From class to class, the share has a standard deviation of about 0.4 points.
    assert 100 * sum(pairs) / len(pairs) == pytest.approx(stated, abs=1.2)


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        (b"id\nA;1\n", ["A;1"]),
        (b'"name";"id"\n"Doe; J.";" 01 "\n\n', ["01"]),
        ("name\tid\nZoë\t1e3\n".encode("utf-16"), ["1e3"]),
        (b'id,name\r"a,b",x\rnan\r', ["a,b", "nan"]),
        (b"id\nZo\xeb\n\n" + "李\n".encode(), ["Zoë", "李"]),
        ((ROSTERS / "canvas.csv").read_bytes(), ["40101", "40102", "40103"]),
        ((ROSTERS / "moodle_worksheet.csv").read_bytes(), ["657701", "657702"]),
        ((ROSTERS / "moodle_participants.csv").read_bytes(), ["s1@example.edu", "s2@example.edu"]),
        ((ROSTERS / "excel_cp1252.csv").read_bytes(), ["007", "008"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_roster_may_come_from_any_spreadsheet(content, ids):
    table = read_table(content)
    assert list(Roster(table, id_column(table, None)).lines) == ids


def test_another_id_column_may_be_chosen(tmp_path):
    options = ["--chapters", "bias", "--id-column", "sis login id"]
    assert write(tmp_path, ROSTERS / "canvas.csv", *options) == 0
    assert list(Course(tmp_path / "a/b/unit").ids) == ["s1", "s2", "s3"]


@pytest.mark.parametrize(
    ("roster", "options", "words"),
    [
        ("id\na\nb\n a\n", [], "'a' is repeated, on lines 2 and 4"),
        ("id,name\na,A\n,B\n", [], "Line 3 of the roster has an empty id"),
        ('id\na\n""\n', [], "Line 3 of the roster has an empty id"),
        ("Name,Email\nA,a@x\nB,\n", [], "empty id, in the column 'Email'"),
        ("Student,ID,Section\nA,,S\nB,2,S\n", [], "Line 2 of the roster has an empty id"),
        ("id\n", [], "no students"),
        ("", [], "no students"),
        ("Name,Login\nA,a\n", [], "Give --id-column one of: 'Name' and 'Login'"),
        ("a@x\nb@x\n", [], "no plain id column"),
        ("id,id\na,b\n", [], "no plain id column"),
        ("id\na\n", ["--id-column", "login"], "no single column 'login'"),
        (
            ROSTERS / "canvas.csv",
            ["--id-column", "SIS User ID"],
            "Line 5 of the roster has an empty",
        ),
        ("id\na\n", ["--from", ROSTERS], "has no _toc.yml"),
        ("name,id\nDoe, J.,12\n", [], "Line 2 of the roster has more entries"),
        ('id\n"a\nb\n', [], "is not CSV"),
        ('id\n"a\nb"\n', [], "control character"),
        (b"PK\3\4\0\0", [], "not CSV text"),
        ("id\na\n", ["--chapters", "bais"], "Did you mean bias?"),
        ("id\na\n", ["--chapters", "index"], "No chapter with exercises is called 'index'"),
        ("id\na\n", ["--chapters", ""], "No chapter with exercises is called ''"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(roster, options, words, tmp_path, capsys):
    assert write(tmp_path, roster, *options) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "a").exists()


PRIVATE = "### BEGIN SOLUTION\nsecret = 1\n### END SOLUTION"


def test_a_copy_gives_its_own_chapters_and_data_and_none_of_its_secrets(tmp_path, capsys):
    ran = new_code_cell(PRIVATE, outputs=[new_output("stream", text="secret")])
    question = new_markdown_cell("**Exercise 7 (proof, 2.5 points).** Explain `counts.csv`.")
    model = new_markdown_cell(f"Start here.\n{PRIVATE.lower()}")
    copy = write_copy(tmp_path / "mine", notes=[question, ran], essay=[question, model])
    for name in ("counts.csv", "secret.csv"):
        (copy / "chapters" / name).write_text(name)
    assert write(tmp_path, "id\na\n", "--from", copy, "--chapters", "essay") == 0
    summary = capsys.readouterr().out
    assert str(copy) in summary
    assert "their notebooks name: 'homework/counts.csv'." in summary
    with ZipFile(tmp_path / "a/b/unit/handout.zip") as archive:
        handout = {x: archive.read(x) for x in archive.namelist() if not x.endswith(".whl")}
    places = ["homework/essay.ipynb", "homework/counts.csv", "reading/notes.ipynb"]
    assert set(handout) == {
        "start.ipynb",
        "reading/counts.csv",
        "reading/reading-order.md",
        *places,
    }
    assert b"secret" not in b"".join(handout.values())
    with Course(tmp_path / "a/b/unit").gradebook() as gradebook:
        assert gradebook.find_grade_cell("exercise-7", "essay", "homework").max_score == 2.5


def handed_out(archive):
    with ZipFile(archive) as files:
        return {x: files.read(x) for x in files.namelist() if not x.endswith(".whl")}


def test_no_trace_of_a_solution_is_handed_out_and_each_stub_is_python(tmp_path):
    pictures = {"given.png": {"image/png": "AAAA"}, "secret.png": {"image/png": "secret"}}
    solution = "### BEGIN SOLUTION\n![](attachment:secret.png) `key.csv`\n### END SOLUTION"
    body = "    ### BEGIN SOLUTION\n    return 2 * x  # secret\n    ### END SOLUTION"
    notes = {"notes": "secret"}
    chapter = [
        new_markdown_cell("**Exercise 1 (proof, easy).** Explain `monkey.csv`."),
        new_markdown_cell(
            f"![](attachment:given.png)\n{solution}", attachments=pictures, metadata=notes
        ),
        new_markdown_cell("**Exercise 2 (computation, easy).** Double it, in two ways."),
        new_code_cell(f"def f(\n  \n    x,\n):\n{body}\n\ndef g(x):\n{body}", metadata=notes),
        new_code_cell("### BEGIN HIDDEN TESTS\nassert f(1) == 2  # secret\n### END HIDDEN TESTS"),
    ]
    copy = write_copy(tmp_path / "mine", notes=chapter, essay=chapter)
    (copy / "chapters/key.csv").write_text("secret")
    assert write(tmp_path, "id\na\n", "--from", copy, "--chapters", "essay") == 0
    unit = tmp_path / "a/b/unit"

    def require_it_clean(handout):
        assert b"secret" not in b"".join(handout.values())
        for name in ("homework/essay.ipynb", "reading/notes.ipynb"):
            notebook = nbformat.reads(handout[name].decode(), 4)
            assert [x for c in notebook.cells for x in c.get("attachments", {})] == ["given.png"]
            (stub,) = (cell.source for cell in notebook.cells if "def f(" in cell.source)
            exec(stub, names := {})
            assert names["f"](1) is names["g"](1) is None

    require_it_clean(handout := handed_out(unit / "handout.zip"))
    assert reissue(Course(unit)) == []

    # An earlier version handed out nbgrader's release as it was.
    handout["homework/essay.ipynb"] = (unit / "release/homework/essay.ipynb").read_bytes()
    assert b"secret" in handout["homework/essay.ipynb"]
    (unit / "handout.zip").write_bytes(zipped(handout))
    assert "essay are out of date" in reissue(Course(unit))[0]
    require_it_clean(handed_out(unit / "reissue/handout.zip"))


@pytest.mark.parametrize(
    ("left", "stub"),
    [
        ("def f(x):", "def f(x):\n    PASS"),
        ("def f(x):\n\n# Try it.\nf(1)", "def f(x):\n    PASS\n\n# Try it.\nf(1)"),
        ('def f(c="#f00"):\n    # Draw.', 'def f(c="#f00"):\n    # Draw.\n    PASS'),
        ("def f(\n    x,\n):\n", "def f(\n    x,\n):\n    PASS\n"),
        ("if a:\n\tif b:\n\telse:", "if a:\n\tif b:\n\t\tPASS\n\telse:\n\t\tPASS"),
        ('def f():\n    """Args:\n    \n    """', None),
        ("if in_colab:\n  !pip list", None),
        ("answer = ", None),
    ],
)
def test_a_block_gets_a_pass_wherever_python_needs_one(left, stub):
    assert without_traces(code_cell("a", left))["source"] == (stub or left).replace("PASS", STUB)


def test_a_copy_that_is_not_used_is_pointed_out(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write_copy(tmp_path / "mine", sums=sums()) / "chapters")
    assert write(tmp_path, "id\na\n", "--chapters", "bias") == 0
    assert f"add --from {tmp_path / 'mine'}" in capsys.readouterr().out


def test_secrets_in_the_packages_own_book_are_not_handed_out(tmp_path, monkeypatch, capsys):
    edited = {"sums": {"cells": sums()}}
    monkeypatch.setattr("ztpbook.course.command_course.chapters", lambda: edited)
    assert write(tmp_path, "id\na\n", "--chapters", "bias") == 1
    assert "students get the package" in capsys.readouterr().err


QUESTION, ANSWER, TEST = own_exercise(4, "What is n?", "answer = n", "assert answer == n")


@pytest.mark.parametrize(
    ("added", "words"),
    [
        (own_exercise(4, "What is n?", "answer = 5", "assert answer == n"), "fails its tests"),
        (own_exercise(4, "What is n?", "answer = n", "answer == n"), "pass with no answer"),
        (own_exercise(2, "What is n?", "answer = n", "assert answer"), "the name exercise-2"),
        ([new_markdown_cell("**Exercise 4.** What is n?")], "a number of points"),
        ([QUESTION, TEST], "needs a code cell with BEGIN SOLUTION"),
        ([QUESTION, ANSWER, new_code_cell(PRIVATE)], "more than one cell"),
        ([QUESTION, new_code_cell("### BEGIN SOLUTION\nanswer = n")], "no end solution"),
        ([QUESTION, tagged_code('book.check("mine", answer)', "starter")], "does not know"),
    ],
)
def test_an_exercise_that_would_be_marked_wrongly_is_refused(added, words, tmp_path, capsys):
    copy = write_copy(tmp_path / "mine", sums=sums() + added)
    assert write(tmp_path, "id\na\n", "--from", copy) == 1
    assert words in capsys.readouterr().err
    assert not (tmp_path / "a").exists()


def test_a_course_is_never_overwritten(unit, capsys):
    assert write(unit.parents[2], "id\nz\n") == 1
    assert "is not empty" in capsys.readouterr().err
    assert not (unit / "students/z").exists()


def test_a_path_that_nbgrader_would_read_as_a_pattern_is_refused(tmp_path, capsys):
    (tmp_path / "[2]").mkdir()
    assert write(tmp_path / "[2]", "id\nz\n") == 1
    assert "cannot work in a path with '['" in capsys.readouterr().err


def test_the_missing_extra_is_named(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("ztpbook.cli.extras.find_spec", lambda name: None)
    assert write(tmp_path, "id\nz\n") == 1
    assert "[course] extra" in capsys.readouterr().err
