"""One position of a scene as a figure, for viewers that run no scripts."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ztpgini._style import NotebookFigure

from .scene import INK, Part

_SCALES: dict[str, Any] = {
    "linear": np.asarray,
    "log": np.log,
    "sqrt": np.sqrt,
    "asinh": np.arcsinh,
}


def _readout_texts(readouts: list[Part]) -> list[str]:
    """With spaces that do not break, so that a long line wraps between readouts."""
    return [f"{each['label']}: {each['text']}".replace(" ", "\N{NBSP}") for each in readouts]


def caption(still: Part, values: dict[str, float]) -> str:
    """The sliders' values and the main readouts, in one line."""
    settings = [f"{slider['symbol']} = {values[slider['name']]:g}" for slider in still["sliders"]]
    return ",  ".join(settings + _readout_texts(still["readouts"]))


def _draw_mark(axes: Any, mark: Part, x: Any, y: Any) -> None:
    color = "black" if mark["color"] == INK else mark["color"]
    style = {"color": color, "label": mark.get("label")}
    if mark["kind"] == "bars":
        axes.bar(x + mark["step"] * np.arange(len(y)), y, 0.85 * mark["step"], **style)
    elif mark["kind"] == "area":
        axes.fill(x, y, alpha=0.2, linewidth=0, linestyle="-", **style)
    elif mark["kind"] == "point":
        face = "white" if mark.get("hollow") else color
        axes.plot(x, y, "o", markersize=7, markerfacecolor=face, clip_on=False, **style)
    else:
        dashes = "--" if mark.get("dashed") else "-"
        axes.plot(x, y, dashes, linewidth=1 if mark.get("thin") else 2, **style)


def _scaled(axis: Part, values: Any) -> Any:
    return _SCALES[axis["scale"]](values)


def _draw_axis(line: Any, axis: Part) -> None:
    ticks, labels = zip(*axis["ticks"], strict=True)
    line.set_ticks(_scaled(axis, ticks), labels, fontsize=9)
    line.set_label_text(axis["label"], fontsize=10)


def _draw_panel(axes: Any, panel: Part) -> None:
    x, y = panel["x"], panel["y"]
    for mark in panel["marks"]:
        _draw_mark(axes, mark, _scaled(x, mark["x"]), _scaled(y, mark["y"]))
    _draw_axis(axes.xaxis, x)
    _draw_axis(axes.yaxis, y)
    axes.set_xlim(_scaled(x, [x["low"], x["high"]]))
    axes.set_ylim(_scaled(y, [y["low"], y["high"]]))
    title = ",  ".join([panel["title"], *_readout_texts(panel["readouts"])])
    axes.set_title(title, size=9 if panel["readouts"] else 10, loc="left", wrap=True)
    if any("label" in mark for mark in panel["marks"]):
        axes.legend(fontsize=8)


def picture(still: Part, heading: str) -> tuple[Figure, str]:
    """Draw and describe a scene from which `pick` has chosen one position."""
    panels = still["panels"]
    figure = NotebookFigure(figsize=(7.4, 6 if len(panels) > 1 else 4.4), layout="constrained")
    # The panels fill a grid of two columns, whose cells are numbered from 1.
    widths = [1 if panel["shape"] == "half" else 2 for panel in panels]
    rows = sum(widths) // 2
    cell = 1
    for panel, width in zip(panels, widths, strict=True):
        axes = figure.add_subplot(rows, 2, (cell, cell + width - 1))
        cell += width
        _draw_panel(axes, panel)
        if panel["shape"] == "strip" and panel is not panels[-1]:
            axes.set_xlabel("")
    figure.suptitle(heading, fontsize=9.5, wrap=True)
    figure.supxlabel(still["note"], fontsize=8, wrap=True)
    return figure, f"{still['title']}. {heading}".replace("\N{NBSP}", " ")
