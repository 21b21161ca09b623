"""The theme's drawers, headings and search box, on the narrowest of phones."""

import pytest
from playwright.sync_api import expect

from .serving import SITE

ON_DISK = f"{SITE.as_uri()}/"
WIDTH, HEIGHT = 320, 640


@pytest.fixture
def page(tab):
    """A chapter with a long title, far down the menu."""
    page, faults = tab(ON_DISK)
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    page.goto(f"{ON_DISK}chapters/capstone.html")
    yield page
    assert faults == []


def test_the_menu_opens_at_the_page_being_read(page):
    page.locator("button.primary-toggle:visible").click()
    expect(page.locator("dialog[open] a.current")).to_be_in_viewport(ratio=0.99)


def test_the_contents_give_way_to_the_section_chosen(page):
    page.locator("button.secondary-toggle:visible").click()
    page.locator("dialog[open]").get_by_role("link", name="The correction").click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("#the-correction > h2")).to_be_in_viewport()


def test_a_long_title_leaves_room_for_the_text_and_a_long_word_wraps(page):
    title = page.locator("article h1")
    assert title.bounding_box()["height"] < HEIGHT / 6
    title.evaluate("title => title.prepend('zero_truncated_poisson_distribution')")
    assert title.evaluate("title => title.scrollWidth") <= WIDTH


def test_the_search_box_has_room_for_a_query(page):
    page.locator(".bd-header-article").get_by_role("button", name="Search").click()
    box = page.get_by_role("searchbox")
    box.fill("confidence interval")
    assert box.evaluate("box => box.scrollWidth <= box.clientWidth")
    assert box.evaluate("box => parseFloat(getComputedStyle(box).fontSize)") >= 16  # Or it zooms.
