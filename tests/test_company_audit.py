"""The audit of by-products, lines, capital, sites and periods."""

from dataclasses import replace

import pandas as pd
import pytest

import engine
from engine.audit.audit import audit
from engine.plan.plan import OPTIONAL_TABLES, PERIODS
from tests import packs
from tests.company import NET_PRESENT_VALUE, company
from tests.company_cases import POWER, SLUMP
from tests.test_audit import faults

NEW_TABLES = OPTIONAL_TABLES | {"periods": PERIODS}
NUMBERS = ("volume", "amount", "yearly_charge", "start", "years", "weight", "operating_profit", "present_value")
FIGURES = [
    (table, column)
    for table, columns in NEW_TABLES.items()
    for column in columns
    if column in (*NUMBERS, "capital_budget") or column.endswith("cost")
]


@pytest.fixture(scope="module")
def plan():
    return engine.solve(company(), gap=1e-9)


def test_a_sound_plan_passes(plan):
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(NET_PRESENT_VALUE))
    assert not any(plan.tables[name].empty for name in NEW_TABLES)
    assert audit(plan) == []


def first_period_rows(plan, table):
    """And the last row, which is of the other period."""
    rows = plan.tables[table]
    return [*rows.index[rows["period"] == "Soon"][:5], rows.index[-1]]


@pytest.mark.parametrize(("table", "column"), [*FIGURES, ("statement", "amount"), ("statement", "yearly_amount")])
def test_an_altered_figure_fails(plan, table, column):
    for index in first_period_rows(plan, table):
        altered = plan.tables[table].astype({column: float}).fillna({column: 0})
        altered.loc[index, column] += 1
        assert faults(plan, **{table: altered}), altered.loc[index]


@pytest.mark.parametrize("table", NEW_TABLES)
def test_a_missing_or_repeated_row_fails(plan, table):
    rows = plan.tables[table]
    for index in first_period_rows(plan, table):
        assert faults(plan, **{table: rows.drop(index)}), rows.loc[index]
        assert faults(plan, **{table: pd.concat([rows, rows.loc[[index]]])}), rows.loc[index]


@pytest.mark.parametrize(
    ("table", "column"),
    [
        *((table, columns[0]) for table, columns in NEW_TABLES.items()),
        *((table, "period") for table in OPTIONAL_TABLES),
        *(("production", "system"), ("haulage", "origin"), ("haulage", "destination"), ("one_offs", "kind")),
    ],
)
def test_an_unknown_name_fails(plan, table, column):
    assert faults(plan, **{table: plan.tables[table].assign(**{column: "Nobody"})})


@pytest.mark.parametrize(
    "table",
    [
        "purchases",
        "systems",
        "allocation",
        "conversions",
        "sales",
        "capacity",
        "production",
        "byproducts",
        "disposal",
        "idle",
        "one_offs",
    ],
)
def test_a_row_at_the_wrong_site_fails(plan, table):
    rows = plan.tables[table]
    assert faults(plan, **{table: rows.assign(site=rows["site"].replace({"North": "South", "South": "North"}))})


@pytest.mark.parametrize(
    ("table", "old", "new", "fault"),
    [
        ("settings", "rate,0.1", "rate,0.11", "the weight of the period"),
        ("settings", "90000", "49999", "the capital spent"),
        ("periods", "60000", "49999", "in Soon, the capital spent"),
        ("periods", "Later,2", "Later,3", "the years of the period"),
        ("period_changes", "0.9", "0.8", "in Later, the price of Paper"),
        ("sites", "700", "701", "the fixed_cost of North"),
        ("purchases", "0.05", "0.06", "CO2 from Gas from Utility"),
        ("conversions", "Bark,0.1", "Bark,0.2", "Bark from Chips"),
        ("recipe_byproducts", "0.3", "0.4", "CO2 from Kraft"),
        ("disposal", "25,900", "25,249", "the disposal of CO2"),
        ("disposal", "25,900", "26,900", "the cost of CO2"),
        ("systems", "South,Two", "South,One", "two systems on one line"),
        ("systems", "5,60,off", "5,,off", "PM2 is idle, and can't be"),
        ("systems", "5,60,off", "5,61,off", "the idle_cost of PM2"),
        ("systems", "50000,,2", "50001,,2", "the capital cost of PM1"),
        ("systems", "50000,,2", "50000,,3", "the yearly charge for PM1"),
        ("systems", "One,no", "One,yes", "the capital cost of PM1"),
        ("systems", "4000,4", "4001,4", "the closure cost of PM3"),
        ("systems", "South,Three", "South,One", "the closure cost of PM3"),
        ("systems", "utility,North", "utility,South", "Boiler isn't at North"),
        ("recipe_systems", "PM1,2,45", "PM1,0.8,45", "the use of Hours"),
        ("recipe_systems", "PM1,2,45", "PM1,0,45", "no running system"),
        ("recipe_systems", "PM1,2,45", "PM1,2,46", "the cost of Sheet on PM1"),
        ("haulage", "12,800", "12,499", "haulage from North to South"),
        ("haulage", "12,800", "13,800", "the cost of Pulp from North to South"),
        ("haulage", "North,South,Power", "North,South,Gas", "nothing lets Power from North to South go"),
        ("haulage", "North,South,,", "South,North,,", "nothing lets Pulp from North to South go"),
        ("haulage", "Forest,North", "Forest,South", "nothing lets Logs"),
        ("haulage", "Utility,South", "Utility,North", "nothing lets Gas"),
        ("haulage", "South,Cutter", "North,Cutter", "nothing lets Paper"),
        ("transport", "South", "North", "the transport_cost of Paper"),
    ],
)
def test_a_plan_fails_against_a_pack_that_forbids_it(plan, table, old, new, fault):
    assert fault in faults(replace(plan, pack=company(table, old, new)))


def test_a_residue_that_is_let_off_fails():
    tables = {"products": "product,kind\nChips,chip\nPulp,pulp\nPower,energy", "demand": packs.SMALLEST["demand"]}
    plan = engine.solve(packs.pack(POWER | tables))
    as_residue = packs.pack(POWER | tables, products=tables["products"].replace("energy", "residue"))
    assert "Power can't be got rid of" in faults(replace(plan, pack=as_residue))


def test_reselling_fails():
    plan = engine.solve(packs.pack(POWER))
    gives_less = packs.pack(POWER, recipe_byproducts="recipe,product,quantity\nKraft,Power,0.1")
    assert "the sale of Power, beside what is made" in faults(replace(plan, pack=gives_less))


def test_a_system_that_comes_back_fails():
    plan = engine.solve(packs.pack(SLUMP, systems="system,kind,fixed_cost,idle_cost\nLine,pulping,50000,0"))
    assert plan.tables["idle"]["period"].tolist() == ["2031"]
    assert "comes back" in faults(plan, idle=plan.tables["idle"].iloc[:0])
