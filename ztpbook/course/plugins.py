"""What nbgrader loads to mark a course. Each course's settings name these classes."""

import json
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.api import Gradebook
from nbgrader.plugins import ExportPlugin
from nbgrader.preprocessors import NbGraderPreprocessor

from ztpgini._wording import quote

from .cells import read_cells
from .layout import ASSIGNMENT, Course, replace_file
from .step01_read_roster import roster_of
from .step04_find_senders import shown
from .step05_restore_work import restored
from .step06_collect_chapters import chapters_in, collect, typed_ids
from .step09_total_grades import GRADES, as_csv, as_workbook, grade_rows, standing


class Restore(NbGraderPreprocessor):
    """Put a student's work into a fresh copy of their notebook, with the hidden tests.

    nbgrader's own restoring knows only one version for everyone, and trusts a cell's tags.
    """

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        student, chapter = resources["nbgrader"]["student"], resources["nbgrader"]["notebook"]
        course, cells = Course(Path()), read_cells(json.dumps(nb).encode()) or []
        if chapter not in chapters_in(cells, course):
            raise ValueError(
                f"{student}'s {chapter}.ipynb is not the notebook that they were given."
            )
        typed = next(iter(typed_ids(cells)), None)
        work = restored(cells, course.given(student, chapter, typed))
        notebook = course.tested(work, student, chapter, typed)
        return nbformat.reads(json.dumps(notebook), as_version=4), resources


class Grades(ExportPlugin):
    """The grades of everyone on the roster, or of those whom `--student` names."""

    def _students(self, course: Course) -> list[str]:
        asked = [str(name) for name in self.student]
        for name in asked:
            if name not in (*course.ids, *course.ids.values()):
                raise SystemExit(f"No student has the id or the folder {quote(name)}.")
        if self.assignment and ASSIGNMENT not in self.assignment:
            raise SystemExit(f"This course's only assignment is {ASSIGNMENT}.")
        named = [each for each in course.ids if each in asked or course.ids[each] in asked]
        return named or list(course.ids)

    def export(self, gradebook: Gradebook) -> None:
        course, path = Course(Path()), Path(self.to or GRADES)
        hand_ins, parcels = collect(course, roster := roster_of(course))
        standings = {x: standing(course, gradebook, x, hand_ins[x]) for x in self._students(course)}
        rows = grade_rows(
            course, roster, standings, gradebook.find_assignment(ASSIGNMENT).max_score
        )
        content = as_workbook(rows) if path.suffix.lower() == ".xlsx" else as_csv(rows)
        if path.is_symlink() or (path.exists() and not path.is_file()):  # Such as /dev/stdout.
            path.write_bytes(content)
        else:
            replace_file(path, content)
        for stray in (parcel.files[0].file for parcel in parcels if not parcel.owner):
            self.log.warning("%s in submitted/ is not plainly one student's.", shown(stray.path))
        if any(each.due for each in standings.values()):
            self.log.warning("Some work is still to be run: `ztpgini mark .` does that.")
        self.log.info("Wrote %s", path)
