"""Read from the XML inside an xlsx file what openpyxl does not tell when it streams a sheet."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from . import limits
from .grid import Area
from .source import SAVE_AS

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# Strict Open XML differs from the usual kind in its namespaces, which openpyxl does not know.
_STRICT_MAIN = "http://purl.oclc.org/ooxml/spreadsheetml/main"
_STRICT_LINKS = "http://purl.oclc.org/ooxml/officeDocument/relationships"
_ROW, _COLUMN, _MERGED, _FORMULA, _VALUE, _SHEET, _CALCULATION = (
    f"{{{_MAIN}}}{tag}" for tag in ("row", "col", "mergeCell", "f", "v", "sheet", "calcPr")
)
_USUAL_BOOK = "xl/workbook.xml"
_SIGNS_OF_STATE = (b"hidden", b"mergeCell", b"<f", b":f")  # <f> or <x:f> is a formula
_DAMAGED = f"The file is damaged, or is not an xlsx workbook. {SAVE_AS}"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ElementTree.ParseError)


@dataclass
class SheetState:
    """The hidden and merged cells of a sheet, and its formulas that have no saved result."""

    hidden: list[Area] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    unsaved: dict[int, dict[int, str]] = field(default_factory=dict)  # by row, then by column


@contextmanager
def library_errors_explained() -> Iterator[None]:
    """Turn what zipfile, the XML parser or openpyxl raises into an error for the user."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # they raise a dozen types
        if str(error).startswith(("out of memory", "Error -4 ")):  # as expat and zlib put it
            raise MemoryError from error
        if isinstance(error, _DAMAGE):
            raise ValueError(_DAMAGED) from error
        cause = f"{type(error).__name__}: {str(error)[:100]!r}"
        raise ValueError(f"The workbook could not be read ({cause}). {SAVE_AS}") from error


class Archive:
    """An xlsx file within the size limit. Its `data` is never Strict Open XML."""

    def __init__(self, data: bytes) -> None:
        self._open(data)
        size = sum(member.file_size for member in self._zip.infolist())
        limits.check(size, limits.MAX_UNPACKED_BYTES, "bytes once unpacked")
        books = [name for name in self._zip.namelist() if name.endswith("workbook.xml")]
        if not books:
            raise ValueError(f"The file is damaged, or is a zip archive and no workbook. {SAVE_AS}")
        self._book = _USUAL_BOOK if _USUAL_BOOK in books else books[0]
        if any(_STRICT_MAIN in element.tag for element in self._elements(self._book)):
            self._open(self._with_usual_namespaces())

    def state(self, title: str) -> SheetState:
        """Go through the sheet of this name once, and return its state."""
        state, path = SheetState(), self._sheet_path(title)
        if self._is_plain(path):
            return state
        formulas = _Formulas()
        row = 0
        for element in self._elements(path):
            if element.tag == _ROW:
                row = _row_or_column_number(element.get("r", row + 1))
                if _is_true(element.get("hidden")):
                    state.hidden.append(Area(range(row, row + 1), range(limits.MAX_COLUMNS)))
                if next(element.iter(_FORMULA), None) is not None:
                    formulas.add(row, element)
                element.clear()
            elif element.tag == _COLUMN and _is_true(element.get("hidden")):
                first, last = (
                    _row_or_column_number(element.get("min")),
                    _row_or_column_number(element.get("max")),
                )
                state.hidden.append(Area(range(1, limits.MAX_ROWS + 1), range(first - 1, last)))
            elif element.tag == _MERGED:
                state.merged.append(_area(element.get("ref", "")))
        state.unsaved = formulas.unsaved(self._asks_for_recalculation())
        return state

    def _open(self, data: bytes) -> None:
        """Make these bytes the archive."""
        self.data = data
        with library_errors_explained():
            self._zip = zipfile.ZipFile(io.BytesIO(data))

    def _read(self, path: str) -> bytes:
        """Unpack one file of the archive."""
        with library_errors_explained():
            return self._zip.read(path)

    def _is_plain(self, path: str) -> bool:
        """Tell, far faster than a parser, that a sheet has none of the names that `state` seeks."""
        xml = self._read(path)
        is_legible = b"sheetData" in xml  # and so not in UTF-16
        return is_legible and not any(name in xml for name in _SIGNS_OF_STATE)

    def _elements(self, path: str) -> Iterator[Element]:
        """Yield each element of an XML file in the archive, once its end has been read."""
        with library_errors_explained(), self._zip.open(path) as file:
            for _, element in ElementTree.iterparse(file):
                yield element

    def _with_usual_namespaces(self) -> bytes:
        """Return a copy of a Strict Open XML file that openpyxl can read."""
        result = io.BytesIO()
        with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for path in set(self._zip.namelist()):
                content = self._read(path)
                for strict, usual in (_STRICT_MAIN, _MAIN), (_STRICT_LINKS, _LINKS):
                    content = content.replace(strict.encode(), usual.encode())
                copy.writestr(path, content)
        return result.getvalue()

    def _sheet_path(self, title: str) -> str:
        """Follow the workbook's link from the name of a sheet to its XML file."""
        folder, name = posixpath.split(self._book)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        sheets = [element for element in self._elements(self._book) if element.tag == _SHEET]
        link_of_title = {sheet.get("name"): sheet.get(f"{{{_LINKS}}}id") for sheet in sheets}
        target = targets[link_of_title[title]]
        return posixpath.normpath(posixpath.join(folder, target)).lstrip("/")

    def _asks_for_recalculation(self) -> bool:
        """Tell whether the program that wrote the file wants its formulas worked out on opening."""
        return any(
            element.tag == _CALCULATION and _is_true(element.get("fullCalcOnLoad"))
            for element in self._elements(self._book)
        )


class _Formulas:
    """The formulas of a sheet whose results may not have been saved, by row and column."""

    def __init__(self) -> None:
        self._empty: list[tuple[int, int, str]] = []
        self._zero: list[tuple[int, int, str]] = []
        self._has_real_result = False

    def add(self, row: int, cells: Element) -> None:
        """Sort the formulas of one row by their saved results: none, 0, or any other."""
        from openpyxl.utils import coordinate_to_tuple

        column = 0
        for cell in cells:
            with library_errors_explained():
                column = coordinate_to_tuple(cell.attrib["r"])[1] if cell.get("r") else column + 1
            formula, result = cell.find(_FORMULA), cell.findtext(_VALUE)
            if formula is None:
                continue
            if result and result != "0":
                self._has_real_result = True
            elif cell.get("t", "n") == "n":  # an empty text, as from ="", is a result
                text = f"={formula.text or '...'}"  # a formula that was filled down has no text
                of_its_kind = self._zero if result == "0" else self._empty
                of_its_kind.append((row, column - 1, text))

    def unsaved(self, asks_for_recalculation: bool) -> dict[int, dict[int, str]]:
        """Return those with no result. XlsxWriter saves 0 for all, and asks for recalculation."""
        zeros_are_placeholders = asks_for_recalculation and not self._has_real_result
        formulas = [*self._empty, *self._zero] if zeros_are_placeholders else self._empty
        found: dict[int, dict[int, str]] = {}
        for row, column, text in formulas:
            found.setdefault(row, {})[column] = text
        return found


def _is_true(attribute: str | None) -> bool:
    """Read an XML boolean."""
    return attribute in ("1", "true")


def _row_or_column_number(attribute: str | int | None) -> int:
    """Read the number of a row or column, which some programs write as 3.0."""
    try:
        return int(float(attribute or ""))
    except (ValueError, OverflowError):
        raise ValueError(_DAMAGED) from None


def _area(reference: str) -> Area:
    """Read a range of cells such as A2:B5."""
    from openpyxl.utils import range_boundaries

    with library_errors_explained():
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(reference))
    return Area(range(top, bottom + 1), range(left - 1, right))
