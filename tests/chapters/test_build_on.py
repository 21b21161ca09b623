"""The chapter "Build on the study": its bootstrap, its advice, and the code that it only prints."""

import re
import shutil
import warnings
from functools import partial
from itertools import product

import matplotlib as mpl
import numpy as np
import pandas as pd
import papermill
import pytest

import ztpgini as zg
from tests import oracles
from tests.chapters.notebooks import CHAPTERS, cells, rerun
from ztpbook.notebooks.kernel import OwnKernel
from ztpgini import book

CELLS = {cell.id: cell.source for cell in cells(CHAPTERS["build_on"])}
SMALL = {"lams": [2.0], "sizes": [5], "replications": 20, "n_seeds": 2}
OWN_CORRECTION = ["law", "law-bias", "own-correction"]


def printed(cell_id):
    """The code that a cell of text offers."""
    return re.search(r"```python\n(.*?)```", CELLS[cell_id], re.DOTALL)[1]


def run(*ids, edits=None, **values):
    """Run the cells with these ids, with some cells and some of the parameters changed."""
    space = {}
    exec(CELLS["parameters"], space)
    space |= values
    for name in ["imports", "bootstrap", *ids]:
        exec((CELLS | (edits or {}))[name], space)
    return space


@pytest.fixture
def run_whole(tmp_path, monkeypatch):
    """Run every cell of an edited chapter, on a small grid. A warning is a failure."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(book, "show", lambda figure, caption, alt: None)
    code = [cell.id for cell in cells(CHAPTERS["build_on"]) if cell.cell_type == "code"]
    after_the_bootstrap = code[code.index("bootstrap") + 1 :]
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("error")
        yield partial(run, *after_the_bootstrap, **SMALL, ps=[0.1])


def test_the_bootstrap_subtracts_the_bias_found_by_listing_every_resample():
    x, n_boot = np.array([1, 1, 2, 7]), 200_000
    every = np.array([oracles.sample_gini(each) for each in product(x.tolist(), repeat=4)], float)
    bias = every.mean() - oracles.gini_of_law({1: 0.5, 2: 0.25, 7: 0.25})
    found = run(n_boot=n_boot)["bootstrap"](x)
    assert (
        abs(found - (float(oracles.sample_gini(x.tolist())) - bias))
        < 4.5 * every.std() / n_boot**0.5
    )


def test_on_the_longer_tail_the_laws_own_correction_removes_most_and_the_ztps_least():
    space = run(*OWN_CORRECTION, "other-law", "summary", ps=[0.8])
    bias = space["other_law"].pivot(index="n", columns="estimator", values="bias")
    law = space["stats"].logser(0.8)
    exact = np.array([space["zg"].general.expected_gini(law, n) for n in bias.index])
    exact -= oracles.gini_of_law({j: law.pmf(j) for j in range(1, 150)})
    errors = space["other_law"].query("estimator == 'standard'")["bias_se"].to_numpy()
    assert np.all(abs(bias["standard"] - exact) < 4.5 * errors)
    removed = bias.sub(bias["standard"], axis=0).div(-exact, axis=0)
    assert np.all(removed["corrected"].abs() < 0.25)
    assert np.all(removed["bootstrap"] > 0.25)
    assert np.all(removed["own law"] > removed["bootstrap"])


# G, and the bias of five counts before and after, computed apart from the book to six decimals.
@pytest.mark.parametrize(
    ("law", "p", "expected"),
    [
        (CELLS["law"], 0.3, [0.145804, -0.021128, -0.005568]),
        (CELLS["law"], 0.8, [0.428272, -0.047289, -0.005158]),
        (printed("swap-intro"), 1 / 3, [0.296875, -0.019287, -0.002116]),
    ],
    ids=["logarithmic-0.3", "logarithmic-0.8", "negative-binomial"],
)
def test_the_method_on_another_law_exactly_and_in_the_study(law, p, expected):
    steps = [*OWN_CORRECTION, "exact-biases", "other-law", "summary"]
    edits = {"law": law, "bootstrap": CELLS["bootstrap"] + "\nbootstrap = zg.gini"}  # It is slow.
    space = run(*steps, edits=edits, ps=[p], sizes=[5], replications=5000)
    assert space["with_five"][p] == pytest.approx(expected, abs=1e-6)
    found = space["other_law"].set_index("estimator").loc[["standard", "own law"]]
    assert np.all(abs(found["bias"] - expected[1:]) < 4.5 * found["bias_se"])


def test_with_the_poisson_law_the_method_is_the_papers():
    space = run(*OWN_CORRECTION, edits={"law": "lowest, highest, law = 1e-6, 100, stats.poisson"})
    for x in ([1, 1, 1], [1, 2], [1, 1, 1, 2, 3], [9, 4, 7, 7]):
        assert space["own_correction"](x) == pytest.approx(zg.gini(x, "corrected"), abs=1e-9)


def test_the_whole_chapter_runs_with_its_law_swapped(run_whole, tmp_path):
    space = run_whole(edits={"law": printed("swap-intro")})
    saved = {path.name for path in (tmp_path / "results").iterdir()}
    assert saved == {"negative binomial.pdf", "negative binomial.csv", "bootstrap.csv"}
    probs = {j: (j + 1) * 0.1**j * 0.81 / 0.19 for j in range(1, 30)}
    assert space["estimates"]["gini"].to_numpy() == pytest.approx(oracles.gini_of_law(probs))


@pytest.mark.parametrize(
    ("mapping", "legend"),
    [
        (re.search(r"`(methods = .*?)`", CELLS["simulate-intro"])[1], ["paper", "mine", "exact"]),
        ('methods = {"corrected": bootstrap}', ["corrected"]),  # Our label, but not our values.
    ],
)
def test_the_whole_chapter_runs_with_other_labels(mapping, legend, run_whole):
    edited = re.sub(r"(?s)methods = \{.*?\}", mapping, CELLS["simulate"])
    space = run_whole(edits={"simulate": edited})
    assert [text.get_text() for text in space["mse_figure"].legends[0].get_texts()] == legend


def test_the_kept_samples_are_those_behind_the_first_figure():
    space = run("simulate", "keep", **SMALL)
    in_table = space["table"].set_index("estimator")["bias"]["corrected"]
    assert space["each_estimate"].mean() - zg.population_gini(2) == pytest.approx(in_table)


def test_the_printed_call_checks_a_parameter_of_ones_own():
    space = {"book": book, "n_boot": "200"}
    exec(printed("manuscript"), space)
    assert space["n_boot"] == 200
    with pytest.raises(ValueError, match="n_boot"):
        exec(printed("manuscript"), {"book": book, "n_boot": 5})


def test_pooling_finds_the_exact_bias_and_averaging_absolute_values_does_not():
    space = run("runs", lams=[2.0], sizes=[50], replications=100, n_seeds=200)
    exec(CELLS["pool"], space)
    row = space["pooled"].loc[2.0, 50, "corrected"]
    exact = zg.exact_performance(2, 50).iloc[1]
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
    exec(printed("sweep"), space)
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
