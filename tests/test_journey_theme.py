"""Charts follow a change of theme in the running app, which Streamlit makes without a rerun."""

from dataclasses import astuple

import pytest

from engine.charts.style import INK, theme
from tests.browser import ROOT, chromium, served, settle

PAINTS = """() => {
    const paints = (selector, property) => [...new Set(
        [...document.querySelectorAll(`.js-plotly-plot :is(${selector})`)].map(node => getComputedStyle(node))
        .filter(style => style[`${property}Opacity`] > 0).map(style => style[property]))].sort();
    return {
        labels: paints(".annotation text, .annotation tspan, .xtick text, .ytick text, .ytick tspan", "fill"),
        backs: paints(".annotation rect", "fill"),
    };
}"""


def rgb(colour):
    return "rgb({}, {}, {})".format(*bytes.fromhex(colour[1:]))


def test_the_style_sheet_knows_both_themes():
    sheet = (ROOT / "pages/ui/style.css").read_text("utf-8")
    for light, dark in zip(astuple(theme(False)), astuple(theme(True))):
        assert rgb(light) in sheet and rgb(dark) in sheet and f"light-dark({light}, {dark})" in sheet
    assert rgb(INK) not in sheet


@pytest.mark.parametrize(("first", "second"), [("dark", "Light"), ("light", "Dark")])
def test_labels_follow_a_change_of_theme(tmp_path, first, second):
    with chromium(first, height=1100) as page, served(tmp_path) as url:
        page.goto(url)
        page.wait_for_selector(".sankey", timeout=120_000)
        settle(page)
        page.get_by_test_id("stMainMenu").get_by_role("button").click()
        page.get_by_role("menuitemradio", name=second).click()
        page.keyboard.press("Escape")
        settle(page)
        colours = theme(second == "Dark")
        assert page.evaluate(PAINTS) == {
            "labels": sorted([rgb(colours.text), rgb(colours.muted)]),
            "backs": [rgb(colours.page)],
        }
