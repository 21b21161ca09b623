"""`ztpgini course`."""

import argparse
from pathlib import Path

from ..notebooks.folder import quoted, require_empty, write_folder
from .extras import require_extra

ABOUT = "write an nbgrader course, with one hand-out that gives each student their own parameters"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("dir", type=Path, metavar="DIR", help="a new or empty folder")
    parser.add_argument(
        "--roster",
        type=Path,
        required=True,
        metavar="FILE",
        help="a CSV file from Canvas or Moodle, or one with a column `id`",
    )
    parser.add_argument(
        "--id-column", metavar="NAME", help="the roster's column of ids, if that is unclear"
    )
    parser.add_argument(
        "--chapters",
        metavar="NAMES",
        help="the chapters to mark, such as bias,corrected (default: all that have exercises)",
    )
    parser.add_argument(
        "--from",
        dest="copy",
        type=Path,
        metavar="COPY",
        help="your edited copy of the book (default: the package's own book)",
    )


def require_plain_path(folder: Path) -> None:
    """Refuse a path that nbgrader would read as a pattern."""
    path = str(folder.resolve())
    if odd := set(path) & set("[?"):
        raise ValueError(f"nbgrader cannot work in a path with {min(odd)!r}; got {path!r}.")


def _which_book(copy: Path | None) -> str:
    from ..notebooks.source import ROOT

    if copy:
        return f"The chapters are from your copy of the book, {quoted(copy.resolve())}."
    places = (Path.cwd(), *Path.cwd().parents)
    around = [each for each in places if (each / "_toc.yml").is_file() and each != ROOT]
    hint = f" To use the copy that you are in, add --from {quoted(around[0])}" if around else ""
    return f"The chapters are from the package's own book.{hint}"


def run(args: argparse.Namespace) -> None:
    require_extra("course", "ztpgini course")
    from ztpgini._wording import listing, plural, quote

    from ..course.command_course import chosen, course_files, read_book
    from ..course.layout import HANDOUT, Course
    from ..course.step01_read_roster import Roster, id_column, read_table
    from ..course.step03_hand_out import homework
    from ..course.step11_upload import UNKNOWN_GRADE

    require_empty(args.dir)
    require_plain_path(args.dir)
    book = read_book(args.copy)
    names, table = chosen(book, args.chapters), read_table(content := args.roster.read_bytes())
    column = id_column(table, args.id_column)
    files, ids = course_files(book, names, Roster(table, column), content)
    write_folder(args.dir, files)

    print(_which_book(args.copy))
    print(
        f"Wrote {listing(names)} for {plural(len(ids), 'student')}, "
        f"with their ids from the column {quote(table.header[column])}."
    )
    if table.is_moodle and not table.takes_points:
        print(UNKNOWN_GRADE)
    if renamed := [f"{quote(name)} has {each}" for each, name in ids.items() if each != name]:
        print(f"Not every id can name a folder in students/: {listing(renamed, 3)}.")
    if data := [quote(x) for x in homework(Course(args.dir)) if not x.endswith(".ipynb")]:
        print(f"Students get the files that their notebooks name: {listing(data, len(data))}.")
    print(f"Give everyone {HANDOUT}, and put what comes back in submitted/. Then:")
    print(f"  ztpgini mark {quoted(args.dir.resolve())}")
