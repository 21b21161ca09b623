"""Run the commands as a user does."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from ztpbook.cli import main

needs_signals = pytest.mark.skipif(
    sys.platform == "win32", reason="On Windows, a signal sent to a process kills it outright."
)


def shell(folder, *words, **variables):
    """Run a program of this environment, as if it had been activated."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, **variables}
    return subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)


def files_in(folder):
    return {p.relative_to(folder): p.is_file() and p.read_bytes() for p in folder.rglob("*")}


def keep_pages(book, first, *others):
    """Cut a copy's table of contents down, since the whole book is slow to build."""
    rest = "".join(f"- file: chapters/{name}\n" for name in others)
    toc = f"format: jb-book\nroot: chapters/{first}\n" + (f"chapters:\n{rest}" if rest else "")
    (book / "_toc.yml").write_text(toc)


def refusal(capsys, *words):
    """The one line with which the command fails, having changed nothing in the current folder."""
    before = files_in(Path())
    assert main(words) == 1
    assert files_in(Path()) == before
    printed = capsys.readouterr()
    assert printed.out == ""
    (line,) = printed.err.splitlines()
    return line
