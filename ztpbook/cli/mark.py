"""`ztpgini mark`."""

import argparse
import sys
from pathlib import Path

from .course import require_plain_path
from .extras import require_extra

ABOUT = "mark the work in a course's submitted/ folder, and write the grades, feedback and upload"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "dir", type=Path, metavar="DIR", help="a folder that `ztpgini course` wrote"
    )


def run(args: argparse.Namespace) -> None:
    require_extra("course", "ztpgini mark")
    from sqlalchemy.exc import DatabaseError

    from ..course.command_mark import mark
    from ..course.layout import GRADEBOOK, SETTINGS, STUDENTS, Course

    for name in (STUDENTS, SETTINGS, GRADEBOOK):
        if not (args.dir / name).exists():
            raise ValueError(
                "DIR must be a folder that `ztpgini course` wrote; "
                f"{str(args.dir)!r} has no {name}."
            )
    require_plain_path(args.dir)
    try:
        print(*mark(Course(args.dir)), sep="\n")
    except DatabaseError as error:
        raise ValueError(f"{GRADEBOOK} cannot be used: {error.orig}.") from None
    except KeyboardInterrupt:
        print("\nStopped. Run the command again to go on from here.", file=sys.stderr)
        raise
