"""Check a student's simulation without chance: it gets its samples from the check."""

from dataclasses import dataclass, field

import numpy as np

from ztpgini._checks import Floats
from ztpgini._estimation.estimators import gini
from ztpgini._model.distribution import ztpoisson


@dataclass
class Draw:
    """Each call gives the next of a fixed list of ZTP samples. A copy starts where this one is."""

    lam: float
    n: int
    replications: int
    calls: int = field(default=0, init=False)

    def samples(self) -> np.ndarray:
        size = (self.replications, self.n)
        return ztpoisson.rvs(self.lam, size=size, random_state=np.random.default_rng(0))

    def __call__(self) -> np.ndarray:
        if self.calls == self.replications:
            raise RuntimeError("Call draw() once for each replication, and keep what it gives.")
        self.calls += 1
        return self.samples()[self.calls - 1]

    def __repr__(self) -> str:
        return f"<draws {self.n} counts at λ = {self.lam:g}>"


def two_averages(samples: np.ndarray, mu: float) -> Floats:
    """The average of Ĝ, and its average with `mu` in place of each sample's mean."""
    estimates = gini(samples, axis=1)
    return np.array([estimates.mean(), np.mean(estimates * samples.mean(axis=1) / mu)])


def mse_gap(draw: Draw, truth: float, *, paired: bool = True, ddof: int = 1) -> Floats:
    """The corrected estimator's MSE less the standard one's, and the standard error of that."""
    corrected, standard = (
        (gini(draw.samples(), method, axis=1) - truth) ** 2 for method in ("corrected", "standard")
    )
    gaps = corrected - standard
    unpaired_variance = corrected.var(ddof=ddof) + standard.var(ddof=ddof)
    variance = gaps.var(ddof=ddof) if paired else unpaired_variance
    return np.array([gaps.mean(), np.sqrt(variance / draw.replications)])
