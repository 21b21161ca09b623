"""Tally a list of counts or a frequency table."""

from collections import Counter
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from ztpgini._wording import listing, plural, quote

from . import limits
from .advice import Doubt, Question
from .cells import MISSING, parse
from .grid import Grid

Numbers = NDArray[np.int64]  # one for each row


def parse_counts(grid: Grid, j: int, decimal: str | None) -> Numbers:
    """Read a column of counts, with MISSING where there is none."""
    return _parse_column(grid, j, decimal, "count", limits.MAX_COUNT)


def parse_amounts(grid: Grid, j: int, decimal: str | None) -> Numbers:
    """Read a column in order to add it up, with 0 for whatever is missing or no whole number."""
    cells, codes = grid.coded(j)
    amount_of_code = np.zeros(max(cells) + 1, np.int64)
    for code, cell in cells.items():
        with suppress(Doubt):
            amount_of_code[code] = parse(cell, decimal, "number", limits.MAX_OBSERVATIONS)
    return amount_of_code.clip(min=0)[codes]


def _parse_column(grid: Grid, j: int, decimal: str | None, what: str, limit: int) -> Numbers:
    """Read each distinct cell of a column once, and refuse the first that is not a `what`."""
    cells, codes = grid.coded(j)
    number_of_code = np.zeros(max(cells) + 1, np.int64)
    for code, cell in cells.items():
        try:
            number_of_code[code] = parse(cell, decimal, what, limit)
        except Doubt as doubt:
            raise _with_its_place(doubt, grid, int(np.argmax(codes == code)), j) from None
    return number_of_code[codes]


def _with_its_place(doubt: Doubt, grid: Grid, i: int, j: int) -> Doubt:
    """Add the line and column to a doubt about a cell. In the first row, it may be a header."""
    problem = grid.at(i, f"in {grid.label(j)}, {doubt}")
    if isinstance(doubt, Question):
        return Question(problem)
    if i == 0 and not grid.names:
        as_header = {"header": True}, f"if this {grid.row_word} is the header"
        return Doubt(problem, [*doubt.remedies, as_header])
    return Doubt(problem, doubt.remedies)


def tally(
    grid: Grid, j: int, counts: Numbers, frequency: int | None, decimal: str | None
) -> tuple[Counter[int], int]:
    """Return how often each of the `counts` from column `j` occurs, and how many are missing."""
    if frequency is None:
        values, freq = np.unique(counts, return_counts=True)
    else:
        values, freq = _add_up(grid, counts, _parse_frequencies(grid, frequency, counts, decimal))
    pairs = zip(values.tolist(), freq.tolist(), strict=True)
    table = Counter({value: often for value, often in pairs if often > 0})
    missing = table.pop(MISSING, 0)
    _note_missing(grid, j, np.flatnonzero(counts == MISSING), missing)
    return table, missing


def _parse_frequencies(grid: Grid, j: int, counts: Numbers, decimal: str | None) -> Numbers:
    """Read a column of frequencies. Each count must have one, and their sum has a limit."""
    freq = _parse_column(grid, j, decimal, "frequency", limits.MAX_OBSERVATIONS)
    is_absent = (freq == MISSING) & (counts != MISSING)
    if is_absent.any():
        i = int(is_absent.argmax())
        problem = f"the count {counts[i]} has no frequency in {grid.label(j)}."
        raise Doubt(grid.at(i, f"{problem} Write 0 if it never occurred."))
    freq = freq.clip(min=0)
    is_past_limit = freq.cumsum() > limits.MAX_OBSERVATIONS
    if is_past_limit.any():
        problem = f"the frequencies pass {limits.MAX_OBSERVATIONS:,}, the limit."
        raise Doubt(grid.at(int(is_past_limit.argmax()), problem))
    return freq


def _add_up(grid: Grid, counts: Numbers, freq: Numbers) -> tuple[Numbers, Numbers]:
    """Return the distinct counts and the total frequency of each, and note counts that recur."""
    values, first_row, value_in_row = np.unique(counts, return_index=True, return_inverse=True)
    was_seen_above = first_row[value_in_row] < np.arange(len(grid))
    repeats = np.flatnonzero(was_seen_above & (counts != MISSING))
    if repeats.size:
        grid.note(f"Counts recur on {grid.where(repeats)}; their frequencies were added.")
    return values, np.bincount(value_in_row, freq).astype(np.int64)


def _note_missing(grid: Grid, j: int, rows: NDArray[np.intp], missing: int) -> None:
    """Say how many counts are missing, on which lines, and how they were marked."""
    if rows.size == 0:
        return
    cells, codes = grid.coded(j)
    marks = listing([quote(cells[c]) if cells[c] else "empty" for c in np.unique(codes[rows])])
    grid.note(f"Left out {plural(missing, 'missing count')} on {grid.where(rows)}: {marks}.")
