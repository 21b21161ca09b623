"""The system's browser, and tabs that can reach one address only."""

import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from .finding import find_browser

# Generous, as it only bounds the wait for something that has gone wrong.
PATIENCE_MS = 60_000
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="package")
def browser():
    path = find_browser()
    expect.set_options(timeout=PATIENCE_MS)
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=FLAGS) as launched,
    ):
        yield launched


@pytest.fixture
def tab(browser):
    """`tab(root)` gives a blank page, and a list that collects whatever goes wrong in it.

    A request for anything outside `root` is blocked, and goes on the list.
    """
    with ExitStack() as stack:

        def open_tab(root, *, width=1280, **options):
            size = {"width": width, "height": 900}
            context = stack.enter_context(browser.new_context(viewport=size, **options))
            context.set_default_timeout(PATIENCE_MS)
            page, faults = context.new_page(), []

            def block(route):
                faults.append(f"outside request: {route.request.url}")
                route.abort()

            def log(message):
                if message.type == "error":
                    faults.append(f"console error: {message.text} {message.location['url']}")

            context.route(re.compile(f"^(?!{re.escape(root)}|data:|blob:)"), block)
            page.on("console", log)
            page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
            return page, faults

        yield open_tab
