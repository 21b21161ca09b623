"""Ctrl-C stops a study's workers at their next sample, and not at the end of their chunks."""

import signal
import threading

import pytest

from ztpgini import _threads, simulate
from ztpgini._estimation import estimators


def stops_the_study(calls):
    """An estimator whose first call presses Ctrl-C. Each call lasts until the caller has heard."""
    first = threading.Lock()

    def estimator(*_):
        calls.append(threading.current_thread())
        if first.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)
        assert _threads._worker.stopped.wait(timeout=60)
        return 0.5

    return estimator


@pytest.fixture(autouse=True)
def _hearing_ctrl_c():
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)  # It may be ignored.
    yield
    signal.signal(signal.SIGINT, earlier)


@pytest.mark.parametrize("method", ["a function", "unbiased"])
def test_each_worker_finishes_one_sample_at_most_and_is_gone(method, monkeypatch):
    estimator = stops_the_study(calls := [])
    monkeypatch.setattr(estimators, "unbiased_estimate", estimator)
    methods = estimator if method == "a function" else method
    with pytest.raises(KeyboardInterrupt):
        simulate([2, 3], 50, replications=10**6, methods=methods, rng=0, workers=2)
    assert len(calls) == len(set(calls)) >= 1
    assert not any(thread.is_alive() for thread in calls)


def test_a_stopped_study_does_not_stop_the_next():
    with pytest.raises(KeyboardInterrupt):
        simulate(2, 5, methods=stops_the_study([]), rng=0, workers=2)
    assert simulate(2, 5, methods=min, rng=0, workers=2).equals(simulate(2, 5, methods=min, rng=0))
