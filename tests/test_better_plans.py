"""The ways from a plan to a better one, each by itself, and the time that they get."""

import math

import numpy as np
import pytest

from engine.program.program import Gate, Program, Rank, Row
from engine.solver import plans
from engine.solver.branch import Branch
from engine.solver.effort import MOST, SHARES, Effort, Way
from engine.solver.exact import polish
from engine.solver.nearby import Nearby
from tests.searching import ground_of


def two_lines_and_two_recipes():
    """Up to 100 t. The small line passes 60 t for 100, and the big one all for 200. Recipes earn 10 or 12 a tonne."""
    program = Program()
    small, big = (program.variable(name, upper=1, integer=True, rank=Rank.LINE) for name in ("small", "big"))
    poor, rich = (program.variable(name, upper=1, integer=True, rank=Rank.RECIPE) for name in ("poor", "rich"))
    flows = [program.variable(name, upper=100) for name in ("of poor", "of rich")]
    program.objective = {small: -100, big: -200, poor: -50, rich: -50, flows[0]: 10, flows[1]: 12}
    program.rows = [Row("one line", {small: 1, big: 1}, upper=1)]
    program.gates = [Gate("line", dict.fromkeys(flows, 1), {small: 60, big: 100})]
    program.gates += [Gate("recipe", {flow: 1}, {switch: 100}) for flow, switch in zip(flows, (poor, rich))]
    return program


@pytest.mark.parametrize(
    ("is_wide", "holds_the_small_line", "profit"),
    [(False, False, 60 * 12 - 150), (True, False, 100 * 12 - 250), (True, True, 60 * 12 - 150)],
)
def test_only_a_wide_look_changes_a_line_that_is_free(is_wide, holds_the_small_line, profit):
    program = two_lines_and_two_recipes()
    ground = ground_of(program)
    plan, nearby, fixed = polish(program, np.array([1, 0, 1, 0, 0, 0.0])), Nearby(ground, is_wide), ground.free.copy()
    assert plan.profit == pytest.approx(60 * 10 - 150)
    if holds_the_small_line:
        fixed[0] = 1
    for _ in range(30):
        if (values := nearby.better(plan, fixed)) is not None:
            plan = max(plan, polish(program, ground.narrowed(values)), key=lambda each: each.profit)
    assert plan.profit == pytest.approx(profit)


def test_a_near_look_plans_afresh_once_the_best_plan_has_another_line(monkeypatch):
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    program = two_lines_and_two_recipes()
    ground = ground_of(program)
    nearby = Nearby(ground, is_wide=False)
    nearby._share = 0  # so that a try by lot keeps the poor recipe on
    small, big = (polish(program, np.array([*lines, 1, 0, 0, 0.0])) for lines in ((1, 0), (0, 1)))
    nearby.better(small, ground.free)
    assert ground.whole.matrix.earns(nearby.better(big, ground.free)) == pytest.approx(100 * 12 - 250)


@pytest.mark.parametrize(("holds_the_small_line", "profit"), [(False, 100 * 12 - 250), (True, 60 * 12 - 150)])
def test_a_cross_takes_the_line_of_one_plan_and_the_recipe_of_another(holds_the_small_line, profit, monkeypatch):
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    ground = ground_of(two_lines_and_two_recipes())
    small_and_rich, big_and_poor, fixed = (
        np.array([1, 0, 0, 1, 0, 0.0]),
        np.array([0, 1, 1, 0, 0, 0.0]),
        ground.free.copy(),
    )
    if holds_the_small_line:
        fixed[0] = 1
    values = plans.crossed(Branch.root(ground, ground.free), fixed, [small_and_rich, big_and_poor], -math.inf)
    assert ground.whole.matrix.earns(values) == pytest.approx(profit)


def test_a_cross_keeps_what_both_plans_have(monkeypatch):
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    ground = ground_of(two_lines_and_two_recipes())
    poor = [np.array([*lines, 1, 0, 0, 0.0]) for lines in ((1, 0), (0, 1))]
    values = plans.crossed(Branch.root(ground, ground.free), ground.free, poor, -math.inf)
    assert ground.whole.matrix.earns(values) == pytest.approx(100 * 10 - 250)


def test_only_dives_earn_time_at_first_and_all_earn_less_as_nothing_is_gained():
    effort = Effort(patience=2)
    effort.work(1)
    assert effort.credit == dict.fromkeys(Way, 0) | {Way.DIVE: SHARES[Way.DIVE] / 2}
    effort.work(98)
    assert effort.credit[Way.WIDE] == pytest.approx(SHARES[Way.WIDE] * 0.4 * 98)


def test_other_grades_are_tried_early_and_up_to_their_share_whether_they_pay_or_not():
    effort = Effort(patience=2)
    effort.work(0.4)
    assert not effort.is_due(Way.GRADES)
    effort.work(0.6)
    effort.tried(Way.GRADES, 0.9 * MOST)
    assert effort.is_due(Way.GRADES) and not effort.is_due(Way.WIDE)
    effort.tried(Way.GRADES, 0.2 * MOST, has_paid=True)
    assert not effort.is_due(Way.GRADES)


def test_a_try_that_pays_earns_more_and_one_that_does_not_is_charged():
    effort = Effort()
    effort.tried(Way.NEAR, 0.5, has_paid=True)
    effort.tried(Way.WIDE, 0.5)
    assert (effort.credit[Way.NEAR], effort.credit[Way.WIDE]) == (2, -0.5)


def test_looks_that_keep_paying_get_no_more_than_their_share():
    effort = Effort(patience=0)
    effort.work(8)
    effort.tried(Way.NEAR, 8 * MOST, has_paid=True)
    assert effort.is_due(Way.NEAR)
    effort.tried(Way.NEAR, 0.1, has_paid=True)
    assert not effort.is_due(Way.NEAR)
    effort.work(1)
    assert effort.is_due(Way.NEAR)
