"""What reaches someone with no clone: the wheel, its requirements, and the words about them."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from io import BytesIO
from zipfile import ZipFile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from wheel.wheelfile import WheelFile

from tests.chapters.notebooks import CHAPTERS, ROOT, cells
from ztpbook.cli.extras import require_extra
from ztpbook.notebooks import source
from ztpbook.notebooks import wheel as wheels
from ztpbook.notebooks.editions import student_edition

PACKAGES = ("ztpgini", "ztpbook")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
PLAIN = [Requirement(line) for line in PROJECT["dependencies"]]
EXTRAS = {
    extra: [Requirement(line) for line in lines if not line.startswith("ztpgini")]
    for extra, lines in PROJECT["optional-dependencies"].items()
}


def package_files(pattern):
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob(pattern))
    return [path for path in paths if path.is_file() and "__pycache__" not in path.parts]


def names(requirements):
    return {canonicalize_name(each.name) for each in requirements}


def test_the_wheel_has_every_file_of_both_packages_and_a_true_record(tmp_path):
    name, content = wheels.wheel()
    (tmp_path / name).write_bytes(content)
    with WheelFile(tmp_path / name) as wheel:
        held = {path: wheel.read(path) for path in wheel.namelist()}  # It checks each hash.
    for path in package_files("*"):
        assert held[path.relative_to(ROOT).as_posix()] == source.read_source(path)
    assert "ztpbook/_book_source/chapters/bias.ipynb" in held


WITHOUT_THE_MACHINERY = """import sys
sys.path = [each for each in sys.path if each != sys.argv[1]]  # The checkout.
import ztpgini as zg
print(len(zg.simulate(1, 5, rng=0)), len(zg.exact_performance(1, 5, methods="standard")))
print(zg.analyze([1, 2, 3, 4], freq=[32, 16, 6, 1]).n, zg.derivation.bias(0.5, 5) < 0)
print("ztpbook" in sys.modules, zg.__file__)
zg.read_counts
"""


def test_the_statistics_of_the_sites_wheel_run_with_ztpbook_deleted(tmp_path):
    ZipFile(BytesIO(wheels.wheel()[1])).extractall(tmp_path)
    shutil.rmtree(tmp_path / "ztpbook")
    command = [sys.executable, "-c", WITHOUT_THE_MACHINERY, ROOT]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout.splitlines() == [
        "2 1",
        "55 True",
        f"False {tmp_path / 'ztpgini/__init__.py'}",
    ]
    assert "No module named 'ztpbook" in run.stderr


def test_a_checkout_with_crlf_line_ends_gives_the_same_book_and_wheel(tmp_path, monkeypatch):
    book, wheel = source.book_files(), wheels.wheel()
    for name in (*PACKAGES, "chapters"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, tmp_path)
    for path in tmp_path.rglob("*.*"):
        if path.is_file():
            path.write_bytes(re.sub(b"\r?\n", b"\r\n", path.read_bytes()))
    for module in (source, wheels):
        monkeypatch.setattr(module, "ROOT", tmp_path)
        monkeypatch.setattr(module, "BUNDLED", tmp_path / "ztpbook/_book_source")
    assert source.book_files() == book
    assert wheels.wheel() == wheel


def test_a_student_edition_of_a_student_edition_is_the_same():
    edition = student_edition(source.book_files())
    assert student_edition(edition) == edition


def libraries(code):
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.partition(".")[0]


def undeclared(modules, requirements):
    providers = packages_distributions()
    outside = set(modules) - sys.stdlib_module_names - set(PACKAGES)
    declared = names(requirements)
    return {m for m in outside if declared.isdisjoint(map(canonicalize_name, providers[m]))}


def test_everything_that_the_package_imports_is_declared():
    for path in package_files("*.py"):
        allowed = PLAIN
        if path.is_relative_to(ROOT / "ztpbook") and path.parent.name != "reading":
            allowed = PLAIN + EXTRAS["book"] + EXTRAS["course"]
        if path.parent.name == "pdf":  # Only a checkout runs it.
            allowed = [*allowed, Requirement("playwright")]
        assert undeclared(libraries(path.read_text("utf-8")), allowed) == set(), path


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_imports_only_what_the_plain_wheel_brings(chapter):
    code = "\n".join(cell.source for cell in cells(CHAPTERS[chapter]) if cell.cell_type == "code")
    assert undeclared(libraries(code), PLAIN) == set()


def test_the_plain_wheel_accepts_colabs_versions():
    lines = (ROOT / ".ci/colab.txt").read_text("utf-8").splitlines()
    colab = dict(line.lower().split("==") for line in lines if not line.startswith("#"))
    assert names(PLAIN) - set(colab) == {"cycler"}  # Matplotlib brings that.
    for each in PLAIN:
        assert each.name == "cycler" or colab[each.name] in each.specifier


@pytest.mark.parametrize(
    ("extra", "needed"), [("book", EXTRAS["book"]), ("course", EXTRAS["book"] + EXTRAS["course"])]
)
def test_a_missing_extra_is_installed_by_its_own_packages(extra, needed, monkeypatch):
    monkeypatch.setitem(sys.modules, "anywidget", None)
    with pytest.raises(ValueError, match=rf"It needs the \[{extra}\] extra") as refusal:
        require_extra(extra, "It")
    _, _, line = str(refusal.value).partition("pip install")
    assert set(map(Requirement, re.findall('"(.*?)"', line))) == set(needed)


def test_no_text_installs_ztpgini_from_an_index_or_names_another_version():
    paths = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("chapters/*.md")]
    paths += CHAPTERS.values()
    text = "\n".join(path.read_text("utf-8") for path in [*paths, *package_files("*.py")])
    by_name = r"""pip install [^\n`]*?(?<![\w/.])ztpgini(?![-\w]|(\[\w+\])? @)"""
    assert re.search(by_name, "pip install -U 'ztpgini[book]'")
    assert not re.search(by_name, text)
    assert set(re.findall(r"ztpgini-([\d.]+)-py3", text)) == {PROJECT["version"]}
