"""Whatever a program could use in a release is still there, and takes the same arguments."""

import json
import re
from pathlib import Path

import pytest

import ztpgini as zg
from tests.chapters.notebooks import CHAPTERS, SET_AN_ID, cells
from ztpgini import book

from . import surface

FILES = {
    "0.1": "surface.json",
    "0.2": "surface_2.json",
    "0.3": "surface_3.json",
    "0.4": "surface_4.json",
}
RELEASES = {
    version: json.loads(Path(__file__).with_name(file).read_text("utf-8"))
    for version, file in FILES.items()
}


def released(kind):
    """Run a test on each entry of this kind, in each release."""
    entries = [
        pytest.param(name, then, id=f"{version}-{name}")
        for version, release in RELEASES.items()
        for name, then in release.get(kind, {}).items()
    ]
    return pytest.mark.parametrize(("name", "then"), entries)


@released("names")
def test_a_name_keeps_its_attributes_and_arguments(name, then):
    now = surface.names()[name]
    assert set(then.get("attributes", [])) <= set(now.get("attributes", []))
    old, new = then.get("arguments", []), now.get("arguments", [])
    assert [each for each in new if each in old] == old
    positional = [each for each in old if each[1].startswith("POSITIONAL")]
    assert new[: len(positional)] == positional
    if "arguments" in then:
        assert [each for each in new if each not in old and each[2] is None] == []


@released("flags")
def test_a_command_keeps_its_flags(name, then):
    assert set(then) <= set(surface.flags()[name])


@released("chapters")
def test_a_chapter_keeps_its_name_and_parameters(name, then):
    source = "\n".join(cell.source for cell in cells(CHAPTERS[name], "parameters"))
    assert set(then) <= set(re.findall(r"(?m)^(\w+) *[:=]", source))


@released("figures")
def test_a_chapter_keeps_the_names_of_its_figures(name, then):
    lost = set(then) - {cell.id for cell in cells(CHAPTERS[name]) if "book.show(" in cell.source}
    assert not lost, f"In {name}, no figure's cell has the released id {min(lost)!r}. {SET_AN_ID}"


@released("exercises")
def test_an_exercise_keeps_its_name_and_arguments(name, then):
    values = {"lam": 0.5, "n": 5, "se": 0.002, "replications": 1000, "p": 0.4, "seed": 1}
    given = {each: values[each] for each in then}
    assert "No answer yet" in book.check(name, None, **given).message


@released("columns")
def test_a_table_keeps_its_columns(name, then):
    assert list(getattr(zg, name)(1, 5)) == then
