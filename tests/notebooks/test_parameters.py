"""A chapter's parameters: their spellings, their limits and their cell."""

import ast
import re
from pathlib import Path

import nbformat
import numpy as np
import papermill
import pytest
from hypothesis import given
from hypothesis import strategies as st
from jupyter_client.manager import start_new_kernel
from papermill.translators import PythonTranslator

from tests.chapters.notebooks import CHAPTERS, ROOT, cells
from ztpbook.notebooks.notebook import checked, defaults, limits, with_values
from ztpbook.notebooks.source import chapters
from ztpbook.notebooks.values import WITHOUT_LIMITS
from ztpbook.page.parameters import validated
from ztpgini import book

NOTEBOOKS = chapters()
WITH_PARAMETERS = [name for name, notebook in NOTEBOOKS.items() if defaults(notebook)]


@pytest.mark.parametrize(
    "spelling",
    [[3, 4], (3.0, "4"), np.array([3, 4]), "[3,4]", "3, 4", " 3 4 ", "(3, 4,)", "['3', '4']"],
)
def test_spellings_of_a_list(spelling):
    sizes = book.parameters(sizes=spelling)
    assert sizes == [3, 4]
    assert all(type(size) is int for size in sizes)


@pytest.mark.parametrize("spelling", [0.001, "1e-3", "[0.001]", ["1e-3"]])
def test_one_value_becomes_a_list(spelling):
    assert book.parameters(lams=spelling) == [0.001]


def test_text_and_scalars():
    found = book.parameters(
        replications="1e4", output_dir=2026, file=Path("a.csv"), column="", header="false"
    )
    assert found == (10_000, "2026", "a.csv", None, False)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("lams", "many"), ("lams", []), ("lams", "[]"), ("lams", "nan"), ("lams", [1, 1]),
        ("lams", "1,,2"), ("lams", -1), ("lams", None), ("lam", [1, 2]), ("lam", True),
        ("sizes", "2.5"), ("sizes", "5,050"), ("sizes", "__import__('os')"), ("n", 1),
        ("replications", "1,000"), ("seed", -1), ("seed", None), ("output_dir", ""),
        ("output_dir", 1e3), ("header", "maybe"), ("dataset", "measles"), ("seed", "9" * 30),
    ],
)  # fmt: skip
def test_a_bad_value_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=f"`{name}` must be .*; got "):
        book.parameters(**{name: value})


def test_a_chapter_can_set_its_own_limits():
    with pytest.raises(ValueError, match="from 3 to 60; got 2"):
        book.parameters(n=2, limits={"n": (3, 60)})
    own = {"dataset": ("hares", "groups")}
    assert book.parameters(dataset="groups", limits=own) == "groups"
    with pytest.raises(ValueError, match="one of 'hares', 'groups'; got 'cholera'"):
        book.parameters(dataset="cholera", limits=own)


OWN_LIMITS = {
    "n_boot": (10, 10_000), "seeds": (0, 2**53), "share": (0.0, 1), "centre": ("mean", "median"),
    "k": (1, 5),
}  # fmt: skip


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("n_boot", "1e3", 1000), ("n_boot", np.int64(10), 10), ("share", 1, 1.0), ("k", 2.5, 2.5),
        ("share", [0, 0.5], [0.0, 0.5]), ("seeds", range(2), [0, 1]), ("seeds", "4,5", [4, 5]),
        ("centre", "mean", "mean"), ("centre", ["median"], ["median"]), ("output_dir", None, None),
    ],
)  # fmt: skip
def test_any_name_that_brings_its_limits(name, value, expected):
    assert repr(book.parameters(**{name: value}, limits=OWN_LIMITS)) == repr(expected)


@pytest.mark.parametrize(
    ("value", "allowed", "message"),
    [
        (9, (10, 99), "`mine` must be a whole number from 10 to 99; got 9.$"),
        (0.5, (0, 1), r"write its limits as \(0.0, 1.0\)"),
        ([1, 1], (0, 1), "without repeats"),
        ("mode", ("mean", "median"), "one of 'mean', 'median'"),
        (1, None, "`mine` needs its limits"),
        *[(1, bad, "smallest and a largest") for bad in [5, (), (9, 0), (0, 1, 2), ("a", 1), "ab"]],
    ],
)
def test_a_name_of_ones_own_is_held_to_its_limits(value, allowed, message):
    with pytest.raises(ValueError, match=message):
        book.parameters(mine=value, limits={"mine": allowed})


def test_the_accepted_values_are_kept_and_cannot_be_changed():
    _, sizes = book.parameters(n="7", sizes="3,4")
    sizes.append(5)
    with pytest.raises(ValueError, match="`n` must be"):
        book.parameters(n=1)
    with pytest.raises(TypeError):
        validated()["n"] = 8
    assert validated() == validated(globals()) == {"n": 7, "sizes": (3, 4)}
    assert validated(dict(globals())) == {}


def parameter_cell(notebook):
    (cell,) = [
        cell for cell in notebook["cells"] if "parameters" in cell["metadata"].get("tags", [])
    ]
    return "".join(cell["source"])


@given(st.text(st.characters(codec=None)) | st.text("'\"\\\n\r#=λ{}%! "))
def test_any_text_stays_text_in_the_cell(text):
    before = NOTEBOOKS["own_data"]
    after = with_values(before, {"column": text, "sheet": "007"})
    assert defaults(after) == defaults(before) | {"column": text, "sheet": "007"}
    old, new = parameter_cell(before).splitlines(), parameter_cell(after).splitlines()
    assert [line.rpartition("  # ")[2] for line in new] == [
        line.rpartition("  # ")[2] for line in old
    ]
    assert defaults(before)["column"] is None


def accepts(chapter, name, value):
    """Whether the chapter's own set-up cell takes the value. The commands must agree with it."""
    code = [cell.source for cell in cells(CHAPTERS[chapter], "parameters", "setup")]
    namespace, verdicts = {}, []
    exec(code[0], namespace)
    for attempt in (
        lambda: exec(code[1], namespace | {name: value}),
        lambda: checked(chapter, NOTEBOOKS[chapter], {name: str(value)}),
    ):
        try:
            attempt()
            verdicts.append(True)
        except ValueError as error:
            verdicts.append(f"`{name}` must be" not in str(error))
    assert verdicts[0] == verdicts[1]
    return verdicts[0]


def number(text):
    return 2**53 if text == "2**53" else ast.literal_eval(text.replace(",", ""))


@pytest.mark.parametrize("chapter", WITH_PARAMETERS)
def test_help_notebook_gives_each_type_and_meaning_and_the_enforced_limits(chapter):
    shown, notebook = papermill.inspect_notebook(CHAPTERS[chapter]), NOTEBOOKS[chapter]
    assert list(shown) == list(defaults(notebook))
    for name, entry in shown.items():
        assert entry["inferred_type_name"] != "None", name
        assert ast.literal_eval(entry["default"]) == defaults(notebook)[name]
        assert re.match(r"[A-Za-z]", entry["help"]), f"{name} needs its meaning, on the same line"
        if name == "dataset" or name not in limits(notebook):
            continue
        low, high = map(number, re.search(r"from (\S+) to (\S+)$", entry["help"]).groups())
        if "int" in entry["inferred_type_name"]:
            low, high = int(low), int(high)
            outside = low - 1, high + 1
        else:
            outside = np.nextafter(low, -np.inf).item(), np.nextafter(high, np.inf).item()
        verdicts = [accepts(chapter, name, value) for value in (low, high, *outside)]
        assert verdicts == [True, True, False, False], name


@pytest.mark.parametrize("chapter", WITH_PARAMETERS)
def test_the_manual_gives_the_enforced_limits(chapter):
    rows = (ROOT / "chapters/rerun.md").read_text("utf-8").splitlines()
    (row,) = [row for row in rows if re.match(rf"\| [^|]*`{chapter}`", row)]
    assert re.findall(r"`(\w+)`", row.split("|")[2]) == list(defaults(NOTEBOOKS[chapter]))
    stated = dict(re.findall(r"`(\w+)` \(([^)]*)\)", row))
    for name, allowed in limits(NOTEBOOKS[chapter]).items():
        if name == "dataset":
            assert set(re.split(", | or ", stated[name])) == set(allowed)
        elif name != "seed":
            assert tuple(map(number, stated[name].split(" to "))) == allowed


@pytest.mark.parametrize("chapter", WITH_PARAMETERS)
def test_a_chapter_is_the_one_source_of_its_limits(chapter, monkeypatch):
    monkeypatch.setattr("ztpbook.notebooks.notebook.IMPLIED_LIMITS", {})
    notebook = NOTEBOOKS[chapter]
    assert set(limits(notebook)) == set(defaults(notebook)) - set(WITHOUT_LIMITS)


@pytest.fixture(scope="module")
def kernel():
    manager, client = start_new_kernel()
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def set_up_after(kernel, *earlier, keyboard=False, setup="lam, n = book.parameters(lam=lam, n=n)"):
    """The error, if any, of a set-up cell that runs after these cells."""
    for code in ("from ztpgini import book", *earlier, setup):
        reply = kernel.execute_interactive(code, allow_stdin=keyboard, output_hook=lambda _: None)
    return reply["content"].get("evalue")


OWN = "lam: float = 1  # the rate\nn: int = 5  # the size"


@pytest.mark.parametrize("value", [3, -1e-9, "a # b", 'a " # b', "\\", [1, "x"], {"a": None}])
def test_a_name_that_papermill_misspelt_is_refused(value, kernel):
    injected = PythonTranslator.codify({"n": 4, "lamm": value})
    assert "no parameter `lamm`. Did you mean `lam`?" in set_up_after(kernel, OWN, injected)


@pytest.mark.parametrize(
    "earlier",
    [
        ["# Parameters\nlam = 1\nn = 5\nmine = 3\n"],
        [f"# Parameters\n{OWN}\nmine = 3"],
        [OWN, "# Parameters\nmine = 3"],
        [OWN, "# Parameters\nmine = 3  # my own\n"],
        [OWN, "# Parameters\nmine = 2 * n\n"],
        [OWN, "# Parameters\n%time mine = 3\n"],
        [f"{OWN}\nmine = 2", PythonTranslator.codify({"mine": 3})],
    ],
)
def test_a_readers_own_variable_is_not_refused(earlier, kernel):
    assert set_up_after(kernel, *earlier) is None


def test_the_parameter_cell_says_what_is_a_list_whatever_papermill_passes(kernel):
    own = "seeds: list[int] = [1, 2]\nn_boot = 50"
    call = f"book.parameters(seeds=seeds, n_boot=n_boot, limits={OWN_LIMITS})"
    setup = f"assert {call} == ([7], 50)"
    assert set_up_after(kernel, own, PythonTranslator.codify({"seeds": 7}), setup=setup) is None
    injected = PythonTranslator.codify({"n_boot": "20,30"})
    assert "`n_boot` must be a single" in set_up_after(kernel, own, injected, setup=setup)


def test_a_second_call_keeps_the_values_that_the_exercises_need(kernel):
    calls = "book.parameters(lam=lam)\nbook.parameters(mine=3, limits={'mine': (1, 9)})"
    assert set_up_after(kernel, OWN, calls, setup="book.check('three-or-more', 0.5)") is None


def test_a_cell_typed_in_jupyterlab_is_never_papermills(kernel):
    assert set_up_after(kernel, OWN, "# Parameters\nmine = 3\n", keyboard=True) is None


def test_a_chapter_with_new_values_is_a_valid_notebook_with_one_parameter_cell():
    values = checked("simulation", NOTEBOOKS["simulation"], {"lams": "1e-3", "sizes": "[3 4]"})
    notebook = with_values(NOTEBOOKS["simulation"], values)
    nbformat.validate(notebook)
    assert len(notebook["cells"]) == len(NOTEBOOKS["simulation"]["cells"])
    assert "lams: list[float] = [0.001]  # " in parameter_cell(notebook)
    assert "sizes: list[int] = [3, 4]  # " in parameter_cell(notebook)
