"""How near the right answer a student must come. Each rule gives the range that it accepts."""

from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context
from itertools import product
from math import ceil, floor, log10, nextafter

Range = tuple[float, float]
Precision = Callable[[float], Range]

_AS_GOOD_AS_ZERO = 1e-13
_LARGEST_RELATIVE_NOISE = 0.8
# For binary fractions, which one way of rounding may leave a little off.
_RELATIVE_SLACK = 1e-12


def digits(count: int) -> Precision:
    """Within one unit of the last digit, so that rounding on the way or at the end passes."""

    def around(value: float) -> Range:
        if value == 0:
            return -_AS_GOOD_AS_ZERO, _AS_GOOD_AS_ZERO
        first_digit = floor(log10(abs(value)))  # As a power of ten.
        unit = 10.0 ** (first_digit + 1 - count)
        return value - unit, value + unit

    return around


def nearest_whole(value: float) -> Range:
    """Anything from the value to its nearest whole number, and the value to one decimal."""
    return min(round(value), value - 0.05), max(round(value), value + 0.05)


def simulated(noise: float) -> Precision:
    """Within `noise`, but never so far off as to lose the sign, or to pass for nothing."""

    def around(value: float) -> Range:
        margin = min(noise, _LARGEST_RELATIVE_NOISE * abs(value))
        return value - margin, value + margin

    return around


def roundings(value: float) -> list[float]:
    """The value rounded to one, two or three digits, and cut off after two or three."""
    ways = [(1, ROUND_HALF_UP), *product((2, 3), (ROUND_HALF_UP, ROUND_DOWN))]
    return [float(Context(count, way).create_decimal(str(value))) for count, way in ways]


def near_misses(value: float, precision: Precision) -> list[Range]:
    """The answers that only a wrong rounding of `value` would give."""
    is_exact_whole_number = precision(value) == (value, value)
    if is_exact_whole_number:
        return [(nextafter(value - 1, value), nextafter(value + 1, value))]
    if precision is nearest_whole:
        return [(floor(value), ceil(value))]
    return [
        (each - _RELATIVE_SLACK * abs(each), each + _RELATIVE_SLACK * abs(each))
        for each in roundings(value)
    ]
