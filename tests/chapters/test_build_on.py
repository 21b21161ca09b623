"""The chapter "Build on the study": its bootstrap, its advice, and the code that it only prints."""

import re
import shutil
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import papermill
import pytest

from tests import oracles
from tests.chapters.notebooks import CHAPTERS, cells, rerun
from ztpbook.notebooks.kernel import OwnKernel

CELLS = {cell.id: cell.source for cell in cells(CHAPTERS["build_on"])}
SMALL = {"lams": [2.0], "sizes": [5], "replications": 20, "n_seeds": 2}


def run(*ids, **values):
    """Run the cells with these ids, with some of the chapter's parameters changed."""
    space = {}
    exec(CELLS["parameters"], space)
    space |= values
    for name in ["imports", "bootstrap", *ids]:
        exec(CELLS[name], space)
    return space


def test_the_bootstrap_subtracts_the_bias_found_by_listing_every_resample():
    x, n_boot = np.array([1, 1, 2, 7]), 200_000
    every = np.array([oracles.sample_gini(each) for each in product(x.tolist(), repeat=4)], float)
    bias = every.mean() - oracles.gini_of_law({1: 0.5, 2: 0.25, 7: 0.25})
    found = run(n_boot=n_boot)["bootstrap"](x)
    assert (
        abs(found - (float(oracles.sample_gini(x.tolist())) - bias))
        < 4.5 * every.std() / n_boot**0.5
    )


def test_on_the_longer_tail_the_bootstrap_removes_more_bias_than_the_correction():
    space = run("other-law", "summary", ps=[0.8])
    bias = space["other_law"].pivot(index="n", columns="estimator", values="bias")
    law = space["stats"].logser(0.8)
    exact = np.array([space["zg"].general.expected_gini(law, n) for n in bias.index])
    exact -= oracles.gini_of_law({j: law.pmf(j) for j in range(1, 150)})
    errors = space["other_law"].query("estimator == 'standard'")["bias_se"].to_numpy()
    assert np.all(abs(bias["standard"] - exact) < 4.5 * errors)
    removed = bias.sub(bias["standard"], axis=0).div(-exact, axis=0)
    assert np.all(removed["corrected"].abs() < 0.25)
    assert np.all(removed["bootstrap"] > 0.25)


def test_pooling_finds_the_exact_bias_and_averaging_absolute_values_does_not():
    space = run("runs", lams=[2.0], sizes=[50], replications=100, n_seeds=200)
    space["exact"] = space["zg"].exact_performance(2, 50)
    exec(CELLS["pool"], space)
    row = space["pooled"].loc[2.0, 50, "corrected"]
    exact = space["exact"].iloc[1]
    error = np.sqrt((exact["mse"] - exact["bias"] ** 2) / (100 * 200)) / exact["gini"]
    # A standard deviation from 20,000 values is good to about 0.5%.
    assert row["its error"] == pytest.approx(error, rel=0.025)
    assert abs(row["pooled"] - row["exact"]) < 4.5 * error < row["absolute first"] - row["exact"]


def test_the_printed_sweep_gives_the_runs_that_the_chapter_pools(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CHAPTERS["simulation"], tmp_path)
    in_this_python = partial(papermill.execute_notebook, kernel_manager_class=OwnKernel)
    monkeypatch.setattr(papermill, "execute_notebook", in_this_python)
    space = run("runs", **SMALL)
    direct = space.pop("runs")
    exec(re.search(r"```python\n(.*?)```", CELLS["sweep"], re.DOTALL)[1], space)
    pd.testing.assert_frame_equal(space["runs"][direct.columns], direct)


@pytest.mark.parametrize("values", [{"seed": np.int64(1)}, {"sizes": np.array([5, 10])}])
def test_papermill_does_need_plain_values(values, tmp_path):
    with pytest.raises(TypeError, match="not JSON serializable"):
        papermill.execute_notebook(
            CHAPTERS["simulation"], tmp_path / "out.ipynb", values, prepare_only=True
        )


def test_it_runs_at_the_corners_of_its_limits_and_saves_a_column_wide_figure(tmp_path):
    values = {"lams": [0.001, 50], "ps": [0.01, 0.5, 0.95], "sizes": [1000, 2], "seed": 2**53}
    outputs = rerun("build_on", tmp_path, **values, replications=2, n_boot=10, n_seeds=2)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    figure = (tmp_path / "results" / "logarithmic.pdf").read_bytes()
    assert f"/MediaBox [ 0 0 {3.3 * 72:g} ".encode() in figure
    assert b"/Type3" not in figure
