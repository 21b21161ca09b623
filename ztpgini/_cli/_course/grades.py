"""The tables of grades: grades.csv, and the roster with the totals, as its system imports it."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from openpyxl import Workbook

from ..._wording import quote
from .gradebook import Standing
from .layout import ROSTER, Course
from .roster import Roster, Row, Table, column_with, read_table

GRADES = "grades.csv"
_FORMULA = re.compile(r"[=+@-].", re.DOTALL)  # Moodle writes a lone "-" for no date.
_CANVAS_ASSIGNMENT = re.compile(r".* \(\d+\)")
_POINTS_POSSIBLE = "Points Possible"


def roster_of(course: Course) -> Roster:
    """The course's own roster. An earlier version kept none, and then its ids are one."""
    if not (path := course.root / ROSTER).exists():
        return Roster(Table(["id"], {i: [name] for i, name in enumerate(course.ids.values())}), 0)
    table = read_table(path.read_bytes())
    return Roster(table, column_with(table, course.ids.values()))


def grade_rows(course: Course, standings: Mapping[str, Standing], most: float) -> list[list[Any]]:
    """A blank is work that may yet earn points."""
    rows: list[list[Any]] = [["id", "folder", *course.chapters, "score", "max_score", "status"]]
    for student, each in standings.items():
        known = each.points | dict.fromkeys(each.missing, 0.0) if each.points else {}
        points = [*map(known.get, course.chapters), each.total if each.points else None]
        rows.append([course.ids[student], student, *points, most, each.status])
    return rows


def as_workbook(rows: Sequence[Sequence[Any]]) -> bytes:
    workbook, file = Workbook(), io.BytesIO()
    sheet = workbook.worksheets[0]
    for row in rows:
        sheet.append(list(row))
        sheet.cell(sheet.max_row, 1).data_type = "s"
    workbook.save(file)
    return file.getvalue()


def as_csv(rows: Sequence[Sequence[Any]], encoding: str = "utf-8-sig") -> bytes:
    file = io.StringIO(newline="")
    for row in rows:  # Without the apostrophe, a spreadsheet would run it as a formula.
        csv.writer(file).writerow(f"'{x}" if _FORMULA.match(str(x)) else x for x in row)
    return file.getvalue().encode(encoding, errors="replace")


@dataclass
class _Form:
    """The rows to upload by line number, the column for the totals, and the maximum it expects."""

    header: Row
    rows: dict[int, Row]
    column: int
    maximum: str = ""


def _with_new_column(header: Row, rows: Mapping[int, Row], heading: str) -> _Form:
    while heading in header:
        heading += "_new"
    return _Form([*header, heading], {x: [*row, ""] for x, row in rows.items()}, len(header))


def _canvas_form(roster: Roster, title: str, most: float) -> _Form:
    """The students' columns and one assignment's, so that no other grade can be overwritten.

    That is the roster's own if it has just one, with no grades. Canvas asks what a new one is.
    """
    table, width = roster.table, roster.table.header.index("Section") + 1
    possible = [x for x, row in table.rows.items() if row[0].strip() == _POINTS_POSSIBLE]
    students = {line: table.rows[line] for line in roster.lines.values()}
    assignments = [i for i, x in enumerate(table.header) if _CANVAS_ASSIGNMENT.fullmatch(x)]
    match assignments:
        case [only] if not any(row[only].strip() for row in students.values()):
            heading = table.header[only]
            maximum = table.rows[possible[0]][only] if possible else ""
        case _:
            heading, maximum = title, f"{most:g}"
    rows = {0: [f"    {_POINTS_POSSIBLE}", *[""] * (width - 1)]}
    rows |= {line: row[:width] for line, row in students.items()}
    form = _with_new_column(table.header[:width], rows, heading)
    form.rows[0][form.column] = form.maximum = maximum
    return form


def upload_table(
    course: Course, roster: Roster, standings: Mapping[str, Standing], most: float
) -> tuple[bytes, list[str]]:
    """The roster with each total that is final, and what to know before importing it."""
    table = roster.table
    if table.is_canvas:
        form = _canvas_form(roster, course.root.name, most)
    elif grade := table.moodle_grade:
        rows = {line: list(row) for line, row in table.rows.items()}
        maximum = "".join(next(iter(rows.values()))[grade + 1 : grade + 2])
        form = _Form(table.header, rows, grade, maximum)
    else:
        form = _with_new_column(table.header, table.rows, "score")

    decimal_mark = "," if "," in form.maximum else "."
    totals = {course.ids[x]: f"{each.total:g}" for x, each in standings.items() if each.is_final}
    for name, line in roster.lines.items():
        form.rows[line][form.column] = totals.get(name, "").replace(".", decimal_mark)

    notes = [f"The totals are in its column {quote(form.header[form.column])}."]
    expected = form.maximum.replace(",", ".")
    if re.fullmatch(r"\d+(\.\d+)?", expected) and float(expected) != most:
        notes.append(
            f"They are out of {most:g}, but the roster's assignment is out of {float(expected):g}. "
            "Nothing was scaled, so change the assignment's points."
        )
    # Excel needs the byte-order mark, and Canvas's own export has none.
    encoding = "utf-8" if table.is_canvas else "utf-8-sig"
    return as_csv([form.header, *form.rows.values()], encoding), notes
