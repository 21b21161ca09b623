"""Argument checks. Each error names the argument, its value and what is allowed."""

import numbers
import reprlib
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# Doubles hold every whole number up to here, and skip some past it.
MAX_WHOLE = 2**53


def refusal(name: str, allowed: str, value: Any) -> ValueError:
    if isinstance(value, np.generic):
        value = value.item()
    return ValueError(f"`{name}` must be {allowed}; got {reprlib.repr(value)}.")


def _numeric(x: ArrayLike, name: str, allowed: str) -> NDArray[Any]:
    if np.ma.is_masked(x):
        raise refusal(name, f"{allowed}, with none masked", np.ma.masked)
    try:
        array = np.asarray(x)
    except ValueError:
        raise refusal(name, f"{allowed}, in rows of equal length", x) from None
    if array.dtype.kind in "iu":
        return array
    if array.dtype.kind == "f":
        return array.astype(float, copy=False)
    for item in np.asarray(x, dtype=object).flat:
        if isinstance(item, bool) or not isinstance(item, numbers.Real | Decimal):
            raise refusal(name, allowed, item)
        if isinstance(item, int) and abs(item) > MAX_WHOLE:
            raise refusal(name, allowed, item)
    if array.size and array.dtype.kind != "O":
        raise refusal(name, allowed, array.flat[0])
    return array.astype(float)


def _require(ok: ArrayLike, array: NDArray[Any], name: str, allowed: str) -> None:
    if not np.all(ok):
        raise refusal(name, allowed, array[~np.asarray(ok)].flat[0])


def reals(x: ArrayLike, name: str, low: float = -np.inf, high: float = np.inf) -> Floats:
    """Return `x` as floats in [low, high]. NaN is in no interval."""
    allowed = "a number" if np.isinf([low, high]).all() else f"a number from {low:g} to {high:g}"
    array = _numeric(x, name, allowed).astype(float, copy=False)
    _require((array >= low) & (array <= high), array, name, allowed)
    return array


def wholes(x: ArrayLike, name: str, low: int = 0, high: int = MAX_WHOLE) -> NDArray[np.int64]:
    """Return `x` as 64-bit integers in [low, high]."""
    allowed = f"whole numbers from {low} to {'2**53' if high == MAX_WHOLE else format(high, ',')}"
    if np.isscalar(x):
        allowed = allowed.replace("whole numbers", "a whole number")
    array = _numeric(x, name, allowed)
    for extreme in (array.min(), array.max()) if array.size else ():
        if not low <= extreme.item() <= high:
            raise refusal(name, allowed, extreme)
    whole = array.astype(np.int64, copy=False)
    if array.dtype.kind == "f":
        _require(whole == array, array, name, allowed)
    return whole


def real(x: Any, name: str, low: float = -np.inf, high: float = np.inf) -> float:
    if (array := reals(x, name, low, high)).ndim:
        raise refusal(name, "a single number", x)
    return float(array)


def whole(x: Any, name: str, low: int = 0, high: int = MAX_WHOLE) -> int:
    if (array := wholes(x, name, low, high)).ndim:
        raise refusal(name, "a single whole number", x)
    return int(array)


def distinct(array: NDArray[Any], name: str) -> list[Any]:
    """Return a scalar or a flat array as a list with at least one item and no repeats."""
    items = array.ravel().tolist()
    if array.ndim > 1 or not items or len(set(items)) < len(items):
        raise refusal(name, "one value, or a flat list of values without repeats", array.tolist())
    return items


def choice(x: Any, name: str, options: Sequence[str]) -> str:
    if not isinstance(x, str) or x not in options:
        raise refusal(name, "one of " + ", ".join(map(repr, options)), x)
    return x


def choices(x: Any, name: str, options: Sequence[str]) -> list[str]:
    items = x if isinstance(x, Iterable) and not isinstance(x, str) else [x]
    return distinct(np.array([choice(item, name, options) for item in items]), name)


def broadcast(**arrays: NDArray[Any]) -> Sequence[NDArray[Any]]:
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = " and ".join(f"`{name}` {array.shape}" for name, array in arrays.items())
        raise ValueError(f"The shapes must broadcast together; got {shapes}.") from None
