"""Holding commitments, costs a tonne, the levers of a mill's plant, break-evens, and ties between plans."""

import pytest
from pytest import approx

import engine
from engine import analysis
from engine.analysis import Lever
from tests import packs
from tests.test_cli import run
from tests.test_company_analyses import WORKS, moved
from tests.test_today import MILL, by_hand, mill

# Paper takes 0.8 t of pulp at 200, and 50 of its own. It sells at 700 and runs at 20 t an hour; Board at 500 and 50.
MACHINE = packs.SMALLEST | {
    "settings": "setting,value\nformat,2",
    "products": "product,kind\nChips,chip\nPulp,pulp\nPaper,paper\nBoard,paper",
    "purchases": "supplier,product,cost,max_volume\nTrader,Chips,50,1000000",
    "systems": "system,kind\nPM1,papermaking",
    "system_equipment": "system,equipment,capacity\nPM1,Machine hours,100",
    "recipes": "recipe,output,variable_cost\nKraft,Pulp,100\nPaper,Paper,50\nBoard,Board,50",
    "recipe_inputs": "recipe,product,quantity\nKraft,Chips,2\nPaper,Pulp,0.8\nBoard,Pulp,0.8",
    "recipe_equipment": "recipe,equipment,usage\nPaper,Machine hours,1\nBoard,Machine hours,1",
    "recipe_systems": "recipe,system,speed\nPaper,PM1,20\nBoard,PM1,50",
    "demand": "customer,group,price,transport_cost,max_volume\nPrinter,Paper,720,20,10000\nBoxer,Board,500,0,1000",
}
MACHINE_PROFIT = 1000 * 290 + 80 * 20 * 490


def test_held_commitments_stay_when_prices_fall():
    pack = mill()
    fall = Lever("price").changes(pack, -0.6)  # which takes 360 off each margin
    free = engine.solve(engine.edit.apply(pack, fall))
    held = engine.solve(engine.edit.apply(pack, [*analysis.holding(engine.solve(pack), pack), *fall]))
    assert free.profit == approx(by_hand(0, 1, 0) - 400 * 360)
    assert held.profit == approx(by_hand(1, 1, 1) - 600 * 360)


def test_a_scenarios_own_statuses_stand_when_held():
    pack = mill(
        scenarios="scenario\nNo sorting",
        scenario_changes="scenario,table,where,column,action,value\n"
        "No sorting,sorting_options,option=By species,status,set,off",
    )
    changes = analysis.holding(engine.solve(pack), pack, "No sorting")
    assert engine.solve(engine.edit.apply(pack, changes, scenario="No sorting")).profit == approx(by_hand(1, 0, 1))


@pytest.mark.slow
def test_the_command_line_holds_too(tmp_path):
    _, answer = run("sweep", packs.folder(tmp_path, MILL), "price=-60:0:2", "--hold", "--json")
    assert answer["points"][0]["profit"] == approx(by_hand(1, 1, 1) - 600 * 360)


def test_each_pulp_and_paper_has_a_cost_stack():
    stack = analysis.explain(engine.solve(packs.pack(MACHINE))).tables["cost_stack"].set_index("product")
    assert stack.loc["Pulp", ["fibre_cost", "processing_cost", "variable_cost"]].tolist() == approx([100, 100, 200])
    assert stack.loc["Paper", ["fibre_cost", "processing_cost", "variable_cost"]].tolist() == approx([80, 130, 210])
    assert "energy_cost" not in stack
    works = analysis.explain(engine.solve(packs.pack(WORKS))).tables["cost_stack"].iloc[0]
    assert works[["energy_cost", "byproduct_credit", "variable_cost"]].tolist() == approx([50, 10, 600 - 360])


def test_margins_are_ranked_by_the_hour_of_the_bottleneck():
    table = analysis.explain(engine.solve(packs.pack(MACHINE))).tables["bottleneck_margins"]
    assert table["group"].tolist() == ["Board", "Paper"]
    assert table["margin_per_hour"].tolist() == approx([50 * 290, 20 * 490])
    assert table["hours"].tolist() == approx([20, 80])


def test_limits_are_ranked_by_one_percent_more_with_their_units():
    demand = MACHINE["demand"].replace("0,1000", "0,4900").replace("500,0", "700,0")
    result = analysis.explain(engine.solve(packs.pack(MACHINE, demand=demand)))
    top = result.tables["marginal_values"].head(2)
    # A tonne of board earns 490, less the 0.4 t of paper that its time would make.
    assert top["value_of_one_percent"].tolist() == approx([49 * (490 - 0.4 * 490), 20 * 490])
    assert top["unit"].tolist() == ["t", "h"]
    assert result.summary[1] == "1 % more of capacity on Machine hours (PM1) adds $9,800 a year, at $9,800 per h."


@pytest.mark.parametrize(
    ("base", "lever", "value", "profit"),
    [
        (MACHINE, Lever("capacity", "Machine hours"), 0.1, MACHINE_PROFIT + 10 * 20 * 490),
        (MACHINE, Lever("freight"), 0.5, MACHINE_PROFIT - 1600 * 10),
        (packs.SMALLEST, Lever("yield"), 0.01, 510 * 500 - 1000 * 50),
        (packs.SMALLEST, Lever("yield", "Pulp"), -0.1, 400 * 500 - 1000 * 50),
    ],
)
def test_a_lever_moves_what_it_says(base, lever, value, profit):
    assert moved(base, lever, value) == approx(profit)


def test_a_better_yield_leaves_less_liquor():
    pack = packs.pack(WORKS, recipe_byproducts="recipe,product,quantity\nKraft,Oil,1")
    better = engine.edit.apply(pack, Lever("yield").changes(pack, 0.01))
    assert better.table("recipe_byproducts")["quantity"].tolist() == approx([1 / 0.51 - 1])


def test_why_not_gives_the_break_even_price():
    # Board at 300 earns 90 a tonne and must match 0.4 x 490, and carry its set-up over the 1,000 t that can be sold.
    recipes = "recipe,output,variable_cost,fixed_cost\nKraft,Pulp,100,\nPaper,Paper,50,\nBoard,Board,50,20000"
    plan = engine.solve(packs.pack(MACHINE, recipes=recipes, demand=MACHINE["demand"].replace("500,0", "300,0")))
    result = analysis.why_not(plan, "product", "Board", 100)
    assert result.figures["break_even_rise"] == approx(0.4 * 490 - 90 + 20_000 / 1000)
    assert (
        result.summary[1]
        == "Board begins to pay when its prices are $126 per t higher: $426 from Boxer, who now pays $300."
    )


def test_the_tornado_has_what_is_not_sold_yet_and_says_what_flips():
    table = analysis.tornado(packs.pack(MACHINE, demand=MACHINE["demand"].replace("500,0", "400,0"))).tables["inputs"]
    board = table.set_index("input").loc["Price of Board"]
    assert board["profit_change_if_higher"] == approx(1000 * (440 - 210 - 0.4 * 490))
    assert (board["decisions_if_lower"], board["decisions_if_higher"]) == ("", "start selling Board")


@pytest.mark.parametrize("first", [100, 250, 400])
def test_of_equal_plans_the_one_compared_against_is_kept(first):
    """Either customer can take everything, at one price, so any split is as good."""
    demand = "customer,group,price,max_volume\nA,Pulp,{0},{1}\nB,Pulp,{0},{2}"
    start = engine.solve(packs.pack(demand=demand.format(600, first, 500 - first)))
    plan = engine.solve(packs.pack(demand=demand.format(570, 500, 500)), start=start)
    assert plan.tables["sales"]["volume"].tolist() == approx([first, 500 - first])
    assert plan.profit == approx(500 * 370)


@pytest.mark.parametrize("kept", ["Left", "Right"])
def test_of_equal_systems_the_one_compared_against_is_kept(kept):
    systems = "system,kind,fixed_cost\nLeft,pulping,{}\nRight,pulping,{}"
    start = engine.solve(packs.pack(systems=systems.format(*((1, 9) if kept == "Left" else (9, 1)))))
    assert engine.solve(packs.pack(systems=systems.format(5, 5)), start=start).tables["systems"]["system"].tolist() == [
        kept
    ]


def test_a_swap_is_called_one():
    pack = mill()
    best, old = engine.solve(pack), engine.solve(engine.edit.apply(pack, Lever("lose_system", "New").changes(pack, 1)))
    assert "replace Old with New" in analysis.compare({"A": old, "B": best}).summary[1]
    assert "keep Old instead of building New" in analysis.compare({"A": best, "B": old}).summary[1]


def test_the_stress_test_says_why_its_mean_differs():
    result = analysis.stress(packs.pack(ranges="input,low,likely,high\nprice,-0.3,0,0"), draws=5)
    # The range's mean is -10 %, which is 60 on each of 500 t.
    assert any("−$30,000 is because the ranges aren't centred on today" in words for words in result.summary)
