"""Record a notebook's marks, and withdraw the instructor's from answers that have changed."""

import os
from collections.abc import Mapping
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any

from nbformat import from_dict
from nbgrader.api import Grade, SubmittedNotebook
from nbgrader.preprocessors import AssignLatePenalties
from nbgrader.utils import parse_utc

from ..notebooks.notebook import Notebook
from ..notebooks.source import notebook_bytes
from .cells import Part, is_answer, is_named_in, name_of, parts, score, work_in
from .kernels import NotRun
from .layout import ASSIGNMENT, Course, replace_file
from .step05_restore_work import restored
from .step06_collect_chapters import TIMESTAMP, Version
from .step07_judge_answers import Judged, loose_cells

WITHDRAWN = "withdrawn.txt"
# In the metadata of a notebook that `ztpgini mark` ran: the digests of the files beside it, and
# the doubts that its hand-in raised and that remained. One without the second is run again.
_FILES, DOUBTS = "ztpgini_files", "ztpgini_doubts"


def has_same_files(executed: Notebook, version: Version) -> bool:
    return executed["metadata"].get(_FILES, version.digests) == version.digests


def students_work(executed: Notebook, given: Notebook) -> Notebook:
    """What the student handed in, from a notebook that any version of marking ran."""
    locked = {name_of(c): c for c in given["cells"] if name_of(c) and not is_answer(c)}
    return restored([locked.get(name_of(cell), cell) for cell in executed["cells"]], given)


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
    said = judged.remarks | {x: f"For the instructor: {why}." for x, why in judged.doubts.items()}
    comments: dict[str, str | None] = {}
    for part in parts(judged.notebook, given):
        first = next((said[name] for name in part.names if name in said), None)
        comments |= dict.fromkeys(part.names, first or (None if part.work else "No response."))
    return comments


def _has_been_seen(grade: Grade, earlier: Notebook, judged: Judged, version: Version) -> bool:
    """Whether the instructor's decision on an unchanged answer with an unchanged score stands."""
    old_doubts = earlier["metadata"].get(DOUBTS, {}).get("remained")
    if grade.name not in judged.doubts:
        return grade.manual_score is not None or grade.name not in (old_doubts or [])
    # The answer may lie anywhere, so nothing else may have changed either.
    before, now = (work_in(loose_cells(x, version.given)) for x in (earlier, judged.notebook))
    was_decided = grade.manual_score is not None or grade.name in (old_doubts or [])
    return was_decided and before == now and has_same_files(earlier, version)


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
        DOUBTS: {"raised": version.doubts, "remained": judged.doubts},
    }
    metadata = judged.notebook["metadata"] | stamps
    replace_file(path, notebook_bytes(judged.notebook | {"metadata": metadata}))
    return notes
