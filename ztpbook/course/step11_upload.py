"""What the class's own system imports: its roster with the totals, and the feedback as a zip."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from ztpgini._wording import quote

from ..notebooks.wheel import zipped
from .layout import Course
from .step01_read_roster import Roster, Row
from .step09_total_grades import Standing, as_csv

_CANVAS_ASSIGNMENT = re.compile(r".* \(\d+\)")
_POINTS_POSSIBLE = "Points Possible"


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


def _name_to_return(came_as: PurePosixPath) -> str:
    """The hand-in's name, without its suffix. What was one file stays one, even if it was a zip."""
    name = re.sub(r"(?i)\.zip/", "_", str(came_as.with_suffix("")))
    was_one_file = came_as.parts[0].lower().endswith(".zip")
    return (name.replace("/", "_") if was_one_file else name).encode(errors="replace").decode()


def feedback_zip(course: Course, standings: Mapping[str, Standing]) -> bytes:
    """Every page, under the name that its hand-in came with."""
    pages = {}
    for student, standing in standings.items():
        for chapter in standing.points:
            versions = standing.hand_in.versions.get(chapter)
            name = _name_to_return(versions[0].sent.name) if versions else f"{student}/{chapter}"
            if (page := course.feedback_path(student, chapter)).exists():
                is_taken = f"{name}.html" in pages
                pages[f"{name}_{chapter}.html" if is_taken else f"{name}.html"] = page.read_bytes()
    return zipped(pages)
