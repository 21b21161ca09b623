"""The option `-p NAME VALUE`, which `book` and `rerun` share."""

import argparse
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any


def add_option(parser: argparse.ArgumentParser, about: str) -> None:
    parser.add_argument(
        "-p", "--parameter", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"),
        help=f"{about}; repeat it for each parameter, and write a list as 5,20",
    )  # fmt: skip
    # Before Python 3.14, argparse takes values such as -1e-3 and -3,4 for options.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def given(args: argparse.Namespace) -> dict[str, str]:
    """Each name and its text, as typed."""
    values: dict[str, str] = {}
    for name, text in args.parameter:
        if name in values:
            raise ValueError(
                f"-p {name!r} is given twice, as {values[name]!r} and {text!r}. "
                "Give it once; a list is written as 5,20."
            )
        values[name] = text
    return values


def applied(chapter: str, notebook: dict[str, Any], texts: Mapping[str, str]) -> dict[str, Any]:
    """The notebook with these values in its parameter cell, once they have passed every check."""
    from ..notebooks.notebook import RefusedValue, checked, defaults, with_values
    from ..notebooks.values import READING_OPTIONS

    values = checked(chapter, notebook, texts)
    every = defaults(notebook) | values
    reads_counts = every.keys() >= {"file", *READING_OPTIONS}
    options = {name: every[name] for name in READING_OPTIONS if every.get(name) is not None}
    if reads_counts and values.get("file"):
        values["file"] = _readable(chapter, values["file"], options)
    elif reads_counts and options and not every["file"]:
        raise RefusedValue(chapter, f"`{next(iter(options))}` needs `file` too.")
    return with_values(notebook, values)


def _readable(chapter: str, file: str, options: Mapping[str, Any]) -> str:
    """The file's full path, since a chapter runs in another folder than the command."""
    from ztpgini import read_counts

    from ..notebooks.notebook import RefusedValue

    path = Path(os.path.expanduser(file)).absolute()
    if not path.is_file():
        raise RefusedValue(chapter, f"`file` must be a file that exists; got {file!r}.")
    try:
        read_counts(path, **options)
    except ValueError as error:
        raise RefusedValue(chapter, f"ztpgini cannot read {file!r}. {error}") from None
    return str(path)
