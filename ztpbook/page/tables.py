"""A study's results as a table, in a notebook and in a manuscript."""

from dataclasses import dataclass
from math import floor, isfinite, isnan, log10

import pandas as pd

from .latex import as_floats
from .results import checked_results, in_order

_MOST_DECIMALS, _LARGEST_PLAIN = 5, 1e5
_ROUNDING = 1e-9  # An error below this share of its value comes from floating point alone.


def _significant(value: float, digits: int = 3) -> str:
    return "—" if isnan(value) else f"{value:#.{digits}g}".removesuffix(".")


def _with_error(value: float, error: float) -> tuple[str, str]:
    """Both, rounded to the second digit of the error."""
    if error <= _ROUNDING * abs(value):
        return f"{value:.3g}", "0"
    places = max(0, 1 - floor(log10(error))) if isfinite(value + error) else None
    if places is None or places > _MOST_DECIMALS or abs(value) >= _LARGEST_PLAIN:
        return _significant(value), _significant(error, 2)
    return f"{value:z.{places}f}", f"{error:.{places}f}"


@dataclass(repr=False, eq=False)
class StudyTable:
    _text: pd.DataFrame
    _caption: str
    _measure: str

    def __repr__(self) -> str:
        return f"{self._caption}\n{self._text.to_string()}"

    def _repr_html_(self) -> str:
        return f"<p>{self._caption}</p>{self._text.to_html(border=0)}"

    def to_latex(self, *, note: str = "", label: str | None = None) -> str:
        caption = f"{self._caption} {note}".strip()
        return as_floats(self._text, caption, label or f"tab:{self._measure}")


def study_table(
    table: pd.DataFrame, measure: str, *, exact: pd.DataFrame | None = None, by: str = "lam"
) -> StudyTable:
    """Lay out a study's results, with a row for each cell and columns for each estimator.

    It takes what `study_figure` takes, and groups the rows by the column `by`. Exact values join
    the results by cell and label, in any order. A relative bias is given in per cent, and a bias
    or MSE times 1,000.

    Returns
    -------
    table
        A notebook shows all of its rows. Its method ``to_latex(note="", label=None)`` returns
        floats for LaTeX, which need ``booktabs``. The note is plain text to end the caption,
        and the label is by default ``tab:`` and the measure, as in ``tab:mse``.
    """
    table, exact, along, name = checked_results(table, measure, exact, by)
    scale, unit = (100, "in per cent") if measure == "relative_bias" else (1000, "times 1,000")
    caption = f"{name.capitalize()}, {unit}."
    every = pd.MultiIndex.from_product([in_order(table[by]), in_order(table[along])])
    cells = every[every.isin(table.set_index([by, along]).index)]

    def column(source: pd.DataFrame, label: str, name: str) -> pd.Series:
        rows = source[source["estimator"] == label].set_index([by, along])
        return scale * rows[name].astype(float).reindex(cells)

    columns = {}
    for label in in_order(table["estimator"]):
        values = column(table, label, measure)
        columns[label, "value"] = [*map(_significant, values)]
        if f"{measure}_se" in table:
            pairs = map(_with_error, values, column(table, label, f"{measure}_se"))
            columns[label, "value"], columns[label, "SE"] = map(list, zip(*pairs, strict=True))
        if exact is not None and (known := column(exact, label, measure)).notna().any():
            columns[label, "exact"] = [*map(_significant, known)]
    if f"{measure}_se" in table:
        caption += " Each value is simulated, and SE is its Monte Carlo standard error."
    text = pd.DataFrame(columns, cells.set_names(["λ" if k == "lam" else k for k in (by, along)]))
    text = text.rename(index=lambda key: f"{key:.13g}" if isinstance(key, float) else str(key))
    return StudyTable(text, caption, measure)
