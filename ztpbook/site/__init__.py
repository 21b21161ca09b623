"""The Sphinx extension that makes the site. Copies of the book call it `ztpgini.book._sphinx`."""

from typing import Any

from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, Any]:
    for part in ("running", "cells", "theme", "search", "downloads", "source"):
        app.setup_extension(f"{__name__}.{part}")
    return {"parallel_read_safe": True}
