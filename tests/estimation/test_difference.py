"""The difference of two Gini coefficients: its formula, its inputs and its coverage."""

import io
import warnings
from collections import Counter
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests import oracles
from ztpgini import Counts, Interval, analyze, datasets, gini_difference, read_counts

X, Y = [0, 0, 1, 1, 2, 3, 9] * 5, [1, 1, 2, 2, 3, 4] * 7
SAMPLES = st.lists(st.integers(0, 10**6), min_size=2, max_size=30).filter(any)
ZEROS_ON_ONE_SIDE = pytest.mark.filterwarnings("ignore:.*has none among its")


@ZEROS_ON_ONE_SIDE
@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
def test_the_ends_are_the_extremes_over_an_ellipse(level):
    """Search the pairs of Ginis whose moves, each as a share of its own margin, have length 1."""
    angle = np.linspace(0, 2 * np.pi, 400_001)

    def moved(sample, interval, share):
        estimate = float(oracles.sample_gini(sample))
        return np.interp(share, [-1, 0, 1], [interval.low, estimate, interval.high])

    of_x = moved(X, analyze(X, confidence_level=level).interval_with_zeros, np.cos(angle))
    of_y = moved(Y, analyze(Y, confidence_level=level).model_free_interval, np.sin(angle))
    result = gini_difference(X, Y, confidence_level=level)
    assert isinstance(result.interval, Interval)
    # An extreme is flat, so a step of 1.6e-5 in the angle misses it by under 1e-10.
    assert result.interval == pytest.approx([min(of_x - of_y), max(of_x - of_y)], abs=1e-10)


@ZEROS_ON_ONE_SIDE
@given(SAMPLES, SAMPLES)
def test_the_estimate_by_definition_and_in_either_order(x, y):
    estimate, (low, high) = gini_difference(x, y)
    assert estimate == pytest.approx(float(oracles.sample_gini(x) - oracles.sample_gini(y)))
    assert -1 <= low <= estimate <= high <= 1
    assert gini_difference(y, x) == (-estimate, (-high, -low))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("ebola_guinea", "covid_hong_kong", [0.0545, -0.0232, 0.1387]),
        ("mers_korea", "ebola_guinea", [0.1262, 0.0514, 0.1795]),
    ],
)
def test_the_outbreaks_as_computed_apart_from_the_package(first, second, expected):
    estimate, interval = gini_difference(datasets.load(first), datasets.load(second))
    assert [estimate, *interval] == pytest.approx(expected, abs=5e-5)


@ZEROS_ON_ONE_SIDE
def test_same_answer_for_each_form_of_a_sample():
    forms = [
        np.array(X, "uint8"),
        pd.Series(X, dtype=float),
        pd.DataFrame({"cases": X}),
        Counter(X).elements(),
        read_counts(io.StringIO("\n".join(map(str, X)))),
    ]
    for form in forms:
        assert gini_difference(form, iter(Y)) == gini_difference(X, Y)


def warns(x, y):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        gini_difference(x, y)
    return bool(caught)


def test_zeros_that_only_one_sample_can_have_draw_a_warning_and_keep_the_number():
    hares, cholera = datasets.load("hares"), datasets.load("cholera")
    with pytest.warns(UserWarning, match="`y` has 168 zeros .* `x` has none .* from `y`") as caught:
        assert gini_difference(hares, cholera).estimate == pytest.approx(-0.52, abs=0.005)
    assert [each.filename for each in caught] == [__file__]
    with pytest.warns(UserWarning, match="`x` has 168 zeros .* `y` has none"):
        gini_difference(cholera, hares)


@pytest.mark.parametrize(("size", "other_size"), [(2, 40), (5, 9), (30, 30), (400, 3), (50, 300)])
def test_the_warning_follows_fishers_exact_test(size, other_size):
    for zeros in range(min(other_size, 40)):
        table = [[0, size], [zeros, other_size - zeros]]
        is_rare = stats.fisher_exact(table, alternative="less").pvalue < 0.01
        other = [0] * zeros + [2] * (other_size - zeros)
        assert warns([1] * size, other) == is_rare
        assert not warns([0] + [1] * size, other)


@pytest.mark.parametrize(("share", "is_rare"), [(0.89, False), (0.91, True)])
def test_the_warning_keeps_its_digits_in_a_huge_table(share, is_rare):
    """Two counts miss the zeros with chance (1 − share)²."""
    huge = Counts(np.array([0, 1]), (np.array([share, 1 - share]) * 1e15).astype(int), 0, (), ())
    assert warns([1, 2], huge) == is_rare


def test_doubts_about_a_reading_reach_the_caller():
    doubtful = Counts(np.array([1, 2]), np.array([3, 4]), 0, (), ("Odd.",))
    with pytest.warns(UserWarning, match="Odd") as caught:
        gini_difference(X, doubtful)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        ([], "one or more counts"),
        ([3], "at least 2 counts"),
        ([0, 0, 0], "a count above 0"),
        ([1, -2], "got -2"),
        ([1, 2.5], "got 2.5"),
        ([1, 2, None], "Remove the missing"),
        ([[1, 2], [3, 4]], "one sample"),
        ({1: 5, 2: 3}, "elements"),
    ],
)
def test_a_bad_sample_is_refused_under_its_own_name(sample, message):
    with pytest.raises(ValueError, match=f"^`x` .*{message}"):
        gini_difference(sample, Y)
    with pytest.raises(ValueError, match=f"^`y` .*{message}"):
        gini_difference(X, sample)


def test_a_level_in_percent_is_refused():
    with pytest.raises(ValueError, match="`confidence_level`"):
        gini_difference(X, Y, confidence_level=95)


@ZEROS_ON_ONE_SIDE
def test_coverage_with_30_counts_in_each_sample():
    """The chapter measures more pairs and sizes. These laws are light, long-tailed and sparse."""
    rng, counts = np.random.default_rng(0), np.arange(1, 200)
    laws = [
        oracles.float_law(2),
        dict(zip(counts, stats.logser.pmf(counts, 0.85), strict=True)),
        dict(zip(counts - 1, stats.nbinom.pmf(counts - 1, 0.4, 0.2), strict=True)),
    ]
    for pair in combinations_with_replacement(laws, 2):
        truth = oracles.gini_of_law(pair[0]) - oracles.gini_of_law(pair[1])
        xs, ys = (rng.choice(list(law), (400, 30), p=list(law.values())) for law in pair)
        intervals = [gini_difference(x, y).interval for x, y in zip(xs, ys, strict=True)]
        assert np.mean([low <= truth <= high for low, high in intervals]) >= 0.92
