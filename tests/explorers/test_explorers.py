"""The explorers from Python: their traits, their grids and the numbers that they draw."""

import json
import re
import zlib
from base64 import b64decode
from html.parser import HTMLParser
from io import BytesIO

import matplotlib as mpl
import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from ipywidgets import DOMWidget, IntSlider, link
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread
from traitlets import TraitError

import ztpgini as zg
from ztpbook.explorers.page import standalone_html
from ztpbook.explorers.scene import pick
from ztpgini._style import STYLE
from ztpgini.book import (
    BiasExplorer,
    CountsExplorer,
    EstimatorExplorer,
    PopulationExplorer,
    StudyExplorer,
)

METHODS = ["standard", "corrected", "plugin", "unbiased"]
SMALL = {"lams": [0.5, 2], "sizes": [5, 30]}
# Coordinates are rounded to four significant digits.
DRAWN = 6e-4


def scene_of(explorer):
    """The scene as the browser receives it."""
    return json.loads(zlib.decompress(b64decode(explorer.get_state()["_packed_scene"])))


def grids_of(explorer):
    return {slider["name"]: slider["grid"] for slider in scene_of(explorer)["sliders"]}


def panels_of(explorer):
    at = {name: grid.index(getattr(explorer, name)) for name, grid in grids_of(explorer).items()}
    return pick(scene_of(explorer)["panels"], at)


def marks_of(panel, kind):
    return [(np.array(m["x"]), np.array(m["y"])) for m in panel["marks"] if m["kind"] == kind]


def readout_numbers(explorer, label):
    (text,) = (each["text"] for each in scene_of(explorer)["readouts"] if each["label"] == label)
    return np.char.replace(text["values"], "−", "-").astype(float)


@pytest.fixture(scope="module", params=[PopulationExplorer, BiasExplorer, EstimatorExplorer])
def default(request):
    return request.param()


def test_the_default_grid_spans_the_range_and_holds_the_papers_cells(default):
    grids = grids_of(default)
    assert {0.05, 0.1, 0.5, 1, 2, 10} <= set(grids["lam"])
    assert isinstance(default, PopulationExplorer) or {3, 5, 10, 30, 50, 100} <= set(grids["n"])
    assert all(grid == sorted(set(grid)) for grid in grids.values())


def test_it_displays_as_a_widget_as_html_and_as_a_picture(default):
    data, _ = default._repr_mimebundle_()
    assert isinstance(default, DOMWidget)
    assert data["application/vnd.jupyter.widget-view+json"]["model_id"] == default.model_id
    assert not re.search(r"\bimport\b|src=\"(?!data:)|href=|url\(", data["text/html"])
    assert imread(BytesIO(b64decode(data["image/png"]))).std() > 0.05


@pytest.mark.parametrize("kind", [StudyExplorer, CountsExplorer])
def test_an_explorer_that_computes_displays_in_the_same_ways(kind):
    explorer = kind()
    data, _ = explorer._repr_mimebundle_()
    assert isinstance(explorer, DOMWidget)
    assert data["application/vnd.jupyter.widget-view+json"]["model_id"] == explorer.model_id
    assert not re.search(
        r"\bimport\b|src=\"(?!data:)|href=|url\(|fetch|innerHTML", data["text/html"]
    )
    assert imread(BytesIO(b64decode(data["image/png"]))).std() > 0.05


@pytest.mark.parametrize("markup", ["</script>", "</SCRIPT ", "<script>", "<!--", "</style>"])
def test_markup_in_a_comment_is_refused_before_it_can_break_a_page(markup):
    comment = f"/* {markup} */"
    for esm, css in [(comment, ""), ("", comment)]:
        with pytest.raises(ValueError, match="breaks a page"):
            standalone_html("study", esm, css, {}, "", "")


def test_markup_in_the_state_stays_text():
    state = {"text": "</script><!-- ' &amp;"}
    tags = {}
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.update({tag: dict(attributes)})
    parser.feed(standalone_html("study", "", "", state, "", state["text"]))
    assert list(tags) == ["style", "div", "img", "script"]
    assert json.loads(tags["div"]["data-ztp-state"]) == state
    assert tags["img"]["alt"] == state["text"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: EstimatorExplorer(40, 400, lams=40, sizes=400),
        lambda: EstimatorExplorer(1.23456e-12, 1000, lams=1e-12, sizes=1000),
        lambda: BiasExplorer(1.23456e-12, 10_000, **SMALL),
        lambda: PopulationExplorer(100),
        lambda: StudyExplorer(50, 1000, replications=10**6),
        lambda: StudyExplorer(0.01, 2, replications=2),
        lambda: CountsExplorer([0, 1, 2, 10**8]),
        lambda: CountsExplorer([]),
    ],
)
@mpl.rc_context(STYLE)
def test_every_title_lies_inside_the_still_picture(make):
    figure, _ = make()._picture()
    FigureCanvasAgg(figure).draw()
    titles = [*figure.texts, *(t for axes in figure.axes for t in (axes.title, axes._left_title))]
    boxes = [title.get_window_extent() for title in titles if title.get_text()]
    assert len(boxes) > len(figure.axes)
    for i, box in enumerate(boxes):
        assert all(figure.bbox.padded(1).contains(*corner) for corner in box.corners())
        assert not box.count_overlaps(boxes[:i])


def test_the_display_method_of_ipywidgets_7_does_not_hide_the_html(monkeypatch):
    monkeypatch.setattr(DOMWidget, "_ipython_display_", lambda self: None, raising=False)
    data, _ = DisplayFormatter().format(PopulationExplorer(lams=[1]))
    assert {"application/vnd.jupyter.widget-view+json", "text/html", "image/png"} <= set(data)


def test_the_display_follows_an_assigned_value():
    explorer = PopulationExplorer(lams=[1, 2])
    before, _ = explorer._repr_mimebundle_()
    explorer.lam = 2
    after, _ = explorer._repr_mimebundle_()
    assert json.loads(re.search("data-ztp-state='(.*?)'", after["text/html"])[1])["lam"] == 2
    assert after["image/png"] != before["image/png"]


def test_the_readout_of_g_singles_out_the_peak():
    explorer = PopulationExplorer()
    gini, lams = readout_numbers(explorer, "Gini G"), np.array(grids_of(explorer)["lam"])
    assert lams[gini == gini.max()] == pytest.approx([2.208], abs=0.025)


@pytest.mark.parametrize(("n", "root"), [(2, 2.7493), (5, 2.4036), (10, 2.3016), (50, 2.2262)])
def test_the_readout_of_the_bias_brackets_its_change_of_sign(n, root):
    explorer = BiasExplorer()
    grids = grids_of(explorer)
    bias, lams = readout_numbers(explorer, "Bias")[:, grids["n"].index(n)], np.array(grids["lam"])
    assert root - 0.05 < lams[bias < 0].max() < root < lams[bias > 0].min() < root + 0.05


@pytest.mark.parametrize("lam", [0.05, 2.2, 50])
def test_the_population_is_drawn_from_the_package(lam):
    law, lorenz, curve = panels_of(PopulationExplorer(lam))
    ((start, bars),) = marks_of(law, "bars")
    assert bars == pytest.approx(zg.ztpoisson.pmf(start + np.arange(len(bars)), lam), abs=6e-5)
    assert bars.sum() > 0.995
    ((x, y),) = marks_of(lorenz, "area")
    assert 1 - 2 * np.trapezoid(y, x) == pytest.approx(zg.population_gini(lam), abs=2e-4)
    for x, y in (marks_of(curve, "line")[-1], *marks_of(curve, "point")):
        assert y == pytest.approx(zg.population_gini(x), rel=2 * DRAWN)


def test_the_bias_is_drawn_from_the_package():
    lam, n = 0.7, 12
    means, over_lam, over_n = panels_of(BiasExplorer(lam, n))

    def percent(lam, n):
        return pytest.approx(100 * zg.gini_bias(lam, n) / zg.population_gini(lam), abs=0.01)

    (lams, truth), (_, mean) = marks_of(means, "line")
    assert truth == pytest.approx(zg.population_gini(lams), rel=2 * DRAWN)
    assert mean == pytest.approx(zg.expected_gini(lams, n), rel=2 * DRAWN)
    points = [(lam, zg.population_gini(lam)), (lam, zg.expected_gini(lam, n))]
    np.testing.assert_allclose(marks_of(means, "point"), points, rtol=DRAWN)
    lams, heights = marks_of(over_lam, "line")[-1]
    assert heights == percent(lams, n)
    sizes, heights = marks_of(over_n, "line")[-1]
    assert heights == percent(lam, sizes)
    for panel, x in ((over_lam, lam), (over_n, n)):
        assert marks_of(panel, "point") == [(x, percent(lam, n))]


@pytest.mark.parametrize(("lam", "n"), [(0.5, 5), (2, 30), (20, 5)])
def test_the_histograms_agree_with_the_exact_moments(lam, n):
    exact = zg.exact_performance(lam, n, methods=METHODS)
    panels = panels_of(EstimatorExplorer(lam, n, **SMALL))
    for panel, row in zip(panels, exact.itertuples(), strict=True):
        ((start, counts),) = marks_of(panel, "bars")
        step = panel["marks"][0]["step"]
        errors = start + step * np.arange(len(counts)) - row.gini
        assert (panel["title"], counts.sum()) == (row.estimator, panel["y"]["high"])
        # Binning moves an estimate by up to half a step. The rest is four standard errors.
        slack = step / 2 + 4 * np.sqrt(row.mse / counts.sum())
        assert np.average(errors, weights=counts) == pytest.approx(row.bias, abs=slack)
        assert np.average(errors**2, weights=counts) ** 0.5 == pytest.approx(
            row.mse**0.5, abs=slack
        )
        assert marks_of(panel, "point")[0][0] == pytest.approx(row.gini + row.bias, rel=DRAWN)


def test_a_cell_is_seeded_and_does_not_depend_on_the_grid():
    assert panels_of(EstimatorExplorer(**SMALL)) == panels_of(EstimatorExplorer(lams=9, sizes=4))


@pytest.mark.parametrize("kind", [BiasExplorer, EstimatorExplorer])
def test_a_value_off_the_grid_joins_it(kind):
    explorer = kind(0.123, 7, lams=[2, 0.5], sizes=[30, 5])
    assert grids_of(explorer) == {"lam": [0.123, 0.5, 2], "n": [5, 7, 30]}
    explorer.lam, explorer.n = np.float64(1.5), 12.0
    assert repr(explorer) == f"{kind.__name__}(lam=1.5, n=12)"
    assert scene_of(explorer) == scene_of(kind(1.5, 12, lams=[0.123, 0.5, 2], sizes=[5, 7, 30]))


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        (PopulationExplorer, {"lam": 1e-12}),
        (PopulationExplorer, {"lam": 100, "lams": 100}),
        (BiasExplorer, {"lam": 50, "n": 1000}),
        (BiasExplorer, {"lam": 1e-12, "n": 2, "lams": 1e-12, "sizes": 2}),
        (BiasExplorer, {"lam": 100, "n": 10_000, "lams": 100, "sizes": 10_000}),
        (EstimatorExplorer, {"lam": 1e-12, "n": 3, "lams": 100, "sizes": 3}),
        (EstimatorExplorer, {"lam": 0.05, "n": 1000, "lams": 0.05, "sizes": 1000}),
    ],
)
def test_extreme_values_stay_inside_axes_that_have_ticks(kind, arguments):
    explorer = kind(**arguments)
    for panel in panels_of(explorer):
        for side in "xy":
            axis = panel[side]
            drawn = np.hstack([mark[side] for mark in panel["marks"]])
            assert len(axis["ticks"]) >= 2
            assert drawn.clip(axis["low"], axis["high"]) == pytest.approx(drawn, rel=DRAWN, abs=0)
    assert explorer._repr_mimebundle_()[0]["image/png"]


def test_it_links_to_other_widgets_and_takes_values_from_the_browser():
    explorer, other = BiasExplorer(**SMALL), IntSlider()
    link((explorer, "n"), (other, "value"))
    other.value = 8
    assert explorer.n == 8
    explorer.set_state({"lam": 2, "n": 30})
    assert (repr(explorer.lam), other.value) == ("2.0", 30)


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        *[
            (PopulationExplorer, "lam", bad)
            for bad in (0, -1, 101, np.nan, "1", None, True, [1, 2])
        ],
        *[(PopulationExplorer, "lams", bad) for bad in ([], [1, 1], [1, np.inf], [[1, 2]])],
        *[(BiasExplorer, "n", bad) for bad in (1, 2.5, 10_001, "5")],
        (BiasExplorer, "sizes", [1, 5]),
        (EstimatorExplorer, "n", 2),
        (EstimatorExplorer, "sizes", [2, 5]),
        *[(StudyExplorer, "lam", bad) for bad in (0.009, 50.1, None)],
        *[(StudyExplorer, "n", bad) for bad in (1, 1001, 2.5)],
        *[(StudyExplorer, "replications", bad) for bad in (1, 10**6 + 1)],
        *[(StudyExplorer, "seed", bad) for bad in (-1, 0.5, 2**53 + 1, None)],
        *[
            (CountsExplorer, "counts", bad)
            for bad in ([1, -1], [1.5], [np.nan], "1 2", 3, [[1, 2]], [10**8 + 1], [1] * 100_001)
        ],
        (CountsExplorer, "freq", [1, 2]),
        (CountsExplorer, "confidence_level", 95),
    ],
)
def test_a_bad_argument_is_refused_by_name(kind, name, value):
    with pytest.raises(ValueError, match=f"`{name}` must be .*; got"):
        kind(**{name: value})


@pytest.mark.parametrize(("name", "value"), [("lam", -1), ("lam", "2"), ("n", 1), ("n", 5.5)])
def test_a_bad_assignment_is_refused_and_changes_nothing(name, value):
    explorer = BiasExplorer(**SMALL)
    before = explorer.get_state()
    with pytest.raises(ValueError, match=f"`{name}` must be .*; got"):
        setattr(explorer, name, value)
    assert explorer.get_state() == before


def in_a_batch(explorer, values):
    with explorer.hold_trait_notifications():
        for name, value in values.items():
            setattr(explorer, name, value)


def from_the_browser(explorer, values):
    runs = {"counts": [[count, 1] for count in values["counts"]]} if "counts" in values else {}
    explorer.set_state(values | runs)


@pytest.mark.parametrize("assign", [in_a_batch, from_the_browser])
@pytest.mark.parametrize(
    ("make", "bad", "good"),
    [
        (lambda: PopulationExplorer(lams=[1]), {"lam": -1}, {"lam": 3}),
        (lambda: BiasExplorer(**SMALL), {"lam": 0.123, "n": 1}, {"lam": 0.123, "n": 7}),
        (lambda: BiasExplorer(**SMALL), {"n": 8, "lam": "x"}, {"n": 30}),
        (lambda: EstimatorExplorer(**SMALL), {"n": 2}, {"n": 3}),
        (StudyExplorer, {"seed": 1, "n": 1}, {"n": 2}),
        (CountsExplorer, {"counts": [1, -1]}, {"counts": [1, 2, 3]}),
    ],
)
def test_a_refused_value_undoes_its_batch_and_leaves_the_explorer_working(assign, make, bad, good):
    explorer, fresh, seen = make(), make(), []
    explorer.observe(seen.append, list(bad))
    before = explorer.get_state()
    with pytest.raises(ValueError, match=f"`{list(bad)[-1]}` must be") as refused:
        assign(explorer, bad)
    assert isinstance(refused.value, TraitError)
    assert (explorer.get_state(), seen) == (before, [])
    assign(explorer, good)
    for name, value in good.items():
        setattr(fresh, name, value)
    html, expected = (each._repr_mimebundle_()[0]["text/html"] for each in (explorer, fresh))
    assert html == expected


def test_a_linked_slider_cannot_break_an_explorer():
    explorer, other = BiasExplorer(**SMALL), IntSlider()
    link((explorer, "n"), (other, "value"))
    with pytest.raises(ValueError, match="`n` must be"):
        other.set_state({"value": 1})
    assert explorer.n == 5
    other.set_state({"value": 8})
    assert panels_of(explorer) == panels_of(BiasExplorer(n=8, **SMALL))


def test_counts_keep_their_order_and_a_table_travels_as_a_table():
    explorer = CountsExplorer(np.array([3.0, 1, 1, 3]))
    assert repr(explorer.counts) == "[3, 1, 1, 3]"
    explorer.counts = zg.datasets.load("cholera")
    assert explorer.get_state()["counts"] == [[0, 168], [1, 32], [2, 16], [3, 6], [4, 1]]
    explorer.set_state({"counts": [[5, 2], [0, 1]]})
    assert explorer.counts == [5, 5, 0]
    explorer.set_state({"counts": None})
    assert explorer.counts is None
    assert "at least 3" in explorer._repr_mimebundle_()[0]["text/html"].partition("alt=")[2][:99]


@pytest.mark.parametrize("freq", [[1], [1, -1], [1, 0.5], [2**53, 2**53]])
def test_bad_frequencies_are_refused(freq):
    with pytest.raises(ValueError, match=r"`freq` must be|call `analyze`"):
        CountsExplorer([1, 2], freq=freq)
