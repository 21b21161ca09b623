"""The paper's intermediate results, each evaluated as it is printed.

These functions are for following the derivation. They take single numbers, with λ above 0 and
at most 300. The printed forms subtract nearly equal terms and raise numbers to the power n, so
they lose digits for small λ and overflow for large n. Each function raises `FloatingPointError`
when it overflows or may have fewer than six correct digits; inside `unguarded` it returns
whatever floating point gave. For real work use `ztpgini.population_gini`,
`ztpgini.expected_gini` and `ztpgini.gini_bias`.

The argument `x` is the strength of the tilting, which multiplies P(X = j) by exp(−xj).
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from inspect import signature
from typing import ParamSpec

import numpy as np
from numpy import exp, sqrt
from scipy import integrate
from scipy.special import gammaincc, gammaln, i0, i1, ive, xlogy

from ._checks import real, refusal, whole

__all__ = [
    "bias", "diagonal_term", "epsilon_expectation", "epsilon_limit_infinity", "epsilon_limit_one",
    "expected_gini", "g", "h", "laplace_transform", "marcum_q", "population_gini", "prob_equal",
    "prob_less", "r_infinity", "r_one", "size_biased_pmf", "unguarded",
]  # fmt: skip

_P = ParamSpec("_P")
_guarded = ContextVar("guarded", default=True)
_LEAST = {"n": 2, "k": 1, "x_star": 1}
_RANGE = {"lam": 300, "x": 700, "epsilon": 1e6, "u": 1e4, "v": 1e4, "a": 1e3, "b": 1e3, "nu": 100}
_ADVICE = "Use ztpgini.population_gini, expected_gini or gini_bias, which are stable."


@contextmanager
def unguarded() -> Iterator[None]:
    """Let the printed formulas return inaccurate values and NaN, to show how they fail.

    Examples
    --------
    >>> from ztpgini import derivation
    >>> with derivation.unguarded():
    ...     derivation.expected_gini(2, 400)
    nan
    """
    token = _guarded.set(False)
    try:
        yield
    finally:
        _guarded.reset(token)


def _printed(formula: Callable[_P, float]) -> Callable[_P, float]:
    """Check a formula's arguments, by their names, and its result."""

    @wraps(formula)
    def checked(*args: _P.args, **kwargs: _P.kwargs) -> float:
        call = signature(formula).bind(*args, **kwargs)
        for name, value in call.arguments.items():
            if name in _LEAST:
                call.arguments[name] = whole(value, name, _LEAST[name], 10**7)
            elif not 0 < real(value, name) <= _RANGE[name]:
                raise refusal(name, f"a number above 0 and at most {_RANGE[name]:g}", value)
            else:
                call.arguments[name] = float(value)
        with np.errstate(all="ignore"):
            result = float(formula(*call.args, **call.kwargs))
        if _guarded.get() and not np.isfinite(result):
            where = ", ".join(f"{name} = {value:g}" for name, value in call.arguments.items())
            raise FloatingPointError(
                f"As printed, `{formula.__name__}` overflows or loses its digits at {where}. "
                + _ADVICE
            )
        return result

    return checked


def _add(*terms: float, noise: float = 4e-15) -> float:
    """Add terms that carry this relative error. Give NaN if six digits may not survive."""
    total = sum(terms)
    lost = not noise * max(map(abs, terms)) <= 1e-6 * abs(total)
    return np.nan if lost and _guarded.get() else np.float64(total)


def _held(value: float) -> float:
    """A positive value, or NaN where it is too small for a double to hold in full."""
    return np.nan if value < 1e-304 and _guarded.get() else value


def _exp(power: float) -> float:
    return _held(exp(power))


def _integral(f: Callable[[float], float], low: float, high: float) -> float:
    def finite(y: float) -> float:
        # A NaN, given to `quad` or made in its sums, can crash the interpreter.
        if not (value := f(y)) < 1e305:
            raise OverflowError
        return value

    try:
        value, error, *_ = integrate.quad(
            finite, low, high, epsabs=0, epsrel=1e-13, limit=200, full_output=1
        )
    except OverflowError:
        return np.nan
    return np.nan if not error <= 1e-8 * value and _guarded.get() else np.float64(value)


def _positive(lam: float) -> float:
    """1 − exp(−λ)."""
    return _add(1, -exp(-lam))


def _noise(lam: float, n: int = 1) -> float:
    """The relative error of a term with 1 − exp(−λ) raised to the power n."""
    return 4e-16 * n * (1 / lam + lam)


def _bessel_term(bessel: Callable[[float], float], lam: float, n: int) -> float:
    """exp(−nλ)/(1 − exp(−λ))^(n−1) × ∫ bessel(2λy)(exp(λy) − 1)^(n−2) dy, from 0 to 1."""
    integral = _integral(lambda y: bessel(2 * lam * y) * (exp(lam * y) - 1) ** (n - 2), 0, 1)
    factor = _exp(-n * lam) / _held(_positive(lam) ** (n - 1))
    return _add(factor * integral, noise=_noise(lam, n))


def _epsilon_factor(x: float, lam: float) -> float:
    return _exp(-2 * lam) / _positive(lam) * _exp(lam * exp(-x) - x)


@_printed
def size_biased_pmf(k: int, lam: float) -> float:
    """P(X* = k), equation (6): the size-biased law, a Poisson law moved up by one."""
    return exp(xlogy(k - 1, lam) - lam - gammaln(k))


@_printed
def prob_less(lam: float) -> float:
    """P(X < X*), equation (7), from the proof of Proposition 2.1."""
    integral = _integral(lambda t: i0(2 * sqrt(lam * t)) * exp(-t), 0, lam)
    return _add(1, -exp(-lam) / _positive(lam) * integral, noise=_noise(lam))


@_printed
def prob_equal(lam: float) -> float:
    """P(X = X*), equation (8), from the proof of Proposition 2.1."""
    return exp(-2 * lam) / _positive(lam) * i1(2 * lam)


@_printed
def population_gini(lam: float) -> float:
    """G, equation (4) of Proposition 2.1, put together as in equation (5)."""
    return _add(2 * prob_less(lam), -1, prob_equal(lam), noise=_noise(lam))


@_printed
def h(x: float, x_star: int, lam: float) -> float:
    """H(x, x*) of equation (11), the tilted probability below x*, from Proposition 3.2."""
    if x_star == 1:  # The empty sum.
        return 0.0
    t = lam * exp(-x)
    return exp(-lam) / _positive(lam) * _add(exp(t) * gammaincc(x_star, t), -1)


@_printed
def laplace_transform(x: float, lam: float) -> float:
    """E exp(−xX), the total of all the tilted probabilities, from Proposition 3.3."""
    return exp(-lam) / _positive(lam) * _add(exp(lam * exp(-x)), -1)


@_printed
def epsilon_expectation(x: float, epsilon: float, lam: float) -> float:
    """E[exp(−xX*) H(x, εX*)], from Proposition 3.4, whose proof starts from equation (13).

    Its series is integrated term by term. Where εX* is not whole, H means the incomplete gamma
    form of Proposition 3.2.
    """
    t = lam * exp(-x)
    k = np.arange(int(t + 12 * sqrt(t) + 40))
    series = gammaincc(epsilon * (k + 1), t) @ exp(xlogy(k, t) - gammaln(k + 1))
    return _epsilon_factor(x, lam) * _add(series, -1)


@_printed
def marcum_q(a: float, b: float, nu: float = 1) -> float:
    """The generalised Marcum function Q of order `nu`, as Lemma 3.5 defines it."""

    def integrand(s: float) -> float:  # ive is I scaled by exp(−as), which completes the square.
        bessel = _held(ive(nu - 1, a * s))
        return s * exp(xlogy(nu - 1, s / a) - (s - a) ** 2 / 2 + np.log(bessel))

    return _integral(integrand, max(b, a - 40), max(a, b) + 60)


@_printed
def epsilon_limit_one(x: float, lam: float) -> float:
    """The limit of `epsilon_expectation` as ε → 1, from Lemma 3.5."""
    t = lam * exp(-x)
    return _epsilon_factor(x, lam) * _add(exp(t) * marcum_q(sqrt(2 * t), sqrt(2 * t)), -1)


@_printed
def epsilon_limit_infinity(x: float, lam: float) -> float:
    """The limit of `epsilon_expectation` as ε → ∞, from Lemma 3.5."""
    return _epsilon_factor(x, lam) * _add(exp(lam * exp(-x)), -1)


@_printed
def r_one(lam: float, n: int) -> float:
    """R₁(F), the limit of equation (10) as ε → 1, from Theorem 3.6."""
    return _add(
        _bessel_term(i0, lam, n) / 2,
        (exp(-lam) + n - 1) / (2 * n * (n - 1) * lam),
        -exp(-lam) / ((n - 1) * lam),
        noise=_noise(lam, n),
    )


@_printed
def r_infinity(lam: float, n: int) -> float:
    """R∞(F), the limit of equation (10) as ε → ∞, from Theorem 3.6."""
    return _positive(lam) / (n * lam)


@_printed
def g(u: float, v: float, lam: float, n: int) -> float:
    """g(u, v) of equation (12), in the form that the proof of Theorem 3.7 gives for u = v."""
    integral = _integral(lambda y: y ** (u + v - 1) * (exp(lam * y) - 1) ** (n - 2), 0, 1)
    factor = _exp(-(n - 2) * lam) / _held(_positive(lam) ** (n - 2))
    return _add(factor * integral, noise=_noise(lam, n))


@_printed
def diagonal_term(lam: float, n: int) -> float:
    """E[g(X*, X); X = X*], from Theorem 3.7."""
    return _bessel_term(i1, lam, n)


def _expected_terms(lam: float, n: int) -> tuple[float, float]:
    return (
        n * lam / _positive(lam) * _bessel_term(lambda z: i0(z) + i1(z), lam, n),
        -n * exp(-lam) / ((n - 1) * _positive(lam)),
    )


@_printed
def expected_gini(lam: float, n: int) -> float:
    """E(Ĝ), equation (14), from Section 3.2."""
    return _add(*_expected_terms(lam, n), noise=_noise(lam, n))


@_printed
def bias(lam: float, n: int) -> float:
    """The bias of Ĝ, equation (15), from Section 3.2."""
    return _add(*_expected_terms(lam, n), -population_gini(lam), noise=_noise(lam, n))
