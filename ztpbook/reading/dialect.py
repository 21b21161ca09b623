"""Work out from its first lines how a text file is written: its delimiter, comments and header."""

import csv
import re
from itertools import islice
from statistics import mode

from .cells import is_number, is_year, words_of
from .names import INFECTOR, Choice, as_position

NO_DELIMITER = "\0"  # for a single column: `csv` needs some delimiter, and no line has this one
_USUAL_DELIMITERS = "\t;|,"
_SAMPLE_LINES = 200
_LINES_SEARCHED = 10_000  # for a sample, past blank lines and comments
_LINES_TO_HEADER = 5
_SAMPLE_CHARACTERS = 5000  # of a line
# Spreadsheets' error values, such as #N/A and #DIV/0!, begin like comments.
# A fence of backticks is what a table copied from a Markdown page brings along.
_COMMENT = re.compile(r"\s*(#(?!N/A|NV\b|[A-Z/0]+[!?]|#{2,}\s*$)|//|```)")
_NUMBER_WITH_COMMA = re.compile(r"[\d.]+(,\d+)+([eE][+-]?\d+)?")


def is_delimiter(text: str) -> bool:
    """Tell whether text is one character that can stand between cells."""
    return len(text) == 1 and not text.isalnum() and text not in '"\r\n\0'


def is_comment(line: str, delimiter: str) -> bool:
    """Tell a comment such as '# first wave' from a row such as '#,cases' or '#12,3'."""
    line = line.strip()
    if not _COMMENT.match(line):
        return False
    mark_stands_alone = len(line) == 1 or line[1] in " #/"
    is_row = delimiter != " " and delimiter in line and not mark_stands_alone
    return not is_row


def _cells(line: str, delimiter: str) -> list[str]:
    """Split the start of one line, forgivingly, to see what it is like."""
    line = line[:_SAMPLE_CHARACTERS]
    if delimiter == " ":
        line = " ".join(line.split())
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def detect_delimiter(
    lines: list[str], decimal: str | None, count_by: Choice | None, notes: list[str]
) -> str:
    """Choose, of the delimiters that split most lines, the one that uncovers most numbers."""
    useful = (line for line in lines[:_LINES_SEARCHED] if line.strip() and not _COMMENT.match(line))
    sample = list(islice(useful, _SAMPLE_LINES))
    found = [delimiter for delimiter in _USUAL_DELIMITERS if _splits_the_table(sample, delimiter)]
    if "," in found and _commas_are_in_numbers(sample, decimal):
        found.remove(",")
        if decimal is None and not found:
            notes.append("Commas were read as part of the numbers, not as the delimiter.")
    if found:
        return max(found, key=lambda delimiter: _merit_as_delimiter(sample, delimiter))

    is_column_of_ids = any(_names_the_ids(line, count_by) for line in sample[:_LINES_TO_HEADER])
    if is_column_of_ids or not _splits_the_table(sample, " "):
        return NO_DELIMITER
    if count_by is not None:
        notes.append("Lines were split at spaces, so an id cannot contain one.")
    return " "


def _splits_the_table(sample: list[str], delimiter: str) -> bool:
    """Tell whether a delimiter splits most lines, or most of those with digits."""

    def splits_most(lines: list[str]) -> bool:
        """Tell whether it splits more than half of these lines."""
        split = [line for line in lines if len(_cells(line, delimiter)) > 1]
        return len(split) > len(lines) / 2

    with_digits = [line for line in sample if re.search(r"\d", line)]
    if len(with_digits) > 1 and splits_most(with_digits):
        return True
    bare_numbers = [line for line in with_digits if line.strip().isdecimal()]
    is_single_column = len(bare_numbers) > 1  # even under many titles with commas in them
    return not is_single_column and splits_most(sample)


def _merit_as_delimiter(sample: list[str], delimiter: str) -> tuple[int, int]:
    """Count the numbers in the rows of the usual width, and then, to break a tie, those rows."""
    rows = [_cells(line, delimiter) for line in sample]
    width = mode(len(row) for row in rows if len(row) > 1)
    rows = [row for row in rows if len(row) == width]
    numbers = [cell for row in rows for cell in row if is_number(cell) and not is_year(cell)]
    return len(numbers), len(rows)


def _names_the_ids(line: str, count_by: Choice | None) -> bool:
    """Tell whether a whole line is the name of the ids, so that 'Case 1' below it is one id."""
    name = line.strip().casefold()
    if isinstance(count_by, str) and as_position(count_by) is None:
        return name == count_by.casefold()
    return INFECTOR.fullmatch(name) is not None


def _commas_are_in_numbers(sample: list[str], decimal: str | None) -> bool:
    """Tell a column of 1,0 or 1,000 from two columns such as 1,6."""
    numbers = _numbers_with_commas(sample)
    if not numbers:
        return False
    if decimal == ".":  # so the commas would have to mark thousands
        return all(re.search(r",\d{3}\b", number) for number in numbers)
    all_end_in_zero = all(number.endswith(",0") for number in numbers)
    has_padded_part = any(re.search(r",0\d", number) for number in numbers)  # no count is 05
    return decimal == "," or all_end_in_zero or has_padded_part


def _numbers_with_commas(sample: list[str]) -> list[str]:
    """Return the numbers that hold the table's commas, or none if commas stand elsewhere too."""
    rows = [line.split() for line in sample]
    starts = (i for i, row in enumerate(rows) if any(map(_NUMBER_WITH_COMMA.fullmatch, row)))
    start = next(starts, None)
    if start is None or (start > 0 and "," in sample[start - 1]):  # a header such as 'id,n'
        return []
    rows_of_data = [row for row in rows[start:] if any(map(is_number, row))]
    words = [word for row in rows_of_data for word in row if "," in word]
    lines_with_commas = [line for line in sample[start:] if "," in line]
    hold_most_commas = len(words) >= len(lines_with_commas) / 2
    return words if hold_most_commas and all(map(is_number, words)) else []


def mend_header(lines: list[str], delimiter: str, chosen: list[str], notes: list[str]) -> None:
    """Restore a header that is a comment, as in numpy.savetxt, or that R left one cell short."""
    kept = (i for i, line in enumerate(lines) if line.strip() and not is_comment(line, delimiter))
    sample = list(islice(kept, _SAMPLE_LINES))
    if not sample:
        return
    top = sample[0]
    first = _cells(lines[top], delimiter)
    wanted = {words_of(name) for name in chosen} - set(map(words_of, first))
    for i in reversed(range(top)[-_SAMPLE_LINES:]):
        uncommented = lines[i].strip().lstrip("#/ ")
        names = _cells(uncommented, delimiter)
        heads_numbers = i == top - 1 and all(map(is_number, first))
        has_a_chosen_name = not wanted.isdisjoint(map(words_of, names))
        if len(names) == len(first) and _are_names(names) and (heads_numbers or has_a_chosen_name):
            lines[i] = uncommented
            return
    if _are_names(first) and _has_row_names([lines[i] for i in sample], delimiter):
        lines[top] = f'""{delimiter}{lines[top]}'
        notes.append("The header is one cell short, so column 1 was taken for row names.")


def _are_names(cells: list[str]) -> bool:
    """Tell whether each cell starts with a letter."""
    return all(cell and cell[0].isalpha() for cell in cells)


def _has_row_names(lines: list[str], delimiter: str) -> bool:
    """Recognise what R's write.table writes: '"x"' over '"1" 4' and '"2" 7'."""
    names, *rows = (_cells(line, delimiter) for line in lines)
    if len(rows) < 2 or any(len(row) != len(names) + 1 for row in rows):
        return False
    is_quoted = lines[0].startswith('"') and lines[1].startswith('"')
    is_spaced = len(names) > 1 and delimiter in " \t"
    starts_are_distinct = len({row[0] for row in rows}) == len(rows)
    last_cell_is_used = any(row[-1] for row in rows)  # or each line just ends in a delimiter
    has_numbers = any(map(is_number, rows[0]))
    return (is_quoted or is_spaced) and starts_are_distinct and last_cell_is_used and has_numbers
