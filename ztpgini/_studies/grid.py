"""What `simulate` and `exact_performance` share: the grid of cells and the result table."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._checks import distinct, reals, refusal, wholes
from .._estimation.estimators import METHODS
from .._model.population import population_gini

# The relative bias divides by G, which is 0 at λ = 0.
MIN_LAM = 1e-12

Function = Callable[[NDArray[np.int64]], Any]
Method = str | Function


def _is_method(item: Any) -> bool:
    return callable(item) or (isinstance(item, str) and item in METHODS)


def _label(method: Method) -> str:
    if isinstance(method, str):
        return str(method)
    if isinstance(method, partial):
        return _label(method.func)
    return getattr(method, "__name__", type(method).__name__)


def _gives_labels(methods: Any) -> bool:
    """Whether this maps labels to methods. `Analysis.estimates` maps methods to something else."""
    if not isinstance(methods, Mapping):
        return False
    lists_methods = all(map(_is_method, methods)) and not any(map(_is_method, methods.values()))
    return not lists_methods


def labelled(methods: Any, allowed: str) -> dict[str, Method]:
    """Validate a study's `methods`, and return each name or function under its label.

    `allowed` is what a refusal says that this study takes.
    """
    if _gives_labels(methods):
        items = list(methods.values())
    elif isinstance(methods, Iterable) and not isinstance(methods, str):
        items = list(methods)
    else:
        items = [methods]
    if not items:
        raise refusal("methods", allowed, methods)
    for item in items:
        if not _is_method(item):
            raise refusal("methods", allowed, item)

    labels = list(methods) if _gives_labels(methods) else [_label(item) for item in items]
    for label in labels:
        if not isinstance(label, str) or not label.strip():
            raise refusal("methods", "a mapping whose labels are text, and not blank", label)
        if labels.count(label) > 1:
            raise ValueError(
                f"`methods` must be without repeats; got two that are called {label!r}. "
                "To give each its own label, pass a mapping: {'first': ..., 'second': ...}."
            )
    return dict(zip(labels, items, strict=True))


def study_cells(
    lams: ArrayLike, sizes: ArrayLike, names: Sequence[str], *, max_lam: float, max_n: int
) -> list[tuple[float, int]]:
    """Validate a study's grid for the methods with these names, and return its (λ, n) cells."""
    lams = distinct(reals(lams, "lams", MIN_LAM, max_lam), "lams")
    sizes = distinct(wholes(sizes, "sizes", 2, max_n), "sizes")
    for name in names:
        if min(sizes) < (least := METHODS[name].smallest_n):
            raise ValueError(
                f"`sizes` must be {least} or more for the method {name!r}; got {min(sizes)}."
            )
    return list(product(lams, sizes))


def study_table(rows: list[tuple[float, int, str, float, float]]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=["lam", "n", "estimator", "bias", "mse"])
    table.insert(3, "gini", population_gini(table["lam"]))
    table.insert(5, "relative_bias", table["bias"].abs() / table["gini"])
    return table
