"""What every command shares."""

import sys
from importlib.metadata import version

import pytest

from tests.cli.commands import refusal, shell
from ztpbook import cli

# As in a plain install: a module that is None in sys.modules cannot be found or imported.
PLAIN = """import sys
sys.modules.update(dict.fromkeys(
    "IPython anywidget ipykernel ipywidgets jupyter_book nbformat papermill sphinx yaml".split()
))
from ztpgini._cli import main
sys.exit(main())
"""


@pytest.mark.parametrize("words", ["--help", "rerun --help", "book --wrong", "analyze"])
def test_help_and_wrong_options_load_nothing_heavy(words, tmp_path):
    run = shell(tmp_path, sys.executable, "-X", "importtime", "-m", "ztpgini", *words.split())
    assert "usage: ztpgini" in run.stdout + run.stderr
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "ztpbook.cli" in loaded
    assert not loaded & {"numpy", "importlib.metadata"}


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"ztpgini {version('ztpgini')}\n"


def test_running_out_of_memory_is_one_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli.analyze, "run", lambda args: bytearray(2**62))
    assert "memory ran out" in refusal(capsys, "analyze", "counts.csv").lower()


def test_a_plain_install_checks_values_and_asks_for_the_extra_only_to_run(tmp_path):
    def ztpgini(words):
        return shell(tmp_path, sys.executable, "-c", PLAIN, *words.split())

    assert "chapter technical" in ztpgini("book copy -p lam 40").stderr
    assert ztpgini("book copy --student -p lam 4").returncode == 0
    run = ztpgini("rerun bias --out page")
    assert run.returncode == 1
    assert run.stderr.startswith("ztpgini: rerun needs the [book] extra.")
    assert [path.name for path in tmp_path.iterdir()] == ["copy"]
