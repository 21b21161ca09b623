"""For each computing exercise: the right answer, the common mistakes, and what to say to them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from inspect import signature
from typing import Any

import numpy as np
from scipy import stats

from ztpgini import derivation, general
from ztpgini._estimation.estimators import fit_lambda, gini
from ztpgini._model.distribution import ztpoisson
from ztpgini._model.population import gini_bias, population_gini
from ztpgini._model.total import total_cdf, unbiased_estimate

from . import answers, draws
from .precision import Precision, digits, nearest_whole, simulated


@dataclass(frozen=True)
class Key:
    """`expected`, and each of the `mistakes` under its hint, take the same arguments.

    They are the chapter's parameters, or what `derive` makes of those. With `cases`, the answer
    is a function, and they are each case in turn.
    """

    expected: Callable[..., Any]
    hint: str
    mistakes: Mapping[str, Callable[..., Any]]
    cases: Sequence[tuple[Any, ...]] = ()
    precision: Precision = field(default=digits(4))
    close: str = "If you rounded, keep four significant digits."
    derive: Callable[..., Mapping[str, Any]] | None = None
    one_pass: bool = False
    also_right: Sequence[Callable[..., Any]] = ()  # For a question with two fair readings.

    @property
    def arguments(self) -> list[str]:
        """What a call of `check` outside a chapter must give."""
        return [] if self.cases else _required(self.expected)

    @property
    def parameters(self) -> list[str]:
        """The chapter's parameters that the answer depends on."""
        return _required(self.derive) if self.derive else self.arguments

    def at(self, chapter: Mapping[str, Any]) -> Mapping[str, Any]:
        """The arguments, in a chapter with these values."""
        values = {name: chapter[name] for name in self.parameters}
        return self.derive(**values) if self.derive else values


def _required(function: Callable[..., Any]) -> list[str]:
    return [name for name, p in signature(function).parameters.items() if p.default is p.empty]


_SAMPLES = [(np.array(x),) for x in ([3, 1, 2], [1, 1, 7, 2, 1], [4, 4, 4, 4], [1, 1, 1])]
_DRAWS = [draws.Draw(0.5, 5, 100), draws.Draw(3, 8, 40)]
_ADDED = "You added the estimated bias. Subtract it."
_UNCORRECTED = "That is Ĝ itself, with no correction."

KEYS = {
    "top-share": Key(
        answers.top_share,
        "Take a tenth of all the cases, zeros included, and give a share from 0 to 1.",
        {
            "That is the share of the other nine tenths.": lambda: 1 - answers.top_share(),
            "Keep the cases who infected nobody: they count towards the tenth.": lambda: (
                answers.top_share(smallest=1)
            ),
        },
    ),
    "three-or-more": Key(
        lambda lam: ztpoisson.sf(2, lam),
        "Take P(X = 1) and P(X = 2) away from 1.",
        {
            "That leaves out 3 itself: sf(k) is P(X > k).": lambda lam: ztpoisson.sf(3, lam),
            "That is for the ordinary Poisson law, with its zeros.": lambda lam: stats.poisson.sf(
                2, lam
            ),
            "That is the chance of exactly three.": lambda lam: ztpoisson.pmf(3, lam),
            "That is the chance of fewer than three.": lambda lam: ztpoisson.cdf(2, lam),
        },
    ),
    "ztp-variance": Key(
        ztpoisson.var,
        "Truncation rescales E(X²) as it does E(X).",
        {
            "That is the mean. Truncation pulls the variance below it.": ztpoisson.mean,
            "That is the variance before truncation.": lambda lam: lam,
            "That is E(X²). Subtract μ².": lambda lam: ztpoisson.mean(lam) * (1 + lam),
        },
        [(0.3,), (1.0,), (6.0,)],
    ),
    "lorenz-area": Key(
        lambda lam: (1 - population_gini(lam)) / 2,
        "The curve is straight between its corners, so add up trapezoids.",
        {
            "That is the area between the curve and the diagonal.": lambda lam: (
                population_gini(lam) / 2
            ),
            "That is the area above the curve. Are your axes swapped?": lambda lam: (
                (1 + population_gini(lam)) / 2
            ),
            "That is G, and the question asks for the area.": population_gini,
        },
    ),
    "with-zeros": Key(
        lambda lam: general.population_gini(stats.poisson(lam)),
        "Start both sums at 0, and divide by twice the Poisson mean.",
        {
            "That is the ZTP's G. Start both sums at 0.": population_gini,
            "Divide by twice the mean.": lambda lam: (
                2 * general.population_gini(stats.poisson(lam))
            ),
            "Divide by the Poisson mean λ, not by the ZTP's.": lambda lam: (
                general.population_gini(stats.poisson(lam)) * lam / ztpoisson.mean(lam)
            ),
        },
    ),
    "sorted-gini": Key(
        gini,
        "Sort first, count ranks from 1, and divide by (n − 1) S.",
        {
            "You divided by n S. The paper's Ĝ has (n − 1) S.": lambda x: (
                gini(x) * (1 - 1 / len(x))
            ),
            "Your ranks start at 0. Count them from 1.": lambda x: gini(x) - 2 / (len(x) - 1),
        },
        _SAMPLES,
        one_pass=True,
    ),
    "third-piece": Key(
        lambda lam, n: answers.not_below(lam, n) - derivation.diagonal_term(lam, n),
        "The three events X < X*, X = X* and X > X* make up R∞.",
        {
            "That still holds the ties, X = X*. Take them away too.": answers.not_below,
            "That is R₁. The race is not symmetric, as X* is size-biased.": derivation.r_one,
        },
    ),
    "enough": Key(
        answers.enough,
        "Divide the bias by G, take its absolute value, and find the first n below 0.01.",
        {
            "That is where the bias itself is under 0.01. Divide it by G.": lambda lam: (
                answers.enough(lam, relative=False)
            ),
            "That is the last n that is too small.": lambda lam: answers.enough(lam) - 1,
            "The bias can be negative, so compare its absolute value.": lambda lam: 2,
        },
        precision=lambda value: (value, value),
        close="The answer is a whole number.",
    ),
    "sign-change": Key(
        answers.sign_change,
        "Look for a root of the bias, as a function of λ at this n.",
        {
            "That is the peak of G, which the root reaches only as n grows.": lambda n: (
                answers.sign_change(10**6)
            )
        },
    ),
    "true-mean": Key(
        lambda draw, mu, _: draws.two_averages(draw.samples(), mu),
        "Draw one sample in each replication. Its second estimate is Ĝ times its mean, over μ.",
        {
            "Put the average of Ĝ first.": lambda draw, mu, _: draws.two_averages(
                draw.samples(), mu
            )[::-1],
            "You used one sample throughout. Call draw() inside the loop.": lambda draw, mu, _: (
                draws.two_averages(draw.samples()[:1], mu)
            ),
            "You divided by n². The paper's Ĝ has n (n − 1).": lambda draw, mu, _: (
                draws.two_averages(draw.samples(), mu) * (1 - 1 / draw.n)
            ),
        },
        [(draw, float(ztpoisson.mean(draw.lam)), draw.replications) for draw in _DRAWS],
    ),
    "correct-it": Key(
        lambda x: gini(x, "corrected"),
        "Subtract from Ĝ the bias at λ̂, for the sample's own size.",
        {
            _ADDED: lambda x: gini(x) + gini_bias(fit_lambda(x), len(x)),
            _UNCORRECTED: gini,
            "You took the bias at the mean. The ZTP's λ̂ is smaller.": lambda x: (
                gini(x) - gini_bias(x.mean(), len(x))
            ),
        },
        _SAMPLES,
    ),
    "replications-needed": Key(
        lambda se, replications: max(1, np.ceil(replications * (se / 0.001) ** 2)),
        "A standard error falls as the square root of the replications. Round up.",
        {
            "Half the standard error takes four times the replications, not twice.": (
                lambda se, replications: np.ceil(replications * se / 0.001)
            ),
            "That is the factor. Multiply it by the replications already made.": (
                lambda se, replications: np.ceil((se / 0.001) ** 2)
            ),
        },
        precision=digits(3),
        close="If you rounded, keep all the digits of the standard error.",
        derive=lambda lams, sizes, seed: answers.first_cell(lams[0], sizes[0], seed),
    ),
    "mse-gap": Key(
        lambda draw, truth, _: draws.mse_gap(draw, truth),
        "In each sample, take the standard estimate's squared error from the corrected one's. "
        "Give the mean of those differences, and its standard error.",
        {
            "That error is for two separate runs. Take the differences sample by sample.": (
                lambda draw, truth, _: draws.mse_gap(draw, truth, paired=False)
            ),
            "Your variance divides by N. Divide by N − 1, as stats.sem does.": (
                lambda draw, truth, _: draws.mse_gap(draw, truth, ddof=0)
            ),
            "That is the standard deviation of one difference. Divide it by √N.": (
                lambda draw, truth, count: draws.mse_gap(draw, truth) * [1, np.sqrt(count)]
            ),
            "That is standard minus corrected. Swap them.": lambda draw, truth, _: (
                draws.mse_gap(draw, truth) * [-1, 1]
            ),
        },
        [(draw, float(population_gini(draw.lam)), draw.replications) for draw in _DRAWS],
    ),
    "bias-over-spread": Key(
        answers.bias_over,
        "Divide the size of the bias by the square root of the variance.",
        {
            "You divided by the root of the MSE. The variance is the MSE less the squared bias.": (
                lambda lam, n: answers.bias_over(lam, n, centred=False)
            ),
            "You divided by the variance. Take its square root.": lambda lam, n: answers.bias_over(
                lam, n, power=1
            ),
        },
    ),
    "twins": Key(
        answers.twins,
        "Search once on each side of the peak, and put the smaller λ first.",
        {
            "Those are the two rates. Put the smaller first.": lambda: answers.twins()[::-1],
            "You found one rate twice. The other lies past the peak.": lambda: (
                [min(answers.twins())] * 2
            ),
        },
    ),
    "law-of-total": Key(
        lambda s, lam, n: total_cdf(s - n, lam, n) - total_cdf(s - n - 1, lam, n),
        "Convolve n pmfs that each start at 0, so that position s holds P(S = s).",
        {
            "A sum of ZTP counts is not ZTP.": lambda s, lam, n: ztpoisson.pmf(s, n * lam),
            "That is for n + 1 counts. Convolve once less.": lambda s, lam, n: (
                total_cdf(s - n - 1, lam, n + 1) - total_cdf(s - n - 2, lam, n + 1)
            ),
        },
        [(9, 1.0, 5), (5, 0.5, 5), (7, 2.0, 2)],
    ),
    "two-extra": Key(
        lambda n: unbiased_estimate(n, 2),
        "Keep terms up to λ² in both G(λ) and ((exp(λ) − 1)/λ)ⁿ.",
        {
            "h is not linear: the second extra count adds less than the first.": lambda n: 2 / n,
            "You left out G's term in λ².": lambda n: 6 / (3 * n + 1),
        },
        [(3,), (5,), (40,)],
    ),
    "jackknife": Key(
        lambda x: gini(x, "jackknife"),
        "Combine n Ĝ with n − 1 times the mean of the leave-one-out values.",
        {
            "That is only the mean of the leave-one-out values.": answers.left_out,
            _ADDED: lambda x: 2 * gini(x) - gini(x, "jackknife"),
            _UNCORRECTED: gini,
        },
        _SAMPLES,
    ),
    "hidden-zeros": Key(
        lambda: answers.households_times(lambda lam: 1 / np.expm1(lam)),
        "Fit λ̂ to the households with cases. They are a share 1 − exp(−λ̂) of the exposed.",
        {
            "exp(−λ̂) is a share of all the exposed households, not of those with cases.": lambda: (
                answers.households_times(lambda lam: np.exp(-lam))
            ),
            "That is all the exposed households. Take away those with cases.": lambda: (
                answers.households_times(lambda lam: 1 / -np.expm1(-lam))
            ),
        },
        precision=nearest_whole,
        close="Round to the nearest household, and only at the end.",
    ),
    "ninety-percent": Key(
        lambda: answers.cases_behind(0.9),
        "Add up the largest counts until they reach 90%. Give their share of all cases, zeros too.",
        {
            "That is the share who caused the other 10%.": lambda: 1 - answers.cases_behind(0.9),
            "Keep the cases who infected nobody: they count among the cases.": lambda: (
                answers.cases_behind(0.9, smallest=1)
            ),
            "Those cases caused only the top 10%. Read the curve at 0.1, not at 0.9.": lambda: (
                answers.cases_behind(0.1)
            ),
        },
        also_right=[lambda: answers.cases_behind(0.9, whole_cases=True)],
    ),
    "compare-infectors": Key(
        answers.new_against_hong_kong,
        "Drop the zeros from both samples, and give gini_difference the new one first.",
        {
            "That compares all the cases. Drop the zeros from both samples.": lambda seed: (
                answers.new_against_hong_kong(seed, smallest=0)
            ),
            "That is Hong Kong minus the new outbreak. Swap the samples.": lambda seed: (
                -answers.new_against_hong_kong(seed)[::-1]
            ),
        },
    ),
    "square-and-add": Key(
        lambda: [0.15 - np.hypot(0.08, 0.09), 0.15 + np.hypot(0.14, 0.06)],
        "Find each study's margins below and above its estimate. Each end of the difference "
        "squares and adds one margin from each study.",
        {
            "You added the margins in full. Square them, add, and take the root.": lambda: [
                0.15 - (0.08 + 0.09),
                0.15 + (0.14 + 0.06),
            ],
            "Pair the first study's lower margin with the second's upper one, and the other way "
            "round.": lambda: [0.15 - np.hypot(0.08, 0.06), 0.15 + np.hypot(0.14, 0.09)],
            "The intervals are lopsided, so half of a width is not a margin.": lambda: [
                0.15 - np.hypot(0.11, 0.075),
                0.15 + np.hypot(0.11, 0.075),
            ],
        },
    ),
    "measure-coverage": Key(
        answers.coverage_and_width,
        "An interval covers if low ≤ 0.625 ≤ high. Give the share that do, from 0 to 1, and then "
        "the mean of high − low.",
        {
            "Those are for the 95% interval. Set confidence_level to 0.8.": lambda seed: (
                answers.coverage_and_width(seed, level=0.95)
            ),
            "The width is the whole of high − low, not half of it.": lambda seed: (
                answers.coverage_and_width(seed) * [1, 0.5]
            ),
            "The width is right. Give the coverage as a share of 1.": lambda seed: (
                answers.coverage_and_width(seed) * [100, 1]
            ),
        },
    ),
    "geometric-gini": Key(
        lambda p: general.population_gini(stats.geom(p)),
        "G is 1 − E[min(X₁, X₂)]/μ, and the minimum exceeds k only if both counts do.",
        {
            "That is for the law that starts at 0. This one starts at 1.": lambda p: 1 / (2 - p),
            "Divide by twice the mean.": lambda p: 2 * general.population_gini(stats.geom(p)),
        },
        [(0.2,), (0.4,), (0.9,)],
    ),
    "geometric-corrected": Key(
        lambda x: gini(x) - answers.geometric_bias(1 / x.mean(), len(x)),
        "Subtract the geometric law's bias at p̂ = 1/mean. For all ones, that is 0.",
        {
            _ADDED: lambda x: gini(x) + answers.geometric_bias(1 / x.mean(), len(x)),
            _UNCORRECTED: gini,
            "That is the ZTP's correction. Use the geometric law's bias.": lambda x: gini(
                x, "corrected"
            ),
        },
        _SAMPLES,
    ),
    "geometric-study": Key(
        answers.geometric_study,
        "Give the signed biases at n = 5, standard first. If the second is within a few standard "
        "errors of 0, find it without noise, from the law of the total.",
        {
            _ADDED: lambda p: answers.geometric_study(p, removed=-1),
            "Put the standard estimator first.": lambda p: answers.geometric_study(p)[::-1],
            "Those are relative biases. Do not divide by G.": lambda p: (
                answers.geometric_study(p) / general.population_gini(stats.geom(p))
            ),
        },
        # Both estimators have a standard deviation under 0.14, so this is about five standard
        # errors of the 100,000 replications that the exercise asks for.
        precision=simulated(0.0022),
    ),
}
