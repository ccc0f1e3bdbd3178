"""The Sankey diagram, on mills small enough to check by hand."""

import html
import os
import subprocess
import sys
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest

import engine
from engine.charts.flows import flow_graph
from engine.charts.sankey import sankey, traceable
from engine.charts.style import colour
from engine.charts.tracing import traced_shares

ROOT = Path(__file__).parent.parent

# 100 t of paper takes 90 t of pulp and 15 t of clay. The pulp takes 180 t of chips: 80 t are bought, and 100 t come
# from 250 m3 of logs (125 t). The forest yields 300 m3 of logs from 400 m3, so 50 m3 are sold on.
MILL = {
    "products": "product,kind,unit,tonnes_per_unit\nLogs,log,m3,0.5\nChips,chip,t,\nPulp,pulp,t,\nPaper,paper,t,\n"
    "Clay,non_fibre,kg,\nPower,non_fibre,MWh,\nSoda,non_fibre,t,",
    "sorting_options": "source,option,min_volume,max_volume\nForest,All,400,400",
    "sorting_grades": "source,option,product,share,cost\nForest,All,Logs,0.75,1",
    "purchases": "supplier,product,cost,min_volume,max_volume\nSawmill,Chips,1,80,80\nTrader,Clay,0.001,,\n"
    "Grid,Power,1,,\nTrader,Soda,1,,",
    "systems": "system,kind\nChipper,chipping",
    "conversions": "plant,output,input,quantity,variable_cost\nChipper,Chips,Logs,2.5,1",
    "recipes": "recipe,output,variable_cost\nCook,Pulp,1\nForm,Paper,1",
    "recipe_inputs": "recipe,product,quantity\nCook,Chips,2\nCook,Power,1\nCook,Soda,0.1\nForm,Pulp,0.9\nForm,Clay,150",
    "demand": "customer,group,price,max_volume\nPrinter,Paper,100,100\nYard,Logs,1,",
}
# 125 t of paper: 100 t are sold, and 25 t go back into the pulp with 100 t of chips.
LOOP = {
    "products": "product,kind\nChips,chip\nPulp,pulp\nBleached,pulp\nPaper,paper",
    "purchases": "supplier,product,cost\nSawmill,Chips,1",
    "recipes": "recipe,output,variable_cost,max_output\nCook,Pulp,1,500\nBleach,Bleached,1,500\nForm,Paper,1,500",
    "recipe_inputs": "recipe,product,quantity\nCook,Chips,0.8\nCook,Paper,0.2\nBleach,Pulp,1\nForm,Bleached,1",
    "demand": "customer,group,price,max_volume\nPrinter,Paper,100,100",
}


@pytest.fixture
def solve(tmp_path):
    def solved(tables, *swaps):
        for name, text in tables.items():
            for old, new in swaps:
                text = text.replace(old, new)
            (tmp_path / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
        plan = engine.solve(engine.read_pack(tmp_path))
        assert plan.status == "optimal", plan.problems
        return plan

    return solved


def tonnes(plan, trace=None):
    flows, totals = flow_graph(plan).flows, Counter()
    for flow, share in zip(flows, traced_shares(flows, trace) if trace else [1] * len(flows)):
        totals[flow.source.name, flow.target.name] += flow.amount * share
    return {ends: total for ends, total in totals.items() if total > 1e-6}


def texts(figure):
    return [html.unescape(note.text) for note in figure.layout.annotations]


def assert_sound(figure):
    """Every node that has both sides balances, and every link runs to the right."""
    node, link = figure.data[0].node, figure.data[0].link
    ins, outs = Counter(), Counter()
    for source, target, value in zip(link.source, link.target, link.value):
        outs[source] += value
        ins[target] += value
        assert node.x[source] < node.x[target]
    for i in ins.keys() & outs.keys():
        assert ins[i] == pytest.approx(outs[i], rel=1e-5), node.label[i]


def test_flows_and_losses_match_the_arithmetic(solve):
    assert tonnes(solve(MILL)) == pytest.approx(
        {
            ("Forest", "Logs"): 300 * 0.5,
            ("Forest", "Sorting loss"): 100 * 0.5,
            ("Logs", "Yard"): 50 * 0.5,
            ("Logs", "Chips"): 100,
            ("Logs", "Chipping loss"): 125 - 100,
            ("Sawmill", "Chips"): 80,
            ("Chips", "Pulp"): 90,
            ("Chips", "Pulping loss"): 180 - 90,
            ("Pulp", "Paper"): 90 * 100 / 105,
            ("Clay", "Paper"): 15 * 100 / 105,
            ("Pulp", "Papermaking loss"): 90 * 5 / 105,
            ("Clay", "Papermaking loss"): 15 * 5 / 105,
            ("Paper", "Printer"): 100,
        }
    )


def test_a_recipe_that_gains_mass_balances(solve):
    plan = solve(MILL, ("Clay,150", "Clay,40"))
    assert tonnes(plan)["Water and other gain", "Paper"] == pytest.approx(100 - 90 - 4)
    assert_sound(sankey(plan))


def test_own_units_show_on_hover(solve):
    assert any("300 m3 (150 t)" in text for text in sankey(solve(MILL)).data[0].node.customdata)


def test_a_unit_without_a_mass_is_drawn_one_to_one_with_a_note(solve):
    plan = solve(MILL, ("m3,0.5", "m3,"))
    assert tonnes(plan)["Forest", "Logs"] == pytest.approx(300)
    assert any("1 m3 is drawn as 1 t" in text for text in texts(sankey(plan)))


def test_a_source_is_traced_in_proportion(solve):
    traced = tonnes(solve(MILL), ("source", "Sawmill"))
    assert traced["Chips", "Pulping loss"] == pytest.approx(90 * 80 / 180)
    assert traced["Paper", "Printer"] == pytest.approx(90 * 100 / 105 * 80 / 180)
    assert ("Logs", "Chips") not in traced


def test_a_product_is_traced_both_ways(solve):
    traced = tonnes(solve(MILL), ("product", "Pulp"))
    assert traced["Forest", "Logs"] == pytest.approx(125)
    assert traced["Forest", "Sorting loss"] == pytest.approx(50 * 125 / 150)
    assert traced["Paper", "Printer"] == pytest.approx(90 * 100 / 105)
    assert not {("Logs", "Yard"), ("Clay", "Paper")} & traced.keys()


def test_wood_that_is_sold_on_is_not_traced_to_a_supplier(solve):
    plan = solve(MILL, ("Sawmill,Chips,1,80,80", "Sawmill,Logs,1,200,200"))
    assert ("Logs", "Yard") in tonnes(plan)
    assert ("Logs", "Yard") not in tonnes(plan, ("source", "Sawmill"))


def test_a_loop_is_traced_and_drawn(solve):
    plan = solve(LOOP)
    assert tonnes(plan)["Paper", "Pulp"] == pytest.approx(25)
    assert tonnes(plan, ("source", "Sawmill")) == pytest.approx(tonnes(plan))
    assert {"Reused in Pulp", "Reused Paper"} <= set(sankey(plan).data[0].node.label)


@pytest.mark.parametrize("tables", [MILL, LOOP])
def test_every_view_balances(solve, tables):
    plan = solve(tables)
    for trace in [None, ("product", "Unknown"), *traceable(plan)]:
        assert_sound(sankey(plan, trace=trace))


@pytest.mark.parametrize("detailed", [False, True])
@pytest.mark.parametrize("sample", ["paper_mill", "coastal_mill"])
def test_samples_balance_and_no_nodes_overlap(sample, detailed):
    figure = sankey(engine.solve(engine.read_pack(ROOT / "sample_data" / sample), gap=0.01), detailed=detailed)
    assert_sound(figure)
    labels = sorted((note.x, note.y, note.text.count("<br>") + 1) for note in figure.layout.annotations)
    height = figure.layout.height - figure.layout.margin.t - figure.layout.margin.b
    for (x, low, lines), (next_x, high, next_lines) in pairwise(label for label in labels if 0 < label[1] < 1):
        assert x != next_x or (high - low) * height >= 15 * (lines + next_lines) / 2


def test_small_suppliers_fold_unless_traced_or_detailed(solve):
    offers = "".join(f"\nYard {i},Chips,0.5,{i}" for i in range(1, 11))
    plan = solve(LOOP | {"purchases": f"supplier,product,cost,max_volume\nSawmill,Chips,1,{offers}"})
    assert "2 other sources" in sankey(plan).data[0].node.label
    assert "Yard 1" not in sankey(plan).data[0].node.label
    assert "Yard 1" in sankey(plan, trace=("source", "Yard 1")).data[0].node.label
    assert "Yard 1" in sankey(plan, detailed=True).data[0].node.label


def test_colours_hold_between_plans_and_processes(solve):
    loop, mill = (sankey(solve(tables)).data[0].node for tables in (LOOP, MILL))
    for name in ("Sawmill", "Chips", "Pulp", "Printer"):
        assert loop.color[loop.label.index(name)] == mill.color[mill.label.index(name)]
    script = "from engine.charts.style import colour; print(colour('pulp', 'Kraft'))"
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment, text=True)
    assert printed.strip() == colour("pulp", "Kraft")


@pytest.mark.parametrize("name", ["<b>x</b>", "=1+1", "US$/t and CA$/t", "%{x}", "001"])
def test_names_stay_text(solve, name):
    figure = sankey(solve(MILL, ("Sawmill", name)), trace=("source", name))
    shown = [*(note.text for note in figure.layout.annotations), *figure.data[0].link.customdata]
    assert not any(markup in text for text in shown for markup in ("<b>x", "$", "%{"))
    assert any(text.startswith(name) for text in texts(figure))


def test_an_empty_plan_gets_a_note(solve):
    plan = solve(LOOP, ("Paper,100,100", "Paper,1,100"))
    assert texts(sankey(plan)) == ["No fibre moves in this plan."]
    assert traceable(plan) == []


def test_fibre_with_a_mass_of_0_is_left_out_with_a_note(solve):
    """Of the 180 t of chips, the 100 t that come from logs then come from nothing."""
    plan = solve(MILL, ("m3,0.5", "m3,0"))
    assert ("Forest", "Logs") not in tonnes(plan)
    assert tonnes(plan)["Water and other gain", "Chips"] == pytest.approx(180 - 80)
    assert any("Left out for a tonnes_per_unit of 0: Logs." in text for text in texts(sankey(plan, detailed=True)))


def test_a_mass_of_0_overrides_the_unit(solve):
    plan = solve(
        MILL, ("m3,0.5", "m3,0"), (",t,\n", ",t,0\n"), ("kg,", "kg,0"), ("Soda,non_fibre,t,", "Soda,non_fibre,t,0")
    )
    assert not flow_graph(plan).flows
    assert "Left out for a tonnes_per_unit of 0" in sankey(plan).layout.annotations[0].text
