"""The helpers that chapters call: checks and figures."""

from itertools import combinations

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_pdf import PdfPages

import ztpgini as zg
from ztpbook.page import display
from ztpgini import book


@pytest.mark.parametrize("other", [1.00001, -1, np.inf])
@pytest.mark.parametrize("quiet", [False, True])
def test_compare_stops_on_disagreement(other, quiet):
    with pytest.raises(AssertionError, match="should agree"):
        book.compare(one=1, other=other, quiet=quiet)


def test_a_quiet_comparison_prints_nothing(capsys):
    book.compare(one=0.3, other=0.1 + 0.2, quiet=True)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("number", [0, 1, 0.3, np.float64(0.3)])
def test_a_number_may_be_labelled_quiet(number, capsys):
    book.compare(quiet=number, loud=number)
    assert capsys.readouterr().out == f"quiet  {number}\nloud   {number}\nThey agree.\n"
    with pytest.raises(AssertionError, match="should agree"):
        book.compare(one=7, other=7, quiet=number)


def test_show_keeps_captions_as_text(monkeypatch):
    shown = []
    monkeypatch.setattr(display, "display", lambda bundle, raw: shown.append(bundle))
    book.show(book.panels()[0], "a <b>", alt='say "x"')
    assert "<figcaption>a &lt;b&gt;</figcaption>" in shown[0]["text/html"]
    assert 'alt="say &quot;x&quot;"' in shown[0]["text/html"]


@pytest.mark.parametrize("measure", ["bias", "relative_bias", "mse"])
def test_study_figure_draws_the_table(measure):
    table = zg.simulate([2, 0.5], [30, 5], rng=0)
    axes = book.study_figure(table, measure).axes
    assert [ax.get_title() for ax in axes] == ["λ = 0.5", "λ = 2"]
    for ax, lam in zip(axes, [0.5, 2], strict=True):
        assert [bars.get_label() for bars in ax.containers] == ["standard", "corrected"]
        for bars in ax.containers:
            rows = table[(table["lam"] == lam) & (table["estimator"] == bars.get_label())][::-1]
            lengths = [high[1] - low[1] for low, high in bars.lines[2][0].get_segments()]
            assert list(bars.lines[0].get_ydata()) == list(rows[measure])
            assert lengths == pytest.approx(list(4 * rows[f"{measure}_se"]))


def test_study_figure_draws_exact_curves():
    exact = zg.exact_performance(1, [5, 7, 10], methods="standard")
    points = zg.simulate(1, [5, 10], methods="standard", rng=0)
    (ax,) = book.study_figure(points, "mse", exact=exact).axes
    assert ax.lines[0].get_xydata().tolist() == exact[["n", "mse"]].to_numpy().tolist()


def test_an_exact_value_is_marked_even_with_no_line_to_draw():
    points = zg.simulate(1, 5, rng=0)
    (ax,) = book.study_figure(points, "mse", exact=zg.exact_performance(1, 5)).axes
    dashes = [line for line in ax.lines if line.get_marker() == "_"]
    assert [line.get_markevery() for line in dashes] == [[0], [0]]
    assert len({bars.lines[0].get_xdata()[0] for bars in ax.containers}) == 2


@pytest.mark.parametrize(("known", "legend"), [(1, ["exact"]), (0, [])])
def test_the_legend_names_exact_values_only_if_some_are_drawn(known, legend):
    exact = zg.exact_performance(1, 5)
    exact.loc[known:, "mse"] = np.nan
    figure = book.study_figure(zg.simulate([1, 200], 5, rng=0), "mse", exact=exact)
    names = [text.get_text() for text in figure.legends[0].get_texts()]
    assert names == ["standard", "corrected", *legend]


def own_table(labels=("bootstrap", "standard"), panels=(0.6, 0.3), sizes=(5, 10, 30, 50)):
    cells = pd.MultiIndex.from_product([panels, sizes, labels], names=["p", "n", "estimator"])
    table = cells.to_frame(index=False)
    return table.assign(bias=-0.1 / table["n"], bias_se=0.001, mse=1e-7 / table["n"])


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_panels_follow_any_column_and_show_the_signed_bias():
    figure = book.study_figure(own_table(), "bias", by="p")
    assert [ax.get_title() for ax in figure.axes] == ["p = 0.3", "p = 0.6"]
    assert legend_of(figure) == ["bootstrap", "standard"]
    low, high = figure.axes[0].get_ylim()
    assert low < -0.1 / 5 - 2 * 0.001 < 0 < high
    named = book.study_figure(own_table(panels=["Zipf", "geometric", "Borel"]), "mse", by="p")
    assert [ax.get_title() for ax in named.axes] == ["Zipf", "geometric", "Borel"]


def test_a_relative_bias_that_kept_its_sign_is_not_cut_off():
    table = own_table().rename(columns={"bias": "relative_bias"})
    figure = book.study_figure(table, "relative_bias", by="p")
    assert figure.axes[0].get_ylim()[0] < table["relative_bias"].min()
    assert "absolute" not in figure.get_supylabel()


def test_every_estimator_has_a_look_of_its_own_and_stays_in_its_panel():
    labels = [*"abcdefg", "standard", "jackknife"]
    ax = book.study_figure(own_table(labels), "bias", by="p").axes[0]
    points = [bars.lines[0] for bars in ax.containers]
    assert len({(p.get_color(), p.get_marker(), p.get_markerfacecolor()) for p in points}) == 9
    assert points[-2].get_color() == book.style("standard")["color"]
    low, high = ax.get_xlim()
    assert all(low < x < high for line in points for x in line.get_xdata())


def test_labels_stay_text_unless_they_are_mathematics():
    labels = ["_a", "$5 or $6", r"$\nosuch$", "50% & more", r"$\hat G_2$", 7]
    figure = book.study_figure(own_table(labels), "mse", by="p")
    figure.render("png")
    assert legend_of(figure) == ["_a", r"\$5 or \$6", r"\$\nosuch\$", *labels[3:5], "7"]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (own_table(), {"by": "lam"}, "column 'lam'; got 'p', .* with `by`"),
        (own_table(), {"by": "estimator"}, "`by` must be the name of a column other than"),
        (own_table(), {"by": "n"}, "`table` must have the column 'lam'"),
        (own_table().drop(columns="bias"), {}, "`table` must have the column 'bias'"),
        (own_table(sizes=[5, 5]), {}, "several for p = 0.6, n = 5 and 'bootstrap'"),
        (own_table(), {"exact": own_table(sizes=[7, 7])}, "`exact` must have one row for each"),
        (own_table(panels=[0.3, np.nan]), {}, "a value of 'p' in every row"),
        (own_table(sizes=[-1, 5]), {}, "from 1 to inf; got -1"),
        (own_table().iloc[:0], {}, "at least one row"),
        ({"n": [5]}, {}, "`table` must be a pandas DataFrame"),
    ],
)
@pytest.mark.parametrize("present", [book.study_figure, book.study_table])
def test_a_table_that_cannot_be_shown_truly_is_refused(present, table, options, message):
    with pytest.raises(ValueError, match=message):
        present(table, "bias", **{"by": "p"} | options)


@pytest.mark.parametrize("present", [book.study_figure, book.study_table])
@pytest.mark.parametrize(
    ("exact", "message"),
    [
        (own_table(["paper"]), "no 'estimator' .* has 'paper', and not 'bootstrap' and 'standard'"),
        (own_table(panels=[0.5]), "no 'p' .* has '0.5', and not '0.6' and '0.3'"),
    ],
)
def test_exact_values_that_match_nothing_get_one_warning(present, exact, message):
    with pytest.warns(UserWarning, match=message) as caught:
        present(own_table(), "bias", exact=exact, by="p")
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize(
    ("lams", "scale"), [(np.arange(1, 25) / 4, "linear"), (np.geomspace(1e-3, 10, 24), "log")]
)
def test_a_fine_grid_of_rates_goes_along_the_axis(lams, scale):
    exact = zg.exact_performance(lams[::-1], [10, 5])
    points = exact.assign(bias_se=0.001)
    figure = book.study_figure(points, "bias", exact=exact, by="n")
    assert [ax.get_title() for ax in figure.axes] == ["n = 5", "n = 10"]
    assert figure.get_supxlabel().startswith("rate λ")
    for ax, n in zip(figure.axes, [5, 10], strict=True):
        assert ax.get_xscale() == scale
        assert list(ax.lines[0].get_xdata()) == list(lams)
        assert ax.lines[0].get_ydata() == pytest.approx(zg.gini_bias(lams, n))
        for bars in ax.containers:
            nearest = np.abs(bars.lines[0].get_xdata()[:, None] - lams).argmin(axis=1)
            assert list(nearest) == list(range(24))


@pytest.mark.parametrize("panels", [7, 9, 24])
def test_many_panels_and_a_long_legend_stay_within_nine_inches(panels):
    figure = book.study_figure(own_table(LONG, range(panels), [5, 10]), "mse", by="p")
    figure.draw_without_rendering()
    assert len(figure.axes) == panels
    assert figure.get_figheight() <= 9
    assert min(min(ax.bbox.size) for ax in figure.axes) / figure.dpi > 1


def test_the_callers_settings_neither_change_nor_show():
    def drawn():
        figure = book.study_figure(own_table(), "bias", by="p")
        figure.set_size_inches(3.3, 2.2)
        return figure.render("png", dpi=60), figure.render("pdf")

    theirs = {"font.size": 30, "text.usetex": True, "xtick.major.size": 20, "axes.grid": False}
    theirs |= {"savefig.facecolor": "black", "pdf.use14corefonts": True, "lines.linewidth": 9}
    with mpl.style.context("default"):
        plain = drawn()
    with mpl.style.context(["default", "dark_background", theirs]):
        before = mpl.rcParams.copy()
        assert drawn() == plain
        assert dict.items(mpl.rcParams) == dict.items(before)


def test_the_callers_typeface_is_kept():
    with mpl.rc_context({"font.family": "serif"}):
        assert b"DejaVuSerif" in book.study_figure(own_table(), "mse", by="p").render("pdf")


def drawn_texts(figure):
    texts = [*figure.texts, *figure.legends[0].get_texts()]
    for ax in figure.axes:
        low, high = ax.get_ylim()
        texts += [ax.title, ax.yaxis.get_offset_text(), *ax.get_xticklabels()]
        texts += [text for text in ax.get_yticklabels() if low <= text.get_position()[1] <= high]
    return [text for text in texts if text.get_text()]


LONG = ["standard", "a parametric bootstrap, iterated twice", "half-sample jackknife"]


@pytest.mark.parametrize(
    ("table", "measure", "height"),
    [
        (own_table(["standard", "corrected", "bootstrap"], [0.1, 0.5, 1, 2]), "bias", 3.4),
        (own_table(panels=[1], sizes=range(2, 200)), "bias", 2.2),
        (own_table(LONG, ["zero-truncated negative binomial", "b"], [3, 10**4, 10**9]), "mse", 3),
    ],
    ids=["the paper's grid", "many sizes", "long labels"],
)
def test_no_text_is_clipped_or_overlaps_on_the_page_or_in_a_column(table, measure, height):
    figure = book.study_figure(table, measure, by="p")
    for size, points in [(figure.get_size_inches(), {10, 11, 12}), ((3.3, height), {8})]:
        figure.set_size_inches(size)
        figure.draw_without_rendering()
        texts = drawn_texts(figure)
        assert {text.get_fontsize() for text in texts} == points
        boxes = [text.get_window_extent() for text in texts]
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
        for ax in figure.axes:
            assert min(ax.bbox.size) / figure.dpi > 0.8
            assert len(ax.get_xticks()) >= 2


def cholera_figure():
    return zg.analyze(zg.datasets.load("cholera")).plot()


@mpl.rc_context({"pdf.fonttype": 3})
def test_a_pdf_has_no_type_3_fonts_and_the_settings_stay(tmp_path):
    cholera_figure().savefig(tmp_path / "a.PDF", metadata={"Title": "Mine"})
    written = (tmp_path / "a.PDF").read_bytes()
    assert b"/CIDFontType2" in written
    assert b"/Type3" not in written
    assert b"/Title (Mine)" in written
    assert mpl.rcParams["pdf.fonttype"] == 3


@pytest.mark.parametrize("kind", ["pdf", "svg"])
def test_a_saved_figure_does_not_depend_on_the_day(kind, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    cholera_figure().savefig(tmp_path / f"a.{kind}")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000")
    assert cholera_figure().render(kind) == (tmp_path / f"a.{kind}").read_bytes()


@mpl.rc_context({"pdf.fonttype": 3})
def test_a_page_of_the_callers_own_pdf_is_encoded_for_that_pdfs_fonts(tmp_path):
    with PdfPages(tmp_path / "ours.pdf") as ours, PdfPages(tmp_path / "plain.pdf") as plain:
        ours.savefig(cholera_figure())
        mpl.figure.Figure.savefig(cholera_figure(), plain, format="pdf")
    assert (tmp_path / "ours.pdf").stat().st_size == (tmp_path / "plain.pdf").stat().st_size
