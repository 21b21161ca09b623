"""The folder that a notebook runs in: a copy of its own, so that what it saves replaces nothing."""

import os
import shutil
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

Stamp = list[int] | None  # A file's time and size. None if there is no such file.
Stamps = dict[Path, Stamp]

# A notebook may lie among all of someone's downloads. What does not fit is linked, not copied.
_ROOM = 100_000_000
_LEAST_COST = 50_000  # Of any file or folder, so that their number is limited too.


def stamp(path: Path) -> Stamp:
    with suppress(OSError):
        if path.is_file() and path.parent.name != "__pycache__":
            return [path.stat().st_mtime_ns, path.stat().st_size]
    return None


def stamps(root: Path) -> Stamps:
    """Of each file under a folder, unless a link leads to it."""
    found: Stamps = {}
    for folder, inner, names in os.walk(root):
        inner[:] = [name for name in inner if (path := Path(folder, name)).resolve() == path]
        paths = (Path(folder, name) for name in names)
        found |= {path: stamp(path) for path in paths if not os.path.islink(path)}
    return {path: each for path, each in found.items() if each}


def _entries(folder: Path) -> list[Path]:
    """Those that can be read, the smallest first."""
    sizes = {}
    with suppress(OSError):
        for path in folder.iterdir():
            with suppress(OSError):
                sizes[path] = path.stat().st_size
    return sorted(sizes, key=lambda path: (sizes[path], path))


def _linked(path: Path, link: Path) -> bool:
    """Whether a symbolic link could be made. Windows seldom allows one."""
    with suppress(OSError):
        link.symlink_to(path, target_is_directory=path.is_dir())
    return os.path.islink(link)


def _can_write_in(folder: Path) -> bool:
    """On Windows, only a trial can tell."""
    trial = folder / f".ztpgini-{os.urandom(4).hex()}"
    with suppress(OSError):
        trial.mkdir()
        trial.rmdir()
        return True
    return False


class Workplace:
    """A folder that stands for `home`. It, and all under `top`, is thrown away after the run."""

    def __init__(self, home: Path, folder: Path, top: Path) -> None:
        self.home, self.folder, self.top = home, folder, top
        self.shared: list[Path] = []  # The user's files, to which it holds hard links.
        self._before: Stamps = {}

    def _reach(self, path: Path, link: Path) -> None:
        """Make `link` lead to the content of `path`, by the cheapest means that the system has."""
        if _linked(path, link):
            return
        if path.is_file():
            if os.access(path, os.W_OK):  # To remove a link, Windows would unlock its file.
                with suppress(OSError):
                    link.hardlink_to(path)
                    self.shared.append(path)
                    return
            shutil.copy2(path, link)
        elif path.is_dir():
            if sys.platform == "win32":
                from _winapi import CreateJunction

                with suppress(OSError):
                    CreateJunction(str(path), str(link))
            if not (link.exists() and link.samefile(path)):
                link.mkdir(exist_ok=True)
                for inner in _entries(path):
                    self._reach(inner, link / inner.name)

    def copy(self, notebook: Path, output_dir: str) -> None:
        """Make it look like the notebook's folder, with nothing yet in `output_dir`."""
        left_out = {self.top, self.home / output_dir}
        room, waiting = _ROOM, deque(_entries(self.home))
        while waiting:
            path = waiting.popleft()
            if path in left_out:
                continue
            copy = self.folder / path.relative_to(self.home)
            cost = max(path.stat().st_size, _LEAST_COST)
            is_hidden = path.name.startswith(".")
            is_wanted = (cost <= room and not is_hidden) or path == self.home / notebook.name
            with suppress(PermissionError):  # The notebook could not read it either.
                if is_wanted and path.is_dir():
                    copy.mkdir()
                    waiting += _entries(path)
                elif is_wanted and path.is_file():
                    shutil.copy2(path, copy)
                else:
                    self._reach(path, copy)
                    continue
                room -= cost
        self._before = stamps(self.top)

    def saved(self) -> dict[str, bytes]:
        """Each file that is new or has changed, by relative path."""
        files = {}
        for path, now in sorted(stamps(self.top).items()):
            if now == self._before.get(path):
                continue
            name = Path(os.path.relpath(path, self.folder)).as_posix()
            if not path.is_relative_to(self.folder):
                raise ValueError(
                    f"The notebook saved {name!r}, outside its folder, where a rerun cannot keep "
                    "it. Save it inside, or give its full path."
                )
            files[name] = path.read_bytes()
        return files


def _among_links(home: Path, top: Path) -> Workplace:
    """The folders above `home` are repeated under `top`, and hold links to all that they held."""
    folder = top / home.relative_to(home.anchor)
    folder.mkdir(parents=True, exist_ok=True)
    for real, repeated in zip(home.parents, folder.parents, strict=False):
        for neighbour in _entries(real):
            _linked(neighbour, repeated / neighbour.name)
    return Workplace(home, folder, top)


@contextmanager
def workplace(scratch: Path, notebook: Path | None, output_dir: str) -> Iterator[Workplace]:
    """An empty folder, or a copy of the notebook's, from which ../data leads to the same place.

    The copy lies in `scratch`. Where there are no symbolic links, it lies beside the original.
    """
    (top := scratch.resolve() / "saved").mkdir()
    if notebook is None:
        yield Workplace(top, top, top)
        return
    home = notebook.parent.resolve()
    with ExitStack() as stack:
        if _linked(Path(sys.executable), scratch / "trial") or not _can_write_in(home.parent):
            place = _among_links(home, top)
        else:
            beside = stack.enter_context(TemporaryDirectory(prefix=".ztpgini-", dir=home.parent))
            place = Workplace(home, Path(beside), Path(beside))
        place.copy(notebook, output_dir)
        yield place
