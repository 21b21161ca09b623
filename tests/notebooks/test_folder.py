"""A command's folder appears whole or not at all."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.commands import files_in, needs_signals, refusal
from ztpbook.cli import main
from ztpbook.notebooks.folder import write_folder

PLACES = ["new", "new/inner", "empty", "."]
# Runs a command, and sends it a signal as it opens its fifth file for writing.
STOPPED = """import itertools, os, sys
from ztpgini._cli import main
opened = itertools.count(1)
def watch(event, details):
    if event == "open" and details[1] == "x" and next(opened) == 5:
        os.kill(os.getpid(), int(sys.argv[1]))
sys.addaudithook(watch)
sys.exit(main(sys.argv[2:]))
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=PLACES)
def place(request):
    if request.param == "empty":
        Path("empty").mkdir()
    return request.param


def stopped(number, place):
    command = [sys.executable, "-c", STOPPED, str(int(number)), "book", place]
    return subprocess.run(command, capture_output=True)


@needs_signals
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_request_to_stop_leaves_nothing(name, place):
    number = signal.Signals[name]
    before = files_in(Path())
    earlier = signal.signal(number, signal.default_int_handler)  # The tests may be ignoring it.
    run = stopped(number, place)
    signal.signal(number, earlier)
    assert (run.returncode, run.stderr) == (130, b"")
    assert files_in(Path()) == before


@needs_signals
def test_a_killed_write_shows_nothing_and_the_next_one_clears_it(place, tmp_path_factory):
    assert stopped(signal.SIGKILL, place).returncode == -signal.SIGKILL
    assert not list(Path(place).glob("[!.]*"))
    assert main(["book", place]) == 0
    assert main(["book", str(whole := tmp_path_factory.mktemp("whole"))]) == 0
    assert files_in(Path(place)) == files_in(whole)
    assert not list(Path().rglob(".*"))


def test_a_folder_that_exists_is_filled_and_not_replaced():
    Path("mine").mkdir(mode=0o710)
    before = Path("mine").stat()
    write_folder(Path("mine"), {"a/one": b"1"})
    after = Path("mine").stat()
    assert (after.st_ino, after.st_mode) == (before.st_ino, before.st_mode)


@pytest.mark.parametrize("name", [".DS_Store", "._index.html", "Thumbs.db", "Desktop.ini"])
def test_what_a_file_manager_left_does_not_count_and_stays(name):
    Path(name).write_bytes(b"icons")
    write_folder(Path(), {"one": b"1"})
    assert files_in(Path()) == {Path(name): b"icons", Path("one"): b"1"}


def test_a_hidden_file_of_the_users_counts_and_is_named():
    Path(".env").touch()
    with pytest.raises(ValueError, match=r"is not empty: it holds '\.env'"):
        write_folder(Path(), {"one": b"1"})


def test_a_write_that_fails_midway_leaves_nothing(place):
    before = files_in(Path())
    with pytest.raises(FileExistsError):
        write_folder(Path(place), {"a/one": b"1", "two": b"2", "two/three": b"3"})
    assert files_in(Path()) == before


@pytest.mark.parametrize(
    ("words", "path"),
    [("book new", "new/chapters/"), ("analyze counts.txt --plot fit.png", "fit.png")],
)
def test_a_write_with_no_room_names_its_path_and_keeps_what_was_there(words, path, capsys):
    resource = pytest.importorskip("resource", reason="Windows cannot limit a file's size.")
    Path("counts.txt").write_text("1\n2\n2\n")
    Path("fit.png").write_text("earlier")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, limits[1]))  # It fails as a full disk does.
    try:
        assert main(words.split()) == 1
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert f"{os.strerror(errno.EFBIG)}: '{path}" in capsys.readouterr().err
    assert set(os.listdir()) == {"counts.txt", "fit.png"}
    assert Path("fit.png").read_text() == "earlier"


def test_a_full_disk_for_temporary_files_is_named(monkeypatch, capsys, tmp_path):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(Path, "write_bytes", full)
    assert repr(str(tmp_path)) in refusal(capsys, "rerun", "bias", "--out", "page")
