"""Say what the text of one cell is: a number, a missing value, a mistyped count or a word."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from ztpgini._wording import quote

from .advice import Doubt, Question, delimiter_remedies, offer

MISSING = -1  # what `parse` gives for a missing value
DECIMAL_MARKS = ".,"
LONGEST_VALUE = 100  # longer text is no number or label, and would only slow the patterns
MOST_DIGITS = 19  # of a number that is given to int()
NEEDS_EXACT_COUNTS = (
    "Only exact counts will do: replace it with those that it stands for, in digits."
)

# 3+, >=3, 1-2, three or more, at least 3
OPEN_CLASS = re.compile(
    r"(?i)\d+\s*(\+|plus)|([<>]=?|[≤≥])\s*\d+|\d{1,3}\s*(-|–|to)\s*\d{1,3}"
    r"|(\w+ (or|and|&|und|oder|ou|et|o|y) )?(more|over|above|fewer|less|mehr|plus|más)"
    r"|(more than|less than|fewer than|at least|over|under|up to) \w+"
)
# A formula with no result, or an error value: =B2+1, #DIV/0!
BROKEN_FORMULA = re.compile(r"=.+|#[A-Z/0]+[!?]")
_MISSING_MARK = re.compile(
    r'(?i)|""|\.{1,3}|--?|[–—?]|na|n/a|n\.a\.|#n/a|<na>|nan|null|\\n|missing|unknown'
    r"|not known|not available|k\.a\.|n\.d\.|#nv"
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,12})?")
# 1,234,567 or 1 234.5
_WITH_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([, '’\xa0\u2009\u202f])\d{3}(\1\d{3})*(\.\d*)?")
# 3.0, 3,00 or 3e+00, but not 3.000, which may be three thousand
_WRITTEN_AS_FLOAT = re.compile(r"\d{1,12}[.,]00?|\d(\.\d+)?[eE]\+\d\d")
_SWAP_MARKS = str.maketrans(".,", ",.")
_YEAR = re.compile(r"(19|20)\d\d")
# A letter typed for a digit, or a number as a word: l, O, three
_COUNT_IN_LETTERS = re.compile(
    r"[lIoO]|(?i:none|nil|zero|one|two|three|four|five|six|seven|eight|nine|ten)"
)
# A digit comes first, and either no word follows or the number stands alone: 1O, ~3, 2 cases
_MISTYPED_COUNT = re.compile(r"\W*\d(?!.*[^\W\d_]{3}).*|\d{1,3} .*")
# about 3, Inf, TRUE
_VALUE_WITH_LETTERS = re.compile(
    r"(?i)(about|around|approx\w*|ca|circa|est|maybe)\.? ?\d+|[+-]?inf(inity)?|true|false"
)
# 2 people, with 4+ children
_CLASS_IN_WORDS = re.compile(r"(\D+ )?\d+\+?[ -]?[^\W\d]\D+")


def words_of(name: str) -> str:
    """Reduce a name to its words, so that 'Sec. Cases' and 'sec_cases' are both 'sec cases'."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]+", " ", folded).strip() or folded


def canonical_id(cell: str) -> str | None:
    """Return an id without differences of case, width, spacing or a final .0; None if missing."""
    text = " ".join(unicodedata.normalize("NFKC", cell).casefold().split())
    if is_missing(text) or text == "none":
        return None
    if text.endswith((".0", ",0")) and text[:-2].isdecimal():
        text = text[:-2]
    return cell if text == cell else text  # one string in memory, not two


def id_form(text: str) -> str | None:
    """Return what ids such as H1 and H12 have in common, or None if the text has no digits."""
    form, numbers = re.subn(r"\d+", "0", text.casefold())
    return form if numbers > 0 else None


def is_missing(text: str) -> bool:
    """Tell whether a cell is empty, or has a mark such as NA."""
    return _MISSING_MARK.fullmatch(text) is not None


@lru_cache(4096)
def is_number(text: str) -> bool:
    """Tell whether a cell is a number, with either decimal mark."""
    return _as_number(text, ".") is not None or _as_number(text, ",") is not None


def is_year(text: str) -> bool:
    """Tell whether a cell is a number from 1900 to 2099."""
    return _YEAR.fullmatch(text) is not None


def is_count_like(text: str) -> bool:
    """Tell whether a cell gives an amount in some form: 3, 3+, 1-2 or three."""
    return is_number(text) or bool(OPEN_CLASS.fullmatch(text) or _COUNT_IN_LETTERS.fullmatch(text))


def is_word(text: str) -> bool:
    """Tell whether a cell could be a name or a title, and not a value or a typo in one."""
    if not any(map(str.isalpha, text)) or is_missing(text) or is_count_like(text):
        return False
    values = _MISTYPED_COUNT, _VALUE_WITH_LETTERS, BROKEN_FORMULA
    return not any(pattern.fullmatch(text[:LONGEST_VALUE]) for pattern in values)


def without_zero_decimals(text: str) -> str:
    """Write 3.0 or 3e+00 as 3, and leave any other text as it is."""
    if _WRITTEN_AS_FLOAT.fullmatch(text):
        return f"{float(text.replace(',', '.')):.15g}"
    return text


def parse(text: str, decimal: str | None, what: str, limit: int) -> int:
    """Return a whole number from 0 to `limit`, or MISSING. Refuse anything else as a `what`."""
    if len(text) <= MOST_DIGITS and text.isdecimal() and int(text) <= limit:
        return int(text)
    if is_missing(text):
        return MISSING
    number = _only_reading(text, decimal)
    if number < 0:
        raise Doubt(f"{quote(text)} is negative. Write NA for a missing value.")
    if number > limit:
        raise Doubt(f"{quote(text)} is above {limit:,}, the limit for a {what}.")
    if number != number.to_integral_value():
        raise Doubt(f"{quote(text)} is not a whole number, as a {what} must be.")
    return 0 if number.is_zero() else int(number)  # int() would work out 0e999999999


def _only_reading(text: str, decimal: str | None) -> Decimal:
    """Read a number. If no decimal mark is given, it must not depend on one, as 1,000 does."""
    marks = DECIMAL_MARKS if decimal is None else decimal
    readings = {mark: n for mark in marks if (n := _as_number(text, mark)) is not None}
    numbers = set(readings.values())
    if not numbers:
        raise _why_no_number(text)
    if len(numbers) > 1:
        whole = {mark: n for mark, n in readings.items() if n == n.to_integral_value()}
        answers = [({"decimal": m}, f"if it means {float(n):.15g}") for m, n in whole.items()]
        other = "" if whole == readings else ": it may be a fraction, which must be corrected"
        raise Question(f"{quote(text)} is ambiguous{other}. {offer(answers)}")
    return numbers.pop()


def _as_number(text: str, decimal: str) -> Decimal | None:
    """Read a number exactly, given its decimal mark. Return None if it is no number."""
    if len(text) > LONGEST_VALUE:
        return None
    # Spreadsheets keep a number as text by writing '3 or ="3".
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text.strip("'")
    text = text.replace("−", "-")
    if decimal == ",":
        text = text.translate(_SWAP_MARKS)
    if thousands := _WITH_THOUSANDS.fullmatch(text):
        text = text.replace(thousands[1], "")
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def _why_no_number(text: str) -> Doubt:
    """Say what a cell is instead of a number, and how to mend it."""
    shown = quote(text)
    if is_number(text):
        remedies = [({"decimal": mark}, "to read it") for mark in DECIMAL_MARKS]
        return Doubt(f"{shown} is not a number with that decimal mark.", remedies)
    if text.startswith("="):
        advice = "Open the file in a spreadsheet, recalculate it and save it."
        return Doubt(f"{shown} is a formula with no saved result. {advice}")
    if OPEN_CLASS.fullmatch(text):
        return Doubt(f"{shown} is an open class or a range. {NEEDS_EXACT_COUNTS}")
    if _CLASS_IN_WORDS.fullmatch(text[:LONGEST_VALUE]):
        return Doubt(f"{shown} is a class in words, perhaps an open class. {NEEDS_EXACT_COUNTS}")
    advice = "Write it in digits, or NA if it is missing."
    return Doubt(f"{shown} is not a number. {advice}", delimiter_remedies(text))
