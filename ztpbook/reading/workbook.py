"""Read one sheet of an xlsx workbook as text."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ztpgini._wording import listing, quote

from . import limits
from .advice import Question
from .archive import Archive, library_errors_explained
from .grid import Grid
from .names import Choice, find

Sheet = Any  # openpyxl's read-only worksheet
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_MOST_SHEETS_LISTED = 20


def is_workbook(data: bytes) -> bool:
    """Tell whether a file is a zip archive, as an xlsx workbook is."""
    return data.startswith(_ZIP_SIGNATURES)


def read_sheet(data: bytes, choice: Choice | None) -> Grid:
    """Return the rows of the chosen sheet, or of the only one in use."""
    archive = Archive(data)
    with warnings.catch_warnings(action="ignore"):  # openpyxl warns of features that it skips
        sheets = _sheets(archive)
        if choice is None:
            sheet = _only_sheet_in_use(archive, sheets)
        else:
            sheet = sheets[find(choice, [sheet.title for sheet in sheets], "sheet", "sheet")]
        state = archive.state(sheet.title)
        grid = Grid(_text_rows(sheet, state.unsaved), sheet.title)
    grid.hidden, grid.merged = state.hidden, state.merged
    if choice is None and len(sheets) > 1:
        others = [quote(other.title) for other in sheets if other is not sheet]
        grid.note(f"Empty or hidden sheets were not read: {listing(others)}.")
    return grid


def _sheets(archive: Archive) -> list[Sheet]:
    """Open the worksheets for streaming, with saved results in place of formulas."""
    import openpyxl  # slow to import, and most files are text

    file = io.BytesIO(archive.data)
    with library_errors_explained():
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    return list(book.worksheets)


def _only_sheet_in_use(archive: Archive, sheets: list[Sheet]) -> Sheet:
    """Return the one sheet that is not empty, passing over hidden ones if another is visible."""

    def is_in_use(sheet: Sheet) -> bool:
        """Tell whether a sheet has a value, or else a formula with no saved result."""
        return any(map(any, _text_rows(sheet, {}))) or bool(archive.state(sheet.title).unsaved)

    used = list(filter(is_in_use, sheets))
    used = [sheet for sheet in used if sheet.sheet_state == "visible"] or used
    if not used:
        raise ValueError("The workbook is empty.")
    if len(used) > 1:
        titles = listing([quote(sheet.title) for sheet in used], _MOST_SHEETS_LISTED)
        raise Question(f"The workbook has the sheets {titles}. Choose one with --sheet.")
    return used[0]


def _text_rows(sheet: Sheet, unsaved: dict[int, dict[int, str]]) -> Iterator[list[str]]:
    """Yield the rows as text. A formula with no result is shown, so as not to seem missing."""
    for number, values in enumerate(_values(sheet), 1):
        row = list(map(_text, values))
        if number in unsaved:
            row = [unsaved[number].get(j, cell) for j, cell in enumerate(row)]
        yield row


def _values(sheet: Sheet) -> Iterator[tuple[object, ...]]:
    """Yield the values in each row from the first, and stop just past the limit."""
    sheet.reset_dimensions()  # some programs declare too few rows
    with library_errors_explained():
        yield from islice(sheet.iter_rows(values_only=True), limits.MAX_ROWS + 1)


def _text(value: object) -> str:
    """Write the value of a cell as a text file would hold it."""
    if value is None:
        return ""
    if isinstance(value, float):
        text = f"{value:.15g}"  # the digits that a spreadsheet shows
        looks_like_thousands = len(text.partition(".")[2]) == 3  # 1.234, but not 1.2340
        return text + "0" if looks_like_thousands else text
    return str(value).replace("\u200b", "").strip()
