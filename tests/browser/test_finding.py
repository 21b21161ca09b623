"""Without a browser the tests skip, except in CI or when a browser was named."""

import sys

import pytest

from .finding import find_browser

OUTCOMES = (pytest.skip.Exception, pytest.fail.Exception)


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch):
    for name in ("CI", "ZTPGINI_BROWSER"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(
    ("variables", "outcome"),
    [
        ({}, pytest.skip.Exception),
        ({"CI": "true"}, pytest.fail.Exception),
        ({"ZTPGINI_BROWSER": "no-such-browser"}, pytest.fail.Exception),
    ],
    ids=["reader", "ci", "misnamed"],
)
def test_a_missing_browser(monkeypatch, variables, outcome):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(OUTCOMES, match="ZTPGINI_BROWSER") as raised:
        find_browser(["no-such-browser"])
    assert raised.type is outcome


def test_a_named_browser_is_preferred(monkeypatch):
    monkeypatch.setenv("ZTPGINI_BROWSER", sys.executable)
    assert find_browser() == sys.executable
