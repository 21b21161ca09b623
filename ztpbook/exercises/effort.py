"""Tell a function that visits every pair of counts from one that does not, without a clock."""

import sys
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np

# A table of all the pairs takes 32 MB at this size. The counts differ, so a tally is no shorter.
SIZE = 2000
# Work is counted in array elements. There are SIZE²/2 pairs, and a line of Python counts as four,
# which leaves 125 lines for each count: enough for a sort written by hand.
_BUDGET = SIZE**2 // 4
_LINE = 4
_ELEMENT_BYTES = 8
_SMALLEST_ARRAY_BYTES = 2048  # Less than this is Python's own objects.


class _Spent(BaseException):
    """Stops the function, whose own `except Exception` must not catch it."""


def visits_every_pair(function: Callable[[Any], Any]) -> bool:
    """Count the lines that `function` runs and the arrays that each line makes, up to a budget."""
    sample = np.random.default_rng(0).permutation(SIZE) + 1
    work = held = 0

    def count(*_: Any) -> Any:
        nonlocal work, held
        now, peak = tracemalloc.get_traced_memory()
        work += _LINE
        if (allocated := peak - held) > _SMALLEST_ARRAY_BYTES:
            work += allocated // _ELEMENT_BYTES
        held = now
        tracemalloc.reset_peak()
        if work > _BUDGET:
            raise _Spent
        return count

    debugger, was_tracing = sys.gettrace(), tracemalloc.is_tracing()
    tracemalloc.start()
    tracemalloc.reset_peak()
    held = tracemalloc.get_traced_memory()[0]
    sys.settrace(count)
    try:
        function(sample)
    except _Spent:
        pass
    finally:
        sys.settrace(debugger)
        if not was_tracing:
            tracemalloc.stop()
    return work > _BUDGET
