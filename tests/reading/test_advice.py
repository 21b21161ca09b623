"""A refusal lists the columns and the forms of the command, and its other hints lead somewhere."""

from itertools import product

import numpy as np
import pytest

from .files import INPUTS, ordinary, read, refusal, suggestions, table, write
from .test_reading import REFUSED
from .test_reading_xlsx import workbook

FORMS = ["--column C if", "--column C --frequency F", "--count-by ID"]


def follow(content, options):
    """The tables that come of each suggestion in a refusal."""
    hints = suggestions(refusal(content, **options))
    return [table(read(content, **options | hint)) for hint in hints]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("size,homes\n1,6\n2,3\n3,1\n4,1", "1 'size' and 2 'homes'"),
        ("rownames,nights,insured\n1,6,0\n2,3,1\n3,1,1\n4,1,0", "2 'nights' and 3 'insured'"),
        ("infector,infectee,age\nA,B,30\nA,C,41", "1 'infector', 2 'infectee' and 3 'age'"),
        ("hare,trap\nh1,north\nh1,south\nh2,south", "1 'hare' and 2 'trap'"),
        ("hare\nh1\nh1\nh2", "only column is 'hare'"),
        ("hare,kg\nh1,2.5\nh1,2.6\nh2,3.1", "1 'hare' and 2 'kg'"),
        ("label,n\n1 person,6\n2 people,3\n3 people,1", "1 'label' and 2 'n'"),
        ("5,1\n8,3\n5,2", "from 1 to 2"),
    ],
    ids=["table", "ids", "pairs", "words", "one column", "fractions", "classes", "no header"],
)
def test_a_refusal_lists_the_columns_and_the_forms_with_no_favourite(text, columns):
    message = refusal(text)
    assert [part for part in [columns, *FORMS] if part not in message] == []
    assert suggestions(message) == []


def test_an_ordinary_file_with_no_options_is_never_misread_quietly():
    rng, ends = np.random.default_rng(3), []
    for _ in range(200):
        text, _, truth = ordinary(rng)
        try:
            counts = read(text)
        except ValueError as error:
            ends.append("refused" if all(form in str(error) for form in FORMS) else text)
        else:
            ends.append("warned" if counts.warnings else "read" if table(counts) == truth else text)
    assert set(ends) == {"refused", "warned", "read"}


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("cases,homes\n1,6\n2,3\n3+,2", {}, []),
        ("1.000\n2\n2", {}, [{1: 1, 2: 2}, {2: 2, 1000: 1}]),
        ("1.250\n2\n2", {}, [{2: 2, 1250: 1}]),
        ((INPUTS / "tables/free_text.csv").read_text(), {"column": "pets"}, []),
        ("pets\tname\n0\tA\n1\tB\n2\tC\ntwo or three\tD", {"column": 1}, []),
        ("1;a, b\n1;c, d\n3;e, f", {"column": 1, "delimiter": ","}, [{1: 2, 3: 1}]),
        ("remark\nall well\nmoved away", {"column": 1}, []),
        ("1,200\n2,500\n1,200", {}, [{1200: 2, 2500: 1}]),
        ("a:1\nb:1\nc:3", {}, [{1: 2, 3: 1}]),
        ("é\n1\n1\n3".encode("cp1252"), {"encoding": "utf-8"}, [{1: 2, 3: 1}]),
        ("k,1,2,3,4\nmen,6,3,1,0\nwomen,2,2,0,1", {}, [{1: 6, 2: 3, 3: 1}, {1: 2, 2: 2, 4: 1}]),
        (workbook(Notes=[["Read me"]], Data=[[1], [7]]), {}, []),
    ],
    ids=[
        "open",
        "decimal",
        "fraction",
        "free text",
        "tabs",
        "two delimiters",
        "words",
        "thousands",
        "colon",
        "encoding",
        "across",
        "sheets",
    ],
)
def test_only_these_readings_are_suggested(content, options, expected):
    assert follow(content, options) == expected


@pytest.mark.parametrize("cell", ["2 - or so", "about 3", "2, maybe 3", "1;2", "3|4", "12:30"])
def test_a_character_in_free_text_is_not_offered_as_the_delimiter(cell):
    for delimiter, header, place in product(",;\t|", [[], [("name", "pets")]], [1, 4]):
        pets = [cell if i == place else i for i in range(5)]
        text = write([*header, *zip("ABCDE", pets, strict=True)], delimiter)
        for options in [{}, {"column": 2}, {"column": "pets"}, {"column": "misspelt"}]:
            assert "--delimiter" not in refusal(text, **options), (text, options)


def test_a_column_of_fractions_is_not_offered_as_the_counts():
    (warning,) = read("count,frequency,kg,n\n1,9,1.5,8\n2,4,2.5,3\n3,1,3.1,5").warnings
    assert [hint["column"] for hint in suggestions(warning)] == ["count", "n"]


def test_a_hint_may_lead_to_the_question_of_columns():
    text = "a:1:6\nb:2:3\nc:4:1"
    assert suggestions(refusal(text)) == [{"delimiter": ":"}]
    assert FORMS[1] in refusal(text, delimiter=":")


def test_each_suggestion_gets_past_the_refusal_that_made_it():
    followed = 0
    for content, options, _ in REFUSED.values():
        message = refusal(content, **options)
        for hint in suggestions(message):
            followed += 1
            try:
                read(content, **options | hint)
            except ValueError as error:
                if str(error) == message:
                    pytest.fail(f"{hint} changes nothing in {content!r}")
    assert followed > 15
