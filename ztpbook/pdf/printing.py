"""`make pdf`: print the built site to one PDF, and offer it on the site's first page.

The pages are joined into one, so that the browser itself makes the bookmarks from the headings,
and a link from one chapter to another stays inside the PDF.
"""

import tomllib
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
# Any page with formulas will do, since it brings the styles and MathJax.
FRAME = "chapters/notation"
MARGINS: PdfMargins = {"top": "18mm", "bottom": "20mm", "left": "18mm", "right": "18mm"}
PAGE_NUMBER = (
    '<div style="width:100%;text-align:center;font-size:9px"><span class="pageNumber"></span></div>'
)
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
    return [config["title"], byline, config["html"]["extra_footer"]]


def printed(browser: Browser) -> bytes:
    with browser.new_context(color_scheme="light") as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.goto((SITE / f"{FRAME}.html").as_uri())
        page.emulate_media(media="print")
        page.add_style_tag(path=Path(__file__).with_suffix(".css"))
        join = Path(__file__).with_suffix(".js").read_text("utf-8")
        page.evaluate(join, {"front": title_page(), "parts": contents()})
        return page.pdf(
            format="A4",
            margin=MARGINS,
            scale=0.85,
            print_background=True,
            display_header_footer=True,
            header_template="<span></span>",
            footer_template=PAGE_NUMBER,
            outline=True,
            tagged=True,  # The bookmarks are made from the tags.
        )


def offer(pdf: bytes) -> None:
    """Only a site that has the file gets the link."""
    (SITE / PDF).write_bytes(pdf)
    first_page = SITE / "chapters" / "index.html"
    first_page.write_text(first_page.read_text("utf-8").replace(PLACE_FOR_LINK, LINK), "utf-8")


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
