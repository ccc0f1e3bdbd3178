import json
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import engine
from engine.analysis import explain
from engine.analysis.marginal import held_switches
from engine.model.build import Future, build
from engine.solver.exact import polish
from tests import packs, random_mills

DEMAND = "customer,group,price,min_volume,max_volume\n"
MARGIN = 600 - 100 - 2 * 50


def explained(**tables):
    return explain(engine.solve(packs.pack(**tables)))


def cells(answer, table="marginal_values"):
    return {(next(iter(row["key"].values())), row["column"]): row for row in answer.to_dict()[table]}


def test_supply_and_grade():
    answer = explained()
    assert cells(answer)["Trader", "max_volume"]["value"] == approx(MARGIN / 2)
    assert cells(answer)["Market", "max_volume"]["value"] == 0
    assert answer.tables["grade_values"]["value"].tolist() == approx([50 + MARGIN / 2])


def test_capacity():
    answer = explained(
        systems="system,kind\nLine,pulping",
        system_equipment="system,equipment,capacity\nLine,Digester,400",
        recipe_equipment="recipe,equipment,usage\nKraft,Digester,4",
    )
    assert cells(answer)["Line", "capacity"]["value"] == approx(MARGIN / 4)


def test_demand_and_a_contract_whose_minimum_is_its_maximum():
    answer = explained(demand=DEMAND + "Market,Pulp,600,,\nRich,Pulp,700,,50\nPoor,Pulp,450,100,200\nSet,Pulp,500,9,9")
    assert cells(answer)["Rich", "max_volume"]["value"] == approx(700 - 600)
    assert cells(answer)["Poor", "min_volume"]["value"] == approx(450 - 600)
    assert cells(answer)["Set", "max_volume"]["value"] == 0
    assert cells(answer, "no_marginal_value")["Set", "min_volume"]["value_of_less"] == approx(600 - 500)


def test_limits_that_bind_together_are_worth_nothing_alone():
    found = cells(explained(demand=DEMAND + "Market,Pulp,600,,500"))
    for name, loss in (("Market", MARGIN), ("Trader", MARGIN / 2)):
        row = found[name, "max_volume"]
        assert (row["value"], row["value_of_less"]) == approx((0, -loss)) and "together" in row["note"]


def test_a_forbidden_recipe_has_no_figure():
    answer = explained(
        recipes="recipe,output,variable_cost,max_output,status\nKraft,Pulp,100,,\nCheap,Pulp,1,50,off",
        recipe_inputs="recipe,product,quantity\nKraft,Chips,2\nCheap,Chips,2",
    )
    assert ("Cheap", "max_output") in cells(answer, "no_marginal_value")


def test_a_value_below_a_cent_is_kept_and_shown():
    answer = explained(
        purchases="supplier,product,cost,max_volume\nTrader,Chips,5e-8,1e6",
        recipes="recipe,output,variable_cost\nKraft,Pulp,1e-7",
        demand=DEMAND + "Market,Pulp,6e-7,,1e7",
    )
    assert cells(answer)["Trader", "max_volume"]["value"] == approx(MARGIN / 2 * 1e-9)
    assert "$0.0000002 per t" in answer.summary[0]


def check_differences(plan, most=None):
    on = held_switches(plan)

    def profit(pack):
        model = build((Future(pack),))
        return polish(model.program, model.switch_values(on)).profit

    base = profit(plan.pack)
    for row in explain(plan).to_dict()["marginal_values"][:most]:
        for sign, slope in ((1, row["value"]), (-1, row["value_of_less"])):
            if step := 1e-5 * row["limit"] * (row["limit"] < 1e11):
                change = engine.Change(row["table"], engine.edit.where(row["key"]), row["column"], "add", sign * step)
                found = (profit(engine.edit.apply(plan.pack, [change])) - base) / step
                expected = -np.inf if slope is None else slope
                assert found == approx(expected, rel=1e-3, abs=1e-11 * abs(base) / step), row


@pytest.mark.parametrize("name", engine.samples())
def test_samples_against_finite_differences(name):
    check_differences(engine.solve(engine.read_pack(engine.samples()[name])).in_period(), 8)


@pytest.mark.parametrize("seed", range(18))
def test_random_mills_against_finite_differences(seed):
    volume, money = [(1, 1), (1000, 1), (1, 1e4)][seed % 3]
    plan = engine.solve(random_mills.as_pack(random_mills.in_other_units(random_mills.tiny(seed), volume, money)))
    if plan.profit is not None:
        check_differences(plan)
        lines = explain(plan).tables["reconciliation"]
        assert lines["amount"][:-1].sum() == approx(plan.profit) and not lines["line"].str.contains("loops").any()


def test_fibre_cost_passes_through_two_recipes():
    row = explained(
        products="product,kind\nChips,chip\nPulp,pulp\nPaper,paper",
        recipes="recipe,output,variable_cost\nKraft,Pulp,100\nSheet,Paper,30",
        recipe_inputs="recipe,product,quantity\nKraft,Chips,2\nSheet,Pulp,1.25",
        demand=DEMAND + "Market,Paper,900,,100",
    ).to_dict()["product_margins"][0]
    assert (row["fibre_cost"], row["processing_cost"]) == approx((100 * 1.25 * 2 * 50, 100 * (30 + 1.25 * 100)))
    assert row["margin_per_unit"] == approx(900 - 125 - 155)


def test_an_empty_plan_reconciles():
    answer = explained(demand=DEMAND + "Market,Pulp,1,,100", settings="setting,value\noverhead_cost,70").to_dict()
    assert [row["amount"] for row in answer["reconciliation"]] == [0, -70, -70]


def test_the_command_line(tmp_path):
    command = [sys.executable, "-m", "engine", "explain", packs.folder(tmp_path), "--json"]
    row = json.loads(subprocess.check_output(command))["marginal_values"][0]
    assert (row["table"], row["column"], row["value"]) == ("purchases", "max_volume", approx(MARGIN / 2))
    assert row["key"] == {"supplier": "Trader", "product": "Chips"}
