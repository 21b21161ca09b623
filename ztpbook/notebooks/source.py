"""The book's own files, in an installed package, a checkout or a copy."""

import json
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import Any

ROOT = Path(__file__).parents[2]  # It holds both packages: a checkout, or site-packages.
BUNDLED = ROOT / "ztpbook" / "_book_source"  # A wheel has the book here, and a checkout in ROOT.
_SETTINGS_AND_ASSETS = ("_config.yml", "_toc.yml", "chapters/_static/**/*")
_TEXT_SUFFIXES = (".css", ".ipynb", ".js", ".md", ".py", ".pyi", ".svg", ".yml")


def read_source(path: Path) -> bytes:
    """A file's content. Text gets LF line ends, since Git on Windows checks it out with CRLF."""
    content = path.read_bytes()
    return content.replace(b"\r\n", b"\n") if path.suffix in _TEXT_SUFFIXES else content


def _listed_pages(root: Path) -> list[str]:
    entries = (line.split() for line in (root / "_toc.yml").read_text("utf-8").splitlines())
    return [words[-1] for words in entries if "root:" in words or "file:" in words]


def files_at(root: Path, pages: Iterable[str]) -> dict[str, bytes]:
    """A book's settings and assets, and these pages of it, by relative path."""
    paths = [path for pattern in _SETTINGS_AND_ASSETS for path in sorted(root.glob(pattern))]
    paths += [root / f"{page}{suffix}" for page in pages for suffix in (".ipynb", ".md")]
    return {
        path.relative_to(root).as_posix(): read_source(path) for path in paths if path.is_file()
    }


def book_files() -> dict[str, bytes]:
    """The package's own book, with its pages in reading order.

    A reader's stray reruns in a checkout are left out.
    """
    root = BUNDLED if BUNDLED.is_dir() else ROOT
    return files_at(root, _listed_pages(root))


def chapters() -> dict[str, dict[str, Any]]:
    """Each notebook's parsed JSON in reading order, under a name such as "bias"."""
    return {
        PurePosixPath(path).stem: json.loads(content)
        for path, content in book_files().items()
        if path.endswith(".ipynb")
    }


def notebook_bytes(notebook: dict[str, Any]) -> bytes:
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
