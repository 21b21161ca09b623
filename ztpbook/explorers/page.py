"""An explorer's script and style, and its HTML that needs no kernel and no other file."""

import json
import re
from collections.abc import Mapping
from html import escape
from importlib.resources import files
from typing import Any

# The one form of import that `web/` uses: import { a, b } from "./file.js"; or from "python".
_IMPORT = re.compile(
    r'^import \{(?P<names>[^}]*)\} from "(?:\./)?(?P<origin>[\w.]+)";\n', re.MULTILINE
)
# A browser acts on these before it reads a script or a style, even in a comment or a string.
_MARKUP = re.compile(r"</?script|</style|<!--", re.IGNORECASE)
_JSON_ESCAPES = str.maketrans({"<": r"\u003c", "&": r"\u0026", "'": r"\u0027"})


def _source(file: str) -> str:
    return files(__package__).joinpath("web", file).read_text(encoding="utf-8")


def _json(value: Any) -> str:
    """JSON that can end neither a script nor an attribute in single quotes."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).translate(_JSON_ESCAPES)


def script(name: str, constants: Mapping[str, Any]) -> str:
    """A module of `web/`, joined to those that it imports. From "python" it imports constants.

    The modules then share one scope, so no two may declare the same name.
    """
    imported: dict[str, Any] = {}
    modules: dict[str, str] = {}

    def include(file: str) -> None:
        text = _source(file)
        for statement in _IMPORT.finditer(text):
            if statement["origin"] == "python":
                for constant in re.findall(r"\w+", statement["names"]):
                    imported[constant] = constants[constant]
            elif statement["origin"] not in modules:
                include(statement["origin"])
        modules[file] = _IMPORT.sub("", text)

    include(f"{name}.js")
    declarations = [f"const {constant} = {_json(value)};" for constant, value in imported.items()]
    return "\n".join([*declarations, *modules.values()])


def stylesheet(*names: str) -> str:
    return "\n".join(_source(f"{name}.css") for name in names)


def _inline(code: str) -> str:
    """A script or a style, checked to be safe between its tags."""
    if markup := _MARKUP.search(code):
        raise ValueError(f"An explorer's script or style holds {markup[0]}, which breaks a page.")
    return code


def standalone_html(
    view: str, esm: str, css: str, state: Mapping[str, Any], png: str, description: str
) -> str:
    """The picture, in base64, stands in until the script replaces it with the live explorer."""
    start = f'renderWithoutKernel("{view}", render);'
    program = "\n".join([esm, _source("no_kernel.js"), start])
    return (
        f"<style>{_inline(css)}</style>\n"
        f'<div class="ztp-host" data-ztp-view="{view}" data-ztp-state=\'{_json(state)}\'>'
        f'<img src="data:image/png;base64,{png}" alt="{escape(description)}"></div>\n'
        f'<script type="module">\n{_inline(program)}\n</script>'
    )
