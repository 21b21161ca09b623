"""A frequency table is told from a list by its numbers, whatever its columns are called."""

import re

import numpy as np
import pytest

from ztpgini import gini

from .files import INPUTS, read, refusal, suggestions, table, write

HEADINGS = [
    ("nights", "count"), ("a", "b"), ("n", "cases"), ("frequency", "count"), ("day", "size"),
    ("", "count"), ("index", "value"),
]  # fmt: skip
LAWS = {
    "few": lambda rng, n: rng.poisson(0.3, n) + 1,
    "humped": lambda rng, n: rng.poisson(6, n),
    "geometric": lambda rng, n: rng.geometric(0.3, n),
    "long tail": lambda rng, n: rng.negative_binomial(0.2, 0.1, n),
}


def sample(name):
    return (INPUTS / "tables" / name).read_bytes()


def quiet_gini(content, options):
    counts = read(content, **options)
    assert counts.warnings == ()
    return gini(counts.values, freq=counts.freq)


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("value_count.csv", {"column": "count"}, 0.224943),
        ("value_count_small.csv", {"column": "count"}, 0.279826),
        ("spectrum.txt", {"column": "m_r"}, 0.419568),
        ("uniq_c.txt", {"column": 1, "frequency": 2}, 0.163130),
    ],
)
def test_the_warning_and_the_refusal_both_offer_the_table(name, options, right):
    (warning,) = read(sample(name), **options).warnings
    for message in (warning, refusal(sample(name))):
        (offer,) = suggestions(message)
        assert quiet_gini(sample(name), offer) == pytest.approx(right, abs=5e-7)


@pytest.mark.parametrize("heading", HEADINGS, ids="-".join)
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("by_frequency", [False, True])
def test_each_wrong_choice_leads_to_the_table(heading, law, by_frequency):
    values, freq = np.unique(LAWS[law](np.random.default_rng(0), 2000), return_counts=True)
    rows = list(zip(values.tolist(), freq.tolist(), strict=True))
    if by_frequency:  # as pandas' value_counts() does
        rows.sort(key=lambda row: -row[1])
    for order, k, f in [(None, 1, 2), ([1, 0], 2, 1)]:
        text = write([heading, *rows], order=order)
        for wrong in [{"column": f}, {"column": k}, {"column": f, "frequency": k}]:
            offers = suggestions(" ".join(read(text, **wrong).warnings))
            assert [table(read(text, **offer)) for offer in offers] == [dict(rows)], (text, wrong)


@pytest.mark.parametrize("heading", [("id", "count"), ("bird", "n"), ("", "cases")], ids="-".join)
@pytest.mark.parametrize("law", LAWS)
def test_a_list_of_ids_and_counts_raises_no_alarm(heading, law):
    rng = np.random.default_rng(0)
    for n in (10, 30, 100) * 5:
        rows = list(enumerate(LAWS[law](rng, n), 1))
        for order in (rows, sorted(rows, key=lambda row: -row[1])):
            assert read(write([heading, *order]), column=2).warnings == ()


@pytest.mark.parametrize(
    ("content", "options", "right"),
    [
        (sample("commented_header.txt"), {"count_by": "Animal"}, 0.252205),
        ("# from,to\n# -------\nA,x\nA,y\nA,z\nB,w", {"count_by": "from"}, 0.5),
        ("# cases,made up\nhome,cases\nA,1\nB,3", {"column": "cases"}, 0.5),
        (sample("slash_ids.csv"), {"count_by": "litter"}, 0.253247),
        ("litter,sex\n12,1\n12,2\n12,2\n12/2,1", {"count_by": "litter"}, 0.5),
    ],
    ids=["commented", "commented words", "a comment too", "slashes", "slashes in numbers"],
)
def test_files_with_one_reading(content, options, right):
    assert quiet_gini(content, options) == pytest.approx(right, abs=5e-7)


def test_labels_given_as_counts_can_be_counted():
    (offer,) = suggestions(refusal(sample("text_ids.csv"), column="species"))
    assert quiet_gini(sample("text_ids.csv"), offer) == pytest.approx(0.44)


@pytest.mark.parametrize("mark", " \xa0\u2009\u202f'")
def test_frequencies_with_their_thousands_marked(mark):
    text = f"a;b\n1;9{mark}400\n2;15{mark}100\n3;4{mark}300\n4;310\n5;72"
    assert suggestions(read(text, column="b").warnings[0]) == [{"column": "a", "frequency": "b"}]


def test_a_code_for_an_open_class_is_read_with_a_warning():
    content = sample("coded_open_class.csv")
    counts = read(content, column="size_code", frequency="households")
    assert gini(counts.values, freq=counts.freq) == pytest.approx(0.268065, abs=5e-7)
    (warning,) = counts.warnings
    assert re.search("count 4 .*'size_code'.*'size'.*'4 or more people', an open class", warning)
    offers = suggestions(read(content, column="size_code").warnings[0])
    assert offers == [{"column": "size_code", "frequency": "households"}]


def coded(labels):
    """A table, the same by region, and a list whose last class comes after its first 1,000 rows."""
    rows = list(zip(range(1, 5), labels.split("|"), [1200, 35, 15, 10], strict=True))
    heading, options = ["code", "label", "homes"], {"column": "code", "frequency": "homes"}
    yield write([heading, *rows[::-1]], order=[1, 0, 2]), options
    yield write([[*heading, "region"], *([*row, r] for r in "NS" for row in rows)]), options
    homes = [[code, label] for code, label, often in rows for _ in range(often)]
    yield write([heading[:2], *homes, ["NA", "not stated"]]), {"column": "code"}


@pytest.mark.parametrize(
    "labels",
    [
        "1|2|3|4+",
        "1|2|3|6+",
        "1|2|3|>3",
        "1|2|3|GE4",
        "1 person|2 people|3 people|4 to 6 people",
        "One person|Two persons|Three persons|Four or more persons",
        "1-person household|2-person household|3-person household|4-or-more-person household",
        "no children|1 child|2 children|at least 3 children",
        "1 Person|2 Personen|3 Personen|4 Personen und mehr",
        "1人|2人|3人|4人以上",
    ],
)
def test_an_open_class_is_seen_in_any_label_and_layout(labels):
    for text, options in coded(labels):
        (warning,) = read(text, **options).warnings
        assert "The count 4 " in warning
        assert f"stands for {labels.split('|')[-1]!r}" in warning


@pytest.mark.parametrize(
    "labels",
    [
        "1 person|2 people|3 people|4 people",
        "1 adult|2 adults|2 adults + 1 child|2 adults + 2 children",
        "1|2|3+|3+",
        "95%|3%|1%|<1%",
        "1100-1300|25-45|9-22|5-16",
        "18-29|30-44|45-64|65+",
        "Dover|Moreton|Hanover|Andover",
    ],
)
def test_other_labels_beside_exact_counts_raise_no_alarm(labels):
    for text, options in coded(labels):
        assert read(text, **options).warnings == ()
