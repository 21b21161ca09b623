"""Make files whose right reading is known, and read them as a user would."""

import csv
import io
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from ztpbook.reading import read_counts

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
TRUE = {1: 6, 2: 3, 3: 1, 4: 1}  # the counts in most of the files in shapes/ and doubts/
_FLAG = r"--(?:no-header|header|(?:column|frequency|count-by|sheet|delimiter|decimal|encoding) \S+)"
COUNTS = ["cases", "size", "count", "n", "nights", "Fälle", "taille", "hijos", "captures", "人数"]
IDS = ["id", "household", "case_id", "name", "Haushalt", "ménage", "bird", "番号"]
FREQUENCIES = ["frequency", "households", "n", "Freq", "Anzahl", "effectif", "hogares", "世帯数"]


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_counts(io.BytesIO(content), **options)


def table(counts):
    return dict(zip(counts.values.tolist(), counts.freq.tolist(), strict=True))


def refusal(content, **options):
    with pytest.raises(ValueError, match=r"\.$") as error:
        read(content, **options)
    return str(error.value)


def write(rows, delimiter=",", order=None):
    rows = [[row[j] for j in order] for row in rows] if order else rows
    csv.writer(file := io.StringIO(), delimiter=delimiter).writerows(rows)
    return file.getvalue()


def suggestions(message):
    """The sets of options that a message tells its reader to give."""
    advice, found = message.partition(" Give ")[2], []
    for run in re.findall(rf"{_FLAG}(?: {_FLAG})*", advice):
        words, options = iter(shlex.split(run)), {}
        for flag in words:
            is_switch = flag.endswith("header")
            name = "header" if is_switch else flag[2:].replace("-", "_")
            options[name] = flag == "--header" if is_switch else next(words)
        found.append(options)
    return found


def ordinary(rng):
    """A list, line list, frequency table or list of pairs; its options; and its true table."""

    def pick(items):
        return items[rng.integers(len(items))]

    n, kind = pick([5, 8, 12, 30, 100]), pick(["list", "line list", "table", "pairs"])
    x = pick([rng.poisson(1, n) + 1, rng.poisson(3, n), rng.geometric(0.3, n), rng.poisson(20, n)])
    x = pick([x, x, np.sort(x), np.sort(x)[::-1]])
    ids = [pick(["H{}", "{}", "Case {}", "P-{:03}", "{:04}", "F{}"]).format] * n
    ids = [form(i) for i, form in enumerate(ids, pick([1, 1, 101]))]
    values, freq = np.unique(x, return_counts=True)
    truth, name = dict(zip(values.tolist(), freq.tolist(), strict=True)), pick(COUNTS)
    others = {
        pick(["age", "Alter", "edad"]): rng.integers(0, 90, n),
        pick(["date", "Datum"]): [f"2020-03-{d:02}" for d in rng.integers(1, 29, n)],
        pick(["setting", "Ort"]): rng.choice(["work", "home, shared", "school"], n),
        pick(["rooms", "total", "number", "visits"]): rng.poisson(3, n),
        pick(["weight", "income"]): rng.integers(50, 900, n),
        pick(["zip", "PLZ"]): [f"{z:05}" for z in rng.integers(1000, 9999, n)],
        "dose": rng.choice(["1 dose", "2 doses", "3 doses"], n),
        "year": rng.integers(2018, 2021, n),
        "insured": rng.integers(0, 2, n),
        "male": rng.integers(0, 2, n),
        "urban": rng.integers(0, 2, n),
    }
    others = {k: v for k, v in others.items() if rng.random() < 0.3}
    if kind == "list":
        columns, options = (
            pick([{name: x}, {pick(IDS): ids, name: x}]),
            pick([{}, {"column": name}]),
        )
    elif kind == "line list":
        columns, options = pick([{}, {pick(IDS): ids}]) | {name: x} | others, {"column": name}
    elif kind == "table":
        how_often = pick([f for f in FREQUENCIES if f != name])
        freq = freq * pick([1, 1, 37])
        truth = dict(zip(values.tolist(), freq.tolist(), strict=True))
        columns = {name: values, how_often: freq} | pick(
            [{}, {"percent": 100 * freq // freq.sum()}]
        )
        options = {"column": name, "frequency": how_often}
    else:
        infectors = np.repeat(ids, x + 1)
        name, truth = pick(["infector", "source", "Quelle"]), {k + 1: f for k, f in truth.items()}
        columns = {name: infectors, "infectee": [f"C{i}" for i in range(len(infectors))]}
        columns |= {k: np.resize(v, len(infectors)) for k, v in others.items()}
        options = {"count_by": name}
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    order = pick([None, rng.permutation(len(columns)).tolist()])
    return write(rows, pick(",;\t|"), order), options, truth
