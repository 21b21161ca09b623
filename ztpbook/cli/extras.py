"""Say how to add a missing extra, to someone who may have no project folder."""

import re
from importlib.util import find_spec

# The modules of each extra that the commands cannot do without. The others come with them.
_MODULES = {
    "book": ("anywidget", "ipykernel", "jupyter_book", "papermill", "sphinx-mathjax-offline"),
    "course": ("anywidget", "nbgrader"),
}


def _requirements(extra: str) -> list[str]:
    from importlib.metadata import requires

    found = []
    for line in requires("ztpgini") or []:
        requirement, _, marker = line.partition(";")
        if re.search(f"extra == ['\"]{extra}['\"]", marker):
            found.append(requirement.strip())
    return found


def require_extra(extra: str, who: str) -> None:
    """Refuse to go on without the extra.

    The line names the extra's own packages, and never ztpgini: on an index, that name is not ours.
    """
    if not all(find_spec(module) for module in _MODULES[extra]):
        packages = " ".join(f'"{requirement}"' for requirement in _requirements(extra))
        raise ValueError(
            f"{who} needs the [{extra}] extra. "
            f"To add it, run this where you installed ztpgini: python -m pip install {packages}"
        )
