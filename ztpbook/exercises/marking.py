"""Tell a student whether an answer is right."""

import sys
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, suppress
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np

from ztpgini._checks import choice, reals

from ..page.parameters import validated
from .effort import SIZE, visits_every_pair
from .keys import KEYS, Key
from .rules import as_equations, heading, rules
from .shortcut import asks_the_package


@dataclass(frozen=True)
class Verdict:
    """The result of `check`. It is true if the answer is right, and displays as its message."""

    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message


_NO_ANSWER = Verdict(False, "No answer yet. Replace None with your own.")
# True, like any right values: marks and programs depend on that.
READY_MADE = Verdict(
    True,
    "The values are right, but your function calls the package's own, which gives them ready-made."
    "\nThe exercise is to work them out without it. The question says what you may use.",
)


def _fault(key: Key, value: Any, *case: Any, **arguments: Any) -> str | None:
    try:
        numbers = reals(value, "answer").ravel().tolist()
    except ValueError as error:
        return str(error)
    return rules(key, *case, **arguments).fault(numbers)


def _acts_as(function: Callable[..., Any], model: Callable[..., Any], key: Key) -> bool:
    """Whether `function` gives the values of `model` in each of the exercise's cases."""
    with suppress(Exception):
        pairs = [(function(*deepcopy(case)), model(*case)) for case in key.cases]
        return all(np.allclose(*pair, rtol=1e-4, atol=1e-13) for pair in pairs)
    return False


def _diagnosis(key: Key, function: Callable[..., Any]) -> str | None:
    """The hint for the common mistake that `function` makes in every case, if there is one."""
    for hint, mistake in key.mistakes.items():
        if _acts_as(function, mistake, key):
            return hint
    if _acts_as(lambda x: function(x.tolist()), key.expected, key):
        return "It works for a list, but it gets a NumPy array, where + adds and does not join."
    return None


def _function_fault(key: Key, function: Callable[..., Any]) -> str | None:
    where = ""
    try:
        for case in key.cases:
            where = f"the input {', '.join(map(repr, case))}"
            if (value := function(*deepcopy(case))) is None:
                return f"Your function returns None for {where}."
            if fault := _fault(key, value, *case):
                return f"It is wrong for {where}.\n{_diagnosis(key, function) or fault}"
        where = f"a sample of {SIZE:,} counts"
        if key.one_pass and visits_every_pair(function):
            return (
                "The values are right, but it still visits every pair. "
                "Sort, and give each count one weight."
            )
    except Exception as error:
        hint = _diagnosis(key, function) or ""
        return f"Your function raised {error!r} for {where}.\n{hint}".strip()
    return None


def _verdict(key: Key, answer: Any, arguments: Mapping[str, Any], *, named: bool) -> Verdict:
    if answer is None:
        return _NO_ANSWER
    if not key.cases:
        fault = _fault(key, answer, **arguments)
    elif not callable(answer):
        fault = "Pass the function itself, without calling it."
    else:
        with suppress(Exception):
            if answer(*deepcopy(key.cases[0])) is None:
                return _NO_ANSWER
        fault = _function_fault(key, answer)
        if not fault and asks_the_package(key, answer):
            return READY_MADE
    first = heading(not fault, arguments if named else {})
    return Verdict(not fault, f"{first}\n{fault}" if fault else first)


def _not_the_chapters(given: Mapping[str, Any], own: Mapping[str, Any]) -> str:
    """Point out the given values that differ from the chapter's own."""
    others = {name: own[name] for name in given if not np.array_equal(given[name], own[name])}
    if not others:
        return ""
    return f"\nThat is what you gave to the check. This chapter has {as_equations(others)}."


def _changed(key: Key, chapter: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """The parameters that a reader's own code has since set to something else."""
    return [x for x in key.parameters if not np.array_equal(now.get(x, chapter[x]), chapter[x])]


def _changed_variables(key: Key, chapter: Mapping[str, Any], now: Mapping[str, Any]) -> str:
    return "".join(
        f"\nYour variable `{name}` has changed since the chapter was set up. "
        "If your answer uses it, run the chapter's first two code cells again."
        for name in _changed(key, chapter, now)
    )


def check(exercise: str, answer: Any, **given: Any) -> Verdict:
    """Say whether `answer` solves an exercise. A wrong answer gets a hint, and stops nothing.

    The answer is checked at the values that are given. With none given, it is checked at those
    that `parameters` accepted in this chapter, whatever has happened to their variables since. In
    a chapter, the verdict names the values, and says if they are not the chapter's own.

    A function that gets its values from the package's own is told so. Its verdict is still true.

    Parameters
    ----------
    exercise : str
        The name in the exercise's starter cell.
    answer
        A number, several numbers or a function, as the exercise asks.
    **given
        The values that the right answer depends on. Outside a chapter, they are needed.

    Examples
    --------
    >>> from ztpgini import book, ztpoisson
    >>> book.check("three-or-more", ztpoisson.sf(2, 1.5), lam=1.5)
    ✓ Correct.
    """
    key = KEYS[choice(exercise, "exercise", list(KEYS))]
    is_an_untouched_starter = answer is None and not given
    if is_an_untouched_starter:  # It may have been copied without the setup cell.
        return _NO_ANSWER
    caller = sys._getframe(1).f_globals
    chapter = validated(caller)
    in_chapter = set(key.parameters) <= set(chapter)
    uses_the_chapters = in_chapter and not given
    if not uses_the_chapters and sorted(given) != sorted(key.arguments):
        raise ValueError(
            f"The check of {exercise!r} takes {key.arguments}; got {list(given)}. "
            "In its chapter it needs none, once the setup cell has run."
        )
    if not in_chapter:
        return _verdict(key, answer, given, named=False)
    own = key.at(chapter)
    verdict = _verdict(key, answer, given or own, named=True)
    if verdict is _NO_ANSWER:
        return verdict
    remarks = _not_the_chapters(given, own)
    if not verdict:
        remarks += _changed_variables(key, chapter, caller)
    return Verdict(verdict.correct, verdict.message + remarks)


class NotRight(AssertionError):
    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return str(self).splitlines()


def require(exercise: str, answer: Any, **chapter: Any) -> None:
    """A course's locked test: raise unless `answer` is right in a chapter with these values.

    Courses that `ztpgini course` wrote import this. Its verdict depends on nothing in the
    student's kernel but the answer.
    """
    key = KEYS[exercise]
    with redirect_stderr(sys.stdout):  # nbgrader gives no points to a test that prints a warning.
        verdict = _verdict(key, answer, key.at(chapter), named=True)
    if not verdict:
        changed = [] if answer is None else _changed(key, chapter, sys._getframe(1).f_globals)
        remarks = (
            f"Your variable `{name}` differs from your own value, {chapter[name]!r}. "
            "If your answer uses it, set it back."
            for name in changed
        )
        raise NotRight("\n".join([verdict.message, *remarks]))
    print(verdict)
