"""Each hand-out imports `own_values` from here."""

from ztpbook.course.values import own_values

__all__ = ["own_values"]
