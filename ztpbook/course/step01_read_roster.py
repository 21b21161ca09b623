"""Read a roster as a spreadsheet, Canvas or Moodle wrote it, and give each student a folder."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256

from ztpgini._wording import listing, quote

from .layout import RESERVED, ROSTER, Course
from .values import loosely

Row = list[str]

_PLAIN = re.compile(r"[A-Za-z0-9]([\w.-]{0,38}\w)?", re.ASCII)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f]")
_LONGEST_STEM = 30
_EXCELS_DELIMITER = re.compile(r"sep=(.)\r?\n")
_IDENTIFIES = re.compile(r"\bid\b|login|user|number|mail", re.IGNORECASE)  # In a heading.
_NAMES = re.compile(r"student|first|last|(?!user|login).*name", re.IGNORECASE)  # A whole heading.
_PARTICIPANT = re.compile(r"(?P<word>\D{2,})(?P<number>\d+)")  # "Participant 657701".
_NUMBER = re.compile(r"\d+([.,]\d+)?")
# As Moodle writes one in any language: "-" for none, or at least a day, a year, hours and minutes.
_DATE = re.compile(r"-|\D*(\d+\D+){3,}\d+\D*")
_FEWEST_BEFORE_A_DATE = 5  # Identifier, status, grade, maximum and "Grade can be changed".
_GRADE_IF_ANONYMOUS = 2  # Then only a status lies between the identifier and the grade.
POINTS_POSSIBLE = "Points Possible"


def _decoded(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:  # Excel on Windows. A row added later may be UTF-8 all the same.
        return line.decode("cp1252")


def _text(content: bytes) -> str:
    try:
        if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return content.decode("utf-16")
        lines = content.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
        text = "".join(map(_decoded, lines))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise ValueError("The roster is not CSV text. Save it as CSV UTF-8.")
    return text


def _delimiter(first_line: str) -> str:
    """The one that gives a column `id`, or else the most columns."""

    def merit(delimiter: str) -> tuple[bool, int]:
        header = next(csv.reader([first_line], delimiter=delimiter), [])
        return "id" in map(loosely, header), len(header)

    return max(",;\t", key=merit)


def _rows(text: str) -> dict[int, Row]:
    """By line number. A row of empty cells is padding, but "" alone is an id that is empty."""
    declared = _EXCELS_DELIMITER.match(text)
    delimiter = declared[1] if declared else _delimiter(re.split(r"[\r\n]", text.lstrip())[0])
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    try:
        if declared:
            next(reader)
        numbered = [(reader.line_num, row) for row in reader]
    except csv.Error as error:
        raise ValueError(f"Line {reader.line_num} of the roster is not CSV: {error}.") from None
    return {line: row for line, row in numbered if row == [""] or "".join(row).strip()}


@dataclass
class Table:
    """A roster's cells. Each row is under its line number, and is as long as the header.

    A participant's id is their number, but a course that did not know its roster for Moodle's
    `has_whole_identifiers`.
    """

    header: Row
    rows: dict[int, Row]
    has_whole_identifiers: bool = False

    def find(self, heading: str) -> int | None:
        found = [i for i, name in enumerate(self.header) if loosely(name) == loosely(heading)]
        return found[0] if len(found) == 1 else None

    @property
    def is_canvas(self) -> bool:
        starts = (["Student", "ID"], ["LastName", "FirstName", "ID"])
        return "Section" in self.header and any(self.header[: len(x)] == x for x in starts)

    @cached_property
    def _exported(self) -> list[Row]:
        """The rows that start with one word and a number, less any that were typed in part."""
        rows = [row for row in self.rows.values() if any(map(_DATE.fullmatch, row))]
        found = [_PARTICIPANT.fullmatch(row[0]) for row in rows if row[0]]
        words = {each["word"] for each in found if each}
        are_most = len(rows) >= len(self.rows) / 2
        return rows if are_most and all(found) and len(words) == 1 else []

    @cached_property
    def moodle_dates(self) -> list[int]:
        """Headings are in the site's language, so a worksheet is known by its columns of dates."""
        columns = enumerate(zip(*self._exported, strict=True))
        dates = (index for index, cells in columns if all(map(_DATE.fullmatch, cells)))
        return [index for index in dates if index >= _FEWEST_BEFORE_A_DATE]

    @cached_property
    def moodle_grade(self) -> int | None:
        """The worksheet's column `Grade`, if it can be told.

        It is followed by the maximum, perhaps a workflow state, "Grade can be changed" and a date.
        """
        if self.find("Identifier") == 0 and self.find("Grade"):
            return self.find("Grade")

        def fits(index: int) -> bool:
            maximum, *others = {row[index + 1] for row in self._exported}
            grades = filter(None, (row[index] for row in self._exported))
            return not others and all(map(_NUMBER.fullmatch, [maximum, *grades]))

        places = {date - distance for date in self.moodle_dates for distance in (3, 4)}
        found = list(filter(fits, places))
        return found[0] if len(found) == 1 else None

    @property
    def is_moodle(self) -> bool:
        return bool(self.moodle_grade) or len(self.moodle_dates) > 1

    @property
    def takes_points(self) -> bool:
        """Whether this is Moodle's worksheet, with a grade column that a total can go into."""
        return bool(self.moodle_grade) and self.find("Scale") is None

    def column(self, index: int) -> dict[int, str]:
        """The students' entries, by line. Canvas has rows such as "Points Possible" before them."""
        cells = {line: row[index].strip() for line, row in self.rows.items()}
        if self.is_canvas:
            number = self.header.index("ID")
            students = (
                line
                for line, row in self.rows.items()
                if row[number] or row[0].strip() not in ("", POINTS_POSSIBLE)
            )
            first = min(students, default=None)
            return {line: cell for line, cell in cells.items() if first and line >= first}
        if index == 0 and self.moodle_grade and not self.has_whole_identifiers:
            return {line: _participant_number(cell) for line, cell in cells.items()}
        return cells


def _participant_number(identifier: str) -> str:
    return found["number"] if (found := _PARTICIPANT.fullmatch(identifier)) else identifier


def read_table(content: bytes) -> Table:
    rows = _rows(_text(content))
    header = rows.pop(min(rows)) if rows else []
    for line, row in rows.items():
        beyond_the_header = row[len(header) :]
        if "".join(beyond_the_header).strip():
            raise ValueError(f"Line {line} of the roster has more entries than the first line.")
    width = len(header)
    return Table(header, {line: (row + [""] * width)[:width] for line, row in rows.items()})


def _plain_id_column(table: Table) -> int | None:
    """The column `id`, Moodle's participant number, or the one with everyone's e-mail address."""
    if table.find("id") is not None:
        return table.find("id")
    if table.moodle_grade:
        return 0

    def has_addresses(index: int) -> bool:
        cells = list(filter(None, table.column(index).values()))
        return bool(cells) and all("@" in cell for cell in cells)

    columns = (index for index, heading in enumerate(table.header) if "@" not in heading)
    addresses = list(filter(has_addresses, columns))
    # One that is empty for some is chosen last, so that the error can name the line.
    addresses = [index for index in addresses if all(table.column(index).values())] or addresses
    return addresses[0] if len(addresses) == 1 else None


def id_column(table: Table, asked: str | None) -> int:
    if not table.rows:
        raise ValueError("The roster has no students. Its first line must name the columns.")
    index = _plain_id_column(table) if asked is None else table.find(asked)
    if index is None:
        problem = "no plain id column" if asked is None else f"no single column {quote(asked)}"
        columns = listing([quote(name) for name in table.header], limit=len(table.header))
        raise ValueError(f"The roster has {problem}. Give --id-column one of: {columns}.")
    return index


def column_with(table: Table, ids: Collection[str]) -> int:
    """The id column of a course's own roster, which is the one that holds most of its ids.

    Row numbers or partners may hold them all too. Then their order decides, or else the heading.
    """

    def merit(index: int) -> tuple[int, bool, bool]:
        held = [cell for cell in table.column(index).values() if cell in ids]
        is_in_order = held == [name for name in ids if name in held]
        return len(set(held)), is_in_order, index == _plain_id_column(table)

    columns = [i for i in range(len(table.header)) if set(table.column(i).values()) & set(ids)]
    if not columns:
        raise ValueError(f"No column of the course's {ROSTER} holds its students' ids.")
    return max(columns, key=merit)


class Roster:
    """The `lines` of a table's students, under their ids, and the other names that they go by."""

    def __init__(self, table: Table, column: int) -> None:
        self.table = table
        self.lines: dict[str, int] = {}
        for line, name in table.column(column).items():
            if not name:
                raise ValueError(
                    f"Line {line} of the roster has an empty id, in the column "
                    f"{quote(table.header[column])}. Fill it in, or delete the line."
                )
            if _CONTROL_CHARACTER.search(name):
                raise ValueError(
                    f"Line {line} of the roster has a control character: {quote(name)}."
                )
            if (first := self.lines.setdefault(name, line)) != line:
                raise ValueError(f"The id {quote(name)} is repeated, on lines {first} and {line}.")
        if not self.lines:
            raise ValueError("The roster has no students.")

    def numbers(self) -> dict[str, str]:
        """Each id, under the number that Canvas or Moodle puts in a file's name, if it is known."""
        if not (self.table.is_canvas or self.table.is_moodle):
            return {}
        cells = self.table.column(self.table.header.index("ID") if self.table.is_canvas else 0)
        return {_participant_number(cells[line]): name for name, line in self.lines.items()}

    def name_of(self, student_id: str) -> str:
        """What the roster calls a student, if it says."""
        if student_id not in self.lines:
            return ""
        table, row = self.table, self.table.rows[self.lines[student_id]]
        columns = [i for i, heading in enumerate(table.header) if _NAMES.fullmatch(heading.strip())]
        if table.is_moodle:
            columns = [] if table.moodle_grade == _GRADE_IF_ANONYMOUS else [1]
        return _CONTROL_CHARACTER.sub(
            " ", " ".join(row[index].strip() for index in columns)
        ).strip()

    def logins(self, name: str) -> set[str]:
        """A student's logins, numbers and e-mail addresses."""
        cells = zip(self.table.header, self.table.rows[self.lines[name]], strict=True)
        found = {cell for heading, cell in cells if _IDENTIFIES.search(heading) or "@" in cell}
        return {loosely(each) for each in found | {x.partition("@")[0] for x in found}} - {""}

    def full_names(self, name: str) -> set[str]:
        """What may be a student's name: any cell, or the first two in either order."""
        row = self.table.rows[self.lines[name]]
        return set(map(loosely, [*row, " ".join(row[:2]), " ".join(reversed(row[:2]))]))


def _made_up_folder(name: str) -> str:
    """The id's letters and digits, and a code that only this id has: ann_uni_example-1175fe72."""
    stem = "_".join(re.findall(r"[A-Za-z0-9]+", name))[:_LONGEST_STEM] or "student"
    return f"{stem}-{sha256(name.encode()).hexdigest()[:8]}"


def new_folders(names: Iterable[str], present: Mapping[str, str]) -> dict[str, str]:
    """Each id that has no folder yet, under one that is safe on any system."""
    names = [name for name in names if name not in present.values()]
    # Some systems take Ann and ann for one folder, so both get a name that tells them apart.
    alike = Counter(name.lower() for name in (*names, *present))
    folders: dict[str, str] = {}
    for name in names:
        is_safe = _PLAIN.fullmatch(name) and not RESERVED.fullmatch(name)
        if is_safe and alike[name.lower()] == 1:
            folders[name] = name
            continue
        folder = _made_up_folder(name)
        if folder.lower() in alike or folder in folders:
            raise ValueError(f"The folder for {quote(name)} would be another's: {folder}.")
        folders[folder] = name
    return folders


def roster_of(course: Course) -> Roster:
    """The course's own roster. An earlier version kept none, and then its ids are one."""
    if not (path := course.root / ROSTER).exists():
        return Roster(Table(["id"], {i: [name] for i, name in enumerate(course.ids.values())}), 0)
    table, ids = read_table(path.read_bytes()), course.ids.values()
    identifiers = (row[0].strip() for row in table.rows.values())
    table.has_whole_identifiers = any(x in ids and _PARTICIPANT.fullmatch(x) for x in identifiers)
    return Roster(table, column_with(table, ids))
