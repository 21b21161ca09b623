"""Bias and MSE without simulation, as sums over the law of the total S.

With D the summed distance over all pairs, every estimator here is a D/((n − 1) S) + t(S),
where a is 0 or 1. So P(S = s), E[D; S = s] and E[D²; S = s] give its first two moments.
The convolutions are direct: their terms are positive, so small probabilities keep their digits.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import comb

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import Floats
from .._estimation.estimators import METHODS, FromTotal
from .._model.law import bulk
from .._model.population import population_gini
from .grid import Method, labelled, study_cells, study_table

MAX_EXACT_LAM, MAX_EXACT_N = 100, 10_000
_FORMS = {
    name: method.function
    for name, method in METHODS.items()
    if isinstance(method.function, FromTotal)
}
EXACT_METHODS = tuple(_FORMS)
_ALLOWED = f"one of {', '.join(map(repr, _FORMS))}"
# Relative to the largest term. At λ = 1e-12, terms of order λ² still count.
_NEGLIGIBLE = 1e-30


@dataclass(frozen=True)
class _Measure:
    """Masses on the totals start, start + 1, ... The product of two is their convolution."""

    start: int
    mass: Floats

    def __mul__(self, other: "_Measure") -> "_Measure":
        mass = np.convolve(self.mass, other.mass)
        first, last = np.flatnonzero(mass >= _NEGLIGIBLE * mass.max())[[0, -1]]
        return _Measure(self.start + other.start + first, mass[first : last + 1])

    def __pow__(self, count: int) -> "_Measure":
        """The law of the total of `count` independent draws from this law."""
        if count == 0:
            return _Measure(0, np.ones(1))
        half = self ** (count // 2)
        law = half * half * self if count % 2 else half * half
        return _Measure(law.start, law.mass / law.mass.sum())

    def at(self, totals: Floats) -> Floats:
        return np.interp(totals, self.start + np.arange(len(self.mass)), self.mass, 0, 0)


def _moments_by_total(lam: float, n: int) -> tuple[Floats, Floats, Floats, Floats]:
    """The totals s, with P(S = s), E[Ĝ; S = s] and E[Ĝ²; S = s]."""
    values, p = bulk(lam, _NEGLIGIBLE)
    one, size = _Measure(int(values[0]), p), len(p)
    gap = np.abs(values[:, None] - values)
    index = np.add.outer(np.arange(size), np.arange(size)).ravel()
    masses = (np.bincount(index, (gap**power * np.outer(p, p)).ravel()) for power in (1, 2))
    pair, same_pair = (_Measure(2 * one.start, mass.astype(float)) for mass in masses)
    shared = np.zeros(3 * size - 2)  # Two pairs with one observation in common.
    for i, row in enumerate(gap * p):
        shared[i : i + 2 * size - 1] += p[i] * np.convolve(row, row)

    law = one**n
    totals = law.start + np.arange(len(law.mass), dtype=float)
    others = one ** (n - 2)
    first = comb(n, 2) * (pair * others).at(totals)
    second = comb(n, 2) * (same_pair * others).at(totals)
    if n >= 3:
        second += 6 * comb(n, 3) * (_Measure(3 * one.start, shared) * one ** (n - 3)).at(totals)
    if n >= 4:
        second += 6 * comb(n, 4) * (pair * pair * one ** (n - 4)).at(totals)
    scale = (n - 1) * totals
    return totals, law.mass, first / scale, second / scale**2


def _exact_name(label: str, method: Method) -> str:
    if isinstance(method, str) and method in _FORMS:
        return method
    why = "a function may depend" if callable(method) else f"the {method} depends"
    raise ValueError(
        f"`methods` must be {_ALLOWED}; got {label!r}. The exact sums "
        f"run over the law of Ĝ and the sample's total, and {why} on more of the sample than "
        "those. Use `simulate` for it."
    )


def exact_performance(
    lams: ArrayLike,
    sizes: ArrayLike,
    *,
    methods: str | Sequence[str] | Mapping[str, str] = ("standard", "corrected"),
) -> pd.DataFrame:
    """The exact bias and MSE of Gini estimators under the ZTP. Not in the paper.

    Parameters
    ----------
    lams : float or sequence of float
        Values of λ, from 1e-12 to 100.
    sizes : int or sequence of int
        Sample sizes, from 2 (3 for "unbiased") to 10,000.
    methods : str, sequence or mapping
        Any of "standard", "corrected", "plugin" and "unbiased", or a mapping from labels to them.
        The jackknife depends on more than Ĝ and the total, and so may a function of your own.
        Those need `simulate`.

    Returns
    -------
    pandas.DataFrame
        The table of `simulate`, without standard errors. A bias is summed like any other
        figure, so that of "unbiased" shows as rounding error, of about 1e-16.

    Examples
    --------
    >>> from ztpgini import exact_performance
    >>> exact_performance(0.1, 5)[["estimator", "relative_bias", "mse"]].round(4)
       estimator  relative_bias     mse
    0   standard         0.1513  0.0055
    1  corrected         0.0734  0.0065
    """
    asked = labelled(methods, _ALLOWED)
    names = {label: _exact_name(label, method) for label, method in asked.items()}
    cells = study_cells(lams, sizes, list(names.values()), max_lam=MAX_EXACT_LAM, max_n=MAX_EXACT_N)
    rows = []
    known: dict[tuple[str, int], dict[float, float]] = {}  # t(s) is the same for every λ.
    for lam, n in cells:
        totals, prob, first, second = _moments_by_total(lam, n)
        for label, name in names.items():
            form, offset = _FORMS[name], np.full(len(totals), -population_gini(lam))
            if form.term is not None:
                terms = known.setdefault((name, n), {})
                new = np.array([s for s in totals if s not in terms])
                terms.update(zip(new, form.term(n, new - n), strict=True))
                offset += [terms[s] for s in totals]
            bias, mse = prob @ offset, prob @ offset**2
            if form.uses_standard:
                bias, mse = bias + first.sum(), mse + second.sum() + 2 * first @ offset
            rows.append((lam, n, label, bias, mse))
    return study_table(rows)
