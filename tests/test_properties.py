"""What must hold for any mill, tried on seeded random ones."""

from functools import cache

import pytest

import engine
from engine.model.build import Future, build
from engine.pack.formats import FORMATS
from tests import reference
from tests.random_mills import NINES, as_pack, in_other_units, loosened, small, tiny

SOLVERS = ("highs", "scip")
SMALL_SEEDS = range(10)


def close_to(profit):
    return None if profit is None else pytest.approx(profit, rel=1e-6, abs=1e-4)


@cache
def small_plan(seed, solver="highs"):
    return engine.solve(as_pack(small(seed)), solver=solver, gap=1e-9)


def assert_matches_enumeration(mill):
    pack = as_pack(mill)
    wanted = reference.enumerate_switches(pack)
    for solver in SOLVERS:
        plan = engine.solve(pack, solver=solver, gap=1e-9)
        assert (plan.status, plan.profit) == (wanted.status, close_to(wanted.profit)), (solver, plan.problems)


@pytest.mark.parametrize("seed", range(12))
def test_tiny_mills_match_enumeration(seed):
    assert_matches_enumeration(tiny(seed))


@pytest.mark.parametrize("seed", range(12, 20))
def test_tiny_mills_with_few_limits_match_enumeration(seed):
    assert_matches_enumeration(tiny(seed, no_limit=(None,), open_share=0.75))


@pytest.mark.parametrize("seed", [2, 32, 34, 114])
def test_tiny_mills_with_huge_limits_match_enumeration(seed):
    """The first two run up to such a limit. The others are unbounded, and SCIP calls their profit infinite."""
    assert_matches_enumeration(tiny(seed, no_limit=(None, NINES, 1e9, 1e10), open_share=0.7))


@pytest.mark.parametrize("seed", SMALL_SEEDS)
def test_both_solvers_match_the_reference_on_small_mills(seed):
    wanted = reference.solve(as_pack(small(seed)))
    for solver in SOLVERS:
        plan = small_plan(seed, solver)
        assert (plan.status, plan.profit) == (wanted.status, close_to(wanted.profit)), (solver, plan.problems)


@pytest.mark.parametrize("seed", SMALL_SEEDS)
def test_loosening_limits_never_lowers_the_profit(seed):
    before, after = small_plan(seed), engine.solve(as_pack(loosened(small(seed), seed)), gap=1e-9)
    if before.profit is not None:
        assert after.profit > before.profit or after.profit == close_to(before.profit)


def decisions(plan, volume=1.0):
    """Volumes by table and name, in the first units. Idle switches that cost nothing may fall either way."""
    names = {"sorting": 2, "purchases": 2, "recipes": 1, "conversions": 3, "sales": 4}
    return {
        (table, *row[:width]): row.volume / volume
        for table, width in names.items()
        for row in plan.tables[table].itertuples(index=False)
        if row.volume
    }


@pytest.mark.parametrize(("volume", "money"), [(1e3, 1), (1e-3, 1), (1, 1e3), (1, 1e-3)], ids=["kg", "kt", "m$", "k$"])
@pytest.mark.parametrize("seed", range(4))
def test_a_change_of_units_changes_no_decision(seed, volume, money):
    before = small_plan(seed)
    after = engine.solve(as_pack(in_other_units(small(seed), volume, money)), solver=SOLVERS[seed % 2], gap=1e-9)
    assert after.status == before.status, after.problems
    if before.profit is not None:
        assert after.profit / money == close_to(before.profit)
        assert decisions(after, volume) == pytest.approx(decisions(before), rel=1e-5)


def test_the_random_mills_are_worth_solving():
    plans = [small_plan(seed) for seed in SMALL_SEEDS]
    assert sum(plan.status == "optimal" and len(plan.tables["recipes"]) > 1 for plan in plans) >= 7
    assert all(30 <= sum(build((Future(plan.pack),)).program.integer) <= 60 for plan in plans)


def test_the_random_mills_fill_every_column_that_the_model_reads():
    mills = [*map(small, SMALL_SEEDS), *map(tiny, range(12))]
    cells = [(name, *cell) for mill in mills for name, rows in mill.items() for row in rows for cell in row.items()]
    filled = {(name, column) for name, column, value in cells if value is not None}
    columns = {(name, column) for name in FORMATS[1].mill_tables for column in FORMATS[1].tables[name].by_name}
    assert columns - filled == {("products", "unit"), ("products", "tonnes_per_unit")}
    assert {NINES, "required", "off", "yes"} <= {value for *_, value in cells}
