"""`ztpgini rerun`."""

import argparse
import os
from pathlib import Path
from typing import Any

from ..notebooks.folder import in_temporary_space, require_empty, write_folder
from . import settings
from .extras import require_extra

ABOUT = "run one chapter with new values, and save it as a web page, with its figures"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "chapter", metavar="CHAPTER", help="a chapter's name, such as bias, or your own .ipynb file"
    )
    settings.add_option(parser, "set a value")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="a new or empty folder"
    )


def _notebook(chapter: str, path: Path | None) -> dict[str, Any]:
    from ..notebooks.notebook import did_you_mean
    from ..notebooks.source import chapters

    if path and path.is_file():
        require_extra("book", "rerun")
        from ..rerun.edited import read_notebook

        return read_notebook(path)
    notebooks = chapters()
    guess = did_you_mean(Path(chapter).stem, notebooks)
    if path:
        raise ValueError(f"There is no file {str(path)!r}.{guess}")
    if chapter not in notebooks:
        raise ValueError(
            f"CHAPTER must be a chapter's name or an .ipynb file; got {chapter!r}.{guess} "
            f"The chapters are: {', '.join(notebooks)}."
        )
    return notebooks[chapter]


def _inside(text: str, out: Path, chapter: str) -> str:
    """`output_dir`, relative to DIR. Anywhere else, the chapter could overwrite someone's files."""
    root = out.resolve()
    path = (root / os.path.expanduser(text)).resolve()
    if not path.is_relative_to(root):
        raise ValueError(
            f"`output_dir` must be a folder inside DIR, such as results; got {text!r}."
        )
    relative = path.relative_to(root).as_posix()
    outermost = relative.partition("/")[0].lower()
    if outermost in ("index.html", "_static", "_images", f"{chapter}.ipynb"):
        raise ValueError(f"`output_dir` must not be a name that the page needs; got {text!r}.")
    looks_like_home = relative.startswith("~")
    return f"./{relative}" if looks_like_home else relative


def run(args: argparse.Namespace) -> None:
    from ..notebooks.notebook import defaults

    is_a_file = args.chapter.lower().endswith(".ipynb")
    path = Path(args.chapter) if is_a_file else None
    chapter, texts = path.stem if path else args.chapter, settings.given(args)
    notebook = _notebook(chapter, path)
    require_empty(args.out)
    if texts.get("output_dir") and "output_dir" in defaults(notebook):
        texts["output_dir"] = _inside(texts["output_dir"], args.out, chapter)
    notebook = settings.applied(chapter, notebook, texts)
    require_extra("book", "rerun")

    from ..rerun.page import page_builder

    with in_temporary_space(), page_builder(edited=is_a_file) as page_of:
        from ..rerun.execution import execute  # It loads while the builder does.

        written, images = execute(chapter, notebook, path)
        page = page_of(written, images)
    if clashes := written.keys() & page.keys():
        raise ValueError(f"The chapter saved {min(clashes)!r}, a name that the page needs.")
    write_folder(args.out, written | page)
    print("Wrote:", *(f"  {args.out / name}" for name in ["index.html", *written]), sep="\n")
    print(f"Open the page at {(args.out.resolve() / 'index.html').as_uri()}")
