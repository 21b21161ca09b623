"""Working an explorer as a reader does, and comparing what it shows with the package."""

import pytest
from playwright.sync_api import expect

import ztpgini as zg


def slider(explorer, name):
    return explorer.get_by_role("slider", name={"lam": "Rate λ", "n": "Sample size n"}[name])


def settings(explorer):
    """The sliders' values, as a screen reader is told them."""
    expect(slider(explorer, "lam")).to_be_visible()
    return {
        each.get_attribute("name"): float(each.get_attribute("aria-valuetext").split(" = ")[1])
        for each in explorer.get_by_role("slider").all()
    }


def drawings(explorer, layer="marks"):
    return explorer.locator(f".ztp-{layer}").evaluate_all("all => all.map(g => g.innerHTML)")


def readouts(explorer):
    """Each readout's text, under its label, with its panel's title in front if it has one."""
    return dict(
        explorer.locator(".ztp-label").evaluate_all(
            """all => all.map(label => {
                const title = label.closest(".ztp-panel")?.querySelector(".ztp-title").textContent;
                const name = (title ? `${title}: ` : "") + label.textContent;
                return [name, label.nextSibling.textContent];
            })"""
        )
    )


def misplaced_labels(explorer):
    """The ticks, axis names and readouts that overlap another or leave the explorer's frame."""
    return explorer.locator("text, .ztp-label, .ztp-number").evaluate_all(
        """all => {
            const frame = all[0].closest(".ztp-explorer").getBoundingClientRect();
            const boxes = all.map(node => node.getBoundingClientRect());
            const overlap = (a, b) =>
                Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
                Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
            const outside = box => box.left < frame.left || box.right > frame.right;
            const bad = (box, i) => outside(box) || boxes.slice(0, i).some(b => overlap(box, b));
            return all.filter((_, i) => bad(boxes[i], i)).map(node => node.textContent);
        }"""
    )


def _population(lam):
    law = zg.ztpoisson(lam)
    return {"Gini G": zg.population_gini(lam), "Mean count": law.mean(), "P(X = 1)": law.pmf(1)}


def _bias(lam, n):
    gini, bias = zg.population_gini(lam), zg.gini_bias(lam, n)
    mean = zg.expected_gini(lam, n)
    return {"True G": gini, "E(Ĝ)": mean, "Bias": bias, "Relative bias": 100 * bias / gini}


def _estimators(lam, n):
    table = zg.exact_performance(lam, n, methods=["standard", "corrected", "plugin", "unbiased"])
    values = {"True G": zg.population_gini(lam)}
    for row in table.itertuples():
        values[f"{row.estimator}: Bias"] = row.bias
        values[f"{row.estimator}: Relative bias"] = 100 * row.bias / row.gini
        values[f"{row.estimator}: MSE"] = row.mse
        values[f"{row.estimator}: MSE ÷ standard"] = row.mse / table["mse"][0]
    return values


PACKAGE_VALUES = {"population": _population, "bias": _bias, "estimators": _estimators}


def assert_readouts_are_the_packages(explorer, kind):
    """Every readout is right to its last digit, and a bare 0 is 0 but for rounding error."""
    shown, values = readouts(explorer), PACKAGE_VALUES[kind](**settings(explorer))
    assert shown.keys() == values.keys()
    for label, text in shown.items():
        number = text.replace("−", "-").removesuffix("%")
        digits, _, power = number.partition("e")
        last_digit = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
        error = 1e-11 if number == "0" else 0.501 * last_digit
        assert float(number) == pytest.approx(values[label], rel=0, abs=error), label


def assert_live(explorer, kind):
    """An arrow key on each slider moves its value, every chart and the readouts."""
    for name in settings(explorer):
        before, charts = settings(explorer), drawings(explorer)
        at_start = slider(explorer, name).input_value() == "0"
        slider(explorer, name).press("ArrowRight" if at_start else "ArrowLeft")
        assert [key for key, value in settings(explorer).items() if value != before[key]] == [name]
        assert charts
        assert all(old != new for old, new in zip(charts, drawings(explorer), strict=True))
        assert_readouts_are_the_packages(explorer, kind)
