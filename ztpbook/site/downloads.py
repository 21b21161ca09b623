"""Put the wheel and the student edition on the site, and the site's own address in its pages.

A page's source names the wheel as a plain file, which is right beside a download or in a hand-out.
Only the reader's browser knows where the site is, so `downloads.js` makes that name an address.
"""

import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from ..notebooks.editions import student_archive
from ..notebooks.source import files_at
from ..notebooks.wheel import wheel, wheel_name

_FOLDER = "downloads"
_ARCHIVE = "student-edition.zip"
# A copy of the book may be built with a later package than the one that wrote it.
_ANY_WHEEL = re.compile(r"ztpgini-[\w.]+-py3-none-any\.whl")
_PLACE_FOR_LINKS = "<!-- The site puts its downloads here. -->"


def _name_the_files(app: Sphinx, docname: str, source: list[str]) -> None:
    if _PLACE_FOR_LINKS not in source[0]:
        return
    app.env.note_reread()  # The package may change while the page does not.
    folder = "../" * docname.count("/") + _FOLDER
    links = (
        f'**Download:** <a id="wheel" href="{folder}/{wheel_name()}" download>the wheel</a>, or '
        f'<a href="{folder}/{_ARCHIVE}" download>the student edition</a>, which has every '
        "chapter without its solutions, and the wheel."
    )
    source[0] = _ANY_WHEEL.sub(wheel_name(), source[0]).replace(_PLACE_FOR_LINKS, links)


def _add_script(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if '<a id="wheel"' in context.get("body", ""):
        script = Path(__file__).with_suffix(".js").read_text("utf-8")
        context["body"] += f'<script type="module">{script}</script>'


def _write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    folder = Path(app.outdir, _FOLDER)
    folder.mkdir(exist_ok=True)
    name, content = wheel()
    (folder / name).write_bytes(content)
    book = files_at(Path(app.srcdir), sorted(app.env.found_docs))
    (folder / _ARCHIVE).write_bytes(student_archive(book, name, content))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("source-read", _name_the_files)
    app.connect("html-page-context", _add_script)
    app.connect("build-finished", _write_downloads)
    return {"parallel_read_safe": True}
