"""Everything that can be wrong with one page of the built site."""

from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from playwright.sync_api import expect

AUDIT = Path(__file__).with_name("audit.js").read_text(encoding="utf-8")


class _Anchors(HTMLParser):
    def __init__(self):
        super().__init__()
        self.found = set()

    def handle_starttag(self, tag, attrs):
        self.found.add(dict(attrs).get("id"))


@cache
def _anchors(path):
    parser = _Anchors()
    parser.feed(path.read_text(encoding="utf-8"))
    return parser.found


def _is_broken(link, root, folder):
    if urlsplit(link)[:2] != urlsplit(root)[:2]:
        return False  # Links to other sites are not followed.
    if not link.startswith(root):
        return True
    parts = urlsplit(link.removeprefix(root))
    target, anchor = folder / unquote(parts.path), unquote(parts.fragment)
    return not target.is_file() or (anchor != "" and anchor not in _anchors(target))


def _menu_opens(page, patience):
    """It opens at the page that is being read, if it lists that."""
    link = ".bd-links a.current" if page.locator(".bd-links a.current").count() else ".bd-links a"
    page.locator("button.primary-toggle:visible").first.click()
    try:
        expect(page.locator(f"{link}:visible").first).to_be_in_viewport(timeout=patience)
    except AssertionError:
        return False
    return True


def audit(page, root, folder, *, menu_patience=None):
    """The faults of the page open at a phone's width, whose site is `folder` seen at `root`."""
    expect(page.locator(".ztp-host > img")).to_have_count(0)
    found = page.evaluate(AUDIT)
    broken = [link for link in sorted(set(found["links"])) if _is_broken(link, root, folder)]
    menu = [] if _menu_opens(page, menu_patience) else ["dead menu: it does not open"]
    return found["faults"] + [f"broken link: {link}" for link in broken] + menu
