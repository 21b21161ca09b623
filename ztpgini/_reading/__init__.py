"""Read counts from CSV, TSV, plain text and xlsx files.

A file passes through ``source`` (bytes, text), ``delimited`` or ``workbook`` (a grid of text),
``layout`` (the table in the grid), ``columns`` (which to read) and ``tally`` or ``pairs``.
"""

from .reader import Counts, read_counts

__all__ = ["Counts", "read_counts"]
