"""Recognise capture histories, which hold counts only indirectly."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ztpgini._wording import quote

from . import names
from .advice import see_recipe
from .columns import Column

SEE_RECIPE = see_recipe("Capture histories")
_ALPHABETS = set("01."), set("0ABCD.")  # a dot is an occasion with no search; letters are states
# The program MARK takes a comment before a history, and a frequency after it.
_AROUND_A_HISTORY = re.compile(r"^/\*.*\*/ *| +\d+$")


class Histories(NamedTuple):
    """Capture histories in a file."""

    description: str  # for a message
    captures: list[int]  # in each of the first rows


def find_histories(columns: list[Column]) -> Histories | None:
    """Find histories among the columns: as strings in one, or else as a matrix of several."""
    for column in columns:
        if _are_histories(column.values) and not column.named(names.IDENTIFIER):
            return Histories(
                f"The cells of {column.label}, such as {quote(column.values[0])}, are capture "
                f"histories: a count is the number of captures in one. {SEE_RECIPE}",
                list(map(_count_captures, column.top)),
            )
    return _find_matrix(columns)


def _count_captures(history: str) -> int:
    return len(re.findall("[^0.]", _AROUND_A_HISTORY.sub("", history)))


def _are_histories(cells: Sequence[str]) -> bool:
    """Tell whether cells are strings such as 01101 or 0A0B, with a place for each occasion."""
    cells = [_AROUND_A_HISTORY.sub("", cell) for cell in cells]
    are_equally_long = len(set(map(len, cells))) == 1
    if not are_equally_long or not any(set("".join(cells)) <= letters for letters in _ALPHABETS):
        return False
    has_leading_zero = any(re.match(r"0[^.]", cell) for cell in cells)
    has_early_capture = any(cell[:-1].strip("0") for cell in cells)  # 001 is only a padded count
    return has_leading_zero and has_early_capture


def _find_matrix(columns: list[Column]) -> Histories | None:
    """Find a matrix of captures: columns of 0 and 1 that are not traits, as 'male,insured' are.

    Its signs are a 1 in every row, and at most one other column. Two occasions, as in
    'id,may,june', need both signs. Three or more need either.
    """
    occasions = [c for c in columns if c.is_binary]
    if len(occasions) < 2:
        return None
    rows = map("".join, zip(*(c.top for c in occasions), strict=True))
    captures = [len(re.findall("(?i)1|true", row)) for row in rows]
    all_were_caught = all(captures)
    has_little_else = len(occasions) >= len(columns) - 1
    if len(occasions) == 2:
        is_matrix = all_were_caught and has_little_else
    else:
        is_matrix = all_were_caught or has_little_else
    if not is_matrix:
        return None
    return Histories(
        f"{len(occasions)} columns hold only 0 and 1, like a matrix of capture histories, "
        f"whose counts are the row sums. {SEE_RECIPE}",
        captures,
    )
