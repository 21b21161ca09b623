"""Tell a function that works an answer out from one that asks the package for it."""

import sys
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from inspect import unwrap
from math import isclose
from types import FrameType
from typing import Any

import numpy as np

from ztpgini._model import law

from .keys import Key

# Calls and returns to watch. A function that makes more is doing work of its own, and watching
# all of it could take a slow but right answer past a course's time limit.
_BUDGET = 500_000
# Its results may never reach the caller: `ztpoisson.mean` works out the variance too.
_BY_PRODUCTS = law.__name__
_OURS = ("ztpgini.", "ztpbook.")


class _Spent(BaseException):
    """Stops the function, whose own `except Exception` must not catch it."""


def _is_one_float(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.size == 1 and value.dtype == float
    return isinstance(value, float)


def _is_the_packages(frame: FrameType) -> bool:
    """Its own code, or a method that one of its objects inherits, such as `ztpoisson.var`."""
    modules = frame.f_globals.get("__name__"), type(frame.f_locals.get("self")).__module__
    return any(str(name).startswith(_OURS) and name != _BY_PRODUCTS for name in modules)


def _package_results(function: Callable[..., Any], case: tuple[Any, ...]) -> list[float]:
    """The numbers that the package returns while `function` runs."""
    results, events = [], 0

    def watch(frame: FrameType, event: str, value: Any) -> None:
        nonlocal events
        events += 1
        if events > _BUDGET:
            raise _Spent
        if event == "return" and _is_one_float(value) and _is_the_packages(frame):
            results.append(np.asarray(value).item())

    with suppress(Exception, _Spent):
        sys.setprofile(watch)
        try:
            unwrap(function)(*deepcopy(case))  # A cache would hide the calls.
        finally:
            sys.setprofile(None)
    return results


def asks_the_package(key: Key, function: Callable[..., Any]) -> bool:
    """Whether the package hands `function` the finished answer, in each case where it is not 0."""
    if sys.getprofile() is not None:  # Another profiler could not be started again.
        return False
    answers = [(case, key.expected(*deepcopy(case))) for case in key.cases]
    telling = [(case, right) for case, right in answers if _is_one_float(right) and right != 0]
    return bool(telling) and all(
        any(isclose(result, right) for result in _package_results(function, case))
        for case, right in telling
    )
