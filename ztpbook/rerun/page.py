"""Build an executed chapter as a book of one page."""

import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from ..notebooks.folder import fill_scratch
from ..notebooks.source import book_files

Files = dict[str, bytes]

# One page has no search and no index. In place of the chapters, its sidebar lists its files.
_TEMPLATES = {
    "search-button.html": "",
    "layout.html": """{% extends "!layout.html" %}
{% block linktags %}{% endblock %}
{% block search_dialog %}{% endblock %}
{% block extrahead %}
<meta name="viewport" content="width=device-width, initial-scale=1"/>
{% endblock %}""",
    "files.html": """<nav class="bd-links bd-docs-nav" aria-label="Files">
<div class="bd-toc-item navbar-nav active">
<p class="caption"><span class="caption-text">Files from this run</span></p>
<ul class="nav bd-sidenav">{% for name in run_files %}
<li class="toctree-l1" style="overflow-wrap: anywhere">
<a href="{{ name | urlencode }}">{{ name | e }}</a></li>{% endfor %}
</ul></div></nav>""",
}
_PART_OF_THE_PAGE = re.compile(r"index\.html$|_images/|_static/")
# These are five sixths of the whole.
_NEVER_LOADED = re.compile(
    r"_static/(locales/|images/|.*\.(map|ttf)$"
    r"|mathjax/(?!tex-chtml\.js|output/chtml/fonts/woff|input/tex/extensions/|LICENSE))"
)
_ERROR_LINE = re.compile(r"(?m)^[\w.]*(?:Error|Exception): \S.*")
_JUPYTER_BOOK = "from jupyter_book.cli.main import main; main()"


def _settings(book_settings: bytes, edited: bool) -> dict[str, Any]:
    settings = yaml.safe_load(book_settings)
    settings["execute"]["execute_notebooks"] = "off"
    if edited:  # The page is someone else's work.
        settings["html"]["extra_footer"] = ""
        settings["sphinx"]["config"]["html_theme_options"]["footer_content_items"] = [
            "extra-footer.html"
        ]
    settings["html"]["extra_footer"] += (
        f" This chapter was rerun with ztpgini {version('ztpgini')} and NumPy {version('numpy')}."
    )
    settings["sphinx"]["extra_extensions"] = ["sphinx-mathjax-offline", f"{__package__}.extension"]
    config = settings["sphinx"]["config"]
    config["include_patterns"] = ["index.ipynb"]
    config["templates_path"] = ["_templates"]
    config["html_sidebars"] = {"**": ["navbar-logo.html", "files.html"]}
    config["html_theme_options"]["disable_search"] = True
    config["html_use_index"] = False
    # The menu offers other renderers, which are left out.
    config["mathjax3_config"] = {"options": {"enableMenu": False}}
    return settings


def _write_sources(folder: Path, edited: bool) -> None:
    book = book_files()
    sources = {path: content for path, content in book.items() if "/_static/" in path}
    sources |= {f"_templates/{name}": text.encode() for name, text in _TEMPLATES.items()}
    sources["_config.yml"] = yaml.safe_dump(_settings(book["_config.yml"], edited)).encode()
    sources["_toc.yml"] = b"format: jb-book\nroot: index\n"
    sources["index.ipynb"] = b""  # Sphinx must find it now, and reads it after the run.
    fill_scratch(folder, sources)


def _finish(builder: subprocess.Popen[str], folder: Path, run: Files, images: Files) -> Files:
    fill_scratch(folder, {"index.ipynb": next(iter(run.values()))} | images)
    _, log = builder.communicate(json.dumps(list(run)))
    if builder.returncode != 0:
        error = _ERROR_LINE.search(log)
        cause = error[0] if error else f"Jupyter Book ended with status {builder.returncode}."
        raise ValueError(f"The chapter ran, but its page could not be built. {cause}")
    site = folder / "_build" / "html"
    paths = {path.relative_to(site).as_posix(): path for path in sorted(site.rglob("*"))}
    return images | {
        name: path.read_bytes()
        for name, path in paths.items()
        if _PART_OF_THE_PAGE.match(name) and not _NEVER_LOADED.match(name) and path.is_file()
    }


@contextmanager
def page_builder(edited: bool) -> Iterator[Callable[[Files, Files], Files]]:
    """A function from a run's files (the notebook first) and images, to the page and all it loads.

    Sphinx takes over the logging and prints much, so it has a process of its own. That starts
    now, and loads its libraries while the chapter runs.
    """
    with TemporaryDirectory(prefix="ztpgini-") as scratch:
        _write_sources(Path(scratch), edited)
        with subprocess.Popen(
            [sys.executable, "-X", "utf8", "-c", _JUPYTER_BOOK, "build", "-q", "."],
            cwd=scratch,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        ) as builder:
            try:
                yield partial(_finish, builder, Path(scratch))
            finally:
                builder.kill()
                builder.wait()
