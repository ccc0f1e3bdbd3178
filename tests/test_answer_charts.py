"""The charts of today's steps, costs, sweeps and compared plans."""

import html
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

import engine
from engine import analysis, charts
from engine.analysis import Analysis
from tests import packs
from tests.test_investments import MILL


def labels(figure):
    return [html.unescape(each.text) for each in figure.layout.annotations]


@pytest.fixture(scope="module")
def today():
    return analysis.today(packs.pack(MILL))


def test_the_staircase_climbs_from_zero_to_the_whole_gain(today):
    """The one change saves 40,000 a year, for 300,000 of capital."""
    gain = 40_000 - 300_000 * 0.08 / (1 - 1.08**-20)
    figure = charts.steps_chart(today)
    assert [bar.y[0] * 1000 for bar in figure.data] == approx([0, gain, 0, 0, 0, gain], abs=1e-3)
    assert [bar.base[0] * 1000 for bar in figure.data] == approx([0, 0, gain, gain, gain, 0], abs=1e-3)
    assert [bar.name for bar in figure.data if bar.showlegend] == ["Needs capital"]
    assert "$300,000" in html.unescape(figure.data[1].hovertext[0]) and "New" in figure.data[1].hovertext[0]
    assert figure.layout.yaxis.range[0] == approx(0, abs=1e-6)


def test_a_step_without_a_plan_has_words_and_no_bar(today):
    steps = today.tables["steps"].copy()
    steps.loc[0, ["profit", "gain", "capital_cost", "actions"]] = [None, None, None, "No plan is possible"]
    figure = charts.steps_chart(replace(today, tables=today.tables | {"steps": steps}))
    assert "No plan is possible" in labels(figure) and [bar.x[0] for bar in figure.data] == [2, 3, 4, 5, 6]
    assert not charts.steps_chart(Analysis("infeasible")).data


def test_a_cost_stack_adds_up():
    figure = charts.cost_chart(analysis.explain(engine.solve(packs.pack())))
    assert {bar.name: bar.x[0] for bar in figure.data} == approx({"Fibre": 2 * 50, "Processing": 100})
    assert labels(figure) == ["<b>$200</b>"]


def test_many_products_in_two_units_with_a_credit():
    rows = [(f"<b>{n}", n, "t" if n % 2 else "m2", 90.0, 20.0, 70.0) for n in range(50)]
    table = pd.DataFrame(rows, columns=["product", "volume", "unit", "fibre_cost", "byproduct_credit", "variable_cost"])
    figure = charts.cost_chart(Analysis("optimal", tables={"cost_stack": table}))
    assert [(bar.xaxis, bar.x[0], len(bar.x)) for bar in figure.data] == [
        (axis, cost, 12) for axis in ("x", "x2") for cost in (90, -20)
    ]
    assert "24 largest of 50" in figure.layout.xaxis2.title.text and "<b>" not in figure.layout.yaxis.ticktext[0]
    assert not charts.cost_chart(Analysis("optimal", tables={"cost_stack": table.head(0)})).data


def test_the_map_is_pale_at_zero_and_marks_today():
    pack = packs.pack(demand="customer,group,price,min_volume\nMarket,Pulp,600,500")
    figure = charts.sweep_chart(analysis.sweep(pack, "price", [-0.9, 0], "input_cost:chips", [0, 1]))
    low, high = 500 * (60 - 300) / 1000, 500 * (600 - 200) / 1000
    heat = figure.data[0]
    assert (heat.zmin, heat.zmax, heat.colorscale[1][0]) == approx((low, high, -low / (high - low)))
    assert [(each.x, each.y) for each in figure.layout.annotations if each.text == "Today"] == [(0, 0)]


def test_a_yield_is_in_points():
    figure = charts.sweep_chart(analysis.sweep(packs.pack(), "yield", [-0.04, 0, 0.04]))
    assert dict(zip(figure.layout.xaxis.tickvals, figure.layout.xaxis.ticktext))[0.01] == "+1 point"
    assert "Today" in labels(figure)
    assert "a point for each 10 %" in charts.tornado_chart(analysis.tornado(packs.pack(), ["yield"])).to_json()


def test_the_tornado_marks_the_end_that_flips():
    """At 70 % less, a price of 180 doesn't cover the cost of 200."""
    figure = charts.tornado_chart(analysis.tornado(packs.pack(), ["price"], 0.7))
    assert [bar.text for bar in figure.data] == [("◆",), ("",)]
    assert "yield" not in figure.layout.xaxis.title.text


def places(figure):
    return [(each.text.split("<")[0], each.x, each.y) for each in figure.layout.annotations[:-1]]


def test_compared_plans_have_the_same_bars_in_the_same_places():
    other = packs.pack(demand="customer,group,price,max_volume\nElsewhere,Pulp,600,100")
    first, second = charts.sankeys([engine.solve(packs.pack()), engine.solve(other)])
    assert places(first) == places(second)
    assert [">0 t<" in text for text in labels(first) if text.startswith(("Elsewhere", "Market<"))] == [True, False]


@pytest.mark.slow
def test_a_price_cut_that_moves_no_total_colours_nothing():
    pack = engine.read_pack(engine.samples()["coastal_mill"])
    base = engine.solve(pack)
    cut = engine.solve(engine.edit.apply(pack, analysis.Lever("price", "").changes(pack, -0.05)), start=base)
    first, second = charts.sankeys([base, cut])
    assert places(first) == places(second)
    assert len({*first.data[0].link.color, *second.data[0].link.color}) == 1
