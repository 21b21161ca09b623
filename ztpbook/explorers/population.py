"""The scene of the population explorer."""

from collections.abc import Sequence

import numpy as np

from ztpgini._model.distribution import ztpoisson
from ztpgini._model.lorenz import lorenz_curve
from ztpgini._model.population import population_gini
from ztpgini._style import BLUE, ORANGE

from .axes import axis, curve_points, gini_axis, round_ticks, slider_axis
from .scene import INK, Part, by, coordinates, mark, panel, readout, scene, texts

# The bars stop where no more than this probability lies beyond them, at the largest λ.
_TAIL_LEFT_OUT = 0.002
_FEWEST_BARS = 5


def _distribution_panel(lams: Sequence[float]) -> Part:
    last = max(ztpoisson.isf(_TAIL_LEFT_OUT, max(lams)), _FEWEST_BARS)
    pmf = ztpoisson.pmf(np.arange(1, last + 1), np.array(lams)[:, None])
    ticks = np.maximum(round_ticks(0, last, integer=True), 1)  # The first count is 1, not 0.
    return panel(
        "The distribution",
        axis("count j", 0.3, last + 0.7, ticks),
        axis("probability", 0, 1, round_ticks(0, 1)),
        [mark("bars", 1, by("lam", pmf.round(4).tolist()), BLUE, step=1, label="P(X = j)")],
    )


def _lorenz_panel(lams: Sequence[float]) -> Part:
    # Corners too close to tell apart are drawn once.
    curves = [np.unique(np.round(lorenz_curve(lam), 4), axis=1) for lam in lams]
    x = by("lam", [individuals.tolist() for individuals, _ in curves])
    y = by("lam", [total.tolist() for _, total in curves])
    shares = round_ticks(0, 1)
    return panel(
        "The Lorenz curve",
        axis("share of individuals", 0, 1, shares),
        axis("share of the total", 0, 1, shares),
        [
            mark("area", x, y, ORANGE, label="area = G/2"),
            mark("line", [0, 1], [0, 1], INK, dashed=True, thin=True, label="equality"),
            mark("line", x, y, BLUE, label="Lorenz curve"),
        ],
    )


def _gini_panel(lams: Sequence[float]) -> Part:
    x = slider_axis("λ", lams)
    xs = curve_points(x)
    curve = population_gini(xs)
    lam, gini = by("lam", lams), by("lam", coordinates(population_gini(lams)))
    return panel(
        "The Gini coefficient",
        x,
        gini_axis("G", curve.max()),
        [
            mark("line", [lam, lam], [0, gini], ORANGE, dashed=True, thin=True),
            mark("line", coordinates(xs), coordinates(curve), BLUE, label="G(λ)"),
            mark("point", lam, gini, ORANGE, label="your λ"),
        ],
        shape="full",
    )


def population_scene(lams: Sequence[float]) -> Part:
    readouts = [
        readout("Gini G", by("lam", texts(population_gini(lams), "#.5g")), ORANGE),
        readout("Mean count", by("lam", texts(ztpoisson.mean(lams), ".3f"))),
        readout("P(X = 1)", by("lam", texts(ztpoisson.pmf(1, lams), "#.3g"))),
    ]
    return scene(
        "A zero-truncated Poisson population and its Gini coefficient",
        {"lam": lams},
        readouts,
        [_distribution_panel(lams), _lorenz_panel(lams), _gini_panel(lams)],
        "G is twice the shaded area between the Lorenz curve and the line of equality.",
    )
