"""Decide what each answer earns, and which marks the instructor must give or confirm.

The notebook is run from top to bottom, as the student ran it. An answer that is not plainly right
there is run again by itself, in a fresh kernel with only the setup. It keeps the better mark.
Wherever that mark could still be unjust, in either direction, there is a *doubt*.
"""

import ast
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..exercises.forbidden import forbidden_in, reads
from ..exercises.marking import READY_MADE
from ..notebooks.exercises import Cell, text
from ..notebooks.notebook import Notebook
from .cells import (
    Part,
    errors,
    is_answer,
    is_code,
    is_graded,
    is_setup,
    name_of,
    only_prepares,
    parts,
    role,
    score,
    statements,
    variables,
)
from .kernels import KERNEL_DIED
from .step06_collect_chapters import Version

# Code that fails in these ways may have been right on the student's own computer.
_ERRORS_OF_PLACE = re.compile(
    rf"\b({KERNEL_DIED}|CellTimeoutError|MemoryError|StdinNotImplementedError"
    r"|EOFError|ImportError|ModuleNotFoundError|FileNotFoundError|PermissionError|OSError"
    r"|URLError|HTTPError|ConnectionError|UsageError|SystemExit)\b|module \S+ has no attribute"
)
_REQUIRES = re.compile(r'require\("(?P<exercise>[\w-]+)", (?P<variable>\w+)')

Run = Callable[[Sequence[Cell]], list[Cell]]


@dataclass
class Judged:
    """Both mappings are by graded cell. A remark explains a mark that is in no doubt."""

    notebook: Notebook
    doubts: dict[str, str]
    remarks: dict[str, str]


def _is_short(cell: Cell) -> bool:
    """Whether nbgrader by itself would give this cell less than its points."""
    earned = score(cell)
    return earned is not None and earned < role(cell)["points"]


def _earned(cells: Sequence[Cell]) -> float:
    return sum(score(cell) or 0 for cell in cells)


def _is_plainly_right(part: Part, starters: Sequence[Cell]) -> bool:
    """If its code broke off, or never set what is tested, another cell's result may have passed."""
    tested = variables(starters, ast.Store) & variables(part.tests, ast.Load)
    is_its_own = tested <= variables(part.work, ast.Store) and not errors(part.cells)
    return is_its_own and not any(map(_is_short, part.tests))


def _failure(cells: Sequence[Cell]) -> list[str]:
    """What the student's code raised. Only if it ran through do the tests' errors say more."""
    return errors(cell for cell in cells if not is_graded(cell)) or errors(cells)


def loose_cells(notebook: Notebook, given: Notebook) -> list[Cell]:
    """The cells that a student added, other than code which led up to a test that passed."""
    loose = []
    for part in parts(notebook, given):
        has_passed = part.tests and not any(map(_is_short, part.tests))
        before_the_test = part.cells[: part.cells.index(part.tests[-1])] if has_passed else []
        added = (cell for cell in part.added if not only_prepares(cell))
        loose += [cell for cell in added if not (is_code(cell) and cell in before_the_test)]
    return loose


def _forbidden(test: Cell, code: Sequence[Cell]) -> str | None:
    """What the question forbids and the answer uses, as the `code` or the test's verdict shows."""
    if not (call := _REQUIRES.search(text(test))):
        return None
    if used := forbidden_in(call["exercise"], call["variable"], statements(code)):
        return used
    printed = "".join("".join(output.get("text", "")) for output in test["outputs"])
    return "the package's ready-made answer" if READY_MADE.message in printed else None


def doubts_in(notebook: Notebook, given: Notebook) -> dict[str, str]:
    """What an executed notebook shows by itself."""
    has_loose_cells = bool(loose_cells(notebook, given))
    of_place = _ERRORS_OF_PLACE.search("\n".join(errors(notebook["cells"])))
    doubts, code = {}, list(filter(is_setup, notebook["cells"]))
    for part in parts(notebook, given):
        code += part.work
        for cell in filter(is_graded, part.cells):
            name, is_attempted_test = name_of(cell), cell in part.tests and bool(part.work)
            if not _is_short(cell):
                if score(cell) and not part.work:
                    doubts[name] = "the test passes, though the answer's cell is untouched"
                elif is_attempted_test and (used := _forbidden(cell, code)):
                    doubts[name] = f"it uses {used}, which the question forbids"
            elif is_attempted_test and of_place:
                doubts[name] = f"marking met {of_place[0]}, and the student may not have"
            elif is_attempted_test and not errors([cell]) and not score(cell):
                doubts[name] = "the test raised no error, and gave no points or printed a warning"
            elif has_loose_cells:
                doubts[name] = "cells were added to the notebook, and may hold the answer"
    return doubts


def _could_be_anothers_fault(
    part: Part, earlier: Sequence[Part], given: Notebook, run: Run
) -> bool:
    """Whether it builds on an answer that failed, or passes once the reading is as it was given."""
    needed = reads(*statements(part.work))
    failed = (x for x in earlier if errors(x.work) or any(map(_is_short, x.tests)))
    if any(needed & variables(each.work, ast.Store) for each in failed):
        return True
    if not any(each.work for each in earlier):
        return False
    start = list(map(name_of, given["cells"])).index(part.names[0])
    reading = [cell for cell in given["cells"][:start] if not (is_answer(cell) or is_graded(cell))]
    return _earned(run([*reading, *part.cells])[len(reading) :]) > _earned(part.cells)


def judge(notebook: Notebook, version: Version, run: Run) -> Judged:
    """The version's own doubts count for any cell that falls short of its points."""
    notebook, given = notebook | {"cells": run(notebook["cells"])}, version.given
    own = parts(notebook, given)
    judged = Judged(notebook, {}, {})
    for place, (part, original) in enumerate(zip(own, parts(given, given), strict=True)):
        starters = [cell for cell in original.cells if is_answer(cell)]
        if not (part.tests and part.work) or _is_plainly_right(part, starters):
            continue
        earlier = notebook["cells"][: notebook["cells"].index(part.cells[0])]
        # Other imports come first, so that they cannot replace a name that the setup gives.
        imports = [cell for cell in earlier if only_prepares(cell) and not is_setup(cell)]
        setup = [*imports, *filter(is_setup, earlier)]
        alone = run([*setup, *part.cells])[len(setup) :]
        names = list(map(name_of, part.tests))
        gain = _earned(alone) - _earned(part.cells)
        if gain > 0:
            for cell, again in zip(part.cells, alone, strict=True):
                cell.update(again)
            remark = "This was run by itself, because another cell changed something that it uses."
            judged.remarks |= dict.fromkeys(names, remark)
        elif gain < 0:
            judged.doubts |= dict.fromkeys(names, "it may pass only on another cell's result")
        elif _failure(alone) != _failure(part.cells) and _could_be_anothers_fault(
            part, own[:place], given, run
        ):
            failed = (name_of(cell) for cell in part.tests if _is_short(cell))
            judged.doubts |= dict.fromkeys(failed, "it leans on other cells, which may be at fault")

    short = {name_of(cell) for cell in notebook["cells"] if _is_short(cell)}
    judged.doubts |= {name: doubt for name, doubt in version.doubts.items() if name in short}
    judged.doubts |= doubts_in(notebook, given) | version.holds
    return judged
