"""The figure of an analysis."""

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ._counts import Table
from ._distribution import ztpoisson
from ._lorenz import corners, lorenz_curve
from ._style import BLUE, GREY, ORANGE, SKY, STYLE, panel_grid

_MOST_BARS = 50


@mpl.rc_context(STYLE)
def fit_figure(table: Table, lam: float) -> Figure:
    """Observed against fitted frequencies, and the Lorenz curves of the sample and the fit."""
    figure, (left, right) = panel_grid(2, columns=2)
    low = min(table.values[0], ztpoisson.ppf(0.001, lam))
    high = max(table.values[-1], ztpoisson.isf(0.001, lam), low + 2)
    width = np.ceil((high - low + 1) / _MOST_BARS)
    edges = np.arange(low, high + width + 1, width) - 0.5
    centres = edges[:-1] + width / 2
    observed = np.histogram(table.values, edges, weights=table.freq)[0]
    fitted = table.n * np.diff(ztpoisson.cdf(edges, lam))
    left.bar(centres, observed, 0.8 * width, color=SKY, label="observed")
    left.plot(centres, fitted, "s--", color=ORANGE, lw=1, ms=4, label="fitted ZTP")
    left.set(
        xlabel="count" if width == 1 else f"count, in bins of {width:,.0f}", ylabel="frequency"
    )
    left.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    left.set_ylim(0, 1.25 * max(observed.max(), fitted.max()))
    left.legend(loc="upper right")

    right.plot(*corners(table.values, table.freq), "-", color=BLUE, label="observed")
    right.plot(*lorenz_curve(lam), "--", color=ORANGE, label="fitted ZTP")
    right.plot([0, 1], [0, 1], ":", color=GREY, lw=1, label="equality")
    right.set(xlabel="share of positive counts", ylabel="share of the total")
    right.legend(loc="upper left")
    return figure
