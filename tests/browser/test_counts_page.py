"""The counts explorer, worked as a reader works it, from a file on the disk."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import ztpgini as zg
from ztpgini._analysis.advice import CLOSE_CALL, CONSERVATIVE, VERDICTS
from ztpgini._analysis.report import number
from ztpgini.book import CountsExplorer

from .bare import bare_page, overflowing
from .driving import misplaced_labels, readouts
from .tabs import watched_tab

LIST, TABLE = "List of counts", "Frequency table"


@pytest.fixture(scope="module")
def document(browser, tmp_path_factory):
    return bare_page(tmp_path_factory.mktemp("counts"), CountsExplorer())


@pytest.fixture(scope="module")
def shared(browser, document):
    """One tab for the many texts."""
    with watched_tab(browser, document) as (page, faults):
        page.goto(document)
        yield page.locator(".ztp-explorer")
        assert faults == []


def settle(explorer):
    expect(explorer.locator("[aria-busy]")).to_have_count(0)


def paste(explorer, text, form=LIST):
    explorer.get_by_role("radio", name=form).check()
    # Playwright's `fill` takes minutes over many lines.
    explorer.get_by_role("textbox").evaluate(
        "(box, text) => { box.value = text; box.dispatchEvent(new Event('input')); }", text
    )
    settle(explorer)


def table_read(explorer):
    chips = explorer.locator(".ztp-chip:visible").all_text_contents()
    return {int(a): int(b.replace(",", "")) for a, b in (chip.split("×") for chip in chips)}


def assert_shows(explorer, result):
    """The advice and every figure are those of `analyze`."""
    expect(explorer.locator(".ztp-advice")).to_have_text(result.recommendation)
    settle(explorer)
    interval = f"Conservative {100 * result.confidence_level:g}% interval"
    expected = {
        "Fitted λ̂": number(result.lam),
        "Standard Ĝ": number(result.estimates["standard"]),
        interval: " to ".join(map(number, result.model_free_interval)),
    }
    printed_others = str(result).partition("Other estimates")[2]
    if result.recommended == "corrected" or "corrected" in printed_others:
        expected["Corrected"] = number(result.estimates["corrected"])
    assert ("Corrected" in expected) != result.fit_rejected
    if result.zeros:
        expected["Ĝ with zeros"] = number(result.gini_with_zeros)
        expected[f"{interval} with zeros"] = " to ".join(map(number, result.interval_with_zeros))
    assert readouts(explorer.locator(".ztp-estimates")) == expected
    expect(explorer.get_by_text(CONSERVATIVE)).to_be_visible()
    check = explorer.get_by_role("group", name="Model check")
    expect(check).to_contain_text(f"The variance is {result.dispersion:,.2f} times")
    expect(check).to_contain_text(VERDICTS[result._verdict])
    shown = float(re.search(r"p\s[=<]\s([\d.]+)\)", check.inner_text())[1])
    for report in (check.inner_text(), str(result)):
        assert ("(simulated p" in " ".join(report.split())) == (result.lam < 50)
    assert shown == pytest.approx(result.fit_pvalue, abs=0.064)  # 4.5 errors at their largest.
    if len(result.table) < 25:
        assert table_read(explorer) == dict(result.table)


@pytest.mark.parametrize("form", [LIST, TABLE])
def test_it_starts_with_a_bundled_table_and_offers_the_others(explorers_at, document, form):
    explorer = explorers_at(document)
    explorer.get_by_role("radio", name=form).check()
    assert_shows(explorer, zg.analyze(zg.datasets.load("hares")))
    for table in map(zg.datasets.load, zg.datasets.NAMES):
        explorer.get_by_role("combobox").select_option(table.name)
        assert_shows(explorer, zg.analyze(table))
        expect(explorer).to_contain_text(table.source)
        expect(explorer.locator(".ztp-warning")).to_have_count(0)


SAMPLES = {
    "ones": [1] * 40,
    "fewest": [1, 1, 2],
    "one-large": [1] * 9 + [40],
    "few-with-zeros": [0, 0, 1, 2, 5],
    "one-zero": [0] + [1] * 20 + [2] * 9,
    "too-even": [2] * 30 + [3] * 30,
    "tiny-gini": [1] * 5000 + [2],
    "a-half-to-round": [1] * 30 + [2],  # Ĝ = 1/32 = 0.03125.
    "largest": [1, 5, 10**8],
    "large-rate": np.random.default_rng(0).poisson(900, 200).tolist(),
    "most": np.random.default_rng(0).geometric(0.2, 100_000).tolist(),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_advice_is_that_of_analyze(shared, name):
    paste(shared, "\n".join(map(str, SAMPLES[name])))
    assert_shows(shared, zg.analyze(SAMPLES[name]))
    assert not re.search("NaN|Infinity|undefined", shared.inner_html())


def test_python_sets_the_first_counts_and_each_explorers_level(explorers_at, tmp_path):
    cholera, x = zg.datasets.load("cholera"), [3, 0, 1, 1, 9]
    widgets = CountsExplorer(x, confidence_level=0.8), CountsExplorer(cholera)
    explorers = explorers_at(bare_page(tmp_path, *widgets))
    assert_shows(explorers.first, zg.analyze(x, confidence_level=0.8))
    assert_shows(explorers.last, zg.analyze(cholera))
    expect(explorers.first.get_by_role("textbox")).to_have_value("3 0 1 1 9")
    expect(explorers.first.get_by_role("radio", name=LIST)).to_be_checked()
    expect(explorers.last.get_by_role("radio", name=TABLE)).to_be_checked()


@pytest.mark.parametrize(
    ("form", "text", "blanks"),
    [
        *[
            (LIST, text, 0)
            for text in [
                "1 1 2 30",
                "1,1,2,30",
                " 30, 1 ,2,  1, ",
                "1\n1\n2\n30\n",
                "\n\n1\r\n1\r\n2\r\n30\r\n\r\n",
                "1\r1\r2\r30",
                "1\t1\t2\t30",
                "1;1;2;30",
                "1\t\n1\t\n2\t\n30\t\n",
                "\t1\n\t1\n\t2\n\t30",
                "1,\n1,\n2,\n30",
                "1 1 2\n30",
                "\ufeff1\u00a01 2.0 30.00",
            ]
        ],
        (LIST, "1\n\n1\n \n\n2\n30", 3),
        (LIST, "1,1,,2, ,30", 2),
        (LIST, "1\t\t1\t2\t30\t\t", 1),
        (TABLE, "1\t2\r\n2\t1\r\n30\t1\r\n", 0),
        (TABLE, "30,1\n1,2\n2,1\n7,0", 0),
        (TABLE, "1 2 7 30\n2 1 0 1", 0),
        (TABLE, "1\t2\t30\r\n2\t1\t1\r\n", 0),
        (TABLE, "  count      1  2  30\n  frequency  2  1   1", 0),
        (TABLE, "Times caught\t1\t2\t30\nNumber of birds\t2\t1\t1", 0),
        (TABLE, "Times caught 1 2 30\nNo. of birds (2019) 2 1 1", 0),
        (TABLE, '"Size, k",1,2,30\n# of homes,2,1,1', 0),
        (TABLE, "Größe;1;2;30\n世帯数;2;1;1", 0),
        (TABLE, "\t1\t2\t30\nBirds aged 3+ in 2019\t2\t1\t1", 0),
        (TABLE, "1:2 2:1, 30:1", 0),
        (TABLE, "1 × 2\n2 × 1 30 × 1", 0),
        (TABLE, "1;2\n\n2; 1\n30 1", 1),
    ],
)
def test_what_is_read(shared, form, text, blanks):
    paste(shared, text, form)
    expect(shared.locator(".ztp-problem")).to_be_empty()
    expect(shared.locator(".ztp-warning")).to_have_count(0)
    assert table_read(shared) == {1: 2, 2: 1, 30: 1}
    skipped = re.findall(r"Skipped (\d+) blank", shared.inner_text())
    assert skipped == ([str(blanks)] if blanks else [])


@pytest.mark.parametrize(
    ("form", "text", "table", "warning"),
    [
        (LIST, "1\n2\n3\n\n6", {1: 1, 2: 1, 3: 1, 6: 1}, "The last count, 6, is the sum"),
        (LIST, "1 2 3 6", {1: 1, 2: 1, 3: 1, 6: 1}, "The last count, 6, is the sum"),
        (LIST, "1\n2\n\n3", {1: 1, 2: 1, 3: 1}, "The last count, 3, is the sum"),
        (LIST, "1\t2\t\t3", {1: 1, 2: 1, 3: 1}, "The last count, 3, is the sum"),
        (TABLE, "1 5\n2 3\n3 1\n6 9", {1: 5, 2: 3, 3: 1, 6: 9}, "The last frequency, 9, is"),
        (TABLE, "1 2\n30 5", {1: 2, 30: 5}, "If the counts are 1 and 2"),
        (LIST, "1 34 2\n2 51 0", {0: 1, 1: 1, 2: 2, 34: 1, 51: 1}, "only the column of counts"),
        (LIST, "1, 34, 2\n2, 51", {1: 1, 2: 2, 34: 1, 51: 1}, "only the column of counts"),
    ],
)
def test_what_could_be_a_total_or_columns_is_read_whole_with_a_warning(
    shared, form, text, table, warning
):
    paste(shared, text, form)
    expect(shared.locator(".ztp-warning")).to_contain_text(warning)
    assert table_read(shared) == table


@pytest.mark.parametrize("text", ["1 2 3", "0 0 4 0 4", "0 0 0 0", "1\n2\n3\n\n7", "word"])
def test_a_warning_goes_when_its_cause_does(shared, text):
    paste(shared, "1 2 3 6")
    paste(shared, text)
    expect(shared.locator(".ztp-warning")).to_have_count(0)


@pytest.mark.parametrize(
    ("form", "text", "message"),
    [
        (LIST, "cases\n1\n2\n3", "“cases” on line 1 is not a count. If it is a heading"),
        (LIST, "cases per household\n1\n2", "“cases” on line 1 is not a count"),
        (LIST, "1\n2\n\nNA\n3", "“NA” on line 4 is not a count"),
        (LIST, "1 2 5+", "“5\\+” on line 1 is an open class"),
        (LIST, "1 2 0x10", "“0x10” .* not a count"),
        (LIST, "1 2 Infinity", "“Infinity” .* not a count"),
        (LIST, "1 2 1.5", "“1.5” .* not a whole number"),
        (LIST, "1 2 1/2", "“1/2” .* not a whole number"),
        (LIST, "1 2 1.000", "“1.000” .* decimals or thousands"),
        (LIST, "1 -2 3", "“-2” .* negative"),
        (LIST, "1 −2 3", "“−2” .* negative"),
        (LIST, "1 2 1e3", "“1e3” .* plain digits"),
        (LIST, "1 2 1.2E+04", "“1.2E\\+04” .* plain digits"),
        (LIST, "1,000", "“1,000” .* one number or several. Write “1000”\\."),
        (LIST, "7\n1,234\n9", "“1,234” on line 2 .* Write “1234” or “1, 234”"),
        (LIST, "7, 12,345,678, 9", "“12,345,678” .* one number or several"),
        (LIST, "7\n1\u202f234\n9", "“1.234” on line 2 .* one number or several"),
        (LIST, "5,1,000,3", "“000” .* starts with 0"),
        (LIST, "4 1 000", "“000” .* starts with 0"),
        (LIST, "1\n2,5\n3", "“2,5” on line 2 could be a fraction"),
        (LIST, "1,5 2,5 3", "“1,5” on line 1 could be a fraction"),
        (LIST, "1\t32\n2\t16\n3\t6", "“1 32” on line 1 .* more than one column.*Frequency table"),
        (LIST, "1,32\n2,16", "“1,32” on line 1 .* more than one column"),
        (LIST, "1,486\n2,69", "“1,486” on line 1 "),
        (LIST, "1 32\n2 16\n3", "“1 32” on line 1 .* more than one column"),
        (LIST, "1\t3\t2\n4\t5\t6", "“1 3 2” on line 1 .* more than one column.*line\\.$"),
        (LIST, "1,3,2\n4,5,6", "“1,3,2” on line 1 .* more than one column"),
        (LIST, "0 1 2 3\n168 32 16 6", "“0 1 2 3” on line 1 .* table.*choose “Frequency table”"),
        (LIST, "1:13 2:13", "“1:13 2:13” on line 1 .* table.*choose “Frequency table”"),
        (LIST, "1 2 NA 4", "“NA” on line 1 is not a count. If it marks a missing value"),
        (LIST, "NaN 1 2", "“NaN” on line 1 is not a count. If it marks a missing value"),
        (LIST, "1 2 three 4", "“three” on line 1 is not a count\\.$"),
        (TABLE, "9\t3\t2\n0\t1\t2", "“9 3 2” on line 1 .* two rows with the counts on top"),
        (TABLE, "count 0 1 2\nfrequency 1,486 694 195", "“1,486” on line 2 .* one number or"),
        (TABLE, "k 1 2 3\nf 5 NA 1", "“NA” on line 2 .* missing value"),
        (TABLE, "k\t1\t2\t3\nf\t5\t\t1", "“1 2 3” on line 1 has 3 numbers, .* below has 2"),
        (TABLE, "k 1\t2\t3\nf 5\t3\t1", "“1 2 3” on line 1 has 3 numbers"),
        (TABLE, "f 5 3 1\nk 1 2 3", "“5 3 1” on line 1 does not rise.*counts on top"),
        (TABLE, "k 1 2\nmen 5 3\nwomen 4 1", "“k 1 2” on line 1 .* two rows"),
        (TABLE, "Table 2. Birds in 2019\nk 1 2\nf 5 3", "“Table” on line 1 .* heading"),
        (LIST, "Times caught 1 2 Total\nBirds 5 3 8", "choose “Frequency table”"),
        (TABLE, "0 1 2\n5 0.5 1", "“0.5” on line 2 is not a whole number"),
        (TABLE, "0 × 1,486 1 × 694", "“1,486” on line 1 .* one number or several"),
        (LIST, "1\t\n\t2\n3\t", "“2” on line 2 .* more than one column"),
        (LIST, "id\tcases\n1\t3\n2\t1", "“id cases” on line 1 .* more than one column"),
        (LIST, "1 2 100000001", "“100000001” .* at most 100,000,000"),
        (LIST, "1 2 " + "9" * 400, "“9{30}…” .* too large"),
        (LIST, "1 " * 100_001, "up to 100,000 counts.*ztpgini analyze"),
        (LIST, "1 " * 1_000_001, "too long.*ztpgini analyze"),
        (LIST, "1" * 500_000 + "x", "“1{30}…” .* not a count"),
        (TABLE, "count\tfrequency\n1\t3", "“count” on line 1 .* heading"),
        (TABLE, "1\n2\n3", "“1” on line 1 is not a count followed by its frequency.*List of"),
        (TABLE, "1 2\n2 3 4", "“2 3 4” on line 2 is not a count followed by its frequency"),
        (TABLE, "1\t1,486\n2\t694", "“1,486” on line 1 .* one number or several"),
        (TABLE, "1 2\n2 0.5", "“0.5” on line 2 is not a whole number"),
        (TABLE, "1 2\n2 -1", "“-1” on line 2 is negative"),
        (TABLE, "1 2\n2 3\n1 4", "“1” on line 3 is also on line 1"),
        (TABLE, "1 2\n2 " + "9" * 400, "up to 100,000 counts.*ztpgini analyze"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_what_is_refused_by_name(shared, form, text, message):
    paste(shared, text, form)
    assert re.search(message, shared.locator(".ztp-problem").text_content())
    expect(shared.get_by_role("textbox")).to_have_attribute("aria-invalid", "true")
    expect(shared.locator(".ztp-report")).to_be_hidden()


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        *[(word, "marks a total") for word in ("Total", "SUM", "All")],
        *[(k, "is an open class") for k in ("3+", "≥3", ">2", "3 or more", "at least 3", "3–5")],
    ],
)
def test_a_last_class_that_is_no_count_is_blamed_in_every_layout(shared, last, cause):
    for layout, line in [
        ("k 1 2 {}\nf 5 3 8", 1),
        ("Times caught\t1\t2\t{}\nNumber of birds\t5\t3\t8", 1),
        ("1,2,{}\n5,3,8", 1),
        ("1\t5\n2\t3\n{}\t8", 3),
    ]:
        paste(shared, layout.format(last), TABLE)
        assert f"“{last}” on line {line} {cause}" in shared.locator(".ztp-problem").text_content()


def test_the_table_in_a_report_reads_back_as_its_counts(shared):
    result = zg.analyze(zg.datasets.load("cholera"))
    rows = re.findall(r"(?m)^  (?:count|frequency) .*", str(result))
    paste(shared, "\n".join(rows), TABLE)
    assert_shows(shared, result)


@pytest.mark.parametrize(
    ("table", "is_close"),
    [({1: 13, 2: 13, 3: 6, 4: 1, 7: 2}, True), ({1: 32, 2: 16, 3: 6, 4: 1}, False)],
)
def test_a_verdict_within_the_noise_says_so_here_and_in_python(shared, table, is_close):
    paste(shared, "\n".join(f"{count} {often}" for count, often in table.items()), TABLE)
    report = str(zg.analyze(list(table), freq=list(table.values())))
    for text in (shared.get_by_role("group", name="Model check").inner_text(), report):
        words = " ".join(text.split())
        assert (CLOSE_CALL in words) == is_close
        assert re.search(r"\(simulated p = 0\.\d\d\)", words)


@pytest.mark.parametrize(("form", "text"), [(TABLE, "1 7\n2  4\n"), (LIST, "3 1 oops")])
def test_the_readers_text_is_there_after_back_but_not_in_another_tab(
    explorers_at, document, form, text
):
    explorer = explorers_at(document)
    page, box = explorer.page, explorer.get_by_role("textbox")
    paste(explorer, text, form)
    shown = explorer.inner_text()
    page.goto("about:blank")
    page.go_back()
    expect(box).to_have_value(text)
    expect(explorer).to_have_text(shown, use_inner_text=True)

    explorer.get_by_role("combobox").select_option("cholera")
    page.reload()
    assert_shows(explorer, zg.analyze(zg.datasets.load("cholera")))
    explorer.get_by_role("combobox").select_option("")
    expect(box).to_have_value(text)

    other = page.context.new_page()
    other.goto(document)
    expect(other.get_by_role("combobox")).to_have_value("hares")


def test_a_page_that_is_built_again_shows_its_new_counts(explorers_at, tmp_path):
    explorer = explorers_at(bare_page(tmp_path, CountsExplorer([1, 1, 4])))
    paste(explorer, "5 5 9")
    explorer.page.goto(bare_page(tmp_path, CountsExplorer([2, 2, 7])))
    expect(explorer.get_by_role("textbox")).to_have_value("2 2 7")


def test_a_list_with_commas_may_hold_counts_of_three_digits(shared):
    paste(shared, "12,150,7,100")
    assert table_read(shared) == {7: 1, 12: 1, 100: 1, 150: 1}


@pytest.mark.parametrize("text", ["", " \n", "4", "0 0 0 0", "0 0 3 5"])
def test_too_few_counts_get_a_prompt_and_no_figures(shared, text):
    paste(shared, "1 2 3")
    paste(shared, text)
    expect(shared.locator(".ztp-advice")).to_contain_text("at least 3 counts above 0")
    expect(shared.locator(".ztp-number:visible, .ztp-chart:visible")).to_have_count(0)
    assert sum(table_read(shared).values()) == len(text.split())


def test_what_is_typed_stays_text_and_asks_for_nothing(explorers_at, document):
    explorer, requests = explorers_at(document), []
    explorer.page.on("request", lambda request: requests.append(request.url))
    for text in ["<img/src=x>", "</textarea><b>1</b>", "$x^2$", "{n}", "$&"]:
        explorer.get_by_role("textbox").fill(f"1 2 {text}")
        expect(explorer.locator(".ztp-problem")).to_contain_text(f"“{text}” on line 1")
        expect(explorer.locator("img, b")).to_have_count(0)
    paste(explorer, "1 2 3")
    assert (requests, explorer.page.url) == ([], document)


def test_the_keyboard_alone_is_enough_and_no_typing_is_lost(explorers_at, document):
    explorer = explorers_at(document)
    keyboard, box = explorer.page.keyboard, explorer.get_by_role("textbox")
    for key in ["Tab", "ArrowRight", "Tab", "Tab", "ControlOrMeta+a"]:
        keyboard.press(key)
    keyboard.type("1 7\n2 4")
    assert_shows(explorer, zg.analyze([1, 2], freq=[7, 4]))
    keyboard.type("0")
    assert_shows(explorer, zg.analyze([1, 2], freq=[7, 40]))
    for key in ["Shift+Tab", "ArrowDown"]:
        keyboard.press(key)
    assert_shows(explorer, zg.analyze(zg.datasets.load(zg.datasets.NAMES[0])))
    keyboard.press("ArrowUp")
    for key in ["Shift+Tab", "ArrowLeft"]:
        expect(box).to_have_value("1 7\n2 40")
        keyboard.press(key)
    expect(explorer.get_by_role("radio", name=LIST)).to_be_checked()
    expect(box).to_have_value("1 7\n2 40")


def test_no_fold_slows_a_selection_in_the_box_and_each_is_searchable_after(explorers_at, document):
    """`page_editing`, in benchmarks/_browser.py, times what this prevents."""
    explorer = explorers_at(document)
    folds = "<details><summary>Shut</summary>a</details><details open>b</details>"
    explorer.evaluate("(root, folds) => root.insertAdjacentHTML('afterend', folds)", folds)

    def contents():
        return explorer.page.locator("details").evaluate_all(
            "all => all.map(fold => getComputedStyle(fold, '::details-content').display)"
        )

    explorer.get_by_role("textbox").focus()
    assert contents() == ["none", "block"]
    explorer.get_by_role("textbox").blur()
    assert contents() == ["block", "block"]


def test_a_slow_analysis_gives_way_to_the_next_text(shared):
    paste(shared, "1 2 3", TABLE)
    busy = shared.get_by_role("textbox").evaluate(
        """box => ["40 50000\\n50 50000", "1 3\\n2 1"].map(text => {
            box.value = text;
            box.dispatchEvent(new Event("input"));
            return !!document.querySelector("[aria-busy]");
        })"""
    )
    assert busy[0]
    assert_shows(shared, zg.analyze([1, 1, 1, 2]))


def test_the_chart_shows_the_frequencies_of_the_packages_plot(shared):
    table = zg.datasets.load("ebola_guinea")
    shared.get_by_role("combobox").select_option(table.name)
    settle(shared)
    bars, dots = (
        shared.locator(f".ztp-marks .ztp-{kind}").get_attribute("d") for kind in ("bars", "dots")
    )
    axes = zg.analyze(table).plot().axes[0]
    observed = [bar.get_height() for bar in axes.patches if bar.get_height()]
    pixels = np.array(re.findall(r"V([\d.]+)H", bars) + re.findall(r",([\d.]+)", dots), float)
    assert np.corrcoef(pixels, [*observed, *axes.lines[0].get_ydata()])[0, 1] < -0.99999


@pytest.mark.parametrize("width", [360, 1280])
def test_everything_fits(explorers_at, document, width):
    explorer = explorers_at(document, width=width)
    huge = [0, 10**8, 10**8 - 1, 10**8 - 2]
    for x in [*(SAMPLES[name] for name in ("tiny-gini", "largest", "large-rate")), huge]:
        paste(explorer, " ".join(map(str, x)))
        assert misplaced_labels(explorer) + overflowing(explorer) == []
    paste(explorer, "W" * 99)
    assert overflowing(explorer) == []


def test_a_picture_stands_in_when_scripts_are_off(tab, document):
    page, _ = tab(document, java_script_enabled=False)
    page.goto(document)
    picture = page.get_by_role("img", name=zg.analyze(zg.datasets.load("hares")).recommendation)
    assert picture.evaluate("image => image.naturalWidth") > 500
