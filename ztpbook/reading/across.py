"""Turn upright a frequency table that runs across the page, or a list that is all on one line."""

import re
from itertools import chain, pairwise
from typing import NamedTuple

from .advice import Options
from .cells import (
    MOST_DIGITS,
    is_count_like,
    is_number,
    is_word,
    is_year,
    without_zero_decimals,
    words_of,
)
from .classes import Style, read_class_labels
from .grid import Grid
from .header import count_filled, has_data
from .names import ANY_COUNT
from .store import Row

_MOST_LINES = 30  # a longer file runs down the page
_FEWEST_CELLS = 3  # of a list or a row of classes, since two may be an id and a count
_SAMPLE_CELLS = 100
_LONG_RISE = 5  # so many rising numbers are no accident, whatever their steps
_SHORTEST_WRAPPED_LINE = 6  # in cells
_FREQUENCY_SYMBOL = re.compile(r"(?i)[fn][_(]?(\d{1,9})\)?")  # f2 is the frequency of 2


class _Block(NamedTuple):
    """Rows of numbers that follow one another, each with the label in front of it."""

    labels: list[str]
    rows: list[list[str]]
    lines: int  # how many it takes up in the file
    is_from_r: bool  # whether it stands under one word, as R's table() prints it
    has_symbols: bool  # whether the first row was written f1, f2, f3


def turn_table(grid: Grid, choices: Options) -> tuple[Grid, int] | None:
    """If a frequency table runs across the page, return it upright, with its column of counts."""
    if len(grid) > _MOST_LINES or "count_by" in choices:
        return None
    rows = grid.top(_MOST_LINES)
    for start, row in enumerate(rows):
        block = _block_of_numbers(grid, rows, start)
        if block and (classes := _row_of_classes(block, choices)) is not None:
            return _upright_table(grid, start, block), classes
        is_header = start + 1 < len(rows) and count_filled(row) == count_filled(rows[start + 1])
        if is_header or has_data(row):  # so it is no title, and no table can start below it
            break
    return None


def turn_list(grid: Grid) -> Grid | None:
    """If the counts are all on the last line, as in '1, 1, 3, 7', return them as a column."""
    if len(grid) > _MOST_LINES:
        return None
    *titles, cells = map(_without_empty_end, grid.top(_MOST_LINES))
    sample = cells[:_SAMPLE_CELLS]
    numbers = list(filter(is_number, sample))
    is_list = len(numbers) >= _FEWEST_CELLS and len(numbers) >= len(sample) / 2
    is_part_of_table = any(
        has_data(row) or count_filled(row) > count_filled(cells) / 2 for row in titles
    )
    if not is_list or is_part_of_table:
        return None
    grid.note(f"The cells of {grid.where([-1])} were read as one column.")
    grid.set_aside(range(len(titles)), "title")
    column = _in_place_of(grid, [(cell or "NA",) for cell in cells])
    column.lines = grid.lines.repeat(len(cells))
    return column


def _upright_table(grid: Grid, start: int, block: _Block) -> Grid:
    """Make a grid whose columns are the rows of a block, and set aside the text around it."""
    grid.set_aside(range(start + block.lines, len(grid)), "footnote")
    grid.set_aside(range(start), "title")
    table = _in_place_of(grid, list(zip(*block.rows, strict=True)))
    table.is_turned, table.width = True, len(block.rows)
    if any(block.labels):
        table.names = tuple(block.labels)
    remarks = [i for i in range(len(table)) if all(map(is_word, table.row(i)))]
    table.set_aside(remarks, "remark")
    return table


def _in_place_of(grid: Grid, rows: list[Row]) -> Grid:
    """Make a grid of these rows that carries on the notes and warnings of another."""
    new = Grid(rows, grid.sheet)
    new.notes, new.warnings = grid.notes, grid.warnings
    if grid.hidden:
        new.warn("The sheet has hidden cells, which were read like the others.")
    return new


def _without_empty_end(row: Row) -> Row:
    """Drop the empty cells at the end of a row."""
    end = len(row)
    while end > 0 and not row[end - 1]:
        end -= 1
    return row[:end]


def _block_of_numbers(grid: Grid, rows: list[Row], start: int) -> _Block | None:
    """Gather the rows of numbers from `start` on, provided that only footnotes follow them."""
    labels, numbers = _split_off_labels(list(map(_without_empty_end, rows[start:])))
    lines = len(numbers)
    if any(map(has_data, rows[start + lines :])):
        return None
    if _is_wrapped(labels, numbers):
        labels, numbers = labels[:2], [list(chain(*numbers[::2])), list(chain(*numbers[1::2]))]
    is_under_one_word = start > 0 and " " not in " ".join(rows[start - 1])
    symbols = set(filter(_FREQUENCY_SYMBOL.fullmatch, rows[start]))
    return _Block(
        labels,
        numbers,
        lines,
        is_from_r=grid.delimiter == " " and is_under_one_word,
        has_symbols=len(symbols) >= _FEWEST_CELLS,
    )


def _split_off_labels(rows: list[Row]) -> tuple[list[str], list[list[str]]]:
    """Split each row such as 'Number of homes 6 3 1' in two, up to the first with no numbers."""
    labels: list[str] = []
    numbers: list[list[str]] = []
    for row in rows:
        cells = list(map(_as_digits, row))
        first = next((j for j, cell in enumerate(cells) if _starts_the_numbers(cell)), None)
        if first is None or (numbers and not has_data(cells)):
            break
        if numbers and len(row) == len(rows[0]):  # the label of 'homes,NA,3,1' is only 'homes'
            label_cells_above = len(row) - len(numbers[0])
            first = min(first, label_cells_above)
        labels.append(" ".join(filter(None, row[:first])))
        numbers.append(cells[first:])
    return labels, numbers


def _as_digits(cell: str) -> str:
    """Write f2 or 2.0 as 2, and leave any other text as it is."""
    symbol = _FREQUENCY_SYMBOL.fullmatch(cell)
    return symbol[1] if symbol else without_zero_decimals(cell)


def _starts_the_numbers(cell: str) -> bool:
    """Tell whether a cell is past a row's label: an amount, a formula or a class in words."""
    return is_count_like(cell) or re.match(r"[=\d]", cell) is not None


def _is_wrapped(labels: list[str], rows: list[list[str]]) -> bool:
    """Tell whether a long table comes in pairs of lines, as R prints it. One pair will do."""
    lengths = list(map(len, rows))
    labels_alternate = all(labels[i] == labels[i - 2] for i in range(2, len(labels)))
    pairs_match = lengths[::2] == lengths[1::2]
    return labels_alternate and pairs_match and max(lengths, default=0) >= _SHORTEST_WRAPPED_LINE


def _row_of_classes(block: _Block, choices: Options) -> int | None:
    """Return the row of a block that holds the classes, if the block is a frequency table."""
    if not _could_be_table(block):
        return None
    order = list(range(len(block.rows)))
    if not block.labels[0]:  # the top row may be pandas' index, so try labelled rows first
        order = [i for i in order if block.labels[i]] + [i for i in order if not block.labels[i]]
    for i in order:
        position_and_name = str(i + 1), words_of(block.labels[i])
        may_be_chosen = (
            "column" not in choices or words_of(str(choices["column"])) in position_and_name
        )
        if may_be_chosen and _holds_classes(block, i, columns_were_given=bool(choices)):
            return i
    return None


def _could_be_table(block: _Block) -> bool:
    """Tell whether a block is a wide rectangle, and neither a list nor a matrix of captures."""
    rows = block.rows
    is_rectangle = len(set(map(len, rows))) == 1
    is_wide = len(rows) > 1 and len(rows[0]) >= len(rows)
    if not (is_rectangle and is_wide):
        return False
    is_sorted_list = _rise(list(chain(*rows)), least_step=0)  # '1 2 3 4' over '5 6 7 9'
    if len(rows) == 2:
        return not is_sorted_list
    all_are_labelled = all(block.labels[1:])  # or they may be one list over several lines
    is_capture_matrix = set(chain(*rows[1:])) <= {"0", "1"}  # under numbered occasions
    return all_are_labelled and not (is_sorted_list or is_capture_matrix)


def _holds_classes(block: _Block, i: int, *, columns_were_given: bool) -> bool:
    """Tell whether row `i` of a block is the classes, as 'size 1 2 3' is over 'homes 6 3 1'."""
    cells = block.rows[i]
    is_named = ANY_COUNT.fullmatch(words_of(block.labels[i])) is not None
    is_labelled_pair = len(block.rows) == 2 and all(block.labels)
    if is_year(cells[0]) or not (i == 0 or is_named or is_labelled_pair):
        return False

    exact_classes = cells if cells[-1].isdecimal() else cells[:-1]  # without a '4+' or a 'Total'
    if block.has_symbols or not _rise(exact_classes, least_step=1):
        neighbour = block.rows[i - 1]  # for the top row, the bottom one
        are_labels = block.has_symbols or read_class_labels(cells).style is Style.WORDS
        return are_labels and not all(map(is_word, neighbour))  # 'f1 f2 f3' over '6 3 1'
    if len(exact_classes) < _FEWEST_CELLS:  # 'size 1 2' over 'homes 6 3'
        is_shortest_r_table = block.is_from_r and exact_classes == ["1", "2"]
        return len(exact_classes) == 2 and (is_named or is_shortest_r_table)
    if is_named or is_labelled_pair or block.is_from_r:
        return True
    # With nothing but numbers to go by, '1 2 4' over '2 3 9' may be two rows of an upright table.
    first_column = [row[0] for row in block.rows]
    may_be_upright = columns_were_given and first_column in (["0", "1"], ["1", "2"])
    starts_with_a_step_of_one = int(exact_classes[1]) == int(exact_classes[0]) + 1
    is_convincing = len(exact_classes) >= _LONG_RISE or starts_with_a_step_of_one
    return is_convincing and not may_be_upright


def _rise(cells: list[str], least_step: int) -> bool:
    """Tell whether cells are whole numbers, each at least so much more than the one before."""
    if not all(cell.isdecimal() and len(cell) <= MOST_DIGITS for cell in cells):
        return False
    return all(int(b) - int(a) >= least_step for a, b in pairwise(cells))
