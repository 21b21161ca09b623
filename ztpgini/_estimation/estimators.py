"""Estimates of λ and G from a sample."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._checks import Floats, choice
from .._model.law import MAX_LAM, lam_from_excess
from .._model.population import gini_bias, population_gini
from .._model.total import unbiased_estimate
from .._threads import until_stopped
from .sample import Frequencies, Sample, tabulate
from .table import Table


def standard(table: Table) -> Floats:
    """Ĝ of equation (9), taken as 0 for a sample of zeros.

    Each gap between neighbouring values counts once for every pair that spans it.
    """
    below, n = table.at_or_below[..., :-1], table.at_or_below[..., -1:]
    distance = np.einsum("...k,...k,...k->...", np.diff(table.values), below, n - below)
    return distance / np.maximum((table.n - 1) * table.total, 1)


def summed_distances(table: Table) -> Floats:
    """The summed distance from each value to all observations, built up gap by gap."""
    values, below = table.values, table.at_or_below[..., :-1]
    steps = np.cumsum(np.diff(values) * (2 * below - table.n[..., None]), axis=-1)
    return table.sum(values - values[..., :1])[..., None] + np.insert(steps, 0, 0, axis=-1)


def _deletion_effects(table: Table) -> Floats:
    """Ĝ minus Ĝ without one observation, for each value in the table."""
    values = table.values
    n, total, estimate = table.n[..., None], table.total[..., None], standard(table)[..., None]
    effects = (summed_distances(table) - estimate * (total + (n - 2) * values)) / (n - 2)
    effects /= np.maximum(total - values, 1)
    # That difference cancels for a value that holds most of the total. There is at most one.
    dominant = (2 * values > total) & (table.freq > 0)
    without = standard(Table(values, table.freq - dominant))[..., None]
    return np.where(dominant, estimate - without, effects)


def _jackknife(table: Table, sample_gini: Floats) -> Floats:
    return sample_gini + (table.n - 1) / table.n * table.sum(_deletion_effects(table))


def _correction(n: float, excess: Floats) -> Floats:
    """What equation (16) adds to Ĝ."""
    return -gini_bias(lam_from_excess(excess / n), n)


def _fitted_gini(n: float, excess: Floats) -> Floats:
    return population_gini(lam_from_excess(excess / n))


def _unbiased(n: float, excess: Floats) -> Floats:
    return np.array([unbiased_estimate(n, each) for each in until_stopped(excess)])


@dataclass(frozen=True)
class FromTotal:
    """An estimator made of Ĝ, or a term in the total, or both. Its mean and MSE are known exactly.

    The term is a function of n and of an array of excesses, each a total minus n.
    """

    uses_standard: bool
    term: Callable[[float, Floats], Floats] | None

    def __call__(self, table: Table, sample_gini: Floats) -> Floats:
        if self.term is None:
            return sample_gini
        terms = _once_per_total(self.term, table)
        return sample_gini + terms if self.uses_standard else terms


def _once_per_total(function: Callable[[float, Floats], Floats], table: Table) -> Floats:
    result = np.empty(table.n.shape)
    for n in np.unique(table.at_or_below[..., -1]):
        rows = table.n == n
        excess = table.excess[rows]
        levels = np.unique(excess)
        result[rows] = function(n, levels)[np.searchsorted(levels, excess)]
    return result


class Estimator(NamedTuple):
    """One method of `gini`. Its function is given the samples, and their Ĝ to start from."""

    function: Callable[[Table, Floats], Floats]
    smallest_n: int
    assumes_model: bool
    needs_moderate_mean: bool = False


# A record here is all that `gini`, `analyze`, the studies and their figures need of an estimator.
METHODS = {
    "standard": Estimator(
        FromTotal(uses_standard=True, term=None), smallest_n=2, assumes_model=False
    ),
    "corrected": Estimator(
        FromTotal(uses_standard=True, term=_correction), smallest_n=2, assumes_model=True
    ),
    "plugin": Estimator(
        FromTotal(uses_standard=False, term=_fitted_gini), smallest_n=2, assumes_model=True
    ),
    "unbiased": Estimator(
        FromTotal(uses_standard=False, term=_unbiased),
        smallest_n=3,
        assumes_model=True,
        needs_moderate_mean=True,
    ),
    "jackknife": Estimator(_jackknife, smallest_n=3, assumes_model=False),
}


def smallest_n(methods: Iterable[str]) -> int:
    return max(METHODS[method].smallest_n for method in methods)


def estimates(table: Table, methods: Iterable[str]) -> dict[str, Floats]:
    """Apply the estimators to a table that is known to suit them."""
    sample_gini = standard(table)
    return {method: METHODS[method].function(table, sample_gini) for method in methods}


def require_size(table: Table, least: int, purpose: str, name: str = "x") -> None:
    if (n := int(table.n.min())) < least:
        held = table.values[table.freq > 0].astype(int).tolist() if table.n.ndim == 0 else None
        shown = "" if held is None else f": {held * (n // max(len(held), 1))}"
        raise ValueError(
            f"`{name}` must hold at least {least} counts for {purpose}; got {n}{shown}."
        )


def require_a_positive_count(table: Table, name: str = "x") -> None:
    if np.any(table.total == 0):
        raise ValueError(
            f"`{name}` must hold a count above 0 in each sample; got a sample of only 0s."
        )


def require_no_zeros(table: Table, purpose: str) -> None:
    if zeros := int(table.zeros.sum()):
        raise ValueError(
            f"`x` must hold counts of 1 or more for {purpose}, because a ZTP count is never 0; "
            f"got the value 0 (frequency {zeros}). Remove the zeros yourself, use the method "
            "'standard' of `gini`, or call `analyze`."
        )


def require_moderate_mean(table: Table, purpose: str) -> None:
    if (mean := np.max(table.total / table.n)) > MAX_LAM:
        raise ValueError(
            f"`x` must have a mean of at most {MAX_LAM:g} for {purpose}; got {mean:g}."
        )


def fit_lambda(x: Sample, *, freq: Frequencies = None, axis: int | None = 0) -> Floats:
    """The maximum likelihood estimate of λ from ZTP counts.

    It sets the mean in the paper's equation (2) equal to the sample's, and is the λ̂ of (16).

    Parameters
    ----------
    x, freq, axis
        As in `gini`. Every count must be 1 or more.

    Returns
    -------
    float or ndarray
        λ̂ for each sample. A sample of all ones gives the limit, 0.

    Examples
    --------
    >>> from ztpgini import fit_lambda
    >>> print(fit_lambda([1, 2, 3, 4], freq=[32, 16, 6, 1]).round(6))
    0.972178
    """
    table = tabulate(x, freq, axis)
    require_size(table, 1, "`fit_lambda`")
    require_no_zeros(table, "`fit_lambda`")
    return np.asarray(lam_from_excess(table.excess / table.n))[()]


def gini(
    x: Sample, method: str = "standard", *, freq: Frequencies = None, axis: int | None = 0
) -> Floats:
    """Estimate the Gini coefficient from a sample of counts.

    Parameters
    ----------
    x : array_like, iterator, Counts or Dataset
        Whole numbers, 0 or more, not all 0. A `Counts` or a `Dataset` brings its frequencies.
    method : str
        The first two are the paper's. Those that assume the ZTP refuse zeros.

        - ``"standard"``: Ĝ, the paper's equation (9), which assumes no model.
        - ``"corrected"``: Ĝ minus its ZTP bias at λ̂, the paper's equation (16).
        - ``"plugin"``: the ZTP's G at λ̂.
        - ``"unbiased"``: exactly unbiased under the ZTP. Needs n ≥ 3 and a mean up to 1e8.
        - ``"jackknife"``: Ĝ minus a bias estimate that assumes no model. Needs n ≥ 3.
          It is for averaging over many samples: in one, it is noisy and can exceed 1.
    freq : array_like of int, optional
        How often each entry of `x` occurs: in the shape of `x`, or flat along `axis`. They
        are paired by position, not by a pandas index.
    axis : int or None
        The axis along which each sample lies. None takes all of `x` as one sample.

    Returns
    -------
    float or ndarray
        One estimate for each sample. No estimate is clipped to [0, 1].

    Notes
    -----
    Ĝ averages the distance over the n(n − 1) pairs of different observations, as the paper
    does. Software that divides by n² gives (n − 1)/n times as much: 2/9 for (1, 2, 3), not 1/3.

    Where the jackknife's deletion leaves only zeros, their Ĝ counts as 0.

    Examples
    --------
    >>> from ztpgini import gini
    >>> print(gini([1, 2, 3]).round(6))
    0.333333
    >>> print(gini([1, 2, 3, 4], "corrected", freq=[32, 16, 6, 1]).round(6))
    0.243637
    >>> gini([[1, 1, 4], [2, 2, 2]], axis=1)
    array([0.5, 0. ])
    """
    estimator = METHODS[choice(method, "method", list(METHODS))]
    purpose = f"the method {method!r}"
    table = tabulate(x, freq, axis)
    require_size(table, estimator.smallest_n, purpose)
    require_a_positive_count(table)
    if estimator.assumes_model:
        require_no_zeros(table, purpose)
    if estimator.needs_moderate_mean:
        require_moderate_mean(table, purpose)
    return np.asarray(estimates(table, [method])[method])[()]
