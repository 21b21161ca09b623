"""`ztpgini rerun` of a user's own notebook."""

import json
import re
from base64 import b64encode
from pathlib import Path

import nbformat
import pytest

from tests.chapters.notebooks import ROOT
from tests.cli.commands import files_in, refusal
from ztpbook.cli import main
from ztpbook.notebooks.notebook import checked, defaults, with_values
from ztpbook.rerun.edited import read_notebook

SVG = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><title>%d</title></svg>'
VALUES = """%matplotlib inline
n_boot: int = 500  # the resamples, from 10 to 10,000
seeds = [1, 2]; label = "a"
share, n = 1 / 3, 5
n = 5000
output_dir = "results"
"""
SETUP = """from ztpgini import book
n_boot = book.parameters(n_boot=n_boot, limits={"n_boot": (10, 10_000)})
seeds = book.parameters(seeds=seeds, limits={"seeds": (0, 2**53)})"""
WORK = """import helper, os
os.mkdir(output_dir)
with open(f"{output_dir}/values.txt", "w") as file:
    print(n_boot, seeds, label, n, helper.ANSWER, open("../data/x.txt").read(), file=file)
with open("log.txt", "a") as file:
    file.write(" and new")"""
TEXT = """# Mine
![a](<my art/a.svg>) <img src="b.svg"> ![c][c] ![d](attachment:d.svg) `![code](b.svg)`

[c]: c.svg"""


def code(source, *tags, **more):
    old_output = {"output_type": "stream", "name": "stdout", "text": "stale"}
    cell = {"cell_type": "code", "source": source, "outputs": [old_output], "execution_count": 3}
    return cell | {"metadata": {"tags": list(tags)}} | more


def save(path, *cells, language="python"):
    """In the older format that Colab writes, and for a kernel that is not here."""
    metadata = {"kernelspec": {"name": "elsewhere", "language": language}}
    notebook = {"nbformat": 4, "nbformat_minor": 0, "metadata": metadata, "cells": cells}
    Path(path).write_text(json.dumps(notebook))


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    home = tmp_path_factory.mktemp("edited")
    files = {
        "data/x.txt": b"7", "my/helper.py": b"ANSWER = 42", "my/log.txt": b"old",
        "my/results/values.txt": b"old",
        "my/my art/a.svg": SVG % 1, "my/b.svg": SVG % 2, "my/c.svg": SVG % 3,
    }  # fmt: skip
    for name, content in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_bytes(content)
    pasted = {"d.svg": {"image/svg+xml": b64encode(SVG % 4).decode()}}
    show = "book.show(book.panels()[0], 'A caption', alt='Empty axes')"
    save(
        home / "my/edited.ipynb",
        {"cell_type": "markdown", "metadata": {}, "source": TEXT, "attachments": pasted},
        code(VALUES, "parameters"),
        code("# Parameters\nn_boot = 50\n", "injected-parameters"),
        code(SETUP),
        code(WORK),
        code(show, metadata={"id": "in-words"}),
        code(show, id="fa3b0c1d-1b2c-4d5e-8f90-a1b2c3d4e5f6"),
        code("import matplotlib.pyplot as plt\nplt.plot([1, 2]);", metadata={"id": "Xy_12AbCdEfG"}),
        code("from IPython.display import SVG\nSVG('b.svg')"),
    )
    before, out = files_in(home), tmp_path_factory.mktemp("page")
    values = ["-p", "n_boot", "2e2", "-p", "seeds", "9", "-p", "label", "007", "-p", "n", "6000"]
    assert main(["rerun", str(home / "my/edited.ipynb"), *values, "--out", str(out)]) == 0
    assert files_in(home) == before
    return out


def test_it_runs_with_the_values_and_the_files_beside_it(page):
    assert (page / "results/values.txt").read_text() == "200 [9] 007 6000 42 7\n"
    assert (page / "log.txt").read_text() == "old and new"
    assert {path.name for path in page.glob("[!_]*")} == {
        "index.html", "edited.ipynb", "figures", "results", "log.txt"
    }  # fmt: skip
    assert not list(page.rglob("*.pyc"))
    nbformat.validate(nbformat.read(page / "edited.ipynb", 4))
    assert "stale" not in (page / "edited.ipynb").read_text("utf-8")


def test_every_figure_has_a_steady_name_and_no_type_3_font(page):
    names = ("in-words", "figure-1", "figure-2")
    assert {path.name for path in (page / "figures").iterdir()} == {
        f"{name}.{kind}" for name in names for kind in ("svg", "pdf", "png")
    }
    for name in names:
        content = (page / f"figures/{name}.pdf").read_bytes()
        assert b"/FontFile2" in content
        assert b"/Type3" not in content


def test_the_page_brings_its_images_and_does_not_claim_the_work(page):
    html = (page / "index.html").read_text("utf-8")
    images = [(page / name).read_bytes() for name in re.findall(r'<img[^>]* src="(_.*?)"', html)]
    assert images[:4] == [SVG % number for number in (1, 2, 3, 4)]
    assert "![code](b.svg)" in html
    assert "ztpgini developers" not in html


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("n_boot 5", "from 10 to 10,000; got 5."),
        ("n_boot 20,30", "a single whole number"),
        ("nboot 20", "Did you mean `n_boot`?"),
        ("n many", "`n` must be a single number"),
    ],
)
def test_its_own_limits_are_checked_before_the_run(words, cause, capsys, monkeypatch):
    monkeypatch.setattr("papermill.execute_notebook", lambda *_, **__: pytest.fail("It ran."))
    save("mine.ipynb", code(VALUES, "parameters"), code(SETUP))
    assert cause in refusal(capsys, "rerun", "mine.ipynb", "-p", *words.split(), "--out", "page")


@pytest.mark.parametrize(
    ("written", "text", "expected"),
    [
        ("1", "1e3", 1000), ("1", "0.5", 0.5), ("1 / 3", "2", 2), ("True", "false", False),
        ("[1]", "3", [3]), ("['a']", "1,b", ["1", "b"]), ("'a'", "1,2", "1,2"),
        ("None", "a.csv", "a.csv"), ("None", "3", 3), ("np.arange(3)", "1,2", [1, 2]),
    ],
)  # fmt: skip
def test_a_value_with_no_limits_keeps_its_kind(written, text, expected):
    notebook = {"cells": [code(f"column = {written}", "parameters")]}
    notebook = with_values(notebook, checked("mine", notebook, {"column": text}))
    assert repr(defaults(notebook)["column"]) == repr(expected)


def test_limits_that_only_the_kernel_knows_are_left_to_it():
    notebook = {"cells": [code("n = 5", "parameters"), code("book.parameters(n=n, limits=mine)")]}
    assert checked("mine", notebook, {"n": "5000"}) == {"n": 5000}


def test_a_released_chapter_keeps_the_limits_that_it_relied_on():
    notebook = read_notebook(ROOT / "tests/release/stored_2/rerun.ipynb")
    with pytest.raises(ValueError, match="`n` must be a whole number from 2 to 1,000"):
        checked("stored", notebook, {"n": "1001"})


@pytest.mark.parametrize("content", [b"", b"<html>", b"[]", b"\xff", b'{"nbformat": 4}'])
def test_a_file_that_is_no_notebook_is_refused(content, capsys):
    Path("mine.ipynb").write_bytes(content)
    assert "not a whole Jupyter notebook" in refusal(capsys, "rerun", "mine.ipynb", "--out", "page")


def test_another_language_is_refused(capsys):
    save("mine.ipynb", code("x <- 1"), language="R")
    assert "is in 'R'" in refusal(capsys, "rerun", "mine.ipynb", "--out", "page")
