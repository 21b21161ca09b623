"""Name each of the user's files that a notebook makes, changes or deletes.

The kernel notes a file before Python first writes to it. It cannot see what a shell command or a
compiled library writes, so the paths that the notebook's code spells out are watched as well.
"""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..notebooks.exercises import text
from ..notebooks.notebook import Notebook
from .workplace import Stamps, Workplace, stamp, stamps

LOG = "ZTPGINI_CHANGES"  # In the kernel's environment: the file that it takes its notes in.
_WRITES = os.O_WRONLY | os.O_RDWR
_PATHS_OF_EVENT = {
    "open": [0],
    "os.remove": [0],
    "os.rename": [0, 1],
    "os.truncate": [0],
    "shutil.rmtree": [0],
    "sqlite3.connect": [0],
}
_WORD_OR_QUOTED = (r"[\w.~/\\-]+", r'"([^"\n]+)"', r"'([^'\n]+)'")


def load_ipython_extension(shell: Any) -> None:
    """The log stays open as long as the kernel lives, and each line is written at once."""
    log = open(os.environ[LOG], "a", buffering=1, encoding="utf-8")  # noqa: SIM115

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event not in _PATHS_OF_EVENT or (event == "open" and not arguments[2] & _WRITES):
            return
        for name in (arguments[place] for place in _PATHS_OF_EVENT[event]):
            if isinstance(name, str | bytes | os.PathLike):
                path = Path(os.path.realpath(os.fsdecode(name)))
                inside = {} if event == "open" else stamps(path)  # tempfile opens its folder.
                for each, before in ({path: stamp(path)} | inside).items():
                    log.write(f"{json.dumps([str(each), before])}\n")

    sys.addaudithook(note)


def _spelt(code: str, home: Path) -> Stamps:
    """Of each file that the code names, and of all in a folder that it names from its own."""
    names = {name for pattern in _WORD_OR_QUOTED for name in re.findall(pattern, code)}
    found: Stamps = {}
    for path in (Path(os.path.expanduser(name)) for name in names if re.search(r"\w", name)):
        if os.path.exists(home / path):
            real = (home / path).resolve()
            found |= {real: stamp(real)} | ({} if path.anchor else stamps(real))
    return found


@contextmanager
def naming_changes(notebook: Notebook, place: Workplace, log: Path) -> Iterator[None]:
    """Warn of each change outside the workplace, even if the run fails."""
    code = "\n".join(text(cell) for cell in notebook["cells"] if cell["cell_type"] == "code")
    before = _spelt(code, place.home) | {path: stamp(path) for path in place.shared}
    log.touch()
    try:
        yield
    finally:
        for name, noted in map(json.loads, log.read_text("utf-8").splitlines()):
            before.setdefault(Path(name), noted)
        for path in sorted(before.keys() | _spelt(code, place.home).keys()):
            old, new = before.get(path), stamp(path)
            if old != new and not path.is_relative_to(place.top):
                what = "made" if old is None else "deleted" if new is None else "changed"
                warning = f"The run {what} {str(path)!r}, which is outside DIR."
                print(f"ztpgini: warning: {warning}", file=sys.stderr)
