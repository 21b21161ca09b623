"""Cut a grid down to a rectangular table, without its titles, header and footnotes."""

import re

import numpy as np
from numpy.typing import NDArray

from ztpgini._wording import plural

from . import limits
from .advice import Doubt, Options, delimiter_remedies
from .cells import NEEDS_EXACT_COUNTS, OPEN_CLASS, is_missing, is_word
from .grid import Grid
from .header import Head, count_filled, has_data, have_like_ids
from .store import Row

_EDGE_ROWS = 20  # at the top and the bottom, where rules are sought
_LONGEST_RULE = 499  # characters; `_RULE` is slow to fail on a very long cell
_MOST_FOOTNOTES = 50
_MOST_WORDS_IN_A_VALUE = 3
_RULE = re.compile(r"[-=_+:]*[-=_]{3}[-=_+:]*")
_DELIMITER_BESIDE_DIGIT = re.compile(r"[;,|\t]\d|\d[;,|\t]")
# '* provisional', '(4 rows)', 'Source WHO' or 'Last updated: May'
_FOOTNOTE_MARK = re.compile(
    r"(?i)[*†‡©]|\(\d+ rows?\)|(sources?|notes?|quelle|fuente|fonte|bron)\b|[^\W\d][\w ]*: "
)


def set_aside_rules(grid: Grid) -> None:
    """Remove the lines of dashes that programs draw at the edges of a table."""
    rows = range(len(grid))
    edges = {*rows[:_EDGE_ROWS], *rows[-_EDGE_ROWS:]}
    grid.set_aside([i for i in sorted(edges) if _is_rule(grid.row(i))], "ruling")


def _is_rule(row: Row) -> bool:
    """Tell whether a row is like '---+---' or '|===|===|'."""
    return all(len(cell) <= _LONGEST_RULE and _RULE.fullmatch(cell) for cell in row if cell)


def find_table(grid: Grid, header: bool | None, choices: Options) -> None:
    """Leave only rows of data in the grid, all of one length, and give it its column names."""
    limits.check(grid.widths.max(), limits.MAX_COLUMNS, "columns")
    head = Head(grid)
    start, has_header = head.locate(header, choices)
    grid.set_aside(range(start), "title")
    if has_header:
        _take_header(grid)
    grid.set_aside(range(_first_footnote(grid, head), len(grid)), "footnote")
    _make_rectangular(grid)
    _note_blank_lines(grid)


def _take_header(grid: Grid) -> None:
    """Make the first row the names of the columns, and remove it and any copies of it."""
    grid.names = grid.row(0)
    grid.set_aside(_copies_of_header(grid), "repeated header")
    if len(grid) == 1:
        problem = f"{grid.show(0)} was taken for the header, and no counts follow it."
        raise Doubt(grid.at(0, problem))
    grid.remove([0])


def _copies_of_header(grid: Grid) -> list[int]:
    """Find the rows that repeat the first, in any case, as when files were joined."""
    j = next((j for j, name in enumerate(grid.names) if is_word(name)), None)
    if j is None:
        return []
    names = list(map(str.lower, grid.names))
    found = grid.search(j, [names[j]], lambda cell: cell.lower() == names[j])
    return [i for i in found if i > 0 and list(map(str.lower, grid.row(i))) == names]


def _first_footnote(grid: Grid, head: Head) -> int:
    """Go up from the end, and return the first row of footnotes such as '* provisional'."""
    start, first = len(grid), grid.row(0)
    is_list_of_words = head.width == 1 and not head.numeric  # so its data look like footnotes
    for i in reversed(range(1, len(grid))[-_MOST_FOOTNOTES:]):
        row = grid.row(i)
        if have_like_ids(row, first):
            break
        text = " ".join(filter(None, row))
        is_uneven = grid.sheet is None and len(row) != len(first)
        is_lone = count_filled(row) == 1 and not is_list_of_words
        lacks_numbers = bool(head.numeric) and not has_data(row)
        if _is_marked_as_footnote(text) and (is_lone or is_uneven or lacks_numbers):
            start = i
            continue
        is_loose_text = (is_lone or (is_uneven and lacks_numbers)) and _is_only_text(row)
        if not is_loose_text:
            break
        # A word or two right under the data may be a mistyped value, so more is needed.
        if grid.follows_blank(i) or len(text.split()) > _MOST_WORDS_IN_A_VALUE:
            start = i
    return start


def _is_marked_as_footnote(text: str) -> bool:
    """Tell whether a line starts like a footnote, and is no marked value such as '*3'."""
    return bool(_FOOTNOTE_MARK.match(text)) and (is_word(text) or text.startswith("("))


def _is_only_text(row: Row) -> bool:
    """Tell whether a row has words, and neither a number nor a mark for a missing one."""
    cells = list(filter(None, row))
    return is_word(" ".join(cells)) and not has_data(cells) and not any(map(is_missing, cells))


def _make_rectangular(grid: Grid) -> None:
    """Set the width of the table, to which short rows are padded."""
    widths = grid.widths
    if grid.sheet is not None:  # a sheet's cells cannot slip out of their columns
        width = max(len(grid.names), int(widths.max()))
    else:
        width = len(grid.names) or _most_common(widths)
        for i in np.flatnonzero(widths != width).tolist():
            _refuse_slipped_cells(grid, i, width)
        short = np.flatnonzero(widths < width)
        if short.size:
            grid.note(f"Cells absent from the end of {grid.where(short)} were taken as empty.")
    grid.width = width
    if grid.names:
        grid.names += ("",) * (width - len(grid.names))


def _most_common(widths: NDArray[np.int32]) -> int:
    """Return the width that most rows have, or in a tie the one that comes first."""
    rows_as_wide = np.bincount(widths)[widths]
    return int(widths[rows_as_wide.argmax()])


def _refuse_slipped_cells(grid: Grid, i: int, width: int) -> None:
    """Refuse a row whose cells may be in the wrong columns: 'b,1,000' or 'b;3' under 'id,n'."""
    row = grid.row(i)
    if len(row) > width:
        may_have_slipped = any(row[width:])
    else:  # between spaces, there is no telling which cell is absent
        may_have_slipped = grid.delimiter == " " or bool(_DELIMITER_BESIDE_DIGIT.search(row[-1]))
    if not may_have_slipped:
        return
    problem = f"{grid.show(i)} has {plural(len(row), 'cell')} where the table has {width}."
    if OPEN_CLASS.match(" ".join(row)):
        advice = f"It begins with an open class. {NEEDS_EXACT_COUNTS}"
    else:
        advice = "Correct it."
    raise Doubt(grid.at(i, f"{problem} {advice}"), delimiter_remedies("\t" + "".join(row)))


def _note_blank_lines(grid: Grid) -> None:
    """Point out blank lines inside the table. In a single column they may be missing values."""
    blank = grid.blank_lines
    inside = blank[(grid.lines[0] < blank) & (blank < grid.lines[-1])]
    if inside.size:
        grid.note(f"Skipped blank {grid.name_lines(inside)}.")
