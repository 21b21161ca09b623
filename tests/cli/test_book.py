"""The copies that `ztpgini book` writes."""

import json
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest
import yaml

from tests.chapters.notebooks import CHAPTERS, ROOT, cells
from tests.cli.commands import files_in, keep_pages, refusal, shell
from ztpbook.cli import main
from ztpbook.notebooks.folder import quoted
from ztpbook.notebooks.notebook import defaults, with_values
from ztpbook.notebooks.source import chapters, read_source
from ztpbook.notebooks.wheel import wheel, wheel_name

OLDER_WHEEL = "ztpgini-0.0.1-py3-none-any.whl"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def values_in(folder, chapter):
    return defaults(json.loads(Path(folder, "chapters", f"{chapter}.ipynb").read_bytes()))


def test_the_full_edition_is_the_book(tmp_path):
    assert main(["book", str(tmp_path)]) == 0
    written = {path: content for path, content in files_in(tmp_path).items() if content}
    assert written == {path: read_source(ROOT / path) for path in written}
    pages = {
        path.name for path in (ROOT / "chapters").iterdir() if path.suffix in (".md", ".ipynb")
    }
    assert {path.name for path in written} >= {*pages, "_config.yml", "_toc.yml", "book.css"}


def test_the_student_edition_loses_the_solutions_and_nothing_else(tmp_path):
    assert main(["book", str(tmp_path / "new" / "course"), "--student"]) == 0
    for path in CHAPTERS.values():
        kept = cells(tmp_path / "new" / "course" / "chapters" / path.name)
        source = {cell.id for cell in cells(path)}  # The edition adds cells for written answers.
        assert [cell for cell in kept if cell.id in source] == [
            cell for cell in cells(path) if cell not in cells(path, "solution")
        ]
        assert not any("Solution" in cell.source for cell in kept)


@pytest.mark.parametrize(
    ("target", "words"),
    [
        (".", "is not empty"),
        ("new/..", "is not empty"),
        (".notes", "is a file"),
        (".notes/a", "is a file"),
    ],
)
def test_an_edition_never_overwrites(target, words, capsys):
    Path(".notes").write_text("mine")
    assert words in refusal(capsys, "book", target)


@pytest.mark.parametrize("edition", [[], ["--student"]])
def test_a_value_is_set_in_every_chapter_that_takes_it_and_nothing_else_changes(edition):
    assert main(["book", "old", *edition]) == 0
    assert main(["book", "new", *edition, "-p", "n", "12", "-p", "sizes", "[5, 20]"]) == 0
    for chapter in CHAPTERS:
        expected = values_in("old", chapter)
        expected |= {name: new for name, new in [("n", 12), ("sizes", [5, 20])] if name in expected}
        assert values_in("new", chapter) == expected
        old, new = (cells(f"{copy}/chapters/{chapter}.ipynb") for copy in ("old", "new"))
        changed = [b.metadata.tags for a, b in zip(old, new, strict=True) if a != b]
        assert changed == [["parameters"]] * bool({"n", "sizes"} & set(expected))
    assert values_in("new", "bias")["n"] == 12


def test_text_stays_text_and_a_file_is_found_from_any_folder(tmp_path, monkeypatch):
    name = 'say "it\'s"\n# 1'
    Path("007").write_text("id,cases\na,1\nb,2\nc,4\n")
    assert (
        main(["book", "a", "-p", "file", "007", "-p", "column", "2", "-p", "output_dir", name]) == 0
    )
    assert values_in("a", "own_data")["file"] == str(tmp_path / "007")
    assert values_in("a", "simulation")["output_dir"] == name
    monkeypatch.setenv("HOME", str(tmp_path))
    assert main(["book", "b", "-p", "file", "~/007", "-p", "column", "2"]) == 0
    assert values_in("b", "own_data")["file"] == str(tmp_path / "007")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ("-p lam 40", "In the chapter technical, `lam` must be a number from 0.05 to 10; got 40"),
        ("-p lam 0.02 -p n 2", "got 0.02. In the chapter unbiased, `n` must be"),
        ("-p lam -1e-3", "In the chapters motivation, ztp, gini, bias, "),
        ("-p lamda 3", "no parameter `lamda`. Did you mean `lam`?"),
        ("-p n 5 -p n 6", "given twice, as '5' and '6'"),
        ("-p file gone.csv", "`file` must be a file that exists; got 'gone.csv'"),
        ("-p column cases", "`column` needs `file` too"),
    ],
)
def test_a_refusal_names_the_chapters_and_writes_nothing(values, words, capsys):
    assert words in refusal(capsys, "book", "new/book", *values.split())


@pytest.mark.parametrize(
    ("path", "typed"),
    [
        (r"C:\Users\zoë\my-book", r"C:\Users\zoë\my-book"),
        (r"C:\My files\book", r'"C:\My files\book"'),
        (r"C:\R&D\O'Neil", '"C:\\R&D\\O\'Neil"'),
        (r"C:\a,b;(c)", r'"C:\a,b;(c)"'),
        (r"C:\$x\it's", r"'C:\$x\it''s'"),
        ("\\\\host\\my share\\", '"\\\\host\\my share\\\\"'),
    ],
)
def test_quoting_for_windows(path, typed):
    assert quoted(path, windows=True) == typed


def test_the_printed_commands_name_the_folder(tmp_path, capsys):
    folder = tmp_path / "it's my $book"
    assert main(["book", folder.name]) == 0
    assert [shlex.split(line) for line in capsys.readouterr().out.splitlines()[-2:]] == [
        ["jupyter", "lab", str(folder)],
        ["jupyter-book", "build", str(folder)],
    ]


def write_technical(lam):
    """A book of one chapter, which ends with its set-up."""
    notebook = chapters()["technical"]
    tags = [cell["metadata"].get("tags", []) for cell in notebook["cells"]]
    del notebook["cells"][["setup" in each for each in tags].index(True) + 1 :]
    Path("chapters/technical.ipynb").write_text(json.dumps(with_values(notebook, {"lam": lam})))
    keep_pages(Path(), "technical")


def assert_the_build_fails():
    run = shell(".", "jupyter-book", "build", ".")
    assert run.returncode == 1
    assert run.stderr.splitlines()[-1] == (
        "chapters/technical failed: ValueError: `lam` must be a number from 0.05 to 10; got 40.0."
    )
    assert "succeeded" not in run.stdout
    assert "over TCP" not in run.stderr
    assert list(Path("_build").rglob("technical.html")) == []


def test_a_chapter_that_fails_fails_the_build_until_it_is_mended():
    main(["book", "."])
    write_technical(lam=40)
    assert_the_build_fails()
    assert_the_build_fails()  # Though no file has changed since the last build.
    write_technical(lam=4)
    assert shell(".", "jupyter-book", "build", ".").returncode == 0
    assert "traceback" not in Path("_build/html/chapters/technical.html").read_text("utf-8")


def test_it_fails_the_build_with_the_released_settings_too():
    main(["book", "."])
    shutil.copy(ROOT / "tests/release/stored/_config.yml", ".")
    write_technical(lam=40)
    assert_the_build_fails()


@pytest.mark.parametrize(
    ("module", "fault", "cause"),
    [
        ("jupyter_cache.executors.utils", "del it.executenb", "jupyter-cache lacks `executenb`"),
        (
            "myst_nb.sphinx_",
            "it.NbMetadataCollector.set_doc_data = lambda *_: None",
            "myst-nb lacks `nb_metadata`",
        ),
    ],
)
def test_the_build_stops_if_a_private_part_of_another_project_is_gone(module, fault, cause):
    main(["book", "."])
    write_technical(lam=40)
    code = f"import {module} as it; {fault}; from jupyter_book.cli.main import main; main()"
    run = shell(".", sys.executable, "-c", code, "build", ".")
    assert run.returncode == 1
    assert cause in run.stderr.splitlines()[-1]


ADDRESS = "https://github.com/OWNER/REPO"


@pytest.mark.parametrize(("setting", "variable"), [("", ""), (ADDRESS, ""), ("", ADDRESS)])
def test_launch_buttons_appear_only_once_the_repository_is_set(setting, variable, tmp_path):
    main(["book", "."])
    config = yaml.safe_load(Path("_config.yml").read_text("utf-8"))
    config["repository"]["url"], config["execute"]["execute_notebooks"] = setting, "off"
    Path("_config.yml").write_text(yaml.safe_dump(config), "utf-8")
    run = shell(".", "jupyter-book", "build", ".", "-W", ZTPGINI_REPOSITORY=variable)
    assert run.returncode == 0, run.stderr
    html = Path("_build/html/chapters/ztp.html").read_text("utf-8")
    buttons = re.findall(r'href="([^"]*OWNER/REPO[^"]*)"', html)
    launch = "https://mybinder.org/v2/gh/OWNER/REPO/main?urlpath=lab/tree/chapters/ztp.ipynb"
    assert sorted(buttons) == ([ADDRESS, launch] if setting or variable else [])


@pytest.mark.parametrize("edition", [[], ["--student"]], ids=["full", "student"])
def test_a_copys_site_has_the_wheel_and_a_student_edition_with_its_values(edition):
    main(["book", "copy", *edition, "-p", "lam", "2"])
    main(["book", "expected", "--student", "-p", "lam", "2"])
    keep_pages(Path("copy"), "ztp", "rerun")
    manual = Path("copy/chapters/rerun.md")  # As an earlier release would have written it.
    manual.write_text(manual.read_text("utf-8").replace(wheel_name(), OLDER_WHEEL), "utf-8")
    assert shell("copy", "jupyter-book", "build", ".").returncode == 0

    site = Path("copy/_build/html")
    page = (site / "chapters/rerun.html").read_text("utf-8")
    assert f'href="../downloads/{wheel_name()}"' in page
    assert OLDER_WHEEL not in page
    shutil.unpack_archive(site / "downloads/student-edition.zip")
    for folder in (site / "downloads", Path("student-edition")):
        assert (folder / wheel_name()).read_bytes() == wheel()[1]
    assert cells("student-edition/chapters/ztp.ipynb") == cells("expected/chapters/ztp.ipynb")
    assert values_in("student-edition", "ztp") == {"lam": 2}
    assert wheel_name() in cells("student-edition/start.ipynb")[-1].source
    has_solutions = not edition
    for path in ("chapters/ztp.html", "_sources/chapters/ztp.ipynb"):
        assert ('"solution"' in (site / path).read_text("utf-8")) == has_solutions
