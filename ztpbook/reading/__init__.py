"""Read counts from CSV, TSV, plain text and xlsx files.

``reader`` takes a file through these steps.

1. Make a ``grid`` of text: ``source``, then ``dialect`` and ``delimited``, or ``archive`` and
   ``workbook``.
2. Find the table in it: ``across``, or ``header`` and ``layout``.
3. Choose the columns, and remove the totals: ``guess``, ``totals``.
4. Ask what speaks against that reading: ``checks``, ``frequencies``, ``captures``, ``rivals``.
5. Count: ``tally``, or ``pairs`` for --count-by.

``cells``, ``names``, ``classes`` and ``columns`` say what things look like. Any step may raise a
``Doubt``, which ``advice`` words. Everywhere, `i` is a row and `j` a column, both from 0.
"""

from .reader import read_counts

__all__ = ["read_counts"]
