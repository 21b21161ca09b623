"""A finger on a slider: a scroll changes nothing, and a slide or a tap sets it."""

import pytest
from playwright.sync_api import expect

from ztpgini.book import BiasExplorer, StudyExplorer

from .bare import bare_page

STEPS = 12
EXPLORERS = {"study": StudyExplorer, "sliders": lambda: BiasExplorer(lams=[0.5, 1, 2], sizes=[5])}


@pytest.fixture(params=EXPLORERS)
def explorer(request, explorers_at, tmp_path):
    address = bare_page(tmp_path, EXPLORERS[request.param]())
    explorer = explorers_at(address, width=360, has_touch=True)
    explorer.page.add_style_tag(content="body { padding-block: 400px 2000px }")
    return explorer


def swipe(slider, across, down):
    """From far along the track, where the thumb is not."""
    box = slider.bounding_box()
    x, y = box["x"] + 0.9 * box["width"], box["y"] + box["height"] / 2
    browser = slider.page.context.new_cdp_session(slider.page)
    for step in range(STEPS + 1):
        point = {"x": x + across * step / STEPS, "y": y + down * step / STEPS}
        kind = "touchMove" if step else "touchStart"
        browser.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    browser.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_a_scroll_that_starts_on_a_slider_changes_nothing(explorer):
    slider = explorer.get_by_role("slider").first
    before = slider.input_value()
    slider.evaluate(
        """slider => {
            window.changes = 0;
            new MutationObserver(() => changes++).observe(slider, { attributes: true });
        }"""
    )
    swipe(slider, across=-40, down=-200)
    explorer.page.wait_for_function("scrollY > 100")
    assert (slider.input_value(), explorer.page.evaluate("changes")) == (before, 0)


@pytest.mark.parametrize("gesture", ["slide", "tap"])
def test_a_slide_or_a_tap_sets_a_slider(explorer, gesture):
    slider = explorer.get_by_role("slider").first
    before = slider.get_attribute("aria-valuetext")
    if gesture == "slide":
        swipe(slider, across=-40, down=5)
    else:
        slider.tap(position={"x": 0.9 * slider.bounding_box()["width"], "y": 15})
    expect(slider).not_to_have_attribute("aria-valuetext", before)
