"""The chapters' sources, and the pages that index them."""

import re
import sys
import tomllib
from operator import attrgetter

import nbformat
import pytest
import yaml

import ztpgini as zg
from tests.chapters.conftest import advice
from tests.chapters.notebooks import CHAPTERS, ROOT, SET_AN_ID, cells
from ztpbook.notebooks.figures import is_in_words
from ztpgini import book

EQUATIONS_IN_THE_PAPER = 16
NUMBERED_RESULT = re.compile(r"\*\*(\w+ (?:\d(?:\.\d)?|[A-Z]))\b")
CITATION = re.compile(r"[A-Z]\w+(?: et al\.)?(?:, | \()(?:19|20)\d\d[a-z]?[);]")


def page(name):
    return (ROOT / "chapters" / name).read_text("utf-8")


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_is_a_plain_notebook_without_outputs(chapter):
    notebook = nbformat.read(CHAPTERS[chapter], as_version=4)
    assert notebook.metadata.kernelspec.name == "python3"
    for cell in notebook.cells:
        assert not cell.get("outputs"), (
            f"{chapter}.ipynb was saved with outputs, which would go into the wheel and every "
            "copy. In JupyterLab, choose Edit → Clear Outputs of All Cells, and save again."
        )
        if cell.cell_type == "markdown":
            assert not re.search(r"```\{|:::|\{[a-z:]+\}`", cell.source), "a MyST directive"


@pytest.mark.parametrize("chapter", sorted(set(CHAPTERS) - {"index", "what_to_report"}))
def test_a_chapter_states_its_goals_and_its_documented_parameters(chapter):
    assert "You will learn" in cells(CHAPTERS[chapter])[1].source
    (parameters,) = cells(CHAPTERS[chapter], "parameters")
    rows = [line.split("|") for line in page("rerun.md").splitlines() if line.startswith("| `")]
    (documented,) = [row[2] for row in rows if f"`{chapter}`" in row[1]]
    assert re.findall(r"`(\w+)`", documented) == re.findall(r"(?m)^(\w+):", parameters.source)


def test_the_table_of_results_names_real_functions_and_tests():
    rows = [line for line in page("results.md").splitlines() if line.startswith("| [")]
    for row in rows:
        functions = re.findall(r"\[`([\w.]+)`\]\(api\.md#", row)
        tests = re.findall(r"`([\w./]+)::(\w+)`", row)
        assert functions, row
        assert tests, row
        assert all(callable(attrgetter(function)(zg)) for function in functions)
        for file, test in tests:
            assert f"def {test}(" in (ROOT / "tests" / file).read_text("utf-8")


def test_each_equation_of_the_paper_has_its_number_once_and_is_listed():
    places = [
        (int(number), chapter)
        for chapter, path in CHAPTERS.items()
        for cell in cells(path)
        for number in re.findall(r"\\tag\{(\d+)\}", cell.source)
    ]
    assert sorted(number for number, _ in places) == list(range(1, EQUATIONS_IN_THE_PAPER + 1))
    for number, chapter in places:
        assert f"({chapter}.ipynb#equation-{number})" in page("results.md")


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_numbered_result_is_listed_and_links_to_its_function(chapter):
    for box in cells(CHAPTERS[chapter], "theorem", "beyond"):
        if name := NUMBERED_RESULT.match(box.source):
            assert f"[{name[1]}]({chapter}.ipynb#" in page("results.md")
            assert "(api.md#ztpgini." in box.source or name[1].startswith("Remark"), name[1]


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_citation_is_a_link(chapter):
    prose = "\n".join(c.source for c in cells(CHAPTERS[chapter]) if c.cell_type == "markdown")
    assert CITATION.search("as Gini (1936) and others (Rao et al., 1945) showed")
    assert CITATION.findall(re.sub(r"\[[^\]]*\]\(", "", prose)) == []


def test_the_book_is_cited_by_its_title_and_version():
    title = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))["title"]
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert f"*{title}*, version {version}." in page("references.md")


def test_the_api_page_lists_every_public_name():
    assert set(re.findall(r":: ztpgini\.(\w+)", page("api.md"))) == {*zg.__all__, "book"}
    assert {name for name in [*vars(book), *dir(book)] if not name.startswith("_")} == set(
        book.__all__
    )


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_without_the_package_says_how_to_get_it(chapter, monkeypatch):
    monkeypatch.setitem(sys.modules, "ztpgini", None)  # So it can be neither found nor imported.
    code = [cell.source for cell in cells(CHAPTERS[chapter]) if cell.cell_type == "code"]
    with pytest.raises(ModuleNotFoundError, match=r"not on PyPI.*'Rerun a chapter'.*start\.ipynb"):
        exec("\n".join(code), {})


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_figures_cell_has_a_name_for_its_files(chapter):
    names = [cell.id for cell in cells(CHAPTERS[chapter]) if "book.show(" in cell.source]
    assert [name for name in names if not is_in_words(name)] == [], (
        f"A figure's files and anchor take the id of its cell, so name it in words. {SET_AN_ID}"
    )


def test_a_test_that_misses_a_chapters_variable_says_what_to_do():
    with pytest.raises(KeyError) as in_a_test:
        {}["renamed"]
    with pytest.raises(KeyError) as in_a_chapter:
        exec("{}['corrected']")
    assert re.search(r"'renamed'.* rename it in test_book_source", advice(in_a_test.value))
    assert advice(in_a_chapter.value) is None


@pytest.mark.parametrize("name", ["fa3b0c1d", "fa3b0c1d-1b2c-4d5e-8f90-a1b2c3d4e5f6", "Xy_12AbCd"])
def test_an_id_that_jupyter_or_colab_made_is_not_a_name(name):
    assert not is_in_words(name)
