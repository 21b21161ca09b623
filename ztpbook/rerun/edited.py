"""Read a user's own notebook, as Jupyter, Colab or papermill saved it."""

import json
import re
import warnings
from pathlib import Path
from typing import Any

import nbformat

from ..notebooks.exercises import KERNEL
from ..notebooks.notebook import Notebook

_CELL_ID = re.compile(r"[\w-]{1,64}", re.ASCII)


def _parsed(path: Path) -> Any:
    content = json.loads(path.read_bytes())
    if content["nbformat"] < nbformat.current_nbformat:
        return nbformat.reads(json.dumps(content), nbformat.current_nbformat)
    return nbformat.from_dict(content)


def _unrun(cell: Any) -> Any:
    """The cell with no outputs. Colab may keep its id in the metadata alone."""
    fresh = {
        "code": nbformat.v4.new_code_cell,
        "markdown": nbformat.v4.new_markdown_cell,
        "raw": nbformat.v4.new_raw_cell,
    }[cell.cell_type]("".join(cell.source), metadata=cell.get("metadata", {}))
    if _CELL_ID.fullmatch(old_id := cell.get("id") or fresh.metadata.get("id", "")):
        fresh.id = old_id
    if "attachments" in cell:
        fresh.attachments = cell.attachments
    return fresh


def read_notebook(path: Path) -> Notebook:
    """The notebook without its earlier run, set to run in this Python."""
    try:
        saved = _parsed(path)
        metadata = saved.get("metadata", {})
        language = metadata.get("kernelspec", {}).get("language", "python")
        cells = [_unrun(cell) for cell in saved.cells]
    except (AttributeError, KeyError, TypeError, ValueError, nbformat.ValidationError):
        raise ValueError(
            f"{str(path)!r} is not a whole Jupyter notebook. Check that Jupyter can open it."
        ) from None
    if language.lower() != "python":
        raise ValueError(f"A rerun runs Python, and {str(path)!r} is in {language!r}.")
    with warnings.catch_warnings(action="ignore"):  # It says that it renews a repeated id.
        return dict(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL}))
