"""What `python -m ztpgini` and each installed `ztpgini` command call."""

from ztpbook.cli import main

__all__ = ["main"]
