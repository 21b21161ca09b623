"""These tests read the chapters' variables and cells by name. When one is gone, say what to do."""

from pathlib import Path
from traceback import extract_tb

import pytest


def advice(error):
    """None unless it is a test's own lookup that failed, and not a chapter's."""
    place = extract_tb(error.__traceback__)[-1]
    if Path(place.filename).parent != Path(__file__).parent:
        return None
    return (
        f"This test reads {error} from a chapter, by name. If you renamed that variable, rename it "
        f"in {Path(place.filename).name}, line {place.lineno}, too. If it is a cell's id, "
        "JupyterLab has replaced it: see 'Edit a chapter' in docs/contributing.md."
    )


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except KeyError as error:
        if note := advice(error):
            error.add_note(note)
        raise
