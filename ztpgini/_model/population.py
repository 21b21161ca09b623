"""G, E(Ĝ) and the bias of a ZTP population, in forms that floating point can evaluate."""

from collections.abc import Callable
from math import comb, factorial
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from numpy.typing import ArrayLike
from scipy import special

from .._checks import MAX_WHOLE, Floats, broadcast, reals, wholes

# The closed form's numerator is Σ (Catalan number − 1) (−λ)^k / k!, which starts at λ²/2.
# Below this λ the closed form cancels, and the series replaces it.
SERIES_BELOW = 0.25
NUMERATOR = np.array(
    [(comb(2 * k, k) // (k + 1) - 1) * (-1) ** k / factorial(k) for k in range(20)]
)
_NUMERATOR_SLOPE = polyder(NUMERATOR)

# Gauss–Laguerre rule for ∫ f(v) exp(−v) dv, without the nodes too light to matter.
_NODES, _WEIGHTS = (part[:40] for part in special.roots_laguerre(80))
_BLOCK = 4096


def _either(
    lam: ArrayLike, series: Callable[[Floats], Any], closed: Callable[[Floats], Any]
) -> Floats:
    """Evaluate each form only where it applies."""
    lam = np.asarray(lam, dtype=float)
    result, small = np.empty(lam.shape), lam < SERIES_BELOW
    for form, where in ((series, small), (closed, ~small)):
        if where.any():
            result[where] = form(lam[where])
    return result


def _gini(lam: Floats) -> Floats:
    return _either(
        lam,
        series=lambda t: t * polyval(t, NUMERATOR[2:]) / special.exprel(-t),
        closed=lambda t: (special.i0e(2 * t) + special.i1e(2 * t) - np.exp(-t)) / -np.expm1(-t),
    )


def scaled_slope(lam: Any) -> Floats:
    """G′(λ)(1 − exp(−λ)): the integrand of the bias, and the limit of −n B(λ, n)."""
    numerator_slope = _either(
        lam,
        series=lambda t: polyval(t, _NUMERATOR_SLOPE),
        closed=lambda t: np.exp(-t) - special.i1e(2 * t) / t,
    )
    return numerator_slope - _gini(lam) * np.exp(-lam)


def _bias(lam: Floats, n: Floats) -> Floats:
    with np.errstate(divide="ignore"):  # λ = 0 gives −∞ here, and the limit 0 in the end.
        log_expm1 = lam + np.log(-np.expm1(-lam))
    t = np.logaddexp(0, log_expm1[:, None] - _NODES / n[:, None])
    return 0.0 - (scaled_slope(t) * _WEIGHTS).sum(axis=1) / n


def population_gini(lam: ArrayLike) -> Floats:
    """The Gini coefficient G of a ZTP population: the paper's equation (4).

    Parameters
    ----------
    lam : array_like
        The ZTP parameter λ ≥ 0. At 0 the result is the limit, 0.

    Returns
    -------
    float or ndarray
        G, in the shape of `lam`.

    Examples
    --------
    >>> from ztpgini import population_gini
    >>> population_gini([0, 1, 2, 400]).round(4)
    array([0.    , 0.2466, 0.2896, 0.0282])
    """
    return _gini(reals(lam, "lam", 0, MAX_WHOLE))[()]


def gini_bias(lam: ArrayLike, n: ArrayLike) -> Floats:
    """The bias E(Ĝ) − G of the sample Gini coefficient of `n` ZTP counts.

    This is the paper's equation (15). It is computed as one integral, not as a difference, so a
    tiny bias keeps its digits.

    Parameters
    ----------
    lam : array_like
        The ZTP parameter λ ≥ 0. At 0 the result is the limit, 0.
    n : array_like of int
        The sample size, 2 or more. It broadcasts with `lam`.

    Returns
    -------
    float or ndarray
        The bias, negative where Ĝ runs low.

    Examples
    --------
    >>> from ztpgini import gini_bias
    >>> gini_bias([0.5, 5], n=5).round(4)
    array([-0.0171,  0.0039])
    """
    lam, n = broadcast(lam=reals(lam, "lam", 0, MAX_WHOLE), n=wholes(n, "n", 2))
    bias = np.empty(lam.size)
    for start in range(0, lam.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        bias[block] = _bias(lam.flat[block], n.flat[block])
    return bias.reshape(lam.shape)[()]


def expected_gini(lam: ArrayLike, n: ArrayLike) -> Floats:
    """The mean E(Ĝ) of the sample Gini coefficient of `n` ZTP counts: the paper's equation (14).

    Parameters
    ----------
    lam, n : array_like
        As in `gini_bias`.

    Returns
    -------
    float or ndarray
        E(Ĝ).

    Examples
    --------
    >>> from ztpgini import expected_gini
    >>> expected_gini(0.5, n=[5, 50]).round(4)
    array([0.1535, 0.1689])
    """
    return gini_bias(lam, n) + population_gini(lam)
