"""What the class's own system imports: its roster with the totals, and the feedback as a zip."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from ztpgini._wording import quote

from ..notebooks.wheel import zipped
from .layout import ROSTER, Course
from .step01_read_roster import POINTS_POSSIBLE, Roster, Row, Table
from .step09_total_grades import Standing, as_csv
from .values import loosely

_CANVAS_ASSIGNMENT = re.compile(r"(?P<title>.*)\s\(\d+\)")
_MOODLES_ORDER = (
    "Upload it before the feedback files, or Moodle skips the totals as stale. From then on, tick "
    "its option to update records that were modified more recently."
)
UNKNOWN_GRADE = (
    "The roster looks like Moodle's worksheet, but its grade column cannot be told, or takes no "
    "points. Grade the assignment in points, export its worksheet in English, and save it as "
    f"the course's {ROSTER}. Until then Moodle cannot import the totals."
)


@dataclass
class _Form:
    """The rows to upload by line number, the column for the totals, and the maximum it expects."""

    header: Row
    rows: dict[int, Row]
    column: int
    maximum: str = ""
    advice: str = ""


def _with_new_column(table: Table, width: int, heading: str, advice: str = "") -> _Form:
    """The table's first columns, and one that no import can take for any other."""
    titles = (_CANVAS_ASSIGNMENT.sub(r"\g<title>", each) for each in table.header)
    taken = set(map(loosely, [*table.header, *titles]))
    while loosely(heading) in taken or _CANVAS_ASSIGNMENT.fullmatch(heading):
        heading += "_new"
    rows = {line: [*row[:width], ""] for line, row in table.rows.items()}
    return _Form([*table.header[:width], heading], rows, width, advice=advice)


def _canvas_form(roster: Roster, title: str, most: float) -> _Form:
    """The students' columns and one assignment's, so that no other grade can be overwritten.

    That is the roster's own if it has just one, with no grades. Its points are then left empty,
    because an import would undo any change to them.
    """
    table, width = roster.table, roster.table.header.index("Section") + 1
    students = {line: table.rows[line] for line in roster.lines.values()}
    points = [f"    {POINTS_POSSIBLE}", *[""] * (width - 1)]
    form = _with_new_column(Table(table.header, {0: points} | students), width, title)
    match [i for i, heading in enumerate(table.header) if _CANVAS_ASSIGNMENT.fullmatch(heading)]:
        case [only] if not any(row[only].strip() for row in students.values()):
            possible = (row for row in table.rows.values() if row[0].strip() == POINTS_POSSIBLE)
            form.header[width] = table.header[only]
            form.maximum = next((row[only] for row in possible), "")
            form.advice = (
                "That is the roster's only assignment. If it is not this homework, delete its "
                f"column from the course's {ROSTER}, and mark again."
            )
        case _:
            form.rows[0][width] = f"{most:g}"
            form.advice = "No assignment in the roster has that title, so Canvas asks which it is."
    return form


def _moodle_form(table: Table, grade: int) -> _Form:
    """The worksheet up to its two "Last modified". An import would replace the comments after."""
    dates = [index for index in table.moodle_dates if index > grade]
    width = max(dates[:2], default=grade + 1) + 1
    rows = {line: row[:width] for line, row in table.rows.items()}
    maximum = "".join(next(iter(rows.values()))[grade + 1 : grade + 2])
    return _Form(table.header[:width], rows, grade, maximum, _MOODLES_ORDER)


def upload_table(
    course: Course, roster: Roster, standings: Mapping[str, Standing], most: float
) -> tuple[bytes, list[str]]:
    """The roster with each total that is final, and what to know before importing it."""
    table = roster.table
    if table.is_canvas:
        form = _canvas_form(roster, course.root.name, most)
    elif table.moodle_grade and table.takes_points:
        form = _moodle_form(table, table.moodle_grade)
    elif table.is_moodle:  # Without its dates, Moodle refuses the file and changes nothing.
        form = _with_new_column(table, min(table.moodle_dates, default=1), "score", UNKNOWN_GRADE)
    else:
        form = _with_new_column(table, len(table.header), "score")

    decimal_mark = "," if "," in form.maximum else "."
    totals = {course.ids[x]: f"{each.total:g}" for x, each in standings.items() if each.is_final}
    for name, line in roster.lines.items():
        form.rows[line][form.column] = totals.get(name, "").replace(".", decimal_mark)

    notes = [f"The totals are in its column {quote(form.header[form.column], 300)}.", form.advice]
    expected = form.maximum.replace(",", ".")
    if re.fullmatch(r"\d+(\.\d+)?", expected) and float(expected) != most:
        notes.append(
            f"The totals are out of {most:g}, but the roster's assignment is out of "
            f"{float(expected):g}. Nothing was scaled, so change the assignment's points."
        )
    # Excel needs the byte-order mark, and Canvas's own export has none.
    encoding = "utf-8" if table.is_canvas else "utf-8-sig"
    return as_csv([form.header, *form.rows.values()], encoding), list(filter(None, notes))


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
