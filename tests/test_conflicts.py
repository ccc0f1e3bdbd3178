import math
import random
from dataclasses import replace

import pytest

import engine
from engine.planning.conflicts import conflicts
from engine.planning.needs import Probes
from engine.program import shortlist
from tests import packs, random_mills, reference

DEMAND = "customer,group,price,min_volume\n"
TWO = "product,kind\nChips,chip\nPulp,pulp\nFluff,pulp"


def conflict(pack, scenario=None):
    plan = engine.solve(pack, scenario)
    assert plan.status == "infeasible"
    return [problem for problem in plan.problems if problem.severity == "error"]


def test_a_contract_beyond_the_supply():
    first, second = conflict(packs.pack(demand=DEMAND + "Market,Pulp,600,800"))
    assert first.message == "the contract with Market for Pulp needs 800 t; at most 500 t can be made"
    assert (first.changes[0].value, second.table, second.changes[0].value) == (500, "purchases", 800 * 2)


def test_a_near_miss_keeps_its_digits():
    assert "needs 500.4 t; at most 500 t" in conflict(packs.pack(demand=DEMAND + "Market,Pulp,600,500.4"))[0].message


def test_two_contracts_share_a_supply():
    problems = conflict(packs.pack(demand=DEMAND + "A,Pulp,600,400\nB,Pulp,600,200"))
    assert [p.changes[0].value for p in problems] == [500 - 200, 600 * 2, 500 - 400]


def test_a_figure_that_other_contracts_lower_says_so():
    first = conflict(packs.pack(demand=DEMAND + "A,Pulp,600,800\nB,Pulp,600,100"))[0]
    assert "at most 400 t can be made, given" in first.message


def with_recipes(count, least, demand):
    return packs.pack(
        recipes="recipe,output,variable_cost,min_output\n" + "\n".join(f"R{n},Pulp,100,{least}" for n in range(count)),
        recipe_inputs="recipe,product,quantity\n" + "\n".join(f"R{n},Chips,2" for n in range(count)),
        demand=demand,
    )


def test_minimums_that_can_lapse_cost_no_trials_when_a_contract_is_at_fault(monkeypatch):
    trials, reach = [], Probes.reach
    monkeypatch.setattr(Probes, "reach", lambda *given, **named: trials.append(1) or reach(*given, **named))
    counts = []
    for recipes in (1, 64):
        trials.clear()
        assert conflict(with_recipes(recipes, 10, DEMAND + "Market,Pulp,600,800"))[0].changes[0].value == 1000 / 2
        counts.append(len(trials))
    assert counts[0] == counts[1]


def test_a_minimum_that_can_lapse_is_named_when_the_contract_alone_could_be_kept():
    problems = conflict(with_recipes(1, 300, "customer,group,price,min_volume,max_volume\nMarket,Pulp,600,100,200"))
    assert (problems[0].column, problems[0].changes[0].value) == ("min_output", 200)


def test_two_contracts_need_more_grades_than_the_yard_holds(monkeypatch):
    """Each trial lists the sets of grades that keep its contracts, which spares the solver a long search."""
    lists, keeping_to = [], shortlist._keeping_to
    pack = packs.pack(
        products=TWO + "\nSpruce,chip\nBirch,chip",
        purchases="supplier,product,cost,max_volume\n"
        + "\n".join(f"Trader,{chips},50,1000" for chips in ("Chips", "Spruce", "Birch")),
        recipes="recipe,output,variable_cost\nKraft,Pulp,100\nSoft,Fluff,100",
        recipe_inputs="recipe,product,quantity\nKraft,Chips,2\nSoft,Spruce,1\nSoft,Birch,1",
        systems="system,kind,fixed_cost,max_chip_grades\nYard,chip_handling,1000,2",
        demand=DEMAND + "A,Pulp,600,100\nB,Fluff,600,200",
    )
    monkeypatch.setattr(shortlist, "MOST_SHARE", 1)
    monkeypatch.setattr(shortlist, "_keeping_to", lambda *given: lists.append(1) or keeping_to(*given))
    problems = conflicts(pack, "highs", math.inf)
    assert {p.row: p.changes[0].value for p in problems if p.table == "demand"} == {2: 0, 3: 0}
    assert lists


def test_two_independent_conflicts():
    problems = conflict(packs.pack(products=TWO, demand=DEMAND + "A,Pulp,600,800\nB,Fluff,600,5"))
    assert {p.row: p.changes[0].value for p in problems if p.table == "demand"} == {2: 500, 3: 0}


@pytest.mark.parametrize(
    ("table", "tables"),
    [
        ("systems", {"systems": "system,kind,status\nA,pulping,required\nB,pulping,required"}),
        (
            "sorting_options",
            {
                "sorting_options": "source,option,max_volume,status\nHill,a,9,off\nHill,b,9,off",
                "sorting_grades": "source,option,product,share,cost\nHill,a,Chips,1,5\nHill,b,Chips,1,5",
            },
        ),
        (
            "purchases",
            {
                "purchases": "supplier,product,cost,min_volume\nTrader,Chips,50,900",
                "demand": "customer,group,price,max_volume\nA,Pulp,600,100",
            },
        ),
        (
            "demand",
            {
                "products": TWO,
                "demand": DEMAND + "A,Pulp,600,100\nB,Fluff,600,",
                "settings": "setting,value\nequal_sales,yes",
            },
        ),
    ],
)
def test_the_first_change_mends_it(table, tables):
    pack = packs.pack(**tables)
    first = conflict(pack)[0]
    assert first.table == table and engine.solve(engine.edit.apply(pack, first.changes)).status == "optimal"


def test_within_a_scenario():
    pack = engine.edit.add_scenario(packs.pack(), "Big", [engine.Change("demand", "", "min_volume", "set", 800)])
    changes = conflict(pack, "Big")[0].changes
    assert engine.solve(engine.edit.add_changes(pack, "Big", changes), "Big").profit == pytest.approx(200_000)


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 5, 6, 10])
def test_random_conflicts_are_mended_by_no_more_than_is_needed(seed):
    mill = random_mills.tiny(seed, open_share=0.3 * (seed % 2))
    for row in random.Random(seed).sample(mill["demand"], 2):
        row["min_volume"] = row["max_volume"] = 20_000
    pack = random_mills.as_pack(mill)
    for _ in range(10):
        if (plan := engine.solve(pack)).status != "infeasible":
            break
        (change,) = plan.problems[0].changes
        if change.column.startswith("min"):
            less = replace(change, value=min(change.value * 1.001 + 0.01, plan.problems[0].value))
            assert reference.enumerate_switches(engine.edit.apply(pack, [less])).status == "infeasible"
        pack = engine.edit.apply(pack, [change])
    assert plan.status in ("optimal", "unbounded")
