"""The explorers in Chromium."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import pandas as pd
from playwright.sync_api import Page, sync_playwright

import ztpgini as zg
from tests.browser.bare import bare_page
from ztpbook.pdf.browser import browser_path
from ztpgini.book import CountsExplorer, StudyExplorer

from ._timing import Row, Run, duration, race, require, within

LAMS, SIZES = [0.1, 0.5, 1, 2], [5, 10, 30, 50]
# From the click until the eight panels are drawn and the result is put in words.
_REDRAW = """part => new Promise(done => {
    const watcher = new MutationObserver(() => done(watcher.disconnect()));
    watcher.observe(part.querySelector("[role=status]"), { childList: true });
    part.querySelector("button").click();
})"""
# The longest wait of a timer, from the click on "Run" until the run is over.
_STALL = """part => new Promise(done => {
    const button = part.querySelector("button");
    let [last, longest] = [performance.now(), 0];
    button.click();
    const timer = setInterval(() => {
        longest = Math.max(longest, performance.now() - last);
        last = performance.now();
        if (button.textContent === "Run") done((clearInterval(timer), longest / 1000));
    });
})"""
# Until the page has been drawn, with no analysis under way.
_SETTLED = """async () => {
    do await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    while (document.querySelector("[aria-busy]"));
}"""
# A chapter has folded cells, and they decide what a selection in the box costs.
_ADD_A_FOLD = "body => body.insertAdjacentHTML('beforeend', '<details>Some code</details>')"


@contextmanager
def _opened(explorer: StudyExplorer | CountsExplorer, ready: str = "With seed") -> Iterator[Page]:
    with (
        TemporaryDirectory() as folder,
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=browser_path()) as browser,
    ):
        page = browser.new_page()
        page.goto(bare_page(Path(folder), explorer))
        page.get_by_text(ready).wait_for()
        yield page


def page_study() -> Iterator[Row]:
    with _opened(StudyExplorer()) as page:
        part = page.get_by_role("group", name="two figures")
        ours, theirs = race(
            partial(part.element_handle().evaluate, _REDRAW),
            partial(zg.simulate, LAMS, SIZES, rng=0),
        )
        with page.expect_download() as download:
            part.get_by_role("button", name="Save CSV").click()
        table = pd.read_csv(download.value.path())
    exact = zg.exact_performance(LAMS, SIZES)
    for figure in ("bias", "mse"):
        gaps = abs(table[figure] - exact[figure]) / table[f"{figure}_se"]
        require((gaps < 4.5).all(), f"the page's {figure}")
    work = "The paper's study in Chromium, 16 cells × 1,000, with its figures"
    yield within(work, ours, "`simulate`", theirs, 5)


def page_stall() -> Iterator[Row]:
    with _opened(StudyExplorer(50, 1000, replications=10**5)) as page:
        longest = page.get_by_role("group", name="Many samples").evaluate(_STALL)
    work = "Longest pause of the page while it draws 10⁵ samples of 1,000"
    yield Row(work, duration(longest), "", "", "", "none", None)


def page_editing() -> Iterator[Row]:
    text = "\n".join(map(str, zg.ztpoisson.rvs(2, size=10_000, random_state=0)))
    with _opened(CountsExplorer(), ready="The variance is") as page:
        page.locator("body").evaluate(_ADD_A_FOLD)
        page.context.grant_permissions(["clipboard-write"])
        box = page.get_by_role("textbox")
        box.fill("")
        page.evaluate("text => navigator.clipboard.writeText(text)", text)

        def seconds(keys: list[str], leaves: str) -> float:
            start = perf_counter()
            for key in keys:
                page.keyboard.press(key)
            page.evaluate(_SETTLED)
            taken = perf_counter() - start
            require(box.input_value() == leaves, f"the box after {keys}")
            return taken

        steps = [
            (["ControlOrMeta+v"], text),
            (["0"], f"{text}0"),
            (["ControlOrMeta+a", "Delete"], ""),
        ]
        rounds = [[seconds(*step) for step in steps] for _ in range(5)]
    paste, edit, clear = (Run(min(times), None) for times in zip(*rounds, strict=True))
    for work, ours in [("Typing a digit after", edit), ("Selecting and deleting", clear)]:
        row = within(f"{work} 10,000 pasted lines in Chromium", ours, "The paste", paste, 3)
        yield row._replace(target=f"{row.target}, or 1 s", met=row.met or ours.seconds <= 1)
