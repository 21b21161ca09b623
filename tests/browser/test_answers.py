"""The site's answer boxes say what `book.check` says."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.chapters.notebooks import ROOT
from tests.exercises.test_exercises import COMPUTING, NOTEBOOKS, set_up
from ztpbook.exercises.keys import KEYS
from ztpbook.exercises.rules import RIGHT, as_equations
from ztpbook.notebooks.exercises import for_students, tagged
from ztpbook.notebooks.notebook import with_values

from .building import built

NUMERIC = [name for name, key in KEYS.items() if not key.cases]
OTHER = {"lam": 0.83, "n": 7}
ASKS = ""  # The state of a box that has not judged.


def page_of(chapter, **values):
    """A chapter's title, parameters and exercises. The boxes need nothing else, and no kernel."""
    title, *rest = with_values(NOTEBOOKS[chapter], values)["cells"]
    kept = ("parameters", "exercise", "starter", "solution")
    cells = [cell for cell in rest if any(tagged(cell, tag) for tag in kept)]
    return NOTEBOOKS[chapter] | {"cells": [title, *cells]}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Built with an empty book.css, since an earlier release's copy has no style for the boxes."""
    folder = tmp_path_factory.mktemp("answers")
    pages = {COMPUTING[name][0]: page_of(COMPUTING[name][0]) for name in NUMERIC}
    pages["estimator"] = page_of("estimator")  # It asks for a function.
    pages |= {"other": page_of("bias", **OTHER), "student": for_students(page_of("bias"))}
    for name, code in {"injected": 'lam = "0.83"\nn = 14 / 2', "computed": "n = int(7)"}.items():
        pages[name] = json.loads((ROOT / "tests/release/stored/chapters/bias.ipynb").read_bytes())
        cells, tags = pages[name]["cells"], {"tags": ["injected-parameters"]}
        cells.insert(3, cells[2] | {"id": "injected", "metadata": tags, "source": code})
    pages["rerun"] = "# How to run a chapter"
    return built(folder, pages, style="")


@pytest.fixture
def box(site, tab):
    page, faults = tab(f"{site.as_uri()}/", width=390)

    def box(chapter, name):
        page.goto(f"{site.as_uri()}/chapters/{chapter}.html")
        return page.locator(f"form[data-exercise={name}]")

    yield box
    assert faults == []


def says(form, typed):
    form.get_by_role("textbox").fill(typed)
    form.get_by_role("textbox").press("Enter")
    return form.get_by_role("status").text_content()


def is_in_another_form(numbers, right):
    """Too many numbers, the right ones reversed, or percentages with no sign: a box asks again."""
    if len(numbers) != len(right):
        return True
    is_reversed = len(right) > 1 and np.allclose(numbers[::-1], right)
    is_percentage = np.isclose(numbers, 100 * right) & (right < 1)
    return is_reversed or (any(is_percentage) and all(is_percentage | np.isclose(numbers, right)))


def assert_agrees(form, name, **values):
    key, space = KEYS[name], set_up(NOTEBOOKS[COMPUTING[name][0]], **values)
    arguments = key.at(space)
    right = np.ravel(key.expected(**arguments)).astype(float)
    tries = [np.ravel(mistake(**arguments)) for mistake in key.mistakes.values()]
    tries += [right * factor for factor in (1, 0, -1, 100, 1.003, 7)] + [np.tile(right, 3)]
    tries += [[float(f"{x:.{digits}g}") for x in right] for digits in (2, 4)]
    for edge in np.transpose([key.precision(x) for x in right]):
        tries += [edge, np.nextafter(edge, np.inf), np.nextafter(edge, -np.inf)]
    verdicts = set()
    for numbers in ([float(x) for x in each] for each in tries):
        verdict = eval(f"book.check({name!r}, {numbers})", space)
        message = says(form, ", ".join(map(repr, numbers)))
        if is_in_another_form(numbers, right):
            assert not verdict.message.startswith(RIGHT)
            assert form.get_attribute("data-state") == ASKS, numbers
        else:
            assert message == verdict.message
        verdicts.add(message)
    assert len(verdicts) >= 5


@pytest.mark.parametrize("name", NUMERIC)
def test_a_box_agrees_with_the_check(box, name):
    form = box(COMPUTING[name][0], name)
    assert_agrees(form, name)
    edges = form.evaluate("f => [...f.children].map(c => c.getBoundingClientRect().right)")
    assert max(edges) <= 390


def test_a_box_takes_both_fair_readings_of_a_question(box):
    form = box("outbreaks", "ninety-percent")
    for typed in ("29/152", "19.08%", "0.1875"):
        assert says(form, typed) == RIGHT
    assert says(form, "19.08") == "For a percentage, add %."
    assert not says(form, "0.189").startswith(RIGHT)


@pytest.mark.parametrize("chapter", ["other", "injected"])
def test_a_box_follows_the_pages_parameters(box, chapter):
    for name in ("enough", "sign-change"):
        assert_agrees(box(chapter, name), name, **OTHER)


def test_a_value_that_only_the_kernel_knows_gets_no_box(box):
    expect(box("computed", "sign-change")).to_have_count(0)
    expect(box("computed", "enough")).to_be_visible()


def test_only_numerical_exercises_have_boxes_and_the_student_edition_has_none(site):
    html = {path.stem: path.read_text("utf-8") for path in (site / "chapters").glob("*.html")}
    chapters = "".join(html[name] for name in NOTEBOOKS if name in html)
    assert chapters.count('<form class="ztp-answer"') == len(NUMERIC)
    assert '<form class="ztp-answer' not in html["student"]
    assert "Write your answer here" not in html["student"]
    assert "accepted" not in (site / "searchindex.js").read_text("utf-8")


@pytest.mark.parametrize("chapter", ["estimator", "student", "computed"])
def test_an_exercise_with_no_box_says_so_and_leads_to_the_notebook(site, tab, chapter):
    page, faults = tab(f"{site.as_uri()}/")
    page.goto(f"{site.as_uri()}/chapters/{chapter}.html")
    expect(page.locator(".tag_starter + :is(.ztp-answer, .ztp-unchecked)")).to_have_count(
        page.locator(".tag_starter").count()
    )
    note = page.locator(".ztp-unchecked", has_text="cannot check").first
    with page.expect_download() as download:
        note.get_by_role("link", name="the notebook").click()
    assert download.value.suggested_filename == f"{chapter}.ipynb"
    note.get_by_role("link", name="how to run").click()
    expect(page).to_have_url(f"{site.as_uri()}/chapters/rerun.html")
    assert faults == []


def test_a_typed_answer_outlasts_a_reload(box):
    form = box("bias", "sign-change")
    typed = f"λ = {KEYS['sign-change'].expected(5):.4g}"
    assert says(form, typed).startswith("✓")
    form.page.reload()
    expect(form.get_by_role("textbox")).to_have_value(typed)


def test_a_seed_is_shown_as_it_must_be_typed():
    assert as_equations({"seed": 2**53, "n": 2025}) == "seed = 9007199254740992 and n = 2,025"


def test_numbers_are_read_as_people_type_them_and_text_stays_text(box):
    form = box("closed_form", "twins")
    low, high = (f"{x:.4g}" for x in KEYS["twins"].expected())
    for typed in (f"[{low}, {high}]", f" {low} {high} ", f"{low};+{high}e0", f"(0{low},{high})"):
        assert says(form, typed) == "✓ Correct."
    for typed in (
        f"{low} and {high}",
        f"From {low} to {high}.",
        f"{low}–{high}",
        f"{low} - {high}",
        f"λ₁ = {low} and λ₂={high}",
        f"lower end: {low}, E(λ̂) ≈ {float(high) * 100:g} × 10^-2",
    ):
        assert says(form, typed) == "✓ Correct.", typed
    assert "sign is not" in says(form, f"−{low}, −{high}")
    assert "with a point" in says(form, f"{low} {high}".replace(".", ","))
    assert "No answer yet" in says(form, " ")
    for word in ("<b>1</b>", "0x10", "Infinity", "1/", "%5", "$x$"):
        assert f"“{word}” is not a number" in says(form, f"1; {word}")
        expect(form.locator("[role=status] *")).to_have_count(0)

    form, (needed,) = box("simulation", "replications-needed"), right_answer("replications-needed")
    for mark in ", '_":
        assert state(form, f"{needed:,.0f} replications".replace(",", mark)) == "right"


def right_answer(name):
    key = KEYS[name]
    return np.ravel(key.expected(**key.at(set_up(NOTEBOOKS[COMPUTING[name][0]])))).tolist()


def state(form, typed):
    says(form, typed)
    return form.get_attribute("data-state")


WAYS_TO_WRITE = [
    lambda x: f"{x:.12e}".replace(".", ","),
    lambda x: f"{x:.12e}".replace("e", " × 10^"),
    lambda x: f"{4 * x!r} / 4",
    lambda x: f"{100 * x!r} %",
    lambda x: f"the answer is about {x!r}",
    lambda x: f"(x₁ = {x!r})",
]


@pytest.mark.parametrize("name", NUMERIC)
def test_the_way_that_a_number_is_written_does_not_change_its_verdict(box, name):
    form, right = box(COMPUTING[name][0], name), right_answer(name)
    for written in WAYS_TO_WRITE:
        for factor, expected in [(1, "right"), (7, "wrong")]:
            typed = " and ".join(written(factor * x) for x in right)
            assert state(form, typed) == expected, typed


@pytest.mark.parametrize(
    ("name", "expected", "answers"),
    [
        ("sign-change", "right", ["λ = 2.404 at n = 5", "For n=5, λ≈2.404.", "2,4036 (n = 5)"]),
        ("sign-change", "wrong", ["λ = 2.5 at n = 5", "λ = 5", "2.404%", "1/2.404", "2.404/0"]),
        ("sign-change", ASKS, ["λ = 2.404 at n = 7", "n = 5", "2.404 or 3", "2,404", "2.404 ± 1"]),
        ("sign-change", ASKS, ["minus 2.404", "not 2.404", "log λ = 2.404", "ln(λ) = 2.404"]),
        ("sign-change", ASKS, ["λ² = 2.404", "λ ≠ 2.404", "λ != 2.404", "sqrt(2.404)", "2.404²"]),
        ("enough", "right", ["n = 52 when lambda = 0.5", "52 counts, at λ = 0,5"]),
        ("enough", ASKS, ["n > 52", "n >= 52", "52,000", "52k", "51-52", "52 at λ = 0.5/2"]),
        ("top-share", "right", ["60.36%", "60,36 percent of all infections", "102 out of 169"]),
        ("top-share", "wrong", ["0.6036%", "39.64%", "169/102"]),
        ("top-share", ASKS, ["60.36", "1 - 0.6036", "60.36‰"]),
        ("hidden-zeros", "right", ["33 households", "About 33 exposed households."]),
        ("square-and-add", "right", ["2.958%–30.23%", "0,02958; 0,3023", "[0,02958, 0,3023]"]),
        ("square-and-add", ASKS, ["upper: 0.3023, lower: 0.02958", "2.958 to 30.23%", "0,02958"]),
    ],
)
def test_a_box_judges_only_what_it_can_read_in_one_way(box, name, expected, answers):
    form = box(COMPUTING[name][0], name)
    assert {typed: state(form, typed) for typed in answers} == dict.fromkeys(answers, expected)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_box_is_labelled_legible_and_works_by_keyboard(box, theme):
    form = box("bias", "enough")
    page = form.page
    page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
    page.get_by_role("textbox", name="Your answer to Exercise 1, at λ = 0.5").focus()
    page.keyboard.type(str(KEYS["enough"].expected(0.5)))
    for key in ("ArrowLeft", "Tab", "Space"):  # Elsewhere on a page, an arrow key turns it.
        page.keyboard.press(key)
    expect(form.get_by_role("status")).to_have_text("✓ Correct. Checked at λ = 0.5.")
    form.get_by_role("textbox").press("0")
    expect(form.get_by_role("status")).to_be_empty()

    brightness = """(node, key) => getComputedStyle(node)[key].match(/\\d+/g)[1] / 255"""
    for control in (form.get_by_role("textbox"), form.get_by_role("button")):
        ink, paper = (control.evaluate(brightness, key) for key in ("color", "backgroundColor"))
        assert (ink - paper) * (1 if theme == "dark" else -1) > 0.6
