"""Ask what speaks against a reading, whether it was guessed or given by options.

A check raises a doubt about what cannot be right, and returns one about what may be wrong.
"""

import re
from statistics import median

import numpy as np

from ztpgini._wording import quote

from . import captures, frequencies
from .advice import Doubt, see_recipe
from .cells import canonical_id, id_form, is_number, is_word
from .columns import SURELY_SERIAL, Column, Reading, why_too_wide
from .grid import Area, Grid

_PERHAPS_SERIAL = 5  # 1, 2, 3, 4 may well be counts
_SMALLEST_TYPICAL_CODE = 10  # 02139 is a code, and 002 a padded count
_FEWEST_LONG_HISTORIES = 3  # distinct ones, since 10 and 11 may well be counts
_INDEX_NAMES = ("", "#", "index")  # of the classes, in what pandas' value_counts() writes
_MORE_THAN_ONE_WORD = re.compile(r"[^\w.-]")
_LIST_BRACKETS = re.compile(r"^c\(|[\[\](){}'\"]")  # as in R's c("P1", "P2"), or ['P1', 'P2']
_BETWEEN_IDS = re.compile(r"\s*(?:[,;|&+、\n]| (?:and|or|und|oder|et|ou|en|[yoei]) )\s*")
_SELDOM_INSIDE_AN_ID = re.compile(r"[;|]| or ")


def check(grid: Grid, columns: list[Column], reading: Reading) -> list[Doubt]:
    """Run the checks that suit this reading, and return their doubts."""
    read = columns[reading.j].with_every_value()
    columns = [read if c.j == reading.j else c for c in columns]
    unused = [c for c in columns if c.j not in (reading.j, reading.frequency) and c.values]
    _report_hidden_and_merged(grid, read, holds_ids=reading.by_id)
    if reading.by_id:
        doubts = [_several_ids(read, columns), frequencies.doubt_unused(read, unused, by_id=True)]
    elif reading.frequency is not None:
        how_often = columns[reading.frequency]
        _report_hidden_and_merged(grid, how_often, holds_ids=False)
        doubts = [
            _not_counts(read, columns, is_table=True),
            frequencies.doubt_given(read, how_often, unused),
        ]
    else:
        doubts = [
            _not_counts(read, columns, is_table=False),
            frequencies.doubt_unused(read, unused, by_id=False),
            *frequencies.doubt_read_as_counts(read, unused),
        ]
        _report_row_numbers(grid, read)
    return [doubt for doubt in doubts if doubt is not None]


def refuse_labels(read: Column, reading: Reading) -> None:
    """Refuse a list whose counts are all words, such as the names of species."""
    if reading == Reading(read.j) and read.values and all(map(is_word, read.values)):
        by_id = {"count_by": read.as_typed}, "in place of --column, to count the rows of each"
        problem = f"The cells of {read.label}, such as {quote(read.values[0])}, are not counts."
        raise Doubt(problem, [] if read.is_distinct else [by_id])


def _report_hidden_and_merged(grid: Grid, column: Column, *, holds_ids: bool) -> None:
    """Warn of hidden and merged cells in a column that is read, and refuse merged ids."""
    if rows := _rows_within(grid, grid.hidden, column.j):
        grid.warn(
            f"In {column.label}, the cells of {grid.where(rows)} are hidden, but were read. "
            "Delete what should not count."
        )
    if rows := _rows_within(grid, grid.merged, column.j):
        problem = (
            f"In {column.label}, the cells of {grid.where(rows)} are merged, so only the first of "
            "each has a value. Unmerge them and fill them in."
        )
        if holds_ids:
            raise Doubt(problem)
        grid.warn(problem)


def _rows_within(grid: Grid, areas: list[Area], j: int) -> list[int]:
    """Return the rows whose cell in column `j` lies in any of these areas of the sheet."""
    rows: set[int] = set()
    for area in areas:
        if j in area.columns:
            start, stop = np.searchsorted(grid.lines, [area.rows.start, area.rows.stop])
            rows.update(range(start, stop))
    return sorted(rows)


def _report_row_numbers(grid: Grid, read: Column) -> None:
    """Point out counts that go 1, 2, 3, 4, 5, although their name does not mark them as ids."""
    if read.rises_by_one and not read.is_id and len(grid) >= _PERHAPS_SERIAL:
        report = grid.warn if len(grid) >= SURELY_SERIAL else grid.note
        report(f"The values of {read.label} look like ids or row numbers.")


def _several_ids(read: Column, columns: list[Column]) -> Doubt | None:
    """Look for a list of ids in one cell, such as 'P1, P2' or 'Ann & Bo', but not 'Lee, Ann'."""
    compound = list(filter(_MORE_THAN_ONE_WORD.search, read.values))
    if not compound:
        return None
    of_ids = [c for c in columns if c is read or c.is_distinct or not c.is_numeric]
    known = {canonical_id(cell) for c in of_ids for cell in c.values}
    for cell in compound:
        text = _LIST_BRACKETS.sub("", canonical_id(cell) or "")
        is_sure = _is_surely_a_list(text, known)
        if is_sure or _may_be_a_list(text, known):
            problem = f"In {read.label}, {quote(cell)} looks like several ids; each needs a row."
            doubt = Doubt(f"{problem} {see_recipe('Several ids in a cell')}")
            if is_sure:
                raise doubt
            return doubt
    return None


def _is_surely_a_list(text: str, known: set[str | None]) -> bool:
    """Tell whether the parts of a cell are all ids elsewhere, or all of one form, as P8|P9 are."""
    parts = list(filter(None, _BETWEEN_IDS.split(text)))
    if len(parts) < 2:
        return False
    forms = set(map(id_form, parts))
    share_a_form = len(forms) == 1 and None not in forms
    return known.issuperset(parts) or (share_a_form and not is_number(text))


def _may_be_a_list(text: str, known: set[str | None]) -> bool:
    """Tell whether a cell is like 'Ann or Cy', or like 'P1/P2' where both are ids elsewhere."""
    words = re.split("[ /]+", text)
    are_known = len(words) > 1 and known.issuperset(words) and len(set(map(id_form, words))) == 1
    return are_known or _SELDOM_INSIDE_AN_ID.search(text) is not None


def _not_counts(read: Column, columns: list[Column], *, is_table: bool) -> Doubt | None:
    """Look for signs that the counts are capture histories, ids, codes or part of a wide table."""
    if histories := captures.find_histories([read]):
        raise Doubt(histories.description)
    may_be_an_occasion = read.is_binary and len(read.values) > 1
    if may_be_an_occasion and (histories := captures.find_histories(columns)):
        return Doubt(histories.description)
    if problem := why_too_wide(columns, is_table=is_table):
        return Doubt(problem)
    is_index_of_classes = is_table and read.name in _INDEX_NAMES
    if read.is_id and read.is_distinct and not is_index_of_classes:
        return Doubt(f"The values of {read.label} look like ids or row numbers, and not counts.")
    return _codes_as_counts(read)


def _codes_as_counts(read: Column) -> Doubt | None:
    """Look for codes such as 02139, and for histories such as 1101 that lost a leading zero."""
    padded = [cell for cell in read.values if re.fullmatch(r"0\d\d+", cell)]
    are_padded_codes = bool(padded) and median(read.numbers or [0]) >= _SMALLEST_TYPICAL_CODE
    long_numbers = [cell for cell in read.values if cell.isdecimal() and len(cell) > 1]
    has_only_0_and_1 = set("".join(read.values)) <= set("01.")
    are_histories = has_only_0_and_1 and len(long_numbers) >= _FEWEST_LONG_HISTORIES
    if not (are_padded_codes or are_histories):
        return None
    return Doubt(
        f"The cells of {read.label}, such as {quote(max(padded or read.values))}, look like "
        f"codes or capture histories. {captures.SEE_RECIPE}"
    )
