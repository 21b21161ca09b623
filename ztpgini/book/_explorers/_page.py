"""An explorer as HTML that needs no kernel, no widget manager and no other file."""

import json
import zlib
from base64 import b64encode
from html import escape
from importlib.resources import files
from typing import Any

from ._scene import Part

SCRIPT, STYLESHEET = (
    files(__package__).joinpath(name).read_text(encoding="utf-8")
    for name in ("explorer.js", "explorer.css")
)


def pack(scene: Part) -> str:
    """Compress a scene. A built page holds it twice: in the HTML and in the widget's state."""
    text = json.dumps(scene, separators=(",", ":"), allow_nan=False)
    return b64encode(zlib.compress(text.encode())).decode()


def standalone_html(state: dict[str, Any], png: str, description: str) -> str:
    """The picture, in base64, stands in until the script replaces it with the live explorer."""
    return (
        f"<style>{STYLESHEET}</style>\n"
        f"<div class=\"ztp-host\" data-ztp-state='{json.dumps(state)}'>"
        f'<img src="data:image/png;base64,{png}" alt="{escape(description)}"></div>\n'
        f'<script type="module">\n{SCRIPT}\nrenderWithoutKernel();\n</script>'
    )
