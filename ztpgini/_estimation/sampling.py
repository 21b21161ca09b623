"""Many random samples at once, as frequency tables, in chunks of bounded memory."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats
from .._model.law import bulk, draw
from .table import Table

# A chunk holds at most this many table entries (8 MB for each array), and at least one sample.
_ENTRIES = 2**20
# Samples in the form that was less work to draw: a table, or a row of counts for each.
Drawn = Table | NDArray[np.int64]


@lru_cache(maxsize=16)
def _categories(lam: float, n: int) -> tuple[Floats, Floats] | None:
    """The values to draw frequencies for, or None where drawing n counts is less work."""
    values, probs = bulk(lam)
    return (values, probs) if len(values) <= max(n, 32) else None


def ztp_chunk_sizes(lam: float, n: int, rows: int) -> Iterator[int]:
    categories = _categories(lam, n)
    width = n if categories is None else len(categories[0])
    most = max(1, _ENTRIES // max(width, 32))
    return (min(most, rows - start) for start in range(0, rows, most))


def draw_tables(
    values: Floats, probs: Floats, n: int, rows: int, rng: np.random.Generator
) -> Table:
    """Samples of size n from a finite law. A sample's frequency table is multinomial."""
    freq = rng.multinomial(n, probs, size=rows)
    used = np.flatnonzero(freq.any(axis=0))
    span = slice(used[0], used[-1] + 1)
    # Column-major, so that work along the short axis of values runs over long, contiguous columns.
    return Table(values[span], freq[:, span].astype(float, order="F"))


def draw_ztp_samples(lam: float, n: int, rows: int, rng: np.random.Generator) -> Drawn:
    if (categories := _categories(lam, n)) is not None:
        return draw_tables(*categories, n, rows, rng)
    return draw(lam, (rows, n), rng)


def as_table(samples: Drawn) -> Table:
    if isinstance(samples, Table):
        return samples
    return Table(np.sort(samples).astype(float), np.ones(samples.shape[-1]))


def draw_ztp_tables(lam: float, n: int, rows: int, rng: np.random.Generator) -> Table:
    return as_table(draw_ztp_samples(lam, n, rows, rng))
