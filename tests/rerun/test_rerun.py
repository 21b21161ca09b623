"""`ztpgini rerun`: what it refuses, and how it fails. The manual's tests hold its successes."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest

from tests.cli.commands import files_in, needs_signals, refusal
from ztpbook.cli import main
from ztpbook.notebooks import source


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def chapter(monkeypatch):
    """`chapter(code)` makes the book one chapter, called tiny, that runs this code."""

    def install(code):
        values = nbformat.v4.new_code_cell(
            'output_dir: str = "results"', metadata={"tags": ["parameters"]}
        )
        notebook = nbformat.v4.new_notebook(
            cells=[
                nbformat.v4.new_markdown_cell("# Tiny"),
                values,
                nbformat.v4.new_code_cell(code, id="my-plot"),
            ],
            metadata=source.chapters()["bias"]["metadata"],
        )
        monkeypatch.setattr(source, "chapters", lambda: {"tiny": notebook})

    return install


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("bais", "got 'bais'. Did you mean bias?"),
        ("chapters/bias.ipynb", "There is no file 'chapters/bias.ipynb'. Did you mean bias?"),
        ("files", "must be a chapter's name"),
        ("bias -p lams 3", "The chapter bias has no parameter `lams`. Did you mean `lam`?"),
        ("bias -p a\nb 3", "no parameter 'a\\nb'"),
        ("bias -p output_dir /results", "no parameter `output_dir`"),
        ("index -p n 3", "has no values in a cell tagged `parameters`"),
        ("technical -p lam 40", "In the chapter technical, `lam` must be a number from 0.05 to 10"),
        ("bias -p lam -1e-3", "got -0.001"),
        ("bias -p seed -1", "got -1."),
        ("bias -p n 5\nprint(1)", "`n` must be a whole number"),
        ("bias -p n 5,6", "`n` must be a single whole number"),
        ("bias -p n 5 -p n 5", "given twice"),
        ("simulation -p sizes -3,4", "got -3."),
        ("simulation -p replications 10,000", "got '10,000'"),
        ("simulation -p output_dir ../elsewhere", "must be a folder inside DIR"),
        ("simulation -p output_dir /results", "must be a folder inside DIR"),
        ("simulation -p output_dir ~/results", "must be a folder inside DIR"),
        ("simulation -p output_dir index.html/a", "a name that the page needs"),
        ("simulation -p output_dir ", "must be a folder's name"),
        ("real_data -p dataset measles", "`dataset` must be one of 'cholera'"),
        ("own_data -p file gone.csv", "must be a file that exists"),
        ("own_data -p file mine.csv -p column deaths", "cannot read 'mine.csv'"),
        ("own_data -p column cases", "needs `file` too"),
    ],
)
def test_a_refusal_comes_before_the_run(words, cause, capsys, monkeypatch):
    monkeypatch.setattr("papermill.execute_notebook", lambda *_, **__: pytest.fail("It ran."))
    Path("mine.csv").write_text("cases\n1\n2\n3\n")
    assert cause in refusal(capsys, "rerun", *words.split(" "), "--out", "new/page")


def test_a_folder_in_use_is_refused_before_the_run(chapter, capsys, tmp_path):
    chapter(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    Path("index.html").write_text("mine")
    assert "is not empty" in refusal(capsys, "rerun", "tiny", "--out", ".")


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("raise ValueError('two\\nlines')", "The chapter tiny failed. ValueError: two lines"),
        ("import os; os._exit(1)", "The chapter tiny failed. Its kernel died"),
        ("bytearray(2**62)", "Memory ran out"),
    ],
)
def test_a_failed_run_gives_its_cause_and_leaves_nothing(code, cause, chapter, capfd):
    log = "get_ipython().kernel.log.error('noise')"
    chapter(f"open('half.csv', 'w').close()\n{log}\n{code}")
    assert cause in refusal(capfd, "rerun", "tiny", "--out", "new/page")


def test_work_that_appears_during_the_run_is_not_overwritten(chapter, tmp_path, capsys):
    chapter(f"from pathlib import Path\nPath({str(tmp_path)!r}, 'index.html').write_text('mine')")
    assert main(["rerun", "tiny", "--out", "."]) == 1
    assert "is not empty" in capsys.readouterr().err
    assert files_in(Path()) == {Path("index.html"): b"mine"}


def test_a_chapter_runs_once_in_this_python_and_quietly(chapter, tmp_path, monkeypatch, capfd):
    other = tmp_path / "jupyter/kernels/python3/kernel.json"
    other.parent.mkdir(parents=True)
    other.write_text(
        json.dumps({"argv": ["no-such-python"], "display_name": "", "language": "python"})
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    chapter(
        "import pathlib, sys\n"
        f"with open({str(tmp_path / 'runs')!r}, 'a') as log: print(sys.executable, file=log)\n"
        "pathlib.Path(output_dir).mkdir()\n"
        "pathlib.Path(output_dir, 'table.csv').write_text('1')"
    )
    out = tmp_path / "my {page}"
    assert main(["rerun", "tiny", "-p", "output_dir", str(out / "<b> #1"), "--out", out.name]) == 0
    assert Path("runs").read_text().splitlines() == [sys.executable]
    assert capfd.readouterr().err == ""
    assert {path.name for path in out.iterdir()} == {
        "index.html",
        "_static",
        "tiny.ipynb",
        "<b> #1",
    }
    link = '<a href="%3Cb%3E%20%231/table.csv">&lt;b&gt; #1/table.csv</a>'
    assert link in (out / "index.html").read_text("utf-8")


def test_the_figures_of_one_cell_are_numbered_and_the_same_figure_gives_the_same_file(chapter):
    draw = "book.show(book.panels()[0], 'A caption', alt='Empty axes')"
    chapter(f"from ztpgini import book\n{draw}\n{draw}")
    assert main(["rerun", "tiny", "--out", "page"]) == 0
    files = {path.name: content for path, content in files_in(Path("page/figures")).items()}
    assert len(files) == 6
    for kind in ("svg", "pdf", "png"):
        assert files[f"my-plot.{kind}"] == files[f"my-plot-2.{kind}"]


@needs_signals
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_run_is_silent_and_leaves_nothing(number, tmp_path):
    command = [sys.executable, "-m", "ztpgini", "rerun", "simulation", "--out", "page"]
    command += ["-p", "replications", "1e9"]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not any(tmp_path.glob("ztpgini-*/saved/results")):
            time.sleep(0.1)  # The chapter makes that folder before it starts the study.
        process.send_signal(number)
        assert process.communicate()[1] == b""
    assert process.returncode == 130
    assert files_in(tmp_path) == {}
