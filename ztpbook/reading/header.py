"""Find the row that names the columns."""

from collections import Counter
from collections.abc import Sequence

from .advice import Options, Question, offer
from .cells import id_form, is_count_like, is_missing, is_number, is_word, is_year, words_of
from .grid import Grid
from .names import Choice, as_position, is_familiar
from .store import Row

_HEAD_ROWS = 200


def count_filled(row: Row) -> int:
    """Count the cells that are not empty."""
    return len(row) - row.count("")


def has_data(row: Sequence[str]) -> bool:
    """Tell whether a row has a number other than a year, which titles and footnotes have too."""
    return any(is_number(cell) and not is_year(cell) for cell in row)


def have_like_ids(row: Row, other: Row) -> bool:
    """Tell whether two rows have ids of one form, such as H1 and H2, in one column."""
    return any(
        id_form(a) is not None and id_form(a) == id_form(b) and not is_number(a)
        for a, b in zip(row, other, strict=False)
    )


def _first_text(row: Row) -> str:
    """Return the first cell that is not empty."""
    return next(filter(None, row))


def _columns_named(row: Row) -> int:
    """Count the columns that a header would cover. pandas and R leave their index unnamed."""
    return count_filled(row) if row[0] else count_filled(row) + 1


class Head:
    """The top of a grid, and what its rows of data look like.

    Attributes
    ----------
    numeric : list of int
        The columns in which at least half of those rows have a number.
    width : int
        The number of cells that they most often fill.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.rows = grid.top(_HEAD_ROWS)
        body = [row for row in self.rows if any(map(is_number, row))]
        if len(body) > 1 or any(map(has_data, body)):
            numbers = Counter(j for row in body for j, cell in enumerate(row) if is_number(cell))
            self.numeric = [j for j, rows in numbers.items() if rows >= len(body) / 2]
        else:  # a table of words, with at most a year in its title
            body, self.numeric = self.rows, []
        rows_of_width = Counter(map(count_filled, body))
        self.width = max(rows_of_width, key=lambda width: (rows_of_width[width], width))
        self._fewest_names = min(2, self.width)  # a lone word over several columns is a title

    def locate(self, header: bool | None, choices: Options) -> tuple[int, bool]:
        """Return the first row of the table, and whether it is a header."""
        start = next((i for i in range(len(self.rows)) if not self._is_title(i)), 0)
        if header is False:
            return start, False
        found = self._row_with_chosen_name(list(choices.values()))
        if found is None:
            found = self._row_above_numbers() if self.numeric else self._row_with_usual_names()
        if found is not None:
            return found, True
        return start, header or self._is_unfamiliar_header(start, "count_by" in choices)

    def _is_unfamiliar_header(self, start: int, may_be_ids: bool) -> bool:
        """Judge the first row when no row has names that are known, or that stand over numbers."""
        if self._is_pandas_header(start):
            return True
        has_numbers_without_names = bool(self.numeric)  # as 'H1,3' over 'H2,1'
        if has_numbers_without_names or self._is_like_the_rest(start):
            return False
        stands_over_ids = self._is_like_the_next(start + 1)  # as 'giver,taker' over 'P1,P2'
        if may_be_ids and not stands_over_ids:  # as 'Ann,Bob' over 'Cy,Di'
            answers = [({"header": True}, "for names"), ({"header": False}, "for data")]
            problem = f"{self.grid.show(start)} could be column names or data."
            raise Question(self.grid.at(start, f"{problem} {offer(answers)}"))
        return True

    def _is_title(self, i: int) -> bool:
        """Tell whether a row is a line of text, such as 'Cases per home', or a lone year."""
        row = self.rows[i]
        starts_like_title = is_word(_first_text(row)) or is_year(_first_text(row))
        if not starts_like_title or has_data(row) or self._is_like_the_next(i):
            return False
        if self.grid.delimiter == " " and self.numeric:  # each word of a title is a cell
            return not any(map(is_missing, row))
        return count_filled(row) == 1 and self.width > 1

    def _is_like_the_next(self, i: int) -> bool:
        """Tell whether a row and the one below it have ids of one form."""
        return i + 1 < len(self.rows) and have_like_ids(self.rows[i], self.rows[i + 1])

    def _is_like_the_rest(self, i: int) -> bool:
        """Tell whether a row of words is data: it is like the next, or one of its cells recurs."""
        below = {cell for row in self.rows[i + 1 :] for cell in row if cell}
        return self._is_like_the_next(i) or not below.isdisjoint(self.rows[i])

    def _is_pandas_header(self, i: int) -> bool:
        """Recognise ',0,1': an index, and columns that have no names."""
        row = self.rows[i]
        has_index = all(below[0] for below in self.rows[i + 1 :])
        return has_index and row == ("", *map(str, range(len(row) - 1)))

    def _row_with_chosen_name(self, choices: Sequence[Choice]) -> int | None:
        """Find the row with a name that was asked for. A title may repeat it, but is narrower."""
        wanted = self._names_among(choices)
        if not wanted:
            return None
        found = []
        for i, row in enumerate(self.rows):
            others = [cell for cell in row if words_of(cell) not in wanted]
            if len(others) < len(row) and not has_data(others):
                found.append(i)
        if not found:
            return None
        widest = max(found, key=lambda i: count_filled(self.rows[i]))
        would_lose_data = any(
            has_data(row) and is_number(row[0]) and count_filled(row) >= self.width
            for row in self.rows[:widest]
        )
        return None if would_lose_data else widest

    def _names_among(self, choices: Sequence[Choice]) -> set[str]:
        """Return the choices that can only be names: 'cases' or '2020', but not '2' or '0'."""
        positions = range(1, max(map(len, self.rows)) + 1)
        names = [c for c in choices if isinstance(c, str) and as_position(c) not in positions]
        return set(map(words_of, names)) - {"0"}

    def _row_with_usual_names(self) -> int | None:
        """Find the header of a table with no numbers by names such as 'infector'."""
        for i, row in enumerate(self.rows):
            if count_filled(row) >= self._fewest_names and any(map(is_familiar, row)):
                return i
            if self._is_like_the_next(i):
                break
        return None

    def _row_above_numbers(self) -> int | None:
        """Find the row of words above the columns of numbers."""
        candidates: list[int] = []
        for i, row in enumerate(self.rows):
            if not self._could_be_names(i):
                may_be_preamble = not candidates and is_word(_first_text(row))  # as 'Week,12'
                if has_data(row) and not may_be_preamble:
                    break
            elif not any(map(has_data, self.rows[:i])):  # there is only text above it
                if self.grid.follows_blank(i):  # so the rows above are titles
                    candidates.clear()
                candidates.append(i)
            elif self._follows_preamble(i):
                candidates.append(i)
        return max(candidates, key=self._merit_as_header, default=None)

    def _could_be_names(self, i: int) -> bool:
        """Tell whether a row is wide enough for a header, with words where others have numbers."""
        row = self.rows[i]
        above_numbers = [row[j] for j in self.numeric if j < len(row)]
        is_sentence = self.grid.delimiter == " " and len(row) != self.width
        return (
            _columns_named(row) >= self._fewest_names
            and not is_sentence
            and any(map(is_word, above_numbers))
            and not any(is_count_like(cell) and not is_year(cell) for cell in above_numbers)
            and not self._is_like_the_next(i)
        )

    def _follows_preamble(self, i: int) -> bool:
        """Tell whether the rows above are a few such as 'Week,12': set off, or narrower."""
        above, rest = self.rows[:i], self.rows[i:]
        are_apart = self.grid.follows_blank(i) or all(
            count_filled(row) < count_filled(self.rows[i]) or row[0].endswith(":") for row in above
        )
        data_above, data_below = list(filter(has_data, above)), list(filter(has_data, rest))
        return are_apart and len(data_above) < len(data_below)

    def _merit_as_header(self, i: int) -> tuple[bool, bool, int]:
        """Prefer a row that names every column, then one with usual names, then the lowest."""
        row = self.rows[i]
        return _columns_named(row) >= self.width, any(map(is_familiar, row)), i
