"""However "no limit" is typed, no switch leaks and no flow is cut off."""

import random
from functools import partial

import pytest

import engine
from tests import random_mills, reference
from tests.packs import SMALLEST, pack

TWO_RECIPES = SMALLEST | {"recipe_inputs": "recipe,product,quantity\nOld,Chips,2\nNew,Chips,2"}
RECIPES = "recipe,output,variable_cost,fixed_cost,max_output\n"
PURCHASES = "supplier,product,cost,max_volume\n"
DEMAND = "customer,group,price,min_volume,max_volume\n"
OPEN_SUPPLY = PURCHASES + "Trader,Chips,50,{limit}"


@pytest.fixture(params=["highs", "scip"])
def solve(request):
    return partial(engine.solve, solver=request.param, gap=1e-9)


@pytest.fixture(params=["", "999999999999", "1e9", "1e10"], ids=["blank", "nines", "1e9", "1e10"])
def mill(request):
    """Writes a pack with one spelling of no limit in place of each {limit}."""
    return lambda base=SMALLEST, **tables: pack(
        base, **{name: text and text.format(limit=request.param) for name, text in tables.items()}
    )


def assert_plan(plan, profit, **outputs):
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(profit)), plan.problems
    assert plan.bound == pytest.approx(profit, abs=1e-3, rel=1e-6)
    assert dict(plan.tables["recipes"][["recipe", "volume"]].to_numpy()) == pytest.approx(outputs)


def test_a_dear_switch_does_not_leak(solve, mill):
    recipes = RECIPES + "Old,Pulp,300,,{limit}\nNew,Pulp,100,150000,{limit}"
    assert_plan(
        solve(mill(TWO_RECIPES, recipes=recipes, demand=DEMAND + "Market,Pulp,600,,{limit}")), 500 * 200, Old=500
    )


@pytest.mark.parametrize(
    ("fixed_cost", "profit", "used"), [(150_000, 500 * 200, "Old"), (50_000, 500 * 400 - 50_000, "New")]
)
def test_only_economics_bounds_a_flow(solve, mill, fixed_cost, profit, used):
    tables = {
        "recipes": RECIPES + f"Old,Pulp,300,,{{limit}}\nNew,Pulp,100,{fixed_cost},{{limit}}",
        "purchases": OPEN_SUPPLY,
        "demand": DEMAND + "Market,Pulp,600,,500\nSpot,Pulp,150,,{limit}",
    }
    assert_plan(solve(mill(TWO_RECIPES, **tables)), profit, **{used: 500})


def test_a_flow_that_breaks_even_has_no_bound_at_all(solve, mill):
    demand = DEMAND + "Market,Pulp,600,,500\nSpot,Pulp,200,,{limit}"
    plan = solve(mill(recipes=RECIPES + "Kraft,Pulp,100,50000,{limit}", purchases=OPEN_SUPPLY, demand=demand))
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(500 * 400 - 50_000)), plan.problems


def test_a_recipe_that_consumes_its_own_output(solve, mill):
    recipes, inputs = RECIPES + "Kraft,Pulp,100,1000,{limit}", SMALLEST["recipe_inputs"] + "\nKraft,Pulp,0.2"
    plan = solve(mill(recipes=recipes, recipe_inputs=inputs, demand=DEMAND + "Market,Pulp,600,,{limit}"))
    assert_plan(plan, 400 * 600 - 500 * 200 - 1000, Kraft=500)


@pytest.mark.parametrize("loss", [1, 1.1])
def test_broke_could_go_round_without_end(solve, mill, loss):
    tables = {
        "products": "product,kind\nChips,chip\nPulp,pulp\nPaper,paper",
        "recipes": RECIPES + "Kraft,Pulp,100,,{limit}\nSheet,Paper,50,2000,{limit}\nRepulp,Pulp,10,500,{limit}",
        "recipe_inputs": f"recipe,product,quantity\nKraft,Chips,2\nSheet,Pulp,1\nRepulp,Paper,{loss}",
        "demand": DEMAND + "Market,Paper,800,,{limit}",
    }
    assert_plan(solve(mill(**tables)), 500 * (800 - 50 - 200) - 2000, Kraft=500, Sheet=500)


def test_a_tiny_contract_pays_the_whole_fixed_cost(solve, mill):
    recipes, demand = RECIPES + "Kraft,Pulp,100,50000,{limit}", DEMAND + "Sample,Pulp,150,0.01,{limit}"
    plan = solve(mill(recipes=recipes, purchases=OPEN_SUPPLY, demand=demand))
    assert_plan(plan, 0.01 * (150 - 200) - 50_000, Kraft=0.01)


def test_every_kind_of_switch_holds(solve, mill):
    tables = {
        "products": "product,kind\nLogs,log\nChips,chip\nPulp,pulp\nPaper,paper\nReams,converted",
        "purchases": None,
        "sorting_options": "source,option,max_volume,fixed_cost\nForest,Dear,{limit},\nForest,Cheap,{limit},9000",
        "sorting_grades": "source,option,product,share,cost\nForest,Dear,Logs,1,40\nForest,Cheap,Logs,1,10",
        "systems": "system,kind,fixed_cost,capacity\nChipper,chipping,100,{limit}\nYard,chip_handling,200,",
        "converters": "converter,max_volume\nCutter,{limit}",
        "conversions": "plant,output,input,quantity,variable_cost,fixed_cost,max_output\n"
        "Chipper,Chips,Logs,1,10,400,{limit}\nCutter,Reams,Paper,1,0,800,{limit}",
        "recipes": RECIPES + "Kraft,Pulp,100,1600,{limit}\nSheet,Paper,0,3200,{limit}",
        "recipe_inputs": "recipe,product,quantity\nKraft,Chips,2\nSheet,Pulp,1",
        "demand": DEMAND + "Market,Reams,600,,100\nTip,Reams,-5,,{limit}",
    }
    assert_plan(solve(mill(**tables)), 100 * 400 - (100 + 200 + 400 + 800 + 1600 + 3200), Kraft=100, Sheet=100)


def behind_a_fixed_cost(limit, fixed_cost):
    """Each tonne earns 400, once the fixed cost is paid."""
    recipes, demand = RECIPES + f"Kraft,Pulp,100,{fixed_cost},", DEMAND + f"Market,Pulp,600,,{limit}"
    return pack(recipes=recipes, purchases=OPEN_SUPPLY.format(limit=""), demand=demand)


@pytest.mark.parametrize("limit", [1e9, 1e10])
def test_a_large_limit_is_still_a_limit(solve, limit):
    assert_plan(solve(behind_a_fixed_cost(limit, 1e11)), limit * 400 - 1e11, Kraft=limit)
    assert_plan(solve(behind_a_fixed_cost(limit, limit * 401)), 0)


@pytest.mark.parametrize("fixed_cost", [0, 1000, 1e13])
def test_an_unbounded_pack_names_limits_to_fill_in(solve, fixed_cost):
    plan = solve(behind_a_fixed_cost("", fixed_cost))
    assert (plan.status, plan.profit) == ("unbounded", None)
    assert {("demand", "max_volume"), ("purchases", "max_volume")} <= {(p.table, p.column) for p in plan.problems}
    assert "nothing limits" in plan.problems[0].message


def test_an_unlimited_route_that_can_never_run_is_harmless(solve):
    """New needs a system that the required one shuts out."""
    tables = {
        "purchases": OPEN_SUPPLY.format(limit=""),
        "recipes": RECIPES + "Old,Pulp,300,,500\nNew,Pulp,100,,",
        "systems": "system,kind,status\nPresent,pulping,required\nDream,pulping,",
        "system_equipment": "system,equipment,capacity\nDream,Washer,1",
        "recipe_equipment": "recipe,equipment,usage\nNew,Washer,0",
        "demand": DEMAND + "Market,Pulp,600,,",
    }
    assert_plan(solve(pack(TWO_RECIPES, **tables)), 500 * 200, Old=500)


def test_an_impossible_contract_is_infeasible_among_open_limits(solve, mill):
    plan = solve(mill(recipes=RECIPES + "Kraft,Pulp,100,1000,{limit}", demand=DEMAND + "Market,Pulp,600,501,{limit}"))
    assert plan.status == "infeasible"


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_a_contract_for_exactly_what_can_be_made(solver):
    mill = random_mills.tiny(10, open_share=0)
    for row in random.Random(10).sample(mill["demand"], 2):
        row["max_volume"] = 20000
    mill["demand"][0]["min_volume"] = 776.458
    pack = random_mills.as_pack(mill)
    assert engine.solve(pack, solver=solver).profit == pytest.approx(reference.enumerate_switches(pack).profit)
