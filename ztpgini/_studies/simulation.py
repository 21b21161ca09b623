"""The paper's Monte Carlo study (Algorithm 1)."""

import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from itertools import groupby, islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import Floats, refusal, whole
from .._estimation.estimators import METHODS, estimates
from .._estimation.sampling import as_table, draw_ztp_samples, ztp_chunk_sizes
from .._model.law import MAX_LAM
from .._model.population import population_gini
from .._threads import threaded_map
from .functions import apply_functions, blocks_of_counts, require_buildable
from .grid import Method, labelled, study_cells, study_table

_Map = Callable[..., Iterable[Any]]
_ALLOWED = f"one of {', '.join(map(repr, METHODS))}, or a function of one sample"
_PROGRESS_DELAY = 2.0
# These bound the memory of a long run: the chunks that wait for a worker, and a cell's results.
_MOST_WAITING, _MOST_UNPOOLED = 2**10, 2**15


class _Chunk(NamedTuple):
    lam: float
    n: int
    number: int
    rows: int
    methods: dict[str, Method]
    entropy: list[int]


class _Moments(NamedTuple):
    """Means and summed squared deviations, each indexed by [method, error or its square]."""

    rows: int
    mean: Floats
    squares: Floats


def _names(methods: dict[str, Method]) -> list[str]:
    return [method for method in methods.values() if isinstance(method, str)]


def _run(chunk: _Chunk, advance: Callable[[int], Any] = lambda rows: None) -> _Moments:
    # The stream depends on the cell's own values, not on its place in the grid.
    key = np.array([chunk.lam, chunk.n, chunk.number], dtype="<f8").view("<u4").tolist()
    rng = np.random.default_rng(np.random.SeedSequence(chunk.entropy, spawn_key=key))
    samples = draw_ztp_samples(chunk.lam, chunk.n, chunk.rows, rng)

    names = _names(chunk.methods)
    functions = {label: method for label, method in chunk.methods.items() if callable(method)}
    by_name = estimates(as_table(samples), names) if names else {}
    # The samples are drawn by now, so shuffling them for a function changes no other result.
    blocks = blocks_of_counts(samples, chunk.n, chunk.rows, rng)
    by_label = apply_functions(functions, blocks, chunk.lam, advance) if functions else {}
    found = [
        by_name[method] if isinstance(method, str) else by_label[label]
        for label, method in chunk.methods.items()
    ]
    errors = np.array(found) - population_gini(chunk.lam)
    losses = np.stack([errors, errors**2], axis=1)
    return _Moments(chunk.rows, losses.mean(axis=-1), losses.var(axis=-1) * chunk.rows)


def _pool(parts: list[_Moments]) -> _Moments:
    """The moments of all the parts' samples together."""
    sizes, means, squares = map(np.array, zip(*parts, strict=True))
    rows = sizes[:, None, None]
    mean = (rows * means).sum(axis=0) / rows.sum()
    return _Moments(int(rows.sum()), mean, (squares + rows * (means - mean) ** 2).sum(axis=0))


def _pool_as_they_come(results: Iterable[tuple[_Chunk, _Moments]]) -> _Moments:
    parts: list[_Moments] = []
    for _, moments in results:
        if len(parts) == _MOST_UNPOOLED:
            parts = [_pool(parts)]
        parts.append(moments)
    return _pool(parts)


def _entropy(rng: Any) -> list[int]:
    try:
        return np.random.default_rng(rng).integers(2**32, size=4).tolist()
    except (TypeError, ValueError):
        raise refusal("rng", "None, a whole number from 0 up, or a NumPy Generator", rng) from None


@contextmanager
def _mapper(workers: int | _Map) -> Iterator[_Map]:
    if callable(workers):
        yield workers
    elif not isinstance(workers, int | np.integer) or (workers < 1 and workers != -1):
        raise refusal("workers", "a positive integer, -1 for all cores, or a map function", workers)
    elif workers == 1:
        yield map
    else:
        # NumPy releases the GIL while it draws, and threads need no `__main__` guard.
        with threaded_map(os.cpu_count() if workers == -1 else int(workers)) as mapper:
            yield mapper


def _progress(total: int) -> Any:
    from tqdm.auto import tqdm  # Inside a notebook, this import loads Jupyter's widgets.

    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    hidden = not watched or os.environ.get("ZTPGINI_PROGRESS") == "0"
    return tqdm(
        total=total, unit=" samples", unit_scale=True, delay=_PROGRESS_DELAY, disable=hidden
    )


def _results(
    chunks: Iterator[_Chunk], workers: int | _Map, total: int
) -> Generator[tuple[_Chunk, _Moments], None, None]:
    """Run the chunks, a batch at a time, and give their results in order."""
    with _mapper(workers) as mapper, _progress(total) as bar:
        # A chunk can take a slow function minutes. With no other worker, it reports as it goes.
        run = partial(_run, advance=bar.update) if workers == 1 else _run
        done = 0
        while batch := list(islice(chunks, _MOST_WAITING)):
            for chunk, moments in zip(batch, mapper(run, batch), strict=True):
                done += chunk.rows
                bar.update(done - bar.n)
                yield chunk, moments


def simulate(
    lams: ArrayLike,
    sizes: ArrayLike,
    *,
    replications: int = 1000,
    methods: Method | Sequence[Method] | Mapping[str, Method] = ("standard", "corrected"),
    rng: int | np.random.Generator | np.random.SeedSequence | None = None,
    workers: int | _Map = 1,
) -> pd.DataFrame:
    """Estimate the bias and MSE of Gini estimators by simulation, as in the paper's Algorithm 1.

    By default it compares Ĝ, equation (9), with the corrected estimator, equation (16).

    Parameters
    ----------
    lams : float or sequence of float
        Values of λ, from 1e-12 to 1e8.
    sizes : int or sequence of int
        Sample sizes, from 2 (3 for "unbiased" and "jackknife") to 1e12 (1e7 for a function).
    replications : int
        Samples in each cell, from 2 to 1e9. All methods see the same samples.
    methods : str, function, sequence or mapping
        Any of the methods of `gini`, and functions of your own, which are labelled by their
        names. A mapping from labels to either sets the labels. A function gets its own copy of
        one sample, as a 1-D integer array in random order, and returns one finite number.
    rng : int or numpy.random.Generator, optional
        The seed. A cell's result depends on it and on the cell, but not on the other cells,
        the other methods or `workers`. It repeats only on the same version of NumPy, whose
        random streams can change.
    workers : int or callable
        A number of threads (-1 for all cores), or a map-like callable that keeps the order,
        such as ``ProcessPoolExecutor().map``.

    Returns
    -------
    pandas.DataFrame
        One row for each cell and estimator: ``lam``, ``n``, ``estimator``, ``gini`` (the true
        G), ``bias``, ``relative_bias`` (absolute, as in the paper) and ``mse``, then the Monte
        Carlo standard errors ``bias_se``, ``relative_bias_se`` and ``mse_se``.

    Raises
    ------
    ValueError
        If a function raises, or returns anything but one finite number. The message gives its
        label, the cell and the sample, and the error's attribute ``sample`` holds the counts.

    Notes
    -----
    `rng` does not seed a function's own random numbers. Give it a generator of its own, and keep
    ``workers=1``, so that it is called in a fixed order.

    ``relative_bias_se`` is ``bias_se / gini``, the error of the signed relative bias. Where
    that is as large as the figure itself, taking the absolute value pushes the figure up.
    The errors are estimated from the run, so they are 0 if λ is so small that it drew only ones.

    A run of more than two seconds shows a progress bar in a terminal or a notebook. Set the
    environment variable ``ZTPGINI_PROGRESS=0`` to hide it.

    Examples
    --------
    >>> from ztpgini import simulate
    >>> table = simulate(0.5, 5, replications=100_000, rng=1)
    >>> table[["estimator", "bias"]].round(2)
       estimator  bias
    0   standard -0.02
    1  corrected -0.01

    Beside an estimator of your own, here the one that divides by n²:

    >>> def over_n_squared(x):
    ...     return abs(x[:, None] - x).mean() / (2 * x.mean())
    >>> table = simulate(0.5, 5, replications=10_000, methods=["standard", over_n_squared], rng=1)
    >>> table[["estimator", "bias"]].round(2)
            estimator  bias
    0        standard -0.02
    1  over_n_squared -0.05
    """
    methods = labelled(methods, _ALLOWED)
    cells = study_cells(lams, sizes, _names(methods), max_lam=MAX_LAM, max_n=10**12)
    require_buildable(max(n for _, n in cells), methods)
    replications = whole(replications, "replications", 2, 10**9)
    entropy = _entropy(rng)
    chunks = (
        _Chunk(lam, n, number, rows, methods, entropy)
        for lam, n in cells
        for number, rows in enumerate(ztp_chunk_sizes(lam, n, replications))
    )
    with closing(_results(chunks, workers, len(cells) * replications)) as results:
        by_cell = groupby(results, key=lambda result: (result[0].lam, result[0].n))
        pooled = [_pool_as_they_come(parts) for _, parts in by_cell]

    means = np.concatenate([cell.mean for cell in pooled])
    squares = np.concatenate([cell.squares for cell in pooled])
    errors = np.sqrt(squares / (replications - 1) / replications)
    labels = [(*cell, label) for cell in cells for label in methods]
    table = study_table(
        [(*label, bias, mse) for label, (bias, mse) in zip(labels, means, strict=True)]
    )
    return table.assign(
        bias_se=errors[:, 0], relative_bias_se=errors[:, 0] / table["gini"], mse_se=errors[:, 1]
    )
