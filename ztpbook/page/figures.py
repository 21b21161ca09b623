"""The figures that several chapters share."""

from math import ceil
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ztpgini._checks import choice, whole
from ztpgini._style import ESTIMATORS, GREY, STYLE, nth_look, panel_grid

from .canvas import PAGE_INCHES, ManuscriptFigure, SizeTicks, lettering, own_style, size_label
from .results import checked_results, in_order

_AXES = {"n": "sample size n", "lam": "rate λ"}
_TITLE_CHARACTERS, _MOST_ROWS, _MOST_DASHES = 16, 4, 8
# As shares of the sizes' range, on the log scale.
_MARGIN, _SHIFT, _LARGEST_SHIFT = 0.1, 0.04, 0.08
_EXACT: dict[str, Any] = {"marker": "_", "markersize": 15, "markeredgewidth": 2, "linewidth": 1.1}


def panels(count: int = 1, *, size: tuple[float, float] | None = None) -> tuple[Figure, Any]:
    """Switch Matplotlib to the book's style, and return a figure and its axes.

    For a `count` above 1, the axes come as a list. `size` is the width and height in inches.
    """
    count = whole(count, "count", 1)
    mpl.rcParams.update(STYLE)
    makes_a_square = count == 4
    figure, axes = panel_grid(count, columns=2 if makes_a_square else min(count, 3))
    figure.set_layout_engine("constrained", hspace=0.08, wspace=0.05)
    if size is not None:
        figure.set_size_inches(size)
    return figure, axes[0] if count == 1 else axes


def style(method: str) -> dict[str, Any]:
    """The colour, marker, line style and label of an estimator, as arguments for `plot`."""
    return {**ESTIMATORS[choice(method, "method", list(ESTIMATORS))], "label": method}


def _looks(labels: list[str]) -> dict[str, dict[str, Any]]:
    """Our estimators look as they do all through the book, and others like none of them."""
    others = [label for label in labels if label not in ESTIMATORS]
    new = {label: nth_look(place) for place, label in enumerate(others, start=len(ESTIMATORS))}
    return {label: (ESTIMATORS | new)[label] for label in labels}


def _title(by: str, value: Any) -> str:
    if isinstance(value, str):
        return lettering(value, _TITLE_CHARACTERS)
    shown = f"{value:g}" if isinstance(value, float) else value
    return lettering(f"{'λ' if by == 'lam' else by} = {shown}", _TITLE_CHARACTERS)


def _log_range(sizes: list[float]) -> float:
    return np.log(sizes[-1] / sizes[0]) or 1


def _rows(table: pd.DataFrame, label: str) -> pd.DataFrame:
    return table[table["estimator"] == label].sort_index()


def _draw_panel(
    ax: Any,
    table: pd.DataFrame,
    exact: pd.DataFrame | None,
    measure: str,
    looks: dict[str, dict[str, Any]],
    sizes: list[float],
) -> list[Any]:
    """Draw each estimator, and return what stands for it in the legend."""
    # Each estimator is moved a little sideways, so that no error bar hides another.
    reach = min(_SHIFT * (len(looks) - 1) / 2, _LARGEST_SHIFT) * _log_range(sizes)
    reach = min([reach, *np.diff(np.log(sizes)) / 4])  # It stays nearest to its own cell.
    dashes = _EXACT if len(sizes) <= _MOST_DASHES else _EXACT | {"markersize": 4}
    shifts = np.exp(np.linspace(-reach, reach, len(looks)))
    handles = []
    for (label, look), shift in zip(looks.items(), shifts, strict=True):
        if exact is not None:
            curve = _rows(exact, label)
            marked = np.flatnonzero(curve.index.isin(sizes)).tolist()
            ax.plot(curve.index, curve[measure], **look | dashes, markevery=marked)
            look = look | {"linestyle": ""}
        rows = _rows(table, label)
        if f"{measure}_se" in rows:
            x, bars = rows.index * shift, 2 * rows[f"{measure}_se"]
            handles.append(ax.errorbar(x, rows[measure], bars, elinewidth=1, label=label, **look))
        else:
            handles += ax.plot(rows.index, rows[measure], clip_on=False, label=label, **look)
    return handles


def _log_axis(ax: Any, sizes: list[float]) -> None:
    ax.set_xscale("log")
    ax.xaxis.set(major_locator=SizeTicks(sizes), major_formatter=size_label)
    ax.minorticks_off()
    margin = np.exp(_MARGIN * _log_range(sizes))
    ax.set_xlim(sizes[0] / margin, sizes[-1] * margin)


def _measure_axis(ax: Any, measure: str, *, signed: bool) -> None:
    if signed:
        ax.axhline(0, color=GREY, linestyle="-", linewidth=0.8, zorder=1)
        ax.update_datalim([(1, 0)], updatex=False)
        ax.margins(y=0.08)
    else:
        ax.set_ylim(0, ax.get_ylim()[1] + max(ax.dataLim.ymax, 0) / 20)
    ax.locator_params(axis="y", nbins=5)
    if measure == "relative_bias":
        ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%".replace("-", "−"))


def study_figure(
    table: pd.DataFrame, measure: str, *, exact: pd.DataFrame | None = None, by: str = "lam"
) -> Figure:
    """Draw a study's results against n, with a panel for each λ, as in the paper's two figures.

    Parameters
    ----------
    table : pandas.DataFrame
        From `ztpgini.simulate` or `ztpgini.exact_performance`, or your own, with the columns
        ``n``, ``estimator``, `by` and `measure`, and one row for each estimator in each cell.
        Any label will do, and it may hold mathematics, as in ``"$G_2$"``. With standard errors,
        such as ``mse_se`` beside ``mse``, the points get bars of two of them either way.
    measure : {"bias", "relative_bias", "mse"}
        The column to draw. The bias keeps its sign.
    exact : pandas.DataFrame, optional
        From `ztpgini.exact_performance`, to draw as lines behind the points, with a dash at each
        of the table's sizes. It may lack some cells, or hold NaN for them. If it shares no label
        or no panel with `table`, you get a warning.
    by : str
        The column whose values give the panels. With ``"n"``, the column ``lam`` goes along the
        axis, which suits a fine grid of rates.

    Returns
    -------
    matplotlib.figure.Figure
        Its lettering follows its width, down to 8 points at 3.5 inches or less. So for a
        journal's column, call ``figure.set_size_inches(3.3, 3.4)`` and ``figure.savefig("a.pdf")``.
        It changes none of Matplotlib's settings, and takes from them only the typeface and how
        to save. It is at most 9 inches high, and grows wider for more than eight panels.
    """
    table, exact, along, name = checked_results(table, measure, exact, by)
    values, places = in_order(table[by]), in_order(table[along])
    looks = _looks(in_order(table["estimator"]))
    signed = measure == "bias" or bool((table[measure] < 0).any())
    spread_evenly = np.median(places) > (places[0] + places[-1]) / 3
    logarithmic = along == "n" or not spread_evenly

    # Two narrow columns keep the lettering legible on a phone. Many panels need a wider figure.
    columns = max(min(len(values), 2), ceil(len(values) / _MOST_ROWS))
    rows = ceil(len(values) / columns)
    size = PAGE_INCHES * max(columns / 2, 1), 1.2 + 2.2 * rows
    with own_style():
        figure = ManuscriptFigure(figsize=size, layout="constrained")
        for place, value in enumerate(values, start=1):
            ax = figure.add_subplot(rows, columns, place, title=_title(by, value))
            points = table[table[by] == value].set_index(along)
            curves = None if exact is None else exact[exact[by] == value].set_index(along)
            handles = _draw_panel(ax, points, curves, measure, looks, places)
            if logarithmic:
                _log_axis(ax, places)
            _measure_axis(ax, measure, signed=signed)
        figure.supxlabel(_AXES[along] + (" (log scale)" if logarithmic else ""), fontsize="medium")
        figure.supylabel(name, fontsize="medium")
        labels = list(looks)
        if exact is not None and not exact.empty:
            handles.append(Line2D([], [], color=GREY, linestyle="-", **_EXACT))
            labels.append("exact")
        figure.legend_above(handles, labels)
    return figure
