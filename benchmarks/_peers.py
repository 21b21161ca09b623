"""The package beside other ways to do the same work."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from inequality.gini import Gini  # type: ignore[import-untyped]
from numpy.typing import NDArray
from scipy import stats
from statsmodels.discrete.truncated_model import TruncatedLFPoisson  # type: ignore[import-untyped]

import ztpgini as zg

from . import _literal
from ._timing import Row, faster, race, require, within

LAMS, SIZES = [0.1, 0.5, 1, 2], [5, 10, 30, 50]
# Random answers agree if they lie within this many standard errors.
LIMIT = 4.5


def counts(size: int, seed: int = 0) -> NDArray[np.int64]:
    return zg.ztpoisson.rvs(2, size=size, random_state=np.random.default_rng(seed))


def require_same_study(simulated: pd.DataFrame, other: pd.DataFrame, limit: float) -> None:
    for figure in ("bias", "mse"):
        gaps = abs(simulated[figure] - other[figure]) / simulated[f"{figure}_se"]
        require((gaps < limit).all(), f"the study's {figure}")


def paper_study() -> Iterator[Row]:
    ours, theirs = race(
        partial(zg.simulate, LAMS, SIZES, rng=0), partial(_literal.study, LAMS, SIZES, 1000)
    )
    require_same_study(ours.answer, theirs.answer, LIMIT * np.sqrt(2))  # Both are random.
    for lam, n in product(LAMS, SIZES):
        samples = _literal.draw(lam, (20, n), np.random.default_rng(0))
        literal = [_literal.estimates(x)[1] for x in samples]
        gap = abs(zg.gini(samples, "corrected", axis=1) - literal).max()
        require(gap < 1e-8, "the corrected estimates of the same samples")  # `quad`'s tolerance.
    yield faster("The paper's study, 16 cells × 1,000", ours, "Algorithm 1, literally", theirs, 50)


def long_study() -> Iterator[Row]:
    def only_draw() -> None:
        rng = np.random.default_rng(0)
        for lam, n in product(LAMS, SIZES):
            rng.poisson(lam, (100_000, n))

    simulated, drawn, exact = race(
        partial(zg.simulate, LAMS, SIZES, replications=100_000, rng=0),
        only_draw,
        partial(zg.exact_performance, LAMS, SIZES),
    )
    require_same_study(simulated.answer, exact.answer, LIMIT)
    work = "The study at 100,000 replications"
    yield within(work, simulated, "NumPy drawing as many Poisson counts", drawn, 0.75)
    yield faster("`exact_performance`, the paper's grid", exact, work, simulated, 1)


def sorted_gini(x: NDArray[np.int64]) -> float:
    """An estimator as a user would write it. It is quick, so that any overhead shows."""
    n = len(x)
    return np.arange(1 - n, n, 2) @ np.sort(x) / ((n - 1) * x.sum())


def plain_loop(lams: list[float], sizes: list[int], replications: int) -> pd.DataFrame:
    rng, rows = np.random.default_rng(0), []
    for lam, n in product(lams, sizes):
        samples = zg.ztpoisson.rvs(lam, size=(replications, n), random_state=rng)
        errors = np.array([sorted_gini(x) for x in samples]) - zg.population_gini(lam)
        rows.append((errors.mean(), np.mean(errors**2)))
    return pd.DataFrame(rows, columns=["bias", "mse"])


def own_estimator() -> Iterator[Row]:
    for cells, lams, sizes, replications in [
        ("the paper's grid", LAMS, SIZES, 1000),
        ("n = 10⁴", [2.0], [10**4], 500),
        ("n = 10⁶", [2.0], [10**6], 20),
        ("λ = 1,000", [1000.0], [50], 10_000),
    ]:
        ours, loop = race(
            partial(
                zg.simulate, lams, sizes, replications=replications, methods=sorted_gini, rng=0
            ),
            partial(plain_loop, lams, sizes, replications),
        )
        require_same_study(ours.answer, loop.answer, LIMIT * np.sqrt(2))  # Both are random.
        work = f"`simulate` with a user's function, {cells}"
        yield within(work, ours, "A plain loop that draws and calls it", loop, 1.3)


def sample_gini() -> Iterator[Row]:
    small = counts(10**7)
    large = zg.ztpoisson.rvs(3000, size=10**7, random_state=np.random.default_rng(0))
    lmoment = "`scipy.stats.lmoment`", lambda x: np.divide(*stats.lmoment(x, order=[2, 1])), 10
    # PySAL divides by n², not n(n − 1).
    pysal = "PySAL `inequality`", lambda x: Gini(x).g * len(x) / (len(x) - 1), None
    for kind, x, (name, peer, least) in [
        ("small integers", small, lmoment),
        ("floats", small.astype(float), lmoment),
        ("in the thousands", large, lmoment),
        ("small integers", small, pysal),
    ]:
        ours, theirs = race(partial(zg.gini, x), partial(peer, x), rounds=3)
        require(abs(ours.answer / theirs.answer - 1) < 1e-10, f"Ĝ from {name}")
        yield faster(f"`gini`, 10⁷ counts: {kind}", ours, name, theirs, least)


def sampler() -> Iterator[Row]:
    size, rng = 10**6, np.random.default_rng(0)
    ours, numpy = race(
        partial(zg.ztpoisson.rvs, 2, size=size, random_state=rng), partial(rng.poisson, 2, size)
    )
    kept = (np.minimum(x[x > 0], 6) for x in (ours.answer, numpy.answer))
    table = [np.bincount(x)[1:] for x in kept]
    require(stats.chi2_contingency(table).pvalue > 1e-5, "the law of the positive draws")
    yield within("`ztpoisson.rvs`, 10⁶ draws", ours, "NumPy's Poisson sampler", numpy, 1.5)


def fit() -> Iterator[Row]:
    x = counts(10**5)
    ours, theirs = race(
        lambda: zg.fit_lambda(x),
        lambda: np.exp(TruncatedLFPoisson(x, np.ones(len(x))).fit(disp=0).params[0]),
    )
    require(abs(theirs.answer / ours.answer - 1) < 1e-4, "λ̂")  # statsmodels stops near 1e-5.
    yield faster("`fit_lambda`, n = 10⁵", ours, "statsmodels `TruncatedLFPoisson`", theirs, 100)
