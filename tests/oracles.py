"""Slow, plain routes to the right answers. They share no code with the package."""

import csv
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement
from math import comb, factorial, prod
from pathlib import Path

import mpmath
import numpy as np
import pytest

# The printed E(Ĝ) loses about 30 digits at λ = 1e-12, n = 1e7, and its bias loses 7 more.
mp = mpmath.mp.clone()
mp.dps = 60


def close(expected, rel, at_zero=0):
    """`pytest.approx` with no absolute tolerance, which would let any tiny value pass."""
    expected = np.asarray(expected, dtype=float)
    margin = 0 if expected.all() else at_zero
    return pytest.approx(expected if expected.ndim else float(expected), rel=rel, abs=margin)


def reference(name):
    with (Path(__file__).parent / "data" / "reference" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def pmf(k, lam):
    lam = mp.mpf(lam)
    return lam**k / mp.factorial(k) / mp.expm1(lam)


@cache
def law(lam):
    """{k: P(X = k)}, leaving out less than 1e-50."""
    reach = 16 * lam**0.5
    first = max(1, int(lam - reach))
    probs = {first: pmf(first, lam)}
    for k in range(first + 1, int(lam + reach) + 50):
        probs[k] = probs[k - 1] * lam / k
    return probs


def float_law(lam, smallest=1e-30):
    return {k: float(p) for k, p in law(lam).items() if p > smallest}


def tails(k, lam):
    """P(X ≤ k) and P(X > k), from a direct sum of the tail that lies away from λ."""
    lower = k + 1 < lam
    j = k if lower else k + 1
    total, term = 0, pmf(j, lam)
    while j >= 1 and term > total * 1e-18:
        total += term
        j, term = (j - 1, term * j / lam) if lower else (j + 1, term * lam / (j + 1))
    return (total, 1 - total) if lower else (1 - total, total)


def mle(mean):
    mean = mp.mpf(mean)
    return mean + mp.lambertw(-mean * mp.exp(-mean)).real


def gini_of_law(probs):
    """E|X₁ − X₂| / (2 E X), for a law given as {value: probability}."""
    distance = sum(abs(a - b) * probs[a] * probs[b] for a, b in combinations(probs, 2))
    return distance / sum(k * p for k, p in probs.items())


def _bessels(t):
    return mp.besseli(0, 2 * t) + mp.besseli(1, 2 * t)


def population_gini(lam):
    """The closed form, which `test_gini_by_definition` ties to the definition."""
    lam = mp.mpf(lam)
    return (mp.exp(-lam) * _bessels(lam) - 1) / mp.expm1(lam)


def expected_gini(lam, n):
    """E(Ĝ) as the paper prints it, with t = λy."""
    lam = mp.mpf(lam)
    scale = mp.expm1(lam)
    # The integrand falls by a factor of about e in each `width` below λ.
    width = -mp.expm1(-lam) / n
    cuts = sorted({max(lam - steps * width, 0) for steps in (0, 10, 40, 130)})
    integral = mp.quad(
        lambda t: _bessels(t) / scale**2 * (mp.expm1(t) / scale) ** (n - 2) * min(scale, 1) ** 2,
        cuts,
        method="gauss-legendre",
    )
    return n * integral / min(scale, 1) ** 2 - n / ((n - 1) * scale)


def sample_gini(x):
    """Ĝ as an exact fraction, pair by pair. A sample of zeros gives 0."""
    distance = sum(abs(a - b) for a, b in combinations(x, 2))
    return Fraction(distance, (len(x) - 1) * sum(x)) if distance else Fraction(0)


def jackknife(x):
    """The jackknife estimate as an exact fraction, from n recomputations."""
    n = len(x)
    deleted = sum(sample_gini(x[:i] + x[i + 1 :]) for i in range(n))
    return n * sample_gini(x) - (n - 1) * deleted / n


def every_sample(probs, n):
    """Each sorted sample of size n from {value: probability}, and each one's probability."""
    samples = list(combinations_with_replacement(probs, n))
    weights = [
        factorial(n) * prod(probs[k] ** f / factorial(f) for k, f in Counter(x).items())
        for x in samples
    ]
    return samples, np.array(weights)


def enumerated_mean_gini(probs, n):
    samples, weights = every_sample(probs, n)
    return weights @ [float(sample_gini(x)) for x in samples]


@cache
def _surjections(s, n):
    return sum((-1) ** j * comb(n, j) * (n - j) ** s for j in range(n + 1))


def kernel(a, b, c):
    """ψ(X₁, X₂, X₃), whose mean is G."""
    return Fraction((1 + (-1) ** c) * max(b + 1 - a, 0), b + 1)


def unbiased(n, s):
    """E[ψ | S = s] as an exact fraction. Given S, the counts are those of a random surjection."""
    most = s - n + 1
    total = sum(
        kernel(a, b, c)
        * (comb(s, a) * comb(s - a, b) * comb(s - a - b, c) * _surjections(s - a - b - c, n - 3))
        for a in range(1, most + 1)
        for b in range(a, most + 2 - a)
        for c in range(2, most + 3 - a - b, 2)
    )
    return Fraction(total, _surjections(s, n))
