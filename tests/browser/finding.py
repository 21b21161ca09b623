"""What happens to the tests without a browser."""

import os

import pytest

from ztpbook.pdf.browser import SETTING, USUAL_NAMES, browser_path


def find_browser(names=USUAL_NAMES):
    try:
        return browser_path(names)
    except SystemExit as missing:
        if os.environ.get("CI") or os.environ.get(SETTING):
            pytest.fail(str(missing), pytrace=False)
        pytest.skip(str(missing))
