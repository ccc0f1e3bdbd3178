"""Today, its mismatches, the steps to the best plan and the actions, on mills small enough to work out in full."""

import itertools

import pytest
from pytest import approx

import engine
from engine.analysis import actions, today
from tests import packs
from tests.browser import ROOT
from tests.random_companies import company
from tests.random_mills import as_pack
from tests.test_cli import run

# A tonne of pulp takes 2 t of chips. On mixed chips it earns 600 - 100 - 100 = 400, and on sorted ones 600 - 40 - 110 =
# 450. The forest has wood for 500 t and the hill for 100 t. Old makes 400 t; New makes 600 t, and is charged 30,000.
MILL = {
    "settings": "setting,value\nformat,2\ndiscount_rate,0",
    "products": "product,kind\nMixed,chip\nSorted,chip\nPulp,pulp",
    "sorting_options": "source,option,max_volume,fixed_cost,actual\n"
    "Forest,Unsorted,1000,,500\nForest,By species,1000,2000,\n"
    "Hill,Unsorted,200,,200\nHill,Graded,200,1000,",
    "sorting_grades": "source,option,product,share,cost\nForest,Unsorted,Mixed,1,50\nForest,By species,Sorted,1,55\n"
    "Hill,Unsorted,Mixed,1,50\nHill,Graded,Sorted,1,55",
    "systems": "system,kind,existing,capital_cost,life_years\nOld,pulping,yes,,\nNew,pulping,no,300000,10",
    "system_equipment": "system,equipment,capacity\nOld,Digester,400\nNew,Digester,600",
    "recipes": "recipe,output,variable_cost,actual\nKraft,Pulp,100,\nFine kraft,Pulp,40,",
    "recipe_inputs": "recipe,product,quantity\nKraft,Mixed,2\nFine kraft,Sorted,2",
    "recipe_equipment": "recipe,equipment,usage\nKraft,Digester,1\nFine kraft,Digester,1",
    "demand": "customer,group,price,max_volume,actual\nMarket,Pulp,600,10000,",
}


def mill(*replacements, **tables):
    text = MILL | tables
    for table, old, new in replacements:
        assert old in text[table]
        text[table] = text[table].replace(old, new)
    return packs.pack(text)


def by_hand(new, forest, hill):
    """The best profit for one choice of the three changes."""
    room, profit = 600 if new else 400, -30_000 * new - 2000 * forest - 1000 * hill
    for margin, volume in sorted([(450 if forest else 400, 500), (450 if hill else 400, 100)], reverse=True):
        profit, room = profit + margin * min(volume, room), max(room - volume, 0)
    return profit


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_today_and_each_step_are_as_worked_by_hand(solver):
    result = today(mill(), solver=solver, gap=1e-9).to_dict()
    choices = list(itertools.product((0, 1), repeat=3))
    steps = [max(by_hand(*choice) for choice in choices if sum(choice) <= count) for count in range(4)]
    assert (result["status"], result["mismatches"]) == ("optimal", [])
    assert result["profit"] == approx(350 * 400)
    assert [(step["changes"], step["profit"]) for step in result["steps"]] == list(enumerate(map(approx, steps)))
    assert (result["best_profit"], result["gain"]) == approx((by_hand(1, 1, 1), by_hand(1, 1, 1) - 350 * 400))
    assert result["no_capital_profit"] == approx(by_hand(0, 1, 0))
    assert result["steps"][1]["actions"] == "Replace Old with New"


def test_the_starter_is_as_the_format_says():
    pack = engine.edit.upgrade(engine.read_pack(ROOT / "sample_data/starter"))
    source, option = pack.table("sorting_options").iloc[0][["source", "option"]]
    result = today(engine.edit.put_row(pack, "sorting_options", source=source, option=option, actual=100_000))
    assert (result.figures["profit"], result.tables["steps"]["profit"][1]) == approx((6_500_000, 7_600_000))
    assert result.summary[-1] == "None of the gain needs capital."


def test_an_actual_never_limits_the_best_plan():
    assert engine.solve(mill(("demand", "10000,", "10000,0"))).profit == approx(by_hand(1, 1, 1))


def test_what_is_not_known_is_chosen_at_its_best():
    result = today(mill(("sorting_options", "200,,200", "200,,")))
    assert result.figures["profit"] == approx(250 * 400 + 100 * 450 - 1000)
    assert result.tables["steps"]["profit"][0] == approx(by_hand(0, 0, 1))


def test_a_wrong_yield_is_a_mismatch_with_the_yield_that_would_do():
    # 700 t of chips give 350 t, not 380: two rows missing by 30 / 380 is worse than one by 60 / 500.
    result = today(mill(("recipes", "Pulp,100,", "Pulp,100,380"), ("demand", "10000,", "10000,380")))
    (row,) = result.to_dict()["mismatches"]
    assert (row["table"], row["key"]) == ("sorting_options", {"source": "Forest", "option": "Unsorted"})
    assert (row["actual"], row["nearest"], result.figures["profit"]) == approx((500, 560, 380 * 400))
    assert f"if Kraft took {700 / 380:.4g} t of Mixed per t, not 2 (Mixed is 60 t short)" in result.summary[2]


def test_an_actual_above_a_limit_names_the_limit():
    result = today(mill(("sorting_options", "1000,,500", "1000,,700")))
    assert result.tables["mismatches"]["nearest"].tolist() == approx([600])
    assert "They would all hold if" in result.summary[2]
    result = today(mill(("sorting_options", "1000,,500", "1000,,"), ("demand", "10000,", "10000,450")))
    assert "if capacity on Digester (Old) were 450, not 400" in result.summary[2]


def test_two_options_at_one_source_cannot_both_hold():
    result = today(mill(("sorting_options", "1000,2000,", "1000,2000,100")))
    assert result.tables["mismatches"]["nearest"].tolist() == [0]
    assert "Forest has an actual under several" in result.summary[2]


def test_rounded_actuals_are_said_to_be_so():
    result = today(mill(("demand", "10000,", "10000,350.1")))
    assert len(result.tables["mismatches"]) == 1 and "may be only their rounding" in result.summary[1]


def test_without_an_existing_system_nothing_runs_and_it_warns():
    result = today(mill(("systems", "pulping,yes", "pulping,no")))
    assert result.figures["profit"] == 0
    assert [problem.column for problem in result.problems] == ["existing"]


def test_today_ignores_statuses_that_the_steps_obey():
    systems = (
        "system,kind,existing,capital_cost,life_years,status\nOld,pulping,yes,,,off\nNew,pulping,no,300000,10,required"
    )
    result = today(mill(systems=systems)).to_dict()
    assert result["profit"] == approx(350 * 400)
    assert [step["profit"] for step in result["steps"][:2]] == [None, approx(by_hand(1, 0, 0))]


def test_a_contract_that_today_cannot_meet_gives_no_figure():
    result = today(mill(demand="customer,group,price,min_volume\nMarket,Pulp,600,450"))
    assert (result.status, result.figures["profit"]) == ("infeasible", None)
    assert result.figures["best_profit"] == approx(by_hand(1, 1, 1))


def test_it_works_on_the_base_tables_of_a_pack_with_periods():
    forecast = "period,table,column,action,value\nA,demand,price,multiply,2"
    assert today(mill(periods="period,years\nA,3", period_changes=forecast)).figures["profit"] == approx(350 * 400)


def test_the_first_figures_come_before_the_steps():
    seen = []
    today(mill(), progress=seen.append)
    assert [("steps" in each.tables, each.figures["profit"]) for each in seen] == [(False, approx(350 * 400))]


def test_actions_come_in_order_of_worth():
    table = actions(engine.solve(mill())).tables["actions"]
    assert table["action"].tolist() == [
        "Replace Old with New",
        "Sort Forest by species",
        "Switch Hill from 'Unsorted' to 'Graded'",
    ]
    best = by_hand(1, 1, 1)
    assert table["yearly_gain"].tolist() == approx(
        [best - by_hand(*each) for each in ((0, 1, 0), (1, 0, 1), (1, 1, 0))]
    )
    assert table["capital_cost"].tolist() == [300_000, 0, 0]


@pytest.mark.slow
def test_the_command_gives_the_keys_of_the_format(tmp_path):
    status, answer = run("today", packs.folder(tmp_path, MILL), "--json", "--solver", "scip")
    assert (status, answer["mismatches"], len(answer["steps"])) == (0, [], 4)
    assert answer["gain"] == approx(answer["best_profit"] - 350 * 400)


def as_if_run(seed, factor=1.0):
    """A random company whose best plan is typed in as its past, with the recipes' actuals multiplied."""
    tables = company(seed, periods=0, capital=False)
    plan = engine.solve(pack := as_pack(tables), gap=1e-9)
    if plan.profit is None or len(plan.tables.get("idle", ())):
        pytest.skip("this seed has no plan that could be today's")
    for system in engine.edit.names(pack, "system"):
        existing = "yes" if system in set(plan.tables["systems"]["system"]) else "no"
        pack = engine.edit.put_row(pack, "systems", system=system, existing=existing)
    for row in plan.tables["sorting"].itertuples():
        pack = engine.edit.put_row(pack, "sorting_options", source=row.source, option=row.option, actual=row.volume)
    for row in plan.tables["recipes"].itertuples():
        pack = engine.edit.put_row(pack, "recipes", recipe=row.recipe, actual=row.volume * factor)
    return pack, plan


@pytest.mark.parametrize("seed", range(6))
def test_a_random_plan_typed_in_as_actuals_comes_back(seed):
    pack, plan = as_if_run(seed)
    result = today(pack, gap=1e-9).to_dict()
    assert result["mismatches"] == []
    assert [result["profit"], *(step["profit"] for step in result["steps"])] == approx([plan.profit] * 5, abs=1e-2)


@pytest.mark.parametrize("seed", range(6))
def test_the_closest_plan_to_random_actuals_misses_no_more_than_a_known_one(seed):
    pack, plan = as_if_run(seed, 1.25)
    known = sum(0.25 * volume / max(1.25 * volume, 1) for volume in plan.tables["recipes"]["volume"])
    assert today(pack, gap=1e-9).tables["mismatches"]["miss"].abs().sum() <= known + 1e-5
