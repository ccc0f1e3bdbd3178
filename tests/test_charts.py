"""The profit waterfall and the capacity chart."""

import html

import pandas as pd
import pytest

from engine.charts.capacity import capacity_chart
from engine.charts.profit import waterfall
from engine.charts.sankey import sankey
from engine.charts.style import WARNING, wrap
from engine.plan.plan import TABLES, Plan


def plan_with(table, rows):
    return Plan("optimal", tables={table: pd.DataFrame(rows, columns=TABLES[table])})


@pytest.mark.parametrize(
    ("cost", "result", "label"), [(-2e6, "Profit", "$3.0 million"), (-6e6, "Loss", "−$1.0 million")]
)
def test_the_waterfall_skips_zero_lines_and_ends_in_the_result(cost, result, label):
    rows = [("Revenue", "Sales", 5e6), ("Fixed costs", "Overhead", 0.0), ("Variable costs", "Wood", cost)]
    figure = waterfall(plan_with("statement", rows))
    assert figure.layout.yaxis.ticktext == ("Sales", "Wood", f"<b>{result}</b>")
    assert figure.data[0].x == (5e6, cost, 5e6 + cost)
    assert html.unescape(figure.layout.annotations[-1].text) == label


def test_full_limits_come_first_and_stand_out():
    rows = [("source", "001", 25.0, 100.0, "m3", 0.25), ("equipment", "<b>x</b>", 8.0, 8.0, "h", 1.0)]
    figure = capacity_chart(plan_with("capacity", rows))
    bars = figure.data[0]
    assert bars.x == (1.0, 0.25)
    assert [colour == WARNING for colour in bars.marker.color] == [True, False]
    assert "25 of 100 m3" in bars.customdata[1]
    assert [text.split()[0] for text in figure.layout.yaxis.ticktext] == ["&lt;b&gt;x&lt;/b&gt;", "001"]


def test_sixty_limits_of_one_name_each_get_a_readable_row():
    figure = capacity_chart(plan_with("capacity", [("purchase", "Chips", 1.0, 2.0, "t", 0.5)] * 60))
    assert len(set(figure.data[0].y)) == 60
    assert figure.layout.height >= 60 * 20


@pytest.mark.parametrize("chart", [sankey, waterfall, capacity_chart])
def test_without_a_plan_there_is_only_a_note(chart):
    figure = chart(Plan("infeasible"), dark=True)
    assert not figure.data
    assert len(figure.layout.annotations) == 1


def test_a_long_name_keeps_the_end_that_tells_it_apart():
    assert wrap("Northern bleached softwood kraft 2", 11) == ["Northern", "bleac…aft 2"]
