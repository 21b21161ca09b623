"""Whatever an editor or a student did to a notebook, the work in it is found. Nothing is run."""

import json
from copy import deepcopy

import nbformat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell

from tests.course.hand_ins import STORED_COURSE, add, named, without, worked
from ztpbook.course.cells import name_of, parts, read_cells, work_in
from ztpbook.course.layout import Course
from ztpbook.course.step05_restore_work import restored
from ztpbook.course.step07_judge_answers import doubts_in

GIVEN = Course(STORED_COURSE).given("007", "bias")
ANSWERS = {"e1_answer": "answer = 79", "e2_answer": "answer = 2.285", "e3": "A proof."}
editors = pytest.mark.parametrize(
    "lost", [(), ("metadata",), ("id",), ("metadata", "id")], ids=lambda keys: "-".join(keys)
)


def restore(notebook, lost=()):
    found = restored(read_cells(json.dumps(without(notebook, *lost)).encode()), GIVEN)
    nbformat.validate(nbformat.from_dict(found))
    return found


def sources(notebook):
    return [cell["source"] for cell in notebook["cells"]]


def written(notebook):
    """The student's text for each exercise."""
    return [part.text for part in parts(notebook, GIVEN)[1:]]


def to_read(notebook, failed=(), error="NotRight"):
    """The automatic marks that go to the instructor, if these tests fail."""
    for cell in notebook["cells"]:
        if name_of(cell) in failed:
            cell["outputs"] = [{"output_type": "error", "ename": error, "evalue": ""}]
    return set(doubts_in(notebook, GIVEN))


@editors
def test_each_answer_is_found(lost):
    found = restore(worked("007", "bias", **ANSWERS), lost)
    cells = {name_of(cell): cell["source"] for cell in found["cells"]}
    places = ("exercise-1-answer", "exercise-2-answer", "exercise-3")
    assert [cells[name] for name in places] == list(ANSWERS.values())
    assert len(found["cells"]) == len(GIVEN["cells"])
    assert to_read(found, failed={"exercise-1", "exercise-2"}) == set()


@editors
def test_line_ends_and_trailing_spaces_are_no_answer(lost):
    notebook = worked("007", "bias")
    for cell in notebook.cells:
        cell.source = cell.source.replace("\n", " \r\n") + "\r\n"
    found = restore(notebook, lost)
    assert written(found) == ["", "", ""]
    assert sources(found)[-1] == "".join(GIVEN["cells"][-1]["source"])


@editors
@pytest.mark.parametrize("new_cell", [new_markdown_cell, new_code_cell])
@pytest.mark.parametrize("after", ["exercise-3-question", "exercise-3"])
def test_a_proof_in_a_new_cell_goes_to_the_instructor(lost, new_cell, after):
    notebook = worked("007", "bias")
    add(notebook, after, new_cell("# My proof"))
    found = restore(notebook, lost)
    assert written(found)[-1] == "# My proof"
    is_the_answer_cell = sources(found)[-1] == "# My proof" and name_of(found["cells"][-1])
    assert is_the_answer_cell or "exercise-3" in to_read(found)


@editors
def test_a_proof_above_the_exercises_is_not_overlooked(lost):
    notebook = worked("007", "bias", e1_answer="answer = 79", e2_answer="answer = 2")
    notebook.cells.insert(0, new_markdown_cell("Exercise 3: my proof."))
    found = restore(notebook, lost)
    assert to_read(found) == {"exercise-3"}


@editors
def test_what_is_typed_in_a_locked_cell_is_kept_and_the_cell_restored(lost):
    notebook = worked("007", "bias")
    parts = named(notebook)
    parts["setup-2"].source = parts["setup-2"].source.replace("0.178", "2")
    parts["setup-3"].source += "\nimport math"
    parts["exercise-1"].source = "answer = 79\n" + parts["exercise-1"].source
    parts["exercise-3-question"].source += "\n\nMy proof."
    found = restore(notebook, lost)
    cells = {name_of(cell): cell["source"] for cell in found["cells"]}
    for name in ("setup-2", "setup-3", "exercise-1", "exercise-3-question"):
        assert cells[name] == named(worked("007", "bias"))[name].source
    code = "\n".join(c["source"] for c in found["cells"] if c["cell_type"] == "code").splitlines()
    assert {"import math", "# answer = 79"} <= set(code)
    assert not any(line.startswith(("answer = 79", "lam: float = 2")) for line in code)
    assert {"exercise-1", "exercise-3"} <= to_read(found, failed={"exercise-1", "exercise-2"})


@editors
def test_a_deleted_starter_does_not_come_back_over_the_answer(lost):
    notebook = worked("007", "bias")
    add(notebook, "exercise-1-answer", new_code_cell("answer = 79"))
    notebook.cells.remove(named(notebook)["exercise-1-answer"])
    found = restore(notebook, lost)
    test = [name_of(cell) for cell in found["cells"]].index("exercise-1")
    assert sources(found)[test - 1] == "answer = 79"


@editors
def test_an_answer_pasted_under_the_next_question_stays_there(lost):
    notebook = worked("007", "bias", e1_answer="answer = 79")
    pasted = deepcopy(named(notebook)["exercise-1-answer"])
    pasted.update(id="pasted", source="answer = 2.285")
    add(notebook, "exercise-2-answer", pasted)
    assert written(restore(notebook, lost)) == ["answer = 79", "answer = 2.285", ""]


@pytest.mark.parametrize(
    ("after", "cell", "doubted"),
    [
        ("exercise-1-question", new_code_cell("helper = 1"), set()),
        ("setup-3", new_code_cell("import math\n%pip install x.whl"), set()),
        ("setup-3", new_code_cell("answer = 80"), {"exercise-2"}),
        ("exercise-1", new_code_cell("answer = 80"), {"exercise-2"}),
        ("exercise-2-answer", new_code_cell("answer = 80"), {"exercise-2"}),
        ("exercise-3", new_code_cell("answer = 80"), {"exercise-2"}),
        ("exercise-1-answer", new_markdown_cell("The second is 2.285."), {"exercise-2"}),
    ],
)
def test_an_added_cell_that_may_be_the_answer_puts_a_failed_test_in_doubt(after, cell, doubted):
    notebook = add(worked("007", "bias", **ANSWERS), after, cell)
    assert to_read(restore(notebook)) == set()
    assert to_read(restore(notebook), failed={"exercise-2"}) == doubted


def test_a_test_that_passes_with_no_answer_or_fails_by_a_warning_is_in_doubt():
    found = restore(worked("007", "bias", e2_answer="answer = np.log(0)"))
    test = next(cell for cell in found["cells"] if name_of(cell) == "exercise-2")
    test["outputs"] = [{"output_type": "stream", "name": "stderr", "text": "RuntimeWarning"}]
    assert to_read(found) == {"exercise-1", "exercise-2"}


def test_a_library_that_only_the_student_has_sends_the_failed_test_to_the_instructor():
    found = restore(worked("007", "bias", e1_answer="import seaborn"))
    assert to_read(found, {"exercise-1", "exercise-2"}, "ModuleNotFoundError") == {"exercise-1"}


def test_no_link_into_the_hand_out_is_left_in_text_or_in_code():
    notebook = worked("007", "bias")
    notebook.cells.append(new_code_cell('book.say("See [the study](../homework/a.ipynb#B).")'))
    found = sources(restore(notebook))
    assert found[-1] == 'book.say("See the study.")'
    assert "../reading/" in str(sources(notebook))
    assert "../reading/" not in str(found)


def test_an_install_is_not_run_and_a_pasted_picture_is_kept():
    notebook = worked("007", "bias", e3="![](attachment:a.png)")
    named(notebook)["exercise-3"].attachments = pictures = {"a.png": {"image/png": "AAAA"}}
    notebook.cells.insert(0, new_code_cell("%pip install x.whl\nif True:\n    !pip install y"))
    found = restore(notebook)
    exec(sources(found)[0])  # Either line would be a SyntaxError.
    assert found["cells"][-1]["attachments"] == pictures


@editors
@settings(max_examples=25)
@given(st.lists(st.tuples(st.sampled_from("cmdpet"), st.integers(1, 12)), max_size=6))
def test_no_typed_text_is_lost_and_restoring_twice_changes_nothing(lost, edits):
    notebook = worked("007", "bias", **ANSWERS)
    for number, (edit, back) in enumerate(edits):
        cells, typed = notebook.cells, f"typed_{number}"
        if edit in "cm":
            cells.insert(-back, (new_code_cell if edit == "c" else new_markdown_cell)(typed))
        elif edit == "d":
            del cells[-back]
        elif edit == "p":
            cells.insert(-1, nbformat.from_dict(cells[-back] | {"id": typed}))
        elif edit == "e":
            cells[-back].source += f"\n{typed}"
        else:
            cells.append(cells.pop(-back))
    found = restore(notebook, lost)
    before, after = ("\n".join(sources(each)) for each in (notebook, found))
    for words in (*ANSWERS.values(), *(f"typed_{number}" for number in range(len(edits)))):
        assert (words in after) == (words in before)
    assert work_in(restore(nbformat.from_dict(found))["cells"]) == work_in(found["cells"])
