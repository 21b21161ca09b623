"""Each copy of the book names this Sphinx extension in its `_config.yml`."""

from ztpbook.site import setup

__all__ = ["setup"]
