"""`simulate`: its answers, its standard errors, its seeding and its progress bar."""

import io
import multiprocessing
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
import pytest
from tqdm import tqdm

from tests import oracles
from tests.oracles import close
from ztpgini import exact_performance, gini_bias, simulate
from ztpgini._estimation import sampling
from ztpgini._studies import simulation

METHODS = ["standard", "corrected", "plugin", "unbiased", "jackknife"]
# A correct figure lies this many standard errors out once in 150,000 times.
LIMIT = 4.5
assert_identical = partial(pd.testing.assert_frame_equal, check_exact=True)


@pytest.fixture
def small_chunks(monkeypatch):
    """Chunks of at most 7 samples."""
    monkeypatch.setattr(sampling, "_ENTRIES", 7 * 32)


@pytest.mark.parametrize(
    ("lams", "sizes"), [([0.1, 0.5, 1, 2], [5, 10, 30, 50]), ([0.01, 8, 60], [3, 200])]
)
def test_agrees_with_exact(lams, sizes):
    found = simulate(lams, sizes, replications=20_000, methods=METHODS[:4], rng=0)
    exact = exact_performance(lams, sizes, methods=METHODS[:4])
    assert list(found) == [*exact, "bias_se", "relative_bias_se", "mse_se"]
    assert_identical(found.iloc[:, :4], exact.iloc[:, :4])
    for figure in ("bias", "relative_bias", "mse"):
        assert np.all(abs(found[figure] - exact[figure]) < LIMIT * found[f"{figure}_se"])


def test_the_jackknife_and_the_standard_errors_agree_with_enumeration():
    lam, n, replications = 0.5, 4, 200_000
    samples, weights = oracles.every_sample(oracles.float_law(lam, 1e-9), n)
    errors = np.array([oracles.jackknife(x) for x in samples], dtype=float)
    errors -= float(oracles.population_gini(lam))
    found = simulate(lam, n, replications=replications, methods="jackknife", rng=0).iloc[0]
    for figure, loss in (("bias", errors), ("mse", errors**2)):
        mean = weights @ loss
        var, fourth = (weights @ (loss - mean) ** power for power in (2, 4))
        error = np.sqrt(var / replications)
        assert abs(found[figure] - mean) < LIMIT * error
        # The relative standard error of a standard deviation, by the delta method.
        wobble = np.sqrt((fourth / var**2 - 1) / replications) / 2
        assert found[f"{figure}_se"] == close(error, LIMIT * wobble)
    assert found["relative_bias_se"] == found["bias_se"] / found["gini"]


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize("most_held", [3, 100])
def test_chunks_pool_to_the_figures_of_all_their_samples(monkeypatch, most_held):
    monkeypatch.setattr(simulation, "_MOST_UNPOOLED", most_held)
    monkeypatch.setattr(simulation, "_MOST_WAITING", most_held)
    samples = []

    def record(*args):
        table = sampling.draw_ztp_tables(*args)
        samples.extend(table.values.astype(int).repeat(f).tolist() for f in table.freq.astype(int))
        return table

    monkeypatch.setattr(simulation, "draw_ztp_samples", record)
    found = simulate(2, 30, replications=50, methods="standard", rng=0).iloc[0]
    assert np.shape(samples) == (50, 30)
    assert samples[:7] != samples[7:14]
    errors = np.array([oracles.sample_gini(x) for x in samples], dtype=float) - found["gini"]
    for figure, loss in (("bias", errors), ("mse", errors**2)):
        assert found[figure] == close(loss.mean(), 1e-12)
        assert found[f"{figure}_se"] == close(loss.std(ddof=1) / np.sqrt(50), 1e-12)


@pytest.mark.parametrize(("lam", "n"), [(1e-9, 10**12), (2, 10**6), (1e4, 10**6), (1e8, 5)])
def test_extreme_cells(lam, n):
    found = simulate(lam, n, replications=400, methods="standard", rng=0).iloc[0]
    assert abs(found["bias"] - gini_bias(lam, n)) < LIMIT * found["bias_se"]


def test_memory_does_not_grow_with_replications_or_sample_size():
    def peak(n, replications):
        tracemalloc.start()
        simulate(0.5, n, replications=replications, rng=0)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert max(peak(5, 10**6), peak(10**6, 10**5)) < 3 * peak(5, 10**5)


def test_the_longest_run_starts_without_listing_its_chunks():
    def stop_at_once(function, chunks):
        raise InterruptedError

    tracemalloc.start()
    with pytest.raises(InterruptedError):
        simulate(1e8, 10**12, replications=10**9, workers=stop_at_once)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**8  # A list of its 200 million chunks would take over 10**10 bytes.


def test_the_seed_fixes_the_table():
    run = partial(simulate, [0.5, 40], [5, 10], replications=200)
    assert_identical(run(rng=1), run(rng=1))
    assert_identical(run(rng=1), run(rng=np.random.default_rng(1)))
    assert np.all(run(rng=1)["mse"] != run(rng=2)["mse"])
    generator = np.random.default_rng(1)
    assert np.all(run(rng=generator)["mse"] != run(rng=generator)["mse"])


@pytest.mark.parametrize("method", METHODS)
def test_a_cell_does_not_depend_on_the_other_cells_or_methods(method):
    grid = simulate([2, 0.5, 1], [10, 5], replications=200, methods=METHODS, rng=1)
    cell = grid[(grid["lam"] == 0.5) & (grid["n"] == 5) & (grid["estimator"] == method)]
    alone = simulate(0.5, 5, replications=200, methods=method, rng=1)
    assert_identical(cell.reset_index(drop=True), alone)


def test_cells_do_not_share_their_random_numbers():
    # Shared numbers would give these nearly equal laws the same samples.
    table = simulate([1, 1 + 1e-12], 10, methods="standard", rng=1)
    assert abs(table["bias"][0] - table["bias"][1]) > 1e-9


@pytest.mark.usefixtures("small_chunks")
def test_workers_do_not_change_the_table():
    def backwards(function, items):
        return [function(item) for item in reversed(items)][::-1]

    run = partial(simulate, [0.5, 40], [5, 10], replications=30, rng=1)
    serial = run()
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        for workers in (2, np.int64(3), -1, map, backwards, pool.map):
            assert_identical(run(workers=workers), serial)


@pytest.mark.parametrize(
    ("terminal", "notebook", "setting", "delay", "shown"),
    [
        (True, False, "", 0, True),
        (False, True, "", 0, True),
        (False, False, "", 0, False),
        (True, True, "0", 0, False),
        (True, False, "", 3600, False),
    ],
    ids=["terminal", "notebook", "redirected", "switched off", "short run"],
)
def test_progress_bar(monkeypatch, terminal, notebook, setting, delay, shown):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(simulation, "_PROGRESS_DELAY", delay)
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    if not notebook:
        monkeypatch.delitem(sys.modules, "ipykernel")
    monkeypatch.setenv("ZTPGINI_PROGRESS", setting)
    simulate(1, [5, 10], replications=100, rng=0)
    assert ("200/200" in stream.getvalue()) if shown else (stream.getvalue() == "")


def test_the_progress_bar_moves_while_a_function_works_through_one_chunk(monkeypatch):
    bar, positions = tqdm(total=1000, file=io.StringIO()), []
    monkeypatch.setattr(simulation, "_progress", lambda total: bar)
    simulate(1, 5, methods=lambda x: positions.append(bar.n) or 0, rng=0)
    assert 0 < positions[-1] < bar.n == 1000


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lams": [1, -1]}, "`lams` must be a number from 1e-12 to .*; got -1"),
        ({"lams": []}, r"`lams` must be one value, or a flat list .*; got \[\]"),
        ({"lams": [1, 1]}, r"`lams` must be .* without repeats; got \[1.0, 1.0\]"),
        ({"sizes": [[5, 10]]}, "`sizes` must be one value, or a flat list"),
        ({"sizes": 5.5}, "`sizes` must be a whole number from 2 .*; got 5.5"),
        ({"sizes": 2, "methods": "jackknife"}, "`sizes` must be 3 or more .*'jackknife'; got 2"),
        ({"replications": 1}, "`replications` must be a whole number from 2 .*; got 1"),
        ({"methods": ["standard", "best"]}, "`methods` must be one of .*; got 'best'"),
        ({"rng": -1}, "`rng` must be None, a whole number .*; got -1"),
        ({"rng": "seed"}, "`rng` must be None, a whole number .*; got 'seed'"),
        ({"workers": 0}, "`workers` must be a positive integer, .*; got 0"),
        ({"workers": 1.5}, "`workers` must be a positive integer, .*; got 1.5"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        simulate(**{"lams": 1, "sizes": 5, **options})
