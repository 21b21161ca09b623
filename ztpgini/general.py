"""G and E(Ĝ) for any count distribution. Not in the paper.

Each function takes a SciPy distribution on the whole numbers 0, 1, 2, ... with a finite mean: a
frozen one, such as ``poisson(2)``, or a new-style one, such as ``Binomial(n=6, p=0.5)``.
Its probabilities are summed until the rest cannot matter. A law that needs more than about two
million terms is refused, not cut short.
"""

from typing import Any

import numpy as np
from scipy import integrate, stats

from ._checks import Floats, refusal, whole

__all__ = ["expected_gini", "population_gini"]

_MAX_TERMS = 2**21
_TAIL = 1e-12


def _half_mean_difference(values: Floats, weights: Floats) -> float:
    """Σ weight × weight × distance over pairs of values: each gap, times the mass either side."""
    below, above = np.cumsum(weights[:-1]), np.cumsum(weights[:0:-1])[::-1]
    return float(np.sum(np.diff(values) * below * above))


def _enumerate(dist: Any, start: float, end: float, mean: float) -> tuple[Floats, Floats]:
    terms = 64
    while terms <= _MAX_TERMS:
        values = np.arange(start, min(start + terms, end + 1), dtype=float)
        probs = dist.pmf(values)
        if start + terms > end:
            return values, probs
        # The last half must be negligible, and the mean shows that nothing hides beyond it.
        moments = values * probs
        faded = moments[terms // 2 :].sum() <= _TAIL * moments[1:].sum()
        if faded and moments.sum() >= mean * (1 - 1e-8):
            return values, probs
        terms *= 2
    raise ValueError(
        f"`dist` must have a tail that {_MAX_TERMS:,} terms can sum accurately; got a law with "
        f"mean {mean:g} whose tail is too heavy, or too far out, for that."
    )


def _law(dist: Any, zero_truncated: bool) -> tuple[Floats, Floats]:
    """Validate `dist`, and return its values and their probabilities."""
    family = getattr(dist, "dist", dist)
    frozen = isinstance(family, stats.rv_discrete) and not (dist is family and family.numargs)
    # SciPy does not export the base class of its new-style laws.
    if not frozen and "DiscreteDistribution" not in (base.__name__ for base in type(dist).__mro__):
        raise refusal(
            "dist",
            "a frozen SciPy count distribution, such as poisson(2) or Binomial(n=6, p=0.5)",
            dist,
        )
    if not isinstance(zero_truncated, bool | np.bool_):
        raise refusal("zero_truncated", "True or False", zero_truncated)
    start, end = dist.support()
    if np.ndim(start) or not start >= 0 or start % 1:
        allowed = "one law, with valid parameters, on whole numbers from 0 up"
        raise ValueError(f"`dist` must be {allowed}; got a support from {start} to {end}.")
    with np.errstate(all="ignore"):  # SciPy computes other moments too, which may not exist.
        mean = float(dist.mean())
    if not np.isfinite(mean):
        raise ValueError(f"`dist` must have a finite mean; got {mean}.")

    if hasattr(family, "xk"):  # Made from a list of values, which may be far apart.
        values, probs = family.xk + float(start - family.xk[0]), family.pk
        if np.any(values % 1):
            raise refusal("dist", "a law on whole numbers", values[values % 1 > 0][0])
    else:
        values, probs = _enumerate(dist, max(start, zero_truncated), end, mean)
    if not np.all(np.isfinite(probs)):
        raise refusal("dist", "a law with finite probabilities", probs[~np.isfinite(probs)][0])
    keep = (probs > 0) & (values >= zero_truncated)
    if not np.any(values[keep] > 0):
        raise ValueError("`dist` must give some probability to counts above 0; got a mean of 0.")
    return values[keep], probs[keep] / probs[keep].sum()


def population_gini(dist: Any, *, zero_truncated: bool = False) -> float:
    """The Gini coefficient G of a count distribution, as the paper's equation (3) defines it.

    Parameters
    ----------
    dist : scipy.stats distribution
        For example ``scipy.stats.nbinom(2, 0.5)``.
    zero_truncated : bool
        Use the law of X given X > 0.

    Returns
    -------
    float
        G.

    Examples
    --------
    >>> from scipy import stats
    >>> from ztpgini import general
    >>> round(general.population_gini(stats.geom(0.4)), 10)
    0.375
    """
    values, probs = _law(dist, zero_truncated)
    return _half_mean_difference(values, probs) / float(values @ probs)


def expected_gini(dist: Any, n: int, *, zero_truncated: bool = False) -> float:
    """The mean of Ĝ over samples of size `n` from a count distribution.

    It is a weighted average of the Gini coefficients of the tilted laws, in which the probability
    of each count j is multiplied by yʲ and then rescaled.

    Parameters
    ----------
    dist, zero_truncated
        As in `population_gini`.
    n : int
        The sample size, 2 or more.

    Returns
    -------
    float
        E(Ĝ), where a sample of only zeros counts as Ĝ = 0.

    Examples
    --------
    >>> from scipy import stats
    >>> from ztpgini import general
    >>> round(general.expected_gini(stats.geom(0.4), 10), 6)
    0.365174
    """
    n = whole(n, "n", 2)
    values, probs = _law(dist, zero_truncated)
    if len(values) == 1:
        return 0.0

    def integrand(log_x: float) -> float:
        x = np.exp(log_x)
        tilted = probs * np.exp(-x * values)
        loss = -probs @ np.expm1(-x * values)  # 1 − L(x), exact enough to raise L to the power n.
        power = np.exp((n - 2) * np.log1p(-loss)) if loss < 0.5 else tilted.sum() ** (n - 2)
        return float(n * x * _half_mean_difference(values, tilted) * power)

    # On a log scale, the integrand rises as x up to x = 1/E(S), and is gone by x = 50.
    turn = min(0.0, -float(np.log(n * (values @ probs))))
    result, error, *_ = integrate.quad(
        integrand, turn - 40, 4, points=turn + np.array([-8, 0, 3]), epsabs=0, epsrel=1e-11,
        limit=200, full_output=True,
    )  # fmt: skip
    if error > 1e-9 * result:
        raise ValueError(f"`dist` must allow an accurate integral; got an error of {error:g}.")
    return float(result)
