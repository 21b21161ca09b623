"""The steps of `ztpgini mark`, and what it says at the end."""

import logging
import warnings
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from tqdm import tqdm

from ztpgini._wording import listing, plural, quote

from .kernels import Kernels, NotRun
from .layout import ASSIGNMENT, ROSTER, Course, replace_file
from .step01_read_roster import roster_of
from .step02_write_source import require_agreement
from .step03_hand_out import enrol, reissue
from .step04_find_senders import shown
from .step06_collect_chapters import NO_NOTEBOOK, collect, typists
from .step07_judge_answers import judge
from .step08_record_marks import record
from .step09_total_grades import GRADES, Standing, as_csv, grade_rows, standing
from .step10_write_feedback import Feedback, is_final, outdated
from .step11_upload import feedback_zip, upload_table

_LOG = "mark.log"
_UPLOAD_TABLE, _UPLOAD_PAGES = f"upload/{ROSTER}", "upload/feedback.zip"
_log = logging.getLogger(__name__)


@contextmanager
def _logging_to(path: Path) -> Iterator[None]:
    """Send what nbgrader and its libraries say to the end of a file, and not to the terminal."""
    handler = logging.FileHandler(path, "a", "utf-8", delay=True, errors="replace")
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logging.getLogger().addHandler(handler)
    logging.captureWarnings(True)
    try:
        with warnings.catch_warnings():
            # SQLAlchemy says this whenever nbgrader adds a submission, which it then saves.
            warnings.filterwarnings("ignore", "Object of type .* not in session")
            # Python may have things to say about a student's code when marking only reads it.
            warnings.filterwarnings("ignore", module="<unknown>")
            yield
    finally:
        logging.captureWarnings(False)
        logging.getLogger().removeHandler(handler)
        handler.close()


class _Marking:
    """One run of the command. `notes` are about a student, and `notices` about the course."""

    def __init__(self, course: Course) -> None:
        require_agreement(course)
        self.course, self.roster = course, roster_of(course)
        self.notices = enrol(course, self.roster) + reissue(course)
        self.hand_ins, self.parcels = collect(course, self.roster)
        self.notes: dict[str, list[str]] = {student: [] for student in course.ids}
        self.failures: dict[str, dict[str, str]] = {student: {} for student in course.ids}
        self.saved_as: dict[str, str] = {}
        self.standings: dict[str, Standing] = {}
        self.about_upload: list[str] = []

    def save(self, name: str, content: bytes) -> None:
        """Excel on Windows locks a file that it has open. Then write another beside it."""
        path = self.course.root / name
        other = path.with_stem(f"{path.stem}-new")
        try:
            replace_file(path, content)
            self.saved_as[name] = name
        except OSError:
            replace_file(other, content)
            self.saved_as[name] = other.relative_to(self.course.root).as_posix()
            return
        try:
            other.unlink(missing_ok=True)
        except PermissionError:
            _log.warning("%s is out of date, and could not be removed.", other)

    def write_grades(self) -> None:
        course = self.course
        with course.gradebook() as gradebook:
            most = gradebook.find_assignment(ASSIGNMENT).max_score
            for student, hand_in in self.hand_ins.items():
                self.standings[student] = standing(course, gradebook, student, hand_in)
                self.standings[student].not_marked |= self.failures[student]
        self.save(GRADES, as_csv(grade_rows(course, self.roster, self.standings, most)))
        table, self.about_upload = upload_table(course, self.roster, self.standings, most)
        self.save(_UPLOAD_TABLE, table)

    def run_what_is_due(self) -> int:
        course = self.course
        kernels, data = Kernels(course.settings()), course.data_files()
        due = [(x, *each) for x, own in self.standings.items() for each in own.due.items()]
        jobs = [
            partial(
                judge,
                course.tested(version.notebook, student, chapter, version.typed),
                version,
                partial(kernels.run, files=version.files | data),
            )
            for student, chapter, version in due
        ]
        with kernels.side_by_side(jobs) as results:
            for place, result in tqdm(
                results, "Marking", len(due), unit="notebook", disable=not due
            ):
                student, chapter, version = due[place]
                try:
                    self.notes[student] += record(
                        course, student, chapter, version, result.result()
                    )
                except NotRun as reason:
                    self.failures[student][chapter] = str(reason)
                except OSError as error:
                    self.failures[student][chapter] = f"could not be saved ({error.strerror})"
                except Exception:  # Whatever a student's code brings about, the others go on.
                    _log.exception("%s of %s could not be marked.", chapter, student)
                    self.failures[student][chapter] = f"could not be marked (see {_LOG})"
        return len(due)

    def write_feedback(self) -> None:
        seals, feedback = outdated(self.course, self.standings), Feedback(self.course)
        for student, chapter in tqdm(seals, "Feedback", unit="page", disable=not seals):
            try:
                final = is_final(self.standings[student], chapter)
                feedback.write(student, chapter, seals[student, chapter], is_final=final)
            except Exception:
                _log.exception("The feedback on %s of %s was not written.", chapter, student)
                self.course.feedback_path(student, chapter).unlink(missing_ok=True)
                self.notes[student].append(
                    f"the feedback on {chapter} was not written (see {_LOG})"
                )
        self.save(_UPLOAD_PAGES, feedback_zip(self.course, self.standings))

    def ids(self, students: Collection[str]) -> str:
        ids = (name for each, name in self.course.ids.items() if each in students)
        names = {student_id: self.roster.name_of(student_id) for student_id in ids}
        return listing([f"{quote(x)} ({name})" if name else quote(x) for x, name in names.items()])

    def about_students(self) -> Iterator[str]:
        for student, each in self.standings.items():
            reasons = [*each.faults, *each.other_files, *self.notes[student]]
            if each.taken_away:
                reasons.append(
                    f"the work on {listing(each.taken_away)} is no longer in submitted/, and "
                    f"still counts unless you delete it from autograded/{student}/"
                )
            if each.not_found and NO_NOTEBOOK in each.hand_in.unused.values():
                reasons.append(
                    f"to mark a PDF or a photo by hand, first remove {listing(each.not_found)} "
                    f"from autograded/{student}/, and any notebook of no use from submitted/"
                )
            if each.not_counted:
                reasons.append(
                    f"your marks on {listing(each.not_counted)} do not count, because no work is "
                    "there. Put a file, such as a scan, in their folder in submitted/"
                )
            if each.is_submitted and self.course.ids[student] not in self.roster.lines:
                reasons.append(f"no longer in {ROSTER}, and so not in the upload")
            for chapter, (version, *_) in each.hand_in.versions.items():
                if version.given_to and student not in version.given_to:
                    reasons.append(f"{chapter} has the parameters of {self.ids(version.given_to)}")
                if self.course.asks_for_an_id(chapter) and not version.typed:
                    reasons.append(f"{chapter} has no student_id, so their id was used")
            if reasons:
                yield f"{self.ids([student])}: {'; '.join(reasons)}."

    def about_shared_ids(self) -> Iterator[str]:
        for typed, students in typists(self.hand_ins).items():
            if len(students) > 1:
                yield f"{self.ids(students)} typed the same student_id, {quote(typed)}."

    def about_parcels(self) -> Iterator[str]:
        if told := [each.owner for each in self.parcels if each.owner and each.values_of]:
            yield (
                "No file's name showed whose it was, so its parameters decided, for "
                f"{self.ids(told)}. Check the names in {_UPLOAD_PAGES}."
            )
        for stray in (parcel for parcel in self.parcels if not parcel.owner):
            named, values_of = self.ids(stray.sender.students), self.ids(stray.values_of)
            path = max((sent.file.path for sent in stray.files), key=lambda x: x.suffix == ".ipynb")
            fit = f"may be from {named}" if named else "matches nobody on the roster"
            clue = f" It has the parameters of {values_of}." if values_of else ""
            yield (
                f"{shown(path)} in submitted/ {fit}.{clue} Put it in a folder named for its "
                f"student, or add a row to {ROSTER}."
            )

    def still_to_come(self) -> Iterator[str]:
        standings = self.standings
        if waiting := [student for student, each in standings.items() if each.by_hand]:
            count = plural(sum(sum(each.by_hand.values()) for each in standings.values()), "answer")
            yield f"Mark {count} in Formgrader, and then run this again: {self.ids(waiting)}."
        incomplete = [
            f"{self.ids([student])} lacks {listing(each.missing, 3)}"
            for student, each in standings.items()
            if each.is_submitted and each.missing
        ]
        if incomplete:
            yield f"Missing chapters: {listing(incomplete)}."
        if late := [student for student, each in standings.items() if each.hand_in.is_late]:
            yield f"Canvas says that work came late, and nothing was taken off: {self.ids(late)}."
        if absent := [student for student, each in standings.items() if not each.is_submitted]:
            yield f"Not submitted: {self.ids(absent)}."

    def summary(self, notebooks_run: int) -> list[str]:
        attention = [
            *self.notices,
            *(
                f"{name} could not be replaced: is it open in another program? Use {other}."
                for name, other in self.saved_as.items()
                if name != other
            ),
            *self.about_students(),
            *self.about_shared_ids(),
            *self.about_parcels(),
        ]
        waiting = [x for x in self.standings.values() if x.is_submitted and not x.is_final]
        empty = f"It leaves {plural(len(waiting), 'total')} empty until the marking is done."
        grades, table, pages = (self.saved_as[x] for x in (GRADES, _UPLOAD_TABLE, _UPLOAD_PAGES))
        return [
            f"Ran {plural(notebooks_run, 'notebook')}. {_tally(self.standings)}",
            *(["These need your attention:"] if attention else []),
            *(f"  {line}" for line in attention),
            *self.still_to_come(),
            f"The grades are in {grades}, and the feedback in feedback/ and {pages}.",
            f"Import {table}. {empty}" if waiting else f"Import {table}.",
            *(f"  {line}" for line in self.about_upload),
        ]


def _tally(standings: Mapping[str, Standing]) -> str:
    def kind(each: Standing) -> str:
        if not each.is_submitted:
            return "not submitted"
        if each.faults:
            return "with work that is not marked"
        return "with answers to mark by hand" if each.by_hand else "marked"

    counts = Counter(map(kind, standings.values()))
    kinds = [f"{counts[name]:,} {name}" for name in sorted(counts)]
    return f"Of {plural(len(standings), 'student')}: {listing(kinds)}."


def mark(course: Course) -> Sequence[str]:
    """Bring the marks, the feedback and the grades up to date. Return the lines of a summary."""
    with _logging_to(course.root / _LOG):
        marking = _Marking(course)
        marking.write_grades()  # First too, so that after a kill they do not call new work marked.
        if notebooks_run := marking.run_what_is_due():
            marking.write_grades()
        marking.write_feedback()
    return marking.summary(notebooks_run)
