"""The helpers that chapters call: checks and figures."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages

import ztpgini as zg
from ztpgini import book
from ztpgini.book._page import display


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


@pytest.mark.parametrize("measure", ["relative_bias", "mse"])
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
