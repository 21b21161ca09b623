"""How to read a parameter's value, however it was spelt, and hold it to its limits."""

import re
from collections.abc import Mapping
from numbers import Integral, Real
from os import PathLike, fspath
from typing import Any

import numpy as np

from ztpgini._checks import (
    MAX_WHOLE,
    choice,
    choices,
    distinct,
    real,
    reals,
    refusal,
    whole,
    wholes,
)

# A number's smallest and largest value, or the names allowed.
Limits = Mapping[str, tuple[Any, ...]]

# Each chapter gives its own limits. Notebooks that users have stored give few, and rely on these.
IMPLIED_LIMITS: Limits = {
    "lam": (0.001, 50),
    "lams": (1e-12, 1e8),
    "n": (2, 1000),
    "sizes": (2, 10**12),
    "replications": (2, 10**9),
    "seed": (0, MAX_WHOLE),
    "confidence_level": (0.5, 0.999),
    "mean": (0.01, 50),
    "k": (0.05, 1000),
    "p": (0.2, 0.9),
    "dataset": ("cholera", "groups", "hares", "covid_hong_kong", "ebola_guinea", "mers_korea"),
}
_IMPLIED_LISTS = ("lams", "sizes")
READING_OPTIONS = (
    "column", "frequency", "count_by", "sheet", "header", "delimiter", "decimal", "encoding"
)  # fmt: skip
WITHOUT_LIMITS = ("output_dir", "file", *READING_OPTIONS)


def _words(text: str) -> list[str]:
    """The items of "3", "[3, 4]" or "3 4"."""
    text = text.strip()
    is_bracketed = any(text.startswith(a) and text.endswith(b) for a, b in [("[", "]"), ("(", ")")])
    if is_bracketed:
        text = text[1:-1].strip()
    return [word.strip("'\"") for word in re.split(r"\s*,\s*|\s+", text.removesuffix(","))]


def _numbers(value: Any) -> Any:
    """Read text as a number, or as a list of several. Leave all else for the checks to refuse."""
    if isinstance(value, list | tuple):
        return [_numbers(item) for item in value]
    if not isinstance(value, str):
        return value
    words = _words(value)
    if any(re.match(r"0\d\d", word) for word in words):  # As in "10,000", which is not 10 and 0.
        return value
    try:
        found = [int(word) if re.fullmatch(r"[-+]?\d+", word) else float(word) for word in words]
    except ValueError:
        return value
    return found[0] if len(found) == 1 else found


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or np.ndim(value) > 0


def _text(value: Any, name: str) -> str | None:
    if name == "output_dir" and value == "":
        raise refusal(name, "a folder's name, or None to save nothing", value)
    if value in (None, "") or (name, value) == ("output_dir", "None"):
        return None
    if isinstance(value, bool) or not isinstance(value, str | int | PathLike):
        raise refusal(name, "text (papermill passes text unchanged with -r)", value)
    return str(value) if isinstance(value, int) else fspath(value)


def _switch(value: Any, name: str) -> bool | None:
    answers = {"true": True, "false": False, "none": None}
    if str(value).lower() not in answers:
        raise refusal(name, "True, False or None", value)
    return answers[str(value).lower()]


def _among_names(value: Any, name: str, names: tuple[str, ...], as_list: bool) -> Any:
    if isinstance(value, Integral) and str(value) in names:  # papermill reads 2020 as a number.
        value = str(value)
    if not as_list:
        return choice(value, name, names)
    holds_several = isinstance(value, str) and value not in names
    return choices(_words(value) if holds_several else value, name, names)


def _in_range(value: Any, name: str, ends: tuple[Any, ...], as_list: bool) -> Any:
    low, high = ends
    is_whole = all(isinstance(end, Integral) for end in IMPLIED_LIMITS.get(name, ends))
    one, several = (whole, wholes) if is_whole else (real, reals)
    try:
        if as_list:
            return distinct(several(_numbers(value), name, low, high), name)
        return one(_numbers(value), name, low, high)
    except ValueError as error:
        if is_whole and name not in IMPLIED_LIMITS and _has_fraction(_numbers(value)):
            hint = f"To allow fractions, write its limits as {float(low), float(high)}."
            raise ValueError(f"{error} {hint}") from None
        raise


def _has_fraction(value: Any) -> bool:
    items = value if _is_list(value) else [value]
    return any(isinstance(item, float) and item % 1 > 0 for item in items)


def _are_names(allowed: Any) -> bool:
    return _is_list(allowed) and len(allowed) > 0 and all(isinstance(x, str) for x in allowed)


def _are_ends(allowed: Any) -> bool:
    match allowed:
        case [Real() as low, Real() as high]:
            return low <= high
    return False


def read_value(name: str, value: Any, limits: Limits, written: Any = None) -> Any:
    """Return `value` as a number, a list or text, or raise `ValueError`.

    `written` is the value that the parameter cell had, if `value` has replaced it. Where that is
    a list, so is the result.
    """
    if name in WITHOUT_LIMITS and name not in limits:
        return _switch(value, name) if name == "header" else _text(value, name)
    allowed = limits.get(name, IMPLIED_LIMITS.get(name))
    if allowed is None:
        raise ValueError(
            f"The parameter `{name}` needs its limits, as in limits={{{name!r}: (1, 100)}}."
        )
    if name in IMPLIED_LIMITS:
        as_list = name in _IMPLIED_LISTS
    else:
        as_list = _is_list(_numbers(value if written is None else written))
    if _are_names(allowed):
        return _among_names(value, name, tuple(allowed), as_list)
    if _are_ends(allowed):
        return _in_range(value, name, allowed, as_list)
    raise refusal(f"limits[{name!r}]", "a smallest and a largest number, or names", allowed)


def read_unlimited(name: str, text: str, written: Any) -> Any:
    """Read the text of a parameter that has no limits, as the kind of value that it replaces."""
    if isinstance(written, bool):
        return _switch(text, name)
    if isinstance(written, str):
        return text
    value = _numbers(text)
    if _is_list(written):
        if all(isinstance(item, Real) for item in written) and isinstance(value, str):
            raise refusal(name, "numbers, with commas between", text)
        items = _words(text) if _are_names(written) or isinstance(value, str) else value
        return items if _is_list(items) else [items]
    if isinstance(written, Real) and not isinstance(value, Real):
        raise refusal(name, "a single number", text)
    is_whole_as_before = isinstance(written, int) and value % 1 == 0
    return int(value) if is_whole_as_before else value
