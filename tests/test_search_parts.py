"""The search that plans each period and each future by itself, forced on small companies."""

import itertools
import math
import time
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import engine
from engine.checks.check import prepare
from engine.model.build import Future, build
from engine.model.caution import add_caution
from engine.planning import solve as planner
from engine.solver import exact, ground, parts, rolling, simplex, whole
from engine.solver.backend import Result, run
from engine.solver.standing import Aim
from tests import reference
from tests.benchmarks.shapes import load
from tests.random_companies import LARGEST_FLOW, company
from tests.random_mills import as_pack, small
from tests.searching import (
    SOLVERS,
    assert_finds,
    close_to,
    fail,
    force_the_search,
    look_nearby_at_once,
    program_of,
    run_out_of_time,
    solve_truthfully,
    split_of,
)


@pytest.fixture(autouse=True)
def fallbacks(monkeypatch):
    return force_the_search(monkeypatch)


@cache
def case(seed):
    pack = as_pack(company(seed, sites=1 + seed % 2, periods=2 + seed // 2 % 2))
    return pack, reference.solve(pack, blank=LARGEST_FLOW)


def solvable(count):
    return list(itertools.islice((seed for seed in range(40) if case(seed)[1].status == "optimal"), count))


def with_futures(mill):
    changes = (("Slump", "demand", "price", 0.7), ("Boom", "demand", "price", 1.3), ("Dear", "purchases", "cost", 1.5))
    rows = [dict(zip(("scenario", "table", "column", "value"), row), action="multiply") for row in changes]
    return as_pack(mill | {"scenarios": [{"scenario": row[0]} for row in changes], "scenario_changes": rows})


@pytest.mark.parametrize("seed", range(12))
def test_random_roadmaps_get_the_reference_profit(seed, monkeypatch, fallbacks):
    monkeypatch.setattr(planner, "cores", lambda: 1 + seed // 6)
    monkeypatch.setattr(ground, "MANY_MINOR", 100 * (seed % 3))
    if seed % 4 == 1:
        look_nearby_at_once(monkeypatch)
    pack, wanted = case(seed)
    assert len(split_of(program_of(pack)).parts) == 2 + seed // 2 % 2
    assert_finds(pack, wanted, solver=SOLVERS[seed // 4 % 2])
    assert wanted.status == "infeasible" or not fallbacks


@pytest.mark.parametrize(("index", "whole_share"), [(0, 0), (1, 0), (2, 0), (0, 0.3), (1, 0.3), (2, 1e6)])
def test_unfair_prices_and_no_rolling_plans_still_prove_a_random_roadmap(index, whole_share, monkeypatch, fallbacks):
    pack, wanted = case(solvable(3)[index])
    program, rng, splits, disputed = program_of(pack), np.random.default_rng(index), [], parts.PartsSearch._disputed
    for part in program.parts:
        part.prices = {column: price * rng.uniform(0, 2) for column, price in part.prices.items()}
    monkeypatch.setattr(whole, "BEHIND", whole_share)
    monkeypatch.setattr(whole, "SHORTEST_TURN", 1e-9)
    monkeypatch.setattr(rolling.Rolling, "roll", lambda *_: None)
    monkeypatch.setattr(parts.PartsSearch, "_disputed", lambda *given: splits.append(disputed(*given)) or splits[-1])
    reports = []
    result = exact.Exact("highs", 1e-9, math.inf, report=reports.append).solve(program)
    assert (result.ending, result.profit) == ("optimal", close_to(wanted.profit))
    assert min(report.bound for report in [*reports, result]) == close_to(wanted.profit)
    count = sum(switch is not None for switch in splits)
    assert (count == 1 if whole_share > 1 else count > 0) and not fallbacks


@pytest.mark.parametrize("name", ["mill 0", "mill 3", "company 0", "company 1"])
def test_random_futures_share_their_commitments_as_in_the_reference(name, fallbacks):
    kind, number = name.split()
    seed = int(number) if kind == "mill" else solvable(2)[int(number)]
    pack = with_futures(small(seed) if kind == "mill" else company(seed, sites=1 + seed % 2, periods=2))
    chances = {"Slump": 0.3, "Boom": 0.5, "Dear": 0.2}
    program = build([Future(prepare(pack, future)[0], chance) for future, chance in chances.items()]).program
    assert len(split_of(program).parts) == (3 if kind == "mill" else 6)
    result = exact.Exact("highs", 1e-9, math.inf, 2).solve(program)
    assert (result.ending, result.profit) == ("optimal", close_to(reference.hedge(pack, chances, LARGEST_FLOW).profit))
    assert not fallbacks


def test_the_pieces_profits_add_up_and_every_row_is_in_one():
    split = split_of(program_of(case(solvable(1)[0])[0]))
    values, pieces = np.random.default_rng(0).random(len(split.shared)), [*split.parts, split.link]
    total = sum(piece.matrix.profit @ values[piece.columns] + piece.matrix.offset for piece in pieces)
    assert total == pytest.approx(split.whole.profit @ values + split.whole.offset)

    def rows(matrix, own):
        sums = np.bincount(matrix.row, matrix.value * own[matrix.column], len(matrix.row_lower))
        return set(zip(matrix.row_lower, sums, matrix.row_upper))

    assert set().union(*(rows(each.matrix, values[each.columns]) for each in pieces)) == rows(split.whole, values)


def test_the_link_of_a_five_period_mill_with_budgets_is_solved_to_the_end():
    program = program_of(load("tiny+lines+periods:1"))
    split, aim = split_of(program), Aim(until=time.monotonic() + 120)  # only so that a failure ends
    search = parts.PartsSearch(split, np.array(program.ranks), aim, fail, Result("stopped"), fail)
    link = search._link(search._queue[0].fixed)
    assert (link.ending, link.profit) == ("optimal", close_to(run(split.link.matrix, "scip").profit))


def test_caution_ties_the_futures_flows_together_so_they_are_not_split():
    pack = with_futures(small(0))
    model = build([Future(prepare(pack, future)[0], 0.5) for future in ("Slump", "Boom")])
    assert split_of(model.program)
    add_caution(model, 0.5, 0.5, 1e6)
    assert split_of(model.program) is None


@pytest.mark.parametrize("gap", [0.02, 2])
def test_a_loose_gap_keeps_a_roadmap_s_bound_true(gap):
    pack, wanted = case(solvable(1)[0])
    plan, _ = solve_truthfully(pack, wanted.profit, gap=gap)
    assert plan.status == "optimal" and plan.bound - plan.profit <= gap * abs(plan.profit) + 1e-4


def test_a_random_roadmap_s_time_may_run_out_at_any_point(monkeypatch):
    (pack, wanted), statuses = case(solvable(1)[0]), set()
    for readings in (0, 2, 5, 13, 34, 89, 233, 610):
        run_out_of_time(monkeypatch, readings)
        plan, _ = solve_truthfully(pack, wanted.profit, time_limit=1000)
        assert plan.status in ("feasible", "no_solution") or plan.profit == close_to(wanted.profit)
        statuses.add(plan.status)
    assert "no_solution" in statuses and len(statuses) > 1


@pytest.mark.parametrize("good", [0, 2])
def test_a_failing_lp_in_a_period_falls_back_to_the_right_answer(good, monkeypatch, fallbacks):
    calls, solve = itertools.count(), simplex.Simplex.solve
    monkeypatch.setattr(simplex.Simplex, "solve", lambda *given: (solve if next(calls) < good else fail)(*given))
    assert_finds(*case(solvable(1)[0]))
    assert fallbacks


def test_a_roadmap_starts_from_an_earlier_one():
    pack, wanted = case(solvable(1)[0])
    rough = engine.solve(pack, gap=0.5)
    plan, reports = solve_truthfully(pack, wanted.profit, start=replace(rough))
    assert reports[0].profit >= rough.profit - 1e-4 and plan.profit == close_to(wanted.profit)
