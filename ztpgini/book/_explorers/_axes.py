"""The axes of a scene. Each is chosen once for the whole grid, so that no slider moves it."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..._checks import Floats
from ._scene import Part, texts


def axis(
    label: str,
    low: float,
    high: float,
    ticks: Any,
    *,
    scale: Literal["linear", "log", "sqrt", "asinh"] = "linear",
    tick_texts: Sequence[str] | None = None,
) -> Part:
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
    return np.array([float(f"{tick:.12g}") for tick in locator.tick_values(low, high)])


def gini_axis(label: str, highest: float) -> Part:
    ticks = round_ticks(0, highest)
    return axis(label, 0, 1.08 * highest, ticks)


def slider_axis(label: str, grid: Sequence[float]) -> Part:
    """A log axis across a slider's grid, and never narrower than a factor of 2."""
    low, high = grid[0], max(grid[-1], 2 * grid[0])
    powers = range(int(np.floor(np.log10(low))), int(np.log10(high)) + 1)
    steps = (1, 2, 5) if high < 2000 * low else (1,)
    ticks = [float(f"{step}e{power}") for power in powers for step in steps]
    if high < 10 * low:
        ticks = round_ticks(low, high, integer=isinstance(low, int)).tolist()
    return axis(f"{label} (log scale)", low, high, ticks, scale="log")


def along(log_axis: Part) -> Floats:
    """Enough points along a log axis for a smooth curve, however coarse the slider is."""
    return np.geomspace(log_axis["low"], log_axis["high"], 120)
