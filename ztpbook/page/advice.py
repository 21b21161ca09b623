"""`book.follow_advice`. A name that loads on first use must come from within its package."""

from ztpgini._studies.procedure import follow_advice

__all__ = ["follow_advice"]
