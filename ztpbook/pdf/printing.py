"""`make pdf`: print the built site to one PDF, and offer it on each of the site's pages.

The pages are joined into one, so that the browser itself makes the bookmarks from the headings,
and a link from one chapter to another stays inside the PDF.
"""

import re
import tomllib
from functools import partial
from pathlib import Path
from typing import Any

import yaml
from playwright.sync_api import Browser, PdfMargins, sync_playwright

from ..notebooks.source import ROOT
from .browser import browser_path

SITE = ROOT / "_build" / "html"
PDF = "downloads/ztpgini.pdf"
PLACE_FOR_LINK = "<!-- make pdf puts its link here. -->"
LINK = f'<p>The whole book is also <a href="../{PDF}">one PDF</a>, to print or read offline.</p>'
# The theme's menu of downloads ends with a button that prints the one page.
END_OF_MENU = re.compile(r"(?s)(btn-download-pdf-button.*?</li>).*?(?=</ul>)")
MENU_ITEM = (
    f'<li><a href="../{PDF}" class="btn btn-sm dropdown-item"><span class="btn__icon-container">'
    '<i class="fas fa-book"></i></span><span class="btn__text-container">Whole book, PDF</span>'
    "</a></li>"
)
LEFT_OUT = (
    "The solutions to the exercises, the sliders and the folded code are in the online book, on "
    "the site that offers this PDF. There, each solution unfolds under its exercise, and each "
    "explorer, a still picture here, is live. They are also in each chapter's notebook."
)
# Any page with formulas will do, since it brings the styles and MathJax.
FRAME = "chapters/notation"
MARGINS: PdfMargins = {"top": "18mm", "bottom": "20mm", "left": "18mm", "right": "18mm"}
TEXT_WIDTH_PX = 774  # A4 between those margins, at a scale of 0.85.
NUMBER_THE_CONTENTS = """(links, pages) =>
    links.forEach((link) => (link.dataset.page = pages[link.hash.slice(1)]))"""
PATIENCE_MS = 600_000


def contents() -> list[dict[str, object]]:
    """The parts of the book, with the name and the built HTML of each of their pages."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
    parts: list[Any] = [{"caption": "", "chapters": [{"file": toc["root"]}]}, *toc["parts"]]
    return [
        {"caption": part["caption"], "pages": [built(each["file"]) for each in part["chapters"]]}
        for part in parts
    ]


def built(name: str) -> dict[str, str]:
    html = (SITE / f"{name}.html").read_text("utf-8")
    return {"name": Path(name).name, "html": html.replace(LINK, "")}


def title_page() -> list[str]:
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    byline = f"Version {version}, by {config['author']}."
    return [config["title"], byline, config["html"]["extra_footer"], LEFT_OUT]


def page_numbers(pdf: bytes) -> dict[str, int]:
    """The page of each place that a link leads to. Chromium leaves both lists uncompressed."""
    pages = re.findall(rb"(?m)^(\d+) 0 obj\n<</Type /Page\b", pdf)
    places = re.findall(rb"/(\w+) \[(\d+) 0 R /XYZ", pdf)
    return {name.decode(): pages.index(page) + 1 for name, page in places}


def printed(browser: Browser) -> bytes:
    """A browser cannot tell where a chapter will start, so a first printing finds that out."""
    with browser.new_context(color_scheme="light") as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.set_viewport_size({"width": TEXT_WIDTH_PX, "height": TEXT_WIDTH_PX})
        page.goto((SITE / f"{FRAME}.html").as_uri())
        page.emulate_media(media="print")
        page.add_style_tag(path=Path(__file__).with_suffix(".css"))
        join = Path(__file__).with_suffix(".js").read_text("utf-8")
        page.evaluate(join, {"front": title_page(), "parts": contents()})
        on_paper = partial(page.pdf, format="A4", margin=MARGINS, scale=0.85, print_background=True)
        starts = page_numbers(on_paper())
        if not starts:
            raise SystemExit("The page numbers could not be read from this browser's PDF.")
        page.locator(".cover li a").evaluate_all(NUMBER_THE_CONTENTS, starts)
        return on_paper(outline=True, tagged=True)  # The bookmarks are made from the tags.


def offer(pdf: bytes) -> None:
    """Only a site that has the file gets the links."""
    (SITE / PDF).write_bytes(pdf)
    for page in SITE.glob("chapters/*.html"):
        html = page.read_text("utf-8").replace(PLACE_FOR_LINK, LINK)
        page.write_text(END_OF_MENU.sub(rf"\1{MENU_ITEM}", html, count=1), "utf-8")


def main() -> None:
    if not (SITE / f"{FRAME}.html").exists():
        raise SystemExit("There is no built book to print. Run `make book` first.")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=browser_path()) as browser,
    ):
        offer(printed(browser))
    print(f"The PDF is {(SITE / PDF).relative_to(ROOT)}.")


if __name__ == "__main__":
    main()
