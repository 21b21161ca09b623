"""The difference between two Gini coefficients. chapters/intervals.ipynb measures its interval."""

import warnings
from collections.abc import Mapping
from itertools import permutations
from math import exp, hypot
from typing import NamedTuple

from scipy.special import betaln

from .._checks import refusal
from .._wording import plural
from .estimators import require_a_positive_count, require_size, standard
from .intervals import Interval, check_level
from .model_free import model_free_ends
from .sample import Sample, one_sample, tabulate
from .table import Table

# Zeros that chance would keep out of one sample less often than this draw a warning.
_TOO_RARE = 0.01


class Difference(NamedTuple):
    """The result of `gini_difference`."""

    estimate: float
    interval: Interval


def _checked(table: Table, name: str) -> Table:
    table = one_sample(table, name)
    require_size(table, 2, "`gini_difference`", name)
    require_a_positive_count(table, name)
    return table


def _chance_of_no_zeros(size: float, zeros: float, both_sizes: float) -> float:
    """The chance that `size` of the pooled counts hold none of their zeros: Fisher's exact test."""
    # The chance is symmetric in the two, and this way round it keeps its digits.
    fewer, more = sorted([size, zeros])
    spare = both_sizes - fewer + 1
    return exp(betaln(fewer, spare) - betaln(fewer, spare - more))


def _warn_of_zeros_on_one_side(tables: dict[str, Table]) -> None:
    for (name, table), (other_name, other) in permutations(tables.items()):
        if table.zeros or not other.zeros:
            continue
        size, zeros, other_size = int(table.n), int(other.zeros), int(other.n)
        if _chance_of_no_zeros(size, zeros, size + other_size) < _TOO_RARE:
            warnings.warn(
                f"`{other_name}` has {plural(zeros, 'zero')} among its {other_size:,} counts, and "
                f"`{name}` has none among its {size:,}, which is unlikely to be chance. Zeros "
                f"raise a Gini coefficient, and this difference keeps them. If `{name}` could not "
                f"have recorded a zero, drop the zeros from `{other_name}`.",
                stacklevel=3,
            )


def _estimate_and_margins(table: Table, level: float) -> tuple[float, float, float]:
    """One sample's Ĝ, and how far its interval reaches below and above that."""
    estimate, (low, high) = standard(table), model_free_ends(table, level)
    return float(estimate), float(estimate - low), float(high - estimate)


def gini_difference(x: Sample, y: Sample, *, confidence_level: float = 0.95) -> Difference:
    """Estimate by how much one Gini coefficient exceeds another. Not in the paper.

    It assumes no model, but the samples must be independent. So it does not suit two counts of
    the same individuals, such as before and after, or a sample and a part of it.

    Parameters
    ----------
    x, y : array_like, iterator, Counts or Dataset
        One sample each: at least two whole numbers, 0 or more, not all 0. Zeros are kept. For
        counts and frequencies in two lists, pass ``numpy.repeat(counts, frequencies)``.
    confidence_level : float
        From 0.5 to 0.999.

    Returns
    -------
    estimate : float
        Ĝ(x) − Ĝ(y), from the standard estimates.
    interval : Interval
        The square-and-add interval (Newcombe, 1998), from the two samples' model-free intervals.
        Like those, it is conservative, and only a rough guide with fewer than 30 counts in a
        sample. If it leaves out 0, the samples give evidence of a difference.

    Warns
    -----
    UserWarning
        If one sample has no zeros, and the other too many for that to be chance (p < 0.01 in
        Fisher's exact test). The first may be unable to record a zero, and then the two Gini
        coefficients measure different things. The result is the same with or without the warning.

    Examples
    --------
    >>> from ztpgini import datasets, gini_difference
    >>> result = gini_difference(datasets.load("ebola_guinea"), datasets.load("covid_hong_kong"))
    >>> print(f"{result.estimate:.4f} ({result.interval.low:.4f} to {result.interval.high:.4f})")
    0.0545 (-0.0232 to 0.1387)
    """
    level = check_level(confidence_level)
    for name, sample in (("x", x), ("y", y)):
        if isinstance(sample, Mapping):  # The usual advice for one is `freq`, which is not here.
            allowed = "a sequence of counts, which `Counter(tally).elements()` makes from a tally"
            raise refusal(name, allowed, sample)
    of_x, of_y = _checked(tabulate(x, name="x"), "x"), _checked(tabulate(y, name="y"), "y")
    _warn_of_zeros_on_one_side({"x": of_x, "y": of_y})
    gini_x, below_x, above_x = _estimate_and_margins(of_x, level)
    gini_y, below_y, above_y = _estimate_and_margins(of_y, level)
    # The true difference is smallest where x's G is low and y's is high, and the other way round.
    estimate = gini_x - gini_y
    low, high = estimate - hypot(below_x, above_y), estimate + hypot(above_x, below_y)
    return Difference(estimate, Interval(low, high))
