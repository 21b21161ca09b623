"""Each exercise's common mistakes as a student would write them, with words from their hints.

They are evaluated in the chapter, just after its solution has run.
"""

MISTAKES = {
    "top-share": {
        "counts[-9:].sum() / counts.sum()": "zeros included",
        "1 - answer": "other nine tenths",
        "100 * answer": "percentage",
    },
    "three-or-more": {
        "zg.ztpoisson.sf(3, lam)": "leaves out 3",
        "1 - np.exp(-lam) * (1 + lam + lam**2 / 2)": "ordinary Poisson",
        "lam**3 / 6 / np.expm1(lam)": "exactly three",
        "1 - answer": "fewer than three",
    },
    "ztp-variance": {
        "lambda lam: lam / (1 - np.exp(-lam))": "That is the mean",
        "lambda lam: lam": "before truncation",
        "lambda lam: (lam + lam**2) / (1 - np.exp(-lam))": "Subtract μ²",
    },
    "lorenz-area": {
        "0.5 - answer": "between the curve and the diagonal",
        "np.trapezoid(people, total)": "above the curve",
        "1 - 2 * answer": "That is G",
    },
    "with-zeros": {
        "zg.population_gini(lam)": "the ZTP's G",
        "2 * answer": "twice the mean",
        "answer * (1 - np.exp(-lam))": "not by the ZTP's",
    },
    "sorted-gini": {
        "lambda x: sorted_gini(x) * (len(x) - 1) / len(x)": "divided by n S",
        "lambda x: np.arange(-len(x) - 1, len(x) - 1, 2) @ np.sort(x) / (len(x) - 1) / sum(x)": (
            "ranks start at 0"
        ),
        "lambda x: np.arange(1 - len(x), len(x), 2) @ x / (len(x) - 1) / sum(x)": "Sort first",
    },
    "third-piece": {
        "derivation.r_infinity(lam, n) - derivation.r_one(lam, n)": "ties",
        "derivation.r_one(lam, n)": "not symmetric",
    },
    "enough": {
        "sizes[np.abs(zg.gini_bias(lam, sizes)) < 0.01][0]": "Divide it by G",
        "answer - 1": "last n that is too small",
        "answer + 0.3": "whole number",
    },
    "sign-change": {"2.2082": "peak of G"},
    "true-mean": {
        "lambda *case: two_averages(*case)[::-1]": "Ĝ first",
        "lambda draw, mu, count: two_averages(draw().copy, mu, count)": "one sample throughout",
        "lambda draw, mu, count: [np.mean([zg.gini(draw()) for _ in range(count)])] * 2": "over μ",
        "lambda draw, mu, count: np.mean([[abs(x[:, None] - x).mean() / (2 * m) "
        "for m in (x.mean(), mu)] for x in (draw() for _ in range(count))], axis=0)": "by n²",
    },
    "correct-it": {
        "lambda x: zg.gini(x) + zg.gini_bias(zg.fit_lambda(x), len(x))": "You added",
        "lambda x: zg.gini(x) - zg.gini_bias(np.mean(x), len(x))": "at the mean",
        "zg.gini": "no correction",
    },
    "replications-needed": {
        "np.ceil(1000 * se / 0.001)": "four times",
        "np.ceil((se / 0.001) ** 2)": "the factor",
    },
    "mse-gap": {
        "lambda *case: np.multiply(mse_gap(*case), [-1, 1])": "Swap them",
        "lambda *case: np.multiply(mse_gap(*case), [1, case[2] ** 0.5])": "by √N",
        "lambda *case: np.multiply(mse_gap(*case), [1, (1 - 1 / case[2]) ** 0.5])": "N − 1",
        "lambda draw, truth, count: [[zg.gini(draw(), method) for _ in range(count)] "
        "for method in ('standard', 'corrected')]": "once for each replication",
        "lambda draw, truth, count: (lambda a, b: [a.mean() - b.mean(), "
        "np.hypot(stats.sem(a), stats.sem(b))])(*np.transpose([[(zg.gini(x, method) - truth) ** 2 "
        "for method in ('corrected', 'standard')] for x in (draw() for _ in range(count))]))": (
            "two separate runs"
        ),
    },
    "bias-over-spread": {
        "abs(row['bias']) / np.sqrt(row['mse'])": "root of the MSE",
        "abs(row['bias']) / (row['mse'] - row['bias'] ** 2)": "Take its square root",
    },
    "twins": {"[answer[0], answer[0]]": "one rate twice", "answer[::-1]": "Those are the two"},
    "law-of-total": {
        "lambda s, lam, n: zg.ztpoisson.pmf(s, n * lam)": "is not ZTP",
        "lambda s, lam, n: total_pmf(s, lam, n + 1)": "once less",
    },
    "two-extra": {"lambda n: 2 / n": "not linear", "lambda n: 6 / (3 * n + 1)": "term in λ²"},
    "jackknife": {
        "lambda x: np.mean([zg.gini(np.delete(x, i)) for i in range(len(x))])": "only the mean",
        "lambda x: 2 * zg.gini(x) - jackknife(x)": "You added",
        "lambda x: len(x) * zg.gini(x) - (len(x) - 1) * np.mean("
        "[zg.gini(x[:i] + x[i + 1 :]) for i in range(len(x))])": "works for a list",
    },
    "hidden-zeros": {
        "result.n * np.exp(-result.lam)": "not of those with cases",
        "answer + result.n": "Take away those with cases",
        "34": "nearest household",
    },
    "ninety-percent": {
        "np.interp(0.1, total, individuals)": "the other 10%",
        "28.5 / 43": "infected nobody",
        "1 - np.interp(0.9, total, individuals)": "not at 0.9",
        "18.75": "percentage",
    },
    "compare-infectors": {
        "zg.gini_difference(new, old).interval": "all the cases",
        "zg.gini_difference(old[old > 0], new[new > 0]).interval": "Swap the samples",
    },
    "square-and-add": {
        "[0.44 - 0.46, 0.66 - 0.31]": "in full",
        "[0.05, 0.3164]": "the second's upper one",
        "[0.01686, 0.2831]": "lopsided",
    },
    "measure-coverage": {
        "(lambda a: [((a.low <= 0.625) & (a.high >= 0.625)).mean(), (a.high - a.low).mean()])("
        "book.follow_advice(draws))": "for the 95% interval",
        "[answer[0], np.mean(high - low) / 2]": "not half",
        "[100 * answer[0], answer[1]]": "share of 1",
    },
    "geometric-gini": {
        "lambda p: 1 / (2 - p)": "starts at 0",
        "lambda p: 2 * (1 - p) / (2 - p)": "twice the mean",
    },
    "geometric-corrected": {
        "lambda x: zg.gini(x, 'corrected')": "the ZTP's correction",
        "lambda x: 2 * zg.gini(x) - corrected(x)": "You added",
    },
    "geometric-study": {
        "[answer[0], 2 * answer[0] - answer[1]]": "You added",
        "np.array(answer) / truth": "relative biases",
        "answer[::-1]": "standard estimator first",
        "[answer[0], 0]": "without noise",
        "[answer[0], -answer[1]]": "signed biases",
    },
}
