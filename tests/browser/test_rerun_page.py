"""The page that `ztpgini rerun` writes, opened from the disk with no network."""

import re

import pytest
from playwright.sync_api import expect

from tests.chapters.notebooks import CHAPTERS
from ztpbook.cli import main

from .auditing import audit
from .driving import assert_live, settings

RUNS = {"bias": "-p lam 3 -p n 20", "simulation": "-p lams 1 -p sizes 5,20"}


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """Each folder is moved once it is written, as it would be to share it."""
    home = tmp_path_factory.mktemp("reruns")
    for chapter, values in RUNS.items():
        assert main(["rerun", chapter, *values.split(), "--out", str(home / "first")]) == 0
        (home / "first").rename(home / chapter)
    return home


@pytest.fixture
def visit(pages, tab):
    def visit(chapter, width):
        page, faults = tab(f"{(pages / chapter).as_uri()}/", width=width)
        page.goto((pages / chapter / "index.html").as_uri())
        return page, faults

    return visit


@pytest.mark.parametrize("chapter", RUNS)
def test_the_page_has_no_faults(chapter, pages, visit):
    page, faults = visit(chapter, 390)
    found = audit(page, f"{(pages / chapter).as_uri()}/", pages / chapter) + faults
    assert not found, "\n".join(found)
    expect(page.locator("mjx-container").first).to_be_visible()
    expect(page.locator(".box.goals")).to_have_css("border-left-width", "4px")
    expect(page.locator("form[action], .search-button")).to_have_count(0)
    expect(page.locator(".btn-download-source-button")).to_have_attribute(
        "href", f"{chapter}.ipynb"
    )


def test_the_explorer_is_live_and_starts_at_the_new_values(visit):
    page, faults = visit("bias", 1280)
    explorer = page.locator(".ztp-host").first
    assert settings(explorer) == {"lam": 3, "n": 20}
    assert_live(explorer, "bias")
    assert faults == []


def test_links_to_other_pages_keep_their_words_and_saved_files_are_linked(visit):
    page, _ = visit("simulation", 1280)
    source = CHAPTERS["simulation"].read_text("utf-8")
    linked = re.findall(r"\[([\w ]+)\]\(\w+\.(?:ipynb|md)\b", source)
    assert linked
    for words in linked:
        assert words in page.locator("article").text_content()
        expect(page.locator("article").get_by_role("link", name=words, exact=True)).to_have_count(0)
    expect(page.get_by_role("link", name="results/simulation.csv")).to_be_visible()


def test_the_download_button_saves_the_executed_notebook(pages, visit):
    page, faults = visit("bias", 1280)
    page.get_by_role("button", name="Download this page").click()
    with page.expect_download() as download:
        page.locator(".btn-download-source-button").click()
    assert download.value.suggested_filename == "bias.ipynb"
    assert download.value.path().read_bytes() == (pages / "bias/bias.ipynb").read_bytes()
    assert faults == []


def test_an_exercise_with_no_box_links_to_the_notebook_beside_the_page(visit):
    page, _ = visit("simulation", 1280)
    note = page.locator(".ztp-unchecked").first
    expect(note).to_contain_text("cannot check")
    expect(note.get_by_role("link")).to_have_attribute("href", "simulation.ipynb")


def test_the_folder_is_small_enough_to_send(pages):
    assert sum(path.stat().st_size for path in (pages / "bias").rglob("*")) < 7e6
