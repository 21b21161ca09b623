"""The student edition, as files and as one archive. This needs none of the book's toolchain."""

import json
from collections.abc import Mapping

from .exercises import Cell, for_students
from .source import notebook_bytes
from .wheel import zipped

_START = """# Start here

This is the student edition: the book's chapters, without their solutions. They need the package \
`ztpgini`, which is the `.whl` file in this folder. Run the cell below once to install it, and \
reload the browser's page.

Then open [chapters/index.ipynb](chapters/index.ipynb), which leads to the other chapters.

In Colab, upload the chapter that you want. Upload the `.whl` file too, in the *Files* pane, and \
run a copy of the cell below in that chapter. Do so again in each new runtime."""
_INSTALL = """%pip install --quiet "{wheel}" anywidget

from ztpgini import __version__, book

book.PopulationExplorer  # This fails if a library is missing.
print(f"✓ All is ready: ztpgini {{__version__}} is installed.")"""


def student_edition(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The book's files, by relative path, as students get them."""
    edition = dict(files)
    for path, content in files.items():
        if path.endswith(".ipynb"):
            edition[path] = notebook_bytes(for_students(json.loads(content)))
    return edition


def install_cell(wheel_name: str) -> Cell:
    cell: Cell = {"cell_type": "code", "id": "install", "metadata": {}, "outputs": []}
    return cell | {"source": _INSTALL.format(wheel=wheel_name), "execution_count": None}


def _start_notebook(wheel_name: str) -> bytes:
    welcome = {"cell_type": "markdown", "id": "start", "metadata": {}, "source": _START}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": {"kernelspec": kernel}}
    return notebook_bytes(notebook | {"cells": [welcome, install_cell(wheel_name)]})


def student_archive(files: Mapping[str, bytes], wheel_name: str, wheel: bytes) -> bytes:
    """A zip file of one folder: the student edition, the wheel, and where to start."""
    folder = {"start.ipynb": _start_notebook(wheel_name), wheel_name: wheel}
    folder |= student_edition(files)
    return zipped({f"student-edition/{path}": content for path, content in folder.items()})
