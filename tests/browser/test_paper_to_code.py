"""A reader who holds the paper finds each equation's code on the site."""

import pytest
from playwright.sync_api import expect

from .serving import serving


@pytest.fixture
def site(tab):
    with serving() as root:
        page, _ = tab(root)
        yield page, root


def test_equation_15_and_its_code_are_two_clicks_from_the_first_page(site):
    page, root = site
    page.goto(f"{root}chapters/index.html")
    page.locator("article").get_by_role("link", name="From the paper to the code").click()
    page.get_by_role("link", name="Equation (15)").click()
    expect(page.locator("#equation-15")).to_be_in_viewport()
    next_cell = "xpath=following::div[contains(@class, 'cell_input')][1]"
    code = page.locator("#equation-15").locator(next_cell)
    expect(code).to_be_visible()
    expect(code).to_contain_text("def ")


def test_every_entry_of_the_api_links_to_its_source(site):
    page, root = site
    page.goto(f"{root}chapters/api.html")
    entries = page.locator("dl.py:is(.function, .class) > dt, dt[id='ztpgini.ztpoisson']")
    expect(entries.filter(has_not=page.locator(".viewcode-link"))).to_have_count(0)
    page.locator("[id='ztpgini.derivation.bias'] .viewcode-link").click()
    expect(page.locator("#bias")).to_contain_text("def bias(")


def test_the_books_citation_has_the_sites_own_address(site):
    page, root = site
    page.goto(f"{root}chapters/references.html")
    expect(page.locator("#site-address")).to_have_text(root)
    expect(page.locator("#book-bibtex pre")).to_contain_text(f"url = {{{root}}}, }}")
