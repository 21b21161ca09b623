"""The constants and tables that `web/twin.js` takes from the package."""

from typing import Any

import numpy as np
from scipy import special

from ztpgini._analysis import advice, plot
from ztpgini._estimation import dispersion, model_free
from ztpgini._model import population

TWIN: dict[str, Any] = {
    "SERIES_BELOW": population.SERIES_BELOW,
    "NUMERATOR": population.NUMERATOR.tolist(),
    "NUMERATOR_SLOPE": population._NUMERATOR_SLOPE.tolist(),
    "NODES": population._NODES.tolist(),
    "WEIGHTS": population._WEIGHTS.tolist(),
    "REACH": model_free.REACH,
    "MOST_BARS": plot._MOST_BARS,
    "TEST": {
        "replicates": dispersion._REPLICATES,
        "chiSquaredFrom": dispersion._CHI_SQUARED_FROM,
        "level": advice.TEST_LEVEL,
        "fewCounts": advice.FEW_COUNTS,
        "fewAboveOne": advice.FEW_ABOVE_ONE,
        "methods": {verdict: str(advice.method_for(verdict)) for verdict in advice.VERDICTS},
    },
}
_TABULATED_DEGREES = 30


def t_quantiles(level: float) -> dict[str, list[float]]:
    """Student's t for few degrees of freedom, and a polynomial in their reciprocal for the rest."""
    share = (1 + level) / 2
    series = np.polynomial.Chebyshev.interpolate(
        lambda x: special.stdtrit(1 / x, share), deg=6, domain=[0, 1 / _TABULATED_DEGREES]
    )
    return {
        "table": special.stdtrit(np.arange(1, _TABULATED_DEGREES + 1), share).tolist(),
        "series": series.convert(kind=np.polynomial.Polynomial).coef.tolist(),
    }
