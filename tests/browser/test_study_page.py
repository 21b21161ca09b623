"""The study explorer, worked as a reader works it, from a file on the disk."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import ztpgini as zg
from ztpgini.book import StudyExplorer

from .bare import bare_page, overflowing
from .driving import drawings, misplaced_labels, readouts

ONE, MANY, FIGURES = "One sample", "Many samples", "The paper’s two figures"
BOXES = {"lam": "Rate λ", "n": "Sample size n", "replications": "Replications", "seed": "Seed"}


@pytest.fixture(scope="module")
def document(browser, tmp_path_factory):
    return bare_page(tmp_path_factory.mktemp("study"), StudyExplorer())


@pytest.fixture
def show(explorers_at, document):
    def show(reduced_motion="reduce", **options):
        explorer = explorers_at(document, reduced_motion=reduced_motion, **options)
        expect(said(explorer, FIGURES)).to_contain_text("With seed 2025")
        return explorer

    return show


def part(explorer, name):
    return explorer.get_by_role("group", name=name)


def said(explorer, name):
    return part(explorer, name).get_by_role("status")


def box(explorer, name):
    return explorer.get_by_role("textbox", name=BOXES[name])


def button(explorer, name):
    return explorer.get_by_role("button", name=name, exact=True)


def choose(explorer, **settings):
    for name, value in settings.items():
        box(explorer, name).fill(str(value))
        box(explorer, name).press("Tab")


def run(explorer, **settings):
    choose(explorer, **settings)
    button(explorer, "Run").click()
    expect(said(explorer, MANY)).to_contain_text("After")


def download(explorer, name):
    with explorer.page.expect_download() as started:
        button(part(explorer, name), "Save CSV").click()
    return started.value


def saved(explorer, name):
    file = download(explorer, name)
    assert file.suggested_filename.endswith(".csv")
    return pd.read_csv(file.path())


def start_and_stop(explorer):
    """Two clicks with no time between them for a run to finish."""
    button(explorer, "Run").evaluate("button => { button.click(); button.click(); }")


def number(text):
    return float(text.replace("−", "-").replace(",", "").strip("% "))


@pytest.mark.parametrize(("lam", "n"), [(0.01, 2), (0.5, 5), (3.21, 30), (1, 31), (50, 1000)])
def test_one_sample_shows_its_counts_and_their_estimates(show, lam, n):
    explorer, seen = show(), set()
    choose(explorer, lam=lam, n=n)
    for _ in range(4):
        chips = [text.split("×") for text in explorer.locator(".ztp-chip").all_text_contents()]
        x = np.repeat([int(c[0]) for c in chips], [int(number([*c, "1"][1])) for c in chips])
        standard, corrected = zg.gini(x), zg.gini(x, "corrected")
        shown = {
            k: number(v) for k, v in readouts(part(explorer, ONE).locator(".ztp-readouts")).items()
        }
        expected = {"Standard Ĝ": standard, "Fitted λ̂": zg.fit_lambda(x), "Corrected": corrected}
        assert shown == pytest.approx(expected | {"Correction": corrected - standard}, abs=5.01e-5)
        assert len(x) == n
        assert ("Every count is 1" in part(explorer, ONE).inner_text()) == (x.max() == 1)
        seen.add(tuple(x))
        button(explorer, "Draw a sample").click()
    assert len(seen) > 1 or lam == 0.01


def test_the_average_settles_on_the_expectation_and_not_on_g(show):
    explorer = show()
    run(explorer)
    table, exact = saved(explorer, MANY), zg.exact_performance(0.5, 5)
    assert list(table) == list(zg.simulate(0.5, 5, replications=2, rng=0))
    z = (table["bias"] - exact["bias"]) / table["bias_se"]
    from_g = abs(table["bias"][0]) / table["bias_se"][0]
    assert (abs(z) < 4).all()
    assert from_g > 10
    expect(said(explorer, MANY)).to_have_text(
        f"After 10,000 samples with seed 2025, the average of Ĝ is {abs(z[0]):.1f} standard errors "
        f"from its expectation E(Ĝ), and {from_g:.1f} from the true G."
    )
    figures = {
        "Average": (table["gini"] + table["bias"], table["bias_se"]),
        "Relative bias": (100 * table["bias"] / table["gini"], 100 * table["relative_bias_se"]),
        "Mean squared error × 1,000": (1000 * table["mse"], 1000 * table["mse_se"]),
    }
    for name, (values, errors) in figures.items():
        cells = explorer.get_by_role("row", name=name).get_by_role("cell").all_text_contents()
        for cell, value, error in zip(cells, values, errors, strict=True):
            # Both are rounded to the error's second digit.
            assert list(map(number, cell.split("±"))) == pytest.approx(
                [value, error], abs=error / 20
            )


def test_the_curves_and_their_bands_end_where_the_table_says(show):
    explorer = show()
    run(explorer)
    row = saved(explorer, MANY).iloc[0]
    band, _, truth, mean, _, average = (
        np.array(re.findall(r",([-\d.]+)", path), float)
        for path in part(explorer, MANY)
        .locator(".ztp-marks path")
        .evaluate_all("all => all.map(path => path.getAttribute('d'))")
    )
    per_pixel = zg.gini_bias(0.5, 5) / (mean[0] - truth[0])
    upper, lower = np.split(band, 2)
    widths = (upper - lower[::-1]) * per_pixel
    assert (average[-1] - truth[0]) * per_pixel == pytest.approx(row["bias"], rel=0.01)
    assert widths[-1] == pytest.approx(4 * row["bias_se"], rel=0.01)
    assert widths[len(widths) // 2] > 3 * widths[-1]


def test_a_seed_gives_one_result_however_the_run_is_paced(show):
    still, moving = show(), show("no-preference")
    for explorer in (moving, still):
        run(explorer, replications="1,000")
    first = saved(still, MANY)
    pd.testing.assert_frame_equal(saved(moving, MANY), first)
    same_cell = saved(still, FIGURES).query("lam == 0.5 and n == 5").reset_index(drop=True)
    pd.testing.assert_frame_equal(same_cell, first)
    run(still, seed=1)
    assert saved(still, MANY)["bias"][0] != first["bias"][0]


@pytest.mark.parametrize(("motion", "moves"), [("reduce", False), ("no-preference", True)])
def test_a_long_run_leaves_the_page_free_and_can_be_stopped(show, motion, moves):
    explorer = show(motion)
    choose(explorer, lam=50, n=1000, replications=10**6)
    many = part(explorer, MANY)
    before = drawings(many)
    button(explorer, "Run").press("Enter")
    expect(many.locator(".ztp-progress")).to_contain_text(re.compile(r"\d{3} of 1,000,000"))
    assert (drawings(many) != before) == moves
    button(explorer, "Draw a sample").click()
    expect(part(explorer, ONE)).to_contain_text("Sample 2")
    button(many, "Stop").press("Space")
    words = said(explorer, MANY).inner_text()
    drawn = int(number(re.match(r"Stopped: a partial run\. After (\S+) of 1,000,000", words)[1]))
    assert 100 <= drawn < 10**6
    name = download(explorer, MANY).suggested_filename
    assert name == f"run-seed-2025-partial-{drawn}-of-1000000.csv"
    assert drawings(many) != before
    pd.testing.assert_frame_equal(saved(explorer, MANY), saved(explorer, MANY))
    expect(button(explorer, "Run")).to_be_visible()


def test_a_finished_run_stays_until_another_finishes(show):
    explorer = show()
    run(explorer)
    many, status = part(explorer, MANY), said(explorer, MANY)
    words, drawn, table = status.inner_text(), drawings(many), saved(explorer, MANY)

    def assert_it_stays():
        expect(status).to_contain_text(words)
        assert drawings(many) == drawn
        assert download(explorer, MANY).suggested_filename == "run-seed-2025.csv"
        pd.testing.assert_frame_equal(saved(explorer, MANY), table)

    explorer.page.emulate_media(reduced_motion="no-preference")
    choose(explorer, seed=1)
    start_and_stop(explorer)
    expect(status).to_contain_text("of 10,000, so the finished run stays.")
    assert_it_stays()

    choose(explorer, n=7)
    start_and_stop(explorer)
    explorer.page.reload()
    expect(status).to_contain_text("a partial run")
    assert "partial" in download(explorer, MANY).suggested_filename
    choose(explorer, n=5)
    assert_it_stays()

    button(explorer, "Run").click()
    explorer.page.reload()
    assert_it_stays()

    explorer.page.emulate_media(reduced_motion="reduce")
    run(explorer)
    assert download(explorer, MANY).suggested_filename == "run-seed-1.csv"


def test_a_new_setting_ends_the_run_and_clears_its_results(show):
    explorer = show("no-preference")
    button(explorer, "Run").click()
    choose(explorer, n=7)
    expect(said(explorer, MANY)).to_contain_text("Press Run to draw 10,000 samples")
    expect(button(part(explorer, MANY), "Save CSV")).to_be_disabled()
    expect(part(explorer, MANY)).to_contain_text(f"E(Ĝ) = {zg.expected_gini(0.5, 7):.5f}")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"lam": 0.01, "n": 2, "replications": 2}, "every estimate was the same"),
        ({"lam": 2.3, "n": 200, "replications": 50}, "too small for this run"),
    ],
)
def test_a_run_says_when_it_can_show_nothing(show, settings, words):
    explorer = show()
    run(explorer, **settings)
    expect(said(explorer, MANY)).to_contain_text(words)
    assert not re.search("NaN|Infinity|undefined", explorer.inner_html())


def test_the_papers_figures_are_redrawn_and_saved(show):
    explorer = show()
    figures, exact = (
        part(explorer, FIGURES),
        zg.exact_performance([0.1, 0.5, 1, 2], [5, 10, 30, 50]),
    )
    first, before = saved(explorer, FIGURES), drawings(figures)
    button(explorer, "Redraw with a new seed").click()
    expect(said(explorer, FIGURES)).to_contain_text("With seed 2026")
    expect(box(explorer, "seed")).to_have_value("2026")
    table = saved(explorer, FIGURES)
    assert list(table) == list(zg.simulate(0.5, 5, replications=2, rng=0))
    pd.testing.assert_frame_equal(table.iloc[:, :4], exact.iloc[:, :4])
    for name in ("bias", "mse"):
        assert (abs(table[name] - exact[name]) < 4.5 * table[f"{name}_se"]).all()
        assert (table[name] != first[name]).all()
    assert all(old != new for old, new in zip(before, drawings(figures), strict=True))
    expect(figures.locator(".ztp-marks .ztp-faint")).to_have_count(2 * 8)
    wins = [(each["relative_bias"].diff()[1::2] < 0).sum() for each in (table, exact)]
    expect(said(explorer, FIGURES)).to_contain_text(f"standard one in {wins[0]} of the 16 cells")
    expect(said(explorer, FIGURES)).to_contain_text(f"no noise, it has less in {wins[1]}.")

    # In each panel, the points and the exact curves share one scale.
    panels = figures.locator(".ztp-marks").all()
    cells = [(name, lam) for name in ("relative_bias", "mse") for lam in (0.1, 0.5, 1, 2)]
    for panel, (name, lam) in zip(panels, cells, strict=True):
        paths = panel.locator(".ztp-line:not(.ztp-faint), .ztp-dots").evaluate_all(
            "all => all.map(path => path.getAttribute('d')).join('')"
        )
        values = [
            each.query(f"lam == {lam} and estimator == '{method}'")[name]
            for method in ("standard", "corrected")
            for each in (exact, table)
        ]
        pixels = np.array(re.findall(r",([-\d.]+)", paths), float)
        assert np.corrcoef(pixels, np.concatenate(values))[0, 1] < -0.99999


def test_more_samples_in_each_cell_shrink_the_errors_and_can_be_stopped(show):
    explorer = show()
    few, amount = saved(explorer, FIGURES), explorer.get_by_role("combobox")
    amount.select_option("10000")
    expect(button(explorer, "Redraw with a new seed")).to_be_visible()
    many, drawn = saved(explorer, FIGURES), drawings(part(explorer, FIGURES))
    assert (few["bias_se"] / many["bias_se"]).mean() == pytest.approx(10**0.5, rel=0.05)
    # In the page, so that the run cannot finish before the click.
    amount.evaluate(
        """menu => {
            menu.value = 100000;
            menu.dispatchEvent(new Event("change"));
            menu.closest("[role=group]").querySelector("button").click();
        }"""
    )
    expect(said(explorer, FIGURES)).to_contain_text("finished run stays. With seed 2025")
    expect(amount).to_have_value("10000")
    assert drawings(part(explorer, FIGURES)) == drawn
    pd.testing.assert_frame_equal(saved(explorer, FIGURES), many)


def test_a_bad_setting_is_named_and_runs_nothing(show):
    explorer = show()
    bad = {
        "lam": ["0", "50.1", "-1", "", "1,250", "0x10", "<b>1</b>"],
        "n": ["1", "1001", "2.5", "1.25e1"],
        "replications": ["1", "1000001", "10,00", "10.000", "1 0"],
        "seed": ["-1", "1.5", str(2**53 + 1), "9.007199254740993e15"],
    }
    problem = explorer.locator(".ztp-problem")
    for name, texts in bad.items():
        for text in texts:
            choose(explorer, **{name: text})
            button(explorer, "Run").press("Enter")
            expect(problem).to_have_text(re.compile(f"^{BOXES[name]} must .* “{re.escape(text)}”"))
            expect(box(explorer, name)).to_be_focused()
            expect(said(explorer, MANY)).to_contain_text("Press Run to draw")
        choose(explorer, **{name: 20})
        expect(problem).to_be_empty()


def test_numbers_are_read_as_people_type_them_and_enter_runs(show):
    explorer = show()
    for name, text, shown in [
        ("lam", "0,7", f"E(Ĝ) = {zg.expected_gini(0.7, 5):.5f}"),
        ("replications", "1e3", "After 1,000 samples"),
        ("replications", "2 000", "After 2,000 samples"),
        ("replications", "2.5E+3", "After 2,500 samples"),
        ("replications", "3_000", "After 3,000 samples"),
        ("seed", "12345", "After 3,000 samples with seed 12345,"),
    ]:
        box(explorer, name).fill(text)
        box(explorer, name).press("Enter")
        expect(part(explorer, MANY)).to_contain_text(shown)
    choose(explorer, lam="1,250")
    expect(explorer.locator(".ztp-problem")).to_contain_text("with a point")


@pytest.mark.parametrize(("name", "start", "rest"), [("lam", "6", "0"), ("n", "200", "0")])
def test_the_start_of_a_bad_number_leaves_no_trace(show, name, start, rest):
    explorer = show()
    run(explorer)
    before, table = drawings(explorer), saved(explorer, MANY)
    box(explorer, name).fill(start)
    expect(said(explorer, MANY)).to_contain_text("Press Run")  # The typist has paused.
    explorer.page.keyboard.type(rest)
    expect(explorer.locator(".ztp-problem")).to_contain_text("results below are still for")
    expect(box(explorer, name)).to_have_value(start + rest)
    assert drawings(explorer) == before
    pd.testing.assert_frame_equal(saved(explorer, MANY), table)


def test_a_run_and_its_settings_outlast_a_reload(show):
    explorer = show()
    run(explorer, lam=1.5, replications=300, seed=4)
    words, table = said(explorer, MANY).inner_text(), saved(explorer, MANY)
    explorer.page.reload()
    expect(said(explorer, MANY)).to_have_text(words)
    assert [box(explorer, name).input_value() for name in BOXES] == ["1.5", "5", "300", "4"]
    pd.testing.assert_frame_equal(saved(explorer, MANY), table)


def test_a_click_on_run_leads_back_to_a_bad_setting(show):
    explorer = show()
    box(explorer, "n").fill("1")
    button(explorer, "Run").click(delay=50)
    expect(box(explorer, "n")).to_be_focused()


def test_the_keyboard_reaches_and_works_everything(show):
    explorer = show()
    keyboard, reached = explorer.page.keyboard, []
    box(explorer, "lam").focus()
    for keys in ["", "ArrowRight", "", "End", "2 0", "7", "Enter", "Enter", "", "Space", "", ""]:
        for key in keys.split():
            keyboard.press(key)
        if len(reached) == 7:
            expect(said(explorer, MANY)).to_contain_text("After 20 samples with seed 7")
        expect(button(explorer, "Stop")).to_have_count(0)
        reached.append(explorer.locator(":focus").evaluate("node => node.type"))
        keyboard.press("Tab")
    assert reached == ["text", "range"] * 2 + ["text"] * 2 + ["button"] * 5 + ["select-one"]
    assert [box(explorer, name).input_value() for name in BOXES] == ["0.55", "1000", "20", "8"]


@pytest.mark.parametrize("width", [360, 1280])
def test_everything_fits_at_the_corners_of_the_range(show, width):
    explorer = show(width=width)
    for lam, n, replications in [(0.01, 2, 10**6), (0.01, 1000, 3), (50, 1000, 2000), (50, 2, 77)]:
        run(explorer, lam=lam, n=n, replications=replications, seed=2**53)
        assert misplaced_labels(explorer) + overflowing(explorer) == []
        assert part(explorer, MANY).locator(".ztp-y-tick").count() >= 2


def test_a_picture_stands_in_when_scripts_are_off(tab, document):
    page, _ = tab(document, java_script_enabled=False)
    page.goto(document)
    assert page.get_by_role("img", name="λ = 0.5").evaluate("image => image.naturalWidth") > 500
