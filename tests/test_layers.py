"""Imports run one way, and nothing loads before it is needed."""

import ast
import subprocess
import sys
from importlib.util import resolve_name

import pytest

import ztpgini
from tests.chapters.notebooks import ROOT

# The only files of `ztpgini` that may name `ztpbook`, or each other.
FORWARDERS = {
    "ztpgini/__main__.py",
    "ztpgini/_cli/__init__.py",
    "ztpgini/_cli/_course/plugins.py",
    "ztpgini/_cli/_course/values.py",
    "ztpgini/_reading.py",
    "ztpgini/book/__init__.py",
    "ztpgini/book/_exercises/marking.py",
    "ztpgini/book/_sphinx.py",
}
# From the bottom up: each layer's folders and modules, and the libraries that it adds.
STATISTICS = [
    ({"__init__", "_checks", "_threads", "_wording"}, {"lazy_loader", "numpy"}),
    ({"_model", "general", "derivation", "datasets"}, {"scipy"}),
    ({"_estimation"}, set()),
    ({"_analysis", "_studies", "_style"}, {"pandas", "tqdm", "matplotlib", "cycler"}),
]
MACHINERY = [
    {"__init__", "notebooks", "reading"},
    {"page", "explorers", "exercises"},
    {"course", "site", "pdf", "rerun"},
    {"cli"},
]


def files(package):
    """Each file but the forwarders, with the folder or module of the package that holds it."""
    paths = {path: path.relative_to(ROOT) for path in (ROOT / package).rglob("*.py")}
    return {
        path: name.parts[1].removesuffix(".py")
        for path, name in paths.items()
        if name.as_posix() not in FORWARDERS
    }


def imported(path):
    """The full name of everything that a file imports anywhere."""
    package, names = ".".join(path.parent.relative_to(ROOT).parts), []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return names


def first_part(name, package):
    return name.removeprefix(f"{package}.").partition(".")[0]


def test_everything_is_in_a_layer():
    assert set(files("ztpgini").values()) == set().union(*(own for own, _ in STATISTICS))
    assert set(files("ztpbook").values()) == set().union(*MACHINERY)


@pytest.mark.parametrize("level", range(4), ids=["input", "model", "estimation", "applications"])
def test_the_statistics_import_downwards_and_never_the_machinery(level):
    allowed = sys.stdlib_module_names.union(*(a | b for a, b in STATISTICS[: level + 1]))
    for path, owner in files("ztpgini").items():
        if owner in STATISTICS[level][0]:
            assert {first_part(name, "ztpgini") for name in imported(path)} <= allowed, path


@pytest.mark.parametrize("level", range(4), ids=["data", "chapters", "tools", "command"])
def test_the_machinery_imports_downwards_and_through_no_forwarder(level):
    allowed = set().union(*MACHINERY[: level + 1])
    for path, owner in files("ztpbook").items():
        if owner in MACHINERY[level]:
            names = imported(path)
            own = {first_part(name, "ztpbook") for name in names if name.startswith("ztpbook.")}
            assert own <= allowed, path
            assert not any(name.startswith(("ztpgini.book", "ztpgini._cli")) for name in names)


@pytest.mark.parametrize("name", sorted(FORWARDERS))
def test_a_forwarder_defines_nothing(name):
    nodes = ast.walk(ast.parse((ROOT / name).read_text(encoding="utf-8")))
    assert not any(isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Lambda) for node in nodes)


HEAVY = {"scipy.stats", "pandas", "matplotlib", "IPython", "openpyxl", "sphinx"}


@pytest.mark.parametrize(
    ("code", "unneeded"),
    [
        ("import ztpgini", {"numpy", "ztpbook"}),
        ("from ztpgini import book", {"numpy"}),
        ("from ztpbook.cli import _parser; _parser().format_help()", {"numpy"}),
        ("import ztpgini; ztpgini.gini([1, 2, 4], 'corrected')", {"scipy.optimize", "ztpbook"}),
        ("import ztpbook.rerun.page", {"numpy", "papermill"}),
        ("import ztpgini; print(ztpgini.analyze([0, 1, 2, 4]))", {"ztpbook"}),
    ],
)
def test_libraries_load_only_when_they_are_needed(code, unneeded):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "lazy_loader" in loaded
    assert loaded & (HEAVY | unneeded) == set()


def test_tab_completion_sees_names_that_have_not_loaded():
    code = "import ztpgini; print(*dir(ztpgini))"
    listed = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"gini", "analyze", "datasets", *ztpgini.__all__} <= set(listed)
    with pytest.raises(AttributeError, match="ginni"):
        ztpgini.ginni  # noqa: B018
