"""The folder that a chapter runs in: a copy of its own, so that what it saves replaces nothing."""

import os
import shutil
from collections import deque
from contextlib import suppress
from pathlib import Path

# A notebook may lie among all of someone's downloads. What does not fit is linked, not copied.
_ROOM = 100_000_000
_LEAST_COST = 50_000  # Of any file or folder, so that their number is limited too.


def _link(path: Path, link: Path) -> None:
    with suppress(OSError):  # Windows may not allow it.
        link.symlink_to(path, target_is_directory=path.is_dir())


def _entries(folder: Path) -> list[Path]:
    """Those that can be read, the smallest first."""
    sizes = {}
    with suppress(OSError):
        for path in folder.iterdir():
            with suppress(OSError):
                sizes[path] = path.stat().st_size
    return sorted(sizes, key=lambda path: (sizes[path], path))


class Workplace:
    """A folder inside `scratch`, which knows what has been saved in it."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch.resolve()
        self.folder = self._scratch / "saved"
        self.folder.mkdir()
        self._before: dict[Path, tuple[int, int]] = {}

    def copy(self, notebook: Path, output_dir: str) -> None:
        """Make it look like the notebook's folder, with nothing yet in `output_dir`.

        That folder's neighbours are linked, so that a path such as ../data leads to them.
        """
        home = notebook.parent.resolve()
        left_out = {self._scratch, home / output_dir}
        self.folder = self.folder.rename(self._scratch / (home.name or "saved"))
        for neighbour in _entries(home.parent):
            if neighbour != home:
                _link(neighbour, self._scratch / neighbour.name)
        room, waiting = _ROOM, deque(_entries(home))
        while waiting:
            path = waiting.popleft()
            if path in left_out:
                continue
            copy = self.folder / path.relative_to(home)
            cost = max(path.stat().st_size, _LEAST_COST)
            is_hidden = path.name.startswith(".")
            is_wanted = (cost <= room and not is_hidden) or path == home / notebook.name
            if is_wanted and path.is_dir():
                copy.mkdir()
                waiting += _entries(path)
            elif is_wanted and path.is_file():
                with suppress(PermissionError):
                    shutil.copy2(path, copy)
            else:
                _link(path, copy)
                continue
            room -= cost
        self._before = self._stamps()

    def _stamps(self) -> dict[Path, tuple[int, int]]:
        """The time and size of each file that is not reached through a link."""
        stamps = {}
        for folder, _, names in os.walk(self._scratch):
            for path in (Path(folder, name) for name in names):
                if path.is_file() and not path.is_symlink() and path.parent.name != "__pycache__":
                    stamps[path] = path.stat().st_mtime_ns, path.stat().st_size
        return stamps

    def saved(self) -> dict[str, bytes]:
        """Each file that is new or has changed, by relative path."""
        files = {}
        for path, stamp in sorted(self._stamps().items()):
            if stamp == self._before.get(path):
                continue
            if not path.is_relative_to(self.folder):
                name = f"../{path.relative_to(self._scratch).as_posix()}"
                raise ValueError(
                    f"The notebook saved {name!r}, outside its folder, where a rerun cannot keep "
                    "it. Save it inside, or give its full path."
                )
            files[path.relative_to(self.folder).as_posix()] = path.read_bytes()
        return files
