"""Every recipe in chapters/rerun.md, as printed, from a clone and from a copy of the book."""

import re
import shlex
import shutil
from base64 import b64encode
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pandas as pd
import pytest

import ztpgini as zg
from tests.chapters.notebooks import ROOT, cells
from tests.cli.commands import keep_pages, shell
from ztpbook.cli import main

BLOCKS = re.findall(r"(?s)```(\w*)\n(.*?)```", (ROOT / "chapters/rerun.md").read_text("utf-8"))
SET_UP, *RECIPES = [code for language, code in BLOCKS if language == "bash"]
NEW_LINE, NEW_CALL, EXPLORER = [code for language, code in BLOCKS if language == "python"]


def save_an_edited_chapter(path):
    """A short chapter, with the parameter that the manual adds."""
    notebook = nbformat.read(ROOT / "chapters/gini.ipynb", 4)
    for cell in notebook.cells:
        for tag, line in [("parameters", NEW_LINE), ("setup", NEW_CALL)]:
            if tag in cell.metadata.get("tags", []):
                cell.source += f"\n{line}"
    notebook.cells.append(nbformat.v4.new_code_cell("print(n_boot, 'resamples')"))
    path.parent.mkdir()
    nbformat.write(notebook, path)


@pytest.fixture(scope="module", params=["clone", "copy"])
def home(request, tmp_path_factory):
    """A folder in which every command has been run. `printed` holds their output."""
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "copy":
        assert main(["book", str(folder)]) == 0
    else:
        for name in ("chapters", "ztpgini"):
            shutil.copytree(ROOT / name, folder / name)
        for name in ("_config.yml", "_toc.yml", "pyproject.toml"):
            shutil.copy(ROOT / name, folder)
    (folder / "mine.csv").write_text("id,cases\na,1\nb,1\nc,2\nd,7\n")
    save_an_edited_chapter(folder / "my/edited.ipynb")
    printed = ""
    for words in map(shlex.split, "".join(RECIPES).splitlines()):
        if words[:2] == ["jupyter-book", "build"]:
            keep_pages(folder / words[2], "bias")
        run = shell(folder, *words)
        assert run.returncode == 0, run.stderr
        assert words[0] != "ztpgini" or run.stderr == ""
        printed += run.stdout
    (folder / "printed").write_text(printed, "utf-8")
    return folder


def text(path):
    return Path(path).read_text("utf-8")


def test_the_set_up_in_a_clone_is_the_one_that_make_runs_for_every_test():
    create, activate, _ = SET_UP.splitlines()
    install = re.search(r"make the last line `(.*?)`", text(ROOT / "chapters/rerun.md"))[1]
    makefile = text(ROOT / "Makefile").replace("$(PYTHON)", "python3").replace(" --quiet", "")
    assert f"\t{create}\n\t$(BIN)/python -m {install}\n" in makefile
    assert (ROOT / activate.split()[1]).is_file()


def test_every_figure_is_saved_and_listed(home):
    for folder in ("my-bias", "my-study", "my-report", "my-page"):
        page = text(home / folder / "index.html")
        names = {path.stem for path in (home / folder / "figures").iterdir()}
        assert len(names) == page.count('<figure class="book-figure">') > 0
        for name in names:
            path = home / folder / "figures" / name
            assert ElementTree.parse(f"{path}.svg").getroot().tag.endswith("svg")
            assert b64encode(Path(f"{path}.png").read_bytes()).decode() in page
            assert b"/Type3" not in Path(f"{path}.pdf").read_bytes()
            assert all(f'href="figures/{name}.{kind}"' in page for kind in ("pdf", "svg", "png"))
    (named,) = re.findall(r"`([\w-]+\.svg)`", text(ROOT / "chapters/rerun.md"))
    assert (home / "my-bias/figures" / named).is_file()
    assert "image/svg" not in text(home / "my-bias/bias.ipynb")


def test_one_chapter(home):
    (values,) = cells(home / "my-bias/bias.ipynb", "parameters", "injected-parameters")
    assert re.findall(r"= (\S+)", values.source) == ["3.0", "20", "2025"]
    code = [cell for cell in cells(home / "my-bias/bias.ipynb") if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code)
    assert "Exercise 2, at n = 20" in text(home / "my-bias/index.html")
    assert (home / "my-bias/index.html").as_uri() in text(home / "printed")


@pytest.mark.parametrize(
    ("folder", "lams"), [("my-study/results", [0.2, 3]), ("007", [0.1, 0.5, 1, 2])]
)
def test_the_studys_files(home, folder, lams):
    expected = zg.simulate(lams, [5, 20], replications=1000, rng=2025)
    expected = expected.assign(seed=2025, replications=1000)
    pd.testing.assert_frame_equal(pd.read_csv(home / folder / "simulation.csv"), expected)
    kinds = ("png", "svg", "pdf", "tex")
    figures = {f"{name}.{kind}" for name in ("relative_bias", "mse") for kind in kinds}
    assert {path.name for path in (home / folder).iterdir()} == {"simulation.csv", *figures}


def test_your_own_counts(home):
    # The six pairs differ by 19 in all, and the total is 11: 19 / (3 × 11).
    assert f"{19 / 33:.4f}" in text(home / "my-report/index.html")
    assert not list((home / "my-report").rglob("*.csv"))


def test_your_own_chapter(home):
    assert "200 resamples" in text(home / "my-page/index.html")


def test_the_whole_book(home):
    assert (home / "my-book/_build/html/index.html").is_file()
    assert "Exercise 2, at n = 12" in text(home / "my-book/_build/html/chapters/bias.html")


def test_the_student_copy(home):
    assert cells(home / "my-course/chapters/bias.ipynb", "exercise")
    assert not cells(home / "my-course/chapters/bias.ipynb", "solution")


def test_papermills_help(home):
    assert re.search(r"sizes: list\[int\] .*\s+.*sizes, from 2 to 1e12", text(home / "printed"))


def test_the_explorer():
    names = {}
    exec(EXPLORER, names)
    assert (names["explorer"].lam, names["explorer"].n) == (2, 500)
