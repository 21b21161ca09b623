"""`simulate` with a user's own estimators, beside ours."""

import multiprocessing
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ztpgini import analyze, exact_performance, gini, simulate
from ztpgini._estimation import sampling

assert_identical = partial(pd.testing.assert_frame_equal, check_exact=True)
# As the release 36a0236 computed them. NumPy 2.0, 2.4 and 2.5 gave the same digits.
RELEASED = pd.read_csv(Path(__file__).with_name("released.csv"), converters={"lam": float})


def first(x):
    return x[0]


def samples_seen(*grid, **options):
    seen = []
    simulate(*grid, methods=lambda x: seen.append(x) or 0, rng=0, **options)
    return np.array(seen)


@pytest.mark.parametrize("seed", RELEASED["seed"].unique())
def test_a_seed_gives_the_released_numbers_with_or_without_a_function(seed):
    released = RELEASED[RELEASED["seed"] == seed]
    lams, sizes, names = (list(released[key].unique()) for key in ("lam", "n", "estimator"))
    run = partial(simulate, lams, sizes, replications=released["replications"].iloc[0], rng=seed)
    alone = run(methods=names)
    for figure in ("bias", "mse"):
        error = released[f"{figure}_se"].to_numpy()
        # Another processor may round differently. Other samples would move a figure by about 1.
        for column in (figure, f"{figure}_se"):
            assert np.abs((alone[column] - released[column].to_numpy()) / error).max() < 1e-6
    if max(sizes) <= 10**6:
        beside = run(methods=[first, *names])
        assert_identical(beside[beside["estimator"] != "first"].reset_index(drop=True), alone)


@pytest.mark.parametrize(("lam", "n"), [(0.5, 5), (2, 700), (500, 10)])
def test_a_function_sees_the_samples_that_our_methods_see(lam, n, monkeypatch):
    monkeypatch.setattr(sampling, "_ENTRIES", 280 * 32)
    methods = {"ours": "jackknife", "theirs": partial(gini, method="jackknife")}
    table = simulate(lam, n, replications=300, methods=methods, rng=0).set_index("estimator")
    assert list(table.loc["theirs"]) == pytest.approx(list(table.loc["ours"]), rel=1e-9)


@pytest.mark.parametrize("lam", [2, 500])
def test_a_sample_is_integers_in_random_order(lam):
    seen = samples_seen(lam, 3, replications=3000)
    assert (seen.shape, seen.dtype) == ((3000, 3), np.int64)
    orders = Counter(tuple(np.argsort(x)) for x in seen if len(set(x)) == 3)
    assert len(orders) == 6
    assert stats.chisquare(list(orders.values())).pvalue > 1e-5


@pytest.mark.parametrize("lam", [2, 250, 65_500])
def test_a_long_sample_keeps_its_counts_as_64_bit_integers(lam):
    seen = samples_seen(lam, 300_000, replications=2)
    ours = simulate(lam, 300_000, replications=2, methods="standard", rng=0).iloc[0]
    assert seen.dtype == np.int64
    assert gini(seen, axis=1).mean() == pytest.approx(ours["gini"] + ours["bias"], rel=1e-12)


def test_a_function_that_changes_its_sample_disturbs_no_other():
    def vandal(x):
        x[:] = 0
        return 0

    run = partial(simulate, 2, 10, replications=300, rng=0)
    beside = run(methods=[vandal, first]).iloc[1:].reset_index(drop=True)
    assert_identical(beside, run(methods=first))


def test_workers_do_not_change_a_functions_results():
    run = partial(simulate, [0.5, 40], 5, replications=30, methods=first, rng=1)
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        for workers in (2, pool.map):
            assert_identical(run(workers=workers), run())
        with pytest.raises(ValueError, match="'sort' returned array") as caught:
            run(methods=np.sort, workers=pool.map)
    assert len(caught.value.sample) == 5


class Shrunk:
    def __call__(self, x):
        return 0.9 * gini(x)


@pytest.mark.parametrize(
    ("methods", "labels"),
    [
        (first, ["first"]),
        ([partial(gini, method="plugin"), "standard", Shrunk()], ["gini", "standard", "Shrunk"]),
        ({"mine": first, "paper": "corrected", "again": "corrected"}, ["mine", "paper", "again"]),
        ({"standard": first}, ["standard"]),
        ({"standard": "blue", "plugin": "pink"}, ["standard", "plugin"]),
    ],
)
def test_labels(methods, labels):
    assert list(simulate(1, 5, replications=2, methods=methods, rng=0)["estimator"]) == labels


def test_the_estimates_of_an_analysis_still_name_the_methods():
    found = analyze([1, 2, 3]).estimates
    assert list(simulate(1, 5, methods=found, rng=0)["estimator"]) == list(found)


@pytest.mark.parametrize("result", [1, np.float32(1), np.int8(1), np.array(1.0), Fraction(1)])
def test_any_kind_of_number_is_an_estimate(result):
    row = simulate(1, 5, replications=2, methods=lambda x: result, rng=0).iloc[0]
    assert row["bias"] == 1 - row["gini"]


@pytest.mark.parametrize(
    "result", [np.nan, np.inf, None, "0.3", True, 1j, [0.3], (0.1, 0.2), np.ma.masked, pd.NA]
)
def test_anything_else_stops_the_run(result):
    with pytest.raises(ValueError, match=r"'mine' returned .* λ = 1e-12, n = 3, .*\[1, 1, 1\]"):
        simulate(1e-12, 3, methods={"mine": lambda x: result}, rng=0)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("kind", [ZeroDivisionError, StopIteration])
def test_an_error_names_the_sample_as_it_was_given(kind, workers):
    given = []

    def fragile(x):
        given.append(x.tolist())
        x[:] = 0
        if len(given) == 300:
            raise kind("no luck")
        return 0

    with pytest.raises(ValueError, match=r"'fragile' raised .*no luck.* λ = 2.0, n = 6") as caught:
        simulate(2, 6, methods=["standard", fragile], rng=0, workers=workers)
    assert len(given) == 300
    assert str(given[-1]) in str(caught.value)
    assert isinstance(caught.value.__cause__, kind)


def test_a_long_sample_is_kept_whole_beside_a_short_message():
    with pytest.raises(ValueError, match="a sample that begins") as caught:
        simulate(2, 5000, methods=lambda x: None, replications=2, rng=0)
    assert len(str(caught.value)) < 600
    assert caught.value.sample.tolist() == samples_seen(2, 5000, replications=2)[0].tolist()


def test_a_sample_too_large_to_build_is_refused_before_any_cell_runs():
    with pytest.raises(ValueError, match="at most 10,000,000 for the function 'fail'"):
        simulate(1, [5, 10**7 + 1], methods={"fail": pytest.fail})


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ([lambda x: 0, lambda x: 1], "two that are called '<lambda>'.* mapping"),
        (["standard", "standard"], "without repeats"),
        ([], "or a function of one sample"),
        ({}, "or a function of one sample"),
        (None, "or a function of one sample; got None"),
        ([["standard"]], "or a function of one sample"),
        ({"mine": "best"}, "got 'best'"),
        ({1: first}, "labels are text.*got 1"),
        ({" ": first}, "not blank"),
    ],
)
def test_bad_methods_are_refused(methods, message):
    with pytest.raises(ValueError, match=message):
        simulate(1, 5, methods=methods)


def test_exact_performance_takes_labels_and_says_why_it_takes_no_function():
    labelled = exact_performance(1, 5, methods={"paper": "corrected"})
    assert_identical(
        labelled, exact_performance(1, 5, methods="corrected").assign(estimator="paper")
    )
    with pytest.raises(ValueError, match=r"got 'first'.* total.* Use `simulate`"):
        exact_performance(1, 5, methods=["standard", first])
    with pytest.raises(ValueError, match="'plugin', 'unbiased'; got 'best'"):
        exact_performance(1, 5, methods="best")
