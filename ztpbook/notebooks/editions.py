"""The student edition, as files and as one archive. This needs none of the book's toolchain."""

import json
from collections.abc import Mapping

from .exercises import Cell, code_cell, for_students, markdown_cell, notebook_of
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


def start_notebook(welcome: str, wheel_name: str, *rest: Cell) -> bytes:
    """The notebook that installs the wheel, and says that all is ready."""
    install = code_cell("install", _INSTALL.format(wheel=wheel_name))
    return notebook_bytes(notebook_of([markdown_cell("start", welcome), install, *rest]))


def student_archive(files: Mapping[str, bytes], wheel_name: str, wheel: bytes) -> bytes:
    """A zip file of one folder: the student edition, the wheel, and where to start."""
    folder = {"start.ipynb": start_notebook(_START, wheel_name), wheel_name: wheel}
    folder |= student_edition(files)
    return zipped({f"student-edition/{path}": content for path, content in folder.items()})
