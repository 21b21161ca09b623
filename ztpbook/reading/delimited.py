"""Split the lines of a text file into cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from ztpgini._wording import quote

from . import dialect
from .advice import Doubt, Options, delimiter_remedies
from .grid import Grid
from .source import to_pieces

_BATCH_ROWS = 128
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)  # Excel's first line
_COMMENT_SIGNS = ("#", "//", "`")
# pandas writes a missing value in a single column as a line with just "", which `csv` would read
# as blank. Quoted once more, it becomes a cell with two quotation marks: a mark for missing.
# The pattern starts with the quotes and looks back for the line's start, which is faster to search.
_LINE_OF_TWO_QUOTES = re.compile('(?m)""(?<=^"")$')
_TWO_QUOTES_QUOTED = '""""""'


def split(data: bytes, chosen: list[str], options: Options) -> Grid:
    """Return the rows of a delimited file, without its comments. The user has `chosen` columns."""
    decimal, count_by = options["decimal"], options["count_by"]
    notes: list[str] = []
    pieces = to_pieces(data, options["encoding"], notes)
    first_lines = pieces[0].split("\n")
    declared = _take_declared_delimiter(first_lines, notes)
    given = options["delimiter"] or declared
    delimiter = given or dialect.detect_delimiter(first_lines, decimal, count_by, notes)
    dialect.mend_header(first_lines, delimiter, chosen, notes)
    pieces[0] = "\n".join(first_lines)

    splitter = _Splitter(delimiter)
    grid = Grid(splitter.rows(pieces))
    grid.delimiter, grid.notes = delimiter, tuple(notes)
    splitter.account_for_lines(grid)
    return grid


def _take_declared_delimiter(lines: list[str], notes: list[str]) -> str | None:
    """Blank a first line such as 'sep=;', and return the delimiter that it names."""
    declared = _DECLARED_DELIMITER.fullmatch(lines[0])
    if not declared:
        return None
    notes.append(f"Set aside line 1, which declares the delimiter: {quote(lines[0])}.")
    lines[0] = ""
    return declared[1] if dialect.is_delimiter(declared[1]) else None


class _Splitter:
    """Feeds text to `csv`, and keeps track of the lines that do not become one row each."""

    def __init__(self, delimiter: str) -> None:
        self.delimiter = delimiter
        self.comments: list[int] = []  # their lines
        self.breaks: list[int] = []  # for each line break inside a quoted cell, its row from 1

    def rows(self, pieces: list[str]) -> Iterator[list[str]]:
        """Yield the cells of each row. A comment gives an empty row."""
        lines = chain.from_iterable(map(io.StringIO, self._tidied(pieces)))
        return chain.from_iterable(self._batches(lines))

    def account_for_lines(self, grid: Grid) -> None:
        """Give a grid of these rows its true line numbers, and notes on the lines it lacks."""
        if self.breaks:
            grid.lines = grid.lines + np.searchsorted(self.breaks, grid.lines)
            grid.blank_lines = grid.blank_lines + np.searchsorted(self.breaks, grid.blank_lines)
        if self.comments:
            grid.blank_lines = np.setdiff1d(grid.blank_lines, self.comments)
            grid.note(f"Set aside {grid.name_lines(self.comments)} as comment.")
        if self.breaks:
            rows, breaks_before = np.unique(self.breaks, return_index=True)
            lines = grid.name_lines(rows + breaks_before)
            grid.note(f"A quoted cell runs on from {lines}, in one row.")

    def _tidied(self, pieces: list[str]) -> Iterator[str]:
        """Yield each piece of text without the comments and padding that `csv` cannot handle."""
        first_line = 1
        for piece in pieces:
            if any(sign in piece for sign in _COMMENT_SIGNS):
                piece = self._without_comments(piece, first_line)
            if self.delimiter == " ":
                piece = "\n".join(" ".join(line.split()) for line in piece.split("\n"))
            if '"' in piece:
                piece = self._without_padding_after_quotes(piece)
                piece = _LINE_OF_TWO_QUOTES.sub(_TWO_QUOTES_QUOTED, piece)
            first_line += piece.count("\n")
            yield piece

    def _without_comments(self, piece: str, first_line: int) -> str:
        """Blank the comments in a piece of text, and record their lines."""
        lines = piece.split("\n")
        for i, line in enumerate(lines):
            if dialect.is_comment(line, self.delimiter):
                self.comments.append(first_line + i)
                lines[i] = ""
        return "\n".join(lines)

    def _without_padding_after_quotes(self, piece: str) -> str:
        """Write '"a" , 1' as '"a", 1'."""
        padding = " \t".replace(self.delimiter, "")
        return re.sub(f'(?m)"[{padding}]+(?={re.escape(self.delimiter)}|$)', '"', piece)

    def _batches(self, lines: Iterable[str]) -> Iterator[list[list[str]]]:
        """Yield the rows many at a time, so that counting their lines costs little."""
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True)
        rows_done = 0
        while True:
            batch: list[list[str]] = []
            try:
                batch.extend(islice(reader, _BATCH_ROWS))
            except csv.Error as error:
                self._record_breaks(batch, rows_done)
                line = rows_done + len(batch) + len(self.breaks) + 1
                raise _why_not_split(error, line) from None
            if not batch:
                return
            has_breaks = reader.line_num > rows_done + len(batch) + len(self.breaks)
            if has_breaks:
                self._record_breaks(batch, rows_done)
            rows_done += len(batch)
            yield batch

    def _record_breaks(self, batch: list[list[str]], rows_before: int) -> None:
        """Record the line breaks inside the cells of these rows."""
        for number, row in enumerate(batch, rows_before + 1):
            self.breaks += [number] * "".join(row).count("\n")


def _why_not_split(error: csv.Error, line: int) -> Doubt:
    """Say why `csv` gave up on the row that starts on this line."""
    problem = "a quotation mark is not closed at the end of its cell"
    if "limit" in str(error):
        problem = f"a cell is longer than {csv.field_size_limit():,} characters, or {problem}"
    return Doubt(f"Line {line}: {problem}.", delimiter_remedies("\t;,"))
