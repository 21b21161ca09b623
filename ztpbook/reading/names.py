"""Find a column or sheet by name or position, and know what common column names mean."""

import re
from collections.abc import Sequence

from ztpgini._wording import listing, quote

from .advice import Doubt, Question, Remedy, delimiter_remedies, flag
from .cells import words_of

Choice = str | int
_MOST_NAMES_LISTED = 30
_LONGEST_NAME_TYPED = 40

# All patterns are matched against the whole of `words_of(name)`. These ones decide a guess.
COUNT = re.compile(r"counts?|values?|[kx]|(secondary )?cases|offspring|(\w+ )?size")
FREQUENCY = re.compile(r"freqs?|frequency|frequencies|häufigkeit|fréquence|frecuencia")
COUNT_OR_FREQUENCY = re.compile(r"count|n")
IDENTIFIER = re.compile(r"(.+ )?(id|identifier)|id .+|(case|patient|person|record|user)id")
ROW_NUMBER = re.compile(r"|#|unnamed 0|row ?(names?|numbers?)?|index|no|nr|obs|serial")
NOT_A_COUNT = re.compile(r"(.+ )?(age|year|month|week|day|date|sex|code|zip)|age .+")
INFECTOR = re.compile(r"(infector|source|from|parent|infected by|index case)( id| case)?")
INFECTEE = re.compile(r"(infectee|infected|target|to|child|secondary case|case)( id| case)?")

# These mostly raise doubts, so they can be broad.
ANY_COUNT = re.compile(rf"{COUNT.pattern}|.*(size|grösse|taille|tama[ñn]h?o|grootte|размер|人数).*")
ANY_FREQUENCY = re.compile(
    r"(abs\w* )?(fr[eé][qck]u?[eê]n[a-z]+|fr[eé]qs?|häufigkeit|effectifs?|częstość|četnost|частота"
    r"|度数|頻度|频数)( (abs\w*|percent.*))?"
)
PERHAPS_FREQUENCY = re.compile(
    r"[fn]|counts?|total|number|anzahl|aantal|antal|nombre|households|families"
)
# Not a frequency weight, such as Stata's fweight
WEIGHT = re.compile(r"(?!f ?we|freq).*(weight|wgt|\bwt|wt\b|gewicht|poids|pond[eé]r|peso|вес\b).*")
SHARE = re.compile(
    r"%|(.+ )?(per ?cent\w*|pct|prozent|pourcent\w*|porcent\w*|share|[ck]um(ul\w*)?)( .+)?"
)


def is_familiar(name: str) -> bool:
    """Tell whether a cell is a usual name for a column."""
    usual = (COUNT, FREQUENCY, COUNT_OR_FREQUENCY, IDENTIFIER, INFECTOR, INFECTEE)
    return any(pattern.fullmatch(words_of(name)) for pattern in usual)


def as_position(choice: Choice) -> int | None:
    """Return the position from 1 that a choice could mean."""
    if isinstance(choice, str):
        return int(choice) if re.fullmatch(r"\s*[0-9]{1,9}\s*", choice) else None
    return int(choice)


def find(choice: Choice, names: Sequence[str], option: str, kind: str) -> int:
    """Return the index of a column or sheet. A name wins over the position that it spells."""
    given, position = f"{flag(option)} {quote(choice)}", as_position(choice)
    matches = _positions_named(choice, names) if isinstance(choice, str) else []
    if len(matches) == 1:
        return matches[0] - 1
    if matches and position is None:
        raise Question(f"{given} matches {kind}s {listing(matches)}. Give its position.")
    if position is not None and 1 <= position <= len(names):
        return position - 1
    remedies: list[Remedy] = []
    if kind == "column":
        remedies = [
            ({"header": True}, "if the first row has names"),
            *delimiter_remedies("".join(names)),
        ]
    raise Doubt(f"{given} matches no {kind}. {list_names(names, kind)}", remedies)


def _positions_named(wanted: str, names: Sequence[str]) -> list[int]:
    """Return the positions from 1 that have this very name, or failing that its words."""
    exact = [position for position, name in enumerate(names, 1) if name == wanted]
    return exact or [
        position for position, name in enumerate(names, 1) if words_of(name) == words_of(wanted)
    ]


def list_names(names: Sequence[str], kind: str) -> str:
    """Write a sentence that lists the columns or sheets, with their positions."""
    if len(names) == 1:
        return f"The only {kind} is {quote(names[0]) if names[0] else 'at position 1'}."
    if not any(names):
        return f"The {kind}s have no names, and their positions run from 1 to {len(names)}."
    numbered = [f"{position} {quote(name)}" for position, name in enumerate(names, 1)]
    return f"The {kind}s are {listing(numbered, _MOST_NAMES_LISTED)}."


def as_typed(j: int, names: Sequence[str]) -> str:
    """Return what to type for a column: its name if that is one plain word, or its position."""
    name = names[j]
    is_plain = name.isidentifier() and len(name) <= _LONGEST_NAME_TYPED
    return name if is_plain and names.count(name) == 1 else str(j + 1)
