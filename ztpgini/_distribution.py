"""The zero-truncated Poisson law."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike, NDArray
from scipy import special, stats

from ._checks import Floats, reals

MAX_LAM = 1e8


def mean_excess(lam: ArrayLike) -> Floats:
    """E(X) − 1. Near λ = 0 the subtraction cancels, so the Bernoulli series takes over."""
    lam = np.asarray(lam, dtype=float)
    s = np.minimum(lam, 0.1) ** 2
    series = lam / 2 + s * (1 / 12 - s * (1 / 720 - s * (1 / 30240 - s / 1209600)))
    return np.where(lam < 0.1, series, 1 / special.exprel(-lam) - 1)


def variance(lam: ArrayLike) -> Floats:
    return _variance(lam, mean_excess(lam))


def _variance(lam: ArrayLike, excess: Floats) -> Floats:
    """Var(X) = E(X) P(X > 1), given E(X) − 1."""
    return -(1 + excess) * np.expm1(np.log1p(excess) - lam)


def lam_from_excess(excess: Floats) -> Floats:
    """Invert `mean_excess`. It is convex, so Newton's steps fall to the root from above."""
    lam = np.minimum(2 * excess, 1 + excess)
    for _ in range(4):  # The start is within 26%, and the fourth step leaves only rounding.
        reached = mean_excess(lam)
        # The slope is Var(X)/λ. At λ = 0 the step is 0.
        lam = lam - lam * ((reached - excess) / np.maximum(_variance(lam, reached), 1e-300))
    return lam


def log_pmf(k: Any, lam: Any) -> Floats:
    """log P(X = k) for whole k ≥ 1."""
    k, lam = np.asarray(k, dtype=float), np.asarray(lam, dtype=float)
    log_mean = np.log1p(mean_excess(lam))
    direct = log_mean - lam + special.xlogy(k - 1, lam) - special.gammaln(k + 1)
    # For large k those terms are huge and nearly cancel. Stirling's series cancels them on paper.
    rate = np.maximum(lam, 1.0)
    stirling = polyval(k**-2, [1 / 12, -1 / 360, 1 / 1260, -1 / 1680]) / k
    deviance = special.xlog1py(k, (k - rate) / rate) - (k - rate)
    saddle = log_mean - deviance - stirling - np.log(2 * np.pi * k * rate**2) / 2
    return np.where((k >= 30) & (lam >= 1), saddle, direct)


def bulk(lam: float, tail: float = 1e-20) -> tuple[Floats, Floats]:
    """The values whose probability is at least `tail` times the mode's, and their probabilities."""
    reach = -np.log(tail)
    reach += np.sqrt(2 * reach * lam)
    values = np.arange(max(1, np.floor(lam - reach)), lam + reach + 1)
    probs = np.exp(log_pmf(values, lam))
    keep = probs >= tail * probs.max()
    return values[keep], probs[keep] / probs[keep].sum()


def draw(lam: Any, size: Any, rng: Any) -> NDArray[np.int64]:
    """Exact draws, with no rejection loop, so that they are prompt however small λ is."""
    if np.ndim(lam) == 0 and lam < 10 and np.prod(size or 1) >= 100_000:
        # For many draws from a short law, inverting its cdf takes less than half of the time.
        values, probs = bulk(float(lam))
        return rng.choice(values.astype(np.int64), size, p=probs)
    counts = np.array(rng.poisson(lam, size), copy=None)
    zeros = np.flatnonzero(counts == 0)
    rate = lam if np.ndim(lam) == 0 else np.broadcast_to(lam, counts.shape).flat[zeros]
    # Replace each zero: place a Poisson process's first arrival, given that it comes by λ,
    # and count the later ones.
    remaining = rate + np.log1p(rng.random(len(zeros)) * np.expm1(-rate))
    np.put(counts, zeros, 1 + rng.poisson(np.maximum(remaining, 0)))
    return counts


def _log_run(k: Floats, lam: Floats, step: int) -> Floats:
    """log of P(k) + P(k + step) + ..., where the terms shrink from the start."""
    term, total, j = np.ones_like(lam), np.ones_like(lam), k.copy()
    while np.any(term > 1e-18 * total):
        term *= lam / (j + 1) if step > 0 else np.where(j > 1, j / lam, 0)
        total += term
        j += step
    return log_pmf(k, lam) + np.log(total)


def _log_tails(k: Any, lam: Any) -> tuple[Floats, Floats]:
    """log P(X ≤ k) and log P(X > k). The smaller is computed, and the other follows."""
    k = np.floor(np.minimum(np.asarray(k, dtype=float), 1e100))
    k, lam = np.broadcast_arrays(k, np.asarray(lam, dtype=float))
    lower = k + 1 < lam
    # In the far tails, SciPy's incomplete gamma functions underflow, or lose digits at large λ.
    far = (np.abs(k - lam) > 4 * np.sqrt(lam)) | (lam < 1)
    small = np.empty(k.shape)
    for side, start, step in ((far & lower, k, -1), (far & ~lower, k + 1, 1)):
        small[side] = _log_run(start[side], lam[side], step)
    j, rate = k[~far], lam[~far]
    mass = np.where(lower[~far], special.pdtr(j, rate) - np.exp(-rate), special.pdtrc(j, rate))
    small[~far] = np.log(mass / -np.expm1(-rate))
    large = np.log1p(-np.exp(small))
    return np.where(lower, small, large), np.where(lower, large, small)


def _first_count(reached: Callable[[Floats], Any], lam: Floats) -> Floats:
    """The smallest k ≥ 1 at which `reached` holds, by bisection."""
    low, high = np.zeros_like(lam), np.ceil(lam + 40 * np.sqrt(lam) + 500)
    while np.any(high - low > 1):
        middle = np.ceil((low + high) / 2)
        done = reached(middle)
        low, high = np.where(done, low, middle), np.where(done, middle, high)
    return high


def _checked(name: str, argument: str, low: float = -np.inf, high: float = np.inf) -> Any:
    """Wrap a SciPy method so that a bad first argument raises, where SciPy returns NaN."""
    inherited = getattr(stats.rv_discrete, name)

    def method(self: Any, *args: Any, **kwds: Any) -> Any:
        if args:
            args = (reals(args[0], argument, low, high), *args[1:])
        elif argument in kwds:
            kwds[argument] = reals(kwds[argument], argument, low, high)
        return inherited(self, *args, **kwds)

    method.__name__, method.__doc__ = name, inherited.__doc__
    return method


class _ZeroTruncatedPoisson(stats.rv_discrete):
    r"""The zero-truncated Poisson distribution, a `scipy.stats.rv_discrete` with shape `lam`.

    .. math:: P(X = k) = \frac{\lambda^k}{k!\,(e^\lambda - 1)}, \qquad k = 1, 2, \dots

    It has SciPy's usual methods: ``pmf``, ``logpmf``, ``cdf``, ``sf``, ``ppf``, ``isf``,
    ``mean``, ``var``, ``stats``, ``rvs`` and the rest. `lam` runs from 0 (the limit, where
    X = 1) to 1e8. A bad `lam`, count or probability raises `ValueError`, where SciPy would
    return NaN.

    Examples
    --------
    >>> from ztpgini import ztpoisson
    >>> ztpoisson.pmf([1, 2, 3], lam=1).round(4)
    array([0.582, 0.291, 0.097])
    >>> print(ztpoisson(1e-12).sf(1).round(20))
    5e-13
    """

    pmf, logpmf = _checked("pmf", "k"), _checked("logpmf", "k")
    cdf, logcdf = _checked("cdf", "k"), _checked("logcdf", "k")
    sf, logsf = _checked("sf", "k"), _checked("logsf", "k")
    ppf, isf = _checked("ppf", "q", 0, 1), _checked("isf", "q", 0, 1)

    def _shape_info(self) -> list[Any]:
        (shape,) = stats.poisson._shape_info()
        shape.name = "lam"
        return [shape]

    def _argcheck(self, lam: Any) -> Any:
        return reals(lam, "lam", 0, MAX_LAM) >= 0

    def _get_support(self, lam: Any) -> tuple[int, float]:
        self._argcheck(lam)  # Freezing calls this, and not `_argcheck`.
        return 1, np.inf

    def _logpmf(self, k: Any, lam: Any) -> Floats:
        return np.where(np.isinf(k), -np.inf, log_pmf(np.minimum(k, 1e100), lam))

    def _pmf(self, k: Any, lam: Any) -> Floats:
        return np.exp(self._logpmf(k, lam))

    def _logcdf(self, k: Any, lam: Any) -> Floats:
        return _log_tails(k, lam)[0]

    def _logsf(self, k: Any, lam: Any) -> Floats:
        return _log_tails(k, lam)[1]

    def _cdf(self, k: Any, lam: Any) -> Floats:
        return np.exp(self._logcdf(k, lam))

    def _sf(self, k: Any, lam: Any) -> Floats:
        return np.exp(self._logsf(k, lam))

    def _ppf(self, q: Any, lam: Any) -> Floats:
        return _first_count(lambda k: self._cdf(k, lam) >= q, lam + 0.0 * q)

    def _isf(self, q: Any, lam: Any) -> Floats:
        return _first_count(lambda k: self._sf(k, lam) <= q, lam + 0.0 * q)

    def _stats(self, lam: Any, moments: str = "mv") -> tuple[Any, ...]:
        lam = lam.astype(float)
        excess, var = mean_excess(lam), variance(lam)
        if not set(moments) & set("sk"):
            return 1 + excess, var, None, None
        # Each cumulant is λ d/dλ of the one before. With p = P(X = 1), λ dp/dλ = −p (mean − 1).
        p = np.exp(log_pmf(1, lam))
        third = var * (1 - p) + (1 + excess) * p * excess
        fourth = third * (1 - p) + p * (2 * var * excess + (1 + excess) * (var - excess**2))
        with np.errstate(all="ignore"):
            skew, kurtosis = third / var / np.sqrt(var), fourth / var / var
        return 1 + excess, var, np.where(lam > 0, skew, np.inf), np.where(lam > 0, kurtosis, np.inf)

    def _munp(self, n: int, lam: Any) -> Floats:
        # Touchard's polynomial is the Poisson moment, and truncation only rescales it.
        stirling = special.stirling2(int(n), np.arange(1, int(n) + 1))
        return polyval(lam.astype(float), stirling) * (1 + mean_excess(lam))

    def _entropy(self, lam: float) -> float:
        values, probs = bulk(float(lam), 1e-40)
        return float(0.0 - probs @ log_pmf(values, float(lam)))

    def _rvs(self, lam: Any, size: Any = None, random_state: Any = None) -> NDArray[np.int64]:
        return draw(lam.astype(float), size, random_state)


ztpoisson = _ZeroTruncatedPoisson(a=1, name="ztpoisson", shapes="lam")
