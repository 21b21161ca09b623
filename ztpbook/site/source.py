"""Link each entry of the API page to its source, on the site itself."""

from importlib import import_module
from typing import Any

from sphinx.application import Sphinx
from sphinx.pycode import ModuleAnalyzer


def _with_instances(app: Sphinx, module: str) -> tuple[str, dict[str, Any]] | None:
    """Sphinx finds only functions and classes. An object such as `ztpoisson` gets its class."""
    if module.partition(".")[0] not in ("ztpgini", "ztpbook"):
        return None
    source = ModuleAnalyzer.for_module(module)
    source.find_tags()
    classes = {name: type(value).__name__ for name, value in vars(import_module(module)).items()}
    instances = {name: source.tags[kind] for name, kind in classes.items() if kind in source.tags}
    return source.code, source.tags | instances


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinx.ext.viewcode")
    app.connect("viewcode-find-source", _with_instances)
    return {"parallel_read_safe": True}
