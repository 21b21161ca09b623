"""Check a study's results and its exact values, for its figure and its table alike."""

import warnings
from typing import Any

import pandas as pd

from ztpgini._checks import choice, reals, refusal
from ztpgini._wording import listing, quote

_MEASURES = {
    "bias": "bias",
    "relative_bias": "relative bias (absolute value)",
    "mse": "mean squared error",
}
_LOWEST = {"n": 1, "lam": 1e-300}


def _checked(table: Any, name: str, measure: str, by: str, along: str) -> pd.DataFrame:
    """A study's table with its labels as text. No row may be left out."""
    if not isinstance(table, pd.DataFrame):
        raise refusal(name, "a pandas DataFrame", table)
    keys = [by, along, "estimator"]
    for column in [*keys, measure]:
        if column not in table:
            advice = " Name the column that gives the panels with `by`." if column == by else ""
            raise ValueError(
                f"`{name}` must have the column {column!r}; "
                f"got {listing([quote(each) for each in table], 12) or 'none'}.{advice}"
            )
    for column in keys:
        if table[column].isna().any():
            raise ValueError(f"`{name}` must have a value of {column!r} in every row.")
    table = table.astype({"estimator": str, measure: float})
    table[along] = reals(table[along].to_numpy(), f"{name}[{along!r}]", _LOWEST[along])
    repeats = table[table.duplicated(keys)]
    if not repeats.empty:
        panel, place, label = repeats[keys].iloc[0]
        raise ValueError(
            f"`{name}` must have one row for each {by!r}, {along!r} and 'estimator'; got several "
            f"for {by} = {panel}, {along} = {place:g} and {quote(label)}. Pool the runs, keep one "
            "of them, or give each its own label."
        )
    return table


def _matched(exact: pd.DataFrame, table: pd.DataFrame, by: str) -> pd.DataFrame:
    """The exact values that belong to the table's estimators and panels."""
    for column in ("estimator", by):
        shared = exact[column].isin(table[column])
        if not shared.any():
            theirs, ours = (listing([*map(quote, t[column].unique())]) for t in (exact, table))
            message = f"`exact` shares no {column!r} with `table`, so no exact value is shown."
            warnings.warn(f"{message} It has {theirs or 'none'}, and not {ours}.", stacklevel=4)
            return exact[shared]
        exact = exact[shared]
    return exact


def checked_results(table: Any, measure: str, exact: Any, by: str) -> tuple[Any, Any, str, str]:
    """Both tables, the column that makes a cell together with `by`, and the measure's name."""
    name = _MEASURES[choice(measure, "measure", list(_MEASURES))]
    if not isinstance(by, str) or by == "estimator":
        raise refusal("by", "the name of a column other than 'estimator'", by)
    along = "lam" if by == "n" else "n"
    table = _checked(table, "table", measure, by, along)
    if table.empty:
        raise ValueError("`table` must have at least one row; got none.")
    if exact is not None:
        exact = _checked(exact, "exact", measure, by, along)
        exact = _matched(exact, table, by).dropna(subset=measure)
    if (table[measure] < 0).any():
        name = name.removesuffix(" (absolute value)")
    return table, exact, along, name


def in_order(column: pd.Series) -> list[Any]:
    """Its values: numbers rising, and names as they first appear."""
    values = column.unique().tolist()
    return sorted(values) if pd.api.types.is_numeric_dtype(column) else values
