"""A small book with the real settings, from notebooks that are not run."""

import json
import shutil
import subprocess
import sys

from tests.chapters.notebooks import ROOT

JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]


def built(folder, pages, *, style=None, strict=False):
    """The site's folder. A page is a notebook or Markdown, and `style` replaces book.css."""
    shutil.copytree(ROOT / "chapters/_static", folder / "chapters/_static")
    if style is not None:
        (folder / "chapters/_static/book.css").write_text(style)
    for name, page in pages.items():
        if isinstance(page, str):
            (folder / f"chapters/{name}.md").write_text(page, "utf-8")
        else:
            (folder / f"chapters/{name}.ipynb").write_text(json.dumps(page))
    first, *others = pages
    entries = "".join(f"- file: chapters/{name}\n" for name in others)
    (folder / "_toc.yml").write_text(
        f"format: jb-book\nroot: chapters/{first}\nchapters:\n{entries}"
    )
    config = (ROOT / "_config.yml").read_text("utf-8")
    (folder / "_config.yml").write_text(
        config.replace("notebooks: force", 'notebooks: "off"'), "utf-8"
    )
    flags = ["-W", "-n"] if strict else []
    run = subprocess.run([*JUPYTER_BOOK, "build", *flags, folder], capture_output=True, check=False)
    assert run.returncode == 0, run.stderr.decode()
    return folder / "_build/html"
