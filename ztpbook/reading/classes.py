"""Recognise the classes of a frequency table, and the frequencies that go with them."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from itertools import groupby, pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from .cells import LONGEST_VALUE, OPEN_CLASS, words_of
from .names import ANY_COUNT

HIGHEST_FIRST_CLASS = 2  # a table of counts starts at 0, 1 or 2
_SHORTEST_RUN = 3  # of classes
_FEWEST_TWO_WAY_ROWS = 20
_FEWEST_ROWS_PER_LEVEL = 2  # on average; ids have one
_LEAST_SHARE_OF_COMBINATIONS = 0.4  # boys by family size fills only a triangle
_SMOOTH, _FAIRLY_SMOOTH = 0.8, 1.5  # von Neumann's ratio, which is about 2 in random order
_HIGHEST_TAIL = 2 / 3  # of the peak
_LEAST_RANGE = 2.5  # in square roots, which is five standard deviations of a Poisson count
_LEAST_PEAK_PER_ROW = 4  # if the classes may number the rows; its square if they are named as ids
_SHORTEST_LONG_TABLE = 15
_LEAST_SHARE_IN_WORDS = 1 / 3  # of the classes, for the style of them all to be words
_LEAST_SHARE_WITH_A_NUMBER = 1 / 5  # of the labels, since only the words up to three are known

_NUMBER_WORDS = {
    1: r"(one|single|once|une?|un[oa]|uma?|e[nt]t?|yksi|bir|egy)\b|ein|e[eé]n|jed[en]|од(ин|н)|一",
    2: r"(two|twice|couple|deux|dos|due|dois|duas|två|to|kaksi|iki|két)\b"
    r"|zwei|twee|d[wv][auiěo]|дв|[二两]",
    3: r"(three|thrice|trois|tr[eê]s?|kolme|üç|három)\b|drei|drie|trzy|tři|тр[иеё]|三",
}
# One number or range, with any text around it: 'with 2 children', '3-4'
_NUMBERED_LABEL = re.compile(
    r"(?P<before>\D*)(?P<number>0|[1-9]\d{0,2})(?:\s*(?:-|–|to)\s*[1-9]\d*)?(?P<after>\D*)"
)
# After a number, these make an id, an ordinal, an address or a date, and not an amount.
_NO_UNIT = re.compile(
    r"[a-wyz]?|[\W_]+|(st|nd|rd|th|er|e|[ap]m)\b.*|.*\b(st|street|road|rd|lane|ave\w*|rue)\b.*"
    r"|(de )?(jan|ene|f[eé][bv]|m[aä]r[czs]?\b|march|a[pvb]r|ma[yi]o?\b|ju[nli]|a[ugo][goû]|sep"
    r"|o[ck]t|nov|d[eéi][cz]|[日月号番組]).*"
)
# Anywhere in a label: '6+', '4 or more people', '7-or-more-person', '3-4 people', 'GE6'
_OPEN_IN_A_LABEL = re.compile(
    r"(?i)\d\s*\+(?!\s*\d)|[<>≤≥]|以上|\d\s*(-|–|to|or|bis|à)\s*\d|\bge\d"
    r"|\b(more|over|above|least|fewer|less|under|plus|mehr|meer|m[aá]s|mais|più)\b"
)


class Style(Enum):
    """How labels name their classes."""

    WORDS = auto()  # '2 people', 'twice' or '3+'
    SYMBOLS = auto()  # 'f2', 'k=2' or 'size 2'
    NO_CLASSES = auto()  # 'H2', '2 May' or a bare '2'


class ClassLabels(NamedTuple):
    """The class that each label names, by the label's position, and the style of the labels."""

    classes: dict[int, int]
    style: Style


def run_like_classes(values: Sequence[int]) -> bool:
    """Tell whether values run like the classes of a table: 1 2 4, 1 1 2 2 3 3 or 1 2 3 1 2 3."""
    if len(set(values)) < _SHORTEST_RUN:
        return False
    steps = [b - a for a, b in pairwise(values)]
    is_sorted = min(steps) >= 0 or max(steps) < 0
    if is_sorted:
        each_is_as_common = len(set(Counter(values).values())) == 1
        return each_is_as_common
    restarts = [b for a, b in pairwise(values) if b <= a]
    runs_are_long = len(values) >= _SHORTEST_RUN * (len(restarts) + 1)
    runs_start_low = max(restarts) <= min(values) + 1
    mostly_rise_by_one = 0 not in steps and steps.count(1) >= len(steps) / 2
    return runs_are_long and runs_start_low and mostly_rise_by_one


def are_two_way_classes(first: Sequence[str], second: Sequence[str]) -> bool:
    """Tell whether two columns list many of their combinations once each, as size and boys do."""
    rows, levels, other_levels = len(first), len(set(first)), len(set(second))
    never_repeat = len(set(zip(first, second, strict=True))) == rows
    levels_recur = rows >= _FEWEST_ROWS_PER_LEVEL * max(levels, other_levels)
    cover_many = rows >= _LEAST_SHARE_OF_COMBINATIONS * levels * other_levels
    return rows >= _FEWEST_TWO_WAY_ROWS and never_repeat and levels_recur and cover_many


def _by_class(classes: dict[int, int], values: dict[int, int]) -> list[float]:
    """Average the values of each class, in the order of the classes. Both are given by row."""
    by_class = groupby(sorted(classes, key=classes.__getitem__), classes.__getitem__)
    return [fmean(values.get(i, 0) for i in rows) for _, rows in by_class]


def _is_smooth(heights: list[float], most: float) -> bool:
    """Tell whether numbers make a single hump, or neighbours are alike on a log scale."""
    logs = np.log1p(heights)
    steps, peak = np.diff(logs), logs.argmax()
    is_one_hump = all(steps[:peak] > 0) and all(steps[peak:] < 0)
    return is_one_hump or bool(np.sum(steps**2) < most * len(logs) * logs.var())


def fall_like_frequencies(classes: dict[int, int], values: dict[int, int]) -> bool:
    """Tell whether values, in the order of their classes, fall to a tail, as 3 6 2 1 do."""
    heights = _by_class(classes, values)
    return heights[-1] < _HIGHEST_TAIL * max(heights) and _is_smooth(heights, _FAIRLY_SMOOTH)


def must_be_frequencies(classes: dict[int, int], values: dict[int, int], as_ids: bool) -> bool:
    """Tell whether values follow their classes as a list's counts do not follow its ids.

    A list that was sorted and then numbered is smooth too, but skips none, and is seldom high.
    """
    heights = _by_class(classes, values)
    is_steep = max(heights) ** 0.5 - min(heights) ** 0.5 >= _LEAST_RANGE
    skips_numbers = max(classes.values()) > len(heights)
    if skips_numbers and not as_ids:
        is_telling = is_steep or len(heights) >= _SHORTEST_LONG_TABLE
    else:
        least_peak_per_row = _LEAST_PEAK_PER_ROW**2 if as_ids else _LEAST_PEAK_PER_ROW
        is_telling = is_steep and max(heights) >= least_peak_per_row * len(heights)
    return is_telling and _is_smooth(heights, _SMOOTH)


def are_class_names(labels: Sequence[str]) -> bool:
    """Tell whether labels name classes in words or symbols, as '2 people' and 'f2' do."""
    return read_class_labels(labels).style in (Style.WORDS, Style.SYMBOLS)


def read_class_labels(labels: Sequence[str]) -> ClassLabels:
    """Find the classes in labels such as 'one person', '2 people' and '3+'."""
    classes: dict[int, int] = {}
    styles: Counter[Style] = Counter()
    has_open_class = False
    for i, whole_label in enumerate(labels):
        label = whole_label[:LONGEST_VALUE].lower()
        in_digits = _with_digits(label)
        if parts := _NUMBERED_LABEL.fullmatch(in_digits):
            classes[i] = int(parts["number"])
            styles[_style(parts, number_was_a_word=in_digits != label)] += 1
            if OPEN_CLASS.fullmatch(in_digits):
                has_open_class = True
    if not _could_be_classes(list(classes.values()), len(labels)):
        return ClassLabels({}, Style.NO_CLASSES)
    if has_open_class or styles[Style.WORDS] / len(classes) >= _LEAST_SHARE_IN_WORDS:
        return ClassLabels(classes, Style.WORDS)
    return ClassLabels(classes, max(styles, key=styles.__getitem__))


def open_class_among(label_of_code: dict[int, str]) -> int | None:
    """Return a code whose label is an open class or a range, if the labels name their classes.

    They do if their numbers start low and rise with the codes, as ages or percentages seldom do.
    """
    labels = {code: label[:LONGEST_VALUE].lower() for code, label in sorted(label_of_code.items())}
    found = (re.search(r"\d+", _with_digits(label)) for label in labels.values())
    numbers = [int(number[0]) for number in found if number]
    if not numbers or numbers[0] > HIGHEST_FIRST_CLASS or numbers != sorted(numbers):
        return None
    uses = Counter(labels.values())  # a label that codes share, such as '3+', only groups them
    own = {code: label for code, label in labels.items() if uses[label] == 1}
    return next((code for code, label in own.items() if _OPEN_IN_A_LABEL.search(label)), None)


def _with_digits(label: str) -> str:
    """Write the words for one, two and three as digits, in a label that has no digits."""
    if re.search(r"\d", label):
        return label
    for number, word in _NUMBER_WORDS.items():
        label = re.sub(rf"\b(?:{word})", f"{number} ", label, count=1)
    return label


def _style(parts: re.Match[str], *, number_was_a_word: bool) -> Style:
    """Tell the style of one label from the text around its number."""
    label, before, after = parts[0], words_of(parts["before"]), words_of(parts["after"].strip())
    has_unit = not _NO_UNIT.fullmatch(after)
    if has_unit or (number_was_a_word and not before):  # 'Two', but not 'Ward two'
        return Style.WORDS
    follows_name_of_counts = len(before) > 1 and ANY_COUNT.fullmatch(before)
    if before in ("f", "n") or "=" in label or follows_name_of_counts:
        return Style.SYMBOLS
    return Style.NO_CLASSES


def _could_be_classes(numbers: list[int], label_count: int) -> bool:
    """Tell whether the numbers that were found in so many labels could be a table's classes."""
    each_has_its_own = label_count > 1 and len(set(numbers)) == len(numbers) == label_count
    if not (each_has_its_own or run_like_classes(numbers)):
        return False
    enough_have_one = len(numbers) / label_count >= _LEAST_SHARE_WITH_A_NUMBER
    return enough_have_one and min(numbers) <= HIGHEST_FIRST_CLASS
