"""A figure for a manuscript: it keeps its own style, and its lettering follows its width."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from math import ceil
from textwrap import fill
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.textpath import text_to_path
from matplotlib.ticker import Locator

from ztpgini._style import STYLE, NotebookFigure

PAGE_INCHES = 5.6
_COLUMN_INCHES, _WIDEST_COLUMN_INCHES = 3.3, 3.5
_EDGES_INCHES, _TALLEST_INCHES = 0.1, 9
_COLUMN_POINTS = 8
_COLUMN_STROKES = 0.65  # Lines and markers in a column, as a share of their size on the page.
_POINTS_PER_INCH = 72
_MOST_LEGEND_COLUMNS = 3
_LEGEND_CHARACTERS = 32
_LEGEND_INCHES = 0.5  # A taller legend makes the figure taller, up to the tallest.
_BETWEEN_DOLLARS = re.compile(r"\$\S(.*\S)?\$(?!\d)")  # "$n^2$", but not "$5 or $6".

# The caller's typeface and kind of file are theirs to choose.
_CALLERS_SETTINGS = (
    "font.family", "font.serif", "font.sans-serif", "font.monospace", "mathtext.fontset",
    "savefig.dpi", "savefig.format", "savefig.bbox", "savefig.pad_inches", "savefig.transparent",
    "pdf.fonttype", "pdf.compression", "ps.fonttype", "svg.", "pgf.",
)  # fmt: skip
_FONT_WITH_GREEK = "DejaVu Sans"


def own_style() -> AbstractContextManager[Any]:
    """The book's style on top of Matplotlib's defaults, for the length of a `with` block."""
    settings: Any = mpl.rcParams
    kept = {key: settings[key] for key in settings if key.startswith(_CALLERS_SETTINGS)}
    kept["font.family"] = list(dict.fromkeys([*kept["font.family"], _FONT_WITH_GREEK]))
    return mpl.style.context(["default", STYLE, kept])


def is_mathematics(text: str) -> bool:
    if not _BETWEEN_DOLLARS.search(text):
        return False
    try:
        MathTextParser("path").parse(text)
    except ValueError:
        return False
    return True


def lettering(text: str, width: int) -> str:
    """A user's label for Matplotlib: as it is if it holds mathematics, or else wrapped text."""
    return text if is_mathematics(text) else fill(text, width).replace("$", r"\$")


def size_label(size: float, position: int | None = None) -> str:
    return f"{size:,g}" if 100 <= size < 10**5 else f"{size:.3g}"


class SizeTicks(Locator):
    """Ticks at the sample sizes themselves, as far as their labels fit when they are drawn."""

    def __init__(self, sizes: Sequence[float]) -> None:
        self.sizes = sizes

    def __call__(self) -> list[float]:
        axis: Any = self.axis
        font = axis.majorTicks[0].label1.get_fontproperties()
        pixels = axis.axes.transData.transform([(size, 0) for size in self.sizes])[:, 0]
        ticks, taken_up_to = [], -np.inf
        for size, place in zip(
            self.sizes, pixels * _POINTS_PER_INCH / axis.figure.dpi, strict=True
        ):
            reach = _width_in_points(size_label(size), font) / 2
            if place - reach > taken_up_to:
                ticks.append(size)
                taken_up_to = place + reach + font.get_size_in_points() / 3
        return ticks


def _width_in_points(text: str, font: FontProperties) -> float:
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]


class ManuscriptFigure(NotebookFigure):
    """Build it at the page's width, in `own_style`. At a column's width, its text is 8-point."""

    _strokes = 1.0

    def draw(self, renderer: Any) -> None:
        with own_style():  # Matplotlib makes ticks and lays out the panels only now.
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        with own_style():
            super().savefig(fname, **options)

    def set_size_inches(self, w: Any, h: float | None = None, forward: bool = True) -> None:
        before = self.get_figwidth()
        super().set_size_inches(w, h, forward)
        if self.get_figwidth() != before:
            self._fit_lettering(self.get_figwidth())

    def _fit_lettering(self, inches: float) -> None:
        def between(in_a_column: float, on_the_page: float) -> float:
            widths = [_WIDEST_COLUMN_INCHES, PAGE_INCHES]
            return float(np.interp(inches, widths, [in_a_column, on_the_page]))

        plain = between(_COLUMN_POINTS, STYLE["font.size"])
        for text in self.texts:
            text.set_fontsize(plain)
        for ax in self.axes:
            ax.title.set_fontsize(between(_COLUMN_POINTS, STYLE["axes.titlesize"]))
            ax.tick_params(labelsize=plain)
            ax.yaxis.get_offset_text().set_fontsize(plain)
        for legend in self.legends:
            for text in legend.get_texts():
                text.set_fontsize(between(_COLUMN_POINTS, STYLE["legend.fontsize"]))

        strokes = between(_COLUMN_STROKES, 1)
        factor, self._strokes = strokes / self._strokes, strokes
        lines = [line for ax in self.axes for line in ax.lines]
        for line in lines + [line for legend in self.legends for line in legend.findobj(Line2D)]:
            line.set_linewidth(factor * line.get_linewidth())
            line.set_markersize(factor * line.get_markersize())
            line.set_markeredgewidth(factor * line.get_markeredgewidth())

    def legend_above(self, handles: Sequence[Any], labels: Sequence[str]) -> None:
        """A legend with as many columns as will still fit when the figure is made narrow."""
        labels = [lettering(label, _LEGEND_CHARACTERS) for label in labels]
        spacing = {"columnspacing": 1, "handletextpad": 0.5, "borderpad": 0.1}
        for rows in range(ceil(len(labels) / _MOST_LEGEND_COLUMNS), len(labels) + 1):
            columns = ceil(len(labels) / rows)
            legend = self.legend(
                handles, labels, loc="outside upper center", ncols=columns, **spacing
            )
            self._fit_lettering(_COLUMN_INCHES)
            fits = legend.get_window_extent().width / self.dpi <= _COLUMN_INCHES - _EDGES_INCHES
            self._fit_lettering(self.get_figwidth())
            if fits or columns == 1:
                break
            legend.remove()
        inches = legend.get_window_extent().height / self.dpi
        height = self.get_figheight() + max(inches - _LEGEND_INCHES, 0)
        self.set_figheight(min(height, _TALLEST_INCHES))
