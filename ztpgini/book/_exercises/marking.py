"""Each course's tests import `require` from here."""

from ztpbook.exercises.marking import require

__all__ = ["require"]
