"""`ztpgini analyze`."""

import argparse
import json
import sys
from io import BytesIO
from pathlib import Path

from ..notebooks.folder import write_file

ABOUT = "estimate the Gini coefficient of the counts in a file, and test the ZTP model"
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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, TSV, text or xlsx; - for standard input")
    for name, (metavar, text) in _READING_OPTIONS.items():
        add("--" + name.replace("_", "-"), metavar=metavar, help=text)
    add("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    add("--confidence-level", type=float, default=0.95, metavar="P", help="of the intervals (0.95)")
    add("--json", action="store_true", help="print the result as JSON")
    add("--plot", type=Path, metavar="OUT", help="save a figure: PNG, SVG or PDF")


def run(args: argparse.Namespace) -> None:
    from ztpgini import analyze, read_counts

    if args.plot and args.plot.suffix.lower() not in _PLOT_TYPES:
        raise ValueError(f"--plot must end in {', '.join(_PLOT_TYPES)}; got {str(args.plot)!r}.")
    if args.file == "-" and sys.stdin is None:
        raise ValueError("Standard input is closed. Pipe a file into it, or give the file's name.")
    options = {name: getattr(args, name) for name in [*_READING_OPTIONS, "header"]}
    counts = read_counts(sys.stdin.buffer if args.file == "-" else args.file, **options)
    result = analyze(counts, confidence_level=args.confidence_level)
    for warning in result.warnings:
        print(f"ztpgini: warning: {warning}", file=sys.stderr)
    if args.plot:
        result.plot().savefig(image := BytesIO(), format=args.plot.suffix.lstrip("."), dpi=200)
        write_file(args.plot, image.getvalue())
    print(json.dumps(result.to_dict(), indent=2, allow_nan=False) if args.json else result)
