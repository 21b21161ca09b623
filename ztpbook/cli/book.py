"""`ztpgini book`."""

import argparse
from collections import defaultdict
from collections.abc import Mapping
from itertools import chain
from pathlib import Path

from ztpgini._wording import listing

from ..notebooks.folder import quoted, require_empty, write_folder
from . import settings

ABOUT = "write a copy of the book's notebooks, ready to run and build"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dir", type=Path, metavar="DIR", help="a new or empty folder")
    parser.add_argument("--student", action="store_true", help="leave out every solution")
    settings.add_option(parser, "set a value in every chapter that takes it")


def _changed(texts: Mapping[str, str]) -> dict[str, bytes]:
    """The chapters that take any of the values, by name. Every refusal is reported at once."""
    from ..notebooks.notebook import RefusedValue, defaults, refuse_unknown
    from ..notebooks.source import chapters, notebook_bytes

    notebooks = chapters()
    parameters = {chapter: defaults(notebook) for chapter, notebook in notebooks.items()}
    refuse_unknown(texts, dict.fromkeys(chain(*parameters.values())), "The book")
    changed = {}
    refusers = defaultdict(list)  # The chapters that gave each reason.
    for chapter, notebook in notebooks.items():
        taken = {name: text for name, text in texts.items() if name in parameters[chapter]}
        if not taken:
            continue
        try:
            changed[chapter] = notebook_bytes(settings.applied(chapter, notebook, taken))
        except RefusedValue as refusal:
            refusers[refusal.reason].append(chapter)
    if refusers:
        sentences = [f"In {_the_chapters(names)}, {reason}" for reason, names in refusers.items()]
        raise ValueError(" ".join([*sentences, "Nothing was written."]))
    return changed


def _the_chapters(names: list[str]) -> str:
    noun = "chapter" if len(names) == 1 else "chapters"
    return f"the {noun} {listing(names, limit=len(names))}"


def run(args: argparse.Namespace) -> None:
    from ..notebooks.editions import student_edition
    from ..notebooks.source import book_files

    texts = settings.given(args)
    require_empty(args.dir)
    changed = _changed(texts) if texts else {}
    files = book_files() | {f"chapters/{name}.ipynb": new for name, new in changed.items()}
    write_folder(args.dir, student_edition(files) if args.student else files)

    folder = quoted(args.dir.resolve())
    if changed:
        print(f"Set new values in {listing(list(changed), limit=len(changed))}.")
    print(f"Wrote the {'student' if args.student else 'full'} edition. With the [book] extra:")
    print(f"  jupyter lab {folder}\n  jupyter-book build {folder}")
