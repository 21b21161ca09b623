"""The study explorer. Its samples are drawn in the browser, by `web/study.js`."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ztpgini._checks import MAX_WHOLE, Floats, real, whole
from ztpgini._estimation.estimators import estimates
from ztpgini._estimation.sampling import draw_ztp_tables
from ztpgini._model.population import expected_gini, population_gini
from ztpgini._studies.exact import exact_performance
from ztpgini._style import ESTIMATORS

from .axes import axis, round_ticks, slider_axis, stepped
from .base import Explorer, Setting
from .scene import INK, SLIDER_WORDS, Part, coordinates, mark, on_grid, outline, panel, scene
from .still import picture
from .twin import TWIN

_METHODS = ("standard", "corrected")
_PAPER_LAMS = [0.1, 0.5, 1, 2]
_PAPER_SIZES = [5, 10, 30, 50]
_PAPER_REPLICATIONS = 1000
# A slider stops at round values. Its box takes any.
_LAMS = stepped(0.01, {0.1: 0.01, 1: 0.05, 3: 0.1, 10: 0.5, 20: 2, 50: 5})
_SIZES = stepped(2, {10: 1, 20: 2, 50: 5, 100: 10, 300: 50, 1000: 100})
_SETTINGS: dict[str, Part] = {
    "lam": {**SLIDER_WORDS["lam"], "whole": False, "low": 0.01, "high": 50, "grid": _LAMS},
    "n": {**SLIDER_WORDS["n"], "whole": True, "low": 2, "high": 1000, "grid": _SIZES},
    "replications": {"label": "Replications", "whole": True, "low": 2, "high": 10**6},
    "seed": {"label": "Seed", "whole": True, "low": 0, "high": MAX_WHOLE},
}
_MOST_IN_A_PICTURE = 10_000
_POINTS_IN_A_CURVE = 240
_SPAN_OF_THE_AXIS = 1000  # The last number of samples drawn, over the first.
_MSE_HEADROOM = 1.3


@cache
def _paper() -> Part:
    """The paper's design, the exact values of its figures, and the top of each λ's panel."""
    table = exact_performance(_PAPER_LAMS, _PAPER_SIZES, methods=_METHODS)
    # Room for a point three standard errors too high, with its bar of two more.
    error = np.sqrt(table["mse"] / _PAPER_REPLICATIONS) / table["gini"]
    tops = {
        "relative_bias": table["relative_bias"] + 5 * error,
        "mse": _MSE_HEADROOM * table["mse"],
    }
    exact = {
        measure: {method: coordinates(on_grid(table, method, measure)) for method in _METHODS}
        for measure in tops
    }
    standard, corrected = (on_grid(table, method, "relative_bias") for method in _METHODS)
    return {
        "lams": _PAPER_LAMS,
        "sizes": _PAPER_SIZES,
        "replications": _PAPER_REPLICATIONS,
        "exact": exact,
        "cellsWithLessBias": int(np.count_nonzero(corrected < standard)),
        "tops": {
            measure: coordinates(top.groupby(table["lam"]).max()) for measure, top in tops.items()
        },
    }


def _averages(found: Floats, drawn: Floats) -> tuple[Floats, Floats]:
    """The average of the first `drawn` estimates, and its standard error."""
    last = drawn.astype(int) - 1
    mean = np.cumsum(found)[last] / drawn
    mean_square = np.cumsum(found**2)[last] / drawn
    return mean, np.sqrt(np.maximum(mean_square - mean**2, 0) / (drawn - 1))


def _running_averages(lam: float, n: int, replications: int, seed: int) -> Part:
    """The middle part of the explorer as a panel, from samples that NumPy draws."""
    samples = draw_ztp_tables(lam, n, replications, np.random.default_rng(seed))
    first = max(2, replications // _SPAN_OF_THE_AXIS)
    drawn = np.unique(np.geomspace(first, replications, _POINTS_IN_A_CURVE).round())
    gini, expected = float(population_gini(lam)), float(expected_gini(lam, n))
    # The wide swings of the first few averages may leave the chart.
    settling = drawn >= np.sqrt(replications) / 2
    in_view = [gini, expected]
    marks = []
    for method, found in estimates(samples, _METHODS).items():
        mean, error = _averages(found, drawn)
        low, high = mean - 2 * error, mean + 2 * error
        in_view += [low[settling].min(), high[settling].max()]
        color = ESTIMATORS[method]["color"]
        marks += [
            mark("area", outline(drawn, drawn), outline(low, high), color),
            mark("line", drawn, mean, color, label=method),
        ]
    x = slider_axis("samples drawn", [first, replications])
    ends = [x["low"], x["high"]]
    marks += [
        mark("line", ends, [gini] * 2, INK, thin=True, dashed=True, label=f"true G = {gini:.5f}"),
        mark("line", ends, [expected] * 2, INK, thin=True, label=f"E(Ĝ) = {expected:.5f}"),
    ]
    ticks = round_ticks(min(in_view), max(in_view))
    y = axis("average of the estimates", ticks[0], ticks[-1], ticks)
    return panel("Running averages, with bands of two standard errors", x, y, marks, shape="full")


class StudyExplorer(Explorer):
    """The paper's simulation study, run in the browser, with or without a kernel.

    The reader draws one sample, then watches the averages of many settle, and redraws the paper's
    two figures with new seeds. Each table can be saved as CSV, with the columns of `simulate`.
    The browser has its own random numbers, so a seed does not give the samples of `simulate`.

    Parameters
    ----------
    lam : float
        λ, from 0.01 to 50. Like the other three, it is also an attribute that follows its box.
    n : int
        The sample size, from 2 to 1,000.
    replications : int
        The samples that "Run" draws, from 2 to 1,000,000.
    seed : int
        From 0 to 2**53.

    Examples
    --------
    >>> from ztpgini.book import StudyExplorer
    >>> explorer = StudyExplorer(lam=0.1)
    >>> explorer.n = 30
    >>> explorer
    StudyExplorer(lam=0.1, n=30, replications=10000, seed=2025)
    """

    _view = "study"
    _styles = ("explorer", "range", "forms", "study")
    lam = Setting(help="The value of λ.").tag(sync=True)
    n = Setting(help="The sample size.").tag(sync=True)
    replications = Setting(help="The number of samples in a run.").tag(sync=True)
    seed = Setting(help="The seed of the browser's random numbers.").tag(sync=True)

    def __init__(
        self, lam: float = 0.5, n: int = 5, *, replications: int = 10_000, seed: int = 2025
    ) -> None:
        constants = {
            "SETTINGS": [{"name": name, **setting} for name, setting in _SETTINGS.items()],
            "COLORS": {method: ESTIMATORS[method]["color"] for method in _METHODS},
            "PAPER": _paper(),
        }
        super().__init__(TWIN | constants, lam=lam, n=n, replications=replications, seed=seed)

    def _checked(self, name: str, value: Any) -> float:
        setting = _SETTINGS[name]
        check = whole if setting["whole"] else real
        return check(value, name, setting["low"], setting["high"])

    def _picture(self) -> tuple[Figure, str]:
        replications = min(self.replications, _MOST_IN_A_PICTURE)
        still = scene(
            "The running averages of the standard and corrected estimates",
            grids={},
            readouts=[],
            panels=[_running_averages(self.lam, self.n, replications, self.seed)],
            note="The average of Ĝ settles on E(Ĝ). "
            "With scripts on, you can draw the samples yourself.",
        )
        return picture(still, f"λ = {self.lam:g},  n = {self.n},  {replications:,} samples")
