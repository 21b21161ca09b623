"""The `ztpgini` command."""

import argparse
import io
import json
import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from . import __version__
from ._reading import read_counts
from ._report import analyze

_PLOT_TYPES = (".png", ".svg", ".pdf")
_READING_OPTIONS = {
    "column": ("C", "the column of counts: its name, or its position from 1"),
    "frequency": ("F", "the column of frequencies, for a frequency table"),
    "count_by": ("ID", "count the rows for each value of this column, such as the infector"),
    "sheet": ("S", "the sheet of an xlsx file: its name, or its position from 1"),
    "delimiter": ("D", "what separates the columns: a character, 'tab' or 'space'"),
    "decimal": ("MARK", "the decimal mark: '.' or ','"),
    "encoding": ("NAME", "the text encoding, such as cp1250"),
}


def _analyze(args: argparse.Namespace) -> None:
    if args.plot and args.plot.suffix.lower() not in _PLOT_TYPES:
        raise ValueError(f"--plot must end in {', '.join(_PLOT_TYPES)}; got {str(args.plot)!r}.")
    if args.file == "-" and sys.stdin is None:
        raise ValueError("Standard input is closed. Pipe a file into it, or give the file's name.")
    options = {name: getattr(args, name) for name in [*_READING_OPTIONS, "header"]}
    counts = read_counts(sys.stdin.buffer if args.file == "-" else args.file, **options)
    result = analyze(counts, confidence_level=args.confidence_level)
    if args.plot:
        result.plot().savefig(args.plot, dpi=200)
    print(json.dumps(result.to_dict(), indent=2, allow_nan=False) if args.json else result)


def _book(args: argparse.Namespace) -> None:
    from ._editions import write_book

    write_book(args.dir, student=args.student)
    folder = shlex.quote(str(args.dir.resolve()))
    print(f"Wrote the {'student' if args.student else 'full'} edition. With the [book] extra:")
    print(f"  jupyter lab {folder}\n  jupyter-book build {folder}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ztpgini", description="The Gini coefficient of counts.")
    parser.add_argument("--version", action="version", version=f"ztpgini {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    about = "estimate the Gini coefficient of the counts in a file, and test the ZTP model"
    one = commands.add_parser("analyze", help=about, description=about, allow_abbrev=False)
    one.set_defaults(run=_analyze)
    one.add_argument("file", metavar="FILE", help="CSV, TSV, text or xlsx; - for standard input")
    for name, (metavar, text) in _READING_OPTIONS.items():
        one.add_argument("--" + name.replace("_", "-"), metavar=metavar, help=text)
    one.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns"
    )
    one.add_argument(
        "--confidence-level", type=float, default=0.95, metavar="P", help="of both intervals (0.95)"
    )
    one.add_argument("--json", action="store_true", help="print the result as JSON")
    one.add_argument("--plot", type=Path, metavar="OUT", help="save a figure: PNG, SVG or PDF")

    about = "write a copy of the book's notebooks, ready to run and build"
    two = commands.add_parser("book", help=about, description=about, allow_abbrev=False)
    two.set_defaults(run=_book)
    two.add_argument("dir", type=Path, metavar="DIR", help="a new or empty folder")
    two.add_argument("--student", action="store_true", help="leave out every solution")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A column name may not suit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # As in `ztpgini analyze FILE | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130
    except (ValueError, OSError) as error:
        message = str(error)
        if isinstance(error, OSError) and error.filename:
            message = f"{error.strerror}: {str(error.filename)!r}"
        print(f"ztpgini: {message}", file=sys.stderr)
        return 1
    return 0
