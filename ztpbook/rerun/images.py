"""Gather the images that a notebook's text names, since its page must stand alone."""

import re
import sys
from base64 import b64decode
from functools import partial
from hashlib import sha256
from mimetypes import guess_extension, guess_type
from pathlib import Path
from typing import Any
from urllib.parse import unquote

_FOLDER = "_images"
# Code is matched only to be passed over.
_IMAGE = re.compile(
    r"""```.*?```|`[^`]*`
    |(?P<before>!\[[^\]]*\]\(\s*|<img\s[^>]*?src=["']|^\[[^\]\n]+\]:[ ]*)
    (?P<target>(?<=["'])[^"']+|<[^>]+>|(?:[^\s()]|\([^\s()]*\))+)""",
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)
_ADDRESS = re.compile(r"\w\w+:|//|#")


def _image(cell: Any, name: str, folder: Path) -> tuple[bytes, str] | None:
    """The content and suffix of an image that was pasted into the cell, or lies in `folder`."""
    pasted = cell.get("attachments", {}).get(name.removeprefix("attachment:"), {})
    for kind, content in pasted.items():
        is_plain_text = content.lstrip().startswith("<")  # An SVG may be.
        data = content.encode() if is_plain_text else b64decode(content)
        return data, guess_extension(kind) or ""
    path = folder / name
    if _ADDRESS.match(name) or not (guess_type(name)[0] or "").startswith("image/"):
        return None
    if not path.is_file():
        print(f"ztpgini: warning: The image {name!r} was not found.", file=sys.stderr)
        return None
    return path.read_bytes(), path.suffix


def take_images(notebook: Any, folder: Path) -> dict[str, bytes]:
    """Each image under a new relative path, to which the notebook's text now points."""
    files = {}

    def moved(cell: Any, found: re.Match[str]) -> str:
        image = found["target"] and _image(cell, unquote(found["target"].strip("<>")), folder)
        if not image:
            return found[0]
        content, suffix = image
        path = f"{_FOLDER}/{sha256(content).hexdigest()[:16]}{suffix}"
        files[path] = content
        return found["before"] + path

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _IMAGE.sub(partial(moved, cell), cell.source)
    return files
