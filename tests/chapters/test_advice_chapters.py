"""The chapters on real counts and on what to report: their reruns, and what their text claims."""

import re
from itertools import takewhile
from math import comb

import numpy as np
import pandas as pd
import pytest
from papermill import PapermillExecutionError
from scipy import stats

import ztpgini as zg
from tests import oracles
from tests.chapters.notebooks import CHAPTERS, ROOT, cells, rerun

CORNERS = [
    ("wrong_model", {"mean": 0.01, "k": 1000, "sizes": 3, "replications": 2}),
    ("wrong_model", {"mean": 50, "k": 0.05, "sizes": [9, 4], "replications": 50}),
    ("real_data", {"dataset": "hares", "confidence_level": "0.8"}),
    ("outbreaks", {"dataset": "mers_korea", "seed": 2**53}),
    ("intervals", {"replications": 200, "seed": 0, "confidence_level": 0.5}),
]
NB_AND_PL = ["NB(2, 2)", "NB(0.58, 0.43)", "NB(1.6, 0.16)", "PL(−0.3, 1.2)", "PL(−0.8, 1.5)"]


def text_of(outputs):
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    bundles = [output.get("data", {}) for output in outputs]
    prose = "\n".join(bundle.get("text/markdown", "") for bundle in bundles)
    assert not re.search(r"\b(nan|inf)\b", prose)
    shown = "\n".join(b.get("text/html", b.get("text/plain", "")) for b in bundles)
    return " ".join(f"{prose} {shown}".split())


def printed(outputs):
    return "".join(output.text for output in outputs if output.output_type == "stream")


def prose_of(chapter):
    return "\n".join(c.source for c in cells(CHAPTERS[chapter]) if c.cell_type == "markdown")


def open_names(chapter):
    """What a chapter's open cells compute at its default settings."""
    names = {}
    for cell in cells(CHAPTERS[chapter]):
        is_open = set(cell.metadata.get("tags", [])) <= {"parameters", "imports"}
        if cell.cell_type == "code" and is_open:
            exec(cell.source, names)
    return names


@pytest.fixture(scope="module")
def intervals():
    return open_names("intervals")


@pytest.fixture(scope="module")
def outbreaks():
    return open_names("outbreaks")


@pytest.mark.parametrize(("chapter", "values"), CORNERS, ids=[name for name, _ in CORNERS])
def test_chapter_runs_cleanly(chapter, values, tmp_path):
    outputs = rerun(chapter, tmp_path, **values)
    assert "<figcaption>" in text_of(outputs)
    verdicts = "".join(output.get("data", {}).get("text/plain", "") for output in outputs)
    assert "✗" not in verdicts
    assert "✓" in verdicts


def test_the_chapters_padded_t_is_the_packages_on_every_law(intervals):
    for law in intervals["laws"].values():
        x = intervals["draw"](law, 10)[:5]
        for sample, ends in zip(x, intervals["padded_t"](x).T, strict=True):
            result = zg.analyze(sample)
            assert ends == pytest.approx(result.interval_with_zeros or result.model_free_interval)


def test_the_chapters_jackknife_t_by_deleting_each_count(intervals):
    x = intervals["ebola"]
    left_out = [float(oracles.sample_gini(np.delete(x, i).tolist())) for i in range(len(x))]
    se = np.sqrt((len(x) - 1) * np.var(left_out))
    expected = stats.t.interval(0.95, len(x) - 1, zg.gini(x), se)
    assert intervals["jackknife_t"](x) == pytest.approx(expected)


def test_the_chapters_bootstrap_t_resample_by_resample(intervals, monkeypatch):
    def estimate_and_error(x):
        d = np.abs(x[:, None] - x).mean(axis=1)
        influence = (d - d.mean() / (2 * x.mean()) * (x + x.mean())) / x.mean()
        return float(oracles.sample_gini(x.tolist())), influence.std(ddof=1) / np.sqrt(len(x))

    x = np.repeat([0, 1, 2, 3, 5, 9], [4, 6, 4, 3, 2, 1])
    estimate, error = estimate_and_error(x)
    picks = np.random.default_rng(1).integers(20, size=(199, 20))
    resampled = [estimate_and_error(x[each]) for each in picks]
    misses = sorted((new - estimate * 19 / 20) / se for new, se in resampled)
    # Of 199 values, the 5th from each end leaves 2.5% beyond it.
    expected = [estimate - misses[-5] * error, estimate - misses[4] * error]
    monkeypatch.setitem(intervals, "rng", np.random.default_rng(1))
    assert intervals["bootstrap_t"](x) == pytest.approx(expected)


def test_what_intervals_says_of_coverage_and_width(intervals):
    small, usual = (intervals["found"][n].drop("Zipf(3)") for n in (10, 30))
    assert usual["covers", "padded t"].median() > 95
    assert usual["covers", "padded t"].min() >= 92
    zipf = intervals["found"][30].loc["Zipf(3)", "covers"]
    assert zipf["padded t"] == pytest.approx(85, abs=1.6)  # two standard errors
    assert zipf.idxmax() == "bootstrap-t"
    widths = usual["width"].mean()
    assert 1.25 < widths["padded t"] / widths["jackknife t"] < 1.45
    assert small["width", "padded t"].mean() > 0.5
    at_half = intervals["at_each_level"].drop("Zipf(3)")["covers", 50]
    assert at_half.median() == pytest.approx(100 * 2 / 3, abs=2)
    assert intervals["covered"][5] > intervals["covered"][20]
    assert 55 <= intervals["covered"][30] <= 65


def test_what_intervals_says_of_correcting_and_of_a_passed_test(intervals):
    added = pd.DataFrame(intervals["errors"])[5].loc["corrected"]
    assert set(added.nlargest(2).index) == {"ZTP(0.1)", "ZTP(0.5)"}
    assert added[NB_AND_PL].between(-5, 0).all()
    after = intervals["after"]
    assert [after["exact", name].k for name in NB_AND_PL] == [0] * len(NB_AND_PL)
    longest = after["padded t", "PL(−0.8, 1.5)"]
    assert longest.n < intervals["replications"] / 10
    assert longest.proportion_ci().high < 0.5
    assert after["padded t", "Zipf(3)"].statistic == pytest.approx(0.7, abs=0.03)


def test_what_intervals_says_of_the_binomial(intervals):
    name = "binomial(6, 0.5)"
    probs = {j: comb(6, j) / 63 for j in range(1, 7)}
    truth, mean = oracles.gini_of_law(probs), sum(j * p for j, p in probs.items())
    assert round(truth, 2) == 0.21
    assert round(float(oracles.population_gini(oracles.mle(mean))), 2) == 0.28
    passed = intervals["advised"][30, name].query("rejected == 0")
    assert (passed["exact_low"] > truth).all()
    assert round(5 * len(passed) / intervals["replications"]) == 2
    assert intervals["after"]["exact", name].k == 0


def test_the_outbreak_fits_are_those_computed_apart_from_the_book(outbreaks):
    for place, share, m, k, gini, biases in [
        ("Hong Kong", 19.7, 0.5828, 0.4258, 0.7954, [0.0011, -0.0017]),
        ("Guinea", 13.5, 0.9539, 0.1815, 0.8510, [0.0012, -0.0045]),
        ("Korea", 1.7, 0.6049, 0.0204, 0.9751, [0.0007, -0.0236]),
    ]:
        fit, signs = outbreaks["fits"][place], outbreaks["signs"][place, "neg. bin."]
        assert round(outbreaks["shares"][place], 1) == share
        found = [fit["m"], fit["k"], outbreaks["truths"][place], *signs.values()]
        assert np.round(found, 4).tolist() == [m, k, gini, *biases]


def test_what_outbreaks_says_of_its_tables(outbreaks):
    assert all(fit["k, high"] > 2 * fit["k, low"] for fit in outbreaks["fits"].values())
    rejected = [place for place, test in outbreaks["tests"].items() if float(test["p"]) < 0.05]
    assert rejected == ["Hong Kong"]
    x = outbreaks["cases"]["Hong Kong"]
    expected = len(x) * outbreaks["laws"]["Hong Kong"].sf(8)
    assert (np.sum(x >= 9) - expected) ** 2 / expected > outbreaks["misfit"](x) / 2
    for intervals in (outbreaks["differences"], outbreaks["strict"]):
        assert [each.interval.low > 0 for each in intervals.values()] == [False, True, True]
    gone = [name for name, (low, _) in outbreaks["against_guinea"].items() if low < 0]
    assert gone == ["30 zeros become 1"]
    signs = pd.DataFrame(outbreaks["signs"]).T
    assert (signs["zeros kept"] > 0).all()
    assert signs.query("dropped > 0").index.tolist() == [("Korea", "the table")]


def test_real_data_credits_each_table_as_the_package_does():
    for table in map(zg.datasets.load, zg.datasets.NAMES):
        (credit,) = re.findall(rf"(?m)^- `{table.name}`.*", prose_of("real_data"))
        assert table.source.partition(",")[0] in credit
        assert table.copied_from in credit


def test_the_model_sentences_quote_only_what_the_page_prints(tmp_path):
    number = r"-?\d+(?:\.\d+)?"
    shown = re.findall(number, printed(rerun("what_to_report", tmp_path)))
    sentences = re.findall(r"(?m)^> .*", prose_of("what_to_report"))
    quoted = re.findall(number, " ".join(sentences).replace("−", "-"))
    assert quoted
    assert set(map(float, quoted)) <= {round(float(each), 2) for each in shown}


def test_own_data_reports_on_a_file_and_keeps_its_names_as_text(tmp_path):
    name = "<img src=x> $a$"
    rows = (ROOT / "tests/data/inputs/one_per_line.txt").read_text().split()
    lines = [f"id,{name}", *(f"p{i},{row}" for i, row in enumerate(rows))]
    file = tmp_path / "<b>my *cases* `$b$`.csv"
    file.write_text("\n".join(lines))
    outputs = rerun("own_data", tmp_path, file=str(file), column=2)
    html = text_of(outputs)
    assert file.name in printed(outputs)
    assert "<b>my" not in html
    assert "of the 11 counts is 0.4000 (" in html
    assert "data-ztp-view" in html
    assert "of the 68 counts" not in html  # The box holds the file's counts, not the hares.
    assert "&lt;img src=x&gt;" in html
    assert name not in html


def test_own_data_shows_no_code_above_its_box():
    before = takewhile(lambda cell: "Explorer(" not in cell.source, cells(CHAPTERS["own_data"]))
    code = [cell for cell in before if cell.cell_type == "code"]
    assert code
    assert all({"options", "setup", "remove-input"} & set(cell.metadata.tags) for cell in code)


def test_own_data_takes_a_file_too_large_for_the_box(tmp_path):
    (tmp_path / "a.csv").write_text("size,families\n1,90000\n2,10001\n")
    text = text_of(rerun("own_data", tmp_path, file="a.csv", column=1, frequency=2))
    assert "data-ztp-view" not in text
    assert "of the 100,001 counts" in text


def test_own_data_does_not_fall_back_on_the_example_when_given_a_column(tmp_path):
    with pytest.raises(PapermillExecutionError, match="Set `file` too"):
        rerun("own_data", tmp_path, column="cases")
