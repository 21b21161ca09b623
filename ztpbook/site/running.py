"""Run the chapters in this Python, and fail the build if one of them fails.

This is code and not settings, so that it holds for every copy's `_config.yml`. It leans on a
private part of jupyter-cache and one of MyST-NB, and stops the build if either is missing.
"""

import os
import re
from typing import Any

import nbclient
from jupyter_cache.executors import utils  # type: ignore[import-untyped]
from sphinx.application import Sphinx

from ..notebooks.kernel import OwnKernel

_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_ERROR_LINE = re.compile(r"[\w.]+: ")


def _not_built(*causes: str) -> SystemExit:
    """Any other exception would bury the causes in two tracebacks."""
    return SystemExit("\n".join(["\nThe book was not built.", *causes]))


def _unsupported(project: str, part: str) -> SystemExit:
    return _not_built(
        f"This version of {project} lacks `{part}`, which ztpgini needs to run the chapters and "
        f"to stop if one fails. Install an earlier {project}."
    )


def _cause(traceback: str) -> str:
    lines = _COLOUR_CODE.sub("", traceback).strip().splitlines()
    return next((line for line in reversed(lines) if _ERROR_LINE.match(line)), lines[-1])


def _runs(env: Any) -> dict[str, Any]:
    """MyST-NB's record of each page that it has run. Before the first, there is none."""
    records = getattr(env, "nb_metadata", {})
    return {page: record["exec_data"] for page, record in records.items() if "exec_data" in record}


def _failures(env: Any) -> dict[str, str]:
    return {
        page: _cause(run["traceback"] or "It stopped.")
        for page, run in _runs(env).items()
        if not run["succeeded"] and page in env.found_docs
    }


def _retry(app: Sphinx, env: Any, *changes: Any) -> list[str]:
    """A chapter that failed runs again, even if its file is unchanged."""
    return list(_failures(env))


def setup(app: Sphinx) -> dict[str, Any]:
    started: set[str] = set()

    def execute(*args: Any, **options: Any) -> Any:
        started.add(app.env.docname)
        return nbclient.execute(*args, kernel_manager_class=OwnKernel, **options)

    def stop_before_writing(app: Sphinx, env: Any) -> None:
        unrecorded = started - set(_runs(env))
        if unrecorded:
            raise _unsupported("myst-nb", "nb_metadata")
        if failures := _failures(env):
            raise _not_built(*(f"{page} failed: {failures[page]}" for page in sorted(failures)))

    if not hasattr(utils, "executenb"):
        raise _unsupported("jupyter-cache", "executenb")
    utils.executenb = execute  # MyST-NB has no setting for the kernel manager.
    os.environ["ZTPGINI_PROGRESS"] = "0"  # The chapters' kernels inherit it.
    app.connect("env-get-outdated", _retry)
    app.connect("env-check-consistency", stop_before_writing)
    return {"parallel_read_safe": True}
