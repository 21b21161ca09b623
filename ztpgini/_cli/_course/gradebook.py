"""Record a notebook's marks, and read where each student stands."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import Any

from nbformat import from_dict
from nbgrader.api import Grade, Gradebook, MissingEntry, SubmittedNotebook
from nbgrader.preprocessors import AssignLatePenalties
from nbgrader.utils import parse_utc

from ..._chapters.notebook import Notebook
from ..._chapters.source import notebook_bytes
from ..._wording import listing, quote
from .cells import (
    Part,
    errors,
    is_answer,
    is_code,
    is_named_in,
    is_setup,
    is_test,
    name_of,
    parts,
    plain,
    role,
    score,
    work_in,
)
from .handins import TIMESTAMP, HandIn, Version
from .judging import Judged, doubts_in, loose_cells
from .layout import ASSIGNMENT, Course, replace_file
from .recovery import restored
from .running import NotRun

WITHDRAWN = "withdrawn.txt"
# In the metadata of a notebook that `ztpgini mark` ran: the digests of the files beside it, and
# the doubts that its hand-in raised and that remained. One without the second is run again.
_FILES, _DOUBTS = "ztpgini_files", "ztpgini_doubts"
_LONGEST_PATH = 200


def shown(path: PurePosixPath | Path | str) -> str:
    return quote(path, _LONGEST_PATH)


def _students_work(executed: Notebook, given: Notebook) -> Notebook:
    """What the student handed in, from a notebook that any version of marking ran."""
    locked = {name_of(c): c for c in given["cells"] if name_of(c) and not is_answer(c)}
    return restored([locked.get(name_of(cell), cell) for cell in executed["cells"]], given)


def _replaced(earlier: Notebook, version: Version) -> dict[str, Part]:
    """The earlier answers that have been replaced, under the name of each of their cells."""
    given, digests = version.given, version.digests
    old_digests = earlier["metadata"].get(_FILES, digests)
    new_files = [PurePosixPath(name) for name in digests if digests[name] != old_digests.get(name)]
    before, after = parts(_students_work(earlier, given), given), parts(version.notebook, given)
    return {
        name: old
        for old, new in zip(before, after, strict=True)
        if work_in(old.work) != work_in(new.work)
        or any(is_named_in(x, old.text) for x in new_files)
        for name in old.names
    }


def _withdraw(marks: SubmittedNotebook, replaced: Mapping[str, Part]) -> dict[str, str]:
    """Clear the instructor's marks and comments on changed answers. Describe them, by exercise."""
    entries = {}
    for grade in marks.grades:
        if (answer := replaced.get(grade.name)) is None:
            continue
        comments = [each for each in marks.comments if each.name in answer.names]
        was: dict[str, Any] = {
            "Mark": grade.manual_score,
            "Extra credit": grade.extra_credit,
            "Comment": "\n".join(filter(None, (each.manual_comment for each in comments))) or None,
        }
        if lines := [f"{label}: {value}" for label, value in was.items() if value is not None]:
            entries[grade.name] = "\n".join([*lines, f"Answer: {answer.text}"])
        grade.manual_score = grade.extra_credit = None
        for comment in comments:
            comment.manual_comment = None
    return entries


def _append(course: Course, entry: str) -> None:
    with (course.root / WITHDRAWN).open("a", encoding="utf-8") as file:
        file.write(f"== {datetime.now():%Y-%m-%d %H:%M}, {entry}\n\n")
        file.flush()
        os.fsync(file.fileno())


def _automatic_comments(judged: Judged, given: Notebook) -> dict[str, str | None]:
    """By answer cell. Formgrader and the feedback show these until the instructor writes one."""
    said = judged.remarks | {x: f"For the instructor: {why}." for x, why in judged.doubts.items()}
    comments: dict[str, str | None] = {}
    for part in parts(judged.notebook, given):
        first = next((said[name] for name in part.names if name in said), None)
        comments |= dict.fromkeys(part.names, first or (None if part.work else "No response."))
    return comments


def _has_been_seen(grade: Grade, earlier: Notebook, judged: Judged, version: Version) -> bool:
    """Whether the instructor's decision on an unchanged answer with an unchanged score stands."""
    old_doubts = earlier["metadata"].get(_DOUBTS, {}).get("remained")
    if grade.name not in judged.doubts:
        return grade.manual_score is not None or grade.name not in (old_doubts or [])
    # The answer may lie anywhere, so nothing else may have changed either.
    before, now = (work_in(loose_cells(x, version.given)) for x in (earlier, judged.notebook))
    has_same_files = earlier["metadata"].get(_FILES, version.digests) == version.digests
    was_decided = grade.manual_score is not None or grade.name in (old_doubts or [])
    return was_decided and before == now and has_same_files


def _settle_absent(course: Course, marks: SubmittedNotebook, student: str) -> None:
    """Give 0 for the student's chapters that have not been run, as nbgrader does.

    Formgrader would otherwise list them as left to mark.
    """
    for other in marks.assignment.notebooks:
        is_absent = not course.notebook_path("autograded", student, other.name).exists()
        for grade in other.grades if is_absent and other is not marks else []:
            grade.auto_score, grade.needs_manual_grade = 0, False


def _time_of(version: Version) -> datetime | None:
    try:
        return parse_utc(version.beside[TIMESTAMP].decode().strip())
    except KeyError:
        return None
    except (OverflowError, ValueError):
        raise NotRun(f"has a {TIMESTAMP} that holds no time") from None


def record(
    course: Course, student: str, chapter: str, version: Version, judged: Judged
) -> list[str]:
    """Take in the marks, and say which earlier ones have changed.

    What is withdrawn is saved first, the marks change in one transaction, and the notebook is
    replaced last. Until then the chapter still counts as due, so a kill at any point loses nothing.
    """
    earlier, time = course.autograded(student, chapter), _time_of(version)
    replaced = _replaced(earlier, version) if earlier else {}
    scores = {name_of(cell): score(cell) for cell in judged.notebook["cells"]}
    comments, notes = _automatic_comments(judged, version.given), []

    with course.gradebook() as gradebook:
        gradebook.update_or_create_submission(ASSIGNMENT, student)
        marks = gradebook.find_submission_notebook(chapter, ASSIGNMENT, student)
        withdrawn = _withdraw(marks, replaced)
        for name, entry in withdrawn.items():
            _append(course, f"{course.ids[student]}, {chapter}, {name}\n{entry}")
            notes.append(f"{name} of {chapter} has changed since you marked it (see {WITHDRAWN})")
        for grade in marks.grades:
            old, new = grade.auto_score, scores[grade.name]
            grade.auto_score = new
            if earlier and grade.name not in replaced:
                if None not in (old, new) and old != new:
                    notes.append(f"{grade.name} of {chapter} now earns {new:g}, not {old:g}")
                elif _has_been_seen(grade, earlier, judged, version):
                    grade.needs_manual_grade |= grade.manual_score is None and new is None
                    continue
            # A mark by hand stays here, and is to be confirmed.
            was_marked = grade.manual_score not in (None, new) or grade.name in withdrawn
            grade.needs_manual_grade = new is None or was_marked or grade.name in judged.doubts
        for comment in marks.comments:
            comment.auto_comment = comments[comment.name]
        marks.assignment.timestamp = time
        _settle_absent(course, marks, student)
        gradebook.db.commit()
    penalties = AssignLatePenalties(config=course.settings())
    penalties.preprocess(from_dict({"cells": []}), course.resources(student, chapter))

    path = course.notebook_path("autograded", student, chapter)
    for name, content in version.beside.items():  # Formgrader shows the pictures among them.
        replace_file(path.parent / name, content)
    stamps = {
        _FILES: version.digests,
        _DOUBTS: {"raised": version.doubts, "remained": judged.doubts},
    }
    metadata = judged.notebook["metadata"] | stamps
    replace_file(path, notebook_bytes(judged.notebook | {"metadata": metadata}))
    return notes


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

    def _holds_up(self, path: PurePosixPath) -> bool:
        """A file that is no notebook holds nothing up, once every chapter has been found."""
        return bool(self.not_found) or path.suffix.lower() in (".ipynb", ".zip")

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
    work = _students_work(executed, version.given)["cells"]
    has_same_files = executed["metadata"].get(_FILES, version.digests) == version.digests
    has_same_work = work_in(work) == work_in(version.notebook["cells"])
    return has_same_files and has_same_work and _terms(executed) == _terms(tested)


def _agree(executed: Notebook, marks: SubmittedNotebook) -> bool:
    """nbgrader zeroes the marks of a chapter that it cannot find, and leaves its notebook."""
    scores = {name_of(cell): score(cell) for cell in executed["cells"]}
    return all(x.name in scores and x.auto_score == scores[x.name] for x in marks.grades)


def _waiting(executed: Notebook, marks: SubmittedNotebook, given: Notebook) -> set[str]:
    """The answers to mark by hand, with any that nbgrader or an earlier version settled wrongly."""
    waiting = {grade.name for grade in marks.grades if grade.needs_manual_grade}
    if _DOUBTS in executed["metadata"]:
        return waiting
    automatic = {grade.name for grade in marks.grades if grade.manual_score is None}
    return waiting | (automatic & set(doubts_in(executed, given)))


def standing(course: Course, gradebook: Gradebook, student: str, hand_in: HandIn) -> Standing:
    found = Standing(hand_in)
    for chapter in course.chapters:
        executed, marks = (
            course.autograded(student, chapter),
            _marks_of(gradebook, student, chapter),
        )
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
            case [version] if executed and chapter in found.points:
                tested = course.tested(version.notebook, student, chapter, version.typed)
                is_current = _holds(executed, version, tested) and _agree(executed, marks)
                is_judged = executed["metadata"].get(_DOUBTS, {}).get("raised") == version.doubts
                if not is_current:
                    found.not_marked[chapter] = "not run yet"
                if not (is_current and is_judged):
                    found.due[chapter] = version
            case [version]:
                found.not_marked[chapter], found.due[chapter] = "not run yet", version
            case versions:
                found.not_marked[chapter] = f"has different versions, {_paths(versions)}"
    return found


def _paths(versions: Iterable[Version]) -> str:
    return listing([shown(version.sent.file.path) for version in versions], 3)
