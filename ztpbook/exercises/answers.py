"""The answers that take more than a line to work out. None is stored: the package computes each."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, stats

from ztpgini import datasets, derivation, general
from ztpgini._estimation.difference import gini_difference
from ztpgini._estimation.estimators import fit_lambda, gini
from ztpgini._estimation.model_free import model_free_ends
from ztpgini._estimation.sample import tabulate
from ztpgini._model.lorenz import corners
from ztpgini._model.population import gini_bias, population_gini
from ztpgini._studies.exact import exact_performance
from ztpgini._studies.simulation import simulate


def _counts(dataset: str, smallest: int) -> np.ndarray:
    """A table's counts from `smallest` up, in order, one for each individual."""
    table = datasets.load(dataset)
    counts = np.repeat(table.values, table.freq)
    return counts[counts >= smallest]


def top_share(*, smallest: int = 0) -> float:
    """The share of Hong Kong's spread that its top tenth caused, among counts of `smallest` up."""
    counts = _counts("covid_hong_kong", smallest)
    return 1 - float(np.interp(0.9, *corners(counts, np.ones(len(counts)))))


def not_below(lam: float, n: int) -> float:
    """The part of R∞ that is left without R₁: the ties, and the third piece."""
    return derivation.r_infinity(lam, n) - derivation.r_one(lam, n)


def enough(lam: float, *, relative: bool = True) -> int:
    """The smallest n at which the bias is under 1% of G in size, or else under 0.01."""
    sizes = np.arange(2, 200)  # The relative bias is never more than 1/(n + 1) in size.
    limit = 0.01 * (population_gini(lam) if relative else 1)
    return int(sizes[np.abs(gini_bias(lam, sizes)) < limit][0])


def sign_change(n: int) -> float:
    """The λ at which Ĝ is unbiased."""
    return optimize.brentq(gini_bias, 1, 4, args=(n,))


@lru_cache(maxsize=1)
def first_cell(lam: float, n: int, seed: int) -> dict[str, float]:
    """The run that the simulation chapter's starter makes."""
    run = simulate(lam, n, replications=1000, rng=seed)
    return {"se": float(run["relative_bias_se"][0]), "replications": 1000}


def bias_over(lam: float, n: int, *, centred: bool = True, power: float = 0.5) -> float:
    """The size of the bias, over a power of the variance, or of the MSE if not `centred`."""
    row = exact_performance(lam, n, methods="standard").iloc[0]
    variance = row["mse"] - row["bias"] ** 2
    return abs(row["bias"]) / (variance if centred else row["mse"]) ** power


def twins() -> list[float]:
    """The two rates at which G is 0.25, one on each side of its peak."""
    sides = [(0.1, 2), (2.5, 50)]
    return [optimize.brentq(lambda lam: population_gini(lam) - 0.25, *side) for side in sides]


def left_out(x: ArrayLike) -> float:
    """The mean of Ĝ over the samples that leave one count out."""
    return float(np.mean([gini(np.delete(x, i)) for i in range(np.size(x))]))


def households_times(factor: Callable[[float], float]) -> float:
    """The number of cholera households with cases, times a function of their λ̂."""
    counts = _counts("cholera", smallest=1)
    return len(counts) * factor(float(fit_lambda(counts)))


def cases_behind(spread: float, *, smallest: int = 0, whole_cases: bool = False) -> float:
    """The least share of Guinea's cases behind this much spread, among counts of `smallest` up."""
    counts = _counts("ebola_guinea", smallest)
    individuals, total = corners(counts, np.ones(len(counts)))
    cases = len(counts) * (1 - np.interp(1 - spread, total, individuals))
    return float(np.ceil(cases) if whole_cases else cases) / len(counts)


def new_against_hong_kong(seed: int, *, smallest: int = 1) -> np.ndarray:
    """The interval for the outbreak that the starter draws, from counts of `smallest` up."""
    new = np.random.default_rng(seed).negative_binomial(0.3, 0.1, 200)
    old = _counts("covid_hong_kong", smallest)
    return np.array(gini_difference(new[new >= smallest], old).interval)


def coverage_and_width(seed: int, *, level: float = 0.8) -> np.ndarray:
    """Of the intervals from the geometric samples that the starter draws."""
    draws, truth = np.random.default_rng(seed).geometric(0.4, (1000, 30)) - 1, 1 / (2 - 0.4)
    low, high = model_free_ends(tabulate(draws, axis=1), level)
    return np.array([np.mean((low <= truth) & (truth <= high)), np.mean(high - low)])


@cache
def geometric_bias(p: float, n: int) -> float:
    if p == 1:
        return 0.0
    return general.expected_gini(stats.geom(p), n) - general.population_gini(stats.geom(p))


def geometric_study(p: float, *, removed: float = 1) -> np.ndarray:
    """The exact biases at n = 5, before and after `removed` times the correction is taken off."""
    excess = stats.nbinom(5, p)  # The law of S − n.
    values = np.arange(excess.isf(1e-9) + 1)
    correction = excess.pmf(values) @ [geometric_bias(5 / (5 + each), 5) for each in values]
    return geometric_bias(p, 5) - np.array([0, removed * correction])
