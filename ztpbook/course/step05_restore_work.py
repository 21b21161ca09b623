"""Put a student's work into a fresh copy of their notebook, however their editor saved it.

Only text is taken from a hand-in: its answers, and its other cells where they stood.
"""

import re
from collections import Counter
from collections.abc import Sequence

from ..notebooks.exercises import Cell, tagged, text
from ..notebooks.notebook import Notebook
from .cells import (
    NOT_RUN_IN_MARKING,
    TYPES_AN_ID,
    is_answer,
    is_code,
    name_of,
    only_prepares,
    plain,
    unlinked,
)

# The share of a locked cell's words that an edited copy keeps, as when its values were changed.
_RESEMBLANCE = 0.7
# A line such as `%pip install ...` would change the instructor's Python, for the whole class.
_INSTALLS = re.compile(r"(?m)^([ \t]*)([%!] *(?:\S+ -m )?(?:pip3?|uv|conda|mamba)\b)")
_NOT_RUN = "# Typed in a locked cell, and not run:"


def _share_of_words(original: Cell, cell: Cell) -> float:
    wanted, found = (Counter(re.findall(r"\w+", text(each))) for each in (original, cell))
    return (wanted & found).total() / max(wanted.total(), 1)


def _likeness(original: Cell, cell: Cell) -> tuple[bool, bool, bool, float] | None:
    """The signs that `cell` is `original`, the surest first, or None if there is none."""
    same_id, same_name = cell["id"] == original["id"], name_of(cell) == name_of(original)
    if is_answer(original):  # Its text is no guide: several exercises start with the same.
        return (same_id, same_name, False, 0) if same_id or same_name else None
    share = _share_of_words(original, cell) if is_code(cell) == is_code(original) else 0
    if same_id or same_name or share >= _RESEMBLANCE:
        return same_id, same_name, plain(cell) == plain(original), share
    return None


def _between_neighbours(
    order: int, named: Sequence[Cell], places: dict[int, int], end: int
) -> range:
    """The places after the locked cell before this named one, and before the next that is known."""
    locked = {other: place for other, place in places.items() if not is_answer(named[other])}
    first = max((place + 1 for other, place in locked.items() if other < order), default=0)
    stop = min((place for other, place in places.items() if other > order), default=end)
    return range(first, stop)


def _places(cells: Sequence[Cell], named: Sequence[Cell], given: Notebook) -> dict[int, int]:
    """The position in `cells` of each named cell that is there, under its position in `named`."""
    prose = {plain(cell) for cell in given["cells"] if not name_of(cell)}
    free = [place for place, cell in enumerate(cells) if plain(cell) not in prose]
    places: dict[int, int] = {}

    # Of two equal copies the later is taken, so that a test follows all the work on its answer.
    pairs = [
        (likeness, place, order)
        for order, original in enumerate(named)
        for place in free
        if not is_answer(original) and (likeness := _likeness(original, cells[place]))
    ]
    for _, place, order in sorted(pairs, reverse=True):
        if order not in places and place in free:
            places[order] = place
            free.remove(place)

    for order, original in enumerate(named):
        if is_answer(original):
            under_question = _between_neighbours(order, named, places, len(cells))
            if (found := _answer_place(original, cells, free, under_question)) is not None:
                places[order] = found
                free.remove(found)
    return places


def _answer_place(
    original: Cell, cells: Sequence[Cell], free: Sequence[int], under_question: range
) -> int | None:
    """The cell with the answer's id or name. Failing that, the last of its type in its place."""
    labelled = [
        (place in under_question, likeness, place)
        for place in free
        if (likeness := _likeness(original, cells[place]))
    ]
    if labelled:
        return max(labelled)[-1]
    alike = [
        place
        for place in free
        if place in under_question and is_code(cells[place]) == is_code(original)
    ]
    return max((place for place in alike if plain(cells[place])), default=None)


def _filled(original: Cell, work: Cell) -> Cell:
    """`original`, with the text and the pasted pictures of `work`."""
    source = unlinked(text(work))  # Code holds links too, in the sentences that it prints.
    if is_code(original):
        source = _INSTALLS.sub(rf"\1{NOT_RUN_IN_MARKING}\2", source)
        return original | {"source": source, "outputs": [], "execution_count": None}
    pictures = {"attachments": work["attachments"]} if work.get("attachments") else {}
    return original | {"source": source} | pictures


def _own(cell: Cell) -> Cell:
    return _filled({"cell_type": cell["cell_type"], "metadata": {}}, cell)


def _typed_into(locked: Cell, cell: Cell) -> list[Cell]:
    """What a student typed in a locked cell, as a cell of their own. Not every editor locks one."""
    known = plain(locked).splitlines()
    lines = [line for line in plain(cell).splitlines() if line not in known]
    lines = [line for line in lines if not TYPES_AN_ID.match(line)]
    if not lines:
        return []
    typed = _own(cell | {"cell_type": locked["cell_type"], "source": "\n".join(lines)})
    if only_prepares(typed):
        return [typed]
    if tagged(locked, "setup") or tagged(locked, "imports"):  # The answers may need what it gained.
        return [_own(cell)]
    if is_code(locked):
        lines = [_NOT_RUN, *(f"# {line}" for line in lines)]
    return [typed | {"source": "\n".join(lines)}]


def returned(cells: Sequence[Cell], given: Notebook) -> dict[str, Cell]:
    """Each named cell as it came back, if it did."""
    named = [_filled(cell, cell) for cell in given["cells"] if name_of(cell)]
    return {name_of(named[i]): cells[place] for i, place in _places(cells, named, given).items()}


def restored(cells: Sequence[Cell], given: Notebook) -> Notebook:
    """The notebook to mark, from the cells that came back and the notebook that was `given`.

    Restoring the result again changes nothing.
    """
    named = [_filled(cell, cell) for cell in given["cells"] if name_of(cell)]
    order_at = {place: order for order, place in _places(cells, named, given).items()}
    opening: list[Cell] = []
    following: list[list[Cell]] = [[] for _ in named]
    current = opening
    for place, cell in enumerate(cells):
        if (order := order_at.get(place)) is None:
            current.append(_own(cell))
            continue
        current = following[order]
        if not is_answer(named[order]):
            current += _typed_into(named[order], cell)
        elif plain(cell) not in ("", plain(named[order])):
            named[order] = _filled(named[order], cell)

    ordered = opening
    for cell, after in zip(named, following, strict=True):
        ordered += [cell, *after]
    return given | {"cells": [{"id": f"own-{i}"} | cell for i, cell in enumerate(ordered)]}


def students_work(executed: Notebook, given: Notebook) -> Notebook:
    """What the student handed in, from a notebook that any version of marking ran."""
    locked = {name_of(c): c for c in given["cells"] if name_of(c) and not is_answer(c)}
    return restored([locked.get(name_of(cell), cell) for cell in executed["cells"]], given)
