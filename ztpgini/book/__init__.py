"""What the chapters use besides the statistics: parameters, figures, explorers and checks.

This module needs ``anywidget``, which Colab has, and which the ``[book]`` extra brings.
"""

from importlib.util import find_spec as _find_spec

from ztpbook import __all__, __dir__, __getattr__  # noqa: F401

if not _find_spec("anywidget"):
    raise ModuleNotFoundError(
        "ztpgini.book needs anywidget. In a notebook, run `%pip install anywidget`, and then "
        "reload the browser's page. In a terminal, run `python -m pip install anywidget`."
    )
