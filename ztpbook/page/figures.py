"""The figures that several chapters share."""

from math import ceil
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ztpgini._checks import choice, reals, refusal, whole
from ztpgini._style import ESTIMATORS, GREY, STYLE, nth_look, panel_grid
from ztpgini._wording import listing, quote

from .canvas import PAGE_INCHES, ManuscriptFigure, SizeTicks, lettering, own_style, size_label

_MEASURES = {
    "bias": "bias",
    "relative_bias": "relative bias (absolute value)",
    "mse": "mean squared error",
}
_TITLE_CHARACTERS = 16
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


def _checked(table: Any, name: str, measure: str, by: str) -> pd.DataFrame:
    """A study's table with its labels as text. No row may be left undrawn."""
    if not isinstance(table, pd.DataFrame):
        raise refusal(name, "a pandas DataFrame", table)
    keys = [by, "n", "estimator"]
    for column in [*keys, measure]:
        if column not in table:
            advice = " Name the column that gives the panels with `by`." if column == by else ""
            raise ValueError(
                f"`{name}` must have the column {column!r}; "
                f"got {listing([quote(each) for each in table], 12) or 'none'}.{advice}"
            )
    for column in keys:
        if table[column].isna().any():
            raise ValueError(f"`{name}` must have a value of {column!r} in every row.")
    table = table.assign(
        n=reals(table["n"].to_numpy(), f"{name}['n']", 1), estimator=table["estimator"].astype(str)
    )
    table[measure] = table[measure].astype(float)
    repeats = table[table.duplicated(keys)]
    if not repeats.empty:
        panel, n, label = repeats[keys].iloc[0]
        raise ValueError(
            f"`{name}` must have one row for each {by!r}, 'n' and 'estimator'; got several for "
            f"{by} = {panel}, n = {size_label(n)} and {quote(label)}. Pool the runs, keep one of "
            "them, or give each its own label."
        )
    return table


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
    return table[table["estimator"] == label].sort_values("n")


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
    shifts = np.exp(np.linspace(-reach, reach, len(looks)))
    handles = []
    for (label, look), shift in zip(looks.items(), shifts, strict=True):
        if exact is not None:
            curve = _rows(exact, label)
            marked = np.flatnonzero(curve["n"].isin(sizes)).tolist()
            ax.plot(curve["n"], curve[measure], **look | _EXACT, markevery=marked)
            look = look | {"linestyle": ""}
        rows = _rows(table, label)
        if f"{measure}_se" in rows:
            x, bars = rows["n"] * shift, 2 * rows[f"{measure}_se"]
            handles.append(ax.errorbar(x, rows[measure], bars, elinewidth=1, label=label, **look))
        else:
            handles += ax.plot(rows["n"], rows[measure], clip_on=False, label=label, **look)
    return handles


def _size_axis(ax: Any, sizes: list[float]) -> None:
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
        of the table's sizes. It may lack some cells, or hold NaN for them.
    by : str
        The column whose values give the panels.

    Returns
    -------
    matplotlib.figure.Figure
        Its lettering follows its width, down to 8 points at 3.5 inches or less. So for a
        journal's column, call ``figure.set_size_inches(3.3, 3.4)`` and ``figure.savefig("a.pdf")``.
        It changes none of Matplotlib's settings, and takes from them only the typeface and how
        to save.
    """
    axis_label = _MEASURES[choice(measure, "measure", list(_MEASURES))]
    if not isinstance(by, str) or by in ("n", "estimator"):
        raise refusal("by", "the name of a column other than 'n' and 'estimator'", by)
    table = _checked(table, "table", measure, by)
    if table.empty:
        raise ValueError("`table` must have at least one row; got none.")
    values = table[by].unique().tolist()
    if pd.api.types.is_numeric_dtype(table[by]):
        values.sort()
    sizes, looks = sorted(set(table["n"])), _looks(list(table["estimator"].unique()))
    if exact is not None:
        exact = _checked(exact, "exact", measure, by).dropna(subset=measure)
        exact = exact[exact[by].isin(values) & exact["estimator"].isin(list(looks))]
    signed = measure == "bias" or bool((table[measure] < 0).any())
    if signed:
        axis_label = axis_label.removesuffix(" (absolute value)")

    # Two narrow columns keep the lettering legible on a phone.
    rows, columns = ceil(len(values) / 2), min(len(values), 2)
    with own_style():
        figure = ManuscriptFigure(figsize=(PAGE_INCHES, 1.2 + 2.2 * rows), layout="constrained")
        for place, value in enumerate(values, start=1):
            ax = figure.add_subplot(rows, columns, place, title=_title(by, value))
            curves = None if exact is None else exact[exact[by] == value]
            handles = _draw_panel(ax, table[table[by] == value], curves, measure, looks, sizes)
            _size_axis(ax, sizes)
            _measure_axis(ax, measure, signed=signed)
        figure.supxlabel("sample size n (log scale)", fontsize="medium")
        figure.supylabel(axis_label, fontsize="medium")
        labels = list(looks)
        if exact is not None and not exact.empty:
            handles.append(Line2D([], [], color=GREY, linestyle="-", **_EXACT))
            labels.append("exact")
        figure.legend_above(handles, labels)
    return figure
