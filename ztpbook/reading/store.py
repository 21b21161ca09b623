"""Hold millions of cells in little memory."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, count, islice, zip_longest

import numpy as np
from numpy.typing import NDArray

from . import limits

Row = tuple[str, ...]
Codes = NDArray[np.int32]
_BLOCK_ROWS = 512
_BETWEEN_CELLS = "\0"  # text files with this character are refused, and XML cannot hold it


class Store:
    """Every row of a file, with its cells stripped of white space. It never changes.

    A string for each cell would take twenty times the size of the file. So rows are kept in
    blocks, and each block as one string for each column.

    Attributes
    ----------
    widths : ndarray of int32
        The number of cells in each row.
    is_filled : ndarray of bool
        Whether each row has a cell that is not empty.
    """

    def __init__(self, rows: Iterable[Sequence[str]]) -> None:
        self._blocks: list[list[str]] = []
        self._last_unpacked: dict[int, list[Row]] = {}
        self._last_coded: dict[int, tuple[dict[str, int], Codes]] = {}
        widths, is_filled = [np.empty(0, np.int32)], [np.empty(0, bool)]
        row_count = cell_count = 0
        remaining = iter(rows)
        while block := list(islice(remaining, _BLOCK_ROWS)):
            widths.append(np.fromiter(map(len, block), np.int32, len(block)))
            row_count += len(block)
            cell_count += len(block) * int(widths[-1].max())
            limits.check(cell_count, limits.MAX_CELLS, "cells")
            limits.check(row_count, limits.MAX_ROWS, "rows")
            is_filled.append(self._add_block(block))
        self.widths, self.is_filled = np.concatenate(widths), np.concatenate(is_filled)

    def _add_block(self, rows: list[Sequence[str]]) -> NDArray[np.bool_]:
        """Pack these rows, and return whether each has a cell that is not empty."""
        columns = list(zip_longest(*rows, fillvalue="")) or [("",) * len(rows)]
        packed = list(map(_BETWEEN_CELLS.join, columns))
        for j, text in enumerate(packed):
            if _has_white_space(text):
                columns[j] = tuple(map(str.strip, columns[j]))
                packed[j] = _BETWEEN_CELLS.join(columns[j])
        self._blocks.append(packed)
        if all(columns[0]):  # the usual case, and a quick one
            return np.ones(len(rows), bool)
        return np.fromiter(map(any, zip(*columns, strict=True)), bool)

    def row(self, i: int) -> Row:
        """Return a row, which may have empty cells added at its end."""
        block, offset = divmod(i, _BLOCK_ROWS)
        if block not in self._last_unpacked:
            columns = (text.split(_BETWEEN_CELLS) for text in self._blocks[block])
            self._last_unpacked = {block: list(zip(*columns, strict=True))}
        return self._last_unpacked[block][offset]

    def column(self, j: int) -> Iterator[str]:
        """Yield the cells of a column. Empty ones may follow the last row."""
        return chain.from_iterable(text.split(_BETWEEN_CELLS) for text in self._packed_column(j))

    def coded(self, j: int) -> tuple[dict[str, int], Codes]:
        """Number the distinct cells of a column. Return the code of each, and that in each row."""
        if j not in self._last_coded:
            code_of: dict[str, int] = defaultdict(count().__next__)  # a new cell gets the next
            codes = np.fromiter(map(code_of.__getitem__, self.column(j)), np.int32)
            self._last_coded = {j: (code_of, codes)}
        return self._last_coded[j]

    def search(self, j: int, words: Sequence[str], test: Callable[[str], object]) -> list[int]:
        """Return the rows whose cell passes a test, skipping blocks with none of the `words`."""
        found = []
        for block, text in enumerate(self._packed_column(j)):
            if _has_any(text.lower(), words):
                cells = text.split(_BETWEEN_CELLS)
                passing = set(filter(test, set(cells)))
                start = block * _BLOCK_ROWS
                found += [i for i, cell in enumerate(cells, start) if cell in passing]
        return found

    def _packed_column(self, j: int) -> Iterator[str]:
        """Yield the string for a column from each block, with empty cells if it is too narrow."""
        empty = _BETWEEN_CELLS.join([""] * _BLOCK_ROWS)
        return (block[j] if j < len(block) else empty for block in self._blocks)


def _has_white_space(text: str) -> bool:
    """Tell whether text has white space anywhere, much faster than a regular expression."""
    return text.split(maxsplit=1) != [text]


def _has_any(text: str, words: Sequence[str]) -> bool:
    """Tell whether text has one of the words. Seeking single letters first is far faster."""
    return any(word[0] in text and word[-1] in text and word in text for word in words)
