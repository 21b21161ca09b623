"""What the site's search finds. `static/search.js` reads the query, and presents the results."""

import json
import re
import unicodedata
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math.tex2unichar import mathalpha
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder

_NAME_WITH_PARTS = re.compile(r"\w+_\w+")  # confidence_level
_TEX_COMMAND = re.compile(r"\\([A-Za-z]+)")
_WITH_A_HAT = re.compile(r"\\(?:wide)?hat[\s{]+([A-Z])")
_HAT = "\N{COMBINING CIRCUMFLEX ACCENT}"
_NOT_PROSE = re.compile(r"<(script|style|pre)\b.*?</\1>|<img\b[^>]*>", re.DOTALL)


def _other_spellings(text: str) -> list[str]:
    """The words inside names, and the letters that a reader sees where a formula has TeX."""
    parts = [name.replace("_", " ") for name in _NAME_WITH_PARTS.findall(text)]
    greek = [mathalpha[name] for name in _TEX_COMMAND.findall(text) if name in mathalpha]
    hatted = [letter + _HAT for letter in _WITH_A_HAT.findall(text)]
    return parts + [unicodedata.normalize("NFKC", letter) for letter in greek + hatted]


def _with_class(name: str, tree: nodes.Element) -> list[nodes.container]:
    return [part for part in tree.findall(nodes.container) if name in part["classes"]]


def _drop_folded_code(tree: nodes.document) -> None:
    """Such as the setup, which every chapter repeats. What the code shows is still searched."""
    for cell in _with_class("tag_hide-input", tree):
        for code in _with_class("cell_input", cell):
            code.clear()


class _Builder(StandaloneHTMLBuilder):
    def index_page(self, pagename: str, doctree: nodes.document, title: str) -> None:
        searched = doctree.deepcopy()
        _drop_folded_code(searched)
        searched += nodes.paragraph(text=" ".join(_other_spellings(searched.astext())))
        super().index_page(pagename, searched, title)


def _prose(page: Path) -> str:
    html = page.read_text("utf-8")
    return _NOT_PROSE.sub("", html[html.find("<article") : html.rfind("</article>")])


def _add_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The search page is written last. From a disk it can run a script, but fetch no page."""
    if page != "search":
        return
    prose = {name: _prose(Path(app.outdir, f"{name}.html")) for name in sorted(app.env.found_docs)}
    Path(app.outdir, "_static", "prose.js").write_text(f"const PROSE = {json.dumps(prose)};\n")
    for script in (app.config.mathjax_path, "prose.js", "search.js"):
        app.add_js_file(script)
    app.add_css_file("search.css")


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_builder(_Builder, override=True)
    app.connect("html-page-context", _add_scripts)
    return {"parallel_read_safe": True}
