"""What must hold for any pack of format 2, tried on seeded random ones."""

from collections import defaultdict
from functools import cache

import pytest
from pytest import approx

import engine
from engine.analysis import explain, hedge
from engine.analysis.commitments import Commitment
from engine.network.statement import Section
from engine.pack.formats import FORMATS
from engine.pack.scenarios import apply_scenario
from engine.plan.plan import OPTIONAL_TABLES, years_of
from engine.plan.recall import ledger_of
from tests import reference
from tests.random_companies import LARGEST_FLOW, SCENARIOS, STAGE, company
from tests.random_mills import as_pack
from tests.test_export import profit_of
from tests.test_properties import SOLVERS, close_to

SEEDS = range(18)


@cache
def plan_of(seed):
    return engine.solve(as_pack(company(seed)), gap=1e-9)


def profit(mill):
    plan = engine.solve(as_pack(mill), gap=1e-9)
    assert plan.status == "optimal", plan.problems
    return plan.profit


def without(mill, *tables):
    return {name: rows for name, rows in mill.items() if name not in (*tables, "scenarios", "scenario_changes")}


def hedgeable(seed):
    """The futures of a hedge must offer the same choices."""
    mill = company(seed)
    mill["scenario_changes"] = [row for row in mill["scenario_changes"] if row["column"] != "status"]
    return as_pack(mill)


@pytest.mark.parametrize("seed", [*SEEDS, 289])
def test_both_solvers_match_the_reference(seed):
    """The last has a loop that nothing feeds, round which the bounds on flows shrink towards 0."""
    pack = as_pack(company(seed))
    wanted = reference.solve(pack, blank=LARGEST_FLOW)
    for plan in (plan_of(seed), engine.solve(pack, solver="scip", gap=1e-9)):
        assert (plan.status, plan.profit) == (wanted.status, close_to(wanted.profit)), plan.problems


@pytest.mark.parametrize("seed", range(0, 18, 2))
def test_a_scenario_matches_the_reference(seed):
    pack = as_pack(company(seed))
    scenario = list(pack.scenarios)[-1]
    wanted = reference.solve(pack, blank=LARGEST_FLOW, scenario=scenario)
    plan = engine.solve(pack, scenario, solver=SOLVERS[seed // 2 % 2], gap=1e-9)
    assert (plan.status, plan.profit) == (wanted.status, close_to(wanted.profit)), plan.problems


@pytest.mark.parametrize("seed", [0, 8, 10])
def test_a_hedge_matches_the_reference(seed):
    pack = hedgeable(seed)
    wanted, result = reference.hedge(pack, SCENARIOS, LARGEST_FLOW), hedge(pack, gap=1e-9)
    assert (result.status, result.figures["profit"]) == (wanted.status, close_to(wanted.profit)), result.problems


@pytest.mark.parametrize("seed", range(0, 18, 3))
def test_the_exported_model_earns_the_same(seed):
    assert profit_of(plan_of(seed).pack) == close_to(plan_of(seed).profit)


def test_the_random_companies_reach_every_feature():
    cells = [
        (name, *cell) for seed in SEEDS for name, rows in company(seed).items() for row in rows for cell in row.items()
    ]
    filled = {(name, column) for name, column, value in cells if value is not None}
    old, new = (
        {(name, column) for name, table in FORMATS[number].tables.items() for column in table.by_name}
        for number in (1, 2)
    )
    unfilled = {(name, column) for name, column in new - old - filled if name in FORMATS[2].mill_tables}
    assert {each for each in unfilled if each[1] != "actual"} == {("period_changes", "on_top")}
    plans = [plan_of(seed) for seed in SEEDS if plan_of(seed).tables]
    assert len(plans) >= 12
    assert {name for plan in plans for name, table in plan.tables.items() if len(table)} >= {
        "periods",
        *OPTIONAL_TABLES,
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_each_year_s_ledger_balances_and_gives_the_statement(seed):
    for year in years_of(plan_of(seed)) if plan_of(seed).tables else ():
        ledger, came, went = ledger_of(year), defaultdict(float), defaultdict(float)
        for entry in ledger.entries:
            for totals, flows in ((came, entry.outputs), (went, entry.inputs)):
                for node, volume in flows.items():
                    totals[node] += volume
        assert all(came[node] == approx(went[node], abs=1e-5) for node in {*came, *went})
        statement = year.tables["statement"]
        operating = statement[statement["section"] != Section.CAPITAL]
        assert sorted(filter(None, ledger.statement().values())) == approx(sorted(filter(None, operating["amount"])))


@pytest.mark.parametrize("seed", range(0, 18, 2))
def test_margins_reconcile(seed):
    for year in years_of(plan_of(seed)) if plan_of(seed).tables else ():
        tables = explain(plan_of(seed), year.period).tables
        lines = tables["reconciliation"]
        assert lines["amount"][:-1].sum() == close_to(year.profit)
        assert tables["product_margins"]["margin"].sum() == close_to(lines["amount"][0])
        assert tables["customer_margins"]["margin"].sum() == close_to(lines["amount"][0])


@pytest.mark.parametrize("seed", range(0, 18, 2))
def test_a_held_commitment_gives_its_profit_back(seed):
    plan = plan_of(seed)
    if plan.tables:
        held = engine.solve(Commitment.of(plan).held_in(plan.pack), gap=1e-9)
        assert held.profit == close_to(plan.profit), held.problems
        assert Commitment.of(held) == Commitment.of(plan)


@pytest.mark.parametrize("seed", [0, 2, 6])
def test_one_site_equals_none(seed):
    mill = company(seed, sites=0)
    named = mill | {"sites": [{"site": "Mill"}], "systems": [row | {"site": "Mill"} for row in mill["systems"]]}
    assert profit(named) == close_to(profit(mill))


@pytest.mark.parametrize("seed", [0, 2, 6])
def test_like_periods_with_nothing_to_build_repeat_the_one_year_plan(seed):
    mill = without(company(seed, periods=0, capital=False))
    rate = next(row["value"] for row in mill["settings"] if row["setting"] == "discount_rate")
    longer = mill | {"periods": [{"period": "Soon", "years": 1}, {"period": "Later", "years": 3}]}
    assert profit(longer) == close_to(profit(mill) * sum((1 + rate) ** -year for year in (1, 2, 3, 4)))


NAMES = ("product", "group", "source", "supplier", "customer", "system", "equipment", "recipe", "converter", "plant")
NAMES += ("output", "input", "byproduct", "origin", "destination", "site")


def own_mill(seed, letter):
    """One site with a system at each stage, and with names that no other has."""
    mill = without(company(seed, sites=1, periods=0), "settings")
    stages = {"pulping", "papermaking", "utility"} - {row["kind"] for row in mill["systems"]}
    systems = [*mill["systems"], *({"system": f"only {kind}", "kind": kind} for kind in sorted(stages))]
    mill["systems"] = [row | {"site": "North"} for row in systems]
    # A recipe would run on the other site's systems too, if it needed nothing that only these have.
    hosts = [row for row in systems if row["kind"] in ("pulping", "papermaking", "utility")]
    kinds = {row["product"]: row["kind"] for row in mill["products"]}
    mill["system_equipment"] += [{"system": row["system"], "equipment": row["kind"], "capacity": 9000} for row in hosts]
    mill["recipe_equipment"] += [
        {"recipe": row["recipe"], "equipment": STAGE[kinds[row["output"]]], "usage": 1} for row in mill["recipes"]
    ]
    return {
        name: [row | {column: f"{letter} {row[column]}" for column in NAMES if row.get(column)} for row in rows]
        for name, rows in mill.items()
    }


@pytest.mark.parametrize("seed", [4, 8])
def test_sites_with_no_link_and_separate_markets_add_up(seed):
    settings = {"settings": [{"setting": "format", "value": 2}, {"setting": "discount_rate", "value": 0.08}]}
    first, second = own_mill(seed, "A"), own_mill(seed + 1, "B")
    both = {name: first.get(name, []) + second.get(name, []) for name in first | second}
    assert profit(both | settings) == close_to(profit(first | settings) + profit(second | settings))


@pytest.mark.parametrize("seed", [2, 6, 10])
def test_a_lever_acts_on_top_of_a_scenario_and_the_forecast(seed):
    pack = apply_scenario(as_pack(company(seed, periods=3)), "Shock")
    moved = engine.edit.apply(pack, engine.analysis.Lever("price", "").changes(pack, 0.1))
    for period in pack.table("periods")["period"]:
        before, after = (
            engine.Plan("no_solution", each).in_period(period).pack.table("demand") for each in (pack, moved)
        )
        pulp_and_paper = before["group"].str.contains("pulp|paper|converted") & (before["price"] > 0)
        assert after["price"][pulp_and_paper].tolist() == approx((1.1 * before["price"][pulp_and_paper]).tolist())
        side_streams = before["group"].str.contains("bark|liquor|steam|power|energy|residue")
        assert after["price"][side_streams].tolist() == before["price"][side_streams].tolist()
