"""The built book, as a reader meets it: from a server under a sub-path, and from the disk."""

import re
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import ProxyHandler, build_opener

import nbformat
import pytest
import yaml
from playwright.sync_api import expect

from ztpbook.notebooks.wheel import wheel_name

from .auditing import audit
from .driving import assert_live, misplaced_labels
from .serving import SITE, serving
from .tabs import watched_tab

REPOSITORY = Path(__file__).parents[2]
TOC = yaml.safe_load((REPOSITORY / "_toc.yml").read_text(encoding="utf-8"))
PAGES = [TOC["root"]] + [entry["file"] for part in TOC["parts"] for entry in part["chapters"]]
NOTEBOOKS = [name for name in PAGES if (REPOSITORY / f"{name}.ipynb").exists()]
EXPLORERS = {
    "chapters/gini": "population",
    "chapters/bias": "bias",
    "chapters/unbiased": "estimators",
}
PHONE = 390
UNTIL_STILL = """async () => {
    await window.MathJax?.startup.promise;
    await document.fonts.ready;
    for (let stillFrames = 0; stillFrames < 20; ) {
        const before = scrollY;
        await new Promise(requestAnimationFrame);
        stillFrames = scrollY === before ? stillFrames + 1 : 0;
    }
}"""


@pytest.fixture(scope="module")
def served(browser):
    if not (SITE / "index.html").exists():
        pytest.fail(f"There is no built book in {SITE}. Run `make book` first.", pytrace=False)
    with serving() as root:
        yield root


@pytest.fixture(scope="module", params=["http", "file"])
def root(request, served):
    return served if request.param == "http" else f"{SITE.as_uri()}/"


@pytest.fixture(scope="module")
def phone(browser, root):
    """One tab for many pages, which loads them a third faster than a tab each."""
    with watched_tab(browser, root, width=PHONE) as opened:
        yield opened


@pytest.fixture
def visit(phone, root):
    page, faults = phone

    def visit(name):
        assert (SITE / f"{name}.html").exists(), "This page is not built. Run `make book`."
        faults.clear()
        page.goto(f"{root}{name}.html")
        return page, faults

    return visit


def source_of(name):
    return (SITE / f"{name}.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_has_no_faults(visit, root, name):
    page, faults = visit(name)
    found = audit(page, root, SITE) + faults
    assert not found, "\n".join(found)


def test_the_audit_finds_each_fault_planted_in_a_page(tab, served):
    output = '<div class="cell_output"><pre>{}</pre></div>'
    swallow_clicks = "addEventListener('click', event => event.stopPropagation(), true)"
    with serving() as elsewhere:
        planted = {
            "script error: planted": "<script>throw new Error('planted')</script>",
            "console error: planted": "<script>console.error('planted')</script>",
            "console error: .*absent.css": '<link rel="stylesheet" href="absent.css">',
            f"outside request: {elsewhere}": f'<script src="{elsewhere}searchindex.js"></script>',
            "broken formula: .*nosuchmacro": r'<p class="math">\(\nosuchmacro\)</p>',
            "broken formula: Double": r'<details><p class="math">\(x^1^2\)</p></details>',
            r"broken formula: .*\?\?\?": r'<p class="math">\(\eqref{absent}\)</p>',
            r"raw TeX: \$x": '<p class="mathjax_ignore">$x$</p>',
            r"raw TeX: \\\(y": r'<p class="mathjax_ignore">\(y\)</p>',
            "broken link: .*absent.html": '<a href="absent.html">page</a>',
            "broken link: .*#absent": '<a href="bias.html#absent">anchor</a>',
            r"broken link: .*\d/index.html": '<a href="/index.html">off the sub-path</a>',
            "broken image: absent.png": '<img src="absent.png" alt="A figure">',
            "no alt text: a.png": '<img src="a.png">',
            "no alt text: b.png": '<img src="b.png" alt="../_images/b.png">',
            "repr: BiasExplorer": output.format("BiasExplorer(lam=0.5, n=5)"),
            "repr: <object": output.format("&lt;object object at 0x7f00&gt;"),
            "widget that": '<script type="application/vnd.jupyter.widget-view+json">{}</script>',
            "sideways": "<details><p style='position: absolute; width: 500px'>wide</p></details>",
            "cut with no sign": f"<div style='overflow: auto'>{'wide' * 50}</div>",
            "dead menu": f"<script>{swallow_clicks}</script>",
        }
        html = source_of("chapters/gini").replace(
            "</article>", "".join(planted.values()) + "</article>"
        )
        page, faults = tab(served, width=PHONE)
        url = f"{served}chapters/gini.html"
        page.route(url, lambda route: route.fulfill(body=html, content_type="text/html"))
        page.goto(url)
        found = audit(page, served, SITE, menu_patience=1500) + faults
    assert [kind for kind in planted if not any(re.match(kind, fault) for fault in found)] == []


def test_the_front_door_leads_to_the_landing_page(tab, root):
    page, _ = tab(root)
    page.goto(f"{root}index.html", wait_until="commit")
    expect(page).to_have_url(f"{root}{TOC['root']}.html")


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_chapter_links_to_its_own_notebook(served, name):
    (link,) = set(re.findall(r'href="([^"]*_sources/[^"]*\.ipynb)"', source_of(name)))
    with build_opener(ProxyHandler({})).open(urljoin(f"{served}{name}.html", link)) as response:
        notebook = nbformat.reads(response.read().decode(), as_version=4)
    nbformat.validate(notebook)
    original = nbformat.read(REPOSITORY / f"{name}.ipynb", as_version=4)
    saved, current = ([cell.source for cell in each.cells] for each in (notebook, original))
    assert saved == current, "The download differs from the chapter. Is the build out of date?"


@pytest.mark.parametrize("file", ["gini.ipynb", "notation.md"])
def test_the_download_button_saves_the_pages_source(tab, root, file):
    source = REPOSITORY / "chapters" / file
    page, faults = tab(root)
    page.goto(f"{root}chapters/{source.stem}.html")
    page.get_by_role("button", name="Download this page").click()
    with page.expect_download() as download:
        page.locator(".dropdown-download-buttons a", has_text=source.suffix).click()
    assert download.value.suggested_filename == file
    assert download.value.path().read_bytes() == source.read_bytes()
    assert faults == []


def test_the_lines_that_install_have_the_sites_own_address(visit, root):
    page, faults = visit("chapters/rerun")
    address = f"{root}downloads/{wheel_name()}"
    first, second = page.locator("article pre").all_inner_texts()[:2]
    assert first.strip() == f'%pip install "{address}" anywidget'
    assert second.splitlines()[-1] == f'pip install "ztpgini[book] @ {address}"'
    assert faults == []


def test_a_folders_name_stays_text_in_the_line_that_installs(tab, tmp_path):
    folder = tmp_path / """my "$HOME" `id` {book}'s & #1 (é)!"""
    folder.symlink_to(SITE)
    page, _ = tab(tmp_path.as_uri())
    page.goto(f"{folder.as_uri()}/chapters/rerun.html?q=1#set-up")
    address = page.locator("article pre").first.inner_text().split('"')[1]
    assert re.fullmatch(r"file://[\w%/.-]+", address, re.ASCII)
    assert Path(unquote(urlsplit(address).path)) == folder / "downloads" / wheel_name()


def test_the_landing_page_has_a_live_explorer(visit):
    page, faults = visit(TOC["root"])
    explorer = page.locator(".ztp-explorer")
    before = explorer.inner_text()
    explorer.get_by_role("slider").first.press("ArrowRight")
    expect(explorer).not_to_have_text(before, use_inner_text=True)
    assert faults == []


@pytest.mark.parametrize("width", [PHONE, 1280])
@pytest.mark.parametrize("kind", ["population", "bias", "study", "counts"])
def test_an_invitation_lands_on_its_explorer(tab, served, kind, width):
    page, faults = tab(served, width=width)
    page.goto(f"{served}{TOC['root']}.html")
    page.locator(f"article a[href$='#{kind}-explorer']").first.click()
    page.wait_for_url(f"**#{kind}-explorer")
    expect(page.locator(".ztp-host > img")).to_have_count(0)
    page.evaluate(UNTIL_STILL)
    top = page.locator(f"#{kind}-explorer + * .ztp-explorer").bounding_box()["y"]
    header = page.locator(".bd-header-article").bounding_box()
    assert header["y"] + header["height"] <= top < page.viewport_size["height"] / 3
    assert faults == []


def test_the_imports_are_folded_and_the_parameters_shown(visit):
    page, _ = visit("chapters/bias")
    expect(page.locator(".tag_parameters pre")).to_be_visible()
    expect(page.locator(".tag_setup pre")).to_be_hidden()


def test_a_printed_page_shows_its_proofs_and_keeps_its_boxes_whole(tab, served):
    page, _ = tab(served)
    page.goto(f"{served}chapters/technical.html")
    proofs = page.locator("details", has=page.locator("> summary", has_text="Proof"))
    opened = "proofs => proofs.map(proof => proof.open)"
    watch = f"proofs => addEventListener('beforeprint', () => window.printed = ({opened})(proofs))"
    proofs.evaluate_all(watch)
    page.pdf()
    assert set(page.evaluate("printed")) == {True}
    assert set(proofs.evaluate_all(opened)) == {False}
    page.emulate_media(media="print")
    expect(page.locator(".box.theorem").first).to_have_css("break-inside", "avoid")


@pytest.mark.parametrize(("name", "kind"), EXPLORERS.items())
def test_an_explorer_is_live_in_its_chapter(visit, name, kind):
    page, faults = visit(name)
    explorer = page.locator(".ztp-explorer")
    assert_live(explorer, kind)
    assert misplaced_labels(explorer) == []
    assert faults == []


@pytest.mark.parametrize("width", [PHONE, 1280])
def test_the_tables_of_results_fit_the_page(browser, served, width):
    with watched_tab(browser, served, width=width) as (page, _):
        page.goto(f"{served}chapters/results.html")
        hidden_pixels = page.locator(".pst-scrollable-table-container").evaluate_all(
            "boxes => boxes.map(box => box.scrollWidth - box.clientWidth)"
        )
    assert set(hidden_pixels) == {0}
