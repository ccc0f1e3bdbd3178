"""The audit passes a sound plan, and fails it once the plan is altered or the pack no longer allows it."""

from dataclasses import replace
from itertools import combinations

import pandas as pd
import pytest

import engine
from engine.audit.audit import audit
from engine.plan.plan import TABLES
from tests.packs import pack

MILL = {
    "settings": "setting,value\noverhead_cost,100\nequal_sales,no",
    "products": "product,kind\nLogs,log\nChips,chip\nPulp,pulp\nWeak,pulp\nPaper,paper\nReams,converted",
    "sorting_options": "source,option,min_volume,max_volume,fixed_cost,status\n"
    "Forest,Mixed,0,1000,10,optional\nForest,Sorted,0,1000,9000,optional",
    "sorting_grades": "source,option,product,share,cost\nForest,Mixed,Logs,1,40\nForest,Sorted,Logs,1,41",
    "purchases": "supplier,product,cost,min_volume,max_volume\nTrader,Weak,100,0,5000",
    "systems": "system,kind,fixed_cost,capacity,max_chip_grades,status\nChipper,chipping,20,5000,,optional\n"
    "Yard,chip_handling,30,,1,optional\nLine,pulping,40,,,optional\nSpare,pulping,50,,,optional",
    "system_equipment": "system,equipment,capacity\nLine,Digester,5000\nSpare,Refiner,5000",
    "recipes": "recipe,output,variable_cost,fixed_cost,min_output,max_output,status\n"
    "Kraft,Pulp,100,60,0,5000,optional\nSheet,Paper,50,70,0,5000,optional",
    "recipe_inputs": "recipe,product,quantity\nKraft,Chips,2",
    "recipe_equipment": "recipe,equipment,usage\nKraft,Digester,1",
    "recipe_blends": "recipe,product,min_share,max_share\nSheet,Pulp,0,1\nSheet,Weak,0,1",
    "recipe_specs": "recipe,property,min_value,max_value\nSheet,tensile,60,100",
    "product_properties": "product,property,value\nPulp,tensile,100\nWeak,tensile,20",
    "converters": "converter,min_volume,max_volume,status\nCutter,0,5000,optional",
    "conversions": "plant,output,input,quantity,variable_cost,fixed_cost,max_output\n"
    "Chipper,Chips,Logs,1,10,80,5000\nCutter,Reams,Paper,1,100,90,5000",
    "demand": "customer,group,price,transport_cost,min_volume,max_volume\n"
    "Sawmill,Logs,60,5,0,100\nMarket,Paper,800,10,0,300\nMarket,Reams,1200,20,0,100",
}
NUMBERS = ("volume", "blended", "input_volume", "price", "revenue", "amount", "demand", "used", "limit", "share")
FIGURES = [
    (table, column)
    for table, columns in TABLES.items()
    for column in columns
    if column in NUMBERS or column.endswith("cost")
]


@pytest.fixture(scope="module")
def plan():
    return engine.solve(pack(MILL), gap=1e-9)


def faults(plan, **tables):
    return " ".join(problem.message for problem in audit(replace(plan, tables=plan.tables | tables)))


def test_a_sound_plan_passes(plan):
    assert plan.status == "optimal"
    assert not any(table.empty for table in plan.tables.values())
    assert audit(plan) == []


@pytest.mark.parametrize(("table", "column"), FIGURES)
def test_an_altered_figure_fails(plan, table, column):
    for index in plan.tables[table].index:
        altered = plan.tables[table].astype({column: float})
        altered.loc[index, column] += 1
        assert faults(plan, **{table: altered}), altered.loc[index]


@pytest.mark.parametrize("table", TABLES)
def test_a_missing_or_repeated_row_fails(plan, table):
    rows = plan.tables[table]
    for index in rows.index[rows["amount"] != 0] if table == "statement" else rows.index:
        assert faults(plan, **{table: rows.drop(index)}), rows.loc[index]
        assert faults(plan, **{table: pd.concat([rows, rows.loc[[index]]])}), rows.loc[index]


@pytest.mark.parametrize("table", TABLES)
def test_an_unknown_name_fails(plan, table):
    assert faults(plan, **{table: plan.tables[table].assign(**{TABLES[table][0]: "Nobody"})})


@pytest.mark.parametrize("volume", [-1.0, float("nan"), float("inf")])
def test_an_impossible_volume_fails(plan, volume):
    assert "negative or not a number" in faults(plan, purchases=plan.tables["purchases"].assign(volume=volume))


def test_a_statement_with_the_right_sum_and_wrong_lines_fails(plan):
    statement = plan.tables["statement"]
    assert "the statement has" in faults(plan, statement=statement.assign(amount=statement["amount"].to_numpy()[::-1]))
    for first, second in combinations(statement.index, 2):
        moved = statement.copy()
        moved.loc[[first, second], "amount"] += [1, -1]
        assert faults(plan, statement=moved), (first, second)


def test_capacity_lists_every_kind_of_limit(plan):
    capacity = plan.tables["capacity"].set_index(["kind", "name"])
    # 400 t of paper, half of it kraft from 400 t of chips.
    assert capacity.loc[("recipe", "Kraft"), ["used", "limit"]].tolist() == pytest.approx([200, 5000])
    assert capacity.loc[("route", "Chips from Logs at Chipper"), ["used", "limit"]].tolist() == pytest.approx(
        [400, 5000]
    )
    assert capacity.loc[("demand", "Paper to Market"), ["used", "limit"]].tolist() == pytest.approx([300, 300])
    assert "doesn't list" in faults(plan, capacity=plan.tables["capacity"].iloc[:0])


def test_an_altered_profit_fails(plan):
    assert "the profit comes to" in faults(replace(plan, profit=plan.profit + 1))


def test_two_systems_of_a_kind_fail(plan):
    systems = plan.tables["systems"].copy()
    systems.loc[len(systems)] = ["Spare", "pulping", 50.0]
    assert "two systems on one line" in faults(plan, systems=systems)


@pytest.mark.parametrize(
    ("table", "old", "new", "fault"),
    [
        ("settings", "equal_sales,no", "equal_sales,yes", "equal sales"),
        ("settings", "100", "101", "the profit comes to"),
        ("sorting_options", "Mixed,0,1000", "Mixed,0,400", "the volume from Forest"),
        ("sorting_options", "Mixed,0,", "Mixed,900,", "the volume from Forest"),
        ("sorting_options", "9000,optional", "9000,required", "off but required"),
        ("purchases", "0,5000", "0,199", "Weak from Trader"),
        ("purchases", "0,5000", "201,5000", "Weak from Trader"),
        ("systems", "20,5000", "20,399", "the use of Chipper"),
        ("systems", "30,,1", "30,,0", "chip grades"),
        ("systems", "40,,,optional", "40,,,off", "on but off"),
        ("system_equipment", "Digester,5000", "Digester,199", "the use of Digester"),
        ("recipe_equipment", "Digester", "Refiner", "no running system"),
        ("recipes", "60,0,5000", "60,0,199", "the output of Kraft"),
        ("recipes", "60,0,5000", "60,201,5000", "the output of Kraft"),
        ("recipes", "70,0,5000,optional", "70,0,5000,off", "on but off"),
        ("recipe_inputs", "2", "2.1", "Chips in Kraft"),
        ("recipe_blends", "Pulp,0,1", "Pulp,0.6,1", "Pulp in Sheet"),
        ("recipe_blends", "Weak,0,1", "Weak,0,0.4", "Weak in Sheet"),
        ("recipe_specs", "60,100", "61,100", "the tensile of Sheet"),
        ("recipe_specs", "60,100", "0,59", "the tensile of Sheet"),
        ("converters", "0,5000", "101,5000", "the volume at Cutter"),
        ("converters", "0,5000", "0,99", "the volume at Cutter"),
        ("converters", "optional", "off", "on but off"),
        ("conversions", "90,5000", "90,99", "Reams at Cutter"),
        ("demand", "0,300", "0,299", "the sale of Paper"),
        ("demand", "0,300", "301,400", "the sale of Paper"),
    ],
)
def test_a_plan_fails_against_a_pack_that_forbids_it(plan, table, old, new, fault):
    assert fault in faults(replace(plan, pack=pack(MILL, **{table: MILL[table].replace(old, new)})))
