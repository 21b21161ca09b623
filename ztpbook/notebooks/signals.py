"""The requests to stop: Ctrl-C, a plain `kill`, and the closing of the terminal."""

import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from threading import current_thread, main_thread
from typing import Any

_REQUESTS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]


@contextmanager
def handling_signals(handler: Callable[[int, Any], Any]) -> Iterator[None]:
    """Give each request to `handler`, unless it is being ignored, as under `nohup`."""
    with ExitStack() as stack:
        if current_thread() is main_thread():  # No other thread may handle a signal.
            for number in _REQUESTS:
                if signal.getsignal(number) != signal.SIG_IGN:
                    stack.callback(signal.signal, number, signal.signal(number, handler))
        yield


@contextmanager
def held_signals() -> Iterator[list[int]]:
    """List the requests as they come, and let the first one act only after the block."""
    caught: list[int] = []
    try:
        with handling_signals(lambda number, _: caught.append(number)):
            yield caught
    finally:
        if caught:
            signal.raise_signal(caught[0])
