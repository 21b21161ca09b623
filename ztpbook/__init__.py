"""The machinery that makes and teaches the book. The statistics are in `ztpgini`.

Nothing here is public by this name: chapters reach it through `from ztpgini import book`.
"""

import lazy_loader as _lazy

# What `ztpgini.book` offers. Each name loads when it is first used, and `__init__.pyi` says where
# it lives.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
