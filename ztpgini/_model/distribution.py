"""`ztpoisson`: the law as a SciPy distribution, with its tails and quantiles."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray
from scipy import special, stats

from .._checks import Floats, reals
from .law import MAX_LAM, bulk, draw, log_pmf, mean_excess, variance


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
    large = 0.0 + np.log1p(-np.exp(small))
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

    .. math:: P(X = j) = \frac{\lambda^j}{j!\,(e^\lambda - 1)}, \qquad j = 1, 2, \dots

    That is the paper's equation (1), and ``cdf`` and ``mean`` are its equation (2).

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

    def moment(self, order: int, lam: Any, *args: Any, **kwds: Any) -> Any:
        """The moment E(X**order)."""
        # SciPy multiplies the skewness by the variance, which at λ = 0 is ∞ × 0.
        lam = np.maximum(reals(lam, "lam", 0, MAX_LAM), 1e-100)
        return super().moment(order, lam, *args, **kwds)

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
        lam = np.asarray(lam, dtype=float)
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
        lam = np.asarray(lam, dtype=float)
        if n == 0:
            return np.ones(lam.shape)
        # Touchard's polynomial is the Poisson moment, and truncation only rescales it.
        stirling = special.stirling2(int(n), np.arange(1, int(n) + 1))
        return polyval(lam, stirling) * (1 + mean_excess(lam))

    def _entropy(self, lam: Any) -> Floats:
        def entropy(lam: float) -> float:
            values, probs = bulk(lam, 1e-40)
            return float(0.0 - probs @ log_pmf(values, lam))

        return np.vectorize(entropy, otypes=[float])(np.asarray(lam, dtype=float))

    def _rvs(self, lam: Any, size: Any = None, random_state: Any = None) -> NDArray[np.int64]:
        return draw(np.asarray(lam, dtype=float), size, random_state)


ztpoisson = _ZeroTruncatedPoisson(a=1, name="ztpoisson", shapes="lam")
