"""Where the chapters are, and how the tests run them."""

from pathlib import Path

import nbformat
import papermill

from ztpbook.notebooks.kernel import OwnKernel

ROOT = Path(__file__).parents[2]
CHAPTERS = {path.stem: path for path in sorted((ROOT / "chapters").glob("*.ipynb"))}
SET_AN_ID = (
    "JupyterLab gives a new or pasted cell a random id, and has no field for it. Close the "
    'notebook, open it with Open With → Editor, and edit the line "id" of that cell.'
)


def cells(path, *tags):
    """The cells of a notebook that have any of the tags."""
    every = nbformat.read(path, as_version=4).cells
    return [cell for cell in every if not tags or set(tags) & set(cell.metadata.get("tags", []))]


def rerun(chapter, folder, **parameters):
    """Run a chapter through papermill in `folder`, and return all of its outputs."""
    notebook = papermill.execute_notebook(
        CHAPTERS[chapter],
        folder / "out.ipynb",
        parameters,
        cwd=folder,
        progress_bar=False,
        kernel_manager_class=OwnKernel,
    )
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]
