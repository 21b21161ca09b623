"""Each check accepts its solution at any parameters, and tells the common mistakes apart."""

import cProfile
import json
import re
import statistics
import sys
import tracemalloc
from functools import cache, partial
from itertools import combinations, product

import nbformat
import numpy as np
import pytest
from scipy import stats

import ztpgini as zg
from tests.chapters.notebooks import CHAPTERS, cells
from ztpbook.exercises.keys import KEYS
from ztpbook.exercises.marking import require
from ztpbook.notebooks.exercises import UNANSWERED, exercises, for_students, tagged, text
from ztpbook.notebooks.notebook import limits, with_values
from ztpgini import book

from .mistakes import MISTAKES

NOTEBOOKS = {name: json.loads(path.read_text("utf-8")) for name, path in CHAPTERS.items()}
WITH_EXERCISES = [name for name, notebook in NOTEBOOKS.items() if exercises(notebook)]
COMPUTING = {
    each.check[1]: (chapter, each)
    for chapter, notebook in NOTEBOOKS.items()
    for each in exercises(notebook)
    if each.starter
}
# The share of the answer by which the stated precision lets it be off.
SLACK = {"replications-needed": 0.01, "enough": 0}


def set_up(notebook, **values):
    """A chapter's variables after its setup cell. An exercise may lean on nothing else."""
    space = {}
    for cell in with_values(notebook, values)["cells"]:
        if any(tagged(cell, tag) for tag in ("parameters", "setup", "imports")):
            exec(text(cell), space)
    return space


def solved(name, **values):
    """The variables after the solutions up to this one, and a function to check an answer there."""
    chapter, exercise = COMPUTING[name]
    space = set_up(NOTEBOOKS[chapter], **values)
    for earlier in exercises(NOTEBOOKS[chapter])[: exercise.number]:
        for cell in earlier.solutions:
            if cell["cell_type"] == "code" and "book.show" not in text(cell):
                exec(text(cell), space)
    return space, lambda answer: eval(f"book.check({name!r}, it)", space, {"it": answer})


def corners():
    """Every corner of the limits of the parameters that each answer depends on."""
    for name, (chapter, _) in COMPUTING.items():
        allowed = limits(NOTEBOOKS[chapter])
        names = KEYS[name].parameters
        for ends in product(*(allowed[each] for each in names)) if names else []:
            values = {
                k: [v] if k in ("lams", "sizes") else v for k, v in zip(names, ends, strict=True)
            }
            if values.get("lams", [0])[0] * values.get("sizes", [0])[0] > 1e15:
                values["sizes"] = [1000]  # The corner itself takes ten seconds to simulate.
            yield pytest.param(name, values, id=f"{name}-{'-'.join(map(str, ends))}")
    yield pytest.param("geometric-study", {"p": 0.37}, id="where-the-corrected-bias-changes-sign")
    yield pytest.param("bias-over-spread", {"lam": 2.4036, "n": 5}, id="where-the-bias-does")


def refuses_nothing_and_the_wrong_sign(check, answer):
    if callable(answer):
        return not check(lambda *_: 0) and not check(lambda *case: np.negative(answer(*case)))
    wrong = [np.multiply(answer, signs) for signs in product([1, 0, -1], repeat=np.size(answer))]
    return not any(check(each) for each in wrong[1:])


@pytest.mark.parametrize("name", COMPUTING)
def test_the_solution_passes_and_each_mistake_gets_its_own_hint(name):
    space, check = solved(name)
    exercise = COMPUTING[name][1]
    answer = space[exercise.check[2]]
    assert check(answer).message.startswith("✓ Correct.")
    assert refuses_nothing_and_the_wrong_sign(check, answer)
    for mistake, words in MISTAKES[name].items():
        verdict = check(eval(mistake, space))
        assert not verdict, mistake
        assert words in verdict.message, mistake

    space = set_up(NOTEBOOKS[COMPUTING[name][0]])
    exec(text(exercise.starter), space)
    assert "No answer yet" in eval(exercise.check[0], space).message


@pytest.mark.parametrize(("name", "values"), list(corners()))
def test_the_verdicts_hold_at_the_corners(name, values):
    space, check = solved(name, **values)
    answer = space["answer"]
    assert check(answer)
    assert refuses_nothing_and_the_wrong_sign(check, answer)
    for mistake in MISTAKES[name]:
        # Where a mistake makes no difference, such as truncating at λ = 50, it is no mistake.
        value = eval(mistake, space)
        harmless = np.allclose(value, answer, rtol=SLACK.get(name, 1e-3), atol=0)
        assert harmless or not check(value), mistake


@pytest.mark.parametrize("name", [name for name, key in KEYS.items() if not key.cases])
def test_an_exercise_states_its_precision_and_accepts_no_less(name):
    question = text(COMPUTING[name][1].question)
    space, check = solved(name)
    answer = np.ravel(space["answer"])
    if found := re.search(r"(?i)(three|four) significant digits", question):
        digits = {"three": 3, "four": 4}[found[1].lower()]
        assert check([float(f"{x:.{digits}g}") for x in answer])
        assert not check(answer * (1 + 11 * 10.0**-digits))
    elif "nearest household" in question:
        assert [bool(check(x)) for x in (32, 33, 33.46, 33.5, 34)] == [0, 1, 1, 1, 0]
    elif "exact whole number" in question:
        assert [bool(check(answer + step)) for step in (-1, 0, 0.001, 1)] == [0, 1, 0, 0]
    else:
        assert "simulation noise" in question
        simulated = [each[0].mean() for each in space["errors"].values()]
        assert check(simulated)
        assert not check(answer + np.array([0.003, 0]))


@pytest.mark.parametrize("name", [name for name, key in KEYS.items() if key.cases])
def test_a_function_needs_the_four_digits_that_its_exercise_states(name):
    assert "four significant digits" in text(COMPUTING[name][1].question)
    right = KEYS[name].expected
    assert book.check(name, lambda *case: [float(f"{x:.4g}") for x in np.ravel(right(*case))])
    assert not book.check(name, lambda *case: 1.0011 * right(*case))


READY_MADE = [
    ("ztp-variance", zg.ztpoisson.var),
    ("ztp-variance", lambda lam: zg.ztpoisson(lam).std() ** 2),
    ("ztp-variance", cache(lambda lam: float(zg.ztpoisson.stats(lam, moments="v")))),
    ("sorted-gini", zg.gini),
    ("sorted-gini", lambda x: zg.analyze(x).estimates["standard"]),
    ("sorted-gini", lambda x: round(zg.gini([sorted(x)], axis=1)[0], 6)),
    ("correct-it", lambda x: 0 if max(x) == 1 else zg.gini(x, "corrected")),
    ("jackknife", partial(zg.gini, method="jackknife")),
    ("two-extra", lambda n: zg.gini([3] + [1] * (n - 1), "unbiased")),
    ("geometric-gini", lambda p: zg.general.population_gini(stats.geom(p))),
    ("law-of-total", KEYS["law-of-total"].expected),  # Only `ztpbook` returns this one.
]


@pytest.mark.parametrize(("exercise", "answer"), READY_MADE)
def test_the_packages_own_function_is_named_and_keeps_its_mark(exercise, answer, capsys):
    verdict = book.check(exercise, answer)
    assert verdict
    assert "the package's own" in verdict.message
    require(exercise, answer)
    assert capsys.readouterr().out == f"{verdict}\n"
    assert sys.getprofile() is None


def test_a_part_from_the_package_is_no_shortcut():
    mean = zg.ztpoisson.mean
    verdict = book.check("ztp-variance", lambda lam: mean(lam) * (1 + lam - mean(lam)))
    assert verdict.message == "✓ Correct."


def test_the_check_leaves_a_running_profiler_alone():
    with cProfile.Profile() as profiler:
        before = sys.getprofile()
        assert book.check("jackknife", partial(zg.gini, method="jackknife"))
        assert sys.getprofile() is before
    assert profiler.getstats()


def averages_by_loop(draw, mu, replications):
    own = true = 0
    for _ in range(replications):
        x = draw()
        distance = np.mean([abs(a - b) for a, b in combinations(x, 2)])
        own += distance / (2 * x.mean()) / replications
        true += distance / (2 * mu) / replications
    return own, true


def gap_by_loop(draw, truth, replications):
    gaps = []
    for _ in range(replications):
        x = draw()
        gaps.append((zg.gini(x, "corrected") - truth) ** 2 - (zg.gini(x) - truth) ** 2)
    return statistics.mean(gaps), statistics.stdev(gaps) / replications**0.5


@pytest.mark.parametrize(
    ("exercise", "answer"), [("true-mean", averages_by_loop), ("mse-gap", gap_by_loop)]
)
def test_a_simulation_written_another_way_passes_each_time(exercise, answer):
    assert [book.check(exercise, answer).message for _ in range(2)] == ["✓ Correct."] * 2


def test_a_loop_over_n_does_not_move_the_check():
    space = set_up(NOTEBOOKS["bias"])
    exec("root = lambda n: optimize.brentq(zg.gini_bias, 1, 4, args=(n,))", space)
    exec("for n in range(2, 53): pass", space)
    right, wrong = (eval(f"book.check('sign-change', root({n}))", space) for n in (5, "n"))
    assert right.message == "✓ Correct. Checked at n = 5."
    assert wrong.message.startswith("✗ Not right yet. Checked at n = 5.")
    assert "`n` has changed" in wrong.message


def test_in_a_chapter_the_given_values_hold_and_a_difference_is_named():
    space = {"book": book}
    exec("lam = book.parameters(lam=1)", space)
    other, wrong, own = (
        eval(f"book.check('enough', {answer}, lam={lam})", space)
        for answer, lam in [(79, 0.178), (KEYS["enough"].expected(1), 0.178), (79, 1)]
    )
    assert other.correct
    assert other.message.startswith("✓ Correct. Checked at λ = 0.178.\n")
    assert not wrong
    assert all("This chapter has λ = 1." in each.message for each in (other, wrong))
    assert own.message == eval("book.check('enough', 79)", space).message


@pytest.mark.parametrize(
    ("exercise", "given", "rounded", "others"),
    [
        # The answers are 2.2278, 79, (1.0355, 4.6942), 33.46 and 152,276.
        ("sign-change", {"n": 46}, [2.23, 2.22, 2.2, 2], [2.285, 2.24, 2.3, 2.231]),
        ("enough", {"lam": 0.178}, [79.4, 78.6], [80, 81]),
        ("twins", {}, [(1.04, 4.69), (1.0355, 4.7)], [(1.04, 4.72), (1.05, 4.694)]),
        ("hidden-zeros", {}, [34], [30, 32.9]),
        (
            "replications-needed",
            {"se": 0.01234, "replications": 1000},
            [144_000, 150_000],
            [147_000, 157_000],
        ),
    ],
)
def test_the_hint_on_rounding_is_given_only_where_rounding_explains_the_miss(
    exercise, given, rounded, others
):
    for answer in rounded + others:
        verdict = book.check(exercise, answer, **given)
        assert not verdict
        assert ("You are close" in verdict.message) == (answer in rounded), answer


def test_the_share_behind_ninety_percent_may_count_whole_cases_or_split_one():
    table = zg.datasets.load("ebola_guinea")
    running = np.repeat(table.values, table.freq)[::-1].cumsum()
    assert running[27] < 0.9 * running[-1] < running[28]
    for right in (29 / 152, 0.1908, 28.5 / 152):
        assert book.check("ninety-percent", right)
        require("ninety-percent", right)  # As a stored course calls it.
    for wrong in (28 / 152, 30 / 152, 0.189, 0.19, 29 / 43):
        assert not book.check("ninety-percent", wrong)
    assert KEYS["ninety-percent"].parameters == []  # So it has no say in a student's values.


def test_outside_a_chapter_the_given_values_hold():
    set_up(NOTEBOOKS["ztp"])
    assert book.check("three-or-more", zg.ztpoisson.sf(2, 1.5), lam=1.5).message == "✓ Correct."
    assert not book.check("three-or-more", zg.ztpoisson.sf(2, 1), lam=1.5)
    assert book.check("replications-needed", 200_000, se=0.02, replications=500)


def by_loop(x):
    distance = below = 0
    for rank, count in enumerate(sorted(x)):
        distance += rank * count - below
        below += count
    return distance


def merge_sort(x):
    if len(x) < 2:
        return list(x)
    left, right, merged = merge_sort(x[: len(x) // 2]), merge_sort(x[len(x) // 2 :]), []
    while left and right:
        merged.append((left if left[0] < right[0] else right).pop(0))
    return merged + left + right


def by_tally(x):
    values, freq = np.unique(x, return_counts=True)
    return freq @ np.abs(values[:, None] - values) @ freq / 2


@pytest.mark.parametrize(
    ("one_pass", "distance"),
    [
        (True, lambda x: np.arange(1 - len(x), len(x), 2) @ np.sort(x)),
        (True, by_loop),
        (True, lambda x: by_loop(merge_sort(x))),
        (True, lambda x: x.sort() or np.diff(x) @ [i * (len(x) - i) for i in range(1, len(x))]),
        (False, lambda x: sum(abs(a - b) for a, b in combinations(x, 2))),
        (False, lambda x: sum(b - a for a, b in combinations(sorted(x.tolist()), 2))),
        (False, lambda x: np.abs(x[:, None] - x).sum() / 2),
        (False, lambda x: sum(np.abs(x[:i].astype(float) - x[i]).sum() for i in range(len(x)))),
        (False, lambda x: sum((a - np.sort(x)[:i]).sum() for i, a in enumerate(np.sort(x)))),
        (False, by_tally),
    ],
)
def test_the_one_pass_gini_is_told_from_all_the_pairs(one_pass, distance):
    before = sys.gettrace(), tracemalloc.is_tracing()
    verdict = book.check("sorted-gini", lambda x: distance(x) / ((len(x) - 1) * x.sum()))
    assert verdict.correct == one_pass
    assert one_pass or "visits every pair" in verdict.message
    assert (sys.gettrace(), tracemalloc.is_tracing()) == before


def test_every_key_has_one_exercise():
    starters = "".join(c.source for path in CHAPTERS.values() for c in cells(path, "starter"))
    assert sorted(re.findall(r'book\.check\(\s*"([\w-]+)"', starters)) == sorted(KEYS)


@pytest.mark.parametrize("chapter", WITH_EXERCISES)
def test_exercises_are_numbered_graded_and_solved(chapter):
    parts = cells(CHAPTERS[chapter], "exercise", "starter", "solution")
    order = " ".join(cell.metadata.tags[0] for cell in parts) + " "
    assert re.fullmatch(r"(exercise (starter )?(solution )+)+", order)
    for each in exercises(NOTEBOOKS[chapter]):
        kinds, levels = (
            "computation" if each.starter else "proof|interpretation",
            "easy|medium|hard",
        )
        heading = rf"\*\*Exercise {each.number} \(({kinds}), ({levels})\)\.\*\*"
        assert re.match(heading, text(each.question))


@pytest.mark.parametrize("chapter", WITH_EXERCISES)
def test_the_student_edition_has_a_cell_for_each_written_answer(chapter):
    edition = for_students(NOTEBOOKS[chapter])
    nbformat.validate(edition)
    sources = [text(cell) for cell in edition["cells"]]
    written = [i for i, s in enumerate(sources) if re.match(r"\*\*Exercise \d+ \((proof|int)", s)]
    assert [i - 1 for i, source in enumerate(sources) if source == UNANSWERED] == written


def questions_for_words(source):
    """The questions that a number does not answer, such as 'Which is larger?' or 'Is it so?'."""
    asked = re.split(r"(?<=[.?])\**\s+", source.partition("*Hint:*")[0])
    asks_for_a_number = re.compile(r"(?i)\b(what (is|share)|how many)\b").search
    return [each for each in asked if each.endswith("?") and not asks_for_a_number(each)]


def test_a_computing_exercise_asks_nothing_that_its_one_cell_cannot_hold():
    assert questions_for_words("What is G? Give it. Which is near $G$?") == ["Which is near $G$?"]
    unanswerable = {
        name: found
        for name, (_, exercise) in COMPUTING.items()
        if (found := questions_for_words(text(exercise.question)))
    }
    assert unanswerable == {}


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        ("twins", None, "No answer yet"),
        ("twins", 1.0, "should be 2 number"),
        ("twins", "one", "must be a number"),
        ("twins", [float("nan"), 1], "got nan"),
        ("twins", [float("inf"), 1], "each side of the peak"),
        ("sorted-gini", 0.5, "function itself"),
        ("sorted-gini", lambda x: 1 / 0, "ZeroDivisionError"),
        ("sorted-gini", lambda x: 0.333, "keep four significant digits"),
        ("sorted-gini", lambda x: 1 / 3, "for the input array([1, 1, 7, 2, 1])"),
        ("sorted-gini", lambda x: zg.gini(x) or None, "returns None for the input array([4, 4"),
    ],
)
def test_a_wrong_answer_is_explained_and_raises_nothing(exercise, answer, words):
    verdict = book.check(exercise, answer)
    assert not verdict
    assert words in repr(verdict)


def test_a_mistyped_check_is_refused():
    with pytest.raises(ValueError, match="`exercise` must be one of"):
        book.check("twin", 1)
    with pytest.raises(ValueError, match=r"takes \['lam'\]"):
        book.check("three-or-more", 1)
