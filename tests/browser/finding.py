"""Where the browser is, and what happens without one."""

import os
import shutil

import pytest

USUAL_NAMES = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
]


def find_browser(names=USUAL_NAMES):
    if named := os.environ.get("ZTPGINI_BROWSER"):
        return shutil.which(named) or pytest.fail(
            f"ZTPGINI_BROWSER is {named!r}, which is not a program.", pytrace=False
        )
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    reason = "The browser tests need Chromium or Chrome: install one, or set ZTPGINI_BROWSER."
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)
