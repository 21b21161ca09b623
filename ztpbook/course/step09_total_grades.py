"""Read where each student stands, and make the table of grades from it."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from nbgrader.api import Gradebook, MissingEntry, SubmittedNotebook
from openpyxl import Workbook

from ztpgini._wording import listing

from ..notebooks.notebook import Notebook
from .cells import errors, is_code, is_setup, is_test, name_of, plain, role, score, work_in
from .layout import ASSIGNMENT, Course
from .step01_read_roster import Roster
from .step04_find_senders import shown
from .step05_restore_work import students_work
from .step06_collect_chapters import HandIn, Version, may_be_a_notebook
from .step07_judge_answers import doubts_in
from .step08_record_marks import has_same_files, has_todays_rules, is_judged, recorded_doubts

GRADES = "grades.csv"
_FORMULA = re.compile(r"[=+@-].", re.DOTALL)  # Moodle writes a lone "-" for no date.


def _described(unused: Mapping[PurePosixPath, str]) -> list[str]:
    files = [f"{shown(path)} {reason}" for path, reason in unused.items()]
    return [listing(files, 3)] if files else []


@dataclass
class Standing:
    """One student's row of the grades. Each mapping is by chapter."""

    hand_in: HandIn
    points: dict[str, float] = field(default_factory=dict)
    penalty: float = 0
    by_hand: dict[str, int] = field(default_factory=dict)
    due: dict[str, Version] = field(default_factory=dict)  # To be run.
    not_marked: dict[str, str] = field(default_factory=dict)  # With the reason.
    missing: list[str] = field(default_factory=list)
    not_found: list[str] = field(default_factory=list)  # Perhaps in a file that could not be used.
    taken_away: list[str] = field(default_factory=list)  # Marked, and no longer in submitted/.
    not_counted: list[str] = field(default_factory=list)  # Marked by hand, with no work behind it.

    def _holds_up(self, path: PurePosixPath) -> bool:
        """A file that is no notebook holds nothing up, once every chapter has been found."""
        return bool(self.not_found) or may_be_a_notebook(path)

    @property
    def other_files(self) -> list[str]:
        unused = self.hand_in.unused
        return _described({path: why for path, why in unused.items() if not self._holds_up(path)})

    @property
    def faults(self) -> list[str]:
        """What was handed in, and has not been looked at."""
        alike: dict[str, list[str]] = {}
        for chapter, reason in self.not_marked.items():
            earlier = ", so the points are for an earlier version" if chapter in self.points else ""
            alike.setdefault(reason + earlier, []).append(chapter)
        found = [f"{listing(chapters)} {reason}" for reason, chapters in alike.items()]
        unused = self.hand_in.unused
        return found + _described({path: unused[path] for path in filter(self._holds_up, unused)})

    @property
    def is_submitted(self) -> bool:
        return bool(self.points or self.faults)

    @property
    def is_final(self) -> bool:
        return bool(self.points) and not self.faults and not self.by_hand

    @property
    def total(self) -> float:
        return max(0.0, sum(self.points.values()) - self.penalty)

    @property
    def status(self) -> str:
        if not self.is_submitted:
            return "not submitted"
        parts = [f"not marked: {fault}" for fault in self.faults]
        if self.by_hand:
            parts.append(f"{sum(self.by_hand.values())} to mark by hand")
        parts = parts or ["marked"]
        if self.missing:
            parts.append(f"missing: {', '.join(self.missing)}")
        if self.not_found:
            parts.append(f"not found: {', '.join(self.not_found)}")
        if self.taken_away:
            parts.append(f"no longer in submitted/: {', '.join(self.taken_away)}")
        return "; ".join(parts)


def _ran_properly(executed: Notebook) -> bool:
    """nbgrader's own command gives a test that it never reached its points."""
    cells = [cell for cell in executed["cells"] if name_of(cell) and is_code(cell) and plain(cell)]
    was_reached = all(cell["execution_count"] is not None or errors([cell]) for cell in cells)
    return was_reached and not errors(filter(is_setup, cells))


def _marks_of(gradebook: Gradebook, student: str, chapter: str) -> SubmittedNotebook | None:
    try:
        return gradebook.find_submission_notebook(chapter, ASSIGNMENT, student)
    except MissingEntry:
        return None


def _terms(notebook: Notebook) -> list[Any]:
    """The values, the tests and the points that a notebook is marked with."""
    return [
        (plain(cell) if is_test(cell) or is_setup(cell) else "", role(cell).get("points"))
        for cell in notebook["cells"]
        if name_of(cell)
    ]


def _holds(executed: Notebook, version: Version, tested: Notebook) -> bool:
    work = students_work(executed, version.given)["cells"]
    has_same_work = work_in(work) == work_in(version.notebook["cells"])
    return (
        has_same_files(executed, version) and has_same_work and _terms(executed) == _terms(tested)
    )


def _agree(executed: Notebook, marks: SubmittedNotebook) -> bool:
    """nbgrader zeroes the marks of a chapter that it cannot find, and leaves its notebook."""
    scores = {name_of(cell): score(cell) for cell in executed["cells"]}
    return all(x.name in scores and x.auto_score == scores[x.name] for x in marks.grades)


def _waiting(executed: Notebook, marks: SubmittedNotebook, given: Notebook) -> set[str]:
    """The answers to mark by hand, with any that nbgrader or an earlier version settled wrongly."""
    waiting = {grade.name for grade in marks.grades if grade.needs_manual_grade}
    if has_todays_rules(executed):
        return waiting
    automatic = {grade.name for grade in marks.grades if grade.manual_score is None}
    return waiting | (automatic & set(doubts_in(executed, given)) - set(recorded_doubts(executed)))


def standing(course: Course, gradebook: Gradebook, student: str, hand_in: HandIn) -> Standing:
    found = Standing(hand_in)
    for chapter in course.chapters:
        executed = course.autograded(student, chapter)
        marks = _marks_of(gradebook, student, chapter)
        if executed and marks and _ran_properly(executed):
            found.points[chapter] = marks.score
            found.penalty += marks.late_submission_penalty or 0
            if waiting := _waiting(executed, marks, course.given(student, chapter)):
                found.by_hand[chapter] = len(waiting)
        match hand_in.versions.get(chapter, []):
            case [] if hand_in.unused:
                found.not_found.append(chapter)
            case [] if chapter in found.points:
                found.taken_away.append(chapter)
            case []:
                found.missing.append(chapter)
                if marks and any(grade.manual_score for grade in marks.grades):
                    found.not_counted.append(chapter)
            case [version] if executed and chapter in found.points:
                tested = course.tested(version.notebook, student, chapter, version.typed)
                is_current = _holds(executed, version, tested) and _agree(executed, marks)
                if not is_current:
                    found.not_marked[chapter] = "not run yet"
                if not (is_current and is_judged(executed, version)):
                    found.due[chapter] = version
            case [version]:
                found.not_marked[chapter], found.due[chapter] = "not run yet", version
            case versions:
                paths = listing([shown(each.sent.file.path) for each in versions], 3)
                found.not_marked[chapter] = f"has different versions, {paths}"
    return found


def grade_rows(
    course: Course, roster: Roster, standings: Mapping[str, Standing], most: float
) -> list[list[Any]]:
    """A blank is work that may yet earn points."""
    rows: list[list[Any]] = [
        ["id", "folder", *course.chapters, "score", "max_score", "status", "name", "late"]
    ]
    for student, each in standings.items():
        known = each.points | dict.fromkeys(each.missing, 0.0) if each.points else {}
        points = [*map(known.get, course.chapters), each.total if each.points else None]
        name, late = roster.name_of(course.ids[student]), "late" if each.hand_in.is_late else ""
        rows.append([course.ids[student], student, *points, most, each.status, name, late])
    return rows


def as_workbook(rows: Sequence[Sequence[Any]]) -> bytes:
    workbook, file = Workbook(), io.BytesIO()
    sheet = workbook.worksheets[0]
    for row in rows:
        sheet.append(list(row))
        for cell in (each for each in sheet[sheet.max_row] if isinstance(each.value, str)):
            cell.data_type = "s"  # Not a formula.
    workbook.save(file)
    return file.getvalue()


def as_csv(rows: Sequence[Sequence[Any]], encoding: str = "utf-8-sig") -> bytes:
    file = io.StringIO(newline="")
    for row in rows:  # Without the apostrophe, a spreadsheet would run it as a formula.
        csv.writer(file).writerow(f"'{x}" if _FORMULA.match(str(x)) else x for x in row)
    return file.getvalue().encode(encoding, errors="replace")
