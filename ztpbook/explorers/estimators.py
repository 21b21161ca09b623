"""The scene of the estimator explorer: simulated histograms beside exact figures."""

from collections.abc import Sequence

import numpy as np

from ztpgini._checks import Floats
from ztpgini._estimation.estimators import estimates
from ztpgini._estimation.sampling import draw_ztp_tables
from ztpgini._estimation.table import Table
from ztpgini._model.population import population_gini
from ztpgini._studies.exact import EXACT_METHODS, exact_performance
from ztpgini._style import ESTIMATORS

from .axes import axis, round_ticks
from .scene import INK, Part, by, coordinates, mark, on_grid, panel, readout, scene, texts

_SAMPLES = 2000
_SEED = 2025
# The bins are centred on 0, _BIN_WIDTH, ..., _LAST_BIN. The two at the ends take all beyond them.
_BIN_WIDTH = 0.01
_LAST_BIN = 0.6
# A bias below this share of G is the rounding error of a sum that is exactly 0.
_ROUNDING = 1e-13


def _samples(lams: Sequence[float], n: int) -> Table:
    """The samples for every λ in one table, so that the work for a total is done only once."""
    # Every cell starts from the same seed, so it does not depend on the rest of the grid.
    tables = [draw_ztp_tables(lam, n, _SAMPLES, np.random.default_rng(_SEED)) for lam in lams]
    width = max(table.values.shape[-1] for table in tables)
    shape = (len(lams), _SAMPLES, width)
    values, freq = np.zeros(shape), np.zeros(shape)
    for i, table in enumerate(tables):
        used = table.values.shape[-1]  # A narrow table is padded on the left, to keep it ascending.
        values[i, :, -used:] = table.values
        freq[i, :, -used:] = table.freq
    return Table(values, freq)


def _histogram(found: Floats) -> list[int]:
    """How many estimates fall in each bin, up to the last one used."""
    bins = np.rint(found.clip(0, _LAST_BIN) / _BIN_WIDTH).astype(int)
    return np.bincount(bins).tolist()


def _histograms(lams: Sequence[float], n: int) -> dict[str, list[list[int]]]:
    """For each method, a histogram for each λ."""
    found = estimates(_samples(lams, n), EXACT_METHODS)
    return {method: [_histogram(row) for row in found[method]] for method in EXACT_METHODS}


def _strip_axes() -> tuple[Part, Part]:
    ticks = round_ticks(0, _LAST_BIN)
    tick_texts = [f"≥ {tick:g}" if tick == _LAST_BIN else f"{tick:g}" for tick in ticks]
    x = axis("estimate of G", -_BIN_WIDTH, _LAST_BIN + _BIN_WIDTH, ticks, tick_texts=tick_texts)
    percents = np.array([0, 25, 100])
    heights = _SAMPLES * percents / 100
    y = axis("share, %", 0, _SAMPLES, heights, scale="sqrt", tick_texts=texts(percents, "g"))
    return x, y


def _strip(
    method: str, bars: Part, gini: Floats, bias: Floats, mse: Floats, standard_mse: Floats
) -> Part:
    """One method's panel. The figures have a row for each λ, and a column for each n."""
    color = ESTIMATORS[method]["color"]
    truth = by("lam", coordinates(gini[:, 0]))
    mean = by("lam n", coordinates(gini + bias))
    marks = [
        mark("bars", 0, bars, color, step=_BIN_WIDTH),
        mark("line", [truth, truth], [0, _SAMPLES], INK, dashed=True, thin=True, label="true G"),
        mark("point", mean, 0, INK, hollow=True, label="exact mean of the estimator"),
    ]
    readouts = [
        readout("Bias", by("lam n", texts(bias, "+#.3g"))),
        readout("Relative bias", by("lam n", texts(100 * bias / gini, "+#.3g", "%"))),
        readout("MSE", by("lam n", texts(mse, "#.3g"))),
        readout("MSE ÷ standard", by("lam n", texts(mse / standard_mse, "#.3g"))),
    ]
    x, y = _strip_axes()
    return panel(method, x, y, marks, shape="strip", color=color, readouts=readouts)


def estimator_scene(lams: Sequence[float], sizes: Sequence[int]) -> Part:
    table = exact_performance(lams, sizes, methods=EXACT_METHODS)
    gini = population_gini(lams)[:, None]
    histograms = {n: _histograms(lams, n) for n in sizes}
    standard_mse = on_grid(table, "standard", "mse")
    panels = []
    for method in EXACT_METHODS:
        bars = by("n lam", [histograms[n][method] for n in sizes])
        bias = on_grid(table, method, "bias")
        bias = np.where(np.abs(bias) < _ROUNDING * gini, 0, bias)
        panels.append(_strip(method, bars, gini, bias, on_grid(table, method, "mse"), standard_mse))
    return scene(
        "The sampling distributions of four estimators of the Gini coefficient",
        {"lam": lams, "n": sizes},
        [readout("True G", by("lam", texts(gini[:, 0], "#.5g")))],
        panels,
        f"Each row applies one estimator to the same {_SAMPLES:,} simulated samples. A bar is the "
        "share of them that gave that estimate, on a square-root scale. The means, biases and mean "
        "squared errors (MSE) are exact. Where “MSE ÷ standard” is below 1, the estimator is more "
        "accurate than the standard one.",
    )
