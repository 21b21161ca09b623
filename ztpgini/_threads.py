"""Worker threads that stop soon after their caller does, as on Ctrl-C."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

_worker = threading.local()
_POLL_SECONDS = 0.1  # On Windows, Ctrl-C cannot break into a wait.


def until_stopped(items: Iterable[Any]) -> Iterator[Any]:
    """The items of a slow loop. In a worker whose caller has stopped, the loop is cancelled."""
    stopped = getattr(_worker, "stopped", None)
    for item in items:
        if stopped is not None and stopped.is_set():
            raise CancelledError
        yield item


@contextmanager
def threaded_map(workers: int | None) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` that runs in this many threads, none of which outlives the block."""
    stopped = threading.Event()
    pool = ThreadPoolExecutor(workers, initializer=lambda: setattr(_worker, "stopped", stopped))

    def mapper(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        for future in [pool.submit(function, item) for item in items]:
            while not future.done():
                wait([future], _POLL_SECONDS)
            yield future.result()

    try:
        yield mapper
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)
