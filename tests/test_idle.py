"""A plan in hand doesn't pay for switches that do nothing."""

import math

import numpy as np
import pytest

from engine.program.bounds import flow_bounds
from engine.program.fixed import FixedLPs
from engine.program.program import Gate, Program, Row
from engine.solver.exact import Exact, _tidied


def two_lines(*rows):
    """Up to 100 t at 10 a tonne. The old line costs 30 and the new one 50, and each has a recipe that costs nothing."""
    program = Program()
    old, new, *recipes = (program.variable(name, upper=1, integer=True) for name in ("old", "new", "on old", "on new"))
    flows = [program.variable(name, upper=100) for name in ("of old", "of new")]
    program.objective = {old: -30, new: -50, flows[0]: 10, flows[1]: 9}
    program.gates = [Gate("recipe", {flow: 1}, {recipe: 100}) for flow, recipe in zip(flows, recipes)]
    program.rows = [Row("needs", {recipe: 1, line: -1}, upper=0) for recipe, line in zip(recipes, (old, new))]
    program.rows += [Row("demand", dict.fromkeys(flows, 1), upper=100), *rows]
    return program


def with_all_on(program):
    plan = _tidied(FixedLPs(program), program.matrix(flow_bounds(program)), np.ones(len(program.keys)))
    return plan.profit, plan.values[:2].tolist()


def test_a_line_goes_with_its_idle_recipe():
    assert with_all_on(two_lines()) == (pytest.approx(1000 - 30), [1, 0])


@pytest.mark.parametrize("program", [two_lines().forcing({1: 1}), two_lines(Row("both", {0: 1, 1: 1}, lower=2))])
def test_an_idle_line_that_is_required_stays(program):
    assert with_all_on(program) == (pytest.approx(1000 - 30 - 50), [1, 1])


def test_the_plan_stands_if_one_of_two_idle_lines_is_needed():
    program = two_lines(Row("either", {0: 1, 1: 1}, lower=1), Row("no sales", {4: 1, 5: 1}, upper=0))
    assert with_all_on(program) == (pytest.approx(-30 - 50), [1, 1])


def test_an_earlier_plan_drops_its_idle_line_even_if_it_is_within_the_gap():
    program = two_lines()
    plan = Exact("highs", gap=0.1, deadline=math.inf).solve(program, start=np.ones(len(program.keys)))
    assert (plan.profit, plan.values[:2].tolist()) == (pytest.approx(1000 - 30), [1, 0])
