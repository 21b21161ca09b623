"""`make pdf` prints the whole book. Poppler's programs read the result."""

import os
import re
import shutil
import subprocess
from html import unescape

import pytest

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


def test_each_page_of_the_site_has_a_bookmark_in_order(book, pages):
    outline = poppler("pdftohtml", "-xml", "-stdout", "-i", "-l", "1", book)
    bookmarks = [unescape(each) for each in re.findall(r"<item page=\"\d+\">(.*)</item>", outline)]
    titles = [unescape(re.search("<title>(.*?) &#8212; ", page)[1]) for page in pages]
    places = [bookmarks.index(title) for title in titles]
    assert places == sorted(places)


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


def test_the_site_links_to_the_pdf_once_it_has_one(tmp_path, monkeypatch):
    for folder in ("chapters", "downloads"):
        (tmp_path / folder).mkdir()
    built = (SITE / "chapters/index.html").read_text("utf-8").replace(pdf.LINK, pdf.PLACE_FOR_LINK)
    first_page = tmp_path / "chapters/index.html"
    first_page.write_text(built, "utf-8")
    monkeypatch.setattr(pdf, "SITE", tmp_path)
    pdf.offer(b"old")
    pdf.offer(b"new")
    (link,) = re.findall(r'href="([^"]*\.pdf)"', first_page.read_text("utf-8"))
    assert (first_page.parent / link).read_bytes() == b"new"
