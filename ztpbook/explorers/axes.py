"""Sliders' grids, and axes. An axis is chosen for the whole grid, so that no slider moves it."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.ticker import MaxNLocator

from ztpgini._checks import Floats

from .scene import Part, texts

# An axis reaches this many times as high as its highest point.
_HEADROOM = 1.08
# A log axis whose ends differ by this factor has room only for ticks at the powers of ten.
_WIDE_SPAN = 2000
_POINTS_IN_A_CURVE = 120


def stepped(first: float, steps: Mapping[float, float]) -> list[float]:
    """A slider's values, in hundredths at the finest. `steps` gives the step up to each end.

    >>> stepped(1, {3: 1, 4: 0.5})
    [1, 2, 3, 3.5, 4.0]
    """
    values = [first]
    for end, step in steps.items():
        while values[-1] < end:
            values.append(round(values[-1] + step, 2))
    return values


def axis(
    label: str,
    low: float,
    high: float,
    ticks: Any,
    *,
    scale: Literal["linear", "log", "sqrt", "asinh"] = "linear",
    tick_texts: Sequence[str] | None = None,
) -> Part:
    """An axis from `low` to `high`. Ticks beyond its ends are left out."""
    values = np.array(ticks, dtype=float)
    shown = zip(values.tolist(), tick_texts or texts(values, "g"), strict=True)
    return {
        "label": label,
        "low": float(low),
        "high": float(high),
        "scale": scale,
        "ticks": [[value, text] for value, text in shown if low <= value <= high],
    }


def round_ticks(low: float, high: float, *, integer: bool = False) -> Floats:
    """A few round numbers that reach from `low` or less to `high` or more."""
    locator = MaxNLocator(6, steps=[1, 2, 5, 10], integer=integer)
    # Rounding turns 0.30000000000000004 into 0.3.
    return np.array([float(f"{tick:.12g}") for tick in locator.tick_values(low, high)])


def gini_axis(label: str, highest: float) -> Part:
    return axis(label, 0, _HEADROOM * highest, round_ticks(0, highest))


def slider_axis(label: str, grid: Sequence[float]) -> Part:
    """A log axis across a slider's grid, and never narrower than a factor of 2."""
    low, high = grid[0], max(grid[-1], 2 * grid[0])
    spans_less_than_a_decade = high < 10 * low
    if spans_less_than_a_decade:
        ticks = round_ticks(low, high, integer=isinstance(low, int)).tolist()
    else:
        powers = range(int(np.floor(np.log10(low))), int(np.log10(high)) + 1)
        digits = (1, 2, 5) if high < _WIDE_SPAN * low else (1,)
        ticks = [float(f"{digit}e{power}") for power in powers for digit in digits]
    return axis(f"{label} (log scale)", low, high, ticks, scale="log")


def curve_points(log_axis: Part) -> Floats:
    """Enough points along a log axis for a smooth curve, however coarse the slider is."""
    return np.geomspace(log_axis["low"], log_axis["high"], _POINTS_IN_A_CURVE)
