"""List the files in submitted/, and tell whose each is. That folder is never changed."""

import re
import shutil
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO

from ztpgini._wording import quote

from .step01_read_roster import Roster
from .values import loosely

_LITTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}
_ENVIRONMENT = "pyvenv.cfg"  # Python's sign of one. Its folder may hold the student's work too.
_OF_AN_ENVIRONMENT = {_ENVIRONMENT, "bin", "etc", "include", "lib", "lib64", "scripts", "share"}
LARGEST = 200_000_000  # Bytes. A larger file is reported, and not read.
_LONGEST_PATH = 200  # In a message.
_NESTED_ZIPS = 3  # A student's own, inside the download, which may have been zipped again.
_BAD_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_NAME_IS_UTF8 = 0x800  # A flag in a zip file, which macOS and others fail to set.
_SHORTEST_ID_AMONG_WORDS = 3  # A shorter one could be the 1 of "Homework 1".

# How a system names a hand-in. `own` is the student's own name for the file, if it is a file.
_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+(_(?P<own>.*))?")
_ATTEMPT = re.compile(r".*?_(?P<id>[^_]+)_attempt_\d{4}-[\d-]+(_(?P<own>.*)|\.txt)?")
_CANVAS = re.compile(r"[^_]*(?P<late>_LATE|_late)?_(?P<id>\d+)_(\d+_(?P<own>.*)|(text|link)\.html)")


def shown(path: PurePosixPath) -> str:
    return quote(path, _LONGEST_PATH)


class Unreadable(Exception):
    """Its message follows a file's name."""


@dataclass(frozen=True)
class File:
    """`path` is from submitted/, and goes through zip files."""

    path: PurePosixPath
    size: int = 0
    _open: Callable[[], IO[bytes]] | None = None
    fault: str = "cannot be read"

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        if self.size > LARGEST:
            sizes = f"{self.size / 1e6:,.0f} MB, and the limit is {LARGEST / 1e6:,.0f} MB"
            raise Unreadable(f"is too large ({sizes})")
        if self._open is None:
            raise Unreadable(self.fault)
        try:
            with self._open() as file:
                yield file
        except _BAD_ZIP:
            raise Unreadable(self.fault) from None

    def read(self) -> bytes:
        with self.opened() as file:
            return file.read(self.size + 1)  # With no limit, zipfile unpacks up to 1 GB at once.


def _is_litter(name: str, *, in_an_environment: bool = False) -> bool:
    """Checkpoints, and what else a system leaves in a folder."""
    is_installed = in_an_environment and name.lower() in _OF_AN_ENVIRONMENT
    return is_installed or name.startswith(".") or name in _LITTER


def _path(entry: zipfile.ZipInfo) -> PurePosixPath:
    name = entry.filename
    if not entry.flag_bits & _NAME_IS_UTF8:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    # No parent may lead a copy out of its folder. `portable` renames a Windows drive.
    return PurePosixPath(*(part for part in re.split(r"[/\\]", name) if part != ".."))


@lru_cache(maxsize=_NESTED_ZIPS)  # A class may have more zip files than a process may hold open.
def _archive(path: Path) -> zipfile.ZipFile:
    return zipfile.ZipFile(path)


def _member(path: Path, entry: zipfile.ZipInfo) -> IO[bytes]:
    return _archive(path).open(entry)


def _copied_to_disk(file: File, open_zips: ExitStack) -> Path:
    folder = open_zips.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
    with (path := Path(folder, "inner.zip")).open("wb") as copy, file.opened() as original:
        shutil.copyfileobj(original, copy)
    return path


def _unzipped(file: File, open_zips: ExitStack, on_disk: Path | None = None) -> list[File]:
    """A zip file in submitted/ may have any size. One inside it is a file like any other."""
    if file.path.suffix.lower() != ".zip":
        return [file]
    if sum(part.lower().endswith(".zip") for part in file.path.parts) > _NESTED_ZIPS:
        return [File(file.path, fault=f"is nested too deeply (the limit is {_NESTED_ZIPS} zips)")]
    try:
        on_disk = on_disk or _copied_to_disk(file, open_zips)
        open_zips.callback(_archive.cache_clear)  # This closes them, before any copy is deleted.
        archive = _archive(on_disk)
    except Unreadable as reason:
        return [File(file.path, fault=str(reason))]
    except _BAD_ZIP:
        return [File(file.path)]
    paths = {x: _path(x) for x in archive.infolist() if not x.filename.endswith(("/", "\\"))}
    environments = {path.parent for path in paths.values() if path.name == _ENVIRONMENT}
    files = []
    for entry, path in paths.items():
        steps = (path, *path.parents)
        if not any(_is_litter(x.name, in_an_environment=x.parent in environments) for x in steps):
            inner = File(file.path / path, entry.file_size, partial(_member, on_disk, entry))
            files += _unzipped(inner, open_zips)
    return files


def _files_at(entry: Path, path: PurePosixPath, open_zips: ExitStack) -> Iterator[File]:
    """A link is followed only if it lies in submitted/ itself, where the instructor made it."""
    is_inside_an_entry = len(path.parts) > 1
    try:
        if is_inside_an_entry and entry.is_symlink():
            yield File(path)
        elif entry.is_file():
            file = File(path, entry.stat().st_size, lambda: entry.open("rb"))
            yield from _unzipped(file, open_zips, entry)
        else:
            is_an_environment = (entry / _ENVIRONMENT).exists()
            for child in sorted(entry.iterdir()):
                if not _is_litter(child.name, in_an_environment=is_an_environment):
                    yield from _files_at(child, path / child.name, open_zips)
    except OSError:
        yield File(path)


def files_in(folder: Path, ids: Collection[str], open_zips: ExitStack) -> list[File]:
    """Every file under submitted/. They can be read for as long as `open_zips` lasts."""
    entries = sorted(folder.iterdir()) if folder.exists() else []
    kept = (entry for entry in entries if entry.name in ids or not _is_litter(entry.name))
    return [file for x in kept for file in _files_at(x, PurePosixPath(x.name), open_zips)]


@dataclass(frozen=True)
class Sender:
    """What a file's path says about who sent it: the `students` whom it fits.

    If a system made the name, `download` is where it lies, and `number` tells that system's people
    apart. A stranger is one whose number the system's own roster lacks.
    """

    students: frozenset[str]
    download: PurePosixPath | None = None
    number: str | None = None
    is_stranger: bool = False


@dataclass(frozen=True)
class Sent:
    file: File
    sender: Sender
    name: PurePosixPath  # As it came, without the download that it came in.
    own: PurePosixPath  # As the student had it.

    @property
    def is_late(self) -> bool:
        """Only Canvas says so, in the file's name."""
        found = _CANVAS.fullmatch(self.name.parts[0])
        return bool(found and found["late"])

    @property
    def other_own_name(self) -> PurePosixPath:
        """Canvas turns proof.png into proof-1.png when it is sent again."""
        is_canvas = _CANVAS.fullmatch(str(self.name))
        return (
            PurePosixPath(re.sub(r"-\d+(?=\.\w+$)", "", str(self.own))) if is_canvas else self.own
        )


class Names:
    """Tell which students a name fits."""

    def __init__(self, ids: Mapping[str, str], roster: Roster) -> None:
        self._ids, self._is_canvas = ids, roster.table.is_canvas
        folders = {name: student for student, name in ids.items() if name in roster.lines}
        self._numbers = {
            x: folders[name] for x, name in roster.numbers().items() if name in folders
        }
        self._logins: dict[str, set[str]] = {}
        self._full_names: dict[str, set[str]] = {}
        for student, name in ids.items():
            logins = roster.logins(name) if name in folders else set()
            for login in {loosely(student), loosely(name), *logins}:
                self._logins.setdefault(login, set()).add(student)
            for full_name in roster.full_names(name) if name in folders else []:
                self._full_names.setdefault(full_name, set()).add(student)

    def called(self, name: str) -> set[str]:
        exact = {student for student, own in self._ids.items() if name in (student, own)}
        return exact or self._logins.get(loosely(name), set())

    def _among_words(self, name: str) -> set[str]:
        words = f" {loosely(name).replace('_', ' ')} "
        return {
            student
            for login, students in self._logins.items()
            if len(login) >= _SHORTEST_ID_AMONG_WORDS and f" {login.replace('_', ' ')} " in words
            for student in students
        }

    def _by_system(self, found: re.Match[str], stem: str, download: PurePosixPath) -> Sender:
        number = found["id"]
        if self._numbers and found.re is (_CANVAS if self._is_canvas else _MOODLE):
            students = {self._numbers[number]} if number in self._numbers else set()
            return Sender(frozenset(students), download, number, is_stranger=not students)
        if found.re is _MOODLE:  # Its number is in no list of participants, but the name is.
            students = {student for student, name in self._ids.items() if name == number}
            students |= self._full_names.get(loosely(found["name"]), set())
        elif students := self.called(number):
            # Without the system's roster, the id may be anywhere, or longer than this part of it.
            students = students | self._among_words(stem)
        return Sender(frozenset(students), download, number)

    def _systems(self, parts: Iterable[str]) -> tuple[re.Pattern[str], ...]:
        """The likeliest first. Moodle names a download for its course, as in STAT_401_2026_S1."""
        if self._is_canvas:
            return _CANVAS, _MOODLE, _ATTEMPT
        return (_MOODLE,) if any(map(_MOODLE.fullmatch, parts)) else (_ATTEMPT, _CANVAS)

    def sent(self, file: File) -> Sent:
        """The first part of the path that is a student's id, or that a system made, decides.

        Failing that, an id may stand among other words.
        """
        parts = [unicodedata.normalize("NFC", part) for part in file.path.parts]
        mentions: dict[int, set[str]] = {}

        def at(place: int, sender: Sender, own: str) -> Sent:
            name = PurePosixPath(*file.path.parts[place:])
            return Sent(file, sender, name, PurePosixPath(own, *parts[place + 1 :]))

        for place, part in enumerate(parts):
            is_file = place == len(parts) - 1 or part.lower().endswith(".zip")
            stem = PurePosixPath(part).stem if is_file else part
            if students := self.called(part) or self.called(stem):
                return at(place, Sender(frozenset(students).union(*mentions.values())), part)
            for pattern in self._systems(parts):
                if found := pattern.fullmatch(part):
                    sender = self._by_system(found, stem, PurePosixPath(*parts[:place]))
                    return at(place, sender, found["own"] or (part if is_file else ""))
            if students := self._among_words(stem):
                mentions[place] = students
        place = min(mentions, default=0)
        return at(place, Sender(frozenset().union(*mentions.values())), parts[place])


@dataclass
class Parcel:
    """One person's files. Without an `owner`, they are not plainly one student's."""

    sender: Sender
    files: list[Sent] = field(default_factory=list)
    values_of: set[str] = field(default_factory=set)  # Looked up only if the name does not decide.
    owner: str | None = None

    @property
    def candidates(self) -> set[str]:
        return set() if self.sender.is_stranger else set(self.sender.students or self.values_of)


def _grouped(everything: Collection[Sent]) -> list[Parcel]:
    """Files with no sign of a sender go by their outermost folder that holds no others."""
    nobody = Sender(frozenset())
    shared = {folder for x in everything if x.sender != nobody for folder in x.file.path.parents}
    groups: dict[Sender | PurePosixPath, Parcel] = {}
    for sent in everything:
        places = [*reversed(sent.file.path.parents[:-1]), sent.file.path]
        outermost = next((place for place in places if place not in shared), sent.file.path)
        key = outermost if sent.sender == nobody else sent.sender
        groups.setdefault(key, Parcel(sent.sender)).files.append(sent)
    return list(groups.values())


def parcels(
    files: Iterable[File], names: Names, values_in: Callable[[list[Sent]], set[str]]
) -> list[Parcel]:
    """A name that fits one student decides.

    A system's name that fits none or several leaves it to the values in the notebooks, if those
    are one student's, and nothing has come under that student's name.
    """
    found = _grouped([names.sent(file) for file in files])
    for parcel in found:
        if len(parcel.sender.students) == 1:
            (parcel.owner,) = parcel.sender.students
    named = {parcel.owner for parcel in found}
    for parcel in (each for each in found if not each.owner):
        parcel.values_of = values_in(parcel.files)
        is_possible = parcel.values_of <= parcel.candidates - named
        if parcel.sender.number and len(parcel.values_of) == 1 and is_possible:
            (parcel.owner,) = parcel.values_of
    # Two people in one download are not the same student, whatever their names or values.
    claims = Counter((each.sender.download, each.owner) for each in found if each.sender.number)
    for parcel in found:
        if parcel.sender.number and claims[parcel.sender.download, parcel.owner] > 1:
            parcel.owner = None
    return found
