"""Run a user's own estimators on the samples of a study."""

import reprlib
from collections.abc import Callable, Iterator
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats, real
from .._estimation.sampling import Drawn
from .._estimation.table import Table
from .._threads import until_stopped
from .grid import Function, Method

_Counts = NDArray[np.int64]

_MOST_COUNTS = 10**7  # 80 MB for each copy of a sample.
# A block of samples fits the processor's cache, and is short enough to move a progress bar.
_BLOCK_COUNTS, _BLOCK_ROWS = 2**16, 256
_CACHED_COUNTS = 2**18
_MOST_SHOWN = 100
_USUAL_NUMBERS = {float, int, np.float64, np.float32, np.int64}


def require_buildable(n: int, methods: dict[str, Method]) -> None:
    for label, method in methods.items():
        if callable(method) and n > _MOST_COUNTS:
            raise ValueError(
                f"`sizes` must be at most {_MOST_COUNTS:,} for the function {label!r}, because "
                f"each of its samples is built in memory; got {n:,}."
            )


def _shuffled(table: Table, rows: slice, rng: np.random.Generator) -> _Counts:
    freq = table.freq[rows].astype(np.int64)
    # NumPy shuffles 64-bit integers fastest, until they outgrow the processor's cache.
    outgrows_cache = freq.sum() > _CACHED_COUNTS
    kind = np.min_scalar_type(int(table.values[-1])) if outgrows_cache else np.int64
    values = np.tile(table.values.astype(kind), len(freq))
    block = np.repeat(values, freq.ravel()).reshape(len(freq), -1)
    return rng.permuted(block, axis=1, out=block).astype(np.int64, copy=False)


def blocks_of_counts(
    samples: Drawn, n: int, rows: int, rng: np.random.Generator
) -> Iterator[_Counts]:
    """The samples, some at a time, as rows of counts in random order."""
    step = np.clip(_BLOCK_COUNTS // n, 1, _BLOCK_ROWS)
    for start in range(0, rows, step):
        part = slice(start, start + step)
        yield _shuffled(samples, part, rng) if isinstance(samples, Table) else samples[part]


def _is_finite_number(result: Any) -> bool:
    if type(result) in _USUAL_NUMBERS:  # The general check takes longer than a quick estimator.
        return isfinite(result)
    try:
        return isfinite(real(result, "result"))
    except ValueError:
        return False


def _failure(label: str, what: str, lam: float, sample: _Counts) -> ValueError:
    shown = f"the sample {sample.tolist()}"
    if len(sample) > _MOST_SHOWN:
        shown = f"a sample that begins {sample[:_MOST_SHOWN].tolist()}"
    error: Any = ValueError(
        f"The estimator {label!r} {what} at λ = {lam}, n = {len(sample)}, for {shown}. It must "
        "return one finite number for every sample. This error's `sample` holds the counts."
    )
    error.sample = sample.copy()
    return error


def _estimates(label: str, function: Function, block: _Counts, lam: float) -> list[float]:
    found = []
    # The function may change its sample, so it gets a copy.
    for row, sample in enumerate(until_stopped(block.copy())):
        try:
            result = function(sample)
        except Exception as error:
            raise _failure(label, f"raised {error!r}", lam, block[row]) from error
        if not _is_finite_number(result):
            raise _failure(label, f"returned {reprlib.repr(result)}", lam, block[row])
        found.append(float(result))
    return found


def apply_functions(
    functions: dict[str, Function],
    blocks: Iterator[_Counts],
    lam: float,
    advance: Callable[[int], Any],
) -> dict[str, Floats]:
    """Each function's estimate from every sample. `advance` is told how many more are done."""
    found: dict[str, list[float]] = {label: [] for label in functions}
    for block in blocks:
        for label, function in functions.items():
            found[label] += _estimates(label, function, block, lam)
        advance(len(block))
    return {label: np.array(values) for label, values in found.items()}
