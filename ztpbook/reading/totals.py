"""Set aside rows that summarise other rows."""

import re

from .cells import id_form, is_word
from .columns import Reading
from .grid import Grid
from .tally import Numbers, parse_amounts

_WORDS = (
    "total|totaal|totale|totalt|sum|summe|gesamt|gesamtsumme|insgesamt|zusammen|suma|summa|soma"
    "|somme|razem|celkem|toplam|итого|всего|合計|合计|总计|합계|σ|all|overall|mean|average|median"
)
# 'Sum', '**TOTAL:**' or 'Subtotal (north)'
_SUMMARY_LABEL = re.compile(
    rf"(?i)\W{{0,3}}((grand |sub-?|sous-)?totals?([ :(].{{0,40}})?|{_WORDS})\W{{0,3}}"
)
_MOST_ROWS_AFTER_TOTALS = 2  # such as 'Min' and 'Max'
_ROWS_FOR_A_PATTERN = 20
_FEWEST_TELLING_TERMS = 4  # the sum of fewer counts is often a count too
_LARGEST_CHANCE_SUM = 1  # in a column of 0 and 1, a row often equals the sum of its neighbours
_SUSPICIOUS_RATIO = 5  # of a last count that equals the sum, to the largest above it


def _shortest_forms(words: list[str]) -> list[str]:
    """Drop each word that holds another: a search for 'sum' finds 'summe' too."""
    return [word for word in words if not any(other in word for other in set(words) - {word})]


_STEMS = _shortest_forms(_WORDS.split("|"))


def set_aside_totals(grid: Grid, reading: Reading, decimal: str | None) -> None:
    """Remove the rows that are labelled as totals or, failing that, a last row that is one."""
    amounts = None  # a list of ids has nothing to add up
    if not reading.by_id:
        summed = reading.j if reading.frequency is None else reading.frequency
        amounts = parse_amounts(grid, summed, decimal)
    labelled = _labelled_totals(grid, reading, amounts)
    grid.set_aside(labelled, "total or summary")
    if len(grid) == 0:
        raise ValueError("The table holds only totals.")
    if not labelled and amounts is not None and _ends_in_the_sum(amounts):
        _judge_last_row(grid, reading, amounts)


def _labelled_totals(grid: Grid, reading: Reading, amounts: Numbers | None) -> set[int]:
    """Find the rows that a word such as 'total' labels, and report those where it is a category."""
    labelled: set[int] = set()
    for j in range(grid.width):
        rows = grid.search(j, _STEMS, _SUMMARY_LABEL.fullmatch)
        if not rows:
            continue
        is_in_place_of_a_count = j == reading.j and not reading.by_id
        if is_in_place_of_a_count or _are_totals(grid, rows, j, amounts):
            labelled.update(rows)
        else:
            is_likely_label = j == 0 and len(rows) == 1
            report = grid.warn if is_likely_label else grid.note
            report(
                f"Read {grid.where(rows)} as data, although {grid.label(j)} has a word like "
                "'total'. Delete any total."
            )
    return labelled


def _are_totals(grid: Grid, rows: list[int], j: int, amounts: Numbers | None) -> bool:
    """Tell total rows from a category, such as a 'total' hip replacement, by place or by sum."""
    labels_lead = not any(any(grid.row(i)[:j]) for i in rows)
    labels_differ = len({grid.row(i)[j] for i in rows}) == len(rows)
    other_rows_below = len(grid) - rows[0] - len(rows)
    are_at_the_foot = rows[0] > 0 and other_rows_below <= _MOST_ROWS_AFTER_TOTALS
    if labels_lead and labels_differ and are_at_the_foot:
        return True
    if amounts is None:
        return False
    may_add_up_by_chance = not labels_lead and bool((amounts[rows] <= _LARGEST_CHANCE_SUM).any())
    return not may_add_up_by_chance and _are_sums(rows, amounts)


def _are_sums(rows: list[int], amounts: Numbers) -> bool:
    """Tell whether each of these rows is the sum of all others, or of the run above or below it."""
    grand_total = amounts.sum() - amounts[rows].sum()
    previous, following = [-1, *rows[:-1]], [*rows[1:], len(amounts)]
    return grand_total > 0 and all(
        amounts[i] in (grand_total, amounts[before + 1 : i].sum(), amounts[i + 1 : after].sum())
        for before, i, after in zip(previous, rows, following, strict=True)
    )


def _ends_in_the_sum(amounts: Numbers) -> bool:
    """Tell whether the last amount is the sum of two or more others that are not 0."""
    above, last = amounts[:-1], amounts[-1]
    return len(above) >= 2 and bool(last == above.sum() and last > above.max())


def _judge_last_row(grid: Grid, reading: Reading, amounts: Numbers) -> None:
    """Set aside a last row that is the sum if it stands apart. Otherwise keep it, and say so."""
    last, above = len(grid) - 1, amounts[:-1]
    is_list = reading.frequency is None
    if is_list:
        is_total = _stands_apart(grid, last)
    else:  # a table's total has no class, or a word in an unknown language in its place
        its_class = grid.row(last)[reading.j]
        is_total = not its_class or is_word(its_class)
    if is_total:
        grid.set_aside([last], "the sum of the rows above", is_guess=True)
    elif is_list and len(above) >= _FEWEST_TELLING_TERMS:
        report = grid.warn if amounts[last] > _SUSPICIOUS_RATIO * above.max() else grid.note
        report(
            f"The count on {grid.where([last])} equals the sum of all those above it, and was "
            "kept. Delete it if it is a total."
        )


def _stands_apart(grid: Grid, i: int) -> bool:
    """Tell whether a row is set off by a blank line, or breaks a pattern of ids such as H1, H2."""
    if grid.follows_blank(i) and not grid.follows_blank(i - 1):
        return True
    rows_above = [grid.row(k) for k in range(i)[-_ROWS_FOR_A_PATTERN:]]
    for cell, cells_above in zip(grid.row(i), zip(*rows_above, strict=True), strict=True):
        is_only_gap = not cell and all(cells_above)
        is_only_word = is_word(cell) and not id_form(cell) and all(map(id_form, cells_above))
        if is_only_gap or is_only_word:
            return True
    return False
