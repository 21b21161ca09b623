"""The one look of every figure: Okabe and Ito's colour-blind-safe colours, backed by shapes."""

from io import BytesIO
from math import ceil
from os import PathLike
from pathlib import Path
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

from ._estimation.estimators import METHODS

BLUE, ORANGE, GREEN, PINK, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9"
GREY = "#555555"

_DASH_DOT_DOT = (0, (5, 1, 1, 1, 1, 1))
_COLOURS = [BLUE, ORANGE, PINK, GREEN, GREY, "#000000", SKY, "#E69F00"]
_SHAPES = [("o", "-"), ("s", "--"), ("v", "-."), ("D", ":"), ("^", _DASH_DOT_DOT)]


def nth_look(place: int) -> dict[str, Any]:
    """How to draw one of many series. Once the shapes repeat, they are hollow."""
    marker, line = _SHAPES[place % len(_SHAPES)]
    look = {"color": _COLOURS[place % len(_COLOURS)], "marker": marker, "linestyle": line}
    return look if place < len(_SHAPES) else look | {"markerfacecolor": "white"}


ESTIMATORS = {method: nth_look(place) for place, method in enumerate(METHODS)}

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(
        color=[style["color"] for style in ESTIMATORS.values()],
        linestyle=[style["linestyle"] for style in ESTIMATORS.values()],
    ),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 12,
    "grid.color": "#e8e8e8",
    "font.size": 11,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "patch.facecolor": BLUE,
}

_TRUETYPE = 42  # Matplotlib's default is Type 3, which many journals refuse.
_SAVING: dict[Any, Any] = {
    "pdf.fonttype": _TRUETYPE,
    "ps.fonttype": _TRUETYPE,
    "svg.hashsalt": "ztpgini",
}
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def _format_of(target: Any, asked: str | None) -> str:
    suffix = Path(target).suffix.removeprefix(".") if isinstance(target, str | PathLike) else None
    return (asked or suffix or mpl.rcParams["savefig.format"]).lower()


def save(figure: Figure, target: Any, **options: Any) -> None:
    """Save with no Type 3 font, date or random id, so that a rerun gives the same file."""
    if undated := _UNDATED.get(_format_of(target, options.get("format"))):
        options["metadata"] = undated | (options.get("metadata") or {})
    with mpl.rc_context(_SAVING):
        Figure.savefig(figure, target, **options)


class NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot was never started."""

    def savefig(self, fname: Any, **options: Any) -> None:
        from matplotlib.backends.backend_pdf import PdfPages  # Slow, and only saving needs it.

        embeds_its_fonts_later = isinstance(fname, PdfPages)  # Under the caller's settings.
        if embeds_its_fonts_later:
            return super().savefig(fname, **options)
        return save(self, fname, **options)

    def _repr_png_(self) -> bytes:
        return self.render("png", dpi=110)

    def render(self, format: str, **options: Any) -> bytes:
        self.savefig(buffer := BytesIO(), format=format, **options)
        return buffer.getvalue()


def panel_grid(count: int, columns: int) -> tuple[NotebookFigure, list[Any]]:
    """A figure as wide as the book's text, and `count` axes in rows of `columns`."""
    rows = ceil(count / columns)
    size = (6.4, 3.6) if count == 1 else (7.4, 0.7 + 2.6 * rows)
    figure = NotebookFigure(figsize=size, layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
