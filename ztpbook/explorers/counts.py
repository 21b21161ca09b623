"""The counts explorer. What the reader types is read and analysed in the browser."""

from itertools import groupby
from typing import Any

import numpy as np
import traitlets
from matplotlib.figure import Figure

from ztpgini import datasets
from ztpgini._analysis import advice
from ztpgini._analysis.analysis import analyze
from ztpgini._checks import refusal, wholes
from ztpgini._estimation.estimators import METHODS, smallest_n
from ztpgini._estimation.intervals import check_level
from ztpgini._estimation.model_free import ENOUGH
from ztpgini._estimation.sample import Frequencies, Sample, unpack
from ztpgini._model.law import MAX_LAM
from ztpgini._style import ESTIMATORS, SKY, NotebookFigure

from .base import Explorer, Setting
from .twin import TWIN, t_quantiles

_MOST_COUNTS = 100_000
_FEWEST_POSITIVE = smallest_n(METHODS)
_FIRST_EXAMPLE = "hares"


def _one_by_one(counts: Any, freq: Any = None) -> list[int]:
    """Validate counts, with or without frequencies, and give them one by one."""
    counts, freq, _ = unpack(counts, freq)
    values = wholes(counts, "counts", 0, int(MAX_LAM))
    if values.ndim != 1:
        raise refusal("counts", "a flat sequence", counts)
    often = np.ones(len(values), int) if freq is None else wholes(freq, "freq")
    if often.shape != values.shape:
        raise refusal("freq", f"one frequency for each of the {len(values):,} counts", freq)
    size = often.sum(dtype=float)  # Whole numbers could overflow.
    if size > _MOST_COUNTS:
        raise ValueError(
            f"`counts` must be at most {_MOST_COUNTS:,} in number; got {size:,.0f}. "
            "For more, call `analyze`."
        )
    return np.repeat(values, often).tolist()


def _to_runs(counts: list[int] | None, widget: Any = None) -> list[list[int]] | None:
    """Each count with how often it repeats in a row, so that a frequency table travels as one."""
    if counts is None:
        return None
    return [[count, len(list(run))] for count, run in groupby(counts)]


def _from_runs(runs: list[list[int]] | None, widget: Any) -> list[int] | None:
    if runs is None:
        return None
    return [count for count, often in runs for _ in range(often)]


def _example(name: str) -> dict[str, Any]:
    table = datasets.load(name)
    return {
        "name": name,
        "title": table.description.partition(",")[0],
        "credit": f"{table.description}. Source: {table.source}.",
        "runs": _to_runs(_one_by_one(table)),
    }


def _constants() -> dict[str, Any]:
    colors = {name: style["color"] for name, style in ESTIMATORS.items()}
    return {
        "LIMITS": {
            "mostCounts": _MOST_COUNTS,
            "largestCount": MAX_LAM,
            "fewestPositive": _FEWEST_POSITIVE,
        },
        "EXAMPLES": [_example(name) for name in datasets.NAMES],
        "COLORS": colors | {"observed": SKY},
        "ENOUGH": ENOUGH,
        "CLOSE_ERRORS": advice.CLOSE_ERRORS,
        "PVALUE_STEP": advice.PVALUE_STEP,
        "ADVICE": {
            "answer": advice.ANSWER,
            "withZeros": advice.WITH_ZEROS,
            "notEnough": advice.NOT_ENOUGH,
            "conservative": advice.CONSERVATIVE,
            "verdicts": advice.VERDICTS,
            "closeCall": advice.CLOSE_CALL,
        },
    }


class CountsExplorer(Explorer):
    """A box for your own counts, with the estimates, model check and advice of `analyze`.

    The browser reads and analyses what is typed, with or without a kernel. It simulates the test's
    p-value with its own random numbers, so its verdict can differ where both say that it is close.

    Parameters
    ----------
    counts : sequence of int, Counts or Dataset, optional
        Up to 100,000 counts, zeros included. The default is the bundled table "hares".
        It is also an attribute that follows the box: a list, or None while the box holds something
        that is not a count. Assign to it to fill the box.
    freq : sequence of int, optional
        How often each of `counts` occurs.
    confidence_level : float
        For the intervals, from 0.5 to 0.999.

    Examples
    --------
    >>> from ztpgini.book import CountsExplorer
    >>> explorer = CountsExplorer([1, 2, 5], freq=[3, 2, 1])
    >>> explorer.counts
    [1, 1, 1, 2, 2, 5]
    >>> explorer.counts = [4, 0, 1, 1]
    >>> explorer
    CountsExplorer(counts=[4, 0, 1, 1])
    """

    _view = "counts"
    _styles = ("explorer", "forms", "counts")
    counts = Setting(help="The counts in the box.", allow_none=True).tag(
        sync=True, to_json=_to_runs, from_json=_from_runs
    )
    _level = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        counts: Sample | None = None,
        *,
        freq: Frequencies = None,
        confidence_level: float = 0.95,
    ) -> None:
        if counts is None and freq is not None:
            raise refusal("freq", "left out when there are no `counts`", freq)
        if counts is None:
            counts = datasets.load(_FIRST_EXAMPLE)
        listed = _one_by_one(counts, freq)
        self._confidence_level = check_level(confidence_level)
        level = {
            "percent": f"{100 * self._confidence_level:g}",
            "quantiles": t_quantiles(self._confidence_level),
        }
        super().__init__(TWIN | _constants(), counts=listed, _level=level)

    def _checked(self, name: str, value: Any) -> list[int]:
        return _one_by_one(value)

    def _picture(self) -> tuple[Figure, str]:
        if np.count_nonzero(self.counts or []) < _FEWEST_POSITIVE:
            figure: Figure = NotebookFigure(figsize=(7.4, 0.5))
            words = f"To see a Gini coefficient, give at least {_FEWEST_POSITIVE} counts above 0."
        else:
            result = analyze(self.counts, confidence_level=self._confidence_level)
            figure, words = result.plot(), result.recommendation
            figure.set_figheight(4.2)
        figure.suptitle(words, fontsize=10, wrap=True)
        return figure, words
