"""Browser tabs that can reach one address only."""

import re
from contextlib import contextmanager

# Generous, as it only bounds the wait for something that has gone wrong.
PATIENCE_MS = 60_000


@contextmanager
def watched_tab(browser, root, *, width=1280, **options):
    """A blank page, and a list that collects whatever goes wrong in it.

    A request for anything outside `root` is blocked, and goes on the list.
    """
    faults = []

    def block(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def log(message):
        if message.type == "error":
            faults.append(f"console error: {message.text} {message.location['url']}")

    with browser.new_context(viewport={"width": width, "height": 900}, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.route(re.compile(f"^(?!{re.escape(root)}|data:|blob:)"), block)
        page = context.new_page()
        page.on("console", log)
        page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
        yield page, faults
