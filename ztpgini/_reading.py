"""`ztpgini.read_counts`, which loads the file reader when it is first used."""

from ztpbook.reading import read_counts

__all__ = ["read_counts"]
