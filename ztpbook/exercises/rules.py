"""What to say to any list of numbers. `check` and the site's answer boxes read the same rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ztpgini._wording import plural

from .keys import Key
from .precision import Range, near_misses, roundings

RIGHT, WRONG = "✓ Correct.", "✗ Not right yet."


@dataclass(frozen=True)
class Rules:
    """Numbers are right if each is in its `accepted` range. If not, the first hint to fit holds.

    After those, `close` holds if each number is in one of its `rounded` ranges.
    """

    accepted: list[Range]
    also_accepted: list[list[Range]]
    hints: list[tuple[list[Range], str]]
    rounded: list[list[Range]]
    close: str
    otherwise: str
    miscounted: str

    def fault(self, numbers: Sequence[float]) -> str | None:
        if len(numbers) != len(self.accepted):
            return self.miscounted

        def within(ranges: list[Range]) -> bool:
            return all(low <= x <= high for x, (low, high) in zip(numbers, ranges, strict=True))

        if any(map(within, [self.accepted, *self.also_accepted])):
            return None
        for ranges, hint in self.hints:
            if within(ranges):
                return hint
        is_rounded = all(
            any(low <= x <= high for low, high in ranges)
            for x, ranges in zip(numbers, self.rounded, strict=True)
        )
        return self.close if is_rounded else self.otherwise


def ranges(key: Key, values: Any) -> list[Range]:
    """The range that counts as each of `values`, at the exercise's precision."""
    return [key.precision(value) for value in np.ravel(values).astype(float).tolist()]


def _rounded(key: Key, right: Sequence[float], arguments: Mapping[str, Any]) -> list[list[Range]]:
    """For each number of the answer, where it lies if it is right but for rounding."""
    found = [[key.precision(value), *near_misses(value, key.precision)] for value in right]
    if key.derive:  # The student reads these off a table, and may round them before the sum.
        for values in zip(*map(roundings, arguments.values()), strict=True):
            answer = key.expected(**dict(zip(arguments, values, strict=True)))
            for places, one_more in zip(found, ranges(key, answer), strict=True):
                places.append(one_more)
    return found


def rules(key: Key, *case: Any, **arguments: Any) -> Rules:
    right = np.ravel(key.expected(*case, **arguments)).astype(float)
    # A function's own mistakes show over all its cases, so they are not judged on one.
    mistakes = {} if key.cases else key.mistakes
    wrong = [(mistake(**arguments), hint) for hint, mistake in mistakes.items()]
    wrong.append((-right, "The size is right, but the sign is not."))
    could_be_shares = np.abs(right).max() <= 1
    if could_be_shares:
        wrong.append((100 * right, "That is a percentage. Give it as a share of 1."))
    hints = [(ranges(key, values), hint) for values, hint in wrong]
    return Rules(
        accepted=ranges(key, right),
        also_accepted=[ranges(key, other(*case, **arguments)) for other in key.also_right],
        hints=hints,
        rounded=_rounded(key, right.tolist(), arguments),
        close=f"You are close. {key.close}\n{key.hint}",
        otherwise=key.hint,
        miscounted=f"The answer should be {plural(right.size, 'number')}.",
    )


def as_equations(values: Mapping[str, Any]) -> str:
    """Write 'λ = 0.5 and n = 5'."""
    equations = []
    for name, value in values.items():
        symbol = "λ" if name == "lam" else name
        digits = 6 if name == "se" else 12  # A standard error is computed, and the rest are typed.
        is_a_label = name == "seed"  # Not an amount, and it must be copied digit for digit.
        number = str(value) if is_a_label else f"{value:,.{digits}g}"
        equations.append(f"{symbol} = {number}")
    return " and ".join(equations)


def heading(correct: bool, values: Mapping[str, Any]) -> str:
    """A verdict's first line, which names the chapter's values that the answer depends on."""
    verdict = RIGHT if correct else WRONG
    return f"{verdict} Checked at {as_equations(values)}." if values else verdict
