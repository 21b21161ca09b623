"""The chapters on the bias, its correction and the studies: their reruns, files and claims."""

import re
import subprocess
import sys
from functools import cache
from itertools import product, takewhile
from unittest.mock import patch

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from papermill import PapermillExecutionError
from scipy import stats

import ztpgini as zg
from tests.chapters.notebooks import CHAPTERS, cells, rerun
from tests.page.article import typeset
from ztpbook.site.cells import is_open
from ztpgini import book

PAPERS_GRID = [0.1, 0.5, 1, 2], [5, 10, 30, 50]


def lesson(chapter):
    """The code before the exercises, without the explorers."""
    before = takewhile(lambda cell: "exercise" not in tags(cell), cells(CHAPTERS[chapter]))
    return [cell for cell in before if cell.cell_type == "code" and "Explorer" not in cell.source]


def tags(cell):
    return set(cell.metadata.get("tags", []))


def run(chapter, edits=(), **values):
    """A chapter's variables, run with no kernel. `edits` has new code for cells, by their ids."""
    space = {}
    with patch.object(book, "show", lambda figure, caption, alt: None), mpl.rc_context():
        for cell in lesson(chapter):
            exec(dict(edits).get(cell.id, cell.source), space)
            if "parameters" in tags(cell):
                space.update({"output_dir": None} | values)
    return space


at_defaults = cache(run)


def text_of(outputs, kind):
    return "\n".join(output.get("data", {}).get(kind, "") for output in outputs)


# Corners of the chapters' limits, where their figures and tables are most likely to break.
CORNERS = [
    ("bias", {"lam": "50", "n": 1000}),
    ("corrected", {"lam": 0.001, "n": 2}),
    ("simulation", {"lams": [1e-12, 1e8], "sizes": 2, "replications": 2}),
    ("exact_study", {"lams": 2.5, "sizes": "5"}),
    ("wrong_model", {"mean": 0.01, "k": 1000, "sizes": 3, "replications": 2}),
]


@pytest.mark.parametrize(("chapter", "values"), CORNERS, ids=[name for name, _ in CORNERS])
def test_chapter_runs_cleanly(chapter, values, tmp_path):
    outputs = rerun(chapter, tmp_path, **values)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    printed = "".join(output.get("text", "") for output in outputs) + text_of(outputs, "text/plain")
    assert not re.search(r"(?i)\b(nan|inf)\b", printed)
    assert "<figcaption>" in text_of(outputs, "text/html")
    assert "✓" in printed
    assert "✗" not in printed
    assert (tmp_path / "results").exists() == (chapter == "simulation")


def test_the_open_cells_alone_give_the_table_of_algorithm_1(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    space = {}
    with mpl.rc_context():
        for chapter in ("bias", "corrected", "simulation"):
            for cell in lesson(chapter):
                if is_open(cell):
                    exec(cell.source, space)
    assert list(space["by_hand"].index) == list(product(*PAPERS_GRID))
    for row in zg.exact_performance(*PAPERS_GRID).itertuples():
        found = space["by_hand"].loc[row.lam, row.n]
        error = np.sqrt((row.mse - row.bias**2) / 1000) / row.gini
        assert abs(found["relative bias", row.estimator] - row.relative_bias) < 4 * error
        # An MSE from 1,000 samples has a standard error of at most 7% of itself here.
        assert found["MSE", row.estimator] == pytest.approx(row.mse, rel=4 * 0.07)


def test_simulation_from_the_command_line_in_another_folder(tmp_path):
    command = [sys.executable, "-m", "papermill", CHAPTERS["simulation"], "out.ipynb"]
    command += ["-y", "lams: [1e-3, 0.2, 0.5, 1, 2, 3, 5, 8, 13]", "-p", "sizes", "[3,4]"]
    command += ["-p", "replications", "500", "-p", "seed", "1", "-p", "output_dir", "my results/a"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)

    folder = tmp_path / "my results" / "a"
    expected = zg.simulate([1e-3, 0.2, 0.5, 1, 2, 3, 5, 8, 13], [3, 4], replications=500, rng=1)
    saved = pd.read_csv(folder / "simulation.csv")
    pd.testing.assert_frame_equal(saved, expected.assign(seed=1, replications=500))
    for name in ("relative_bias", "mse"):
        assert (folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (folder / f"{name}.svg").read_text("utf-8").count('id="axes_') == 2  # For each n.
        pdf = (folder / f"{name}.pdf").read_bytes()
        assert b"/FontFile2" in pdf  # An embedded TrueType font.
        assert b"/Type3" not in pdf


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"replicatons": 5}, "no parameter `replicatons`. Did you mean `replications`?"),
        ({"sizes": "[1, 5]"}, "`sizes` must be whole numbers from 2"),
    ],
)
def test_a_bad_parameter_stops_the_run_before_it_writes(values, words, tmp_path):
    with pytest.raises(PapermillExecutionError) as caught:
        rerun("simulation", tmp_path, **values)
    assert words in caught.value.evalue
    assert not (tmp_path / "results").exists()


def test_the_study_marks_every_exact_value_that_can_be_computed():
    space = run("simulation", lams=[1, 200], sizes=[5, 20_000])

    def marked(figure):
        lines = [[line for line in ax.lines if line.get_marker() == "_"] for ax in figure.axes]
        found = [list(line.get_ydata()) for panel in lines for line in panel]
        return [heights for heights in found if heights]

    small = zg.exact_performance(1, 5)
    expected = [zg.gini_bias(1, [5, 20_000]), [small["bias"][1]], zg.gini_bias(200, [5, 20_000])]
    assert marked(space["signed_figure"]) == [pytest.approx(each) for each in expected]
    assert list(space["exact"]["mse"].dropna()) == list(small["mse"])


def test_the_papers_figures_come_first_and_show_the_run_alone():
    shown = [cell.id for cell in lesson("simulation") if "book.show(" in cell.source]
    assert shown == ["relative-bias", "mse", "signed-bias"]
    space = at_defaults("simulation")
    for name, measure in [("bias_figure", "relative_bias"), ("mse_figure", "mse")]:
        assert not any(ax.containers for ax in space[name].axes)
        drawn = [y for ax in space[name].axes for line in ax.lines for y in line.get_ydata()]
        assert sorted(drawn) == sorted(space["table"][measure])


def test_no_cell_of_the_study_is_long():
    code = [cell for cell in cells(CHAPTERS["simulation"]) if cell.cell_type == "code"]
    assert [cell.id for cell in code if len(cell.source.splitlines()) > 30] == []


FINE_GRID = [i / 4 for i in range(1, 25)]


def test_a_fine_grid_of_rates_goes_along_the_axis_of_the_study(tmp_path):
    space = run("simulation", lams=FINE_GRID, sizes=[5, 10], replications=20, output_dir=tmp_path)
    for name in ("bias_figure", "mse_figure", "signed_figure"):
        assert [ax.get_title() for ax in space[name].axes] == ["n = 5", "n = 10"]
    box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+)", (tmp_path / "mse.pdf").read_bytes())
    assert float(box[1]) / 72 == pytest.approx(3.3)
    assert float(box[2]) / 72 <= 9


def test_the_exact_study_shows_a_fine_grid_whole():
    (drawing,) = [cell for cell in lesson("exact_study") if cell.id == "exact-relative-bias"]
    with pd.option_context("display.max_rows", 60):
        edits = {drawing.id: drawing.source + "\npanels = figure.axes"}
        space = run("exact_study", edits, lams=FINE_GRID[:20], replications=20)
        assert space["rounded"]._repr_html_().partition("<tbody>")[2].count("<tr") == 80
    noise = (space["corrected"]["noise"] / space["corrected"]["gini"]).unstack()
    for ax, n in zip(space["panels"], PAPERS_GRID[1], strict=True):
        assert ax.get_title() == f"n = {n}"
        zone = {tuple(corner) for corner in ax.collections[0].get_paths()[0].vertices}
        assert set(noise[n].items()) <= zone


def with_estimators(labels):
    """The one edit that adds a researcher's function, here half of Ĝ, under each label."""
    added = "".join(f", {label!r}: half" for label in labels)
    code = "def half(x): return zg.gini(x) / 2\n"
    return {"methods": code + f"methods = {{'standard': 'standard', 'paper': 'corrected'{added}}}"}


def test_an_added_estimator_reaches_every_figure_table_and_file(tmp_path):
    # The last label is one of ours, and must not bring our exact values with it.
    own = ["mine", "50% & more", "corrected"]
    labels = ["standard", "paper", *own]
    space = run(
        "simulation", with_estimators(own), lams=1, sizes=5, replications=50, output_dir=tmp_path
    )
    saved = pd.read_csv(tmp_path / "simulation.csv").set_index("estimator")
    assert list(saved.index) == labels
    means = saved["bias"] + saved["gini"]
    assert list(means[own]) == pytest.approx([means["standard"] / 2] * 3)

    for name in ("bias_figure", "mse_figure", "signed_figure"):
        legend = space[name].legends[0].get_texts()
        assert [text.get_text() for text in legend if text.get_text() != "exact"] == labels
    exact = zg.exact_performance(1, 5)
    for measure, scale in [("relative_bias", 100), ("mse", 1000)]:
        assert "50% &amp; more" in (tmp_path / f"{measure}.svg").read_text("utf-8")
        rows = re.findall(r"(?m)^1& & 5& & (.*) \\\\$", (tmp_path / f"{measure}.tex").read_text())
        numbers = [float(each.replace("&", "")) for row in rows for each in row.split(" & ")]
        for label in labels:
            value, error = numbers.pop(0), numbers.pop(0)
            assert error == pytest.approx(scale * saved[f"{measure}_se"][label], rel=0.05)
            assert value == pytest.approx(scale * saved[measure][label], abs=0.05 * error)
            if label not in own:
                expected = scale * exact[measure][labels.index(label)]
                assert numbers.pop(0) == pytest.approx(expected, rel=0.005)
        assert numbers == []


@pytest.mark.parametrize(
    "methods",
    [
        '{"standard": "standard", "corrected": "corrected", "mine": my_function}',
        '{"paper": "corrected", "mine": my_function}',
        '{"mine": my_function}',
        '{"jackknife": "jackknife", "unbiased": "unbiased", "plugin": "plugin"}',
    ],
)
def test_the_cell_of_methods_is_the_only_one_to_edit(methods):
    code = f"def my_function(x): return x.std() / x.mean()\nmethods = {methods}"
    space = run("simulation", {"methods": code}, lams=1, sizes=5, replications=20)
    assert list(space["table"]["estimator"]) == list(space["methods"])


def test_a_label_is_no_formula_in_the_saved_table(tmp_path):
    own = ["=1+1", "+x", "-x", "@x", "\t=x", "a=b"]
    run("simulation", with_estimators(own), lams=1, sizes=5, replications=2, output_dir=tmp_path)
    saved = pd.read_csv(tmp_path / "simulation.csv")
    assert list(saved["estimator"][2:]) == ["'=1+1", "'+x", "'-x", "'@x", "'\t=x", "a=b"]


def test_the_chapters_lines_put_its_files_into_an_article(tmp_path):
    folder = tmp_path / "results"
    run("simulation", with_estimators(["times 1.1"]), replications=20, output_dir=folder)
    (advice,) = [cell.source for cell in cells(CHAPTERS["simulation"]) if cell.id == "latex-intro"]
    figure = r"\noindent\includegraphics[width=\columnwidth]{results/relative_bias.pdf}\par "
    text = typeset(figure + re.search(r"(?s)```latex(.*)```", advice)[1], tmp_path)
    assert "Table 1 has the results." in text
    assert text.count("times 1.1") == 2


def test_the_exact_study_saves_its_tables(tmp_path):
    run("exact_study", lams=1, sizes=[4, 6], replications=400, output_dir=tmp_path / "new")
    saved = pd.read_csv(tmp_path / "new/exact_study.csv")
    expected = zg.exact_performance(1, [4, 6])
    pd.testing.assert_frame_equal(saved[expected.columns], expected)
    assert set(saved["replications"]) == {400}
    whole_map = pd.read_csv(tmp_path / "new/exact_study_map.csv")
    assert list(whole_map.query("lam == 1 and n == 4")["mse"]) == pytest.approx(saved["mse"][:2])


def test_the_wrong_model_saves_its_tables(tmp_path):
    space = run("wrong_model", sizes=[8, 5], replications=300, seed=3, output_dir=tmp_path / "new")
    saved = pd.read_csv(tmp_path / "new/wrong_model.csv").set_index(["estimator", "n"])
    errors = space["errors"]["jackknife", 8]
    row = saved.loc["jackknife", 8]
    assert row["relative_bias"] == pytest.approx(np.mean(errors))
    assert list(row[["mean", "k", "seed", "replications"]]) == [1.6, 0.16, 3, 300]
    resampled = np.random.default_rng(0).choice(errors, (4000, 300))
    bootstrap_error = np.sqrt(np.mean(resampled**2, axis=1)).std()
    assert row["relative_rmse_se"] == pytest.approx(bootstrap_error, rel=0.05)
    for name, columns in [
        ("jackknife", ["lam", "n", "corrected", "jackknife"]),
        ("mers", ["n", "standard", "jackknife"]),
        ("laws", ["law", "G", "bias"]),
    ]:
        assert list(pd.read_csv(tmp_path / f"new/wrong_model_{name}.csv")) == columns


# The tests below hold what the chapters' fixed sentences say.


def test_the_simulated_dots_lie_on_the_curve_of_the_bias():
    space = at_defaults("bias")
    gaps = space["simulated"] - space["relative_bias"](space["tried"], 5)
    assert (np.abs(gaps) < 4 * np.array(space["noise"])).all()


def test_dividing_by_the_true_mean_leaves_no_bias():
    samples = np.array(list(product(range(1, 13), repeat=3)))
    chances = zg.ztpoisson.pmf(samples, 0.5).prod(axis=1)
    estimates = zg.gini(samples, axis=1) * samples.mean(axis=1) / zg.ztpoisson.mean(0.5)
    assert chances @ estimates == pytest.approx(zg.population_gini(0.5))


def test_the_correction_falls_short_because_of_the_ones():
    space = at_defaults("corrected")
    assert 0 < space["average"] < space["needed"]
    assert space["applied"].max() < 1.1 * space["needed"]
    assert space["chance"][0] > 1 / 4
    assert 1 / (1 - zg.ztpoisson.pmf(1, 0.1) ** 5) > 4


def test_the_correction_of_five_counts_is_under_two_hundredths():
    assert np.abs(zg.gini_bias(np.geomspace(1e-3, 1e4, 2000), 5)).max() < 0.02


def test_the_default_runs_first_cell_is_a_fluke():
    space = at_defaults("simulation")
    assert f"{space['table']['relative_bias'][0]:.1%}" == "29.5%"

    # Repeat the first cell, by drawing how often each value of Ĝ comes up in 1,000 samples.
    samples = np.indices([7] * 5).reshape(5, -1).T + 1
    values, which = np.unique(zg.gini(samples, axis=1), return_inverse=True)
    chances = np.bincount(which, zg.ztpoisson.pmf(samples, 0.1).prod(axis=1))
    means = np.random.default_rng(0).multinomial(1000, chances, 100_000) @ values / 1000
    gap = abs(space["table"]["bias"][0] - zg.gini_bias(0.1, 5))
    share = np.mean(np.abs(means - zg.expected_gini(0.1, 5)) >= gap)
    # These are rough odds: 12 stands for anything from 9 to 15.
    assert 1 / stats.binom.sf(0, 16, share) == pytest.approx(12, rel=0.25)


def test_the_default_run_loses_four_cells_where_luck_lifted_the_standard_estimator():
    space = at_defaults("simulation")
    signed, exact = (
        space[name].set_index(["estimator", "lam", "n"]) for name in ("table", "exact")
    )
    standard, corrected = signed["bias"]["standard"], signed["bias"]["corrected"]
    assert (corrected > standard).all()
    assert len(space["lost"]) == 4
    assert list(space["lost"]) == list(standard.index[standard + corrected > 0])
    assert (standard > exact["bias"]["standard"])[space["lost"]].all()
    bars = 4 * signed["bias_se"]["standard"]
    assert (bars > corrected - standard).mean() > 1 / 2


def test_how_often_a_run_wins_each_cell():
    space = at_defaults("simulation")
    chances = stats.norm.cdf(0, space["midpoint"], space["sigma"] / np.sqrt(1000))
    assert round(2000 * chances.prod()) == 42

    # The chapter's 53 is the count of seeds in range(2000) that win all 16, which takes a minute.
    runs = 100
    tables = [zg.simulate(*PAPERS_GRID, rng=seed)["relative_bias"] for seed in range(runs)]
    biases = np.array(tables).reshape(runs, 16, 2)
    wins = (biases[..., 1] < biases[..., 0]).sum(axis=0)
    assert (np.abs(wins - runs * chances) < 1 + 4 * np.sqrt(runs * chances * (1 - chances))).all()
    assert abs(wins.sum() - runs * chances.sum()) < 4 * np.sqrt(runs * chances @ (1 - chances))


@pytest.mark.parametrize(("lam", "n", "together"), [(0.5, 5, True), (1, 30, False)])
def test_another_seed_moves_the_two_points_as_the_exercise_says(lam, n, together):
    runs = [zg.simulate(lam, n, rng=seed)["relative_bias"] for seed in range(200)]
    correlation = np.corrcoef(runs, rowvar=False)[0, 1]
    assert correlation > 0.9 if together else abs(correlation) < 0.5


def test_the_verdicts_on_the_papers_claims():
    space = at_defaults("exact_study")
    claims, first = space["claims"], (0.1, 5)
    assert list(claims.abs().idxmax()) == [first] * 3
    assert list(claims.loc[first]) == pytest.approx([15.1, 7.34, 18], rel=0.02)
    remains = claims["corrected"] / claims["standard"]
    assert remains.max() < 1
    assert list(remains.index[remains > 1 / 2]) == [(2, 5)]
    assert claims.query("n >= 30")["MSE change"].abs().max() < 5
    added = space["worst"]["added bias (points)"]
    assert (added.idxmax(), round(added.max())) == (2, 2)
    assert added.loc[5:].max() < 0.6


def test_the_table_of_verdicts_quotes_the_true_figures():
    (verdict,) = [cell.source for cell in cells(CHAPTERS["conclusions"]) if cell.id == "verdict"]
    claims = at_defaults("exact_study")["claims"]
    before, after, _ = claims.loc[0.1, 5]
    all_ones = 100 * (stats.poisson.pmf(1, 0.1) / stats.poisson.sf(0, 0.1)) ** 5
    similar = 5
    assert f"at {(claims['MSE change'].abs() < similar).sum()} settings" in verdict
    figures = [all_ones, before, before, after, similar, claims["MSE change"].max()]
    assert re.findall(r"(\d+)%", verdict) == [f"{each:.0f}" for each in figures]


def test_the_verdicts_on_the_wrong_model():
    space = at_defaults("wrong_model")
    at_ten = space["results"].xs(10, level="n").loc[["standard", "corrected", "jackknife"]]
    standard, corrected, jackknife = at_ten["relative_bias"]
    assert corrected < standard < -10 * abs(jackknife)
    assert at_ten["relative_rmse"].idxmax() == "jackknife"

    both = space["cells"].set_index(["lam", "n"])
    assert list(both.loc[0.1, 5].round(3)) == [0.073, 0.026]
    losses = both.query("jackknife > corrected")
    assert (len(losses), len(losses.loc[1])) == (4, 3)
    assert losses.loc[1].max(axis=None) < 0.002
    assert list(space["mers"].loc[5].round(3)) == [-0.055, 0.104]


def test_the_exceptions_for_the_jackknife_and_for_zeros_against_simulation():
    space = at_defaults("wrong_model")
    rng, draws = np.random.default_rng(0), 100_000

    table = zg.datasets.load("mers_korea")
    infectors = np.repeat(table.values, table.freq)[table.freq[0] :]
    truth = np.abs(infectors[:, None] - infectors).mean() / (2 * infectors.mean())
    samples = rng.choice(infectors, (draws, 5))
    for method in ("standard", "jackknife"):
        errors = zg.gini(samples, method, axis=1) / truth - 1
        assert abs(errors.mean() - space["mers"][method][5]) < 4 * stats.sem(errors)

    samples = rng.logseries(0.9, (draws, 10)) * rng.binomial(1, 0.9, (draws, 10))
    estimates = zg.gini(samples, axis=1)
    truth = zg.general.population_gini(space["laws"]["logarithmic(0.9), 10% zeros"])
    assert estimates.mean() + 4 * stats.sem(estimates) < truth
