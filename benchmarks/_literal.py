"""The paper's Algorithm 1 as one would first write it, sharing no code with the package."""

from collections.abc import Sequence
from itertools import product
from math import exp, sqrt

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import i0, i1


def population_gini(lam: float) -> float:
    integral = quad(lambda t: i0(2 * sqrt(lam * t)) * exp(-t), 0, lam)[0]
    return 1 - (2 * exp(-lam) * integral - exp(-2 * lam) * i1(2 * lam)) / (1 - exp(-lam))


def expected_gini(lam: float, n: int) -> float:
    # The power is scaled to at most 1 inside the integral, so that `quad`'s tolerance applies.
    scale = exp(lam) - 1

    def integrand(y: float) -> float:
        return (i0(2 * lam * y) + i1(2 * lam * y)) * ((exp(lam * y) - 1) / scale) ** (n - 2)

    return n * lam / scale**2 * quad(integrand, 0, 1)[0] - n / ((n - 1) * scale)


def estimates(x: NDArray[np.int64]) -> tuple[float, float]:
    """Ĝ and the corrected estimate: a root-finder and two integrals."""
    n, total = len(x), int(x.sum())
    if total == n:
        return 0.0, 0.0
    lam = brentq(lambda lam: lam / (1 - exp(-lam)) - total / n, 1e-6, total / n)
    standard = np.abs(x[:, None] - x).sum() / (2 * (n - 1) * total)
    return standard, standard - (expected_gini(lam, n) - population_gini(lam))


def draw(lam: float, shape: tuple[int, int], rng: np.random.Generator) -> NDArray[np.int64]:
    """Poisson counts, with the zeros drawn again."""
    x = np.zeros(shape, dtype=np.int64)
    while (zeros := x == 0).any():
        x[zeros] = rng.poisson(lam, zeros.sum())
    return x


def study(lams: Sequence[float], sizes: Sequence[int], replications: int) -> pd.DataFrame:
    rng, rows = np.random.default_rng(0), []
    for lam, n in product(lams, sizes):
        found = np.array([estimates(x) for x in draw(lam, (replications, n), rng)])
        rows += [(e.mean(), np.mean(e**2)) for e in found.T - population_gini(lam)]
    return pd.DataFrame(rows, columns=["bias", "mse"])
