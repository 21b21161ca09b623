"""Run a chapter through papermill."""

import json
import logging
import sys
from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
import papermill  # type: ignore[import-untyped]
from nbclient.exceptions import DeadKernelError

from ztpgini._wording import quote

from ..notebooks import figures
from ..notebooks.kernel import interruptible
from ..notebooks.notebook import Notebook, defaults
from . import changes
from .images import take_images
from .workplace import workplace


def _run(notebook: Notebook, folder: Path, notes: Path) -> Any:
    extensions = [f"--ext={module.__name__}" for module in (figures, changes)]
    variables = {figures.WANTS_FILES: "1", changes.LOG: str(notes)}
    log = logging.getLogger("papermill")
    was_disabled = log.disabled
    log.disabled = True  # It would repeat the cause of a failure.
    try:
        with interruptible(*extensions, **variables) as kernel:
            return papermill.execute_notebook(
                nbformat.reads(json.dumps(notebook), as_version=4),
                None,
                cwd=folder,
                progress_bar=sys.stderr.isatty(),
                kernel_manager_class=kernel,
            )
    finally:
        log.disabled = was_disabled


def _executed(chapter: str, notebook: Notebook, folder: Path, notes: Path) -> Any:
    try:
        return _run(notebook, folder, notes)
    except papermill.PapermillExecutionError as error:
        if error.ename.endswith("MemoryError"):
            raise MemoryError from None
        cause = " ".join(f"{error.ename}: {error.evalue}".split()).removesuffix(":")
        first_line, _, _ = error.source.strip().partition("\n")
        raise ValueError(
            f"The chapter {chapter} failed. {cause} (in the cell that begins {quote(first_line)})"
        ) from None
    except DeadKernelError:
        raise ValueError(
            f"The chapter {chapter} failed. Its kernel died, perhaps because memory ran out."
        ) from None
    except RuntimeError as error:  # The kernel did not start.
        raise ValueError(f"The chapter {chapter} could not run. {error}") from None


def execute(
    chapter: str, notebook: Notebook, path: Path | None
) -> tuple[dict[str, bytes], dict[str, bytes]]:
    """Run a chapter, among copies of the files beside `path` if it has one.

    Returns the executed notebook, its figures and every file that it saves, and apart from those
    the images in its text. Both are by relative path.
    """
    name = f"{chapter}.ipynb"
    output_dir = str(defaults(notebook).get("output_dir") or ".")
    with (
        TemporaryDirectory(prefix="ztpgini-") as scratch,
        workplace(Path(scratch), path, output_dir) as place,
    ):
        notes = Path(scratch, "changes")
        with changes.naming_changes(notebook, place, notes) if path else nullcontext():
            executed = _executed(chapter, notebook, place.folder, notes)
        saved = figures.take_figures(executed) | place.saved()
        images = take_images(executed, place.folder)
    if name in saved:
        raise ValueError(f"The chapter {chapter} must not write to its own file.")
    executed.metadata.papermill.update(input_path=name, output_path=name)
    return {name: f"{nbformat.writes(executed)}\n".encode()} | saved, images
