"""The chapters on real counts and on what to report, rerun at the corners of their limits."""

import re

import numpy as np
import pytest
from papermill import PapermillExecutionError

import ztpgini as zg
from tests import oracles
from tests.notebooks import CHAPTERS, ROOT, cells, rerun

CORNERS = [
    ("conclusions", {"lam": "50", "n": 1000}, "more than 10,000"),
    ("wrong_model", {"mean": 0.01, "k": 1000, "sizes": 3, "replications": 2}, "under 1%"),
    ("wrong_model", {"mean": 50, "k": 0.05, "sizes": [9, 4], "replications": 50}, "12 of the"),
    ("real_data", {"dataset": "hares", "confidence_level": "0.8"}, "the 80% interval"),
    (
        "intervals",
        {"replications": 200, "seed": 0, "confidence_level": 0.5},
        "A perfect 50% interval",
    ),
]


def text_of(outputs):
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    bundles = [output.get("data", {}) for output in outputs]
    prose = "\n".join(bundle.get("text/markdown", "") for bundle in bundles)
    assert not re.search(r"\b(nan|inf)\b", prose)
    shown = "\n".join(b.get("text/html", b.get("text/plain", "")) for b in bundles)
    return " ".join(f"{prose} {shown}".split())


@pytest.mark.parametrize(("chapter", "values", "words"), CORNERS, ids=[c[0] for c in CORNERS])
def test_chapter_runs_cleanly(chapter, values, words, tmp_path):
    outputs = rerun(chapter, tmp_path, **values)
    text = text_of(outputs)
    assert words in text
    assert "<figcaption>" in text
    verdicts = "".join(output.get("data", {}).get("text/plain", "") for output in outputs)
    assert "✗" not in verdicts
    assert "✓" in verdicts


def test_the_outbreak_fits_are_those_computed_apart_from_the_book(tmp_path):
    page = re.sub(
        r"( ?<[^>]*> ?)+", "|", text_of(rerun("outbreaks", tmp_path, dataset="mers_korea"))
    )
    for place, fit, ginis, biases in [
        ("Hong Kong", "0.5828|0.4258", "290|0.7954|0.8018|0.00106", "+0.0011|-0.0017"),
        ("Guinea", "0.9539|0.1815", "152|0.8510|0.8563|0.00124", "+0.0012|-0.0045"),
        ("Korea", "0.6049|0.0204", "162|0.9751|0.9825|0.00068", "+0.0007|-0.0236"),
    ]:
        assert f"|{place}|{fit}|" in page
        assert f"|{place}|{ginis}|" in page
        assert re.search(
            rf"{place}\|Poisson\|\+[\d.]+\|-[\d.]+\|neg. bin.\|{re.escape(biases)}", page
        )
    assert re.search(r"19\.7% of the cases .* 13\.5%, and in Korea just 1\.7%", page)
    assert "is 6% too low, and the jackknife is 10% too high" in page


def test_the_chapters_bootstrap_t_resample_by_resample():
    chapter = {}
    for cell in cells(CHAPTERS["intervals"]):
        if cell.id in ("parameters", "setup", "imports", "recipe-for-many", "bootstrap-t"):
            exec(cell.source, chapter)

    def estimate_and_error(x):
        d = np.abs(x[:, None] - x).mean(axis=1)
        influence = (d - d.mean() / (2 * x.mean()) * (x + x.mean())) / x.mean()
        return float(oracles.sample_gini(x.tolist())), influence.std(ddof=1) / np.sqrt(len(x))

    x = np.repeat([0, 1, 2, 3, 5, 9], [4, 6, 4, 3, 2, 1])
    estimate, error = estimate_and_error(x)
    picks = np.random.default_rng(chapter["seed"]).integers(20, size=(199, 20))
    resampled = [estimate_and_error(x[each]) for each in picks]
    misses = sorted((new - estimate * 19 / 20) / se for new, se in resampled)
    # Of 199 values, the 5th from each end leaves 2.5% beyond it.
    expected = [estimate - misses[-5] * error, estimate - misses[4] * error]
    assert chapter["bootstrap_t"](x[None])[:, 0] == pytest.approx(expected)


def test_the_model_sentences_of_what_to_report_have_the_right_figures():
    (page,) = cells(CHAPTERS["what_to_report"])
    hong_kong, guinea = map(zg.datasets.load, ["covid_hong_kong", "ebola_guinea"])
    result, difference = zg.analyze(hong_kong), zg.gini_difference(guinea, hong_kong)
    individuals, total = result.lorenz_curve()
    interval = "(conservative 95% interval {:.2f} to {:.2f})"
    for words in [
        f"Without them, it is {result.estimates['standard']:.2f}",
        f"was {result.gini_with_zeros:.2f} {interval.format(*result.interval_with_zeros)}",
        f"The top {1 - np.interp(0.2, total, individuals):.1%} of cases",
        f"was {difference.estimate:.2f} higher in Guinea",
        interval.format(*difference.interval).replace("-", "−"),
    ]:
        assert words in page.source


def test_own_data_reports_on_a_file_and_keeps_its_names_as_text(tmp_path):
    name = "<img src=x> $a$"
    rows = (ROOT / "tests/data/inputs/one_per_line.txt").read_text().split()
    lines = [f"id,{name}", *(f"p{i},{row}" for i, row in enumerate(rows))]
    file = tmp_path / "<b>my *cases* `$b$`.csv"
    file.write_text("\n".join(lines))
    html = text_of(rerun("own_data", tmp_path, file=str(file), column=2))
    assert re.search(r"from the file <code[^>]*>&lt;b&gt;my \*cases\* `\$b\$`\.csv</code>", html)
    assert "<b>my" not in html
    assert "of the 11 counts is 0.4000 (" in html
    assert "of the 68 counts" not in html  # The box holds the file's counts, not the hares.
    assert "&lt;img src=x&gt;" in html
    assert name not in html


def test_own_data_takes_a_file_too_large_for_the_box(tmp_path):
    (tmp_path / "a.csv").write_text("size,families\n1,90000\n2,10001\n")
    text = text_of(rerun("own_data", tmp_path, file="a.csv", column=1, frequency=2))
    assert "too many counts for the box" in text
    assert "of the 100,001 counts" in text


def test_own_data_does_not_fall_back_on_the_example_when_given_a_column(tmp_path):
    with pytest.raises(PapermillExecutionError, match="Set `file` too"):
        rerun("own_data", tmp_path, column="cases")
