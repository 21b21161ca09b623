"""The `ztpgini` command. Each subcommand has a file, and loads its libraries only to run."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import Any

from ..notebooks.signals import handling_signals
from . import analyze, book, course, mark, rerun

_COMMANDS = {"analyze": analyze, "book": book, "rerun": rerun, "course": course, "mark": mark}
_INTERRUPTED = 130  # The status that shells give a command that Ctrl-C has stopped.


class _Version(argparse.Action):
    """Looks the version up only when it is asked for, which is slower than the rest of --help."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from ztpgini import __version__

        print(f"ztpgini {__version__}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ztpgini", description="The Gini coefficient of counts.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        about = module.ABOUT
        command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        command.set_defaults(run=module.run)
        module.add_arguments(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A column name may not suit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        # Any request to stop acts as Ctrl-C does, so that temporary files are removed.
        with handling_signals(signal.default_int_handler):
            args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # As in `ztpgini analyze FILE | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except MemoryError:
        print("ztpgini: Memory ran out. Free some, or try a smaller input.", file=sys.stderr)
        return 1
    except (ValueError, OSError) as error:
        message = str(error)
        if isinstance(error, OSError) and error.filename:
            message = f"{error.strerror}: {str(error.filename)!r}"
        print(f"ztpgini: {message}", file=sys.stderr)
        return 1
    return 0
