"""A rerun leaves each of the user's files as it was, or names it."""

import os
import re
from pathlib import Path

import nbformat
import pytest

from tests.cli.commands import files_in
from ztpbook.rerun import workplace
from ztpbook.rerun.execution import execute

NOTEBOOK = Path("project/paper/a.ipynb")
FILES = [
    "above.csv", "untouched.csv", "far/by_full_path.csv", "project/data/x.txt",
    "project/results/old.csv", "project/tables/kept.csv", "project/tables/by_shell.csv",
    "project/tables/moved.csv", "project/tables/deleted.csv", "project/tables/replaced.csv",
    "project/tree/a/b.csv", "project/paper/log.txt", "project/paper/.hidden",
    "project/paper/.cache/inner",
]  # fmt: skip
# No path is spelt out, but for the one that another program writes to.
WRITES = """
import os, shutil, sqlite3, subprocess, sys, tempfile
from contextlib import closing
from pathlib import Path

up = Path(os.pardir)
assert (up / "data" / "x.txt").read_text() == (up / up / "untouched.csv").read_text() == "old"
for path in up / "tables" / "kept.csv", up / "results" / "new.csv", up / up / "above.csv":
    path.write_text("newer")
for name in "log.txt", "." + "hidden", Path("." + "cache", "inner"), "lar" + "ge":
    with open(name, "a") as file:
        file.write("er")
Path(os.environ["FAR"], "by_full_path.csv").write_text("newer")
os.remove(up / "tables" / "deleted.csv")
os.replace(up / "tables" / "moved.csv", up / "tables" / "replaced.csv")
shutil.rmtree(up / "tree" / "a")
with closing(sqlite3.connect(up / "results" / "my.db")) as database:
    database.execute("create table t (x)")
subprocess.run([sys.executable, "-c", "open('../tables/by_shell.csv', 'w').write('newer')"])
with tempfile.TemporaryDirectory() as folder, tempfile.NamedTemporaryFile():
    Path(folder, "passing").touch()
open(up / "data" / "x.txt", "a").close()
"""


@pytest.fixture(autouse=True)
def _a_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FAR", str(tmp_path / "far"))
    monkeypatch.setattr(workplace, "_ROOM", 200_000)
    for name in FILES:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("old")
    Path("project/tables/moved.csv").write_text("moved")
    Path("project/paper/large").write_bytes(bytes(300_000))


@pytest.fixture(params=["as the system allows", "with no symbolic links"])
def _each_system(request, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    if request.param == "with no symbolic links":
        monkeypatch.setattr(Path, "symlink_to", refuse)


def rerun(code):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(code)]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    saved, _ = execute("a", notebook, NOTEBOOK)
    return saved


def named(capsys):
    found = re.findall(r"The run (\w+) '(.*)', which is outside DIR", capsys.readouterr().err)
    return {Path(path).relative_to(Path.cwd()): what for what, path in found}


def differences(before, after):
    """Of files alone: `files_in` gives False for a folder."""
    kinds = {(False, True): "made", (True, True): "changed", (True, False): "deleted"}
    pairs = {path: (before.get(path), after.get(path)) for path in before | after}
    are_files = {path: tuple(isinstance(x, bytes) for x in pair) for path, pair in pairs.items()}
    return {
        path: kinds[are_files[path]]
        for path, (old, new) in pairs.items()
        if old != new and any(are_files[path])
    }


@pytest.mark.usefixtures("_each_system")
def test_the_files_that_it_names_are_exactly_those_that_changed(capsys):
    before = files_in(Path())
    saved = rerun(WRITES)
    changed = differences(before, files_in(Path()))
    assert named(capsys) == changed
    assert len(changed) == 13
    assert Path("project/paper/log.txt").read_text() == "old"
    assert saved["log.txt"] == b"older"
    assert not list(Path().rglob(".ztpgini*"))


def test_a_run_that_fails_names_them_too(capsys):
    with pytest.raises(ValueError, match="Its kernel died"):
        rerun("import os\nos.remove(os.path.join('..', 'tables', 'kept.csv'))\nos._exit(1)")
    assert named(capsys) == {Path("project/tables/kept.csv"): "deleted"}


@pytest.mark.parametrize("name", ["../table.csv", "../../table.csv"])
def test_a_new_file_above_the_copy_is_not_lost_in_silence(name, tmp_path_factory):
    with workplace.workplace(tmp_path_factory.mktemp("scratch"), NOTEBOOK, ".") as place:
        assert place.saved() == {}
        Path(os.path.normpath(place.folder / name)).touch()
        if not (NOTEBOOK.parent / name).exists():
            with pytest.raises(ValueError, match=f"saved '{name}', outside its folder"):
                place.saved()


def test_figures_are_kept_whatever_backend_the_environment_asks_for(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    saved = rerun("import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()")
    assert {f"figures/figure-1.{kind}" for kind in ("png", "svg", "pdf")} <= saved.keys()
