"""The public reader."""

from contextlib import suppress
from copy import copy
from dataclasses import replace
from numbers import Integral

import numpy as np

from ztpgini._analysis.counts import Counts
from ztpgini._wording import quote

from . import across, delimited, guess, layout, rivals, workbook
from .advice import Doubt, Options, Question, advise, flag
from .checks import check, refuse_labels
from .columns import Column, Reading, describe
from .dialect import is_delimiter
from .grid import Grid
from .names import find
from .pairs import count_rows
from .source import Source, load
from .tally import parse_counts, tally
from .totals import set_aside_totals

_COLUMN_OPTIONS = ("column", "frequency", "count_by")
_SPLITTING_OPTIONS = ("encoding", "delimiter", "decimal", "count_by")
_DELIMITER_BY_NAME = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def read_counts(
    source: Source,
    *,
    column: str | int | None = None,
    frequency: str | int | None = None,
    count_by: str | int | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Counts:
    r"""Read a list of counts, a frequency table or a list of pairs from a text or xlsx file.

    Columns and sheets are given by name or by position from 1. An int is always a position. A
    string of digits is a name if there is such a name, and otherwise a position.

    Parameters
    ----------
    source : path or file object
        CSV, TSV, plain text or xlsx, told apart by content. It need not be seekable.
    column : str or int, optional
        The column of counts. Without it, a file with another reading is refused or warned of.
    frequency : str or int, optional
        The column that says how often each count occurs.
    count_by : str or int, optional
        A column of ids, such as infectors. The counts are the numbers of rows of each.
    sheet : str or int, optional
        The sheet of a workbook. Needed if several are in use.
    header : bool, optional
        Whether the table has a row of column names. Detected by default.
    delimiter : str, optional
        One character, ``"tab"``, or ``"space"`` for any run of blanks. Detected by default.
    decimal : {".", ","}, optional
        The decimal mark. Needed only for numbers such as ``1,000`` and ``1.000``.
    encoding : str, optional
        The encoding of text with no byte-order mark. By default UTF-8, UTF-16 or cp1252.

    Returns
    -------
    Counts
        The frequency table, with notes on what was set aside or assumed, and any warnings.

    Raises
    ------
    ValueError
        If an option or the content is wrong, ambiguous or too large. The message names the
        cause, the line, and any command-line flags that would help.
    OSError
        If the file cannot be opened or read.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("cases;households\n1;6\n2;3\n7;1\nTotal;10\n")
    >>> counts = read_counts(file, column="cases", frequency="households")
    >>> counts.values, counts.freq
    (array([1, 2, 7]), array([6, 3, 1]))
    >>> counts.notes[1]
    "Set aside line 5 as total or summary: 'Total | 10'."
    """
    _check_choices(column=column, frequency=frequency, count_by=count_by, sheet=sheet)
    _check_format(header, delimiter, decimal, encoding)
    options: Options = {
        "column": column,
        "frequency": frequency,
        "count_by": count_by,
        "sheet": sheet,
        "header": header,
        "delimiter": None if delimiter is None else _as_character(delimiter),
        "decimal": decimal,
        "encoding": encoding,
    }
    file = _File(load(source), [c for c in (column, frequency, count_by) if isinstance(c, str)])

    def attempt(remedy: Options) -> None:
        """Read the file with more options, and raise anything that speaks against that."""
        if "delimiter" in remedy and not file.is_split_better(options, remedy):
            raise Doubt("That delimiter is only a character inside some cells.")
        _, doubts = _read(file, options | remedy)
        if doubts:
            raise doubts[0]

    try:
        counts, doubts = _read(file, options)
    except Doubt as doubt:
        doubt.with_traceback(None)  # frees the failed reading before others are tried
        raise ValueError(advise(doubt, attempt)) from None
    advice = [advise(doubt, attempt) for doubt in doubts]
    return replace(counts, warnings=(*advice, *counts.warnings))


class _File:
    """The content of a file, which is split again only for options that change its cells."""

    def __init__(self, data: bytes, chosen: list[str]) -> None:
        self._data, self._chosen = data, chosen
        self._last: tuple[Options, Grid] | None = None

    def grid(self, options: Options) -> Grid:
        """Return a fresh grid of the file's cells."""
        how = {name: options[name] for name in ("sheet", *_SPLITTING_OPTIONS)}
        if self._last is None or self._last[0] != how:
            self._last = how, self._split(options)
        return copy(self._last[1])

    def is_split_better(self, options: Options, remedy: Options) -> bool:
        """Tell whether a delimiter splits as many rows. Any text has spaces, so they need more."""
        before = 0
        with suppress(Doubt):
            before = int(np.sum(self.grid(options).widths > 1))
        after = int(np.sum(self.grid(options | remedy).widths > 1))
        return after > before if remedy["delimiter"] == " " else after >= before

    def _split(self, options: Options) -> Grid:
        """Split the content into cells, as a workbook or as text."""
        if workbook.is_workbook(self._data):
            return workbook.read_sheet(self._data, options["sheet"])
        if options["sheet"] is not None:
            raise ValueError("--sheet was given, but the file is not an xlsx workbook.")
        return delimited.split(self._data, self._chosen, options)


def _read(file: _File, options: Options) -> tuple[Counts, list[Doubt]]:
    """Read the file once. A doubt stops a guess, and is returned if the columns were given."""
    header, decimal = options["header"], options["decimal"]
    choices = {name: options[name] for name in _COLUMN_OPTIONS if options[name] is not None}
    grid, classes = _find_table(file.grid(options), header, choices)
    reading = _choose_columns(grid, header, choices, classes)
    set_aside_totals(grid, reading, decimal)
    columns = describe(grid)
    if choices:
        doubts = check(grid, columns, reading)
        refuse_labels(columns[reading.j], reading)
        return _count(grid, columns, reading, decimal), doubts
    return _count_a_guess(grid, columns, reading, decimal), []


def _find_table(grid: Grid, header: bool | None, choices: Options) -> tuple[Grid, int | None]:
    """Return the table, upright, and its column of classes if it ran across the page."""
    layout.set_aside_rules(grid)
    if len(grid) == 0:
        raise ValueError("The file holds no data." if grid.sheet is None else "The sheet is empty.")
    if turned := across.turn_table(grid, choices):
        return turned
    if not (choices or header) and (column := across.turn_list(grid)) is not None:
        grid = column
    layout.find_table(grid, header, choices)
    return grid, None


def _choose_columns(
    grid: Grid, header: bool | None, choices: Options, classes: int | None
) -> Reading:
    """Find the columns that the options name, and guess any others that are needed."""
    named = {
        option: find(choice, grid.headings, option, grid.column_word)
        for option, choice in choices.items()
    }
    if "count_by" in named:
        return Reading(named["count_by"], by_id=True)
    reading = guess.choose(grid, named.get("column", classes), named.get("frequency"))
    if header is None:
        guess.refuse_a_leading_year(grid, reading.j)
    return reading


def _count_a_guess(
    grid: Grid, columns: list[Column], reading: Reading, decimal: str | None
) -> Counts:
    """Count a column that the reader chose itself, and refuse if anything speaks against it.

    The refusal lists the columns and the forms of the command, unless naming one cannot help.
    """
    try:
        doubts = check(grid, columns, reading)
        if not doubts:
            return _count(grid, columns, reading, decimal, is_guess=not grid.is_turned)
    except Doubt as doubt:
        is_only_column = grid.is_turned or (grid.width == 1 and columns[0].is_numeric)
        if is_only_column or isinstance(doubt, Question):  # naming the columns would not help
            raise
        raise Doubt(guess.with_columns_and_forms(grid, str(doubt)), doubt.remedies) from None
    raise Doubt(guess.with_columns_and_forms(grid, str(doubts[0])), doubts[0].remedies)


def _count(
    grid: Grid,
    columns: list[Column],
    reading: Reading,
    decimal: str | None,
    *,
    is_guess: bool = False,
) -> Counts:
    """Make the frequency table, and warn if the file has another reading."""
    if reading.by_id:
        table, missing = count_rows(grid, reading.j)
    else:
        counts = parse_counts(grid, reading.j, decimal)
        table, missing = tally(grid, reading.j, counts, reading.frequency, decimal)
        rivals.warn_of_a_coded_open_class(grid, columns, reading, counts)
        if reading.frequency is None:
            rivals.warn_of_a_row_per_member(grid, columns, reading.j, counts)
    if is_guess:
        rivals.warn_of_a_guess(grid, columns, reading)
    summary = _what_was_read(grid, reading)
    if not table:
        raise ValueError(f"There are no observations: all are missing. {summary}")
    values = np.array(sorted(table), np.int64)
    freq = np.array([table[value] for value in values.tolist()], np.int64)
    return Counts(values, freq, missing, (summary, *grid.notes), grid.warnings)


def _what_was_read(grid: Grid, reading: Reading) -> str:
    """Say what one row was taken to be."""
    label = grid.label(reading.j)
    if reading.by_id:
        what = f"one event, counted by the id in {label}"
    elif reading.frequency is None:
        what = f"one individual, with its count in {label}"
    else:
        what = f"a class, with counts in {label} and frequencies in {grid.label(reading.frequency)}"
    if grid.sheet is not None:
        what += f" of sheet {quote(grid.sheet)}"
    if grid.is_turned:
        return f"Each column of a table across the page was read as {what}."
    return f"Each row was read as {what}{'' if grid.names else '; there is no header'}."


def _as_character(delimiter: str) -> str:
    """Turn the name of a delimiter, such as 'tab', into the delimiter."""
    return _DELIMITER_BY_NAME.get(delimiter.lower(), delimiter)


def _check_choices(**choices: object) -> None:
    """Refuse a column or sheet that is no name or position, and options that exclude each other."""
    for option, choice in choices.items():
        is_name = isinstance(choice, str) and choice.strip()
        is_position = isinstance(choice, Integral) and not isinstance(choice, bool)
        if not (choice is None or is_name or is_position):
            raise ValueError(
                f"{flag(option)} must be a name or a position from 1, not {quote(choice)}."
            )
    names_counts = choices["column"] is not None or choices["frequency"] is not None
    if names_counts and choices["count_by"] is not None:
        raise ValueError("--count-by counts rows, so it cannot go with --column or --frequency.")


def _check_format(header: object, delimiter: object, decimal: object, encoding: object) -> None:
    """Refuse a value that the options for the file's format do not have."""
    if not isinstance(header, bool | None):
        raise ValueError(f"header must be True, False or None, not {quote(header)}.")
    is_usable = isinstance(delimiter, str) and is_delimiter(_as_character(delimiter))
    if delimiter is not None and not is_usable:
        raise ValueError(f"--delimiter must be tab, space or one symbol, not {quote(delimiter)}.")
    if not isinstance(decimal, str | None) or decimal not in (None, ".", ","):
        raise ValueError(f"--decimal must be '.' or ',', not {quote(decimal)}.")
    if not isinstance(encoding, str | None):
        raise ValueError(f"--encoding must be a name such as utf-8, not {quote(encoding)}.")
