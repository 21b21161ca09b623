"""A student's own parameters, which follow from what they typed and from the course's seed.

Hand-outs call `own_values` with the package that they came with, and marking calls it with the
instructor's. So its name, its arguments and the values that it gives must never change.
"""

import unicodedata
from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import Any

from ..exercises.keys import KEYS, Key
from ..exercises.precision import Range
from ..exercises.rules import as_equations, ranges

_DECIMALS = 3
_ATTEMPTS = 1000


class NoStudentId(Exception):
    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return [str(self)]


def loosely(name: object) -> str:
    """A name without what typing it again, or copying it between systems, may change."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def _drawn(seed: str, low: float, high: float) -> float:
    """Even on a log scale, because the answers differ the most at small values."""
    fraction = int.from_bytes(sha256(seed.encode(errors="replace")).digest()[:6]) / 2**48
    value = low * (high / low) ** fraction
    return round(value) if isinstance(low, int) else min(max(round(value, _DECIMALS), low), high)


def _accepted(key: Key, values: Mapping[str, Any]) -> list[Range]:
    return ranges(key, key.expected(**key.at(values)))


def _overlap(one: Sequence[Range], other: Sequence[Range]) -> bool:
    return all(a <= d and c <= b for (a, b), (c, d) in zip(one, other, strict=True))


def values_for(
    student_id: object,
    *,
    seed: str,
    spans: Mapping[str, Range],
    public: Sequence[Mapping[str, Any]],
    exercises: Sequence[str],
) -> dict[str, Any]:
    """The first of the `public` sets of values, with a draw for each parameter in `spans`.

    The draw is repeated until no answer that is right at public values would pass.
    """
    keys = [KEYS[name] for name in exercises if set(KEYS[name].parameters) & set(spans)]
    known = [(key, _accepted(key, values)) for key in keys for values in public]
    for attempt in range(_ATTEMPTS):
        start = f"{seed}\n{loosely(student_id)}\n{attempt}"
        drawn = {name: _drawn(f"{start}\n{name}", *span) for name, span in spans.items()}
        own = {**public[0], **drawn}
        repeats_a_value = any(own[name] == each.get(name) for name in drawn for each in public)
        if not repeats_a_value and not any(_overlap(_accepted(k, own), r) for k, r in known):
            return own
    raise ValueError(f"The limits of {', '.join(spans)} leave no values but the book's.")


def own_values(student_id: object, **course: Any) -> dict[str, Any]:
    """What a hand-out calls: ask for an id if there is none, and else say what the values are."""
    if student_id is None or not loosely(student_id):
        raise NoStudentId(
            "student_id is empty. Type your login, student number or e-mail address between its "
            "quotes, in the first code cell. Then run the notebook again from the top."
        )
    own = values_for(student_id, **course)
    if drawn := {name: own[name] for name in course["spans"]}:
        print(f"Your values are {as_equations(drawn)}.")
    return own
