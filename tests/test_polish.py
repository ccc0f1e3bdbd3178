"""The best flows for a given set of switches."""

import math

import numpy as np
import pytest

from engine.program.fixed import FixedLPs
from engine.program.program import Gate, Program, Row
from engine.solver.backend import run
from engine.solver.exact import Exact, UnboundedError, polish
from tests.benchmarks.shapes import load
from tests.searching import program_of


def digester(*rows):
    """Pulp sells at 10. The small form passes 40 t and costs 30; the large one has no limit and costs 50."""
    program = Program()
    small, large = (program.variable(name, upper=1, integer=True) for name in ("small", "large"))
    made, sold = program.variable("made"), program.variable("sold")
    program.objective = {small: -30, large: -50, sold: 10}
    program.gates = [Gate("digester", {made: 1}, {small: 40, large: math.inf})]
    program.rows = [Row("balance", {made: 1, sold: -1}, 0, 0), *rows]
    return program


@pytest.mark.parametrize(("switches", "tonnes", "fixed"), [([0, 0], 0, 0), ([1, 0], 40, 30), ([0, 1], 70, 50)])
def test_the_limit_is_that_of_the_form_that_is_on(switches, tonnes, fixed):
    plan = polish(digester(Row("demand", {3: 1}, upper=70)), np.array([*switches, 5.0, 5.0]))
    assert plan.profit == pytest.approx(10 * tonnes - fixed)
    assert plan.values.tolist() == pytest.approx([*switches, tonnes, tonnes])


def test_a_contract_whose_flows_have_all_stopped_leaves_no_plan():
    assert polish(digester(Row("contract", {3: 1}, lower=5)), np.zeros(4)).ending == "infeasible"


@pytest.mark.parametrize("demand", [0, 70])
@pytest.mark.parametrize(("budget", "ending"), [(0.3, "optimal"), (0.29, "infeasible")])
def test_a_budget_may_be_spent_to_the_last_cent_and_no_further(budget, ending, demand):
    program = digester(Row("demand", {3: 1}, upper=demand), Row("budget", {0: 0.1, 1: 0.2}, upper=budget))
    assert polish(program, np.ones(4)).ending == ending


def test_flows_without_end_are_named_as_in_the_whole_program():
    with pytest.raises(UnboundedError) as raised:
        polish(digester(), np.array([0, 1, 5.0, 5.0]))
    assert raised.value.columns == [2, 3]


@pytest.mark.parametrize("name", ["tiny+lines+contracts:4", "tiny+no-yard+paid+blank+equal:5"])
def test_leaving_out_the_stopped_flows_changes_no_profit(name):
    program = program_of(load(name))
    values = Exact("highs", gap=0.2, deadline=math.inf).solve(program).values
    whole = program.forcing({column: round(values[column]) for column in np.flatnonzero(program.integer)}).matrix()
    assert FixedLPs(program).at(values).row_upper.tolist() == whole.row_upper.tolist()
    assert polish(program, values).profit == pytest.approx(run(whole.relaxed()).profit, rel=1e-9)
