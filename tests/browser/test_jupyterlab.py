"""An explorer in a real JupyterLab, which the test starts on loopback."""

import json
import os
import secrets
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

from .driving import assert_readouts_are_the_packages, settings, slider

CELLS = [
    "from ipywidgets import Label\n"
    "from ztpgini.book import BiasExplorer\n"
    "explorer, seen = BiasExplorer(lams=[0.5, 1, 2], sizes=[5, 10, 30]), []\n"
    "explorer.observe(lambda change: seen.append(change.new), 'lam')\n"
    "echo = Label()\n"
    "explorer.observe(lambda change: setattr(echo, 'value', f'Python has {change.new}'), 'n')\n"
    "display(explorer, echo)",
    "print(repr(explorer.lam), repr(explorer.n), seen)",
    "explorer.n = 30",
    "explorer.lam = 2.404",
]
FOLDERS = [
    "JUPYTER_CONFIG_DIR",
    "JUPYTER_DATA_DIR",
    "JUPYTER_RUNTIME_DIR",
    "JUPYTERLAB_SETTINGS_DIR",
    "JUPYTERLAB_WORKSPACES_DIR",
    "IPYTHONDIR",
]
OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ServerApp.ip=127.0.0.1",
    "--ServerApp.port=0",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@pytest.fixture
def lab(browser, tmp_path):
    """The address and the token of a server that holds one notebook."""
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "try.ipynb")
    notices = tmp_path / "JUPYTERLAB_SETTINGS_DIR" / "@jupyterlab" / "apputils-extension"
    notices.mkdir(parents=True)
    quiet = {"fetchNews": "false", "checkForUpdates": False}
    (notices / "notification.jupyterlab-settings").write_text(json.dumps(quiet))
    token, log = secrets.token_hex(), tmp_path / "server.log"
    env = os.environ | {name: str(tmp_path / name) for name in FOLDERS} | {"JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "jupyterlab", *OPTIONS]
    with (
        log.open("w") as output,
        subprocess.Popen(command, cwd=tmp_path, env=env, stdout=output, stderr=output) as server,
    ):
        try:
            deadline = time.monotonic() + 120
            while "is running at" not in log.read_text():
                assert server.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            (record,) = (tmp_path / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json")
            yield json.loads(record.read_text())["url"], token
        finally:
            server.terminate()


def test_python_and_the_sliders_follow_each_other(tab, lab):
    root, token = lab
    page, faults = tab(root)
    page.set_viewport_size({"width": 1280, "height": 1500})
    page.goto(f"{root}lab/tree/try.ipynb?token={token}")
    expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()

    def run(index):
        cell = page.locator(".jp-Notebook .jp-CodeCell").nth(index)
        cell.locator(".cm-content").click()
        page.keyboard.press("ControlOrMeta+Enter")
        expect(cell.locator(".jp-InputPrompt")).to_have_text(f"[{index + 1}]:")
        return cell.locator(".jp-OutputArea-output")

    explorer = run(0).locator(".ztp-explorer")
    assert settings(explorer) == {"lam": 0.5, "n": 5}

    slider(explorer, "lam").focus()
    for key in ("ArrowRight", "Tab", "ArrowUp"):
        page.keyboard.press(key)
    assert settings(explorer) == {"lam": 1, "n": 10}
    expect(page.get_by_text("Python has 10")).to_be_visible()
    expect(run(1)).to_have_text("1.0 10 [1.0]")

    run(2)
    expect(slider(explorer, "n")).to_have_attribute("aria-valuetext", "n = 30")
    run(3)
    expect(slider(explorer, "lam")).to_have_attribute("aria-valuetext", "λ = 2.404")
    assert_readouts_are_the_packages(explorer, "bias")
    assert faults == []
