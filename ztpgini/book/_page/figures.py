"""The figures that several chapters share."""

from math import ceil
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..._checks import choice, whole
from ..._style import ESTIMATORS, GREY, STYLE, panel_grid

_MEASURES = {"relative_bias": "relative bias (absolute value)", "mse": "mean squared error"}
_CHARACTERS_ACROSS_A_PANEL = 15
_SHIFTS_ACROSS_A_PANEL = 25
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


def _size_axis(ax: Any, sizes: list[int]) -> None:
    """A log axis, ticked at the sizes themselves as far as their labels fit."""
    labels = {size: f"{size:,}" if size < 10**5 else f"{size:.3g}" for size in sizes}
    span = np.log(sizes[-1] / sizes[0])
    ticks = [sizes[0]]
    for size in sizes[1:]:
        label_width = span * (len(labels[size]) + 1) / _CHARACTERS_ACROSS_A_PANEL
        if np.log(size / ticks[-1]) >= label_width:
            ticks.append(size)
    ax.set_xscale("log")
    ax.set_xticks(ticks, [labels[size] for size in ticks])
    ax.minorticks_off()
    margin = np.exp(0.1 * span if span else 0.1)
    ax.set_xlim(sizes[0] / margin, sizes[-1] * margin)


def _rows(table: pd.DataFrame, lam: float, method: str) -> pd.DataFrame:
    return table[(table["lam"] == lam) & (table["estimator"] == method)].sort_values("n")


def study_figure(table: pd.DataFrame, measure: str, *, exact: pd.DataFrame | None = None) -> Figure:
    """Draw a study's results against n, with a panel for each λ.

    Parameters
    ----------
    table : pandas.DataFrame
        From `ztpgini.simulate`, whose points get bars of two standard errors either way, or
        from `ztpgini.exact_performance`.
    measure : {"relative_bias", "mse"}
        The column to draw.
    exact : pandas.DataFrame, optional
        From `ztpgini.exact_performance`, to draw as lines behind the points, with a dash at each
        of the table's sizes. It may lack some cells, or hold NaN for them.
    """
    label = _MEASURES[choice(measure, "measure", list(_MEASURES))]
    lams, sizes = sorted(set(table["lam"])), sorted(set(table["n"]))
    methods = list(dict.fromkeys(table["estimator"]))
    # Each estimator is moved a little sideways, so that no error bar hides another.
    span = np.log(sizes[-1] / sizes[0]) or 1
    shifts = (np.arange(len(methods)) - (len(methods) - 1) / 2) * span / _SHIFTS_ACROSS_A_PANEL
    mpl.rcParams.update(STYLE)
    # Two narrow columns keep the lettering legible on a phone.
    figure, axes = panel_grid(len(lams), columns=min(len(lams), 2))
    figure.set_size_inches(5.6, 1.2 + 2.2 * ceil(len(lams) / 2))
    any_exact = False
    for ax, lam in zip(axes, lams, strict=True):
        for method, shift in zip(methods, shifts, strict=True):
            look = style(method)
            if exact is not None:
                curve = _rows(exact, lam, method).dropna(subset=measure)
                marked = np.flatnonzero(curve["n"].isin(sizes)).tolist()
                line = ESTIMATORS[method] | _EXACT
                ax.plot(curve["n"], curve[measure], **line, markevery=marked)
                any_exact = any_exact or not curve.empty
                look["linestyle"] = ""
            rows = _rows(table, lam, method)
            if f"{measure}_se" in rows:
                x, bars = rows["n"] * np.exp(shift), 2 * rows[f"{measure}_se"]
                ax.errorbar(x, rows[measure], bars, elinewidth=1, **look)
            else:
                ax.plot(rows["n"], rows[measure], clip_on=False, **look)
        _size_axis(ax, sizes)
        ax.set_title(f"λ = {lam:g}")
        ax.set_ylim(0, ax.get_ylim()[1] + ax.dataLim.ymax / 20)
        ax.locator_params(axis="y", nbins=5)
        if measure == "relative_bias":
            ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    figure.supxlabel("sample size n (log scale)", fontsize=11)
    figure.supylabel(label, fontsize=11)
    handles, _ = axes[0].get_legend_handles_labels()
    if any_exact:
        handles.append(Line2D([], [], color=GREY, linestyle="-", label="exact", **_EXACT))
    figure.legend(handles=handles, loc="outside upper center", ncols=min(len(handles), 3))
    return figure
