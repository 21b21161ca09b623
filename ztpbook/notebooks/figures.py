"""Get a chapter's figures as files: the kernel adds them to its outputs, and we take them out."""

import os
import re
from base64 import b64decode, b64encode
from collections.abc import Container
from io import BytesIO
from itertools import count
from typing import Any

WANTS_FILES = "ZTPGINI_FIGURE_FILES"  # Set in the kernel of a rerun.
_FILES = "application/vnd.ztpgini.figure-files+json"
_FOLDER = "figures"
_IN_WORDS = re.compile(r"[a-z]+\d*([-_][a-z0-9]+)*")
_MADE_BY_JUPYTER = re.compile(r"[0-9a-f]{8}(-|$)")


def as_files(figure: Any, **options: Any) -> dict[str, Any]:
    """What to add to a figure's output, so that a rerun can save it. Elsewhere, nothing."""
    if not os.environ.get(WANTS_FILES):
        return {}
    from ztpgini._style import save

    files = {}
    for kind in ("svg", "pdf"):
        save(figure, buffer := BytesIO(), format=kind, **options)
        files[kind] = b64encode(buffer.getvalue()).decode()
    return {_FILES: files}


def load_ipython_extension(shell: Any) -> None:
    """Catch the figures that a notebook shows without `book.show`, cropped as Jupyter does."""
    shell.display_formatter.mimebundle_formatter.for_type_by_name(
        "matplotlib.figure", "Figure", lambda figure: as_files(figure, bbox_inches="tight")
    )


def is_in_words(cell_id: str) -> bool:
    """Whether someone chose this id. Jupyter and Colab make random ones."""
    return bool(_IN_WORDS.fullmatch(cell_id)) and not _MADE_BY_JUPYTER.match(cell_id)


def _name(cell_id: str, taken: Container[str]) -> str:
    """The cell's id, which no value of a parameter can change, unless that id is random."""
    is_chosen = is_in_words(cell_id)
    if is_chosen and cell_id not in taken:
        return cell_id
    numbered = (
        (f"{cell_id}-{i}" for i in count(2)) if is_chosen else map("figure-{}".format, count(1))
    )
    return next(name for name in numbered if name not in taken)


def take_figures(notebook: Any) -> dict[str, bytes]:
    """Each figure as SVG, PDF and PNG, by relative path. The notebook keeps only the PNG."""
    figures: dict[str, dict[str, str]] = {}
    for cell in notebook.cells:
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if _FILES in data:
                shown = {"png": data["image/png"]} if "image/png" in data else {}
                figures[_name(cell.id, figures)] = data.pop(_FILES) | shown
    return {
        f"{_FOLDER}/{name}.{kind}": b64decode(content)
        for name, files in figures.items()
        for kind, content in files.items()
    }
