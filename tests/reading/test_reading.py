"""Reading text files. The sample files in data/inputs go through the command, in tests/cli."""

import io
import os
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from ztpbook.reading import limits, read_counts

from .files import read

TABLE = {"column": 1, "frequency": 2}


def expand(counts):
    return np.repeat(counts.values, counts.freq).tolist()


def notes(counts):
    return " ".join(counts.notes)


def test_result_is_a_sorted_table_of_the_counts_that_occur():
    counts = read("7,1\n0,20\n4,0\n1,6", **TABLE)
    assert (counts.values.tolist(), counts.freq.tolist()) == ([0, 1, 7], [20, 6, 1])
    assert counts.values.dtype == counts.freq.dtype == np.int64


# Each holds the counts 1, 1, 3 and 7. The last item must appear in the notes.
SAME_COUNTS = {
    "old Mac line ends": ("n\r1\r1\r3\r7", {}, "'n'"),
    "doubled carriage returns": ("n\r\r\n1\r\r\n1\r\r\n3\r\r\n7\r\r\n", {}, "'n'"),
    "spellings": ("1.0\n+1\n 3e0 \n'7\n", {}, "no header"),
    "decimal commas alone": ("1,0\n1,0\n3,0\n7,0\n", {}, "part of the numbers"),
    "decimal commas, headed": ("cases\n1,00\n1\n3,00\n7,00\n", {}, "'cases'"),
    "decimal commas, spaced": ("id cases\nH1 1,0\nH2 1,0\nH3 3,0\nH4 7,0\n", {}, "'cases'"),
    "decimal commas, quoted": ('id,n\na,"1,0"\nb,"1,0"\nc,"3,0"\nd,"7,0"\n', {}, "'n'"),
    "three decimals": ("1.000\n1.000\n3.000\n7.000\n", {"decimal": "."}, "column 1"),
    "title with commas": ("Cases, by home, 2020\nH1;1,0\nH2;1,0\nH3;3,0\nH4;7,0", {}, "title"),
    "title as wide as the table": ("Survey, final\nname,n\na,1\nb,1\nc,3\nd,7", {}, "title"),
    "title over one column": ("Cases, by home\n\nn\n1\n1\n3\n7", {}, "line 1 as title"),
    "title over spaces": ("Table 1: cases per home\nid n\na 1\nb 1\nc 3\nd 7", {}, "title"),
    "year as name": ("id,2019,2020\na,5,1\nb,5,1\nc,5,3\nd,5,7", {"column": "2020"}, "'2020'"),
    "year as only name": ("2020\n1\n1\n3\n7", {"header": True}, "'2020'"),
    "preamble": ("Week,12\n\nname,n\na,1\nb,1\nc,3\nd,7", {}, "line 1 as title"),
    "sep line": ("sep=;\nid;n\na;1\nb;1\nc;3\nd;7", {}, "declares the delimiter"),
    "comments": ("# 2020, first wave\n1\n1\n# 5\n3\n7", {}, "lines 1 and 4 as comment"),
    "code fence": ("```csv\nid,n\na,1\nb,1\nc,3\nd,7\n```", {}, "lines 1 and 7 as comment"),
    "lists in cells": ("id,met,n\na,3;4;5,1\nb,6;7,1\nc,8;9;2;1,3\nd,5,7", {"column": "n"}, "'n'"),
    "commented header": ("# count frequency\n1 2\n3 1\n7 1\n", {}, "frequency table"),
    "hash as name": ("#,cases\n1,1\n2,1\n3,3\n4,7", {}, "row numbers"),
    "footnotes": ("id,n\na,1\nb,1\nc,3\nd,7\nSource: WHO, 2020\n* provisional", {}, "footnote"),
    "footnote under one column": ("1\n1\n3\n7\n\nProvisional", {}, "line 6 as footnote"),
    "total in another column": ("name,n\na,1\nb,1\nc,3\nd,7\nTOTAL:,12", {}, "line 6 as total"),
    "total on top": ("name,n\nTotal,12\na,1\nb,1\nc,3\nd,7", {}, "line 2 as total"),
    "subtotals": ("g,n\na,1\nb,1\nSubtotal,2\nc,3\nd,7\nSubtotal,10\nTotal,12", {}, "4, 7 and 8"),
    "total and mean": ("g,n\na,1\nb,1\nc,3\nd,7\nSum,12\nMean,3", {}, "lines 6 and 7"),
    "total as a category": ("n,hip\n1,total\n1,part\n3,part\n7,total", {}, "as data"),
    "repeated header": ("id,n\na,1\nb,1\nID,N\nc,3\nd,7", {}, "line 4 as repeated header"),
    "blank lines": ("\n1\n1\n\n3\n7\n\n", {}, "blank line 4."),
    "one line": ("1, 1, 3, 7\n", {}, "one column"),
    "one line with a label": ("cases 1 1 3 7\n", {}, "'cases'"),
    "write.csv": ('"","x"\n"1",1\n"2",1\n"3",3\n"4",7', {}, "row numbers"),
    "write.table": ('"x"\n"1" 1\n"2" 1\n"3" 3\n"4" 7', {}, "row names"),
    "write.table, named": (
        "n\tage\n1\t1\t9\n2\t1\t8\n3\t3\t5\n4\t7\t9",
        {"column": "n"},
        "row names",
    ),
    "Markdown": ("| id | n |\n|---|---|\n| a | 1 |\n| b | 1 |\n| c | 3 |\n| d | 7 |", {}, "ruling"),
    "padded quotes": ('"id" , "n" \n"a" , "1" \n"b" , 1\n"c" ,\t3\n"d" , 7', {}, "'n'"),
    "trailing delimiters": ("id,n\na,1,\nb,1,\nc,3,\nd,7,", {}, "'n'"),
    "short row": ("n,remark\n1,a\n1\n3,b\n7,c", {}, "line 3 were taken as empty"),
    "mostly short rows": ("n,remark\n1\n1\n3,checked\n7", {"delimiter": ","}, "taken as empty"),
    "cell on two lines": ('n,remark\n1,"a\nb"\n1,c\n3,d\n7,e', {}, "runs on from line 2"),
    "name in another case": (
        " Sec. Cases ,age\n1,5\n1,6\n3,5\n7,9",
        {"column": "sec_cases"},
        "Sec",
    ),
    "digits as a name": (
        "id,3,2\na,5,1\nb,5,1\nc,5,3\nd,5,7",
        {"column": "2", "header": True},
        "column 3",
    ),
    "int as a position": (
        "id,3,2\na,1,5\nb,1,5\nc,3,5\nd,7,5",
        {"column": 2, "header": True},
        "column 2",
    ),
    "clear table": ("Value,Freq,Percent\n1,2,50\n3,1,25\n7,1,25", {}, "frequency table"),
    "recurring count": ("1,1\n3,1\n1,1\n7,1\n9,0", TABLE, "line 3; their frequencies"),
    "only frequency given": ("cases,homes\n1,2\n3,1\n7,1", {"frequency": "homes"}, "'cases'"),
    "delimiter given": ("a:1\nb:1\nc:3\nd:7", {"delimiter": ":"}, "column 2"),
    "tab given": ("a b\t1\nb\t1\nc\t3\nd\t7", {"delimiter": "tab"}, "column 2"),
}


@pytest.mark.parametrize(("text", "options", "note"), SAME_COUNTS.values(), ids=SAME_COUNTS)
def test_same_counts(text, options, note):
    counts = read(text, **options)
    assert (expand(counts), counts.missing) == ([1, 1, 3, 7], 0)
    assert note in notes(counts)


SET_ASIDE_BY_A_GUESS = {
    "year as title": ("2020\ncases\n1\n1\n3\n7", {}, "line 1 as title"),
    "year as title, no header": ("2020\na,1\nb,1\nc,3\nd,7", {}, "line 1 as title"),
    "total in Finnish": ("id,n\nH1,1\nH2,1\nH3,3\nH4,7\nYhteensä,12", {}, "line 6 as the sum"),
    "total with no label": ("id,n\na,1\nb,1\nc,3\nd,7\n,12", {}, "line 6 as the sum"),
    "total set off": ("1\n1\n3\n7\n\n12", {}, "line 6 as the sum"),
    "total under numbered rows": ("id,n\n1,1\n2,1\n3,3\n4,7\nYhteensä,12", {}, "the sum"),
    "total of a table": ("1,2\n3,1\n7,1\nYhteensä,4", TABLE, "line 4 as the sum"),
    "year over a line of counts": ("2020,,,\n1,1,3,7", {}, "line 1 as title"),
}


@pytest.mark.parametrize(
    ("text", "options", "warning"), SET_ASIDE_BY_A_GUESS.values(), ids=SET_ASIDE_BY_A_GUESS
)
def test_an_unlabelled_number_is_set_aside_with_a_warning(text, options, warning):
    counts = read(text, **options)
    assert expand(counts) == [1, 1, 3, 7]
    assert warning in counts.warnings[0]


REFUSED = {
    "empty": ("", {}, "no data"),
    "blank": (" \n,,\n", {}, "no data"),
    "only a header": ("cases\n", {}, "Line 1.*no counts"),
    "all missing": ("cases\nNA\nNA\n", {}, "no observations"),
    "thousands or decimals": ("n\n5\n1,000\n7", {}, "Line 3.*'1,000' is ambiguous.*--decimal"),
    "all thousands": ("1,000\n2,000\n", {}, "Line 1.*ambiguous"),
    "point thousands": ("1.000\n2\n", {}, "Line 1.*ambiguous"),
    "thousands under a header": ("cases\n1,200\n2,500\n1,200", {}, "--decimal"),
    "wrong decimal mark": ("1.0\n2.0", {"decimal": ","}, "Line 1.*--decimal"),
    "fraction": ("n\n1\n1,5\n2", {}, "Line 3.*whole"),
    "barely a fraction": ("1\n1.0000000000000000000000000000000001", {}, "Line 2.*whole"),
    "negative": ("1\n-99\n2", {}, "Line 2.*negative"),
    "infinity": ("1\n2\ninf", {}, "Line 3.*'inf'"),
    "large": ("1\n100000001", {}, "Line 2.*100,000,000"),
    "huge exponent": ("1\n1e999999999", {}, "Line 2.*100,000,000"),
    "tiny exponent": ("1\n1e-999999999", {}, "Line 2.*whole"),
    "long number": ("1\n" + "9" * 5000, {}, r"Line 2.*9\.\.\.'"),
    "too many observations": ("1,6e11\n2,6e11", TABLE, "Line 2.*1,000,000,000,000"),
    "typo first": ("1O\n2\n3", {}, "Line 1.*'1O'.*--header"),
    "guess first": ("about 1\n2\n3\n2", {}, "Line 1.*'about 1'"),
    "infinity first": ("Inf\n2\n3\n2", {}, "Line 1.*'Inf'"),
    "letter for a digit": ("l\n2\n3", {}, "Line 1.*'l'"),
    "word first": ("id,n\nH1,many\nH2,2\nH3,2", {}, "Line 2.*'many'"),
    "word under the header": ("cases\nmany\n2\n2", {}, "Line 2.*'many'"),
    "word in the middle": ("1\n2\nfoo\n3\n4\n4", {}, "Line 3.*'foo'"),
    "word last": ("1\n2\nseven", {}, "Line 3.*'seven'"),
    "header denied": ("n\n1\n2", {"header": False}, "Line 1.*'n'"),
    "year first": ("2020\n1\n1\n2", {}, "Line 1.*year.*--no-header"),
    "year under a title": ("Cases per home\n2020\n1\n1\n2", {}, "Line 2.*year"),
    "open class in words": ("k,f\n1,6\n2,3\n3 or more,9", TABLE, "Line 4.*open class"),
    "classes": ("cases,homes\n1-2,6\n3-4,3\n5+,9", {}, "count and frequency"),
    "table or list": ("size,homes\n1,6\n2,3\n3,1", {}, "--column C --frequency F"),
    "value_counts": (",count\n1,6\n2,3\n3,1", {}, "count and frequency"),
    "row numbers only": ("home,town\n1,a\n2,b\n3,c", {}, "row numbers.*--column"),
    "ids only": ("patient_id\n17\n4\n99", {}, "ids"),
    "ages only": ("name,age\na,30\nb,30\nc,7", {}, "--column"),
    "pairs": ("infector,infectee\nA,B\nA,C", {}, "--count-by"),
    "numbered pairs": ("from,to\n1,2\n1,3\n2,4", {}, "--count-by"),
    "pairs with no header": ("Ann,Bob\nCy,Di", {"count_by": 1}, "Line 1.*--no-header"),
    "no frequency": ("1,6\n2,\n3,1", TABLE, "Line 2.*no frequency"),
    "fractional frequency": ("1;0,5\n2;0,5", TABLE, "Line 1.*whole"),
    "long row": ("id,n\na,1\nb,1,000\nc,2", {}, "Line 3.*3 cells"),
    "mixed delimiters": ("id,n\na,1\nb;3\nc,2", {}, "Line 3.*1 cell where the table has 2"),
    "gap between spaces": ("id n age\na 1 30\nb   31\nc 2 32", {"column": "n"}, "Line 3"),
    "duplicate names": ("n,n\n1,2\n3,4", {"column": "n"}, "columns 1 and 2"),
    "unknown name": ("a,b\n1,2", {"column": "c"}, "1 'a' and 2 'b'"),
    "position 0": ("1\n2", {"column": 0}, "position 1"),
    "same column twice": ("1,2\n3,4", {"column": 1, "frequency": "1"}, "both"),
    "line after a quoted break": ('n,t\n1,"a\nb"\nx,c\n1,d', {}, "Line 4"),
    "few delimiters": ("n,remark\n1\n1\n3,checked\n7", {}, "Line 4.*--delimiter"),
    "numbered table": ("#,n\n1,6\n2,3\n3,1", {}, "count and frequency"),
    "unclosed quote": ('n,t\n1,a\n2,"b\n3,c', {}, "Line 3.*quotation"),
    "huge cell": ("n,t\n1,a\n2," + "x" * 200_000, {}, "Line 3.*longer"),
    "NUL": (b"1\n2\n3\x00\n", {}, "Line 3.*control"),
    "xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), {}, "xls.*password"),
    "JSON": ("[1, 2, 3, 1]", {}, "JSON"),
    "HTML": ("<html>\n1\n2\n</html>", {}, "HTML"),
    "wrong encoding": (b"n,t\n1,a\n1,\xe9", {"encoding": "utf-8"}, "Line 3.*--encoding"),
}


@pytest.mark.parametrize(("content", "options", "message"), REFUSED.values(), ids=REFUSED)
def test_refused(content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("column", 1.0),
        ("column", True),
        ("frequency", ""),
        ("sheet", "a"),
        ("header", "yes"),
        ("delimiter", ";;"),
        ("delimiter", '"'),
        ("decimal", ";"),
        ("encoding", "nonsense"),
        ("encoding", "hex"),
        ("encoding", 8),
    ],
)
def test_bad_option(option, value):
    with pytest.raises(ValueError, match=option):
        read("1\n2\n", **{option: value})


def test_count_by_excludes_column():
    with pytest.raises(ValueError, match="--count-by"):
        read("a,1\na,2", count_by=1, column=2)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    counts = read("Fälle;Alter\n1;30\n7;31\n".encode(encoding), column="fälle")
    assert expand(counts) == [1, 7]
    assert ("cp1252" in notes(counts)) == (encoding == "cp1252")


def test_encoding_option():
    assert expand(read("дни\n1\n7".encode("cp1251"), column="дни", encoding="cp1251")) == [1, 7]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1,000\n2,500", {"decimal": "."}, [1000, 2500]),
        ("1,200\n2,500", {"decimal": "."}, [1200, 2500]),
        ("1,000\n2,000", {"decimal": ","}, [1, 2]),
        ("1.000\n5", {"decimal": ","}, [5, 1000]),
        ("5\n6\n1,234,567\n1 000\n7", {}, [5, 6, 7, 1000, 1234567]),
        ("2020\n1\n2", {"header": False}, [1, 2, 2020]),
        ("0e999999999\n1e8", {}, [0, 10**8]),
    ],
)
def test_large_numbers(text, options, expected):
    assert expand(read(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "options", "missing", "note"),
    [
        ("NA\n1\n#N/A\n.\n7", {}, 3, "lines 1, 3 and 4"),
        ("H1,\nH2,1\nH3,7\nH4,", {}, 2, "lines 1 and 4"),
        ("name,n\nAnn,1\nBob,7\nCy,", {}, 1, "line 4"),
        ('n\n1.0\n""\n7.0', {}, 1, "line 3: '\"\"'"),
        ("1,1\n7,1\nNA,2", TABLE, 2, "line 3"),
    ],
)
def test_missing(text, options, missing, note):
    counts = read(text, **options)
    assert (expand(counts), counts.missing) == ([1, 7], missing)
    assert note in notes(counts)


@pytest.mark.parametrize(
    ("text", "options", "expected", "note"),
    [
        ("1\n1\n2\n3\n7", {}, [1, 1, 2, 3, 7], "line 5 equals the sum"),
        ("1\n2\n3\n4\n5", {}, [1, 2, 3, 4, 5], "row numbers"),
    ],
)
def test_doubts_are_noted(text, options, expected, note):
    counts = read(text, **options)
    assert expand(counts) == expected
    assert note in notes(counts)


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("k,f\n1,6\n2,3\n7,1", {"column": "k"}, "--frequency"),
        ("1\n2\n" * 6 + "18", {}, "line 13 equals the sum"),
        ("\n".join(map(str, range(12))), {}, "row numbers"),
        ("id,n\n17,1\n4,1\n99,2", {"column": "id"}, "look like ids"),
        ("g,n\nAll,9\na,1\nb,1\nc,3\nd,7", {}, "line 2 as data"),
        ("infector,infectee\nimported,A\nA,B", {"count_by": 1}, "'imported'"),
        ("from,to,freq\nA,B,3\nA,C,1", {"count_by": 1}, "not used"),
    ],
)
def test_grave_doubts_are_warnings(text, options, warning):
    counts = read(text, **options)
    assert warning in " ".join(counts.warnings)
    assert warning not in notes(counts)


@pytest.mark.parametrize(
    ("text", "expected", "missing", "note"),
    [
        ("infector,infectee\nA,B\nA,C\nA,B\nB,D", [1, 2], 0, "line 4 for repeating"),
        ("infector,infectee\n,A\nA,B\nunknown,C\nA,D", [2], 2, "lines 2 and 4"),
        ("infector,infectee\nA,B\nB,\nA,C", [0, 2], 0, "on line 3, which adds 0"),
        ("infector,infectee\nP1,a\n p1,b\n1.0,c\n1,d", [2, 2], 0, "'p1' with 'P1'"),
        ("infector,infectee\nP1,a\nP-01,b", [1, 1], 0, "'P-01' from 'P1'"),
        ("infector,infectee\n99,1\n1,2\n1,3", [1, 2], 0, "one id each: '99'"),
        ("Contacts\n\nfrom,to\nA,B\nA,C\nTotal,2", [2], 0, "line 6 as total"),
        ("hare,trap\nh1,north\nh1,north\nh2,south", [1, 2], 0, "each counted (line 3)"),
        ("P1,C1\nP2,C2\nP2,C3", [1, 2], 0, "no header"),
        ("P1 C1\nP2 C2\nP2 C3", [1, 2], 0, "split at spaces"),
        ("Infected by\nAnn Lee\nAnn Lee\nAnn Wu", [1, 2], 0, "'Infected by'"),
        ("infector\nCase 1\nCase 1\nCase 2", [1, 2], 0, "'infector'"),
    ],
)
def test_pairs(text, expected, missing, note):
    counts = read(text, count_by=1)
    assert (expand(counts), counts.missing) == (expected, missing)
    assert note in notes(counts)


def test_spaces_in_ids_or_between_them():
    for text in ["Carrier\nAnn Lee\nAnn Lee\nAnn Wu", "Source\ncarrier contact\nA B\nA C\nB D"]:
        assert expand(read(text, count_by="carrier")) == [1, 2]


@pytest.mark.parametrize("sep", [",", ";", "\t", "|"])
@pytest.mark.parametrize("index", [True, False])
def test_what_pandas_writes(sep, index):
    x = pd.Series(np.random.default_rng(1).poisson(2, 300), name="n", dtype=float)
    x[[0, 17]] = np.nan
    counts = read(x.to_csv(sep=sep, index=index, decimal="," if sep == ";" else "."))
    assert (Counter(expand(counts)), counts.missing) == (Counter(x.dropna()), 2)


def test_unnamed_series():
    assert expand(read(pd.Series([4, 4, 9]).to_csv())) == [4, 4, 9]


def test_frequencies_are_not_expanded():
    assert read("1,1e9\n2,999e9", **TABLE).freq.tolist() == [10**9, 999 * 10**9]


def test_text_is_escaped_and_shortened():
    counts = read("\x1b[31m\u202e" + "title " * 500 + "\n\nn\x1bame\n1\n2")
    assert notes(counts).isprintable()
    assert r"\x1b" in notes(counts)
    assert len(notes(counts)) < 300


def test_pipe_and_text_stream():
    out, into = os.pipe()
    os.write(into, b"1\n7\n")
    os.close(into)
    with open(out, "rb") as pipe:
        assert expand(read_counts(pipe)) == [1, 7]
    assert expand(read_counts(io.StringIO("\ufeff1\r\n7\r\n"))) == [1, 7]


def test_unreadable_sources(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_counts(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="path or an open file"):
        read_counts([1, 2])
    with pytest.raises(ValueError, match="binary mode"):
        read_counts(io.TextIOWrapper(io.BytesIO(b"\xe9\n1"), encoding="utf-8"))


@pytest.mark.parametrize(
    ("limit", "size"), [("MAX_BYTES", 12), ("MAX_ROWS", 3), ("MAX_COLUMNS", 2), ("MAX_CELLS", 6)]
)
def test_limits(monkeypatch, limit, size):
    text = "a,1\nb,1\nc,7\n"
    monkeypatch.setattr(limits, limit, size)
    assert expand(read(text)) == [1, 1, 7]
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(ValueError, match=f"more than {size - 1} "):
        read(text)


def junk(size):
    rng = np.random.default_rng(2)
    pieces = [
        *'0112,,;\t "#.\n\n\n\n',
        "NA",
        "Total",
        "cases",
        "2020",
        "id",
        "---",
        "é",
        "infectee",
    ]
    options = [{}, TABLE, {"count_by": 1}, {"column": "cases"}, {"header": True}, {"frequency": 1}]
    for i in range(size):
        yield "".join(rng.choice(pieces, rng.integers(25))), options[i % len(options)]


def test_long_files_keep_their_line_numbers():
    """The oddities lie far apart, in different pieces of the text and blocks of the grid."""
    filler = ["a" * 200 + ",1"] * 3000
    oddities = ['"two\nlines",2', "# remark", "", "ID,N", "b,NA", "Total,18002"]
    counts = read("\n".join(["id,n", *(line for odd in oddities for line in [*filler, odd])]))
    assert (counts.values.tolist(), counts.freq.tolist()) == ([1, 2], [18000, 1])
    for note in ["from line 3002", "6004 as comment", "blank line 9005", "12006 as repeated"]:
        assert note in notes(counts)
    assert "count on line 15007" in notes(counts)
    assert "line 18008 as total" in notes(counts)


def test_junk_raises_only_our_errors():
    messages = []
    for text, options in junk(3000):
        try:
            read(text, **options)
        except ValueError as error:
            messages.append(str(error))
    assert 0 < len(messages) < 3000
    assert [m for m in messages if not m.endswith(".")] == []
