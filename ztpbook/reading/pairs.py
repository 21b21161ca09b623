"""Count the rows of each id, as in a list of infector-infectee pairs or one of captures."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ztpgini._wording import listing, plural, quote

from .advice import Doubt
from .cells import BROKEN_FORMULA, canonical_id, words_of
from .grid import Grid
from .names import INFECTEE
from .store import Codes

Ids = NDArray[np.int64]  # a number for the id in each row
_NO_ID = -1
_CODE_FOR_NOBODY = re.compile(r"0+|-\d+|imported|community")
_CODE_OR_REAL_ID = re.compile(r"99+|index( case)?|primary")
_ZEROS_AND_PUNCTUATION = re.compile(r"(?<!\d)0+|[\W_]")  # all that tells P-01 from P1


def count_rows(grid: Grid, j: int) -> tuple[Counter[int], int]:
    """Return how many ids in column `j` have each number of rows, and how many rows have none."""
    ids = _checked_ids(grid, j)
    has_id = ids != _NO_ID
    missing = np.flatnonzero(~has_id)
    if missing.size:
        grid.note(f"Left out {plural(missing.size, 'row')} with no id, on {grid.where(missing)}.")

    infectees = [
        k for k, name in enumerate(grid.names) if k != j and INFECTEE.fullmatch(words_of(name))
    ]
    if len(infectees) == 1:
        is_counted = _new_pairs(grid, ids, infectees[0])
    else:
        is_counted = has_id
        _note_identical_rows(grid, has_id)

    is_outbreak = "infect" in words_of(grid.headings[j])
    example = ", such as cases who infected nobody," if is_outbreak else ""
    grid.note(f"Ids with no rows{example} cannot be seen, so the number of zeros is not known.")
    rows_of_id = np.bincount(ids[is_counted], minlength=ids.max() + 1)
    ids_in_use = np.flatnonzero(np.bincount(ids[has_id]))
    return Counter(rows_of_id[ids_in_use].tolist()), missing.size


def _checked_ids(grid: Grid, j: int) -> Ids:
    """Number the ids in the column that is counted by, and report any that look wrong."""
    cells, codes = grid.coded(j)
    _refuse_broken_cells(grid, j, cells, codes)
    id_of_code, id_of_name = _merge_spellings(cells)
    ids = id_of_code[codes]
    _note_merged_spellings(grid, cells, id_of_code)
    _note_similar_ids(grid, cells, id_of_name)
    _report_codes_for_nobody(grid, cells, id_of_name, ids[ids != _NO_ID])
    return ids


def _unchecked_ids(grid: Grid, j: int) -> Ids:
    """Number the ids in a column that serves only to tell pairs apart."""
    cells, codes = grid.coded(j)
    id_of_code, _ = _merge_spellings(cells)
    return id_of_code[codes]


def _merge_spellings(cells: dict[int, str]) -> tuple[Ids, dict[str, int]]:
    """Give the spellings of one id, such as p1 and P1, one number: the code of the first.

    Return that number for each cell's code (`_NO_ID` if missing), and for each canonical id.
    """
    id_of_code = np.full(max(cells) + 1, _NO_ID, np.int64)
    id_of_name: dict[str, int] = {}
    for code, cell in cells.items():
        if (name := canonical_id(cell)) is not None:
            id_of_code[code] = id_of_name.setdefault(name, code)
    return id_of_code, id_of_name


def _refuse_broken_cells(grid: Grid, j: int, cells: dict[int, str], codes: Codes) -> None:
    """Refuse an id such as #REF!, which would gather unrelated rows."""
    for code, cell in cells.items():
        if BROKEN_FORMULA.fullmatch(cell):
            problem = f"{quote(cell)} is an error or a formula with no saved result. Correct it."
            raise Doubt(grid.at(int(np.argmax(codes == code)), f"in {grid.label(j)}, {problem}"))


def _note_merged_spellings(grid: Grid, cells: dict[int, str], id_of_code: Ids) -> None:
    """Say which cells were taken for one id, such as p1 and P1."""
    is_respelt = (id_of_code != _NO_ID) & (id_of_code != np.arange(len(id_of_code)))
    merged = [
        f"{quote(cells[code])} with {quote(cells[id_of_code[code]])}"
        for code in np.flatnonzero(is_respelt).tolist()
    ]
    if merged:
        grid.note(f"Merged spellings of one id: {listing(merged)}.")


def _note_similar_ids(grid: Grid, cells: dict[int, str], id_of_name: dict[str, int]) -> None:
    """Point out ids that were kept apart but may be one, such as P-01 and P1."""
    apart = []
    first_like: dict[str, int] = {}
    for name, code in id_of_name.items():
        like = first_like.setdefault(_ZEROS_AND_PUNCTUATION.sub("", name), code)
        if like != code:
            apart.append(f"{quote(cells[code])} from {quote(cells[like])}")
    if apart:
        grid.note(f"Kept similar ids apart: {listing(apart)}. Respell any that are one.")


def _report_codes_for_nobody(
    grid: Grid, cells: dict[int, str], id_of_name: dict[str, int], ids: Ids
) -> None:
    """Warn of an id such as 0 or 'imported', and of one such as 99 if it has the most rows."""
    rows_of_id = np.bincount(ids)
    likely: list[str] = []
    possible: list[str] = []
    for name, code in id_of_name.items():
        if _CODE_FOR_NOBODY.fullmatch(name):
            likely.append(quote(cells[code]))
        elif _CODE_OR_REAL_ID.fullmatch(name):
            has_most_rows = rows_of_id[code] == rows_of_id.max()
            (likely if has_most_rows else possible).append(quote(cells[code]))
    text = "Counted as one id each: {}. Write NA instead of a code for nobody, or for not known."
    if likely:
        grid.warn(text.format(listing(likely)))
    if possible:
        grid.note(text.format(listing(possible)))


def _new_pairs(grid: Grid, ids: Ids, column: int) -> NDArray[np.bool_]:
    """Mark the rows that pair an id with somebody in `column` for the first time."""
    partners = _unchecked_ids(grid, column)
    has_id, has_partner = ids != _NO_ID, partners != _NO_ID
    alone = np.flatnonzero(has_id & ~has_partner)
    if alone.size:
        problem = f"Nobody is named in {grid.label(column)} on {grid.where(alone)}"
        grid.note(f"{problem}, which adds 0 to a count.")
    is_pair = has_id & has_partner
    possible_partners = partners.max() - _NO_ID + 1  # from _NO_ID up, so that no two pairs collide
    number_of_pair = ids * possible_partners + partners
    is_new = _is_first(number_of_pair)
    repeats = np.flatnonzero(is_pair & ~is_new)
    if repeats.size:
        grid.note(f"Set aside {grid.where(repeats)} for repeating an earlier pair.")
    return is_pair & is_new


def _note_identical_rows(grid: Grid, has_id: NDArray[np.bool_]) -> None:
    """Point out rows that repeat. They still count: an animal may be caught twice in one trap."""
    if grid.width == 1:
        return
    rows = np.fromiter((hash(grid.row(i)) for i in range(len(grid))), np.int64)
    repeats = np.flatnonzero(has_id & ~_is_first(rows))
    if repeats.size:
        advice = "Delete any that were entered twice."
        grid.note(f"Identical rows were each counted ({grid.where(repeats)}). {advice}")


def _is_first(values: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Mark the first place at which each value occurs."""
    is_first = np.zeros(len(values), bool)
    is_first[np.unique(values, return_index=True)[1]] = True
    return is_first
