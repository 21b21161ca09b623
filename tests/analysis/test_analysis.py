"""`analyze`: its figures, its advice, and how it displays."""

import io
import json
import re
from dataclasses import replace
from html import unescape
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from tests import oracles
from ztpgini import Counts, analyze, datasets, exact_interval, gini, read_counts, ztpoisson
from ztpgini._estimation.dispersion import simulation_error

# λ̂, Ĝ, Ĝ with zeros, and whether the ZTP fits: computed apart from the package, to six decimals.
PUBLISHED = {
    "cholera": (0.972178, 0.242463, 0.815734, True),
    "groups": (0.892496, 0.232769, None, True),
    "hares": (1.768653, 0.295317, None, True),
    "covid_hong_kong": (1.398481, 0.363445, 0.801765, False),
    "ebola_guinea": (3.240033, 0.483415, 0.856314, False),
    "mers_korea": (8.907885, 0.718367, 0.982507, False),
}
METHODS = ["standard", "corrected", "plugin", "unbiased", "jackknife"]


def analyze_dataset(name, **options):
    data = datasets.load(name)
    return analyze(data.values, freq=data.freq, **options)


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_tables(name):
    result, (*figures, fits) = analyze_dataset(name), PUBLISHED[name]
    found = [result.lam, result.estimates["standard"], result.gini_with_zeros]
    assert found == pytest.approx(figures, abs=5e-7)
    assert result.fit_pvalue >= 0.3 if fits else result.fit_pvalue < 0.001
    assert (result.fit_rejected, result.too_small_to_tell) == (not fits, False)
    assert result.recommended == ("corrected" if fits else "standard")
    low, high = result.model_free_interval
    assert 0 < low < result.estimates[result.recommended] < high <= 1


def test_zeros_are_set_aside_and_reported():
    x = [1, 1, 2, 3, 7]
    result = analyze([0, *x, 0], confidence_level=0.8)
    assert (result.n, result.zeros, result.mean) == (5, 2, 2.8)
    assert result.estimates == {method: gini(x, method) for method in METHODS}
    assert result.exact_interval == exact_interval(x, confidence_level=0.8)
    assert result.gini_with_zeros == pytest.approx(float(oracles.sample_gini([0, 0, *x])))
    low, high = result.interval_with_zeros
    assert low < result.gini_with_zeros < high
    quoted = f"the Gini coefficient is {result.gini_with_zeros:.4f} (conservative 80% interval "
    assert f"2 zeros kept, {quoted}{low:.4f} to {high:.4f})" in result.recommendation
    assert result.table == ((0, 2), (1, 2), (2, 1), (3, 1), (7, 1))
    assert analyze(x).interval_with_zeros is None
    assert "zeros" not in repr(analyze([0, *x], freq=[0, 1, 1, 1, 1, 1]))


def test_same_answer_for_each_form_of_a_sample():
    x = [3, 1, 2, 1, 0, 5, 2, 1]
    expected = analyze(x)
    for same in (sorted(x), pd.Series(x, dtype=float), np.array(x, "uint8")[:, None]):
        assert analyze(same) == expected
    assert analyze([5, 4, 3, 2, 1, 1, 0], freq=[1, 0, 1, 2, 2, 1, 1]) == expected


def test_higher_confidence_widens_both_intervals():
    narrow, wide = (analyze_dataset("cholera", confidence_level=level) for level in (0.5, 0.999))
    for name in ("exact_interval", "model_free_interval"):
        (low, high), (lower, higher) = getattr(narrow, name), getattr(wide, name)
        assert lower < low < high < higher
    assert "99.9% interval" in repr(wide)


@pytest.mark.parametrize(
    ("table", "recommended", "small", "words"),
    [
        ({1: 20, 2: 7, 3: 3}, "corrected", False, "not rejected.*paper's correction"),
        ({1: 19, 2: 7, 3: 3}, "standard", True, "rough guide.*too small to tell"),
        ({1: 200, 2: 9}, "standard", True, "too small to tell"),
        ({1: 25, 2: 22, 3: 13, 4: 5, 6: 3}, "corrected", False, "not rejected"),
        ({1: 6, 2: 3, 3: 1, 7: 1}, "standard", False, "rough guide.*vary more"),
        ({3: 20, 4: 20}, "standard", False, "vary less"),
        ({1: 9, 40: 1}, "standard", False, "is 0.7959 .*rough guide"),
        ({3: 4}, "standard", False, "is 0.0000 "),
        ({0: 40, 1: 9, 2: 2}, "standard", True, "30 positive counts, the first interval is"),
    ],
)
def test_recommendation(table, recommended, small, words):
    result = analyze(table.keys(), freq=table.values())
    assert (result.recommended, result.too_small_to_tell) == (recommended, small)
    assert re.search(words, " ".join(str(result).split()))
    assert ("rough guide" in result.recommendation) == (result.n < 30)
    figures = result.estimates[recommended], *result.model_free_interval
    opening = result.recommendation.split(". ")[0]
    assert "is {:.4f} (conservative 95% interval {:.4f} to {:.4f})".format(*figures) in opening


@pytest.mark.parametrize("level", [0.5, 0.95])
@pytest.mark.parametrize("lam", [0.3, 0.8, 2, 5, 70])
def test_the_advised_estimate_lies_in_its_interval(lam, level):
    rng = np.random.default_rng(0)
    for n in (3, 30):
        for x in ztpoisson.rvs(lam, size=(12, n), random_state=rng):
            result = analyze(x, confidence_level=level)
            low, high = result.model_free_interval
            assert 0 <= low <= result.estimates[result.recommended] <= high <= 1


@pytest.mark.parametrize("n", [3, 10, 10**12])
def test_all_ones(n):
    result = analyze([1], freq=[n])
    assert (result.lam, result.fit_pvalue, result.too_small_to_tell) == (0, 1, True)
    assert result.estimates == dict.fromkeys(METHODS, 0)
    assert 0 == result.exact_interval.low < result.exact_interval.high
    # Ones alone are seen one time in twenty if a share of about 3/n of the counts are 2.
    assert 0 == result.model_free_interval.low < 2.9 / (n + 3) < result.model_free_interval.high


@pytest.mark.parametrize("value", [2, 60, 10**8])
def test_constant_sample_is_under_dispersed(value):
    result = analyze([value] * 40)
    assert (result.dispersion, result.fit_rejected) == (0, True)
    assert result.estimates[result.recommended] == 0
    assert result.model_free_interval == pytest.approx(analyze([1] * 40).model_free_interval)


@pytest.mark.parametrize("lam", [0.01, 1, 100])
def test_huge_frequencies_recover_the_population(lam):
    probs = oracles.float_law(lam)
    result = analyze(list(probs), freq=np.round(1e11 * np.array(list(probs.values()))))
    truth = oracles.gini_of_law(probs)
    # Rounding the frequencies moves each share by 5e-12, against a G of 0.005 or more.
    assert result.estimates == pytest.approx(dict.fromkeys(METHODS, truth), rel=1e-7)
    assert not result.fit_rejected
    for low, high in (result.exact_interval, result.model_free_interval):
        assert truth - 1e-5 < low < truth < high < truth + 1e-5


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([], {}, "`x`"),
        ([0, 0, 0], {}, "got 0, and 3 zeros"),
        ([0, 1, 2], {}, "from 3 .* got 2, and 1 zero"),
        ([1, 2, -5], {}, "-5"),
        ([1, 2, np.nan], {}, "nan"),
        ([1, 2, 10**8 + 1], {}, "at most 100,000,000; got 100000001"),
        ([1, 2], {"freq": [10**12, 1]}, "got 1,000,000,000,001"),
        ([[1, 2], [3, 4], [5, 6]], {}, "one sample"),
        ([1, 2, 3], {"confidence_level": 1}, "`confidence_level`"),
        (read_counts(io.StringIO("1\n2\n2")), {"freq": [1, 1]}, "`freq` must be left out"),
    ],
)
def test_refused(x, options, message):
    with pytest.raises(ValueError, match=message):
        analyze(x, **options)


@pytest.mark.parametrize(
    ("pvalue", "lam", "shown", "is_close"),
    [
        (0.0002, 1, "simulated p < 0.001", False),
        (0.0032, 1, "simulated p = 0.003", False),
        (0.0386, 1, "simulated p = 0.04", False),
        (0.0464, 1, "simulated p = 0.05", True),
        (0.0580, 1, "simulated p = 0.06", True),
        (0.6142, 1, "simulated p = 0.61", False),
        (1.0, 49.9, "simulated p = 1.00", False),
        (0.0002, 50, "p < 0.001", False),
        (0.0464, 50, "p = 0.046", False),  # From the chi-squared law, with no noise.
    ],
)
def test_a_pvalue_has_only_its_own_digits_and_a_close_call_is_named(pvalue, lam, shown, is_close):
    result = replace(analyze([1, 1, 2]), fit_pvalue=pvalue, lam=lam)
    for report in (" ".join(str(result).split()), unescape(result._repr_html_())):
        assert f"({shown})" in report
        assert ("close call" in report) == is_close


def test_the_simulation_error_is_the_spread_of_the_pvalue():
    tails = np.random.default_rng(0).binomial(9999, 0.025, 20_000)
    # The spread of 20,000 draws has a relative error of 0.5%.
    assert simulation_error(0.05, 1) == pytest.approx(np.std(2 * (tails + 1) / 10_000), rel=0.02)


@pytest.mark.parametrize("name", PUBLISHED)
def test_text_report(name):
    result = analyze_dataset(name)
    text = str(result)
    assert text.isascii()
    assert len(text.splitlines()) <= 24
    assert max(map(len, text.splitlines())) <= 79
    flat = " ".join(text.split())
    assert flat.startswith(result.recommendation)
    assert ("p < 0.001). The ZTP is rej" if result.fit_rejected else "is not rejected") in flat
    assert flat.index("What was read") < flat.index("Model check") < flat.index("Other estimates")
    counts, frequencies = (
        " ".join(f"{a:,}" for a in row) for row in zip(*result.table, strict=True)
    )
    assert f"count {counts} frequency {frequencies} Model" in flat


@pytest.mark.parametrize(
    ("table", "listed"),
    [
        ({1: 20, 2: 7, 3: 3}, ["standard", "jackknife", "plugin", "unbiased", "exact interval"]),
        ({1: 19, 2: 7, 3: 3}, ["corrected", "jackknife", "plugin", "unbiased", "exact interval"]),
        ({1: 9, 40: 1}, ["jackknife"]),
        ({3: 20, 4: 20}, ["jackknife"]),
    ],
    ids=["stands", "untested", "more", "less"],
)
def test_estimates_that_need_the_ztp_are_shown_until_it_is_rejected(table, listed):
    result = analyze(table.keys(), freq=table.values())
    figures = {name: f"{value:.4f}" for name, value in result.estimates.items()}
    figures["exact interval"] = "{:.4f} to {:.4f}".format(*result.exact_interval)
    expected = [[name, figures[name]] for name in listed]

    lines = str(result).partition("Other estimates\n")[2].splitlines()
    assert [re.split("  +", line.strip())[:2] for line in lines] == expected
    rows = ElementTree.fromstring(result._repr_html_()).findall(".//table")[-1]
    assert [[cell.text for cell in row[:2]] for row in rows] == expected
    for report in (str(result), result._repr_html_()):
        assert "conservative interval is made wide on purpose" in report
    assert list(result.to_dict()["estimates"]) == METHODS


@pytest.mark.parametrize(("first", "often"), [(1, 1), (10**8 - 99, 10**9)])
def test_a_long_table_is_shown_by_its_two_ends(first, often):
    text = str(analyze(range(first, first + 100), freq=[often] * 100))
    assert re.search(rf"count +{first:,} .*\.\.\. .* {first + 99:,}\n", text)
    assert max(map(len, text.splitlines())) <= 79


def test_warnings_come_first_and_stay_text():
    counts = Counts(np.array([1, 2]), np.array([3, 4]), 0, ("A row.",), ("<b>Odd</b>.",))
    result = analyze(counts)
    assert result.to_dict()["warnings"] == counts.warnings
    assert str(result).startswith("WARNING: <b>Odd</b>.")
    assert next(ElementTree.fromstring(result._repr_html_()).itertext()) == "Warning: <b>Odd</b>."


def test_names_and_cells_stay_text_in_html():
    name, title = "<img src=x onerror=go()> & $a$", "</li><script>go()</script>"
    result = analyze(read_counts(io.StringIO(f"{title},\n\nid,{name}\na,1\nb,1\nc,50\nd,NA")))
    root = ElementTree.fromstring(result._repr_html_())
    assert {node.tag for node in root.iter()}.isdisjoint({"img", "script"})
    text = " ".join(root.itertext())
    for part in (name, title, result.recommendation, "1 missing"):
        assert part in text
    assert "mathjax_ignore" in root.get("class")


def test_json():
    result = analyze_dataset("covid_hong_kong")
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert {"n", "zeros", "missing", "lam", "estimates", "fit_pvalue", "recommended"} <= set(found)
    assert (found["n"], found["zeros"], found["missing"]) == (91, 199, 0)
    for key, value in found.items():
        assert np.array_equal(getattr(result, key), value)
    assert found["table"][:2] == [[0, 199], [1, 57]]
    assert (len(found["interval_with_zeros"]), found["warnings"]) == (2, [])


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_lorenz_curve_count_by_count(name):
    data = datasets.load(name)
    x = np.repeat(data.values, data.freq)
    individuals, total = analyze([*x[::-1], None]).lorenz_curve()
    assert len(individuals) == len(total) == len(data.values) + 1
    assert (individuals[0], total[0], individuals[-1], total[-1]) == (0, 0, 1, 1)
    smallest = np.arange(len(x) + 1)
    shares = [x[:count].sum() / x.sum() for count in smallest]
    assert np.interp(smallest / len(x), individuals, total) == pytest.approx(shares)


@pytest.mark.parametrize("name", PUBLISHED)
def test_plot_shows_the_sample_and_the_fit(name):
    data, result = datasets.load(name), analyze_dataset(name)
    left, right = result.plot().axes
    bars = {round(bar.get_center()[0]): bar.get_height() for bar in left.patches}
    table = {k: f for k, f in zip(data.values, data.freq, strict=True) if k}
    assert {k: height for k, height in bars.items() if height} == table
    counts, fitted = left.lines[0].get_data()
    assert fitted == pytest.approx([result.n * float(oracles.pmf(k, result.lam)) for k in counts])
    # G is twice the area between a Lorenz curve and the diagonal.
    areas = [1 - 2 * np.trapezoid(*line.get_data()[::-1]) for line in right.lines]
    sample = result.estimates["standard"] * (result.n - 1) / result.n
    assert areas == pytest.approx([sample, result.estimates["plugin"], 0])


@pytest.mark.parametrize("x", [[1, 1, 1], [1, 2, 10**8], [10**8] * 3, [*range(900, 1100)]])
def test_plot_of_extreme_samples(x):
    figure = analyze(x).plot()
    bars = figure.axes[0].patches
    assert len(bars) <= 50
    assert sum(bar.get_height() for bar in bars) == len(x)
    assert figure._repr_png_().startswith(b"\x89PNG")
