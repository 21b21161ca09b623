"""`book.study_table`, in a notebook and in LaTeX."""

import re
from html import unescape

import numpy as np
import pandas as pd
import pytest

import ztpgini as zg
from ztpgini import book

from .article import typeset


def rows_of(table):
    """Each row's numbers as a notebook shows them, without its keys."""
    body = table._repr_html_().partition("<tbody>")[2]
    return [re.findall("<td>(.*?)</td>", row) for row in body.split("<tr>")[1:]]


def results(labels=("a",), lams=(1,), sizes=(5,), **columns):
    cells = pd.MultiIndex.from_product([lams, sizes, labels], names=["lam", "n", "estimator"])
    return cells.to_frame(index=False).assign(**{"bias": -0.01234, "bias_se": 0.0012} | columns)


@pytest.mark.parametrize("by", ["lam", "n"])
def test_exact_values_join_by_cell_and_label_in_any_order(by):
    run = zg.simulate([2, 0.5], [10, 5], methods=["corrected", "jackknife", "standard"], rng=0)
    exact = zg.exact_performance([0.5, 1, 2], [5, 7, 10], methods=["plugin", "standard"])
    shuffled = exact.sample(frac=1, random_state=0).reset_index(drop=True)
    rows = np.array(rows_of(book.study_table(run, "bias", exact=shuffled, by=by)), dtype=float)

    cells = [(0.5, 5), (0.5, 10), (2, 5), (2, 10)]
    cells.sort(key=lambda cell: cell[0] if by == "lam" else cell[1])
    assert rows.shape == (4, 7)  # Only "standard" has a column of exact values.
    assert rows[:, 6] == pytest.approx([1000 * zg.gini_bias(*cell) for cell in cells], rel=0.005)
    simulated = 1000 * run.set_index(["lam", "n", "estimator"])["bias"]
    for column, label in [(0, "corrected"), (2, "jackknife"), (4, "standard")]:
        expected = [simulated[lam, n, label] for lam, n in cells]
        assert rows[:, column] == pytest.approx(expected, abs=0.05)


def test_a_missing_value_is_a_dash_and_a_missing_cell_has_no_row():
    run = results(["a", "b"], [1, 2], [5, 10]).iloc[:5]
    table = book.study_table(run, "bias", exact=results(["b"], bias=0.5))
    assert rows_of(table) == [
        ["-12.3", "1.2", "-12.3", "1.2", "500"],
        ["-12.3", "1.2", "-12.3", "1.2", "—"],
        ["-12.3", "1.2", "—", "—", "—"],
    ]


@pytest.mark.parametrize(
    ("value", "error", "shown"),
    [
        (0.29512, 0.0479, ["29.5", "4.8"]),
        (0.29512, 0.000479, ["29.512", "0.048"]),
        (-0.00001, 0.0479, ["0.0", "4.8"]),
        (1, 1e-17, ["100", "0"]),
        (0, 0, ["0", "0"]),
        (7.5e-7, 1e-8, ["7.50e-05", "1.0e-06"]),
        (0.5, np.nan, ["50.0", "—"]),
        (np.inf, np.nan, ["inf", "—"]),
    ],
)
def test_a_value_is_rounded_to_the_second_digit_of_its_error(value, error, shown):
    run = results(relative_bias=value, relative_bias_se=error)
    assert rows_of(book.study_table(run, "relative_bias")) == [shown]


def test_a_table_with_no_errors_does_not_call_itself_simulated():
    table = book.study_table(zg.exact_performance(0.1, 5), "relative_bias")
    assert rows_of(table) == [["15.1", "7.34"]]
    assert repr(table).startswith("Relative bias (absolute value), in per cent.\n")


def test_a_notebook_shows_every_row_and_keeps_labels_as_text():
    label = "<b>" + "long " * 20 + "</b>"
    table = book.study_table(results([label], range(1, 101)), "bias")
    assert len(rows_of(table)) == 100
    assert "<b>" not in table._repr_html_()
    assert label in unescape(table._repr_html_())
    assert "..." not in repr(table)


def test_decimal_points_line_up_and_powers_of_ten_are_typeset(tmp_path):
    run = results(lams=[1e-12, 1, 2], bias=[7.5e-8, -0.1234, 0.00125]).drop(columns="bias_se")
    latex = book.study_table(run, "bias").to_latex()
    assert not re.search(r"\de[+-]\d", latex)
    assert r"7&.50${\times}10^{-5}$" in latex

    page = typeset(latex, tmp_path, words="-bbox")
    places = re.findall(r'xMin="(\S+)" yMin="\S+" xMax="(\S+)" yMax="\S+">(.*?)<', page)
    left, right = ({word: float(place[side]) for *place, word in places} for side in (0, 1))
    digit = 4.25 * 72 / 72.27  # The width of one, in Computer Modern at 8 points.
    (small,) = [word for word in left if word.startswith("7.50")]
    points = [left[small] + digit, right["−123"], left["1.25"] + digit]
    assert points == pytest.approx([points[0]] * 3, abs=0.05)


@pytest.mark.parametrize("options", ["onecolumn", "twocolumn"])
def test_a_long_or_wide_table_continues_under_its_number(options, tmp_path):
    sizes = [*range(2, 46), 10**12]
    run = results(list("ABCDE"), [1.234e-9], sizes, bias=-1.234e-12, bias_se=1e-14)
    latex = book.study_table(run, "bias", exact=run).to_latex(note="Seed_1 & λ̂ 50%.", label="mine")
    after = book.study_table(results(), "bias").to_latex()
    text = typeset(
        rf"See \ref{{mine}}, \ref{{tab:bias}}. {latex}{after}", tmp_path, options=options
    )
    assert "See 1, 2." in text
    assert "50%." in text
    assert text.count("Table 1: (continued)") == latex.count(r"\begin{table*}") - 1 > 1
    assert text.count("−1.23×10") == 2 * len(run)


TEXT = ["my_fn", "50% & more", r"\relax{#1}^~", "$5 or $6", r"$\nosuch$", "=1+1", "[a]", "日本"]
TEXT += ["λ̂ by Höhle", "a_long_name_for_a_bootstrap"]
MATHEMATICS = [r"$\widehat{G}_{\text{bc}}$ & co", r"$\alpha^2$, \$1", r"$\mathbb{E}_λ$", "$Ĝ_1$"]


def test_labels_are_text_unless_they_hold_mathematics(tmp_path):
    latex = book.study_table(results(TEXT + MATHEMATICS), "bias").to_latex()
    text = "".join(typeset(latex, tmp_path).split())
    shown = ["50%&more", r"\relax{#1}^~", "$5or$6", r"$\nosuch$", "=1+1", "[a]", "[U+65E5]"]
    assert [words for words in [*shown, "α2,$1", "bc&co"] if words not in text] == []
    assert "widehat" not in text
    assert r"\mathbb" in text  # The article does not load amssymb, and still compiles.


def test_names_may_group_the_rows(tmp_path):
    run = results(lams=["[0, 1]", "* & _", "$p^2$"]).rename(columns={"lam": "law_name"})
    text = typeset(book.study_table(run, "bias", by="law_name").to_latex(), tmp_path)
    assert text.index("[0, 1]") < text.index("&") < text.index("p2")
