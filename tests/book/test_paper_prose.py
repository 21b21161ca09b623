"""The chapters on the paper say what their numbers say, at any parameters.

The cells run in this process and no figure is rendered, so a setting costs no kernel.
"""

import re
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from unittest.mock import patch

import matplotlib as mpl
import numpy as np
import pytest

import ztpgini as zg
from tests.notebooks import CHAPTERS, cells
from ztpgini import book

PAPER = ["motivation", "ztp", "gini", "estimator", "technical"]
CROSSING = 2.4035914  # Where samples of five have no bias.


def body(chapter):
    """The cells before the exercises."""
    for cell in cells(CHAPTERS[chapter]):
        if "exercise" in cell.metadata.get("tags", []):
            return
        yield cell


@cache
def page(chapter, **values):
    """The computed sentences, captions and alt text in one line, and the chapter's variables."""
    said, space = [], {}
    stand_ins = {
        "say": said.append,
        "show": lambda figure, caption, alt: said.extend([caption, alt]),
        "PopulationExplorer": lambda *args: None,
    }
    with patch.multiple(book, **stand_ins), mpl.rc_context():
        for cell in body(chapter):
            if cell.cell_type == "code":
                exec(cell.source, space)
            if "parameters" in cell.metadata.get("tags", []):
                space.update(values)
    text = " ".join(" ".join(said).replace("**", "").replace("−", "-").split())
    assert not re.search(r"\b(nan|inf)\b", text)
    return text, {name: space.get(name) for name in ("weighted",)}


def percent_bias(lam, n, method="standard"):
    row = zg.exact_performance(lam, n, methods=method).iloc[0]
    return 100 * row["bias"] / row["gini"]


def assert_quotes(text, pattern, value):
    """The number that the pattern captures is the value, to the decimals that it shows."""
    quoted = re.search(pattern, text)[1]
    assert quoted == f"{value:.{len(quoted.partition('.')[2])}f}"


@pytest.mark.parametrize(
    ("chapter", "values", "said", "unsaid"),
    [
        ("motivation", {}, "Samples of 5 mislead", "within 1%"),
        ("motivation", {"lam": 40}, "within 1% of the truth", "mislead"),
        ("motivation", {"lam": CROSSING}, "within 1% of the truth", "mislead"),
        ("ztp", {}, "is not the mean. The mean is 1.5820", "so rare"),
        ("ztp", {"lam": 0.001}, "The mean is 1.0005", "so rare"),
        ("ztp", {"lam": 40}, "within 0.001", "is not the mean"),
        ("gini", {}, "sags below", "hide along the edges"),
        ("gini", {"lam": 0.001}, "hide along the edges", "sags below"),
        ("estimator", {}, "leans to the right", "change too little"),
        ("estimator", {"lam": 0.01, "n": 2}, "gain nothing", "too high"),
        ("estimator", {"lam": 0.01, "n": 1000}, "means average 1.0060", "much as the samples"),
        ("estimator", {"lam": CROSSING}, "very nearly cancel", "win, and"),
        ("estimator", {"lam": 8, "n": 40}, "change too little", "leans to the right"),
    ],
)
def test_a_verdict_follows_the_parameters(chapter, values, said, unsaid):
    text, _ = page(chapter, **values)
    assert said in text
    assert unsaid not in text


@pytest.mark.parametrize(
    ("chapter", "values", "lam", "n"),
    [
        ("motivation", {}, 0.5, 5),
        ("motivation", {"lam": 5, "n": 2}, 5, 2),
        ("estimator", {}, 1, 5),
        ("estimator", {"lam": 0.01, "n": 2}, 0.01, 2),
        ("estimator", {"lam": 8, "n": 40}, 8, 40),
    ],
)
def test_the_quoted_bias_has_the_right_size_and_sign(chapter, values, lam, n):
    percent = percent_bias(lam, n)
    side = "low" if percent < 0 else "high"
    assert_quotes(page(chapter, **values)[0], rf"([\d.]+)% too {side}", abs(percent))


def test_the_example_by_hand():
    population = [1, 1, 1, 1, 2]
    pairs = list(product(population, repeat=2))
    distance = Fraction(sum(abs(a - b) for a, b in pairs), len(pairs))
    gini = distance / (2 * Fraction(sum(population), len(population)))
    average = sum(Fraction(abs(a - b), a + b) for a, b in pairs) / len(pairs)
    text = " ".join(cell.source for cell in body("estimator"))
    assert f"The distance averages {distance}." in text
    assert f"$G = {gini}$, or {float(gini):.3f}" in text
    assert f"averages {average}, or {float(average):.3f}, which is a fifth too low" in text
    assert average / gini == Fraction(4, 5)


def test_the_race_with_weights_averages_the_mean_of_the_sample_gini():
    weighted = page("estimator")[1]["weighted"]
    margin = 4 * weighted.std() / len(weighted) ** 0.5
    assert abs(weighted.mean() - zg.expected_gini(1, 5)) < margin
    assert abs(weighted.mean() - zg.population_gini(1)) > margin


def test_the_two_forces_against_a_list_of_all_samples():
    samples = np.array(list(product(range(1, 13), repeat=5)))
    chances = zg.ztpoisson.pmf(samples, 1).prod(axis=1)
    distances = chances * np.abs(samples[:, 0] - samples[:, 1])
    centre = np.average(samples.mean(axis=1), weights=distances)
    pull = 100 * (1 - zg.ztpoisson.mean(1) / centre)
    text, _ = page("estimator")
    assert_quotes(text, r"first force takes ([\d.]+)%", pull)
    assert_quotes(text, r"second adds ([\d.]+)%", percent_bias(1, 5) + pull)


def test_tilting_has_one_name_and_one_definition():
    texts = {name: path.read_text("utf-8") for name, path in CHAPTERS.items()}
    assert [name for name, text in texts.items() if re.search(r"(?i)\bdamp", text)] == []
    assert [name for name, text in texts.items() if "**tilting**" in text] == ["estimator"]


@pytest.mark.parametrize("chapter", PAPER)
def test_k_and_s_keep_one_meaning(chapter):
    text = " ".join(cell.source for cell in body(chapter) if cell.cell_type == "markdown")
    formulas = " ".join(re.findall(r"\$\$.*?\$\$|\$.*?\$", text, re.DOTALL))
    letters = re.sub(r"\\(operatorname|text|begin|end)\{\w+\}|\\[a-zA-Z]+", "", formulas)
    assert letters.count("k") == text.count("$k$, the dispersion")
    assert letters.count("s") == text.count("total $s$")


def test_each_technical_result_is_proved_outside_the_solutions():
    text = [cell for cell in body("technical") if cell.cell_type == "markdown"]
    proofs = {
        re.match(r"\*\*(.*?)\.?\*\*", box.source)[1]: after.source
        for box, after in pairwise(text)
        if "theorem" in box.metadata.get("tags", [])
    }
    assert any("Marcum identity" in name for name in proofs)
    assert [name for name, proof in proofs.items() if "<summary>Proof" not in proof] == []
