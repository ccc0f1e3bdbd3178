"""A branch's lines and grades, rounded at a stroke, lead to a better plan."""

import math
from functools import partial

import numpy as np
import pytest

from engine.program.program import Gate, Program, Rank, Row
from engine.solver import outright, plans
from engine.solver.backend import Result
from engine.solver.branch import Branch
from engine.solver.effort import Effort, Way
from engine.solver.exact import polish
from engine.solver.outright import Outright, most_open
from tests import reference
from tests.benchmarks.shapes import load
from tests.searching import assert_finds, force_the_search, ground_of, look_nearby_at_once

SMALL, BIG, POOR, FAIR, RICH = range(5)


def two_lines_and_three_grades():
    """Up to 80 t. The small line passes 20 t for 10, and the big one 100 t for 100.

    The yard holds one grade. A tonne of each earns 10, 11 or 12.
    """
    program = Program()
    for name, rank in zip(("small", "big", "poor", "fair", "rich"), [Rank.LINE] * 2 + [Rank.GRADE] * 3):
        program.variable(name, upper=1, integer=True, rank=rank)
    flows = {grade: program.variable(("of", grade), upper=80) for grade in (POOR, FAIR, RICH)}
    program.objective = {SMALL: -10, BIG: -100} | dict(zip(flows.values(), (10, 11, 12)))
    program.rows = [
        Row("one line", {SMALL: 1, BIG: 1}, upper=1),
        Row("yard", dict.fromkeys(flows, 1), upper=1),
        Row("market", dict.fromkeys(flows.values(), 1), upper=80),
    ]
    program.gates = [Gate("line", dict.fromkeys(flows.values(), 1), {SMALL: 20, BIG: 100})]
    program.gates += [Gate("grade", {flow: 1}, {grade: 80}) for grade, flow in flows.items()]
    return program


class Mill:
    def __init__(self, monkeypatch):
        monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
        self.program = two_lines_and_three_grades()
        self.ground = ground_of(self.program)
        self.outright = Outright(self.ground)

    def note(self, grade, hope):
        """A branch with this grade, whose LP has three quarters of the big line and a quarter of the small one."""
        branch = Branch.root(self.ground, self.ground.free).setting(grade, 1).solved()
        assert branch.values[[SMALL, BIG]] == pytest.approx([0.25, 0.75])
        self.outright.note(branch, hope)

    def plan(self, line, grade):
        return polish(self.program, np.isin(np.arange(8), (line, grade)).astype(float))

    def better(self, line, grade, held=()):
        """The profit of the try's plan, from one with this line and grade."""
        plan, fixed = self.plan(line, grade), self.ground.free.copy()
        fixed[list(held)] = 1
        values = self.outright.better(plan, fixed)
        return None if values is None else self.ground.whole.matrix.earns(values)


@pytest.fixture
def mill(monkeypatch):
    return Mill(monkeypatch)


def test_every_switch_in_use_goes_on_but_for_those_that_find_no_place():
    opened, limits = np.array([0.1, 0, 0.2, 0.7, 0.5, 0.4, 0]), [(np.array([2, 3, 4]), 2), (np.array([5, 6]), 2)]
    assert np.flatnonzero(most_open(opened, limits)).tolist() == [0, 3, 4, 5]


def test_the_best_lp_among_the_branches_gives_the_plan_whatever_their_hopes(mill):
    mill.note(FAIR, hope=2), mill.note(RICH, hope=1)
    assert mill.better(SMALL, POOR) == pytest.approx(80 * 12 - 100)
    assert not mill.outright.can_try(mill.plan(SMALL, POOR))


def test_a_try_starts_with_the_most_hope_and_leaves_the_rest_for_the_next(mill, monkeypatch):
    monkeypatch.setattr(outright, "SOLVED", 1)
    mill.note(FAIR, hope=2), mill.note(FAIR, hope=1.5), mill.note(RICH, hope=1)
    assert mill.better(SMALL, POOR) == pytest.approx(80 * 11 - 100)
    assert mill.better(SMALL, POOR) == pytest.approx(80 * 12 - 100)  # the second fair one costs no LP


def test_lines_and_grades_whose_lp_is_no_better_than_the_plans_own_are_not_rounded(mill, monkeypatch):
    monkeypatch.setattr(outright, "best_rounded", partial(pytest.fail, "rounded"))
    mill.note(POOR, hope=1)
    assert mill.better(BIG, FAIR) is None


def test_a_line_that_is_held_stays(mill):
    mill.note(RICH, hope=1)
    assert mill.better(SMALL, POOR, held=[SMALL]) == pytest.approx(20 * 12 - 10)


def test_a_branch_that_is_unsolved_or_already_whole_is_not_noted(mill):
    root = Branch.root(mill.ground, mill.ground.free)
    for branch in (root, root.setting(np.array([BIG, RICH]), 1).solved()):
        mill.outright.note(branch, math.inf)
    assert not mill.outright.can_try(mill.plan(SMALL, POOR))


def test_a_try_needs_a_plan_as_well_as_a_branch(mill):
    mill.note(RICH, hope=1)
    assert mill.outright.can_try(mill.plan(SMALL, POOR))
    assert not mill.outright.can_try(Result("stopped"))


def test_it_stops_at_a_gap_where_the_looks_near_the_plan_go_on():
    assert Effort().least_gap(Way.NEAR) < 0.01 < Effort().least_gap(Way.OUTRIGHT) < 0.03


@pytest.mark.parametrize("name", ["tiny:1", "tiny+lines+contracts:3", "tiny+paid+thin:1"])
def test_a_search_that_rounds_its_branches_outright_proves_the_best_plan(name, monkeypatch):
    fallbacks, tries, better = force_the_search(monkeypatch), [], Outright.better
    look_nearby_at_once(monkeypatch)
    monkeypatch.setattr(Outright, "better", lambda *given: tries.append(given) or better(*given))
    assert_finds(pack := load(name), reference.solve(pack))
    assert tries and not fallbacks
