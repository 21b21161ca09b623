"""Choose the columns to read when the options do not, or ask the user to."""

import re
from itertools import permutations

from ztpgini._wording import listing, quote

from . import names
from .advice import Doubt, Question, Remedy, delimiter_remedies, offer
from .captures import find_histories
from .cells import DECIMAL_MARKS, is_year
from .classes import are_class_names
from .columns import SAMPLE_ROWS, Column, Reading, describe, why_too_wide
from .frequencies import is_table
from .grid import Grid

_LONGEST_TABLE = 100  # more numbered rows than this make a list, not a frequency table
_FEWEST_CLASS_COLUMNS = 3  # as in 'site,f1,f2,f3'
_FORMS = (
    "Name the columns with --column C if each row is one individual, "
    "--column C --frequency F if each row is a count and how often it occurs, "
    "or --count-by ID to count the rows of each id."
)


def choose(grid: Grid, counts: int | None, frequency: int | None) -> Reading:
    """Return the columns of counts and of frequencies, filling in those that were not given."""
    if counts is None:
        counts, frequency = _guess(grid, frequency)
    elif frequency is None and grid.is_turned:
        frequency = _row_of_frequencies(grid, counts)
    if counts == frequency:
        raise ValueError(f"--column and --frequency are both {grid.label(counts)}.")
    return Reading(counts, frequency)


def with_columns_and_forms(grid: Grid, problem: str) -> str:
    """Add to a refusal what a user needs to name the columns: those of the file, and the forms."""
    return f"{problem} {names.list_names(grid.headings, grid.column_word)} {_FORMS}"


def refuse_a_leading_year(grid: Grid, counts: int) -> None:
    """Refuse a column such as 2020, 1, 1, 2, whose first cell may be its heading."""
    first, *rest = (row[counts] for row in grid.top(SAMPLE_ROWS))
    others_are_shorter = not any(re.match(r"\d{4}", cell) for cell in rest)
    if is_year(first) and rest and others_are_shorter:
        remedies: list[Remedy] = [
            ({"column": first}, "if it heads the column"),
            ({"header": bool(grid.names)}, "if it is a count"),
        ]
        raise Doubt(grid.at(0, f"{quote(first)} could be a year or a count."), remedies)


def _row_of_frequencies(grid: Grid, counts: int) -> int:
    """Find the frequencies of a table that ran across the page: its only other row."""

    def could_be(c: Column) -> bool:
        """Tell whether a row is neither the classes, an index nor percentages."""
        is_pandas_index = c.j == 0 and not c.name
        return not (c.j == counts or is_pandas_index or c.named(names.SHARE))

    rows = list(filter(could_be, describe(grid)))
    if len(rows) == 1:
        return rows[0].j
    problem = "The table has no single row of frequencies."
    if not rows:
        raise Doubt(problem)
    answers = [({"frequency": c.as_typed}, f"for {c.label}") for c in rows]
    raise Question(f"{problem} {offer(answers)}")


def _guess(grid: Grid, frequency: int | None) -> tuple[int, int | None]:
    """Find the counts in a single column, a table with plain names, or the only numbers."""
    used = [c for c in describe(grid) if c.is_used and c.j != frequency]
    if len(used) == 1 and not used[0].named(names.IDENTIFIER, names.INFECTOR):
        return used[0].j, frequency
    has_pairs = frequency is None and any(c.named(names.INFECTOR) for c in used)
    if has_pairs:
        raise _refusal(grid, used, "The table looks like a list of infectors and infectees.")

    numeric = [c for c in used if c.is_numeric]
    candidates = [c for c in numeric if not c.is_id]
    if frequency is None and (table := _plain_table(candidates)):
        grid.note("The column names mark a frequency table.")
        return table
    if len(candidates) == 1:
        (only,) = candidates
        if frequency is not None or not _may_be_something_else(grid, only, numeric):
            if ids := [c.label for c in numeric if c is not only]:
                grid.note(f"Took {listing(ids)} for identifiers or row numbers.")
            return only.j, frequency
    raise _refusal(grid, used, _why_no_guess(grid, numeric, frequency))


def _plain_table(candidates: list[Column]) -> tuple[int, int] | None:
    """Find a frequency table whose names are as plain as 'count' and 'frequency'."""
    counts = [c for c in candidates if c.named(names.COUNT)]
    frequencies = [c for c in candidates if c.named(names.FREQUENCY)]
    if len(counts) == len(frequencies) == 1 and counts[0].is_distinct:
        return counts[0].j, frequencies[0].j
    return None


def _may_be_something_else(grid: Grid, only: Column, numeric: list[Column]) -> bool:
    """Tell whether the only candidate may still not be counts, as in 'id,age' or ',count'."""
    # pandas writes value_counts() as an index of classes, and their frequencies under 'count'.
    has_index = any(c.named(names.ROW_NUMBER) for c in numeric)
    is_short_tally = only.named(names.COUNT_OR_FREQUENCY) and len(grid) <= _LONGEST_TABLE
    may_be_frequencies = has_index and (only.named(names.FREQUENCY) or is_short_tally)
    return may_be_frequencies or only.named(names.NOT_A_COUNT) or only.is_serial


def _why_no_guess(grid: Grid, numeric: list[Column], frequency: int | None) -> str:
    """Say why no column stands out as the counts."""
    labels = listing([c.label for c in numeric])
    if not numeric:
        return f"No column holds counts: {grid.where([0])} is {grid.show(0)}."
    if len(numeric) == 1:
        return f"The only numbers, in {labels}, look like ids, row numbers or the like."
    if len(numeric) == 2 and frequency is None:
        return f"The numbers in {labels} could be id and count, or count and frequency."
    return "It is not clear which column holds the counts."


def _refusal(grid: Grid, used: list[Column], problem: str) -> Doubt:
    """Ask for the columns. A shape that explains the file better takes the place of `problem`."""
    if shape := _unreadable_shape(used):
        return Doubt(with_columns_and_forms(grid, shape))
    message = with_columns_and_forms(grid, problem)
    numeric = [c for c in used if c.is_numeric]
    if not numeric:
        return Doubt(message, delimiter_remedies("".join(grid.row(0))))
    pair = [c for c in numeric if not c.named(names.SHARE)][-2:]  # row numbers would come first
    rest = [c for c in used if c not in pair]
    remedies = [k.with_frequency(f) for k, f in permutations(pair, 2) if is_table(k, f, rest, None)]
    may_be_split_numbers = len(numeric) == 2 and grid.delimiter == "," and not grid.names
    if may_be_split_numbers:  # as 1,200 over 2,500
        remedies += [({"decimal": mark}, "if commas are inside numbers") for mark in DECIMAL_MARKS]
    return Question(message, remedies)


def _unreadable_shape(used: list[Column]) -> str | None:
    """Describe a table whose counts are in no single column, if this is one."""
    if not used:
        return None
    too_wide = why_too_wide(used)
    headings = [c.name or "" for c in used if c.is_numeric]
    has_column_per_class = len(headings) >= _FEWEST_CLASS_COLUMNS and are_class_names(headings)
    if has_column_per_class and not too_wide:
        return "The columns are named like classes. Put the counts and frequencies in two columns."
    histories = find_histories(used)
    return histories.description if histories else too_wide
