"""Say what each column looks like, from its name and its first rows."""

import re
from copy import copy
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from . import names
from .advice import Remedy
from .cells import is_count_like, is_missing, without_zero_decimals, words_of
from .classes import are_class_names
from .grid import Grid
from .store import Row

SAMPLE_ROWS = 1000
SURELY_SERIAL = 10  # so many counts would repeat a value
# A whole number, even with others after it in the cell, as in '1,486 61.3' or '6 (55%)'
_LEADING_WHOLE = re.compile(r"(\d{1,3}(?:[,.\s'’]\d{3})+|\d{1,15})(?:[.,]0*)?(?: +[\d(].*)?")
_MOST_DIGITS_KEPT = 20
_FEWEST_ROWS_WITH_UNSEEN_HEADING = 4
_WIDTH_OF_A_LIST = 2  # an id and a count
_WIDTH_OF_TWO_CLASSES = 3  # as '1,6,60' over '2,4,40', with percentages
_ZERO_OR_ONE = re.compile(r"(?i)[01]([.,]0)?|true|false")


class Reading(NamedTuple):
    """Which columns are read, and how."""

    j: int  # the column of counts, or of ids
    frequency: int | None = None  # the column of frequencies, in a table
    by_id: bool = False  # whether the counts are the numbers of rows of each id


class Column:
    """The top of one column.

    Attributes
    ----------
    name : str or None
        The words of its heading, or None if the table has no header.
    top : tuple of str
        Its cell in each of the first rows.
    values : list of str
        The cells that are not missing.
    is_used : bool
        Whether it has a name or any cell.
    is_distinct : bool
        Whether none of these values repeats. One further down still may.
    is_binary : bool
        Whether they are all 0 and 1, or true and false.
    """

    def __init__(self, grid: Grid, j: int, top: Row) -> None:
        self._grid = grid
        self.j, self.top, self.label = j, top, grid.label(j)
        self.name = words_of(grid.names[j]) if grid.names else None
        self.values = [cell for cell in top if not is_missing(cell)]
        if not self.values and len(grid) > len(top):
            self.values = grid.distinct_values(j)
        self.is_used = bool(self.name or self.values or any(top))
        self.is_distinct = len(set(self.values)) == len(self.values)
        # Occasions may be numbered 1, 2, 3 in a first row that was not seen to be a header.
        may_start_with_heading = self.name is None and len(top) >= _FEWEST_ROWS_WITH_UNSEEN_HEADING
        body = set(self.values[1:] if may_start_with_heading else self.values)
        self.is_binary = bool(body) and all(map(_ZERO_OR_ONE.fullmatch, body))

    def with_every_value(self) -> "Column":
        """Return a copy whose `values` are the distinct values of the whole column."""
        whole = copy(self)
        whole.values = self._grid.distinct_values(self.j)
        whole.is_binary &= all(map(_ZERO_OR_ONE.fullmatch, whole.values[1:]))  # past any heading
        return whole

    def named(self, *patterns: re.Pattern[str]) -> bool:
        """Tell whether its name fits any of these patterns from `names`."""
        return self.name is not None and any(p.fullmatch(self.name) for p in patterns)

    @cached_property
    def number_in_row(self) -> dict[int, int]:
        """The whole numbers in its first rows, by row."""
        found = {}
        for i, cell in enumerate(self.top):
            if whole := _LEADING_WHOLE.fullmatch(without_zero_decimals(cell)):
                found[i] = int(re.sub(r"\D", "", whole[1])[:_MOST_DIGITS_KEPT])
        return found

    @property
    def numbers(self) -> list[int]:
        """The whole numbers in its first rows, in order."""
        return list(self.number_in_row.values())

    @property
    def is_mostly_whole(self) -> bool:
        """Whether most cells in its first rows are whole numbers."""
        return len(self.numbers) > min(len(self.values), len(self.top)) / 2

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it may be meant for counts, even if two thirds of its values are wrong."""
        amounts = [cell for cell in self.values if is_count_like(cell) or cell.startswith("=")]
        has_enough = bool(amounts) and len(amounts) >= len(self.values) / 3
        return has_enough or self.named(names.COUNT)

    @cached_property
    def rises_by_one(self) -> bool:
        """Whether its numbers go like 4, 5, 6."""
        return len(self.numbers) > 1 and all(b == a + 1 for a, b in pairwise(self.numbers))

    @property
    def is_serial(self) -> bool:
        """Whether its numbers rise by one, or are many and never repeat."""
        never_repeat = len(set(self.numbers)) == len(self.numbers)
        return self.rises_by_one or (never_repeat and len(self.numbers) >= SURELY_SERIAL)

    @property
    def is_id(self) -> bool:
        """Whether it is named as ids or row numbers: 1, 2, 3 alone could as well be classes."""
        is_later_and_unnamed = self.j > 0 and not self.name  # an index comes first
        is_row_number = self.named(names.ROW_NUMBER) and not is_later_and_unnamed
        return self.named(names.IDENTIFIER) or (is_row_number and self.is_serial)

    @property
    def as_typed(self) -> str:
        """What to type after an option to choose this column."""
        return names.as_typed(self.j, self._grid.headings)

    def with_frequency(self, other: "Column") -> Remedy:
        """Offer to read this column as the counts of a table, and another as their frequencies."""
        return {"column": self.as_typed, "frequency": other.as_typed}, "for a frequency table"


def describe(grid: Grid) -> list[Column]:
    """Return what each column of a rectangular grid looks like."""
    tops = zip(*grid.top(SAMPLE_ROWS), strict=True)
    return [Column(grid, j, top) for j, top in enumerate(tops)]


def why_too_wide(columns: list[Column], *, is_table: bool = False) -> str | None:
    """Say so if the numbers run across the page, as in '1 1 2 1 1' over '2 1 1 3 1'."""
    rows, headings = len(columns[0].top), [c.name or "" for c in columns]
    has_own_names = any(headings) and not are_class_names(headings)
    is_one_row_of_counts = rows == 1 and not is_table  # as 'Ann,Bo,Cy' over '1,4,2'
    if has_own_names and not is_one_row_of_counts:
        return None
    numeric = len([c for c in columns if c.is_numeric])
    usual_width = _WIDTH_OF_TWO_CLASSES if rows == 2 else _WIDTH_OF_A_LIST
    nearly_all_are_numeric = numeric >= len(columns) - 1
    if numeric > rows and numeric > usual_width and nearly_all_are_numeric:
        return "The table has more columns of numbers than rows. Put the counts in one column."
    return None
