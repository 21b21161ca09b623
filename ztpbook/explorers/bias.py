"""The scene of the bias explorer."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ztpgini._checks import Floats
from ztpgini._model.population import expected_gini, gini_bias, population_gini
from ztpgini._style import BLUE, ORANGE

from .axes import axis, curve_points, gini_axis, slider_axis
from .scene import INK, Part, by, coordinates, mark, outline, panel, readout, scene, texts

_PERCENT_TICKS = (-30, -10, -3, -1, 0, 1, 3, 10, 30)
# The axis of the relative bias reaches this many times as far as the curves, or as ±1%.
_HEADROOM = 1.3


def _column(values: ArrayLike) -> Floats:
    """Broadcast against a row, these values give one row each."""
    return np.asarray(values)[:, None]


def _percent_bias(lam: ArrayLike, n: ArrayLike) -> Floats:
    return 100 * gini_bias(lam, n) / population_gini(lam)


def _means_panel(lams: Sequence[float], sizes: Sequence[int]) -> Part:
    """G and E(Ĝ) over λ, with the gap between them shaded."""
    x = slider_axis("λ", lams)
    xs = curve_points(x)
    gini_curve = population_gini(xs)
    mean_curves = expected_gini(xs, _column(sizes))
    gaps = [coordinates(outline(gini_curve, mean_curve)) for mean_curve in mean_curves]
    lam = by("lam", lams)
    gini = by("lam", coordinates(population_gini(lams)))
    mean = by("lam n", coordinates(expected_gini(_column(lams), sizes)))
    return panel(
        "The true G, and what Ĝ gives on average",
        x,
        gini_axis("Gini coefficient", max(gini_curve.max(), mean_curves.max())),
        [
            mark("area", coordinates(outline(xs, xs)), by("n", gaps), BLUE, label="bias"),
            mark("line", coordinates(xs), coordinates(gini_curve), INK, dashed=True, label="G"),
            mark("line", coordinates(xs), by("n", coordinates(mean_curves)), BLUE, label="E(Ĝ)"),
            mark("point", lam, gini, INK, hollow=True),
            mark("point", lam, mean, ORANGE, label="your λ and n"),
        ],
        shape="full",
    )


def _curve_marks(x: Part, xs: Floats, held: str, curves: Floats) -> list[Part]:
    """A curve that is shaded to zero. `curves` has one for each position of the `held` slider."""
    heights = coordinates(curves)
    closed_at_zero = [[0, *curve, 0] for curve in heights]
    return [
        mark("area", coordinates([xs[0], *xs, xs[-1]]), by(held, closed_at_zero), BLUE),
        mark("line", [x["low"], x["high"]], [0, 0], INK, thin=True),
        mark("line", coordinates(xs), by(held, heights), BLUE),
    ]


def _relative_bias_panels(lams: Sequence[float], sizes: Sequence[int]) -> list[Part]:
    """The relative bias along each slider, with the other held where it is."""
    lam_axis, n_axis = slider_axis("λ", lams), slider_axis("n", sizes)
    curve_lams = curve_points(lam_axis)
    curve_sizes = np.unique(curve_points(n_axis).round())
    over_lam = _percent_bias(curve_lams, _column(sizes))
    over_n = _percent_bias(_column(lams), curve_sizes)
    height = by("lam n", coordinates(_percent_bias(_column(lams), sizes)))

    low, high = _HEADROOM * min(over_lam.min(), -1), _HEADROOM * max(over_lam.max(), 1)
    y = axis("relative bias, %", low, high, _PERCENT_TICKS, scale="asinh")
    lam_marks = [
        *_curve_marks(lam_axis, curve_lams, "n", over_lam),
        mark("point", by("lam", lams), height, ORANGE),
    ]
    n_marks = [
        *_curve_marks(n_axis, curve_sizes, "lam", over_n),
        mark("point", by("n", sizes), height, ORANGE),
    ]
    return [
        panel("Relative bias against λ, at your n", lam_axis, y, lam_marks),
        panel("Relative bias against n, at your λ", n_axis, y, n_marks),
    ]


def bias_scene(lams: Sequence[float], sizes: Sequence[int]) -> Part:
    gini, bias = population_gini(_column(lams)), gini_bias(_column(lams), sizes)
    readouts = [
        readout("True G", by("lam", texts(gini[:, 0], "#.5g"))),
        readout("E(Ĝ)", by("lam n", texts(gini + bias, "#.5g")), BLUE),
        readout("Bias", by("lam n", texts(bias, "+#.3g"))),
        readout("Relative bias", by("lam n", texts(100 * bias / gini, "+#.3g", "%")), ORANGE),
    ]
    return scene(
        "The bias of the sample Gini coefficient",
        {"lam": lams, "n": sizes},
        readouts,
        [_means_panel(lams, sizes), *_relative_bias_panels(lams, sizes)],
        "Where the relative bias is below zero, Ĝ is too low on average, and above zero it is too "
        "high. That axis is stretched near zero, so that the change of sign shows.",
    )
