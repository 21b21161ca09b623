"""The built book's search, on a phone. It fetches no page, so the disk serves for most of it."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from .serving import SITE, serving
from .tabs import watched_tab

ON_DISK = f"{SITE.as_uri()}/"
PHONE = 360
# Everything that the paper numbers, and the book's first and last results of its own.
STATEMENTS = [
    *("Definition 2.1", "Proposition 2.1", "Theorem 3.1", "Lemma 3.5", "Remark 3.8"),
    *("Proposition 3.2", "Proposition 3.3", "Proposition 3.4", "Theorem 3.6", "Theorem 3.7"),
    *("Algorithm 1", "Result A", "Result I"),
]
# A query, the anchor that it should lead to, and what its excerpt should say.
NUMBERED = [
    *((name, name.lower().replace(" ", "-").replace(".", "-"), name) for name in STATEMENTS),
    *((f"equation {number}", f"equation-{number}", f"({number})") for number in range(1, 17)),
    ("Figure 1", "figure-relative-bias", "Figure 1"),
    ("fig. 2", "figure-mse", "Figure 2"),
    ("Eq.(15)", "equation-15", "(15)"),
    ("proof of thm 3.6", "theorem-3-6", "Theorem 3.6"),
]


@pytest.fixture(scope="module")
def search(browser):
    """`search(query)` gives the results, best first, with their formulas set."""
    with watched_tab(browser, ON_DISK, width=PHONE) as (page, faults):

        def search(query):
            page.goto(f"{ON_DISK}search.html?{urlencode({'q': query})}")
            expect(page.locator(".search-summary")).not_to_be_empty()
            page.evaluate("MathJax.startup.promise")
            assert faults == []
            return page.locator("ul.search > li")

        yield search


def addresses(results):
    return [link.get_attribute("href") for link in results.locator("> a").all()]


def test_search_leads_from_a_served_page_to_a_chapter(tab):
    with serving() as root:
        page, faults = tab(root)
        page.goto(f"{root}chapters/index.html")
        page.locator("button.search-button-field:visible").click()
        page.locator("input[type=search]:visible").fill("Lorenz")
        page.keyboard.press("Enter")
        page.wait_for_url("**/search.html?*")
        expect(page.locator("ul.search .highlighted").first).to_have_text("Lorenz")
        page.locator("ul.search > li > a[href*='chapters/gini.html']").first.click()
        expect(page.locator("article")).to_contain_text("Lorenz")
        assert page.url.startswith(f"{root}chapters/gini.html")
        assert faults == []


@pytest.mark.parametrize(
    ("query", "best"),
    [
        ("confidence interval", "intervals.html"),
        ("λ", "notation.html"),
        ("Ĝ", "notation.html"),
        ("zg.gini_difference", "api.html#ztpgini.gini_difference"),
        ("zg.gini_bias(lam, n)", "api.html#ztpgini.gini_bias"),
        ("book.check", "api.html#ztpgini.book.check"),
    ],
)
def test_search_puts_the_best_page_first_and_leaves_out_the_source(search, query, best):
    found = addresses(search(query))
    assert found[0] == f"chapters/{best}"
    assert [link for link in found if not link.startswith("chapters/")] == []


@pytest.mark.parametrize(("query", "anchor", "words"), NUMBERED)
def test_a_numbered_result_comes_first_and_is_quoted(search, query, anchor, words):
    first = search(query).first
    assert addresses(first)[0].endswith(f".html#{anchor}")
    excerpt = first.locator("> a + *").text_content()
    assert words in excerpt
    assert "\\" not in excerpt


def test_a_number_that_the_paper_lacks_is_not_taken_for_another(search):
    for query in ("equation 17", "Theorem 3", "Lemma 3.1"):
        assert [link for link in addresses(search(query)) if "#" in link] == []


def test_every_excerpt_is_prose_with_its_formulas_set_and_its_links_alive(search):
    results = search("Laplace transform")
    excerpts = results.locator("> a + p")
    assert excerpts.locator("mjx-container").count() > 0
    for text in excerpts.all_text_contents():
        assert "\\" not in text
    links = search("equation 15").locator("> a + * a").evaluate_all("all => all.map(a => a.href)")
    assert f"{ON_DISK}chapters/api.html#ztpgini.gini_bias" in links
    assert results.page.evaluate("document.documentElement.scrollWidth") == PHONE
