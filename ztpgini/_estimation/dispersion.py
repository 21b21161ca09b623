"""A two-sided test of the ZTP: is the variance what the mean says it should be?"""

from functools import lru_cache

import numpy as np
from scipy import special

from .._checks import Floats
from .._model.law import lam_from_excess, variance
from .sampling import draw_ztp_tables, ztp_chunk_sizes
from .table import Table

_REPLICATES = 9999
# Past this λ, truncation is immaterial, and Fisher's chi-squared law for the ratio is accurate.
_CHI_SQUARED_FROM = 50


def dispersion_ratio(table: Table) -> Floats:
    """The sample variance over that of the fitted ZTP. A sample of all ones fits, with ratio 1."""
    excess = table.excess / table.n
    observed = table.sum((table.values - 1 - excess[..., None]) ** 2) / (table.n - 1)
    fitted = variance(lam_from_excess(excess))
    return np.divide(observed, fitted, out=np.ones(fitted.shape), where=fitted > 0)


@lru_cache(maxsize=64)
def _null_ratios(lam: float, n: int) -> Floats:
    """A parametric bootstrap, sorted. Its seed is fixed, so that each run gives the same answer."""
    rng, sizes = np.random.default_rng(0), ztp_chunk_sizes(lam, n, _REPLICATES)
    ratios = [dispersion_ratio(draw_ztp_tables(lam, n, rows, rng)) for rows in sizes]
    return np.sort(np.concatenate(ratios))


def ratio_pvalues(ratio: Floats, lam: float, n: int) -> Floats:
    """Twice the smaller tail probability of each ratio, given λ̂. Ties count towards both tails."""
    if lam >= _CHI_SQUARED_FROM:
        # Counts are whole, so the sum of squares moves in steps of 2: allow half a step.
        statistic, slack = (n - 1) * ratio, 1 / lam
        lower = special.chdtr(n - 1, statistic + slack)
        tail = np.minimum(lower, special.chdtrc(n - 1, np.maximum(statistic - slack, 0)))
    else:
        null = _null_ratios(lam, n)
        below = np.searchsorted(null, ratio * (1 + 1e-13), side="right")
        above = _REPLICATES - np.searchsorted(null, ratio * (1 - 1e-13))
        tail = (np.minimum(below, above) + 1) / (_REPLICATES + 1)
    return np.minimum(1.0, 2 * tail)


def dispersion_pvalue(table: Table) -> float:
    """The two-sided p-value of one sample."""
    lam = float(lam_from_excess(table.excess / table.n))
    return float(ratio_pvalues(dispersion_ratio(table), lam, int(table.n)))


def simulation_error(pvalue: float, lam: float) -> float:
    """The standard error of a p-value, which is twice a binomial share if it is simulated."""
    if lam >= _CHI_SQUARED_FROM:
        return 0.0
    tail = pvalue / 2
    return 2 * float(np.sqrt(tail * (1 - tail) / _REPLICATES))
