"""Set aside rows that summarise other rows."""

import re
from collections.abc import Sequence
from contextlib import suppress

from . import limits
from .cells import is_word, parse, shape
from .grid import Grid

_LABEL = re.compile(
    r"^\W{0,3}(?:(?:grand |sub-?|sous-)?totals?(?:[ :(].{0,40})?|sum|summe|gesamt(?:summe)?"
    r"|insgesamt|zusammen|totaal|totale|totalt|suma|summa|soma|somme|razem|celkem|toplam|итого"
    r"|всего|合計|合计|总计|합계|Σ|all|overall|mean|average|median)\W{0,3}$",
    re.IGNORECASE | re.MULTILINE,
)


def set_aside_totals(
    grid: Grid, counts: int | None, frequency: int | None, decimal: str | None
) -> None:
    """Remove total rows. `counts` is None for a list of pairs, which has nothing to add up."""
    summed = counts if frequency is None else frequency
    labelled: set[int] = set()
    for j in range(len(grid.rows[0])):
        cells = grid.column(j)
        if labels := set(_LABEL.findall("\n".join(set(cells)))):
            rows = [i for i, cell in enumerate(cells) if cell in labels]
            if j == counts or _are_totals(grid, rows, j, summed, decimal):
                labelled.update(rows)
            elif rows:
                grid.notes.append(
                    f"Read {grid.where(rows)} as data, although {grid.label(j)} has a word like "
                    "'total'. Delete any row that is a total."
                )
    grid.set_aside(labelled, "total or summary")
    if not grid.rows:
        raise ValueError("The table holds only totals.")
    if counts is not None and summed is not None and not labelled:
        _check_last_row(grid, counts, summed, decimal)


def _amounts(cells: Sequence[str], decimal: str | None) -> list[int]:
    """Read cells as whole numbers, with 0 for any that are not."""
    known: dict[str, int] = {}
    for cell in set(cells):
        with suppress(ValueError):
            known[cell] = parse(cell, decimal, "total", limits.MAX_OBSERVATIONS) or 0
    return [known.get(cell, 0) for cell in cells]


def _are_totals(
    grid: Grid, rows: list[int], j: int, summed: int | None, decimal: str | None
) -> bool:
    """Tell total rows from a category that happens to be called 'total' or 'all'."""
    if not rows:
        return False
    n = len(grid.rows)
    # A category in a later column, or one that recurs, does not label its row.
    leads = all(not any(grid.rows[i][:j]) for i in rows)
    once = len({grid.rows[i][j] for i in rows}) == len(rows)
    if leads and once and rows[0] >= n - len(rows) - 2 and rows[0] > 0:
        return True
    if summed is None:
        return False
    amounts = _amounts(grid.column(summed), decimal)
    whole = sum(amounts) - sum(amounts[i] for i in rows)
    starts, ends = [0, *(i + 1 for i in rows[:-1])], [*rows[1:], n]
    return whole > 0 and all(
        amounts[i] in (whole, sum(amounts[start:i]), sum(amounts[i + 1 : end]))
        and (amounts[i] > 1 or leads)
        for i, start, end in zip(rows, starts, ends, strict=True)
    )


def _check_last_row(grid: Grid, counts: int, summed: int, decimal: str | None) -> None:
    """Look for a total with no label, or with one in an unknown language."""
    last = len(grid.rows) - 1
    *above, total = _amounts(grid.column(summed), decimal)
    if last < 2 or total != sum(above) or total == max(above):
        return
    row, before = grid.rows[last], grid.rows[max(0, last - 20) : last]
    if summed != counts:
        is_total = not row[counts] or is_word(row[counts])
    else:
        # Its label breaks the pattern of the identifiers above it, or it is set off.
        is_total = (grid.follows_blank(last) and not grid.follows_blank(last - 1)) or any(
            (not cell and all(other[j] for other in before))
            or (is_word(cell) and not shape(cell) and all(shape(other[j]) for other in before))
            for j, cell in enumerate(row)
        )
    if is_total:
        grid.set_aside([last], "the sum of the rows above")
    elif summed == counts and last > 3:
        grid.notes.append(
            f"The count on {grid.where([last])} equals the sum of all those above it, and was "
            "kept. Delete it if it is a total."
        )
