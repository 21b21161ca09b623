"""The chapters that derive the results: their numbers, by other routes, and their reruns."""

import re
import warnings
from fractions import Fraction
from functools import cache
from itertools import product, takewhile

import numpy as np
import pytest
from scipy import integrate, stats

import ztpgini as zg
from tests.chapters.notebooks import CHAPTERS, cells, rerun

CROSSING = 2.4035914  # Where samples of five have no bias.
# Each chapter's lowest and highest values, where its figures are most likely to break.
CORNERS = {
    "motivation": ({"lam": 0.001, "n": 2}, {"lam": 50, "n": 1000}),
    "ztp": ({"lam": 0.001}, {"lam": 50}),
    "gini": ({"lam": 0.001}, {"lam": 50}),
    "estimator": ({"lam": 0.01, "n": 2}, {"lam": 50, "n": 1000}),
    "technical": ({"lam": 0.05, "n": 2}, {"lam": 10, "n": 60}),
    "conclusions": ({"lam": 0.001, "n": 2}, {"lam": 50, "n": 1000}),
    "closed_form": ({"lam": 0.001, "n": 2}, {"lam": 50, "n": 1000}),
    "unbiased": ({"lam": 0.001, "n": 3}, {"lam": 50, "n": 1000}),
    "capstone": ({"p": 0.2}, {"p": 0.9}),
}
RERUNS = [
    ("motivation", {"lam": 0.001, "n": 2}),
    ("ztp", {"lam": 50}),
    ("gini", {"lam": "1e-3"}),
    ("estimator", {"lam": 0.01, "n": 2}),
    ("technical", {"lam": 0.05, "n": 60}),
    ("conclusions", {"lam": "50", "n": 1000}),
    ("closed_form", {"lam": 0.001, "n": 2}),
    ("unbiased", {"lam": 12, "n": 3}),
]


def tags(cell):
    return cell.metadata.get("tags", [])


@cache
def computed(chapter, **values):
    """The variables that a reader has after copying a chapter's open cells, with these values."""
    space = {}
    for cell in takewhile(lambda cell: "exercise" not in tags(cell), cells(CHAPTERS[chapter])):
        is_open = tags(cell) in ([], ["parameters"], ["imports"])
        if cell.cell_type == "code" and is_open and "Explorer(" not in cell.source:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                exec(cell.source, space)
        if "parameters" in tags(cell):
            space.update(values)
    return space


@pytest.mark.parametrize(
    ("chapter", "values"),
    [(chapter, values) for chapter, ends in CORNERS.items() for values in ends]
    + [
        ("estimator", {"lam": 0.01, "n": 1000}),
        ("estimator", {"lam": 50, "n": 2}),
        ("technical", {"lam": 10, "n": 2}),
        ("closed_form", {"lam": 0.001, "n": 1000}),
        ("closed_form", {"lam": 50, "n": 2}),
        ("closed_form", {"lam": CROSSING}),
    ],
    ids=str,
)
def test_the_plain_code_keeps_its_digits_at_the_limits(chapter, values, capsys):
    computed.__wrapped__(chapter, **values)  # `book.compare` raises if two routes differ.
    printed = capsys.readouterr().out
    assert re.search(r"\d", printed)
    shows_overflow_on_purpose = chapter == "closed_form"
    assert bool(re.search(r"\b(nan|inf)\b", printed)) == shows_overflow_on_purpose


@pytest.mark.parametrize(("chapter", "values"), RERUNS, ids=[name for name, _ in RERUNS])
def test_a_whole_chapter_runs_cleanly_at_a_corner(chapter, values, tmp_path):
    outputs = rerun(chapter, tmp_path, **values)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    bundles = [output.get("data", {}) for output in outputs]
    assert any("<figcaption>" in bundle.get("text/html", "") for bundle in bundles)
    captions_and_verdicts = " ".join(bundle.get("text/plain", "") for bundle in bundles)
    assert not re.search(r"\b(nan|inf)\b", captions_and_verdicts)
    assert "✓" in captions_and_verdicts
    assert "✗" not in captions_and_verdicts


def test_the_first_simulation_shows_the_bias_that_the_text_quotes():
    space = computed("motivation")
    estimates, exact = space["estimates"], zg.expected_gini(0.5, 5)
    assert abs(estimates.mean() - exact) < 4 * stats.sem(estimates)
    assert round(100 * (1 - exact / space["truth"])) == 10
    assert space["truth"] - estimates.mean() > 10 * stats.sem(estimates)


def test_the_example_by_hand_in_exact_fractions():
    population = [1, 1, 1, 1, 2]
    pairs = list(product(population, repeat=2))
    distance = Fraction(sum(abs(a - b) for a, b in pairs), len(pairs))
    gini = distance / (2 * Fraction(sum(population), len(population)))
    average = sum(Fraction(abs(a - b), a + b) for a, b in pairs) / len(pairs)
    assert (distance, gini, average) == (Fraction(8, 25), Fraction(2, 15), Fraction(8, 75))
    space = computed("estimator")
    assert space["deserved"].mean() == pytest.approx(gini)
    assert space["scored"].mean() == pytest.approx(average)


def test_the_race_with_weights_averages_the_mean_of_the_sample_gini():
    weighted = computed("estimator")["weighted"]
    margin = 4 * stats.sem(weighted)
    assert abs(weighted.mean() - zg.expected_gini(1, 5)) < margin
    assert abs(weighted.mean() - zg.population_gini(1)) > margin


def test_the_two_forces_and_the_three_pieces_against_a_list_of_all_samples():
    samples = np.indices([14] * 5).reshape(5, -1).T + 1  # A larger count has a chance of 5e-13.
    chances = zg.ztpoisson.pmf(np.arange(15), 1)[samples].prod(axis=1)
    first, second = samples[:, 0], samples[:, 1]
    mu, space = zg.ztpoisson.mean(1), computed("estimator")

    balance = np.average(samples.mean(axis=1), weights=chances * np.abs(first - second))
    pull = 100 * (mu / balance - 1)
    percent = 100 * (chances @ zg.gini(samples, axis=1) / zg.population_gini(1) - 1)
    assert (space["pull"], space["push"]) == pytest.approx((pull, percent - pull))

    weights = chances * first / mu / samples.sum(axis=1)  # The first count is size-biased.
    assert space["r_one"] == pytest.approx(weights[first > second].sum())
    assert space["delta"] == pytest.approx(weights[first == second].sum())
    assert space["r_infinity"] == pytest.approx(weights.sum())


def test_the_table_of_totals_against_a_list_of_all_samples():
    samples = np.indices([5] * 5).reshape(5, -1).T + 1  # Enough for every total up to 9.
    chances = zg.ztpoisson.pmf(samples, 1).prod(axis=1)
    space = computed("estimator")
    assert space["by_own_mean"][:2] == pytest.approx([0, 1 / 6])
    for row, total in enumerate(space["totals"][:5]):
        group = samples.sum(axis=1) == total
        average = np.average(zg.gini(samples[group], axis=1), weights=chances[group])
        assert space["chance"][row] == pytest.approx(chances[group].sum())
        assert space["by_own_mean"][row] == pytest.approx(average)
    assert space["chance"] @ space["by_mu"] == pytest.approx(zg.population_gini(1))


@pytest.mark.parametrize("law", [stats.geom(0.6), stats.logser(0.4), stats.randint(2, 7)])
def test_theorem_3_1_on_other_laws(law):
    n, values = 3, np.arange(1, 41)
    x_star, x, third = np.meshgrid(values, values, values)
    chances = x_star / law.mean() * law.pmf(x_star) * law.pmf(x) * law.pmf(third)
    weights = chances / (x_star + x + third)
    pieces = 2 * weights[x < x_star].sum() - weights.sum() + weights[x == x_star].sum()
    assert n * law.mean() * pieces == pytest.approx(zg.general.expected_gini(law, n))


def test_what_the_conclusions_say_of_the_correction():
    table = zg.exact_performance([0.1, 0.5, 1, 2], [5, 10, 30, 50]).set_index(["lam", "n"])
    standard, corrected = (table[table["estimator"] == name] for name in ("standard", "corrected"))
    assert (corrected["relative_bias"] < standard["relative_bias"]).all()
    assert round(100 * (corrected["mse"] / standard["mse"] - 1).max()) == 18
    before, after = zg.exact_performance(CROSSING, 5)["relative_bias"]
    assert after > before


def test_the_bias_is_below_the_standard_deviation_at_every_setting():
    table = zg.exact_performance(np.geomspace(0.001, 50, 12), [2, 3, 10, 200], methods="standard")
    assert (table["bias"].abs() < np.sqrt(table["mse"] - table["bias"] ** 2)).all()


def test_the_ceiling_against_the_definition_on_a_grid():
    j, rates = np.arange(1, 40), np.linspace(2.2, 2.22, 201)
    laws = stats.poisson.pmf(j, rates[:, None]) / stats.poisson.sf(0, rates[:, None])
    ginis = (laws @ np.abs(j[:, None] - j) * laws).sum(axis=1) / (2 * laws @ j)
    space = computed("closed_form")
    assert space["peak"] == pytest.approx(rates[ginis.argmax()], abs=rates[1] - rates[0])
    assert space["ceiling"] == pytest.approx(ginis.max())
    assert 0.2903 < space["ceiling"] < 0.2904


def test_each_tenfold_fall_in_the_rate_costs_three_digits_as_printed_and_two_with_expm1():
    space = computed("closed_form")
    rates = space["small"]
    middle = (rates > 1e-6) & (rates < 1e-2)
    for name, digits in [("as printed", 3), ("with expm1", 2)]:
        slope, _ = np.polyfit(np.log(rates[middle]), np.log(space["lost"][name][middle]), 1)
        assert round(-slope) == digits


def test_the_law_of_the_total_against_plain_convolution():
    expected = np.polynomial.polynomial.polypow(zg.ztpoisson.pmf(np.arange(40), 1), 10)
    assert computed("unbiased")["law"][:60] == pytest.approx(expected[:60], abs=1e-14)


@pytest.mark.parametrize("p", [0.2, 0.5, 0.9])
def test_the_geometric_law_has_more_ones_and_a_longer_tail_than_its_ztp(p):
    space = computed("capstone", p=p)
    geometric, ztp, far = space["law"], space["ztp"], space["far"]
    assert ztp.mean() == pytest.approx(1 / p)
    assert geometric.pmf(1) > ztp.pmf(1)
    assert geometric.sf(far - 1) > ztp.sf(far - 1)


def test_the_corrected_geometric_bias_changes_sign_where_the_capstone_says():
    n, extra = 5, np.arange(200)

    def bias(p):
        def tilted_gini(u):  # At the tilt y for which L(y)**n is u.
            root = u ** (1 / n)
            q = (1 - p) * root / (p + (1 - p) * root)
            return q / (1 + q)

        return integrate.quad_vec(tilted_gini, 0, 1)[0] - (1 - p) / (2 - p)

    assert bias(0.3) == pytest.approx(zg.general.expected_gini(stats.geom(0.3), n) - 7 / 17)
    corrections = bias(n / (n + extra))
    low, high = (bias(p) - stats.nbinom.pmf(extra, n, p) @ corrections for p in (0.3, 0.4))
    assert low > 0 > high
