"""Which answers wait for the instructor, and what a student is told. No kernel is started."""

import re

import pytest

from ztpbook.course.cells import statements
from ztpbook.course.step08_record_marks import Answer, Before, waits
from ztpbook.exercises.forbidden import FORBIDDEN, forbidden_in
from ztpbook.exercises.marking import NotRight, require
from ztpbook.notebooks.exercises import code_cell, exercises, text
from ztpbook.notebooks.source import chapters

DOUBTED, SETTLED = Answer(0, is_in_doubt=True), Before(0, was_in_doubt=True)
CASES = {
    "right": (Answer(1), None, False),
    "wrong": (Answer(0), None, False),
    "written": (Answer(None), None, True),
    "in doubt": (DOUBTED, None, True),
    "changed since it was marked": (Answer(1, has_lost_its_mark=True), None, True),
    "rerun against a mark by hand": (Answer(0, mark_by_hand=1), None, True),
    "rerun, and agrees with it": (Answer(1, mark_by_hand=1), None, False),
    "written, and not yet marked": (Answer(None), Before(None, was_waiting=True), True),
    "written, and its mark cleared": (Answer(None), Before(None), True),
    "written and marked": (Answer(None, mark_by_hand=2), Before(None), False),
    "overruled": (Answer(0, mark_by_hand=1), Before(0), False),
    "overruled, and the score moves": (Answer(2, mark_by_hand=1), Before(0), True),
    "the score moves": (Answer(2), Before(0), False),
    "a doubt is still open": (DOUBTED, Before(0, was_waiting=True, was_in_doubt=True), True),
    "a doubt was settled": (DOUBTED, SETTLED, False),
    "settled, and a file changes": (
        DOUBTED,
        Before(0, was_in_doubt=True, has_same_surroundings=False),
        True,
    ),
    "a new doubt": (DOUBTED, Before(0), True),
    "a new doubt about a mark by hand": (Answer(1, True, mark_by_hand=0.5), Before(1), False),
    "a doubt has gone": (Answer(0), Before(0, was_waiting=True, was_in_doubt=True), False),
}


@pytest.mark.parametrize(("answer", "before", "expected"), CASES.values(), ids=CASES)
def test_whether_an_answer_waits(answer, before, expected):
    assert waits(answer, before) is expected


FORBIDS = re.compile(r"nothing from|but not|package only|loop yourself|(do|may|must) not|without")
COMPUTING = {
    each.check[1]: each
    for notebook in chapters().values()
    for each in exercises(notebook)
    if each.check
}


SETUP = """import ztpgini as zg
from ztpgini import book
from ztpgini._cli._course.values import own_values

lam, n, p = book.parameters(**own_values("007"))"""


def used(exercise, code, variable="f"):
    return forbidden_in(exercise, variable, statements([code_cell("a", f"{SETUP}\n{code}")]))


def test_every_question_that_forbids_something_has_a_rule():
    forbidding = {name for name, x in COMPUTING.items() if FORBIDS.search(text(x.question).lower())}
    assert forbidding == set(FORBIDDEN)


@pytest.mark.parametrize("name", FORBIDDEN)
def test_the_books_own_solution_keeps_the_rule(name):
    exercise = COMPUTING[name]
    cells = [exercise.starter, *(x for x in exercise.solutions if x["cell_type"] == "code")]
    assert used(name, "\n".join(map(text, cells)), exercise.check[2]) is None


@pytest.mark.parametrize(
    ("exercise", "code", "found"),
    [
        ("correct-it", 'def f(x):\n  return zg.gini(x, "corrected")', "'corrected'"),
        ("correct-it", 'def f(x):\n  return {"corrected": zg.gini(x)}["corrected"]', None),
        ("correct-it", 'def f(x):\n  print("corrected", zg.gini(x))', None),
        ("correct-it", 'f = lambda x: zg.gini(x)\nprint(f(a), zg.gini(a, "corrected"))', None),
        ("jackknife", 'f = lambda x: zg.gini(x, method="jackknife")', "'jackknife'"),
        (
            "ztp-variance",
            "def f(lam):\n  return g(lam)\ng = zg.ztpoisson.mean",
            "ztpgini.ztpoisson.mean",
        ),
        (
            "sorted-gini",
            "def f(x):\n  from ztpgini import gini as g\n  return g(x)",
            "ztpgini.gini",
        ),
        ("sorted-gini", "def f(x):\n  return sum(x)\nx = zg.ztpoisson.rvs(1)\nf(x)", None),
        ("two-extra", "from ztpgini import *\nf = lambda n: gini(n)", "ztpgini.gini"),
        ("geometric-gini", "f = zg.general.population_gini", "ztpgini.general.population_gini"),
        ("with-zeros", "g = zg.population_gini(lam)\nf = 1\nf += g", "ztpgini.population_gini"),
        ("with-zeros", "f = zg.lorenz_curve(lam)\nf = 0.7\nf > zg.population_gini(lam)", None),
        ("with-zeros", "import ztpgini.general\nf = ztpgini.general.g", "ztpgini.general.g"),
        ("with-zeros", "g = zg.population_gini(lam)\nf = g\ng = 0", "ztpgini.population_gini"),
        ("with-zeros", "%time f = zg.population_gini(lam)", "ztpgini.population_gini"),
        ("with-zeros", "x, y = zg.lorenz_curve(lam)\nf = 0\nfor x in j:\n  f += x", None),
        ("with-zeros", "x = zg.lorenz_curve(lam)\nf = {x: x * lam for x in j}", None),
        ("with-zeros", "x = zg.lorenz_curve(lam)\nf = [x for x in x]", "ztpgini.lorenz_curve"),
        ("law-of-total", "f = lambda s: zg.ztpoisson.pmf(s) + zg.ztpoisson(1).pmf(s)", None),
        ("law-of-total", "f = lambda s: zg.ztpoisson.cdf(s)", "ztpgini.ztpoisson.cdf"),
        (
            "geometric-study",
            "f = []\nfor n in a:\n  f.append(zg.simulate(n).x)",
            "ztpgini.simulate",
        ),
        ("mse-gap", 'f = lambda x: zg.gini(x, "corrected")', None),
    ],
)
def test_only_what_an_answer_is_built_from_counts(exercise, code, found):
    assert used(exercise, code) == found


@pytest.mark.parametrize(("n", "is_told"), [(7, True), (12, False)])
def test_a_student_who_has_changed_a_parameter_is_told(n, is_told):
    with pytest.raises(NotRight) as error:
        exec('require("sign-change", 1.0, n=12)', {"require": require, "n": n})
    assert ("`n` differs from your own value, 12." in str(error.value)) == is_told
