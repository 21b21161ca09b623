"""Write a command's output to a new or empty folder: all of it or none, and over nothing.

The files go to a hidden folder first, and take their place by renaming. Only a process that is
killed outright leaves that hidden folder behind, and the next write to the same place removes it.
"""

import errno
import os
import re
import shlex
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath
from zlib import crc32

from .signals import held_signals

_UNFINISHED = ".ztpgini-unfinished-"
# What a file manager leaves in a folder that it has shown, on macOS or Windows.
_CLUTTER = re.compile(
    r"\.DS_Store|\.localized|\._.*|Icon\r|(?i:Thumbs\.db|desktop\.ini)|\.directory"
)


def _contents(folder: Path) -> list[str]:
    names = (name for name in os.listdir(folder) if not _CLUTTER.fullmatch(name))
    return [name for name in names if not name.startswith(_prefix(folder))]


def _prefix(target: Path) -> str:
    """How the hidden names begin, of every attempt to write this target."""
    return f"{_UNFINISHED}{crc32(os.fsencode(target)):08x}-"


def _hidden(target: Path, place: Path) -> Path:
    return place / f"{_prefix(target)}{os.urandom(4).hex()}"


def require_empty(folder: Path) -> None:
    """Refuse a folder that `write_folder` could not fill."""
    rule = "DIR must be a new or empty folder"
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise ValueError(f"{rule}; {str(nearest)!r} is a file.")
    # A path such as new/.. does not exist yet, but leads to a folder that does.
    if (real := folder.resolve()).exists() and (contents := _contents(real)):
        raise ValueError(
            f"{rule}; {str(folder)!r} is not empty: it holds {min(contents)!r}. "
            "Nothing was written."
        )
    if not os.access(nearest, os.W_OK):
        raise ValueError(f"{rule} that you may write to; {str(nearest)!r} is read-only.")


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Make an error name the path that the user knows. A full disk's names none by itself."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def in_temporary_space() -> Iterator[None]:
    """For work in temporary folders: if their disk is full, say so, whichever process found it."""
    from tempfile import gettempdir

    try:
        yield
    except (OSError, ValueError) as error:
        if os.strerror(errno.ENOSPC) not in str(error):
            raise
        raise ValueError(
            f"{os.strerror(errno.ENOSPC)}: {gettempdir()!r}. "
            "Free some, or set TMPDIR to another folder for temporary files."
        ) from None


def fill_scratch(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write `files` into a temporary folder, where a half-written one does no harm."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _clear_earlier_attempts(target: Path, place: Path) -> None:
    """Each is renamed first, so that one which is still running fails and publishes nothing."""
    for attempt in list(place.glob(f"{_prefix(target)}*")):
        with suppress(OSError):
            shutil.rmtree(attempt.rename(_hidden(target, place)))


def _write_inside(stage: Path, name: str, content: bytes) -> None:
    *inner_folders, _stage_itself = PurePosixPath(name).parents
    for inner in reversed(inner_folders):
        (stage / inner).mkdir(exist_ok=True)
    with (stage / name).open("xb") as file:
        file.write(content)


def _move_contents(stage: Path, target: Path) -> None:
    """A folder that exists is filled and not replaced, since a shell may be standing in it."""
    with ExitStack() as undo:
        for path in list(stage.iterdir()):
            undo.callback(path.rename(target / path.name).rename, path)
        undo.pop_all()


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write `files`, given by relative path, so that they appear together or not at all."""
    require_empty(folder)
    target = folder.resolve()
    place = target if target.exists() else target.parent
    stage = _hidden(target, place)
    with held_signals() as caught, ExitStack() as tidy:
        with _naming(folder):
            for parent in reversed(target.parents):
                if not parent.is_dir():
                    parent.mkdir(exist_ok=True)
                    tidy.callback(_remove_if_empty, parent)
            _clear_earlier_attempts(target, place)
            stage.mkdir()
        tidy.callback(shutil.rmtree, stage, ignore_errors=True)
        for name, content in files.items():
            if caught:
                raise KeyboardInterrupt
            with _naming(folder / name):
                _write_inside(stage, name, content)
        require_empty(folder)
        with _naming(folder):
            if place == target:
                _move_contents(stage, target)
            else:
                stage.rename(target)


def write_file(path: Path, content: bytes) -> None:
    """Write one file. If that fails, an earlier file of its name is still whole."""
    target = path.resolve()
    stage = _hidden(target, target.parent)
    with held_signals(), _naming(path):
        try:
            stage.write_bytes(content)
            stage.replace(target)
        finally:
            stage.unlink(missing_ok=True)


def quoted(path: str | Path, *, windows: bool = os.name == "nt") -> str:
    """A path as it must be typed in a command."""
    text = str(path)
    if not windows:
        return shlex.quote(text)
    if re.fullmatch(r"[\w.:\\/-]+", text):
        return text
    # Both cmd and PowerShell read double quotes, which no Windows path can hold. But PowerShell
    # expands $ and ` inside them, so such a path is quoted for it alone.
    if re.search(r"[$`]", text):
        return "'" + text.replace("'", "''") + "'"
    # A backslash before the closing quote would escape it, unless it is doubled.
    last_backslashes = text.removeprefix(text.rstrip("\\"))
    return f'"{text}{last_backslashes}"'
