"""A reader may copy a chapter's open cells alone, or delete any sentence or figure."""

import ast
from copy import deepcopy
from itertools import takewhile

import matplotlib as mpl
import nbformat
import numpy as np
import pytest
import yaml

from tests.chapters.notebooks import CHAPTERS, ROOT, cells
from ztpbook.site.cells import is_open
from ztpgini import book

# What draws at random, or fits or solves something.
EXPERIMENTS = {"simulate", "follow_advice", "rvs", "default_rng", "minimize", "brentq"}


def tags(cell):
    return set(cell.metadata.get("tags", []))


def lesson(chapter):
    """The code before the exercises."""
    before = takewhile(lambda cell: "exercise" not in tags(cell), cells(CHAPTERS[chapter]))
    return [cell for cell in before if cell.cell_type == "code"]


def random_states(space):
    generators = [each for each in space.values() if isinstance(each, np.random.Generator)]
    return [deepcopy(each.bit_generator.state) for each in generators]


def run_apart(code_cells):
    """Open cells see open cells alone. Folded ones see figures too, and nothing sees a sentence."""
    opened, drawn = {}, {}
    for cell in code_cells:
        code = compile(cell.source, f"<cell {cell.id}>", "exec")
        if is_open(cell):
            exec(code, opened)
            continue
        space, states = drawn | opened, random_states(opened)
        exec(code, space)
        assert random_states(opened) == states, f"The folded cell {cell.id} draws at random."
        if "figure" in tags(cell):
            drawn = space


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_no_open_cell_needs_a_fold_and_no_cell_needs_a_sentence(chapter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(book, "show", lambda figure, caption, alt: None)
    with mpl.rc_context():
        run_apart(lesson(chapter))


@pytest.mark.parametrize(
    ("maker", "user"),
    [("prose", "open"), ("prose", "figure"), ("figure", "open"), ("setup", "open")],
)
def test_a_cell_that_leans_on_a_fold_is_found(maker, user):
    new = nbformat.v4.new_code_cell
    made = new("percent = 1", metadata={"tags": [maker]})
    with pytest.raises(NameError, match="percent"):
        run_apart([made, new("percent", metadata={"tags": [user]})])


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_no_figure_or_sentence_runs_an_experiment(chapter):
    for cell in cells(CHAPTERS[chapter], "figure", "prose"):
        calls = [node for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Call)]
        called = {ast.unparse(call.func).rpartition(".")[2] for call in calls}
        assert called & EXPERIMENTS == set(), cell.id


def test_the_open_cells_of_the_papers_chapters_run_as_one_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paper = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))["parts"][0]["chapters"]
    space = {}
    with mpl.rc_context():
        for entry in paper:
            for cell in cells(ROOT / f"{entry['file']}.ipynb"):
                if is_open(cell):
                    exec(cell.source, space)
    assert (tmp_path / "results" / "simulation.csv").exists()
