"""How long the package takes to start, and how its time and memory grow with the work."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from timeit import timeit

import numpy as np

import ztpgini as zg

from ._peers import counts
from ._timing import Row, Run, duration, process, race, race_processes, within


def memory() -> Iterator[Row]:
    for work, arguments in {
        "10⁷ replications": "50, replications=10**7",
        "n = 10⁶": "10**6",
        "a user's function, 10⁷ replications": "50, replications=10**7, methods=lambda x: x[0] / 9",
        "a user's function, n = 10⁷": "10**7, replications=10, methods=lambda x: x[0] / 9",
    }.items():
        code = f"import ztpgini; ztpgini.simulate(2, {arguments}, rng=0)"
        peak = process(sys.executable, "-c", code)[1] / 1e6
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


def start() -> Iterator[Row]:
    python, command = [sys.executable, "-c"], str(Path(sys.executable).with_name("ztpgini"))
    helped, refused, numpy, estimate, scipy = race_processes(
        [command, "--help"],
        [command, "analyze", "--colour"],
        [*python, "import numpy"],
        [*python, "import ztpgini; ztpgini.gini([1, 1, 2, 4], 'corrected')"],
        [*python, "import scipy.stats"],
    )
    yield within("`ztpgini --help`", helped, "`import numpy`", numpy, 2)
    yield within("`ztpgini`, with a wrong option", refused, "`import numpy`", numpy, 2)
    work = "`import ztpgini`, then one corrected estimate"
    yield within(work, estimate, "`import scipy.stats`", scipy, 0.6)
