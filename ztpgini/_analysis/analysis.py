"""`analyze`, and its result."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from .._checks import Floats, refusal, wholes
from .._estimation import model_free
from .._estimation.dispersion import dispersion_pvalue, dispersion_ratio
from .._estimation.estimators import METHODS, estimates, standard
from .._estimation.intervals import Interval, check_level, ztp_interval
from .._estimation.sample import Frequencies, Sample, missing, one_sample, tabulate, unpack
from .._estimation.table import Table
from .._model.law import MAX_LAM, lam_from_excess
from .._model.lorenz import corners
from .._wording import plural
from . import advice, report
from .counts import Counts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_N = 10**12


@dataclass(frozen=True, kw_only=True, repr=False)
class Analysis:
    """The result of `analyze`. It displays as a report, in a terminal or a notebook.

    Every figure is for the positive counts, unless it says otherwise. Once the ZTP is rejected,
    the report leaves out the estimates that need it, and the attributes keep them.

    Attributes
    ----------
    n, zeros, missing : int
        The numbers of positive counts, of zeros and of missing values.
    table : tuple of (int, int)
        The counts as read, zeros included: each count, and its frequency.
    mean, lam : float
        The sample mean, and the fitted λ.
    estimates : dict
        The estimate of G from each method of `gini`.
    recommended : str
        The one to report: "corrected" if the ZTP is not rejected in a sample large enough to
        tell, and otherwise "standard". It lies in [0, 1], and in `model_free_interval`.
    model_free_interval : Interval
        The interval to report, at `confidence_level`. It is conservative: it is padded for long
        tails, so it usually covers more often than its level says.
    model_free_method : str
        Its name, "padded t".
    gini_with_zeros, interval_with_zeros : float and Interval, or None
        The standard Gini of all the counts, and its conservative interval, if there are zeros.
    exact_interval : Interval
        For those who have grounds outside the data to trust the ZTP.
    dispersion, fit_pvalue : float
        The sample variance over the fitted one, and its two-sided p-value. Below λ = 50 that
        comes from 9,999 simulated samples, so it is never under 0.0002.
    fit_rejected : bool
        Whether the p-value is 0.05 or less.
    too_small_to_tell : bool
        The ZTP is not rejected, but there are fewer than 30 positive counts, or fewer than 10 of
        them are 2 or more.
    warnings : tuple of str
        Doubts about whether the counts were read as they were meant.
    notes : tuple of str
        How a file was read, and what was assumed or set aside.
    """

    n: int
    zeros: int
    missing: int
    mean: float
    lam: float
    estimates: dict[str, float]
    gini_with_zeros: float | None
    interval_with_zeros: Interval | None
    confidence_level: float
    exact_interval: Interval
    model_free_interval: Interval
    model_free_method: str
    dispersion: float
    fit_pvalue: float
    fit_rejected: bool
    too_small_to_tell: bool
    recommended: str
    table: tuple[tuple[int, int], ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _verdict: str = field(compare=False)

    @property
    def recommendation(self) -> str:
        """What to report, in words. Its first sentence can be quoted."""
        return report.recommendation(self)

    def __repr__(self) -> str:
        return report.as_text(self)

    def _repr_html_(self) -> str:
        return report.as_html(self)

    def to_dict(self) -> dict[str, Any]:
        """The attributes and the recommendation, ready for `json.dumps`."""
        names = [field.name for field in fields(self) if not field.name.startswith("_")]
        return {name: getattr(self, name) for name in [*names, "recommendation"]}

    def lorenz_curve(self) -> tuple[Floats, Floats]:
        """The Lorenz curve of the sample, with its zeros kept.

        Returns
        -------
        individuals, total : ndarray
            The corners of the curve, from (0, 0) to (1, 1), as from `ztpgini.lorenz_curve`.

        Examples
        --------
        The share of cases who caused 80% of the spread, and the share that the top tenth caused:

        >>> import numpy as np
        >>> from ztpgini import analyze, datasets
        >>> individuals, total = analyze(datasets.load("covid_hong_kong")).lorenz_curve()
        >>> print(f"{1 - np.interp(0.2, total, individuals):.3f}")
        0.197
        >>> print(f"{1 - np.interp(0.9, individuals, total):.3f}")
        0.604
        """
        return corners(*np.array(self.table, float).T)

    def plot(self) -> "Figure":
        """Draw observed against fitted frequencies, and the two Lorenz curves, without zeros."""
        from .plot import fit_figure  # Matplotlib loads only when it is needed.

        return fit_figure(Table(*np.array(self.table, float).T).positive(), self.lam)


def _without_missing(x: Any, freq: Any) -> tuple[Table, int]:
    """The table of the counts that are there, and how many are not."""
    gaps = missing(x)
    if hasattr(freq, "iloc"):  # `unpack` has compared the labels already.
        freq = np.asarray(freq)
    if not gaps.ndim or not gaps.any():
        return one_sample(tabulate(x, freq)), 0
    weights = np.ones(gaps.shape, int) if freq is None else wholes(freq, "freq")
    if weights.size == gaps.size:  # Otherwise `tabulate` refuses them.
        weights = np.where(gaps, 0, weights.reshape(gaps.shape))
    table = one_sample(tabulate(np.where(gaps, 0, np.asarray(x)), weights))
    return table, int((gaps.size if freq is None else np.sum(freq)) - table.n)


def _model_free(table: Table, level: float) -> Interval:
    return Interval(*map(float, model_free.model_free_ends(table, level)))


def analyze(x: Sample, *, freq: Frequencies = None, confidence_level: float = 0.95) -> Analysis:
    """Estimate G from real counts, give a conservative interval, and test the ZTP.

    Not in the paper. On one version of NumPy, the same counts always give the same result.

    Parameters
    ----------
    x : array_like, iterator, Counts or Dataset
        One sample of whole numbers up to 1e8, at least three of them above 0. Zeros and missing
        values (None, NaN, NA or masked) are counted and reported.
    freq : array_like of int, optional
        How often each entry of `x` occurs.
    confidence_level : float
        For all the intervals, from 0.5 to 0.999.

    Returns
    -------
    Analysis
        Print it, or read its attributes.

    Examples
    --------
    >>> from ztpgini import analyze
    >>> result = analyze([0, 1, 2, 3, 4], freq=[168, 32, 16, 6, 1])
    >>> result.n, result.zeros, result.recommended
    (55, 168, 'corrected')
    """
    level = check_level(confidence_level)
    values, frequencies, doubts = unpack(x, freq)
    sample, absent = _without_missing(values, frequencies)
    absent, notes = (x.missing, x.notes) if isinstance(x, Counts) else (absent, ())
    table, zeros = sample.positive(), int(sample.zeros)
    n = int(table.freq.sum())
    if not 3 <= n <= _MAX_N:
        raise ValueError(
            f"The sample must hold from 3 to {_MAX_N:,} counts above 0; "
            f"got {n:,}, and {plural(zeros, 'zero')}."
            + (f" Another {absent:,} had no value (empty, NA or nan)." if absent else "")
        )
    if table.values[-1] > MAX_LAM:
        raise refusal("x", f"counts of at most {MAX_LAM:,.0f}", int(table.values[-1]))

    dispersion, pvalue = float(dispersion_ratio(table)), dispersion_pvalue(table)
    verdict = str(advice.verdict(table, pvalue, dispersion))
    pairs = zip(sample.values.tolist(), sample.freq.tolist(), strict=True)
    return Analysis(
        n=n,
        zeros=zeros,
        missing=absent,
        mean=float(table.total / n),
        lam=float(lam_from_excess(table.excess / n)),
        estimates={name: float(value) for name, value in estimates(table, METHODS).items()},
        gini_with_zeros=float(standard(sample)) if zeros else None,
        interval_with_zeros=_model_free(sample, level) if zeros else None,
        confidence_level=level,
        exact_interval=ztp_interval(n, float(table.excess), level),
        model_free_interval=_model_free(table, level),
        model_free_method=model_free.METHOD,
        dispersion=dispersion,
        fit_pvalue=pvalue,
        fit_rejected=pvalue <= advice.TEST_LEVEL,
        too_small_to_tell=verdict == "untested",
        recommended=str(advice.method_for(verdict)),
        table=tuple((int(count), int(often)) for count, often in pairs if often),
        warnings=doubts,
        notes=notes,
        _verdict=verdict,
    )
