"""How the package's time and memory grow with the work."""

import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from timeit import timeit

import numpy as np

import ztpgini as zg

from ._peers import counts
from ._timing import Row, Run, duration, race, within

# Linux carries a parent's peak into its child's `ru_maxrss`, so a bare Python stands between.
_PEAK = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-c", sys.argv[1]], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak if sys.platform == "darwin" else peak * 1024)
"""


def memory() -> Iterator[Row]:
    for work, n, replications in (("10⁷ replications", 50, 10**7), ("n = 10⁶", 10**6, 1000)):
        code = f"import ztpgini; ztpgini.simulate(2, {n}, replications={replications}, rng=0)"
        peak = int(subprocess.check_output([sys.executable, "-c", _PEAK, code])) / 1e6
        work = f"Peak memory of `simulate`, {work}"
        yield Row(work, f"{peak:.0f} MB", "", "", "", "< 500 MB", peak < 500)


def growth() -> Iterator[Row]:
    def cell(n: int, replications: int) -> Callable[[], object]:
        return partial(zg.simulate, 2, n, replications=replications, rng=0)

    x = counts(10**7)
    pairs: dict[str, Sequence[Callable[[], object]]] = {
        "`simulate`, 10⁶ replications": (cell(50, 10**6), cell(50, 10**5)),
        "`simulate`, n = 10⁶": (cell(10**6, 10**4), cell(10**5, 10**4)),
        "`gini`, 10⁷ counts": (partial(zg.gini, x), partial(zg.gini, x[: 10**6])),
    }
    for work, (large, small) in pairs.items():
        # Ten small runs last as long as one large run, so that noise favours neither.
        once, tenfold = race(large, partial(timeit, small, number=10))
        yield within(work, once, "A tenth of that", Run(tenfold.seconds / 10, None), 10)


def unbiased() -> Iterator[Row]:
    rng, times = np.random.default_rng(0), []
    for n, lam in product([3, 1000, 10**7], [0.01, 2, 30, 1000]):
        x = zg.ztpoisson.rvs(lam, size=n, random_state=rng)
        times += [race(partial(zg.gini, x, "unbiased"), rounds=3)[0].seconds]
    work = '`gini(x, "unbiased")`, slowest up to n = 10⁷ and mean 1,000'
    yield Row(work, duration(max(times)), "", "", "", "≤ 1 s", max(times) <= 1)
