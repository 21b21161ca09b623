"""Warn when the structure of a file allows another reading than the one that was made."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ztpgini._wording import listing, quote

from . import names
from .advice import Remedy, offer
from .cells import MISSING, NEEDS_EXACT_COUNTS, is_missing
from .classes import open_class_among
from .columns import SAMPLE_ROWS, Column, Reading
from .grid import Grid

_MOST_OFFERS = 8


def warn_of_a_guess(grid: Grid, columns: list[Column], reading: Reading) -> None:
    """Warn that no column was named, unless the file has no other reading."""
    read, frequency = columns[reading.j], reading.frequency
    others = [c for c in columns if c.is_used and c.j not in (read.j, frequency)]
    if frequency is not None:  # percentages belong to a plain table
        others = [c for c in others if not c.named(names.SHARE)]

    empty = [c for c in others if not c.values]
    countable = [c for c in others if c.values and c.is_numeric and not c.is_id]
    repeating = [c for c in others if not c.is_distinct or grid.has_repeats(c.j)]
    if frequency is None and _may_be_ids(grid, read, others):
        repeating.insert(0, read)
    if not (empty or countable or repeating):
        return

    text = f"No column was named, so {read.label} was read as the counts, but that is a guess."
    if empty:
        text += f" Nothing is filled in under {listing([c.label for c in empty])}."
    if frequency is None:
        readings: list[Remedy] = [({"column": read.as_typed}, "if the guess is right")]
    else:
        readings = [read.with_frequency(columns[frequency])]
    for column in [c for c in countable if c.is_mostly_whole][:_MOST_OFFERS]:
        readings.append(({"column": column.as_typed}, "if that holds the counts"))
    for column in repeating[:_MOST_OFFERS]:
        readings.append(({"count_by": column.as_typed}, "to count the rows of each of its values"))
    grid.warn(f"{text} Naming the column ends this warning. {offer(readings)}")


def _may_be_ids(grid: Grid, read: Column, others: list[Column]) -> bool:
    """Tell whether the numbers may be ids, as in 'giver,taker' over '7,T7' and '7,T8'.

    Ids come before their counts, so numbers that repeat in front of another column may be ids.
    """
    if read.named(names.COUNT, names.COUNT_OR_FREQUENCY) or not any(c.j > read.j for c in others):
        return False
    return not read.is_distinct or grid.has_repeats(read.j)


def warn_of_a_coded_open_class(
    grid: Grid, columns: list[Column], reading: Reading, counts: NDArray[np.int64]
) -> None:
    """Warn of a count that is only the code for a label beside it, such as '4 or more people'."""
    read = columns[reading.j]
    if reading.frequency is None and read.is_distinct:  # any column would seem to label these
        return
    for labels in columns:
        if labels is read or not _each_has_one(zip(read.top, labels.top, strict=True)):
            continue
        cells, label_in_row = grid.coded(labels.j)
        pairs = set(zip(counts.tolist(), label_in_row.tolist(), strict=True))
        label_of = {count: cells[label] for count, label in pairs if count != MISSING}
        if (code := open_class_among(label_of)) is not None:
            grid.warn(
                f"The count {code} in {read.label} was read as exact, but {labels.label} says that "
                f"it stands for {quote(label_of[code])}, an open class or a range. "
                f"{NEEDS_EXACT_COUNTS}"
            )
            return


def warn_of_a_row_per_member(
    grid: Grid, columns: list[Column], j: int, sizes: NDArray[np.int64]
) -> None:
    """Warn of a list of people in which each has the size of their household, or the like.

    `sizes` holds the counts that were read from column `j`, some of which may be MISSING.
    """
    if len(columns) == 1 or sizes.max() < 2:
        return
    # A sorted file may begin with a long run of groups of one, which show nothing.
    first_with_company = int(np.argmax(sizes > 1))
    start = min(first_with_company, max(len(grid) - SAMPLE_ROWS, 0))
    stop = min(start + SAMPLE_ROWS, len(grid))
    sample = [(grid.row(i), int(sizes[i])) for i in range(start, stop) if sizes[i] != MISSING]
    for groups in columns:
        if groups.j == j or not groups.values:
            continue
        members = [(row[groups.j], size) for row, size in sample]
        if _share_their_sizes(members) and _sizes_count_the_rows(grid, groups.j, sizes):
            by_group: Remedy = {"count_by": groups.as_typed}, "to read each group once"
            grid.warn(
                f"The numbers in {grid.label(j)} are the numbers of rows of each value in "
                f"{groups.label}, so a group of 3 was read 3 times, and large groups weigh too "
                f"much. {offer([by_group])}"
            )
            return


def _share_their_sizes(members: list[tuple[str, int]]) -> bool:
    """Tell whether some groups have several members, and the members of each agree on its size."""
    if len({group for group, _ in members}) == len(members):  # the quick answer for ids
        return False
    return _each_has_one(members)


def _each_has_one(pairs: Iterable[tuple[str, object]]) -> bool:
    """Tell whether some of the first cells are not missing, and each has only one partner."""
    known = [cell for cell, _ in set(pairs) if not is_missing(cell)]
    return bool(known) and len(set(known)) == len(known)


def _sizes_count_the_rows(grid: Grid, groups: int, sizes: NDArray[np.int64]) -> bool:
    """Tell whether most sizes above 1 equal the number of rows of their group."""
    _, group = grid.coded(groups)
    rows_of_group = np.bincount(group[sizes != MISSING], minlength=group.max() + 1)
    is_complete = sizes == rows_of_group[group]
    has_company = sizes > 1
    return bool(np.count_nonzero(is_complete & has_company) > np.count_nonzero(has_company) / 2)
