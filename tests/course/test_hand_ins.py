"""Each file in submitted/ is marked, passed over for a reason, or reported. Nothing is run."""

import json
import re
import shutil
import tracemalloc
from contextlib import ExitStack
from io import BytesIO
from pathlib import PureWindowsPath
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tests.chapters.notebooks import CHAPTERS
from tests.cli.commands import refusal
from tests.course.hand_ins import (
    ANN,
    ROSTERS,
    STORED_COURSE,
    hand_in,
    stored_course,
    without,
    worked,
    zipped,
)
from ztpbook.course import step04_find_senders as senders
from ztpbook.course import step06_collect_chapters
from ztpbook.course.layout import Course, portable
from ztpbook.course.step01_read_roster import Roster, id_column, read_table, roster_of
from ztpbook.course.step06_collect_chapters import collect

BIAS = worked(ANN, "bias", e1_answer="answer = 79")
OTHER = worked(ANN, "bias", e1_answer="answer = 80")
START = (STORED_COURSE / "students/007/start.ipynb").read_bytes()


@pytest.fixture
def sort(tmp_path):
    """Ann's versions of each chapter, her files that are not used, and what matches nobody."""
    unit = stored_course(tmp_path)
    shutil.rmtree(unit / "submitted")

    def sort(files):
        hand_in(unit, files)
        course = Course(unit)
        hand_ins, parcels = collect(course, roster_of(course))
        work = hand_ins[ANN]
        versions = {x: [str(v.sent.file.path) for v in each] for x, each in work.versions.items()}
        unused = {path.name: reason for path, reason in work.unused.items()}
        return versions, unused, [x.files[0].file.path.parts[0] for x in parcels if not x.owner]

    return sort


@pytest.mark.parametrize(
    "path",
    [
        f"{ANN}/homework/bias.ipynb",
        f"{ANN}/homework/bias (1).ipynb",
        f"{ANN}/homework/corrected.ipynb",
        f"{ANN}/{ANN}/[final]/homework/Copy of bias.ipynb",
        f"{ANN}/reading/gini.ipynb",
        f"{ANN}/bias.ipynb.txt",
        "ann@uni.example/bias.ipynb",
        "Ann@Uni.Example/bias.ipynb",
        "ann@uni.example.ipynb",
        "download/Ann Lee_ann@uni.example/bias.ipynb",
        "leeann_40101_9001_bias.ipynb",  # By its values, since the roster has no such number.
    ],
)
def test_a_chapter_is_told_by_its_content(sort, path):
    assert sort({path: without(BIAS, "metadata", "id")}) == ({"bias": [path]}, {}, [])


def test_zip_files_are_read_in_place(sort):
    inner = zipped({"../up/bias.ipynb": BIAS, "__MACOSX/._bias.ipynb": b"\0"})
    found = sort({"ann@uni.example.zip": zipped({"work.ZIP": inner})})
    assert found == ({"bias": ["ann@uni.example.zip/work.ZIP/up/bias.ipynb"]}, {}, [])


def test_what_holds_no_work_is_passed_over(sort):
    files = {
        "bias (1).ipynb": BIAS,
        "copy/bias.ipynb": without(BIAS, "metadata"),
        "bias.ipynb": worked(ANN, "bias"),
        ".ipynb_checkpoints/bias-checkpoint.ipynb": OTHER,
        "venv/pyvenv.cfg": b"",
        "venv/lib/bias.ipynb": OTHER,
        "Untitled.ipynb": new_notebook(cells=[new_code_cell()]),
        "start.ipynb": START,
        "Copy of ztp.ipynb": CHAPTERS["ztp"].read_bytes(),
        "reading/gini.ipynb": b"{",
        "reading/notation.md": b"# Notation",
        "ztpgini-0.3.0-py3-none-any.whl": b"PK",
        "Thumbs.db": b"",
    }
    found = sort({f"{ANN}/{name}": content for name, content in files.items()})
    assert found == ({"bias": [f"{ANN}/bias (1).ipynb"]}, {}, [])


@pytest.mark.parametrize("is_zipped", [True, False])
def test_work_is_found_in_a_folder_that_is_also_an_environment(sort, is_zipped):
    files = {"hw/pyvenv.cfg": b"", "hw/Lib/bias.ipynb": OTHER, "hw/homework/bias.ipynb": BIAS}
    unpacked = {f"{ANN}/{name}": content for name, content in files.items()}
    versions, unused, _ = sort({f"{ANN}.zip": zipped(files)} if is_zipped else unpacked)
    assert [path.partition("/")[2] for path in versions["bias"]] == ["hw/homework/bias.ipynb"]
    assert unused == {}


def test_nothing_is_guessed(sort):
    merged = BIAS | {"cells": BIAS.cells + worked(ANN, "corrected").cells}
    versions, unused, strays = sort(
        {
            f"{ANN}/bias.ipynb": BIAS,
            "ann@uni.example/bias.ipynb": OTHER,
            f"{ANN}/corrected.ipynb": json.dumps(BIAS).encode()[:500],
            f"{ANN}/reading/mine.ipynb": new_notebook(cells=[new_code_cell("answer = 79")]),
            f"{ANN}/both.ipynb": merged,
            f"{ANN}/proof.pdf": b"%PDF",
            f"{ANN}/more.zip": b"PK",
            "an/bias.ipynb": BIAS,
            "7/bias.ipynb": worked("007", "bias"),
        }
    )
    assert len(versions["bias"]) == 2
    assert unused == {
        "corrected.ipynb": "cannot be read",
        "mine.ipynb": "matches no chapter",
        "both.ipynb": "mixes bias and corrected",
        "proof.pdf": "is no notebook",
        "more.zip": "cannot be read",
        "bias.ipynb": "may be theirs",
    }
    assert strays == ["7", "an"]


def test_a_file_that_the_notebook_uses_is_part_of_it(sort):
    notebook = worked(ANN, "bias", e1_answer="from mine import answer", e3="![](proof.jpg)")
    files = {"bias.ipynb": notebook, "mine.py": b"answer = 79", "proof.jpg": b"", "bias.py": b""}
    _, unused, _ = sort({f"{ANN}/{name}": content for name, content in files.items()})
    assert unused == {"bias.py": "is no notebook"}


def test_names_survive_a_link_a_zip_with_no_flag_and_canvas(sort):
    notebook = worked(ANN, "bias", e3="![](my%20proof.png) ![](Bewe\u00efs.png)")
    placeholder, name = b"Bewe___s.png", "Bewei\u0308s.png".encode()
    archive = zipped({"bias.ipynb": notebook, "my proof.png": b"", placeholder.decode(): b""})
    assert sort({f"{ANN}.zip": archive.replace(placeholder, name)})[1] == {}


def test_a_colon_in_a_zip_is_part_of_a_name(sort):
    notebook = worked(ANN, "bias", e3="![](proof.png)")
    versions, unused, _ = sort({f"{ANN}.zip": zipped({"HW1: a.ipynb": notebook, "proof.png": b""})})
    assert (versions, unused) == ({"bias": [f"{ANN}.zip/HW1: a.ipynb"]}, {})
    assert ":" not in portable("C:/proof.png") + portable("C:proof.png")


def test_canvas_may_number_a_file_that_is_sent_again(sort):
    notebook = worked(ANN, "bias", e3="![](proof.png)")
    assert sort({"lee_1_2_bias-1.ipynb": notebook, "lee_1_3_proof-1.png": b""})[1:] == ({}, [])


def test_only_a_single_file_can_be_too_large_and_its_size_is_given(sort, monkeypatch):
    monkeypatch.setattr(senders, "LARGEST", 1_000_000)
    download = zipped({f"{ANN}/bias.ipynb": BIAS, f"{ANN}/corrected.ipynb": b" " * 3_000_000})
    versions, unused, _ = sort({"download.zip": download})
    assert list(versions) == ["bias"]
    assert unused == {"corrected.ipynb": "is too large (3 MB, and the limit is 1 MB)"}


def peak_megabytes(job):
    tracemalloc.start()
    try:
        return job(), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def test_zips_inside_a_hand_in_are_not_held_in_memory(sort):
    inner = zipped({"bias.ipynb": BIAS, ".padding": b" " * 20_000_000})
    hand_ins = {f"{ANN}.zip": zipped({f"{number}.zip": inner for number in range(3)})}
    (versions, unused, _), peak = peak_megabytes(lambda: sort(hand_ins))
    assert (list(versions), unused) == (["bias"], {})
    assert peak < 20


def test_a_file_that_understates_its_size_is_not_unpacked(sort):
    with ZipFile(buffer := BytesIO(), "w", ZIP_DEFLATED) as archive:
        archive.writestr("bias.ipynb", b" " * 50_000_000)
        archive.infolist()[0].file_size = 100
    hand_ins = {f"{ANN}.zip": zipped({"inner.zip": buffer.getvalue()})}
    (_, unused, _), peak = peak_megabytes(lambda: sort(hand_ins))
    assert unused == {"bias.ipynb": "cannot be read"}
    assert peak < 20


def test_the_limits_hold_at_every_depth_and_each_is_named(sort, monkeypatch):
    for module in (senders, step06_collect_chapters):
        monkeypatch.setattr(module, "LARGEST", 1_000_000)
    files = dict.fromkeys(("first.csv", "second.csv"), b" " * 600000)
    files["large.zip"] = zipped(files)
    files["2.zip"] = zipped({"3.zip": zipped({"4.zip": zipped({"bias.ipynb": BIAS})})})
    assert sort({f"{ANN}.zip": zipped(files)})[1] == {
        "first.csv": "is no notebook",
        "second.csv": "is too large (with their other files, over 1 MB)",
        "large.zip": "is too large (1 MB, and the limit is 1 MB)",
        "4.zip": "is nested too deeply (the limit is 3 zips)",
    }


def test_every_name_can_be_written_on_windows_and_stays_its_own():
    names = ["a?.png", "a*.png", "aux.png", "dot./a ", 'a"<|>\t', "x" * 300, "a\\b", "\udc80"]
    written = [PureWindowsPath(portable(name)) for name in names]
    assert len(set(written)) == len(names)
    for part in (part for path in written for part in path.parts):
        assert re.fullmatch(r"[0-9a-f]{8}-[\w.]{0,29}\w", part, re.ASCII)
    assert portable("my work/Beweïs (1).png") == "my work/Beweïs (1).png"


CANVAS, WORKSHEET = ((ROSTERS / x).read_bytes() for x in ("canvas.csv", "moodle_worksheet.csv"))
NAMESAKES = b"First,Last,Email\nA,Lee,a@x\nA,Lee,b@x\nB,Kim,c@x\n"


@pytest.mark.parametrize(
    ("roster", "values_by_path", "owners"),
    [
        (CANVAS, {"a_40102_40101_x.ipynb": "40101"}, ["40102"]),
        (CANVAS, {"a_777_40101_x.ipynb": "40101"}, [None]),
        (CANVAS, {"s2/x.ipynb": "", "0071234.ipynb": ""}, ["40101", "40102"]),
        (WORKSHEET, {"Student One_5_assignsubmission_file/x.ipynb": "657701"}, [None]),
        (WORKSHEET, {"A_657701_assignsubmission_file/657702/x.ipynb": ""}, ["657701"]),
        (WORKSHEET, {"ST_401_2026_S1/A_657701_assignsubmission_file/x.ipynb": ""}, ["657701"]),
        (
            WORKSHEET,
            {"A_657701_assignsubmission_file_B_657702_assignsubmission_file_x.ipynb": ""},
            ["657701"],
        ),
        (CANVAS, {"a_40101_9_s2_attempt_2_x.ipynb": ""}, ["40101"]),
        (CANVAS, {"a_40101_9_B_5_assignsubmission_file_x.ipynb": ""}, ["40101"]),
        (b"id\nlee\nann_lee", {"HW_ann_lee_attempt_2026-10-01-10-00-00_x.ipynb": ""}, [None]),
        (NAMESAKES, {"A Lee_5_assignsubmission_file/x.ipynb": ""}, [None]),
        (NAMESAKES, {"A Lee_5_assignsubmission_file/x.ipynb": "c@x"}, [None]),
        (NAMESAKES, {"A Lee_5_assignsubmission_file/x.ipynb": "b@x"}, ["b@x"]),
        (NAMESAKES, {f"B Kim_{x}_assignsubmission_file/x.ipynb": "" for x in (5, 6)}, [None, None]),
        (b"id\n104\n106", {"Pair_104_106/x.ipynb": "104"}, [None]),
        (b"id\n104\n401", {"stat_401_104_x.ipynb": ""}, [None]),
        (b"id\n104\n106", {"a_999_106_x.ipynb": ""}, [None]),
        (b"id\n104\n106", {"Six_106/104/x.ipynb": ""}, [None]),
        (b"id\n1\n2", {"Homework 1/2/x.ipynb": "", "Homework 1/x.ipynb": ""}, ["2", None]),
        (b"id\ns1\ns2", {"a_1_1_x.ipynb": "s1", "b_2_2_x.ipynb": "s1"}, [None, None]),
        (b"id\ns1\ns2", {"a_1_1_x.ipynb": "s1", "s1/x.ipynb": ""}, [None, "s1"]),
    ],
)
def test_a_file_is_never_given_to_one_of_two_students(roster, values_by_path, owners, tmp_path):
    """Each file stands for a notebook with the values of the student whose id it holds."""
    hand_in(tmp_path, {path: student.encode() for path, student in values_by_path.items()})
    table = read_table(roster)
    students = Roster(table, id_column(table, None))
    names = senders.Names({name: name for name in students.lines}, students)
    with ExitStack() as open_zips:
        files = senders.files_in(tmp_path / "submitted", [], open_zips)
        found = senders.parcels(files, names, lambda x: {x[0].file.read().decode()} - {""})
    assert [parcel.owner for parcel in found] == owners


def test_a_folder_that_is_no_course_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert "has no students.json" in refusal(capsys, "mark", ".")
    (stored_course(tmp_path) / "gradebook.db").write_bytes(b"damaged" * 100)
    assert "gradebook.db cannot be used" in refusal(capsys, "mark", "unit")
