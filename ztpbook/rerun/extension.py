"""The Sphinx extension of a rerun's book of one page. `page.py` starts the build."""

import json
import sys
from typing import Any

from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.config import Config


def _drop_repository(app: Sphinx, config: Config) -> None:
    """A launch button would open the chapter at its usual values."""
    config.html_theme_options.update(use_repository_button=False, launch_buttons={})


def _wait_for_the_run(app: Sphinx, env: Any, pages: list[str]) -> None:
    """The names of the run's files come on standard input, once its notebook is in place."""
    app.config.html_context["run_files"] = json.load(sys.stdin)


def _unlink(app: Sphinx, tree: Any) -> None:
    """A link to another page of the book keeps its words, and is a link no more."""
    for link in list(tree.findall(pending_xref)):
        link.parent.replace(link, link.children)


def _download(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The button offers the executed notebook, which lies beside the page."""
    for group in context.get("header_buttons", []):
        for button in group.get("buttons", []):
            if button.get("text") == ".ipynb":
                button["url"] = context["run_files"][0]


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("ztpbook.site.cells")
    app.setup_extension("ztpbook.site.theme")
    app.connect("config-inited", _drop_repository, priority=900)
    app.connect("env-before-read-docs", _wait_for_the_run)
    app.connect("doctree-read", _unlink)
    app.connect("html-page-context", _download, priority=900)
    return {"parallel_read_safe": True}
