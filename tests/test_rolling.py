"""Whole roadmaps from the periods' own plans."""

import math
from functools import partial

import numpy as np
import pytest

from engine.checks.check import prepare
from engine.model.build import Future, build
from engine.network.parts import Switch
from engine.solver import plans, rolling
from engine.solver.backend import Result
from engine.solver.exact import Exact, polish
from engine.solver.parts import PartsSearch
from engine.solver.standing import Aim
from tests import reference
from tests.benchmarks.shapes import load
from tests.company_packs import FORMAT_2, machines, rebuild
from tests.searching import fail, program_of, split_of


@pytest.fixture(autouse=True)
def no_hurry(monkeypatch):
    for module in (plans, rolling):
        monkeypatch.setattr(module, "NEAR_SECONDS", 60)


def split_and_search(program, known):
    split = split_of(program)
    return split, PartsSearch(split, np.array(program.ranks), Aim(), partial(polish, program), known, lambda _: None)


def with_own_plans(program, known):
    split, search = split_and_search(program, known)
    return split, search, [part.search(search._queue[0].fixed, 0.0, math.inf, 1, []).values for part in search._parts]


def three_lines(budget):
    """Each new line costs 60,000 and makes 100 t, all of which sells. Each of three periods has this budget."""
    names = ("A", "B", "C")
    return machines(
        settings=FORMAT_2,
        systems="system,kind,line,capital_cost\n" + "\n".join(f"{name},pulping,{name},60000" for name in names),
        system_equipment="system,equipment,capacity\n" + "\n".join(f"{name},Digester,100" for name in names),
        demand="customer,group,price,max_volume\nMarket,Pulp,600,300",
        periods="period,years,capital_budget\n" + "\n".join(f"{year},1,{budget}" for year in (2027, 2028, 2029)),
    )


def lines_by_period(program, split, pieces):
    is_line = np.array([isinstance(key, Switch) and key.id.names[0] in "ABC" for key in program.keys])
    return [round(plan[is_line[part.columns]].sum()) for part, plan in zip(split.parts, pieces, strict=True)]


@pytest.mark.parametrize("target", [0, 1, 2])
@pytest.mark.parametrize(
    ("budget", "wanted", "built"), [(100_000, [1, 3, 3], [1, 2, 3]), (120_000, [2, 3, 3], [2, 3, 3])]
)
def test_a_roadmap_comes_as_near_to_a_period_s_own_plan_as_the_budgets_allow(target, budget, wanted, built):
    """Two budgets of 100,000 add up to three lines, and each pays for only one."""
    program = program_of(three_lines(budget))
    split, search, own = with_own_plans(program, Result("stopped"))
    assert lines_by_period(program, split, own) == wanted
    plan = polish(program, search._rolling._rolled(target, own, None, 0.0))
    assert lines_by_period(program, split, [plan.values[part.columns] for part in split.parts]) == built


def test_an_early_rebuild_is_put_off_until_it_pays_if_there_is_time():
    # New makes 200 t more, and only the last period's demand has room for them.
    pack = rebuild(
        periods="period,years\n2027,2\n2029,2\n2031,2\n2033,2",
        period_changes="period,table,column,action,value\n2033,demand,max_volume,set,500",
    )
    program = program_of(pack)
    built = [isinstance(key, Switch) and key.id.names == ("New",) for key in program.keys]
    early = dict(zip(np.flatnonzero(built).tolist(), (0, 1, 1, 1), strict=True))
    first = Exact("highs", 1e-9, math.inf).solve(program.forcing(early))
    _, search, own = with_own_plans(program, first)
    search._rolling.roll(own, first, 0.0, allowance=-1)
    assert search.result.profit == first.profit
    search._rolling.roll(own, first, 0.0, math.inf)
    assert search.result.profit - first.profit == pytest.approx(4 * 300_000 / 20)
    assert search.result.profit == pytest.approx(reference.solve(pack).profit)


def test_switches_that_are_only_nearly_whole_settle_the_next_period_as_whole(monkeypatch):
    program, mixed = program_of(three_lines(120_000)), rolling.Rolling._mixed
    split, search, own = with_own_plans(program, Result("stopped"))
    monkeypatch.setattr(rolling.Rolling, "_mixed", lambda *given: mixed(*given) + 1e-5)
    plan = polish(program, search._rolling._rolled(0, own, None, 0.0))
    assert lines_by_period(program, split, [plan.values[part.columns] for part in split.parts]) == [2, 3, 3]


def test_letting_the_target_go_leaves_the_futures_their_shared_commitments(monkeypatch):
    pack = prepare(machines(), None)[0]
    program = build([Future(pack, 1 / 3)] * 3).program
    split, search, own = with_own_plans(program, Result("stopped"))
    settled, mixed = [], rolling.Rolling._mixed

    def failing_once(self, index, values, guesses):
        settled.append(not np.isnan(values[split.shared]).any())
        return None if len(settled) == 2 else mixed(self, index, values, guesses)

    monkeypatch.setattr(rolling.Rolling, "_mixed", failing_once)
    assert search._rolling._rolled(2, own, None, 0.0) is not None
    assert split.shared.any() and settled == [True] * 4


def test_a_period_is_rounded_if_the_solver_fails_on_its_cross(monkeypatch):
    program = program_of(three_lines(120_000))
    split, search, own = with_own_plans(program, Result("stopped"))
    monkeypatch.setattr(rolling, "run_inner", lambda *_, **__: fail())
    plan = polish(program, search._rolling._rolled(2, own, None, 0.0))
    assert lines_by_period(program, split, [plan.values[part.columns] for part in split.parts]) == [2, 3, 3]


@pytest.mark.parametrize("mill", ["tiny+sites+periods:580", "tiny+sites+periods+paid+contracts:511"])
def test_three_sites_whose_lines_use_up_the_budget_get_a_roadmap_by_rounding_alone(mill):
    program = program_of(load(mill))
    split, search = split_and_search(program, Result("stopped"))
    values = search._rolling._rolled(0, [None] * len(split.parts), None, 0.0)
    assert polish(program, values).profit > 0
