"""A reader with only the site, and an environment that has never seen the repository.

`.ci/colab` makes that environment and runs this file, whose steps follow one another. It is not
part of `make test`, since it installs from the network.
"""

import os
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest

from tests.chapters.notebooks import CHAPTERS, cells
from ztpbook.notebooks.wheel import wheel_name

from .serving import serving
from .tabs import watched_tab

EXECUTE = """import sys, nbclient, nbformat
notebook = nbformat.read(sys.argv[1], as_version=4)
nbclient.execute(notebook, allow_errors=True)
nbformat.write(notebook, sys.argv[1])
"""


class Reader:
    def __init__(self, environment, folder, page, site):
        self.bin, self.folder, self.page, self.site = environment / "bin", folder, page, site

    def python(self, *words, folder=None):
        variables = os.environ | {
            "PATH": f"{self.bin}{os.pathsep}{os.defpath}",
            "PYTHONPATH": "",
            "no_proxy": ",".join(["127.0.0.1", os.environ.get("no_proxy", "")]),
        }
        command = [self.bin / "python", *words]
        return subprocess.check_output(command, cwd=folder or self.folder, env=variables, text=True)

    def libraries(self):
        return set(self.python("-m", "pip", "list", "--format=freeze").split())

    def open(self, name):
        self.page.goto(f"{self.site}chapters/{name}.html")

    def save(self, link):
        with self.page.expect_download() as download:
            link.click()
        path = self.folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def download(self, chapter):
        self.open(chapter)
        self.page.get_by_role("button", name="Download this page").click()
        return self.save(self.page.locator(".dropdown-download-buttons a", has_text=".ipynb"))

    def run(self, path):
        """Run all of a notebook's cells, and return their outputs."""
        self.python("-c", EXECUTE, path, folder=path.parent)
        return [output for cell in cells(path) for output in cell.get("outputs", [])]


@pytest.fixture(scope="module")
def reader(browser, tmp_path_factory):
    environment = Path(os.environ["READER_ENVIRONMENT"])
    with serving() as site, watched_tab(browser, site) as (page, _):
        yield Reader(environment, tmp_path_factory.mktemp("downloads"), page, site)


def complaints(outputs):
    return [each for each in outputs if each.output_type == "error" or each.get("name") == "stderr"]


def test_a_downloaded_chapter_says_how_to_get_the_package(reader):
    first, *_ = complaints(reader.run(reader.download("ztp")))
    assert "'Rerun a chapter'" in first.evalue


def test_the_sites_line_installs_the_package_and_touches_nothing_else(reader):
    reader.open("rerun")
    line = reader.page.locator("article pre").first.inner_text().strip()
    # As in Colab: the line is a new first cell, and the chapter goes on in the same kernel.
    path = reader.download("ztp")
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(line))
    nbformat.write(notebook, path)
    before = reader.libraries()
    assert complaints(reader.run(path)) == []
    assert reader.libraries() ^ before == {f"ztpgini=={wheel_name().split('-')[1]}"}


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_runs_and_its_solutions_pass_their_checks(reader, chapter):
    outputs = reader.run(reader.download(chapter))
    assert complaints(outputs) == []
    checked = [each for each in cells(CHAPTERS[chapter], "solution") if "book.check" in each.source]
    assert sum("✓ Correct" in str(output) for output in outputs) == len(checked)


def test_the_student_edition_brings_its_own_wheel(reader):
    reader.python("-m", "pip", "uninstall", "--yes", "ztpgini")
    reader.open("rerun")
    archive = reader.save(reader.page.get_by_role("link", name="the student edition"))
    shutil.unpack_archive(archive, reader.folder)
    edition = reader.folder / "student-edition"
    assert {path.stem for path in edition.glob("chapters/*.ipynb")} == set(CHAPTERS)
    assert not any(cells(path, "solution") for path in edition.glob("chapters/*.ipynb"))
    assert complaints(reader.run(edition / "start.ipynb")) == []
    outputs = reader.run(edition / "chapters/bias.ipynb")
    assert complaints(outputs) == []
    assert "No answer yet" in str(outputs)
