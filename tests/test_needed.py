"""A switch that a contract can't do without is on from the start."""

import math
from functools import partial

import numpy as np
import pytest

from engine.program.bounds import flow_bounds
from engine.program.program import Gate, Program, Rank, Row
from engine.solver.branch import Branch, with_state
from engine.solver.exact import polish
from engine.solver.experience import Experience
from engine.solver.ground import Ground
from engine.solver.search import Search
from engine.solver.standing import Aim
from engine.solver.tree import Tree
from tests.searching import ground_of

MACHINE, KRAFT, MECHANICAL = range(3)


def mill(least):
    """One machine makes up to 100 t of paper, at 10 a tonne, from either of two pulp lines. Each of them costs 600."""
    program = Program()
    names = ("machine", "kraft", "mechanical")
    lines = [program.variable(name, upper=1, integer=True, rank=Rank.LINE) for name in names]
    paper, kraft, mechanical = flows = [program.variable((name, "output"), upper=100) for name in names]
    sold = program.variable("sold", upper=100)
    program.objective = dict.fromkeys(lines, -600) | {sold: 10}
    program.gates = [Gate("line", {flow: 1}, {line: 100}) for flow, line in zip(flows, lines)]
    program.rows = [
        Row("pulp", {kraft: 1, mechanical: 1, paper: -1}, 0, 0),
        Row("paper", {paper: 1, sold: -1}, 0, 0),
        Row("contract", {sold: 1}, lower=least),
    ]
    return program


def fixed_on(ground):
    return np.flatnonzero(ground.whole.matrix.integer & (ground.whole.matrix.lower == 1)).tolist()


def test_a_contract_needs_the_one_machine_but_neither_of_two_pulp_lines():
    ground = ground_of(mill(least=20))
    assert fixed_on(ground) == [MACHINE]
    # With the machine paid for in full, each tonne earns 10 less a hundredth of a pulp line.
    assert Branch.root(ground, ground.free).solved().bound == pytest.approx(100 * (10 - 6) - 600)


def test_without_a_contract_nothing_is_needed():
    assert fixed_on(ground_of(mill(least=0))) == []


def test_a_line_is_needed_once_the_other_is_ruled_out():
    assert fixed_on(ground_of(mill(least=20).forcing({MECHANICAL: 0}))) == [MACHINE, KRAFT]


def test_a_search_that_asks_for_a_needed_switch_to_be_off_finds_no_plan():
    program = mill(least=20)
    matrix = program.matrix(flow_bounds(program))
    ground = Ground(matrix, np.array(program.ranks), math.inf, held=matrix.integer)
    tree = Tree(ground, partial(polish, program), Experience(len(ground.switches)))

    def best_with(machine):
        return Search(tree, Aim(fixed=with_state(ground.free, MACHINE, machine))).run()

    assert (best_with(0).values, best_with(0).bound) == (None, -math.inf)
    assert best_with(1).profit == pytest.approx(100 * 10 - 2 * 600)
