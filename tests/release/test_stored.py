"""What users stored still opens. Each `stored*/` is as one format version wrote it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import papermill
import pytest

import ztpgini as zg
from tests.chapters.notebooks import cells
from tests.cli.commands import keep_pages
from ztpbook.cli import main
from ztpgini import book

FIRST = Path(__file__).with_name("stored")
SECOND = Path(__file__).with_name("stored_2")
THIRD = Path(__file__).with_name("stored_3")
FOURTH = Path(__file__).with_name("stored_4")
# The keys whose advice has been corrected since, or whose words have changed.
REVISED = {
    FIRST: {"model_free_interval", "model_free_method", "recommendation", "notes"},
    SECOND: {"recommendation", "notes"},
    THIRD: {"recommendation", "notes"},
    FOURTH: set(),
}
each_version = pytest.mark.parametrize("stored", list(REVISED), ids=["1", "2", "3", "4"])


@each_version
def test_a_copy_of_the_book_builds_with_its_own_settings(stored, tmp_path):
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    keep_pages(tmp_path, *(path.stem for path in sorted(stored.glob("chapters/*.ipynb"))))
    build = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    subprocess.run([*build, tmp_path], check=True, capture_output=True)
    pages = {path.stem: path.read_text("utf-8") for path in tmp_path.glob("_build/html/*/*.html")}
    for chapter, checks in {"bias": 3 if stored is FOURTH else 2, "ztp": 2}.items():
        assert 'class="box exercise"' in pages[chapter]
        assert pages[chapter].count("✓ Correct") == checks
        assert "traceback" not in pages[chapter]
    assert "ztp-host" in pages["bias"]
    if stored is not FIRST:
        assert "My own proof" in pages["gini"]


@pytest.mark.parametrize("stored", [SECOND, THIRD, FOURTH], ids=["2", "3", "4"])
def test_a_rerun_notebook_runs_again(stored, tmp_path):
    again = papermill.execute_notebook(stored / "rerun.ipynb", tmp_path / "out.ipynb", cwd=tmp_path)

    def sentences(notebook_cells):
        outputs = (output for cell in notebook_cells for output in cell.get("outputs", []))
        said = (each.get("data", {}).get("text/markdown") or each.get("text") for each in outputs)
        return "".join(filter(None, said))

    assert sentences(again.cells) == sentences(cells(stored / "rerun.ipynb")) != ""


def test_a_stored_chapter_reruns_with_new_values(tmp_path):
    notebook = papermill.execute_notebook(
        FIRST / "chapters/bias.ipynb", tmp_path / "out.ipynb", {"lam": 3, "n": 20}, cwd=tmp_path
    )
    shown = str([cell.get("outputs") for cell in notebook.cells])
    assert "samples of size 20" in shown
    assert shown.count("✓ Correct") == 2


@pytest.mark.parametrize(("stored", "checks"), [(THIRD, 1), (FOURTH, 2)], ids=["3", "4"])
def test_a_downloaded_chapter_becomes_a_page_with_its_study(stored, checks, tmp_path):
    values = ["-p", "lams", "0.5", "-p", "sizes", "[5,10]", "-p", "replications", "2000"]
    assert main(["rerun", str(stored / "downloaded.ipynb"), *values, "--out", str(tmp_path)]) == 0
    assert (tmp_path / "index.html").read_text("utf-8").count("✓ Correct") == checks
    today, then = (pd.read_csv(each / "simulation.csv") for each in (tmp_path / "results", stored))
    settings = ["lam", "n", "estimator", "gini"]
    pd.testing.assert_frame_equal(today[settings], then[settings])


@each_version
def test_a_stored_study_has_todays_columns_and_draws(stored):
    stored = pd.read_csv(stored / "simulation.csv")
    today = zg.simulate(0.5, [5, 10], replications=2000, rng=0)
    assert list(today) == [name for name in stored if name not in ("seed", "replications")]
    # Two independent runs, since another NumPy may draw another stream from the same seed.
    assert (abs(today["bias"] - stored["bias"]) < 4 * np.sqrt(2) * stored["bias_se"]).all()
    assert len(book.study_figure(stored, "mse").axes) == 1


@each_version
def test_the_json_keeps_its_keys_types_and_figures(stored, capsys):
    options = ["--column", "cases", "--frequency", "households", "--json"]
    assert main(["analyze", str(stored / "cholera.csv"), *options]) == 0
    today = json.loads(capsys.readouterr().out)
    for key, value in json.loads((stored / "analyze.json").read_text()).items():
        assert type(today[key]) is type(value)
        if key == "fit_pvalue":  # Twice a share of 9,999 draws: four errors of a difference.
            assert today[key] == pytest.approx(value, abs=4 * np.sqrt(2 / 9999))
        elif key not in REVISED[stored]:
            exactly = isinstance(value, str | int) or key in ("table", "notes")
            assert today[key] == (value if exactly else pytest.approx(value, rel=1e-12))


OWN_VALUES = json.loads((FOURTH / "own_values.json").read_text("utf-8"))


@pytest.mark.parametrize("chapter", OWN_VALUES)
def test_a_student_id_gives_the_values_that_it_gave(chapter):
    for student_id, values in OWN_VALUES[chapter]["values"].items():
        exec(OWN_VALUES[chapter]["cell"], space := {"student_id": student_id})
        assert space["your_values"] == values
