"""The page's arithmetic, held to the package's: to 1e-8, or to simulation error if it is random."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ztpgini as zg
from ztpbook.explorers.page import script
from ztpbook.explorers.twin import TWIN, t_quantiles

LAMS, SIZES = [0.01, 0.1, 0.24, 0.26, 1, 2.2, 12.4, 12.6, 50], [2, 3, 5, 30, 1000]
# Some 200 random figures are compared, so chance takes one past this in 1 choice of seeds in 700.
STANDARD_ERRORS = 4.5


def close(expected):
    """Relative, but for a figure that is 0 apart from rounding."""
    return pytest.approx(expected, rel=1e-8, abs=1e-14)


@pytest.fixture(scope="module")
def twin(browser):
    """`twin(code, cases)` applies a JavaScript function to each case's arguments."""
    with browser.new_context() as context:
        page = context.new_page()
        page.evaluate(
            """async source => Object.assign(window, await import(
                URL.createObjectURL(new Blob([source], { type: "text/javascript" }))
            )) && null""",
            script("twin", TWIN),
        )
        yield lambda code, cases: page.evaluate(
            f"cases => cases.map(each => ({code})(...each))", [list(case) for case in cases]
        )


def pairs(x):
    return np.column_stack(np.unique(x, return_counts=True)).tolist()


def test_g_and_the_bias(twin):
    lams = [0, *np.geomspace(1e-6, 1e8, 141).tolist(), *LAMS]
    cases = list(product(lams, [*SIZES, 100_000]))
    found = twin("(l, n) => [populationGini(l), giniBias(l, n), expectedGini(l, n)]", cases)
    lam, n = np.transpose(cases)
    expected = [zg.population_gini(lam), zg.gini_bias(lam, n), zg.expected_gini(lam, n)]
    np.testing.assert_allclose(np.transpose(found), expected, rtol=1e-8, atol=0)


def test_the_estimates_of_seeded_samples_and_of_ones(twin):
    rng = np.random.default_rng(0)
    samples = [np.ones(n, int) for n in SIZES] + [
        zg.ztpoisson.rvs(lam, size=n, random_state=rng)
        for lam, n, _ in product(LAMS, SIZES, range(5))
    ]
    found = twin("rows => estimates(tabulate(rows))", [[pairs(x)] for x in samples])
    for x, result in zip(samples, found, strict=True):
        standard, corrected = zg.gini(x), zg.gini(x, "corrected")
        expected = {"n": len(x), "mean": x.mean(), "lam": zg.fit_lambda(x), "standard": standard}
        assert result == close(
            expected | {"corrected": corrected, "correction": corrected - standard}
        )


@pytest.mark.parametrize("level", [0.5, 0.9, 0.95, 0.999])
def test_students_t(twin, level):
    degrees = [*range(2, 200), 1000, 99_999]
    (found,) = twin(
        "(t, all) => all.map(each => studentT(t, each))", [[t_quantiles(level), degrees]]
    )
    assert found == close(stats.t.ppf((1 + level) / 2, degrees).tolist())


# A sample is drawn count by count, or, past about 50 counts for each value, value by value.
@pytest.mark.parametrize(("lam", "n"), list(product([0.01, 0.5, 3, 50], [2, 400, 20_000])))
def test_the_samples_are_multinomial_with_the_ztps_probabilities(twin, lam, n):
    repeats = 100_000 if n == 2 else 2000
    mode = max(1, int(lam))
    code = """(lam, n, repeats, mode) => {
        const draw = sampler(lam, n, 1), values = [...draw().values];
        const totals = values.map(() => 0), modes = Array(n + 1).fill(0);
        while (repeats--) {
            const { freq } = draw();
            freq.forEach((often, i) => totals[i] += often);
            modes[freq[values.indexOf(mode)]]++;
        }
        return [values, totals, modes];
    }"""
    ((values, totals, modes),) = twin(code, [(lam, n, repeats, mode)])
    assert sum(totals) == n * repeats
    for observed, law in [
        (totals, zg.ztpoisson.pmf(values, lam)),
        (modes, stats.binom.pmf(range(n + 1), n, zg.ztpoisson.pmf(mode, lam))),
    ]:
        observed, expected = np.array(observed), law * sum(observed)
        # The rare classes join the least common of the others.
        group = np.where(
            expected >= 5, np.arange(len(law)), np.where(expected >= 5, law, 2).argmin()
        )
        observed, expected = (
            np.bincount(group, each)[np.unique(group)] for each in (observed, expected)
        )
        assert stats.chisquare(observed, expected).pvalue > 1e-4


STUDY = """(lam, n, seed, samples) => {
    const cell = studyCell(lam, n, seed);
    cell.extend(samples);
    return cell.rows();
}"""


def test_a_study_agrees_with_the_exact_figures_and_with_simulates_errors(twin):
    lams, sizes, samples = [0.01, 0.1, 0.5, 2, 10, 50], [2, 5, 50, 1000], 20_000
    rows = twin(STUDY, [(lam, n, 7, samples) for lam, n in product(lams, sizes)])
    found = pd.DataFrame([row for cell in rows for row in cell])
    exact = zg.exact_performance(lams, sizes)
    simulated = zg.simulate(lams, sizes, replications=samples, rng=7)
    assert list(found) == list(simulated)
    pd.testing.assert_frame_equal(found.iloc[:, :4], exact.iloc[:, :4], rtol=1e-8)
    for name in ("bias", "relative_bias", "mse"):
        assert (abs(found[name] - exact[name]) < STANDARD_ERRORS * found[f"{name}_se"]).all()
        # An error is itself estimated: at worst from 200 samples with a 2, so to about 5% a pair.
        np.testing.assert_allclose(found[f"{name}_se"], simulated[f"{name}_se"], rtol=0.25)


def test_a_studys_table_summarises_its_own_samples(twin):
    lam, n, samples = 0.7, 6, 50
    code = """(lam, n, seed, samples) => {
        const draw = sampler(lam, n, seed);
        return Array.from({ length: samples }, () => {
            const { values, freq } = draw();
            return [...values].flatMap((value, i) => Array(freq[i]).fill(value));
        });
    }"""
    (drawn,), (rows,) = (twin(each, [(lam, n, 3, samples)]) for each in (code, STUDY))
    gini = zg.population_gini(lam)
    for row in rows:
        errors = zg.gini(drawn, row.pop("estimator"), axis=1) - gini
        assert row == close(
            {"lam": lam, "n": n, "gini": gini, "bias": errors.mean(), "mse": np.mean(errors**2)}
            | {"relative_bias": abs(errors.mean()) / gini, "mse_se": stats.sem(errors**2)}
            | {"bias_se": stats.sem(errors), "relative_bias_se": stats.sem(errors) / gini}
        )


def test_neighbouring_seeds_give_independent_studies(twin):
    seeds = [*range(1000), *range(2**53 - 999, 2**53 + 1)]
    first = pd.DataFrame([rows[0] for rows in twin(STUDY, [(1, 10, seed, 20) for seed in seeds])])
    exact = zg.exact_performance(1, 10).iloc[0]
    z = (first["bias"] - exact["bias"]) / np.sqrt((exact["mse"] - exact["bias"] ** 2) / 20)
    limit = STANDARD_ERRORS / np.sqrt(len(z))
    assert [z.mean(), z.autocorr(), (z.var() - 1) / 2**0.5] == pytest.approx([0, 0, 0], abs=limit)


def real_samples():
    rng = np.random.default_rng(1)
    tables = map(zg.datasets.load, zg.datasets.NAMES)
    yield from (np.repeat(table.values, table.freq) for table in tables)
    yield from ([1] * 3, [1] * 500, [0, 1, 1, 1], [7] * 40, [1] * 9 + [40], [0, 10, 20, 20, 50])
    yield from ([1, 1, 10**8], [10**8] * 3, [60] * 5 + [0], [1] * 99_999 + [2])
    for lam, n in product([0.01, 0.5, 3, 45, 55, 1e4, 1e7], [3, 29, 30, 400]):
        yield zg.ztpoisson.rvs(lam, size=n, random_state=rng)
    yield from (zg.ztpoisson.rvs(lam, size=100_000, random_state=rng) for lam in (2, 300))
    for n in (12, 60, 3000):
        yield np.r_[1, 1, 1, rng.negative_binomial(0.4, 0.2, n)]
        yield np.r_[1, 1, 1, rng.binomial(5, 0.7, n)]


@pytest.fixture(scope="module")
def analyses(twin):
    samples = list(real_samples())
    code = """(rows, t) => {
        const job = analysis(tabulate(rows), t);
        let step;
        do step = job.next(); while (!step.done);
        return { ...step.value, ...frequencies(positive(tabulate(rows)), step.value.lam) };
    }"""
    found = twin(code, [(pairs(x), t_quantiles(0.95)) for x in samples])
    return list(zip(found, map(zg.analyze, samples), strict=True))


def test_the_figures_and_intervals_of_an_analysis(analyses):
    for found, result in analyses:
        expected = {name: getattr(result, name) for name in ("n", "zeros", "lam", "dispersion")}
        expected |= {name: result.estimates[name] for name in ("standard", "corrected")}
        assert {name: found[name] for name in expected} == close(expected)
        assert found["interval"] == close(list(result.model_free_interval))
        if result.zeros:
            assert found["giniWithZeros"] == close(result.gini_with_zeros)
            assert found["intervalWithZeros"] == close(list(result.interval_with_zeros))


def test_the_p_value_and_away_from_its_threshold_the_verdict(analyses):
    verdicts = set()
    for found, result in analyses:
        tail = max(found["pvalue"], result.fit_pvalue) / 2
        # Each side doubles a share of 9,999 samples. From λ = 50, neither simulates.
        noise = STANDARD_ERRORS * 2 * np.sqrt(2 * tail * (1 - tail) / 9999)
        error = noise if result.lam < 50 else 1e-8
        assert found["pvalue"] == pytest.approx(result.fit_pvalue, rel=0, abs=error)
        if abs(result.fit_pvalue - 0.05) > error:
            assert (found["verdict"], found["recommended"]) == (result._verdict, result.recommended)
            assert found["fitRejected"] == result.fit_rejected
            verdicts.add(found["verdict"])
    assert verdicts == {"stands", "untested", "more", "less"}


def test_the_observed_and_fitted_frequencies(analyses):
    for found, result in analyses:
        edges = found["low"] - 0.5 + found["width"] * np.arange(len(found["observed"]) + 1)
        counts, freq = np.transpose([pair for pair in result.table if pair[0]])
        assert found["observed"] == np.histogram(counts, edges, weights=freq)[0].tolist()
        assert sum(found["observed"]) == result.n
        shares = np.diff(zg.ztpoisson.cdf(edges, result.lam))
        assert np.divide(found["fitted"], result.n) == pytest.approx(shares, rel=0, abs=1e-8)
        assert shares.sum() >= 0.998
