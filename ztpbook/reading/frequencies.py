"""Check for frequencies that were left out, read as counts, or are none.

`read` is the column of counts or ids, and `unused` are the columns that were not read.
"""

import re
from collections.abc import Iterator

from ztpgini._wording import quote

from . import classes, names
from .advice import Doubt
from .captures import find_histories
from .cells import is_number
from .classes import ClassLabels
from .columns import Column

_SIGNS_OF_A_SMALL_TABLE = 2  # of the three in `is_table`
_LONGEST_SYMBOL = 2  # a longer name, such as 'nest', is a word
_LONGEST_SHORT_TABLE = 5  # such a table may stop before its frequencies fall
_WIDEST_TABLE = 20  # a file with more columns is a list
_SMALLEST_WEIGHT = 10  # a survey's unit stands for many; a tail's frequencies are small
_LETTER_AND_NUMBER = re.compile(r"\w[\W_]*\d+")  # 'F1' or 'N-1', but not 'Family size 1'


def is_table(k: Column, freq: Column, others: list[Column], chosen: Column | None) -> bool:
    """Tell whether `k` holds the classes of a table, and `freq` their frequencies.

    The numbers decide. Only if a list could have them too do the names count, and which of the
    two the user has `chosen`.
    """
    steps, _ = rank = _as_classes(k, others)
    if not freq.is_mostly_whole or rank <= _as_classes(freq, []):
        return False
    rows = k.number_in_row, freq.number_in_row
    has_few_columns = len([c for c in others if not c.named(names.SHARE)]) < len(k.top) / 2
    if has_few_columns and steps > 0 and classes.must_be_frequencies(*rows, _has_ids([k])):
        return True
    traits = [c for c in [freq, *others] if c.is_binary or c.named(names.NOT_A_COUNT)]
    has_trait = any(len(set(c.values)) > 1 for c in traits)
    has_individuals = _has_ids([k, *others]) or (k.is_distinct and has_trait)
    if chosen is None or freq in traits or freq.is_id:
        return False
    falls, is_named = classes.fall_like_frequencies(*rows), freq.named(names.ANY_FREQUENCY)
    if has_individuals:  # as in 'id,size,freq'
        return falls and is_named and not _has_ids([k]) and _is_in_class_order(k, others)
    if chosen is freq:  # beside any numbered rows, so only a name can tell
        return steps > 0 and (is_named or (falls and k.named(names.ANY_COUNT)))
    is_in_order = _is_in_class_order(k, others) or (k.rises_by_one and not others)
    signs = [falls, is_named or freq.named(names.PERHAPS_FREQUENCY), is_in_order]
    return signs.count(True) >= _SIGNS_OF_A_SMALL_TABLE


def _as_classes(column: Column, others: list[Column]) -> tuple[int, bool]:
    """Rank a column as classes: by how many values are one above another, then by rising."""
    numbers, values = column.numbers, set(column.numbers)
    if column.is_mostly_whole and (column.is_distinct or _is_in_class_order(column, others)):
        starts_low = min(values) <= max(classes.HIGHEST_FIRST_CLASS, max(values) - min(values))
        if starts_low and len(values) > 1:
            return len([k for k in values if k - 1 in values]), numbers == sorted(numbers)
    return -1, False


def doubt_unused(read: Column, unused: list[Column], *, by_id: bool) -> Doubt | None:
    """Look for a table in what was read as a list, as in 'size,homes' or 'from,to,freq'."""
    for column in [] if by_id or len(unused) > _WIDEST_TABLE else unused:
        others = [c for c in unused if c is not column]
        if is_table(column, read, others, chosen=read):
            return _counts_are_in(column, read)
        if is_table(read, column, others, chosen=read):
            return _not_used(column, read)
    named = [c for c in unused if c.named(names.ANY_FREQUENCY) and c.is_mostly_whole]
    if named and not (named[0].is_binary or _has_ids(unused)):
        return _not_used(named[0], None if by_id else read)
    return None


def _counts_are_in(k: Column, freq: Column) -> Doubt:
    problem = f"The counts may be the classes in {k.label}, with frequencies in {freq.label}."
    return Doubt(problem, [k.with_frequency(freq)])


def _not_used(freq: Column, k: Column | None) -> Doubt:
    """Say that a column looks like frequencies, and what to do if they share cells: '6 (55%)'."""
    problem = f"The numbers in {freq.label} look like frequencies, and were not used."
    if any(" " in cell and not is_number(cell) for cell in freq.values):
        problem += " Save the counts and the frequencies as two columns of a CSV file."
    return Doubt(problem, [k.with_frequency(freq)] if k else [])


def _has_ids(unused: list[Column]) -> bool:
    """Tell whether a column of ids shows that each row is one individual."""
    return any(c.named(names.IDENTIFIER) and c.is_distinct for c in unused)


def _is_in_class_order(read: Column, unused: list[Column]) -> bool:
    """Tell whether a column runs like the classes of a one-way or a two-way table."""
    is_two_way = any(classes.are_two_way_classes(read.top, other.top) for other in unused)
    return is_two_way or classes.run_like_classes(read.numbers)


def doubt_read_as_counts(read: Column, unused: list[Column]) -> Iterator[Doubt]:
    """Look for signs that the counts are frequencies, of histories or of labels like 'f2'."""
    if _has_ids(unused):
        return
    is_named = read.named(names.ANY_FREQUENCY)
    is_perhaps_named = read.named(names.PERHAPS_FREQUENCY) and len(unused) == 1
    histories = find_histories(unused)
    if histories and histories.captures != read.numbers and (is_named or is_perhaps_named):
        yield Doubt(f"The numbers in {read.label} look like frequencies. {histories.description}")
    for column in unused:
        is_named_as_ids = bool(column.name) and column.is_id
        if is_named_as_ids or (column.named(names.NOT_A_COUNT) and not is_named):
            continue
        labels = classes.read_class_labels(column.top)
        if _holds_frequencies_of(read, column, labels, len(unused)):
            example = quote(column.top[min(labels.classes)])
            yield Doubt(
                f"The labels in {column.label}, such as {example}, look like classes, and "
                f"{read.label} like their frequencies. A table needs exact counts, in digits. "
                "This does not apply if each row is one individual.",
                [column.with_frequency(read)],
            )
            return


def _holds_frequencies_of(read: Column, column: Column, labels: ClassLabels, width: int) -> bool:
    """Tell whether `read` holds the frequencies of the labels in `column`, one of `width` more."""
    if labels.style is classes.Style.NO_CLASSES:
        return False
    falls = classes.fall_like_frequencies(labels.classes, read.number_in_row)
    in_order = classes.run_like_classes(list(labels.classes.values()))
    is_short_table = in_order and len(labels.classes) <= _LONGEST_SHORT_TABLE
    is_narrow = width < len(labels.classes)  # a list with '2 doses' has more columns
    looks_so = (falls or is_short_table) and is_narrow and not _are_lettered_ids(column)
    return looks_so or read.named(names.ANY_FREQUENCY)


def _are_lettered_ids(column: Column) -> bool:
    """Tell ids from symbols for classes: F1, F2 may be families, and N1, N2 under 'nest' nests."""
    name, first = column.name or "", column.top[0]
    if not _LETTER_AND_NUMBER.fullmatch(first):
        return False
    is_a_thing = len(name) > _LONGEST_SYMBOL and not column.named(names.ANY_COUNT)
    return first.startswith("F") or (is_a_thing and first.startswith(name[0].upper()))


def doubt_given(read: Column, given: Column, unused: list[Column]) -> Doubt | None:
    """Look for signs that what was `given` as frequencies is weights, shares, ids or counts."""
    is_named = given.named(names.ANY_FREQUENCY, names.PERHAPS_FREQUENCY)
    if is_table(given, read, unused, None if is_named or read.named(names.ANY_COUNT) else given):
        return _counts_are_in(given, read)
    if _are_survey_weights(read, given, unused):
        return Doubt(
            f"The numbers in {given.label} look like survey weights. They were read as "
            "frequencies, so n is too large, and the test and intervals do not hold."
        )
    if given.named(names.SHARE, names.IDENTIFIER):
        return Doubt(f"By its name, {given.label} does not hold frequencies, so n may be wrong.")
    return None


def _are_survey_weights(read: Column, given: Column, unused: list[Column]) -> bool:
    """Tell weights by their name, or by large numbers beside counts such as 1, 2, 1, 4."""
    if given.named(names.WEIGHT):
        return True
    groups = [other.top for other in unused if not other.is_distinct]
    a_class_recurs = len(set(zip(read.top, *groups, strict=True))) < len(read.top)
    rows_are_individuals = _has_ids(unused) or a_class_recurs
    are_large = min(given.numbers, default=0) >= _SMALLEST_WEIGHT
    are_classes = read.is_distinct or classes.run_like_classes(read.numbers)
    is_named = given.named(names.ANY_FREQUENCY)
    return rows_are_individuals and are_large and not (are_classes or is_named)
