"""Fibreplan's own branch and bound, forced on mills that are small enough for the plain formulation."""

import itertools
import math
import time
from copy import deepcopy
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import engine
from engine.model.build import build_one
from engine.network.activities import Deliver, Sell
from engine.network.compile import network_of
from engine.network.horizon import horizon_of
from engine.network.parts import SwitchId, SwitchKind
from engine.plan.recall import switches_on
from engine.planning import solve as planner
from engine.program.bounds import flow_bounds
from engine.program.cuts import Cuts
from engine.program.reduce import Reduced
from engine.solver import backend, effort, exact, ground, plans, search, simplex, steps, tree
from engine.solver.backend import Result
from engine.solver.branch import Branch
from engine.solver.experience import Experience
from engine.solver.standing import Aim, Standing
from tests import reference
from tests.benchmarks.shapes import load
from tests.random_mills import NINES, as_pack, in_other_units, small, tiny
from tests.searching import (
    SOLVERS,
    assert_finds,
    close_to,
    fail,
    force_the_search,
    ground_of,
    look_nearby_at_once,
    program_of,
    run_out_of_time,
    solve_truthfully,
)


@cache
def case(seed):
    pack = as_pack(small(seed))
    return pack, reference.solve(pack)


@pytest.fixture(autouse=True)
def fallbacks(monkeypatch):
    return force_the_search(monkeypatch)


@pytest.mark.parametrize("seed", [*range(8), *range(10, 22)])
def test_the_tree_proves_the_reference_profit(seed, monkeypatch, fallbacks):
    monkeypatch.setattr(planner, "cores", lambda: 1 + seed // 2 % 2)
    if seed % 3:
        monkeypatch.setattr(ground, "MANY_MINOR", 0)
    if seed % 3 == 2:
        monkeypatch.setattr(plans, "NEAR_SECONDS", 0)
        monkeypatch.setattr(steps, "TURN_SECONDS", 1e-9)
    if seed % 4 == 0:
        look_nearby_at_once(monkeypatch)
    pack, wanted = case(seed)
    assert_finds(pack, wanted, solver=SOLVERS[seed % 2])
    assert wanted.status == "infeasible" or not fallbacks


@pytest.mark.parametrize("seed", [127, 139])
def test_a_plan_that_scip_proves_below_the_cutoff_does_not_end_the_tree(seed, fallbacks):
    assert_finds(*case(seed), solver="scip")
    assert not fallbacks


def test_a_branch_that_scip_could_not_finish_is_not_given_to_it_again_for_its_lower_bound(monkeypatch):
    own = ground_of(program_of(load("tiny+no-yard:3")))
    whole = tree.Tree(own, fail, Experience(len(own.switches)))
    *_, branch = whole.opening()
    monkeypatch.setattr(type(branch), "has_chosen", True)
    whole.floor = 0.97 * branch.bound
    standing = Standing(whole, Aim(), fail)
    assert steps._suits_the_solver(branch, standing)
    with monkeypatch.context() as patch:
        patch.setattr(steps, "FEW_FREE", 5)
        assert not steps._suits_the_solver(branch, standing)
    monkeypatch.setattr(steps, "run_inner", lambda *_, **__: Result("stopped", bound=0.971 * branch.bound))
    [failed] = steps._handed_over(branch, standing)
    assert failed.bound == 0.971 * branch.bound and not steps._suits_the_solver(failed, standing)


@pytest.mark.parametrize("seed", range(10))
def test_the_tree_matches_enumeration_with_blank_and_huge_limits(seed):
    pack = as_pack(tiny(seed, no_limit=(None, NINES), open_share=0.6))
    assert_finds(pack, reference.enumerate_switches(pack), solver=SOLVERS[seed % 2])


def test_the_mills_have_what_could_break_a_cut():
    mills = [small(seed) for seed in range(8)]
    assert any((row["fixed_cost"] or 0) < 0 for mill in mills for row in mill["recipes"])
    assert any(row["price"] < 0 for mill in mills for row in mill["demand"])
    assert any(row["min_volume"] for mill in mills for row in mill["demand"])
    assert sum(case(seed)[1].status == "optimal" for seed in range(8)) >= 6
    networks = [network_of(case(seed)[0]) for seed in range(10, 22)]
    pooled = [{deliver.market for deliver in network.activities(Deliver)} for network in networks]
    assert any(
        sell.market in markets for network, markets in zip(networks, pooled) for sell in network.activities(Sell)
    )


@pytest.mark.parametrize("seed", [0, 2, 3, 4])
def test_no_cut_removes_a_plan(seed):
    rng, model = np.random.default_rng(seed), build_one(horizon_of(case(seed)[0]))[0]
    matrix = model.program.matrix(flow_bounds(model.program, np.minimum(model.program.upper, 1e4)))
    cuts, width = Cuts(matrix), len(matrix.profit)
    points = [matrix.upper * rng.random(width) ** power for power in (1, 1, 2, 4, 8)]
    found = Reduced.whole(model.program.columns())
    for point in points:
        found = found.with_cuts(*cuts.violated(point, 10_000, least=0))
    rows = found.matrix
    assert len(found.rows) > 20
    for aim in rng.choice(len(found.rows), 8):  # each objective leans against one cut
        profit = rng.normal(size=width) / np.maximum(matrix.upper, 1)
        profit[rows.column[rows.row == aim]] += rows.value[rows.row == aim]
        values = backend.run(replace(matrix, profit=profit), gap=0.01, lean=True).values
        terms = rows.value * values[rows.column]
        excess = np.bincount(rows.row, terms) - rows.row_upper
        assert np.all(excess <= 1e-6 * np.bincount(rows.row, np.abs(rows.value)) + 1e-4)


@pytest.mark.parametrize("gap", [0.02, 0.3, 2])
@pytest.mark.parametrize("seed", [0, 2, 3, 4])
def test_a_loose_gap_keeps_the_bound_true(seed, gap):
    pack, wanted = case(seed)
    plan, reports = solve_truthfully(pack, wanted.profit, gap=gap, solver=SOLVERS[seed % 2])
    assert plan.status == "optimal" and reports
    assert plan.bound - plan.profit <= gap * abs(plan.profit) + 1e-4


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_a_price_change_starts_from_the_old_decisions(seed):
    before, mill = engine.solve(case(seed)[0]), small(seed)
    for row in mill["demand"]:
        row["price"] *= 1.001
    wanted = reference.solve(pack := as_pack(mill))
    plan, reports = solve_truthfully(pack, wanted.profit, start=before)
    assert switches_on(reports[0]) == switches_on(before) and reports[0].bound is None
    assert (plan.status, plan.profit) == ("optimal", close_to(wanted.profit))


@pytest.mark.parametrize("seed", [0, 2, 3])
@pytest.mark.parametrize(("table", "kind"), [("systems", "system"), ("recipes", "recipe")])
def test_a_start_that_is_now_forbidden_does_no_harm(seed, table, kind):
    before, mill = engine.solve(case(seed)[0]), deepcopy(small(seed))
    for row in mill[table]:
        if SwitchId(SwitchKind(kind), (row[kind],)) in switches_on(before):
            row["status"] = "off"
    assert_finds(pack := as_pack(mill), reference.solve(pack), start=before)


def test_a_start_whose_lp_fails_does_no_harm(monkeypatch):
    before, calls, polish = engine.solve(case(2)[0]), itertools.count(), exact.polish
    monkeypatch.setattr(exact, "polish", lambda *arguments: polish(*arguments) if next(calls) else fail())
    assert_finds(*case(0), start=before)


def test_an_unchanged_pack_is_solved_again_only_for_a_closer_gap(monkeypatch):
    pack, wanted = case(0)
    rough = engine.solve(pack, gap=0.5)
    assert_finds(pack, wanted, start=rough)
    monkeypatch.setattr(exact.Exact, "solve", None)
    again = engine.solve(as_pack(small(0)), gap=0.5, start=rough)
    assert (again.status, again.profit) == ("optimal", rough.profit)


@pytest.mark.parametrize("seed", [0, 3])
def test_time_may_run_out_at_any_point(seed, monkeypatch):
    (pack, wanted), statuses = case(seed), set()
    for readings in (0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144):
        run_out_of_time(monkeypatch, readings)
        plan, _ = solve_truthfully(pack, wanted.profit, time_limit=1000, solver=SOLVERS[seed % 2])
        assert plan.status in ("feasible", "no_solution") or plan.profit == close_to(wanted.profit)
        statuses.add(plan.status)
    assert "no_solution" in statuses


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("good", [0, 2, 5])
def test_a_failing_lp_falls_back_to_the_right_answer(good, threads, monkeypatch, fallbacks):
    calls, solve = itertools.count(), simplex.Simplex.solve
    monkeypatch.setattr(simplex.Simplex, "solve", lambda *given: (solve if next(calls) < good else fail)(*given))
    monkeypatch.setattr(planner, "cores", lambda: threads)
    assert_finds(*case(0))
    assert fallbacks


@pytest.mark.parametrize("seed", [0, 3, 5])
def test_lps_that_go_round_in_circles_are_solved_afresh_with_their_ties_broken(seed, monkeypatch, fallbacks):
    solve = simplex.Simplex.solve
    monkeypatch.setattr(simplex.Simplex, "solve", lambda lp, *given: (solve if lp.breaks_ties else fail)(lp, *given))
    assert_finds(*case(seed))
    assert not fallbacks


@pytest.mark.parametrize("first", [2, 4, 6])
def test_a_branch_whose_lp_fails_starts_again_and_the_search_goes_on(first, monkeypatch, fallbacks):
    calls, expand = itertools.count(), search.expand
    monkeypatch.setattr(search, "expand", lambda *given: (fail if first <= next(calls) < first + 2 else expand)(*given))
    monkeypatch.setattr(steps, "TURN_GAP", 0)
    assert_finds(pack := load("tiny+no-yard:3"), reference.solve(pack))
    assert next(calls) > first + 2 and not fallbacks


def test_a_search_that_fails_keeps_its_bound_if_the_solver_gets_no_closer(monkeypatch):
    run, pack = exact.run, load("tiny+no-yard:3")
    far_off = Result("stopped", bound=1e12)
    monkeypatch.setattr(search, "expand", fail)
    monkeypatch.setattr(exact, "run", lambda lp, *a, **k: far_off if lp.integer.any() else run(lp, *a, **k))
    plan, best = engine.solve(pack), reference.solve(pack).profit
    assert plan.status == "feasible" and best <= plan.bound < 1.2 * best


def test_dives_that_find_nothing_get_a_plan_from_the_solver_and_go_on_to_the_best(monkeypatch, fallbacks):
    dive, asked = search.Search._dive, []

    def only_from_a_plan(self, branch, hope):
        return dive(self, branch, hope) if asked else self._push(branch, hope)

    def any_plan(own, _):
        asked.append(plans.any_plan(own, 120))
        return asked[-1]

    monkeypatch.setattr(search, "rounded", lambda *_: [])
    monkeypatch.setattr(search, "any_plan", any_plan)
    monkeypatch.setattr(search.Search, "_dive", only_from_a_plan)
    monkeypatch.setattr(effort, "STUCK", 0)
    assert_finds(pack := load("tiny+contracts:1"), reference.solve(pack))
    assert len(asked) == 1 and asked[0] is not None and not fallbacks


def test_the_solver_is_not_asked_for_any_plan_once_no_branch_is_open(monkeypatch):
    own, asked = ground_of(program_of(load("tiny:1"))), []
    monkeypatch.setattr(search, "any_plan", lambda *_: asked.append(True))
    whole = tree.Tree(own, fail, Experience(len(own.switches)))
    whole.effort.tried(effort.Way.DIVE, effort.STUCK)
    stuck = search.Search(whole, Aim())
    stuck._settle_for_any_plan()
    assert not asked
    stuck._push(whole.root, math.inf)
    stuck._settle_for_any_plan()
    assert asked


def test_each_turn_for_any_plan_waits_for_four_times_the_diving_and_gets_twice_that():
    own, turns = effort.Effort(), []
    for _ in range(8):
        own.tried(effort.Way.DIVE, 0.5)
        turns.append(own.turn_for_any_plan())
    assert turns == [0, 2 * 1, 0, 0, 0, 0, 0, 2 * 4]


def test_a_helper_makes_a_plan_while_a_slow_root_is_being_cut(monkeypatch, fallbacks):
    opening, planned = tree.Tree.opening, []

    def slowly(self):
        first, *rest = opening(self)
        yield first
        until = time.monotonic() + 120
        while len(self.plans) < 2 and time.monotonic() < until:  # the first is the empty start
            time.sleep(0.01)
        planned.append(self.plans[-1].profit)
        yield from rest

    monkeypatch.setattr(tree.Tree, "opening", slowly)
    monkeypatch.setattr(search, "FIRST_PLAN_WAITS", -1)
    monkeypatch.setattr(ground, "MANY_MINOR", 0)
    monkeypatch.setattr(planner, "cores", lambda: 2)
    assert_finds(pack := load("tiny:1"), reference.solve(pack))
    assert math.isfinite(planned[0]) and not fallbacks


def test_a_search_that_ends_while_its_root_is_being_cut_has_the_bound_so_far(monkeypatch):
    opening, bounds = tree.Tree.opening, []

    def cut_short(self):
        bounds.append((first := next(opening(self))).bound)
        yield first
        run_out_of_time(monkeypatch, 0)
        fail()

    monkeypatch.setattr(tree.Tree, "opening", cut_short)
    pack, answer = case(0)
    plan = engine.solve(pack, time_limit=1000)
    assert (plan.status, plan.bound) == ("no_solution", bounds[0])
    assert plan.bound >= answer.profit


def test_a_solver_that_denies_a_known_plan_proves_nothing(monkeypatch):
    before, mill, run = engine.solve(case(0)[0]), small(0), exact.run
    mill["demand"][0]["price"] += 1
    denial = backend.Result("infeasible", bound=-math.inf)
    monkeypatch.setattr(simplex.Simplex, "solve", fail)
    monkeypatch.setattr(exact, "run", lambda lp, *a, **k: denial if lp.integer.any() else run(lp, *a, **k))
    plan = engine.solve(as_pack(mill), start=before)
    assert (plan.status, plan.bound) == ("feasible", None)


@pytest.mark.parametrize(("volume", "money"), [(1e3, 1), (1e-3, 1), (1, 1e3), (1e-3, 1e-3), (1e6, 1e4)])
@pytest.mark.parametrize("seed", [0, 3])
def test_a_change_of_units_changes_no_profit(seed, volume, money, fallbacks):
    wanted = reference.Answer("optimal", case(seed)[1].profit * money)
    assert_finds(as_pack(in_other_units(small(seed), volume, money)), wanted, solver=SOLVERS[seed % 2])
    assert not fallbacks


def test_an_lp_that_cycles_is_given_up():
    pack = as_pack(tiny(1010, no_limit=(1e9, 1e10, None), open_share=0.8))
    assert_finds(pack, reference.enumerate_switches(pack), time_limit=20)


@pytest.mark.parametrize("seed", range(6))
def test_mills_without_a_yard_match_the_plain_model(seed, monkeypatch):
    monkeypatch.setattr(ground, "MANY_MINOR", 100 * (seed % 2))
    mill = small(seed, open_share=0)
    mill["systems"] = [row for row in mill["systems"] if row["kind"] != "chip_handling"]
    pack = as_pack(mill)
    plan, plain = engine.solve(pack, gap=1e-9), reference.solve(pack)
    assert (plan.status, plan.profit) == (plain.status, pytest.approx(plain.profit, rel=1e-6))


@pytest.mark.parametrize("name", ["tiny:1", "tiny+no-yard+blank+equal:3"])
def test_a_random_mill_loses_no_plan_when_branches_are_shelved_to_save_memory(name, monkeypatch, fallbacks):
    shelved, shelve = [], tree.Queue._shelve
    monkeypatch.setattr(steps, "TURN_SECONDS", 1e-9)
    monkeypatch.setattr(tree, "FEWEST_SOLVED", 4)
    monkeypatch.setattr(tree.Tree, "queue", lambda self: tree.Queue(self.root, 0))
    monkeypatch.setattr(tree.Queue, "_shelve", lambda self: shelved.append(shelve(self)))
    assert_finds(pack := load(name), reference.solve(pack))
    assert shelved and not fallbacks


def test_a_full_queue_lets_go_of_the_lp_whose_turn_comes_last(monkeypatch):
    monkeypatch.setattr(tree, "FEWEST_SOLVED", 3)
    root = Branch.root(whole := ground_of(program_of(load("tiny:1"))), whole.free)
    soon, late = root.solved().narrowed(), root.solved().narrowed()
    queue = tree.Queue(root, memory=0)
    for branch, bound, hope in [(soon, 9, -50), (soon, 1, 0), (late, 5, 5), (late, 4, 4)]:
        queue.push(replace(branch, bound=bound), hope)
    left = [(branch.region, branch.bound, hope) for branch, hope in queue.entries.values()]
    assert left == [(soon.region, 9, -50), (soon.region, 1, 0), (root.region, 5, 5), (root.region, 4, 4)]


@pytest.mark.parametrize(("leeway", "order"), [(0, [9, 8, 7, 1]), (1.5, [9, 7, 8, 1]), (2.5, [7, 8, 9, 1])])
def test_one_of_the_latest_branches_goes_first_only_within_the_leeway(leeway, order, monkeypatch):
    monkeypatch.setattr(tree, "LATEST", 2)
    root = Branch.root(whole := ground_of(program_of(load("tiny:1"))), whole.free)
    queue = tree.Queue(root, tree.MEMORY)
    for bound in (9, 8, 7, 1):
        queue.push(replace(root, bound=bound), bound)
    assert [queue.pop_by_bound(leeway)[0].bound for _ in order] == order
    assert queue.best() == -math.inf


@pytest.mark.parametrize(
    "name",
    [
        "tiny:1",
        "tiny+no-yard+paid:2",
        "tiny+no-yard+blank+equal:3",
        "tiny+contracts+thin:4",
        "tiny+lines+no-yard+contracts:5",
    ],
)
def test_each_shape_of_the_benchmark_s_random_mills_matches_the_plain_model(name, fallbacks):
    pack = load(name)
    assert_finds(pack, reference.solve(pack))
    assert not fallbacks
