"""The command `ztpgini analyze`."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ztpbook.cli import main
from ztpbook.reading import limits
from ztpgini import analyze, read_counts

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
LIST = INPUTS / "one_per_line.txt"
COUNTS = [1] * 6 + [2] * 3 + [3, 7]
HOUSEHOLDS = "--column cases --frequency households"


@pytest.fixture
def run(capsys, monkeypatch):
    """Run the command on a path, or on bytes as standard input."""

    def run(source, options=""):
        if isinstance(source, bytes):
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(source)))
            source = "-"
        return main(["analyze", str(source), *options.split()]), *capsys.readouterr()

    return run


@pytest.fixture
def result(run):
    def result(source, options=""):
        status, out, err = run(source, f"{options} --json")
        assert (status, err) == (0, "")
        return json.loads(out)

    return result


@pytest.fixture
def error(run):
    def error(source, options=""):
        status, out, err = run(source, options)
        assert (status, out) == (1, "")
        assert re.fullmatch(r"ztpgini: .+\n", err)
        return err

    return error


@pytest.mark.parametrize(
    ("name", "options", "zeros", "missing", "note"),
    [
        ("one_per_line.txt", "", 0, 0, "no header"),
        ("savetxt_table.txt", "--column 1 --frequency 2", 20, 0, "frequencies"),
        ("line_list.csv", "--column secondary.cases", 0, 1, "1 missing count on line 13"),
        ("row_numbers.csv", "--column nights", 0, 0, "'nights'"),
        ("spreadsheet_export.csv", "", 0, 0, "line 1 as title"),
        ("pairs_cp1252.csv", "--count-by infector", 0, 0, "infected nobody"),
        ("with_total.csv", HOUSEHOLDS, 0, 0, "line 6 as total"),
    ],
)
def test_sample_files(result, name, options, zeros, missing, note):
    found = result(INPUTS / name, options)
    assert (found["n"], found["zeros"], found["missing"]) == (11, zeros, missing)
    assert found["estimates"]["standard"] == pytest.approx(2 / 5, rel=1e-14)
    assert note in " ".join(found["notes"])
    assert result((INPUTS / name).read_bytes(), options) == found


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("savetxt_table.txt", "", "id and count, or count and frequency.*--frequency"),
        ("row_numbers.csv", "", "'nights'.*'insured'.*--column"),
        ("open_class.csv", HOUSEHOLDS, r"Line 4.*'3\+'.*open class"),
    ],
)
def test_sample_files_that_are_refused(error, name, options, message):
    assert re.search(message, error(INPUTS / name, options))


def test_a_guess_is_warned_of_until_the_column_is_named(run, result):
    status, _, err = run(INPUTS / "doubts" / "measurement.csv")
    assert status == 0
    assert re.fullmatch("ztpgini: warning: .*--count-by species_id.*\n", err)
    found = result(INPUTS / "doubts" / "measurement.csv", "--count-by species_id")
    assert found["estimates"]["standard"] == pytest.approx(29 / 95, rel=1e-14)


def test_text_report_is_that_of_the_library(run):
    status, out, err = run(LIST, "--confidence-level 0.9")
    assert (status, err) == (0, "")
    assert out == f"{analyze(read_counts(LIST), confidence_level=0.9)}\n"


def test_a_warning_goes_to_standard_error_the_report_and_the_json(run):
    content = b"group,size,frequency\na,1,6\na,2,3\na,3,1\nb,1,4\nb,2,2\nb,3,1\n"
    status, out, err = run(content, "--column size --json")
    (warning,) = json.loads(out)["warnings"]
    assert (status, err) == (0, f"ztpgini: warning: {warning}\n")
    assert " ".join(run(content, "--column size")[1].split()).startswith(f"WARNING: {warning}")


def test_reading_options_reach_the_reader(result):
    content = "дни:2020\nа:1.000\nб:1\nв:4\n".encode("cp1251")
    found = result(content, "--encoding cp1251 --delimiter : --decimal , --header --column 2020")
    assert (found["n"], found["mean"]) == (3, 335)
    assert result(b"2020\n1\n1\n", "--no-header")["mean"] == 674


def test_workbook(result, error):
    with pd.ExcelWriter(file := io.BytesIO()) as writer:
        for sheet, x in [("First", [5, 5, 9]), ("Second", COUNTS)]:
            pd.DataFrame({"cases": x}).to_excel(writer, sheet_name=sheet)
    assert "--sheet" in error(file.getvalue())
    assert result(file.getvalue(), "--sheet second")["estimates"] == analyze(COUNTS).estimates


def test_a_million_rows(result):
    found = result(b"cases\n" + b"1\n2\n0\n5\n" * 250_000)
    assert (found["n"], found["zeros"], found["mean"]) == (750_000, 250_000, 8 / 3)


def test_huge_frequencies(result):
    found = result(b"count,frequency\n1,1e9\n3,1e9\n")
    n = 2 * 10**9
    assert found["n"] == n
    assert found["estimates"]["standard"] == pytest.approx(n / (n - 1) / 4, rel=1e-14)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", "", "no data"),
        (np.random.default_rng(0).bytes(5000), "", "not text"),
        (b"0\n0\n0\n4\n", "", "from 3 to .* got 1, and 3 zeros"),
        (b"1\n2\n1e9\n", "", "Line 3.*100,000,000"),
        (b"1\n2\n2\n", "--confidence-level 95", "0.5 to 0.999; got 95"),
        (b"1\n2\n2\n", "--confidence-level nan", "got nan"),
        (b"1\n2\n2\n", "--plot figure.doc", r"\.png, \.svg, \.pdf; got 'figure.doc'"),
    ],
    ids=["empty", "binary", "too few", "too large", "percent", "nan", "plot type"],
)
def test_errors(error, content, options, message):
    assert re.search(message, error(content, options))


def test_paths_that_cannot_be_used(error, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("folder").mkdir()
    assert "No such file or directory: 'absent.csv'" in error("absent.csv")
    assert "'folder'" in error("folder")
    assert "figure.png" in error(LIST, "--plot absent/figure.png")


def test_closed_standard_input(error, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    assert "Standard input is closed" in error("-")


def test_size_limits_come_before_the_content(error, tmp_path):
    """Neither file holds a table, so any attempt to read one would give another message."""
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    assert "100,000,000 bytes" in error(tmp_path / "large.csv")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("sheet.xml", "")
        archive.getinfo("sheet.xml").file_size = limits.MAX_UNPACKED_BYTES + 1
    assert "once unpacked" in error(packed.getvalue())


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_plot(result, tmp_path, monkeypatch, name, start):
    monkeypatch.chdir(tmp_path)
    # Matplotlib would fail on this name, if it took it for a formula.
    result(b"<script>$\\oops{$\n1\n2\n2\n", f"--plot {name}")
    assert Path(name).read_bytes().startswith(start)
    assert b"<script>" not in Path(name).read_bytes()
    assert b"/Type3" not in Path(name).read_bytes()


def test_names_cannot_drive_the_terminal(run, error):
    name = "\x1b[2J\x9b\u202ecases"
    for text in (run(f"{name}\n1\n2\n2".encode())[1], error(f"{name}\n1\n-2".encode())):
        assert r"\x1b[2J" in text
        assert text.replace("\n", "").isprintable()


def test_separate_process_with_an_ascii_terminal():
    done = subprocess.run(
        [sys.executable, "-m", "ztpgini", "analyze", "-"],
        input="\n".join(["Fälle", *map(str, COUNTS)]).encode("utf-16"),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert r"F\xe4lle" in done.stdout.decode()
    assert " ".join(done.stdout.decode().split()).startswith(analyze(COUNTS).recommendation)


def test_the_readmes_first_example(run):
    readme = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
    example = re.search(
        r"\$ printf '(.*?)' \| ztpgini analyze - (.*?)\n(.*?)```", readme, re.DOTALL
    )
    status, out, err = run(example[1].replace(r"\n", "\n").encode(), example[2])
    assert (status, err) == (0, "")
    assert out.startswith(example[3])
