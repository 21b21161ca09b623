"""Rows of text that remember where in the file they came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ztpgini._wording import listing, quote

from .cells import is_missing, is_number
from .store import Codes, Row, Store

Indices = Sequence[int] | NDArray[Any]
_MOST_ROWS_SHOWN = 8


class Area(NamedTuple):
    """A rectangle of a sheet: its rows from 1, and its columns from 0."""

    rows: range
    columns: range


class Grid:
    """The rows of a file that are still in play. Each step narrows it and adds to its notes.

    Steps replace attributes and never change them in place, so a shallow copy starts afresh.
    """

    def __init__(self, rows: Iterable[Sequence[str]], sheet: str | None = None) -> None:
        self._store = Store(rows)
        self._kept = np.flatnonzero(self._store.is_filled)
        self.lines = self._kept + 1  # the line of the file that each row is on
        self.blank_lines = np.flatnonzero(~self._store.is_filled) + 1
        self.names: Row = ()  # empty when there is no header
        self.width = 0  # set once all rows are of one length
        self.delimiter = ""  # of a text file
        self.sheet = sheet  # the title, in a workbook
        self.hidden: list[Area] = []
        self.merged: list[Area] = []
        self.is_turned = False  # whether its columns were rows in the file
        self.notes: tuple[str, ...] = ()
        self.warnings: tuple[str, ...] = ()

    # Looking at the cells

    def __len__(self) -> int:
        return len(self._kept)

    @property
    def widths(self) -> NDArray[np.int32]:
        """The number of cells that the file has in each row."""
        return self._store.widths[self._kept]

    @property
    def headings(self) -> Row:
        """The name of each column, which is empty if there is no header."""
        return self.names or ("",) * self.width

    def row(self, i: int) -> Row:
        """Return a row, cut or padded to `width`. Until that is set, it is as in the file."""
        stored = int(self._kept[i])
        row, width = self._store.row(stored), self.width or int(self._store.widths[stored])
        return row[:width] + ("",) * (width - len(row))

    def top(self, size: int) -> list[Row]:
        """Return the first rows."""
        return [self.row(i) for i in range(min(size, len(self)))]

    def follows_blank(self, i: int) -> bool:
        """Tell whether there is a gap in the lines between this row and the one above."""
        return i > 0 and bool(self.lines[i] > self.lines[i - 1] + 1)

    def coded(self, j: int) -> tuple[dict[int, str], Codes]:
        """Return the distinct cells of a column by their codes, and the code in each row."""
        code_of, every_code = self._store.coded(j)
        codes = every_code[self._kept]
        rows_with = np.bincount(codes, minlength=len(code_of)).tolist()
        return {code: cell for cell, code in code_of.items() if rows_with[code]}, codes

    def distinct_values(self, j: int) -> list[str]:
        """Return the distinct cells of a column that are not missing."""
        cells, _ = self.coded(j)
        return [cell for cell in cells.values() if not is_missing(cell)]

    def has_repeats(self, j: int) -> bool:
        """Tell whether a column has the same value twice, not counting missing values."""
        hashes = np.fromiter(map(hash, self._column(j)), np.int64)  # far smaller than a set
        hashes.sort()
        repeated = set(hashes[1:][hashes[1:] == hashes[:-1]].tolist())
        if not repeated:
            return False
        return any(hash(cell) in repeated and not is_missing(cell) for cell in self._column(j))

    def _column(self, j: int) -> Iterator[str]:
        """Yield the cell of each row in a column."""
        is_kept = np.zeros_like(self._store.is_filled)
        is_kept[self._kept] = True
        return compress(self._store.column(j), is_kept.tobytes())

    def search(self, j: int, words: Sequence[str], test: Callable[[str], object]) -> list[int]:
        """Return the rows whose cell passes a test. Such a cell must hold one of the `words`."""
        found = self._store.search(j, words, test)
        return np.flatnonzero(np.isin(self._kept, found)).tolist() if found else []

    # Naming places in messages

    @property
    def column_word(self) -> str:
        """What a column of the grid is in the file."""
        return "row" if self.is_turned else "column"

    @property
    def row_word(self) -> str:
        """What a row of the grid is in the file."""
        if self.is_turned:
            return "class"
        return "line" if self.sheet is None else "row"

    def label(self, j: int) -> str:
        """Name a column, as in "column 2 ('cases')"."""
        place = f"{self.column_word} {j + 1}"
        return f"{place} ({quote(self.names[j])})" if self.names and self.names[j] else place

    def where(self, rows: Indices) -> str:
        """Name the lines that these rows are on."""
        return self.name_lines(self.lines[np.asarray(rows)])

    def name_lines(self, lines: Any) -> str:
        """Name lines by their numbers, as in 'lines 3 and 7'."""
        several = "classes" if self.is_turned else f"{self.row_word}s"
        return f"{several if len(lines) > 1 else self.row_word} {listing(lines)}"

    def at(self, i: int, problem: str) -> str:
        """Put the line of a row in front of a problem with it."""
        return f"{self.where([i]).capitalize()}: {problem}"

    def show(self, i: int) -> str:
        """Quote a row."""
        return quote(" | ".join(filter(None, self.row(i))))

    # Narrowing and reporting

    def note(self, text: str) -> None:
        """Record something that was assumed or set aside."""
        self.notes = (*self.notes, text)

    def warn(self, text: str) -> None:
        """Record something that may make the result wrong."""
        self.warnings = (*self.warnings, text)

    def set_aside(self, rows: Iterable[int], kind: str, *, is_guess: bool = False) -> None:
        """Remove rows, and say what they were taken for: in a warning, if they may be counts."""
        gone = sorted(rows)
        if not gone:
            return
        shown = listing([self.show(i) for i in gone[:_MOST_ROWS_SHOWN]])
        if len(gone) > _MOST_ROWS_SHOWN:
            shown += " ..."
        text = f"Set aside {self.where(gone)} as {kind}: {shown}."
        if is_guess or any(_is_only_numbers(self.row(i)) for i in gone):
            self.warn(
                f"{text} That is a guess. Delete what is not data from the file, "
                "and make what is data look like the other rows."
            )
        else:
            self.note(text)
        self.remove(gone)

    def remove(self, rows: list[int]) -> None:
        """Remove rows without a word."""
        self._kept = np.delete(self._kept, rows)
        self.lines = np.delete(self.lines, rows)


def _is_only_numbers(row: Row) -> bool:
    """Tell whether a row has numbers and nothing that labels them."""
    return all(is_number(cell) for cell in row if cell)
