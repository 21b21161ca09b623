"""`make pdf` prints the whole book. Poppler's programs read the result."""

import os
import re
import shutil
import subprocess
from html import unescape

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from ztpbook.pdf import printing as pdf

from .serving import SITE


def poppler(*words):
    if not shutil.which(words[0]):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"This test needs {words[0]}, from Poppler.")
    return subprocess.check_output(words, text=True)


@pytest.fixture(scope="module")
def book(browser, tmp_path_factory):
    path = tmp_path_factory.mktemp("pdf") / "book.pdf"
    path.write_bytes(pdf.printed(browser))
    return path


@pytest.fixture(scope="module")
def pages():
    return [page["html"] for part in pdf.contents() for page in part["pages"]]


@pytest.fixture(scope="module")
def titles(pages):
    return [unescape(re.search("<title>(.*?) &#8212; ", page)[1]) for page in pages]


@pytest.fixture(scope="module")
def bookmarks(book):
    outline = poppler("pdftohtml", "-xml", "-stdout", "-i", "-l", "1", book)
    items = re.findall(r"<item page=\"(\d+)\">(.*)</item>", outline)
    return [(unescape(title), int(number)) for number, title in items]


@pytest.fixture(scope="module")
def starts(titles, bookmarks):
    """The page of each chapter's bookmark, which comes from its heading, not from the contents."""
    first_of_its_name = dict(reversed(bookmarks))
    return {title: first_of_its_name[title] for title in titles}


@pytest.fixture(scope="module")
def sheets(book):
    """The lines of each page, under its number."""
    texts = poppler("pdftotext", "-layout", book, "-").split("\f")[:-1]
    lines = ([" ".join(line.split()) for line in text.strip().splitlines()] for text in texts)
    return dict(enumerate(lines, start=1))


def test_each_page_of_the_site_has_a_bookmark_in_order(starts):
    assert list(starts.values()) == sorted(set(starts.values()))


def test_no_bookmark_repeats_its_title(bookmarks):
    assert [title for title, _ in bookmarks if re.fullmatch(r"(.+) ?\1", title)] == []


def test_the_contents_give_the_page_where_each_chapter_starts(starts, sheets):
    _home, *entries = (f"{title} {number}" for title, number in starts.items())
    assert [line for line in sheets[1] if line in entries] == entries


def test_each_page_has_its_chapter_at_its_head_and_its_number_at_its_foot(starts, sheets):
    for number, lines in sheets.items():
        begun = [title for title, start in starts.items() if start <= number]
        assert lines[-1] == str(number)
        assert not begun or lines[0] == begun[-1]


def test_the_front_says_where_the_solutions_and_the_sliders_are(sheets):
    assert re.search("solutions.*sliders.*online book", " ".join(sheets[1]))


def test_a_tables_caption_is_on_the_page_of_its_table(sheets):
    texts = [" ".join(lines) for lines in sheets.values()]
    captions = [text.count("SE is its Monte Carlo") for text in texts]
    assert sum(captions) >= 2
    assert captions == [text.count("value SE exact value SE exact") for text in texts]


def test_no_page_is_nearly_empty(book, sheets, tmp_path):
    """The ink between the head and the foot reaches at least a quarter of the way down."""
    poppler("pdftoppm", "-png", "-gray", "-scale-to", "297", book, tmp_path / "page")  # 1 px a mm.
    filled = {}
    for number, picture in enumerate(sorted(tmp_path.iterdir()), start=1):
        text_area = np.atleast_3d(imread(picture))[18:-20]
        inked_rows = np.flatnonzero(text_area.min(axis=(1, 2)) < 1)
        filled[number] = inked_rows.max(initial=0) / len(text_area)
    assert filled.keys() == sheets.keys()
    assert {number: share for number, share in filled.items() if share < 0.25} == {}


def test_proofs_are_open_and_formulas_are_set(book, pages):
    text = poppler("pdftotext", book, "-")
    ends_of_proofs = sum(
        proof.count("∎")
        for page in pages
        for proof in re.findall(r"(?s)<details><summary>Proof.*?</details>", page)
    )
    assert text.count("∎") >= ends_of_proofs > 0
    assert "\\widehat" not in text


def test_figures_and_explorers_are_pictures(book, pages):
    pictures = re.findall(r"(?m)^ *\d+ +\d+ image ", poppler("pdfimages", "-list", book))
    stills = sum(len(re.findall(r'<div class="ztp-host"', page)) for page in pages)
    before_solutions = [page.partition('<details class="solution">')[0] for page in pages]
    figures = sum(page.count('<figure class="book-figure">') for page in before_solutions)
    assert stills > 0
    assert len(pictures) >= stills + figures


def test_no_link_leads_to_the_disk_that_printed_it(book):
    addresses = poppler("pdfinfo", "-url", book)
    assert "arxiv.org" in addresses
    assert "file:" not in addresses


def test_each_page_offers_the_pdf_once_the_site_has_one(tmp_path, monkeypatch, tab):
    (tmp_path / "downloads").mkdir()
    (tmp_path / "_static").symlink_to(SITE / "_static")
    chapters = sorted(shutil.copytree(SITE / "chapters", tmp_path / "chapters").glob("*.html"))

    def links(chapter):
        return re.findall(r'href="(\.[^"]*\.pdf)"', chapter.read_text("utf-8"))

    for chapter in chapters:
        assert all((SITE / "chapters" / link).exists() for link in links(chapter))
    monkeypatch.setattr(pdf, "SITE", tmp_path)
    pdf.offer(b"old")
    pdf.offer(b"new")
    for chapter in chapters:
        found = [(chapter.parent / link).read_bytes() for link in links(chapter)]
        assert found == [b"new"] * (2 if chapter.stem == "index" else 1)

    page, _ = tab(tmp_path.as_uri(), width=360)
    page.goto((tmp_path / "chapters/notation.html").as_uri())
    page.get_by_role("button", name="Download this page").click()
    item = page.locator(".dropdown-download-buttons").get_by_role("link", name="Whole book")
    expect(item).to_be_in_viewport(ratio=1)
