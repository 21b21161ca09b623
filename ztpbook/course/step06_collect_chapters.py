"""Tell what each of a student's files is: a chapter of the homework, the reading, or neither."""

import ast
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import cache, partial
from hashlib import sha256
from pathlib import PurePosixPath

from ztpgini._wording import listing, quote

from ..notebooks.exercises import Cell, tagged, text
from ..notebooks.notebook import Notebook
from ..notebooks.source import book_files
from .cells import (
    TYPES_AN_ID,
    is_code,
    is_graded,
    is_named_in,
    name_of,
    parts,
    plain,
    read_cells,
    work_in,
)
from .layout import Course, portable
from .step01_read_roster import Roster
from .step02_write_source import HEADING
from .step04_find_senders import LARGEST, Names, Parcel, Sent, Unreadable, files_in, parcels, shown
from .step05_restore_work import restored, returned
from .values import loosely

TIMESTAMP = "timestamp.txt"  # nbgrader's, for late penalties.
NO_NOTEBOOK = "is no notebook"


@dataclass
class Version:
    """One notebook of the homework, restored, with the student's files that lay beside it."""

    sent: Sent
    typed: str | None  # Its student_id.
    given: Notebook
    notebook: Notebook
    given_to: set[str]  # The students whose values it came back with.
    doubts: dict[str, str]  # By graded cell: why less than full marks may be unfair.
    holds: dict[str, str] = field(default_factory=dict)  # And why any mark at all may be.
    beside: dict[str, bytes] = field(default_factory=dict)

    @property
    def files(self) -> dict[str, bytes]:
        """What lay beside it, under names that can be written on any system."""
        return {portable(name): content for name, content in self.beside.items()}

    @property
    def digests(self) -> dict[str, str]:
        """These are stored in a notebook, so a name that is not valid Unicode is mended."""
        return {
            name.encode(errors="replace").decode(): sha256(content).hexdigest()
            for name, content in self.beside.items()
        }


@dataclass
class HandIn:
    """The different versions of each chapter, and why each other file was not used."""

    versions: dict[str, list[Version]] = field(default_factory=dict)
    unused: dict[PurePosixPath, str] = field(default_factory=dict)
    is_late: bool = False

    @property
    def every_version(self) -> list[Version]:
        return [version for each in self.versions.values() for version in each]


def may_be_a_notebook(path: PurePosixPath) -> bool:
    return path.suffix.lower() in (".ipynb", ".zip")


def _words(source: str) -> str:
    return " ".join(source.split())


def _prose(cells: Iterable[Cell]) -> str:
    return _words(" ".join(map(plain, cells)))


def _questions(cells: Iterable[Cell]) -> set[str]:
    questions = (plain(cell) for cell in cells if tagged(cell, "exercise"))
    return {_words(HEADING.sub("", question, count=1)) for question in questions} - {""}


def _is_mostly_in(original: Sequence[Cell], cells: Sequence[Cell]) -> bool:
    ids, texts = {cell["id"] for cell in cells}, set(map(plain, cells))
    found = [each for each in original if each["id"] in ids or plain(each) in texts]
    return len(found) > len(original) / 2


def chapters_in(cells: Sequence[Cell], course: Course) -> list[str]:
    """The chapters of the homework that have a question of their own, or else most cells, here."""
    originals = {chapter: course.released(chapter)["cells"] for chapter in course.chapters}
    questions = {chapter: _questions(each) for chapter, each in originals.items()}
    uses = Counter(question for each in questions.values() for question in each)
    prose = _prose(cells)
    telling = {question for question, count in uses.items() if count == 1 and question in prose}
    asked = [chapter for chapter, each in questions.items() if each & telling]
    return asked or [chapter for chapter, each in originals.items() if _is_mostly_in(each, cells)]


@cache
def _reading(course: Course) -> list[list[Cell]]:
    """The notebooks that are not homework: as they were handed out, and as the book has them."""
    one_handout = next((course.root / "students").glob("*/start.ipynb"), None)
    paths = [one_handout, *one_handout.parent.glob("reading/*.ipynb")] if one_handout else []
    contents = [*(path.read_bytes() for path in paths), *book_files().values()]
    return [cells for content in contents if (cells := read_cells(content))]


def typed_ids(cells: Sequence[Cell]) -> list[str]:
    """Each different text that the code gives to student_id."""
    found: dict[str, str] = {}
    for value in (x for cell in cells if is_code(cell) for x in TYPES_AN_ID.findall(plain(cell))):
        with suppress(MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
            if isinstance(typed := ast.literal_eval(value), str | int) and loosely(typed):
                found.setdefault(loosely(typed), str(typed).encode(errors="replace").decode())
    return list(found.values())


@cache
def _parameter_cells(course: Course, chapter: str) -> dict[str, str]:
    """The text of each student's parameter cell, in a course that lists their values."""
    cells = ((x, cell) for x in course.ids for cell in course.given(x, chapter)["cells"])
    return {student: plain(cell) for student, cell in cells if tagged(cell, "parameters")}


def _given_to(cells: Sequence[Cell], course: Course, chapter: str, names: Names) -> set[str]:
    if course.asks_for_an_id(chapter):
        return {student for typed in typed_ids(cells) for student in names.called(typed)}
    texts = set(map(plain, cells))
    return {student for student, own in _parameter_cells(course, chapter).items() if own in texts}


def _doubts(cells: Sequence[Cell], given: Notebook, lacks_an_id: bool) -> dict[str, str]:
    """What only the notebook as it came back can show."""
    came_back, prose, doubts = returned(cells, given), _prose(cells), {}
    for part in parts(given, given):
        is_absent = not any(name in came_back for name in part.names)
        for cell in filter(is_graded, part.cells):
            name = name_of(cell)
            if is_absent or not all(question in prose for question in _questions(part.cells)):
                doubts[name] = "the notebook that came back does not ask this question"
            elif lacks_an_id and part.tests:
                doubts[name] = (
                    "student_id is empty, or is not one plain text, so the values may differ"
                )
            elif came_back.get(name, {}).get("shows_a_tick"):
                doubts[name] = "the check passed when the student ran it"
    return doubts


def _version(
    sent: Sent, cells: Sequence[Cell], course: Course, student: str, chapter: str, names: Names
) -> Version:
    ids = typed_ids(cells) if course.asks_for_an_id(chapter) else []
    typed = next(iter(ids), None)
    given = course.given(student, chapter, typed)
    doubts = _doubts(cells, given, lacks_an_id=course.asks_for_an_id(chapter) and len(ids) != 1)
    given_to = _given_to(cells, course, chapter, names)
    return Version(sent, typed, given, restored(cells, given), given_to, doubts)


def _is_handed_out(path: PurePosixPath, course: Course) -> bool:
    """Whether a file that is no notebook came with the hand-out, or from running the reading."""
    is_with_the_reading = "reading" in path.parts[:-1] and path.stem not in course.chapters
    return is_with_the_reading or path.match("ztpgini-*.whl")


def _distinct(versions: Sequence[Version]) -> list[Version]:
    """Without exact copies, and without an untouched hand-out that lies beside the work."""
    works = [work_in(version.notebook["cells"]) for version in versions]
    distinct = [each for i, each in enumerate(versions) if works[i] not in works[:i]]
    worked = [x for x in distinct if any(part.work for part in parts(x.notebook, x.given))]
    return worked or distinct[:1]


def _attach(version: Version, others: Iterable[tuple[Sent, bytes]]) -> set[PurePosixPath]:
    """Put the files that lay beside a notebook with it. Return those that it uses."""
    folder, used = version.sent.own.parent, set()
    source = "\n".join(map(text, version.notebook["cells"]))
    for sent, content in others:
        own = sent.own if is_named_in(sent.own, source) else sent.other_own_name
        if own.is_relative_to(folder):
            version.beside[own.relative_to(folder).as_posix()] = content
            holds_its_results = own.parent != folder and f'"{own.parent.name}"' in source
            if is_named_in(own, source) or holds_its_results or own.name == TIMESTAMP:
                used.add(sent.file.path)
    return used


def _blank(course: Course, student: str, chapter: str, sent: Sent) -> Version | None:
    """A stand-in, on which to mark a PDF or a photo. It never replaces work that was marked."""
    given, marked = course.given(student, chapter), course.autograded(student, chapter)
    if marked and any(part.work for part in parts(marked, given)):
        return None
    notebook = restored([cell for cell in given["cells"] if name_of(cell)], given)
    return Version(sent, course.ids[student], given, notebook, {student}, {})


def _hand_in(course: Course, student: str, files: Sequence[Sent], names: Names) -> HandIn:
    found = HandIn(is_late=any(sent.is_late for sent in files))
    others: list[tuple[Sent, bytes]] = []
    room = LARGEST
    for sent in files:
        path = sent.file.path
        try:
            content = sent.file.read()
            if (cells := read_cells(content)) is None and path.suffix.lower() == ".ipynb":
                raise Unreadable("cannot be read")
            if cells is None and len(content) > room:
                raise Unreadable(
                    f"is too large (with their other files, over {LARGEST / 1e6:g} MB)"
                )
        except Unreadable as reason:
            if not _is_handed_out(sent.own, course):
                found.unused[path] = str(reason)
            continue
        if cells is None:
            if not _is_handed_out(sent.own, course):
                others.append((sent, content))
                room -= len(content)
            continue
        match chapters_in(cells, course):
            case [chapter]:
                version = _version(sent, cells, course, student, chapter, names)
                found.versions.setdefault(chapter, []).append(version)
            case []:
                is_reading = any(_is_mostly_in(each, cells) for each in _reading(course))
                if any(map(plain, cells)) and not is_reading:
                    found.unused[path] = "matches no chapter"
            case several:
                found.unused[path] = f"mixes {listing(several)}"

    used = {path for version in found.every_version for path in _attach(version, others)}
    found.versions = {chapter: _distinct(each) for chapter, each in found.versions.items()}
    loose = [sent for sent, _ in others if sent.file.path not in used]
    found.unused |= {sent.file.path: NO_NOTEBOOK for sent in loose}
    if loose and not any(map(may_be_a_notebook, found.unused)):
        for chapter in (each for each in course.chapters if each not in found.versions):
            if blank := _blank(course, student, chapter, loose[0]):
                _attach(blank, others)
                found.versions[chapter] = [blank]
    return found


def typists(hand_ins: Mapping[str, HandIn]) -> dict[str, set[str]]:
    """The students who typed each student_id."""
    found: dict[str, set[str]] = {}
    for student, hand_in in hand_ins.items():
        for version in (each for each in hand_in.every_version if each.typed):
            found.setdefault(loosely(version.typed), set()).add(student)
    return found


def _hold_if_a_classmates(
    version: Version, student: str, typed_by: Mapping[str, set[str]], course: Course
) -> None:
    """An id is a classmate's if the roster says so, or if it is nobody's and they typed it too."""
    owners = version.given_to or typed_by.get(loosely(version.typed or ""), set()) - {student}
    if owners and student not in owners:
        others = listing(sorted(quote(course.ids[each]) for each in owners))
        attempted = (part for part in parts(version.notebook, version.given) if part.work)
        graded = (name_of(cell) for part in attempted for cell in filter(is_graded, part.cells))
        version.holds = dict.fromkeys(graded, f"it was done under the id of {others}")


def _values_in(files: Iterable[Sent], course: Course, names: Names) -> set[str]:
    """The students whose own values are in these files."""
    students = set()
    for sent in files:
        with suppress(Unreadable):
            cells = read_cells(sent.file.read()) or []
            for chapter in chapters_in(cells, course):
                students |= _given_to(cells, course, chapter, names)
    return students


def collect(course: Course, roster: Roster) -> tuple[dict[str, HandIn], list[Parcel]]:
    """Each student's hand-in, and the parcels that it was gathered from or that are nobody's."""
    names = Names(course.ids, roster)
    with ExitStack() as open_zips:
        files = files_in(course.root / "submitted", course.ids.values(), open_zips)
        found = parcels(files, names, partial(_values_in, course=course, names=names))
        own: dict[str, list[Sent]] = {student: [] for student in course.ids}
        for parcel in found:
            if parcel.owner:
                own[parcel.owner] += parcel.files
        hand_ins = {student: _hand_in(course, student, own[student], names) for student in own}

    for stray in (parcel for parcel in found if not parcel.owner):
        for student in stray.candidates:
            hand_ins[student].unused |= {x.file.path: "may be theirs" for x in stray.files}
    typed_by = typists(hand_ins)
    for student, hand_in in hand_ins.items():
        for version in hand_in.every_version:
            _hold_if_a_classmates(version, student, typed_by, course)
            if hand_in.unused:
                graded = (name_of(cell) for cell in version.given["cells"] if is_graded(cell))
                unused = listing(list(map(shown, hand_in.unused)), 3)
                reason = f"the answer may be in another file in submitted/: {unused}"
                version.doubts = dict.fromkeys(graded, reason) | version.doubts
    return hand_ins, found
