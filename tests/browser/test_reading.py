"""What any page does for its reader, on a small book that holds the hard cases."""

import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import expect

from ztpgini.book import BiasExplorer, StudyExplorer

from .building import built

PHONE, PAPER, DESKTOP = 360, 640, 1280
LONG_SUM = " + ".join(f"x_{{{i}}}" for i in range(30))
WORDS = "| " + " | ".join(["unbreakable"] * 12) + " |"
KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}


def notebook(*cells):
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    return new_notebook(cells=cells, metadata=KERNEL)


def showing(html):
    return new_code_cell("shown", outputs=[new_output("display_data", {"text/html": html})])


def wide_page():
    printed = new_output("stream", text="17 " * 100)
    return notebook(
        "# Wide",
        new_code_cell("install(package)"),
        new_code_cell(f"print({'17, ' * 100})", outputs=[printed]),
        showing(pd.DataFrame([[0.123456] * 16]).to_html()),
        f"{WORDS}\n{'|---' * 12}|\n{WORDS}",
        f"$$\n{LONG_SUM}\n$$",
        f"<details><summary>Proof</summary>\n\n$$\n{LONG_SUM} \\tag{{15}}\n$$\n\n</details>",
        f"$$\n{' + '.join('abcdefghijklmn')}\n$$",
        "$$\nx = 1 \\tag{16}\n$$",
    )


def explorers_page():
    widgets = BiasExplorer(lams=[0.5, 1], sizes=[5]), StudyExplorer()
    shown = [showing(widget._repr_mimebundle_()[0]["text/html"]) for widget in widgets]
    setup = new_code_cell("install(package)", metadata={"tags": ["setup"]})
    return notebook("# Explorers", setup, *shown)


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    pages = {"wide": wide_page(), "explorers": explorers_page()}
    return built(tmp_path_factory.mktemp("reading"), pages, strict=True)


@pytest.fixture
def visit(site, tab):
    logs = []

    def visit(name, **options):
        page, faults = tab(f"{site.as_uri()}/", **options)
        logs.append(faults)
        page.goto(f"{site.as_uri()}/chapters/{name}.html")
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield visit
    assert not any(logs), logs


def put_on_paper(page):
    """As a browser prints: it tells the page, and only then lays it out at the paper's width."""
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": PAPER, "height": 900})


def past_the_margins(page):
    return page.evaluate(
        """() => {
            const article = document.querySelector("article");
            const { left, right } = article.getBoundingClientRect();
            const leaves = node => {
                const box = node.getBoundingClientRect();
                const isCut = node.matches("pre") && node.scrollWidth > node.clientWidth;
                return isCut || box.left < left - 1 || box.right > right + 1;
            };
            const parts = article.querySelectorAll("pre, td, mjx-c, .ztp-chart text");
            return [...parts].filter(leaves).map(node => node.outerHTML.slice(0, 80));
        }"""
    )


def theme_of(page):
    return page.locator("html").get_attribute("data-theme")


@pytest.mark.parametrize("width", [PHONE, DESKTOP])
def test_nothing_is_cut_on_paper(visit, width):
    page = visit("wide", width=width)
    assert past_the_margins(page)
    put_on_paper(page)
    assert past_the_margins(page) == []
    expect(page.locator("mjx-labels mjx-mtext:visible")).to_have_count(2)


def test_a_dark_page_prints_dark_on_white_and_is_dark_again(visit):
    page = visit("explorers", color_scheme="dark")
    texts = page.locator("article pre, .ztp-title, .ztp-note")
    expect(page.locator(".ztp-note")).to_have_count(2)
    greens = r"all => all.map(node => Number(getComputedStyle(node).color.match(/\d+/g)[1]))"
    assert min(texts.evaluate_all(greens)) > 150
    put_on_paper(page)
    assert max(texts.evaluate_all(greens)) < 100
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert theme_of(page) == "dark"


def test_an_explorer_prints_as_a_figure_that_fits(visit):
    page = visit("explorers")
    expect(page.locator(".ztp-explorer")).to_have_count(2)
    put_on_paper(page)
    assert past_the_margins(page) == []
    expect(
        page.locator(".ztp-explorer").locator("button:visible, [type=range]:visible")
    ).to_have_count(0)
    expect(page.locator(".ztp-value").first).to_be_visible()


def test_whatever_is_cut_says_that_it_scrolls_until_it_fits(visit):
    page = visit("wide", width=PHONE)
    page.get_by_text("Proof").click()
    marked = page.locator(".ztp-scrolls")
    expect(marked).to_have_count(7)  # All but the shortest formula.
    for box in marked.all():
        assert "scroll" in box.evaluate("box => getComputedStyle(box, '::before').content")
        assert box.evaluate("box => { box.scrollLeft = 20; return box.scrollLeft; }") == 20
    page.set_viewport_size({"width": DESKTOP, "height": 900})
    expect(marked).to_have_count(6)


@pytest.mark.parametrize("width", [PHONE, DESKTOP])
def test_an_equation_shows_its_start_and_its_number_clear_of_it(visit, width):
    page = visit("wide", width=width)
    page.get_by_text("Proof").click()
    equations = page.locator("div.math", has=page.locator("mjx-labels")).all()
    assert len(equations) == 2
    for equation in equations:
        box = equation.bounding_box()
        formula = equation.locator("mjx-table > mjx-itable").bounding_box()
        number = equation.locator("mjx-labels mjx-mtext").bounding_box()
        assert formula["x"] >= box["x"]
        if width == PHONE:
            assert number["y"] >= formula["y"] + formula["height"]
            assert box["x"] <= number["x"] <= box["x"] + box["width"] - number["width"] + 1
        else:
            assert number["x"] >= formula["x"] + formula["width"]


@pytest.mark.parametrize(("device", "other"), [("dark", "light"), ("light", "dark")])
def test_the_theme_is_the_devices_and_every_click_changes_it(visit, device, other):
    page = visit("wide", color_scheme=device)
    seen = [theme_of(page)]
    for _ in range(4):
        page.locator(".theme-switch-button:visible").click()
        seen.append(theme_of(page))
    assert seen == [device, other, device, other, device]
    page.emulate_media(color_scheme=other)
    expect(page.locator("html")).to_have_attribute("data-theme", other)


@pytest.mark.parametrize("width", [PHONE, DESKTOP])
def test_search_is_in_view_at_the_end_of_a_page(visit, width):
    page = visit("explorers", width=width)
    page.locator("footer").last.scroll_into_view_if_needed()
    button = page.locator(".bd-header-article").get_by_role("button", name="Search")
    expect(button).to_be_in_viewport()
    button.click()
    expect(page.get_by_role("searchbox")).to_be_focused()


def test_search_reads_open_code_and_leaves_out_folded_code(site, tab):
    page, _ = tab(f"{site.as_uri()}/")
    page.goto(f"{site.as_uri()}/search.html?q=install")
    expect(page.locator(".search-summary")).not_to_be_empty()
    expect(page.locator("#search-results li > a")).to_have_text(["Wide"])
