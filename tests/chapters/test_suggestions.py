"""The code that a chapter prints for the reader to use, and the citations that it offers."""

import re
import shlex
import tomllib

import pytest
import yaml

from tests.chapters.notebooks import CHAPTERS, ROOT, cells
from ztpbook.cli import main

# Each cell of text that offers code. `test_build_on.py` runs those of `build_on`.
TRIED = {
    "build_on": ["simulate-intro", "swap-intro", "sweep", "manuscript"],
    "own_data": ["ec818468"],
    "simulation": ["methods-intro"],  # in test_reruns.py
}
OFFERS_CODE = re.compile(r"```(python|bash)|`\w+ ?= ?[{[][^`]*`|`\"\w+\": \w+`")
ON_A_FILE = next(c.source for c in cells(CHAPTERS["own_data"]) if c.id in TRIED["own_data"])
GINI = f"{19 / 33:.4f}"  # The six pairs differ by 19 in all, and the total is 11.


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_no_chapter_offers_code_that_no_test_tries(chapter):
    prose = [cell for cell in cells(CHAPTERS[chapter]) if cell.cell_type == "markdown"]
    assert [cell.id for cell in prose if OFFERS_CODE.search(cell.source)] == TRIED.get(chapter, [])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text("id,cases\na,1\nb,1\nc,2\nd,7\n")
    return tmp_path


def test_the_commands_of_own_data(folder, capsys):
    rerun, analyze = map(shlex.split, re.findall(r"(?m)(?:^|`)ztpgini ([^`\n]+)", ON_A_FILE))
    assert main(analyze) == 0
    assert GINI in capsys.readouterr().out
    assert main(rerun) == 0
    assert GINI in (folder / "report" / "index.html").read_text("utf-8")


@pytest.mark.usefixtures("folder")
def test_the_code_of_own_data():
    *steps, last = re.search(r"(?s)```python\n(.*?)```", ON_A_FILE)[1].splitlines()
    space = {}
    exec("\n".join(steps), space)
    assert eval(last, space).estimates["standard"] == pytest.approx(19 / 33)


def test_both_bibtex_entries_agree_with_the_citation_file():
    page = (ROOT / "chapters" / "references.md").read_text("utf-8")
    paper, ours = (
        {
            name: " ".join(re.sub("[{}]", "", value).split())
            for name, value in re.findall(r"(?s)(\w+) += \{(.*?)\},?\n", entry)
        }
        for entry in re.findall(r"(?s)```bibtex\n(.*?)```", page)
    )
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert (cited["title"], cited["version"]) == (config["title"], version)
    assert ours == {
        "author": cited["authors"][0]["name"],
        "title": cited["title"],
        "year": config["copyright"],
        "note": f"Version {version}",
    }
    preferred = cited["preferred-citation"]
    names = [f"{each['family-names']}, {each['given-names']}" for each in preferred["authors"]]
    assert paper["author"] == " and ".join(names)
    for field in ("title", "year", "url"):
        assert paper[field] == str(preferred[field])
