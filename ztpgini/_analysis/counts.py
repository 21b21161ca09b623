"""What `read_counts` gives, and `analyze` takes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Counts:
    """The counts in a file, as a frequency table.

    Attributes
    ----------
    values : ndarray of int64
        The distinct counts that occur, in increasing order, zeros included.
    freq : ndarray of int64
        How often each occurs.
    missing : int
        The number of missing observations.
    notes : tuple of str
        What one row was taken to be, then everything that was set aside or assumed.
    warnings : tuple of str
        Doubts about the reading: what speaks against it, and what to do.
    """

    values: NDArray[np.int64]
    freq: NDArray[np.int64]
    missing: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
