"""Where Chromium is, for the PDF, the benchmarks and the browser tests."""

import os
import shutil
from collections.abc import Sequence

SETTING = "ZTPGINI_BROWSER"
USUAL_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)


def browser_path(names: Sequence[str] = USUAL_NAMES) -> str:
    """The browser that the setting names, or else the first of `names` that is installed."""
    if named := os.environ.get(SETTING):
        if path := shutil.which(named):
            return path
        raise SystemExit(f"{SETTING} is {named!r}, which is not a program.")
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    raise SystemExit(f"This needs Chromium or Chrome: install one, or set {SETTING}.")
