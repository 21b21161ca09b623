"""Record a notebook's marks, and withdraw the instructor's from answers that have changed."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any

from nbformat import from_dict
from nbgrader.api import Grade, SubmittedNotebook
from nbgrader.preprocessors import AssignLatePenalties
from nbgrader.utils import parse_utc

from ..notebooks.notebook import Notebook
from ..notebooks.source import notebook_bytes
from .cells import Part, is_named_in, name_of, parts, score, work_in
from .kernels import NotRun
from .layout import ASSIGNMENT, Course, replace_file
from .step05_restore_work import students_work
from .step06_collect_chapters import TIMESTAMP, Version
from .step07_judge_answers import Judged, loose_cells

WITHDRAWN = "withdrawn.txt"
FOR_THE_INSTRUCTOR = "For the instructor:"  # The feedback leaves out a comment from there on.
# In the metadata of a notebook that `ztpgini mark` ran: the digests of the files beside it, and
# the doubts that its hand-in raised and that remained, with the edition of the rules for them.
_FILES, _DOUBTS = "ztpgini_files", "ztpgini_doubts"
_RULES = 2


@dataclass(frozen=True)
class Answer:
    """What marking finds now. With no `score`, only a person can give one."""

    score: float | None
    is_in_doubt: bool = False
    mark_by_hand: float | None = None
    has_lost_its_mark: bool = False  # The instructor's was withdrawn, because the answer changed.


@dataclass(frozen=True)
class Before:
    """How the very same answer stood when it was last marked.

    With a doubt, the answer may lie in any added cell or file, so a change to those matters too.
    """

    score: float | None
    was_waiting: bool = False
    was_in_doubt: bool = False
    has_same_surroundings: bool = True


def waits(answer: Answer, before: Before | None) -> bool:
    """Whether the instructor must look at an answer. A decision stands while its grounds do."""
    is_marked_by_hand = answer.mark_by_hand is not None
    if before and (before.score == answer.score or None in (before.score, answer.score)):
        if answer.is_in_doubt:
            stands = (is_marked_by_hand or before.was_in_doubt) and before.has_same_surroundings
        else:
            stands = is_marked_by_hand or not before.was_in_doubt
        if stands:
            return before.was_waiting or (answer.score is None and not is_marked_by_hand)
    is_to_be_confirmed = is_marked_by_hand and answer.mark_by_hand != answer.score
    return (
        answer.score is None or answer.is_in_doubt or answer.has_lost_its_mark or is_to_be_confirmed
    )


def recorded_doubts(executed: Notebook) -> dict[str, str]:
    return executed["metadata"].get(_DOUBTS, {}).get("remained", {})


def has_todays_rules(executed: Notebook) -> bool:
    return executed["metadata"].get(_DOUBTS, {}).get("rules") == _RULES


def is_judged(executed: Notebook, version: Version) -> bool:
    """If not, the notebook is run again."""
    raised = version.doubts | version.holds
    return has_todays_rules(executed) and executed["metadata"][_DOUBTS]["raised"] == raised


def has_same_files(executed: Notebook, version: Version) -> bool:
    return executed["metadata"].get(_FILES, version.digests) == version.digests


def _replaced(earlier: Notebook, version: Version) -> dict[str, Part]:
    """The earlier answers that have been replaced, under the name of each of their cells."""
    given, digests = version.given, version.digests
    old_digests = earlier["metadata"].get(_FILES, digests)
    new_files = [PurePosixPath(name) for name in digests if digests[name] != old_digests.get(name)]
    before, after = parts(students_work(earlier, given), given), parts(version.notebook, given)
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
    said = judged.remarks | {x: f"{FOR_THE_INSTRUCTOR} {why}." for x, why in judged.doubts.items()}
    comments: dict[str, str | None] = {}
    for part in parts(judged.notebook, given):
        first = next((said[name] for name in part.names if name in said), None)
        comments |= dict.fromkeys(part.names, first or (None if part.work else "No response."))
    return comments


def _before(grade: Grade, earlier: Notebook, judged: Judged, version: Version) -> Before:
    then, now = (work_in(loose_cells(x, version.given)) for x in (earlier, judged.notebook))
    old, new = recorded_doubts(earlier).get(grade.name), judged.doubts.get(grade.name)
    # Settling one doubt does not settle another about points that the answer has earned.
    is_another_doubt = bool(grade.auto_score and new and new != old)
    return Before(
        grade.auto_score,
        was_waiting=grade.needs_manual_grade,
        was_in_doubt=bool(old) and not is_another_doubt,
        has_same_surroundings=then == now and has_same_files(earlier, version),
    )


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
            name, new = grade.name, scores[grade.name]
            answer = Answer(new, name in judged.doubts, grade.manual_score, name in withdrawn)
            before = None
            if earlier and name not in replaced:
                before = _before(grade, earlier, judged, version)
                if None not in (before.score, new) and before.score != new:
                    notes.append(f"{name} of {chapter} now earns {new:g}, not {before.score:g}")
            grade.auto_score, grade.needs_manual_grade = new, waits(answer, before)
        for comment in marks.comments:
            comment.auto_comment = comments[comment.name]
        marks.assignment.timestamp = time
        _settle_absent(course, marks, student)
        gradebook.db.commit()
    penalties = AssignLatePenalties(config=course.settings())
    penalties.preprocess(from_dict({"cells": []}), course.resources(student, chapter))

    path = course.notebook_path("autograded", student, chapter)
    for name, content in version.files.items():  # Formgrader shows the pictures among them.
        replace_file(path.parent / name, content)
    doubts = {"raised": version.doubts | version.holds, "remained": judged.doubts, "rules": _RULES}
    metadata = judged.notebook["metadata"] | {_FILES: version.digests, _DOUBTS: doubts}
    replace_file(path, notebook_bytes(judged.notebook | {"metadata": metadata}))
    return notes
