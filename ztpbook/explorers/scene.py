"""The parts of a scene, as JSON. Wherever a part depends on the sliders, it is wrapped in `by`."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ztpgini._checks import Floats

Part = dict[str, Any]

# The colour of the text around the explorer, whether the page is light or dark.
INK = "currentColor"
SLIDER_WORDS = {
    "lam": {"label": "Rate", "symbol": "λ"},
    "n": {"label": "Sample size", "symbol": "n"},
}


def by(names: str, values: Sequence[Any]) -> Part:
    """One value for each position of the named sliders, as lists nested in that order."""
    return {"by": names.split(), "values": values}


def pick(part: Any, position: Mapping[str, int]) -> Any:
    """The part as it stands with each slider at the given index."""
    if isinstance(part, list):
        return [pick(item, position) for item in part]
    if not isinstance(part, dict):
        return part
    if "by" not in part:
        return {key: pick(item, position) for key, item in part.items()}
    values = part["values"]
    for name in part["by"]:
        values = values[position[name]]
    return values


def on_grid(study: pd.DataFrame, method: str, figure: str) -> Floats:
    """A figure of `exact_performance`, with a row for each λ and a column for each n, ascending."""
    rows = study[study["estimator"] == method]
    return rows.pivot(index="lam", columns="n", values=figure).to_numpy()


def outline(one_edge: ArrayLike, other_edge: ArrayLike) -> Floats:
    """One coordinate of the polygon between two curves: out along one, and back along the other."""
    return np.concatenate([one_edge, np.flip(other_edge)])


def coordinates(values: ArrayLike) -> Any:
    """Nested lists, rounded to the four significant digits that a screen can tell apart."""
    return np.vectorize(lambda value: float(f"{value:.4g}"), otypes=[float])(values).tolist()


def texts(values: ArrayLike, spec: str, unit: str = "") -> Any:
    """Nested lists of formatted numbers, with a true minus sign."""

    def text(value: float) -> str:
        digits = "0" if value == 0 else format(value, spec)
        return digits.replace("-", "−") + unit

    return np.vectorize(text, otypes=[object])(values).tolist()


def mark(
    kind: Literal["line", "area", "bars", "point"], x: Any, y: Any, color: str, **more: Any
) -> Part:
    """Something drawn in a panel. With a `label`, it also enters the panel's legend.

    A line may be `dashed` or `thin`. An area is the polygon through its points. Bars start at `x`
    and lie `step` apart. A point may be `hollow`.
    """
    return {"kind": kind, "x": x, "y": y, "color": color, **more}


def readout(label: str, text: Part, color: str = INK) -> Part:
    return {"label": label, "text": text, "color": color}


def panel(
    title: str,
    x: Part,
    y: Part,
    marks: list[Part],
    *,
    shape: Literal["half", "full", "strip"] = "half",
    readouts: Sequence[Part] = (),
    color: str = INK,
) -> Part:
    """A chart. Two halves share a row, and strips stack over the x axis of the last one."""
    return {
        "title": title,
        "x": x,
        "y": y,
        "marks": marks,
        "shape": shape,
        "readouts": list(readouts),
        "color": color,
    }


def scene(
    title: str,
    grids: Mapping[str, Sequence[float]],
    readouts: list[Part],
    panels: list[Part],
    note: str,
) -> Part:
    """Everything that an explorer shows. `grids` has the values on each of its sliders."""
    sliders = [
        {"name": name, **SLIDER_WORDS[name], "grid": list(grid), "texts": texts(grid, ".10g")}
        for name, grid in grids.items()
    ]
    return {
        "title": title,
        "sliders": sliders,
        "readouts": readouts,
        "panels": panels,
        "note": note,
    }
