"""What the book changes in its theme: the buttons, the scripts, scrolling, phones and printing."""

import os
from base64 import b64encode
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

_STATIC = Path(__file__).with_name("static")
# Each has a style and a script. They come with the package, so that every copy has them.
_ON_EVERY_PAGE = ("buttons", "scrolling", "phone", "printing")


def _choose_buttons(app: Sphinx, config: Config) -> None:
    """The source and Binder buttons need the repository's address.

    The Pages workflow gives it in a variable. Written into `_config.yml`, it would pass to every
    copy, whose buttons would then open the usual values and the solutions.
    """
    options = config.html_theme_options
    address = options.get("repository_url") or os.environ.get("ZTPGINI_REPOSITORY", "")
    options["repository_url"] = address
    options["use_repository_button"] = bool(address)
    if not address:
        options["launch_buttons"] = {}


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Thebe is not used, and its settings are declared twice, which is an error on every page."""
    context["script_files"] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes.get('body')}".lower()
    ]


def _write_source_as_script(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """For `buttons.js`, which saves the source of a page that was opened from a disk."""
    if page not in app.env.found_docs:
        return
    source = b64encode(Path(app.env.doc2path(page)).read_bytes()).decode()
    script = Path(app.outdir, "_static", "sources", f"{page}.js")
    script.parent.mkdir(parents=True, exist_ok=True)
    script.write_text(f'document.currentScript.dataset.source = "{source}";\n', "ascii")


def _add_files(app: Sphinx, config: Config) -> None:
    config.html_static_path = [*config.html_static_path, str(_STATIC)]
    for name in _ON_EVERY_PAGE:
        app.add_css_file(f"{name}.css", priority=900)  # After the theme's and the book's own.
        app.add_js_file(f"{name}.js")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("config-inited", _add_files)
    app.connect("config-inited", _choose_buttons)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("html-page-context", _write_source_as_script)
    return {"parallel_read_safe": True}
