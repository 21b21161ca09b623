"""Reading workbooks."""

import datetime
import io
import re
import zipfile
from unittest.mock import Mock
from xml.etree.ElementTree import ParseError

import numpy as np
import openpyxl
import pytest

from ztpbook.reading import limits, read_counts

from .files import INPUTS


def workbook(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def edit(data, pattern, replacement):
    """Change the XML of the first sheet, to get what other programs write."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            content = old.read(name)
            if name.endswith("sheet1.xml"):
                content, changes = re.subn(pattern, replacement, content)
                assert changes
            new.writestr(name, content)
    return file.getvalue()


def read(data, **options):
    counts = read_counts(io.BytesIO(data), **options)
    return np.repeat(counts.values, counts.freq).tolist(), counts.missing, " ".join(counts.notes)


def column(*cells):
    return workbook(Data=[["n"], *([cell] for cell in cells)])


def test_table_away_from_the_corner():
    rows = [["Homes"], [], [None, "id", "n"], [None, "a", 1], [None, "b", " 7 "], [None, "c"]]
    x, missing, notes = read(workbook(Data=[*rows, [None, "Total", "=SUM(C4:C6)"]]))
    assert (x, missing) == ([1, 7], 1)
    for note in ["column 3 ('n') of sheet 'Data'", "row 1 as title", "row 7 as total", "on row 6"]:
        assert note in notes


def test_several_sheets():
    data = workbook(First=[[1], [2]], Second=[[3], [4]], **{"1": [[5], [6]]})
    with pytest.raises(ValueError, match=r"'First', 'Second' and '1'.*--sheet"):
        read(data)
    with pytest.raises(ValueError, match="--sheet 'Third' matches no sheet"):
        read(data, sheet="Third")
    for sheet, expected in [("second", [3, 4]), ("2", [3, 4]), (1, [1, 2]), ("1", [5, 6])]:
        assert read(data, sheet=sheet)[0] == expected


def test_empty_and_hidden_sheets_are_passed_over():
    x, _, notes = read(workbook(Empty=[], Data=[[1], [7]], Old=[[5]], hidden=["Old"]))
    assert x == [1, 7]
    assert "'Empty' and 'Old'" in notes


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=1+1", "formula with no saved result"),
        (datetime.date(2020, 1, 2), "2020-01-02"),
        (True, "'True' is not a number"),
        ("#DIV/0!", "#DIV/0!"),
        (1.234, "not a whole number"),
    ],
)
@pytest.mark.parametrize("position", [0, 1, 2])
def test_cells_that_are_not_counts(cell, message, position):
    cells = [1, 7]
    cells.insert(position, cell)
    with pytest.raises(ValueError, match=f"Row {position + 2}.*{message}"):
        read(column(*cells))


def test_decimal_option_does_not_change_numeric_cells():
    assert read(column(1, "1.000"), decimal=",")[0] == [1, 1000]
    with pytest.raises(ValueError, match="Row 3"):
        read(column(1, 1.234), decimal=",")


def test_saved_results_of_formulas():
    data = edit(column(1, "=0.1*30"), rb"<v ?/>|<v></v>", b"<v>3.0000000000000004</v>")
    assert read(data)[0] == [1, 3]
    data = workbook(Data=[["id", "n"], ["a", 1], ["b", '=""'], ["c", 7]])
    assert read(edit(data, rb'<c r="B3"', b'<c r="B3" t="str"'))[:2] == ([1, 7], 1)


@pytest.mark.parametrize("declared", [b"A1:A2", b"A1:XFD1048576"])
def test_wrong_declared_dimensions(declared):
    data = edit(column(1, 2, 7), rb'(?<=<dimension ref=")[^"]*', declared)
    assert read(data)[0] == [1, 2, 7]


def test_damaged_workbooks():
    data = column(1, 7)
    with zipfile.ZipFile(other := io.BytesIO(), "w") as archive:
        archive.writestr("counts.csv", "1\n7\n")
    for damaged in [data[:-200], edit(data, b"</sheetData>", b""), other.getvalue()]:
        with pytest.raises(ValueError, match="damaged"):
            read(damaged)


def test_empty_workbook():
    with pytest.raises(ValueError, match="empty"):
        read(workbook(Data=[]))


@pytest.mark.parametrize("limit", ["MAX_UNPACKED_BYTES", "MAX_ROWS", "MAX_CELLS"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(ValueError, match="more than 2 "):
        read(column(1, 7))


def with_state(change, rows=(("id", "n", "town"), ("a", 1, "X"), ("b", 1, "X"), ("c", 7, "Y"))):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Data=rows)))
    change(book["Data"])
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda sheet: sheet.row_dimensions.group(3, 4, hidden=True), "rows 3 and 4 are hidden"),
        (lambda sheet: sheet.column_dimensions.group("B", hidden=True), "'n'.*hidden"),
        (lambda sheet: sheet.merge_cells("B2:B3"), "rows 2 and 3 are merged"),
        (lambda sheet: sheet.column_dimensions.group("C", hidden=True), "^$"),
        (lambda sheet: sheet.row_dimensions.group(9, 12, hidden=True), "^$"),
        (lambda sheet: sheet.merge_cells("C2:C3"), "^$"),
        (lambda sheet: sheet.merge_cells("B1:C1"), "^$"),
    ],
)
def test_hidden_and_merged_cells_matter_only_where_they_are_read(change, warning):
    assert re.search(warning, " ".join(read_counts(with_state(change), column="n").warnings))


def test_table_across_a_sheet():
    rows = [["Homes"], [], [None, "size", 1, 2, 3], [None, "homes", 2, 1, 1]]
    assert read(workbook(Data=rows))[0] == [1, 1, 2, 3]
    hidden = with_state(lambda sheet: sheet.column_dimensions.group("D", hidden=True), rows)
    assert "hidden" in read_counts(hidden).warnings[0]


def test_a_saved_result_of_zero():
    """openpyxl, like XlsxWriter, asks for recalculation; a zero is trusted only among others."""
    data = edit(column(1, "=1-1", "=1+2"), rb"1-1</f>(<v ?/>|<v></v>)", b"1-1</f><v>0</v>")
    assert read(edit(data, rb"<v ?/>|<v></v>", b"<v>3</v>"))[0] == [0, 1, 3]
    with pytest.raises(ValueError, match=r"Row 3.*formula"):
        read(edit(data, rb"<v ?/>|<v></v>", b"<v>0</v>"))


@pytest.mark.parametrize("error", [MemoryError(), ParseError("out of memory: line 1, column 0")])
@pytest.mark.parametrize(
    "step", ["openpyxl.load_workbook", "openpyxl.worksheet._reader.WorkSheetParser.parse_row"]
)
def test_lack_of_memory_is_not_called_damage(monkeypatch, step, error):
    data = column(1, 7)
    monkeypatch.setattr(step, Mock(side_effect=error))
    with pytest.raises(MemoryError):
        read(data)


def strict(data):
    """The same workbook as Strict Open XML."""
    namespaces = {
        b"schemas.openxmlformats.org/spreadsheetml/2006/": b"purl.oclc.org/ooxml/spreadsheetml/",
        b"schemas.openxmlformats.org/officeDocument/2006/": b"purl.oclc.org/ooxml/officeDocument/",
        b"<workbookPr": b'<workbookPr dateCompatibility="0"',
        b"<workbook ": b'<workbook conformance="strict" ',
    }
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            content = old.read(name)
            for usual, replacement in namespaces.items():
                content = content.replace(usual, replacement)
            new.writestr(name, content)
    return file.getvalue()


def outcome(data, **options):
    try:
        counts = read_counts(io.BytesIO(data), **options)
    except ValueError as error:
        return str(error)
    return counts.values.tolist(), counts.freq.tolist(), counts.notes, counts.warnings


@pytest.mark.parametrize(
    ("name", "options", "sign"),
    [
        ("filtered.xlsx", {}, "are hidden"),
        ("merged.xlsx", {"count_by": "infector"}, "are merged"),
        ("uncalculated.xlsx", {"column": "cases", "frequency": "households"}, "no saved result"),
    ],
)
def test_strict_open_xml_is_read_like_the_usual_kind(name, options, sign):
    data = (INPUTS / "shapes" / name).read_bytes()
    assert outcome(strict(data), **options) == outcome(data, **options)
    assert sign in str(outcome(strict(data), **options))


@pytest.mark.parametrize(
    "spelling", [b"<row hidden='true' r='3'>", b'<row\n  r = "3"\n  hidden = "1" >']
)
def test_any_spelling_of_the_xml_gives_the_same_warning(spelling):
    assert "row 3 are hidden" in str(outcome(edit(column(1, 2, 7), b'<row r="3">', spelling)))


def test_a_comment_in_the_xml_hides_nothing():
    data = edit(column(1, 2, 7), b"<sheetData>", b'<!-- <row r="3" hidden="1"> --><sheetData>')
    assert outcome(data) == outcome(column(1, 2, 7))


def test_a_formula_in_cells_with_no_addresses():
    data = edit(workbook(Data=[["id", "n"], ["a", 1], ["b", "=1+1"]]), rb' r="\w+"', b"")
    assert re.match("Row 3: in column 2.*no saved result", outcome(data))


def test_a_sheet_of_nothing_but_unsaved_formulas_is_in_use():
    assert "--sheet" in outcome(workbook(Old=[[1], [7]], New=[["=1+1"], ["=2+2"]]))


def test_a_failure_of_openpyxl_is_not_called_damage(monkeypatch):
    data = column(1, 7)
    monkeypatch.setattr("openpyxl.load_workbook", Mock(side_effect=AttributeError("gone")))
    assert "could not be read (AttributeError: 'gone')" in outcome(data)


def test_another_part_that_is_named_like_the_workbook():
    with (
        zipfile.ZipFile(io.BytesIO(column(1, 7))) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        new.writestr("customXml/workbook.xml", "<notes/>")
        for name in old.namelist():
            new.writestr(name, old.read(name))
    assert read(file.getvalue())[0] == [1, 7]
