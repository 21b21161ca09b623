"""The recipes and examples in chapters/files.md, run as they are printed."""

import re
from pathlib import Path

import pytest

from ztpgini import gini

from .files import INPUTS, TRUE, read, refusal, table

MANUAL = (Path(__file__).parents[2] / "chapters" / "files.md").read_text(encoding="utf-8")
START, *RECIPES = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
HISTORIES, MATRIX, PARTS, CONTACTS = (recipe.strip() for recipe in RECIPES)
TALLIED = "1000,4\n0010,2\n0110,3\n1011,1\n1111,1"
SEEN = {1: 1, 2: 1, 3: 1, 4: 1}


def sample(path):
    return (INPUTS / path).read_text(encoding="utf-8")


@pytest.fixture
def cook(tmp_path, monkeypatch):
    """Run a recipe on a file. As the manual says, only its first two lines may be changed."""
    monkeypatch.chdir(tmp_path)

    def cook(recipe, content, arguments=None, settings=""):
        loading, defaults, *steps, last = recipe.splitlines()
        name = re.search('"(.*?)"', loading)[1]
        Path(name).write_text(content, encoding="utf-8")
        if arguments:
            loading = f"cells, freq = load({name!r}, {arguments})"
        exec("\n".join([START, loading, defaults, settings, *steps]), names := {})
        return dict(eval(last, names).table)

    return cook


# For each sample file whose refusal points to a recipe: the recipe, its arguments, and the truth.
SAMPLES = {
    "shapes/histories.csv": (HISTORIES, None, TRUE),
    "shapes/histories_freq.csv": (HISTORIES, 'used=["ch"], frequency="freq"', TRUE),
    "doubts/histories_sex.txt": (
        HISTORIES,
        r'used=["history"], unused=["sex"], names=["history", "sex"], sep=r"\s+"',
        TRUE,
    ),
    "shapes/matrix01.csv": (MATRIX, None, TRUE),
    "doubts/matrix_freq.csv": (MATRIX, 'used=["c1", "c2", "c3", "c4"], frequency="freq"', TRUE),
    "shapes/contact_lists.csv": (CONTACTS, None, SEEN),
}


def test_these_are_all_the_sample_files_that_point_to_a_recipe():
    pointing = set()
    for path in INPUTS.rglob("*.*"):
        for options in [{}, {"count_by": 2}]:
            try:
                message = " ".join(read(path.read_bytes(), **options).warnings)
            except ValueError as error:
                message = str(error)
            if "recipe" in message:
                pointing.add(path.relative_to(INPUTS).as_posix())
    labels_with_or = {"tables/free_text.csv", "tables/coded_open_class.csv"}  # as in 'Ann or Cy'
    assert pointing - labels_with_or == set(SAMPLES)


@pytest.mark.parametrize("path", SAMPLES)
def test_recipes_on_the_files_that_point_to_them(cook, path):
    recipe, arguments, truth = SAMPLES[path]
    assert cook(recipe, sample(path), arguments) == truth


@pytest.mark.parametrize("path", SAMPLES)
@pytest.mark.parametrize("recipe", [HISTORIES, MATRIX, CONTACTS], ids=["text", "matrix", "ids"])
def test_an_unchanged_recipe_stops_on_any_file_but_its_own(cook, recipe, path):
    if SAMPLES[path][:2] == (recipe, None):
        assert cook(recipe, sample(path)) == SAMPLES[path][2]
    else:
        with pytest.raises(AssertionError, match="Name these"):
            cook(recipe, sample(path))


STOPS = {
    "spaces": (HISTORIES, sample("doubts/histories_sex.txt"), "used=[0], header=None", "Male"),
    "no header": (HISTORIES, TALLIED, None, "Name these"),
    "too few names": (HISTORIES, "10,0110\n11,1000", 'used=["h"], names=["h"]', "too few"),
    "names and a header": (HISTORIES, "ch\n01\n11\n10", 'used=["h"], names=["h"]', "'ch'"),
    "frequencies": (HISTORIES, f"ch,n\n{TALLIED}", 'used=["ch"]', r"\['n'\]"),
    "states": (HISTORIES, "bird,history\na,0A0B\nb,0102", None, "0A0B.*0102"),
    "empty history": (HISTORIES, "bird,history\na,\nb,01", None, "not histories"),
    "MARK": (HISTORIES, "01101 1;\n10000 1;", 'used=["h"], names=["h"]', "not histories"),
    "matrix and frequencies": (
        MATRIX,
        sample("doubts/matrix_freq.csv"),
        'used=["c1", "c2", "c3", "c4"]',
        r"\['freq'\]",
    ),
    "frequencies as an occasion": (MATRIX, "a,b,n\n1,0,4\n1,1,1", 'used=["a", "b", "n"]', "'4'"),
    "matrix, no header": (MATRIX, "1,0,0,1\n0,1,0,0\n1,1,0,0", None, "Name these"),
    "matrix, spaces": (MATRIX, "t1 t2 t3 t4\n1 0 0 1\n0 1 0 0", None, "Name these"),
    "matrix, a fifth occasion": (MATRIX, "t1,t2,t3,t4,t5\n1,0,0,1,1", None, "t5"),
    "matrix, a gap": (MATRIX, "t1,t2,t3,t4\n1,NA,0,1", None, "'NA'"),
    "parts, a gap": (PARTS, "a,b\n1,\n2,1", 'used=["a", "b"]', "not counts"),
    "parts, a code": (PARTS, "a,b\n3,-1\n2,1", 'used=["a", "b"]', "'-1'"),
    "ids, spaces": (CONTACTS, "case,contacts\nA,1 2\nB,3", None, "'1 2'"),
    "ids, no header": (CONTACTS, "A,1;2\nB,3", None, "Name these"),
    "ids, frequencies": (CONTACTS, "case,contacts,n\nA,1;2,4", None, r"\['n'\]"),
    "ids, twice": (CONTACTS, "case,contacts\nA,1;1\nB,3", None, "twice"),
    **{
        f"ids, {code}": (CONTACTS, f"case,contacts\nA,{code}\nB,1;2", None, f"'{code}'")
        for code in ["0", "-1", "none", "unknown", "-"]
    },
}


@pytest.mark.parametrize(("recipe", "text", "arguments", "message"), STOPS.values(), ids=STOPS)
def test_a_recipe_stops_rather_than_miscounts(cook, recipe, text, arguments, message):
    with pytest.raises(AssertionError, match=message):
        cook(recipe, text, arguments)


FITTED = {
    "no header": (HISTORIES, TALLIED, 'used=["h"], frequency="n", names=["h", "n"]', "", TRUE),
    "numbered columns": (HISTORIES, TALLIED, "used=[0], frequency=1, header=None", "", TRUE),
    "states, dots and padding": (
        HISTORIES,
        "bird,history\na,0A0B\nb,.A00\nc, 000B\nd,AB0A",
        None,
        'seen = "AB"',
        {1: 2, 2: 1, 3: 1},
    ),
    "gaps": (PARTS, "a,b\n1,\n2,1\n,1", 'used=["a", "b"]', 'gaps = {"": "0"}', {1: 2, 3: 1}),
    "zeros lost": (HISTORIES, "h\n1\n10\n1011", 'used=["h"]', "", {1: 2, 3: 1}),
    "truth values": (
        MATRIX,
        "id a b\nx TRUE FALSE\ny TRUE TRUE\nz FALSE TRUE",
        r'used=["a", "b"], unused=["id"], sep=r"\s+"',
        'seen, unseen = "TRUE", "FALSE"',
        {1: 2, 2: 1},
    ),
    "empty cells": (CONTACTS, "case,contacts\nA,\nB,1;\nC,1;2\nD,3\nE,NA", None, "", {1: 2, 2: 1}),
    "words, codes and frequencies": (
        CONTACTS,
        "source,n\nP1 and P2,2\n0,9\nP1|P3,1",
        'used=["source"], frequency="n"',
        'one_id, between, nobody = "P[0-9]+", "and|[|]", ["0"]',
        {1: 1, 2: 1, 3: 1},
    ),
}


@pytest.mark.parametrize(
    ("recipe", "text", "arguments", "settings", "truth"), FITTED.values(), ids=FITTED
)
def test_a_recipe_that_is_fitted_to_the_file(cook, recipe, text, arguments, settings, truth):
    assert cook(recipe, text, arguments, settings) == truth


def test_a_count_spread_over_columns(cook):
    sizes = cook(PARTS, sample("tables/members_by_age.csv"))
    assert gini(list(sizes), freq=list(sizes.values())) == pytest.approx(0.238392, abs=5e-7)


def test_example_files():
    options = [{}, {"column": "cases", "frequency": "households"}, {}, {"count_by": "infector"}]
    examples = zip(re.findall(r"```text\n(.*?)```", MANUAL, re.DOTALL), options, strict=True)
    cholera = {0: 168, 1: 32, 2: 16, 3: 6}
    found = [table(read(text, **given)) for text, given in examples]
    assert found == [{1: 2, 3: 1}, cholera, cholera, {1: 1, 2: 1}]


@pytest.mark.parametrize(
    ("name", "options"),
    [("histories.csv", {}), ("matrix01.csv", {}), ("contact_lists.csv", {"count_by": 2})],
)
def test_messages_point_to_headings_that_exist(name, options):
    heading = re.search("See '(.*?)'", refusal(sample(f"shapes/{name}"), **options))[1]
    assert f"# {heading}\n" in MANUAL
