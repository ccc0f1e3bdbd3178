"""The search's LPs: their cuts, the switches that they do without, and their restarts."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from engine.program.bounds import flow_bounds
from engine.program.cuts import Cuts
from engine.program.entries import Entries
from engine.program.program import Gate, Program, Rank, Row
from engine.program.reduce import Reduced
from engine.solver import backend, ground, simplex
from engine.solver.branch import Branch
from engine.solver.door import mathopt
from engine.solver.restart import Footing, Priced
from tests.benchmarks.shapes import load
from tests.searching import ground_of, program_of

MILLS = ["tiny:1", "tiny+no-yard+blank+equal:3", "tiny+lines+paid+contracts:5"]


def make_or_buy(fixed_cost):
    """Paper costs 5 a tonne to make, once the recipe's fixed cost is paid, and 9 to buy."""
    program = Program()
    recipe = program.variable("recipe", upper=1, integer=True, rank=Rank.RECIPE)
    made, bought = (program.variable(name, upper=1000) for name in ("made", "bought"))
    program.objective = {recipe: -fixed_cost, made: -5, bought: -9}
    program.gates = [Gate("recipe", {made: 1}, {recipe: 1000})]
    return program, {made: 1, bought: 1}


def bound_with_cuts(program, far):
    matrix = program.matrix(flow_bounds(program))
    reduced = Reduced.whole(matrix).within(matrix.lower, matrix.upper)
    cuts = Cuts(reduced.matrix)
    for _ in range(10):
        lp = backend.run(reduced.matrix.relaxed())
        reduced = reduced.with_cuts(*cuts.violated(lp.values, 100, far, least=1e-6))
    return lp.profit


def test_a_cut_follows_paper_through_the_sheeter_to_its_customers():
    program, paper = make_or_buy(700)
    rolls, sheeted, dear, cheap = (
        program.variable(name, upper=most)
        for name, most in (("rolls", 100), ("sheeted", 900), ("dear sheets", 50), ("cheap sheets", 850))
    )
    program.objective |= {rolls: 10, dear: 20}
    program.rows = [
        Row("paper", paper | {rolls: -1, sheeted: -1}, 0, 0),
        Row("sheets", {sheeted: 1, dear: -1, cheap: -1}, 0, 0),
    ]
    buying = 100 * (10 - 9) + 50 * (20 - 9)  # making would save 150 * 4, which is less than 700
    assert bound_with_cuts(program, far=True) == pytest.approx(buying)
    # A short cut lets an eighteenth of the recipe fill an eighteenth of the sheeter, all for the dear customer.
    assert bound_with_cuts(program, far=False) == pytest.approx(buying + 4 * (900 + 100) / 18 - 700 / 18)


def test_a_recipe_that_is_partly_on_serves_only_that_part_of_a_contract():
    program, paper = make_or_buy(300)
    sold = program.variable("sold", upper=100)
    program.rows = [Row("paper", paper | {sold: -1}, 0, 0), Row("contract", {sold: 1}, lower=60)]
    assert backend.run(program.matrix(flow_bounds(program)).relaxed()).profit == pytest.approx(-60 * 5 - 0.6 * 300)
    assert bound_with_cuts(program, far=False) == pytest.approx(-60 * 9)


@pytest.mark.parametrize(("least", "most", "cuts_left"), [(0, 1, 1), (1, 1, 0)])
def test_a_cut_goes_once_its_switch_is_fixed(least, most, cuts_left):
    program, paper = make_or_buy(300)
    program.rows = [Row("demand", paper, upper=100)]
    matrix = program.matrix(flow_bounds(program))
    cut = Entries(np.array([0, 0, 0]), np.array([0, 1, 2]), np.array([-50.0, 1, 1]))  # made + bought <= 100 + 50 recipe
    reduced = Reduced.whole(matrix).with_cuts(cut, np.array([100.0]))
    lower, upper = np.append(least, matrix.lower[1:]), np.append(most, matrix.upper[1:])
    assert reduced.within(lower, upper).is_cut.sum() == cuts_left


def test_a_grade_that_is_partly_in_the_yard_takes_only_that_part_of_a_wood_contract():
    program = Program()
    option, penalty, grade = (program.variable(name, upper=1, integer=True) for name in ("option", "penalty", "grade"))
    bought, used, dumped = (program.variable(name, upper=100) for name in ("bought", "used", "dumped"))
    program.objective = {penalty: -5000, grade: -400, bought: -20, used: 1, dumped: -10}
    program.gates = [Gate("option", {bought: 1}, {option: 100}), Gate("grade", {used: 1}, {grade: 100})]
    program.rows = [
        Row("contract", {bought: 1, option: -30}, lower=0),
        Row("wood", {bought: 1, used: -1, dumped: -1}, 0, 0),
        Row("chosen", {option: 1, penalty: 1}, 1, 1),
    ]
    # Uncut, the 30 t need only 30 % of the grade. Using them really costs 400 - 30, and dumping them 30 * 10.
    assert backend.run(program.matrix().relaxed()).profit == pytest.approx(-30 * 20 + 30 - 0.3 * 400)
    assert bound_with_cuts(program, far=False) == pytest.approx(-30 * 20 - 30 * 10)


@pytest.mark.parametrize("seed", range(30))
def test_no_cut_removes_a_plan_whatever_the_minimums(seed):
    """Each cut is pushed as far as the program allows. A flow may lack its gate, or have no room above its least."""
    rng, program = np.random.default_rng(seed), Program()
    switches = [program.variable(("switch", n), upper=1, integer=True) for n in range(5)]
    flows = [program.variable(("flow", n), upper=100) for n in range(7)]
    for flow, switch in zip(flows, [*switches, switches[0]]):
        least, weight = rng.choice([0, 10, 30, 60]), rng.choice([1, 0.3, 7])
        program.rows.append(Row("least", {flow: weight, switch: -weight * least}, lower=0))
        if rng.random() < 0.8:
            program.gates.append(Gate("most", {flow: 1}, {switch: rng.choice([30, 60, 100])}))
    for _ in range(2):
        terms = zip(rng.permutation(flows).tolist(), [1, 0.34, -1, -0.66, -1])
        program.rows.append(Row("balance", dict(terms), rng.choice([0, -math.inf]), 0))
    matrix, found = program.matrix(), Reduced.whole(program.columns())
    for _ in range(3):
        found = found.with_cuts(*Cuts(matrix).violated(matrix.upper * rng.random(12) ** 2, 4, least=0))
    rows = found.matrix
    assert len(rows.row_upper) > 0
    for row, limit in enumerate(rows.row_upper):
        profit = np.bincount(rows.column, rows.value * (rows.row == row), 12)
        assert backend.run(replace(matrix, profit=profit), "scip").profit <= limit + 1e-4


def root_of(name):
    own = ground_of(program_of(load(name)))
    return Branch.root(own, own.free).solved()


def test_minor_switches_enter_the_lp_only_as_they_are_used(monkeypatch):
    unfolded = root_of("tiny:1")
    monkeypatch.setattr(ground, "MANY_MINOR", 0)
    rough = root_of("tiny:1")
    minor = np.flatnonzero(rough.ground.ranks == Rank.MINOR)
    used = minor[rough.values[rough.ground.switches[minor]] > 0]
    assert rough.bound >= unfolded.bound * (1 - 1e-9) and not np.isin(minor, rough.region.ids).any()
    assert rough.hidden == len(used) > 0
    finer = rough.narrowed(rough=False)
    assert set(used) <= set(finer.region.ids) and not np.isin(minor, finer.region.ids).all()


@pytest.mark.parametrize("many_minor", [0, 100])
@pytest.mark.parametrize("name", MILLS)
def test_a_restarted_lp_has_the_optimum_that_highs_finds_afresh(name, many_minor, monkeypatch):
    monkeypatch.setattr(ground, "MANY_MINOR", many_minor)
    branch, rng = root_of(name), np.random.default_rng(0)
    for step in range(4):
        switch = rng.choice(branch.half_open[0])
        branch = max((branch.setting(switch, state).solved() for state in (0, 1)), key=lambda side: side.bound)
        branch = branch.narrowed(rough=step < 2)
        lp = branch.region.folds.applied(branch.region.program).matrix
        assert branch.relaxed.bound == pytest.approx(backend.run(lp.relaxed()).profit, rel=1e-7)


@pytest.mark.parametrize("few_rows", [0, 10_000])
@pytest.mark.parametrize("name", MILLS)
def test_an_lp_has_the_same_optimum_from_a_given_basis_as_from_where_it_stands(name, few_rows, monkeypatch):
    monkeypatch.setattr(simplex, "FEW_ROWS", few_rows)
    branch = root_of(name).narrowed()
    lp, switches = branch.region.priced.matrix, branch.half_open[0][:4]
    assert len(switches) > 1
    for switch in switches:
        for state in (0, 1):
            branch.setting(switch, 1 - state).solved(floor=branch.bound * 0.999)  # perhaps left half solved
            lower, upper, column = lp.lower.copy(), lp.upper.copy(), branch.region.switches[branch.region.ids == switch]
            lower[column] = upper[column] = state
            afresh = backend.run(replace(lp.relaxed(), lower=lower, upper=upper))
            assert branch.setting(switch, state).solved().bound == pytest.approx(afresh.profit, rel=1e-7)


@pytest.mark.parametrize("name", MILLS)
def test_even_wrong_prices_leave_the_lp_the_same(name):
    lp = root_of(name).narrowed().region.program.matrix.relaxed()
    footing = replace(Footing.blank(lp), prices=np.random.default_rng(0).normal(0, 50, len(lp.row_lower)))
    priced = Priced.of(lp, footing)
    assert len(priced.slack_rows) > 0
    assert backend.run(priced.matrix).profit == pytest.approx(backend.run(lp).profit, rel=1e-7)


def watch_glop(monkeypatch, denials=0):
    """Lists the LPs that are loaded. After its first solve, GLOP calls so many infeasible, and gives no proof."""
    api, core, loaded, solves = mathopt(), mathopt().core, [], []

    def new(*given):
        loaded.append(solver := core.new(*given))

        def solve(*arguments):
            solves.append(answer := solver.solve(*arguments))
            if 1 < len(solves) <= 1 + denials:
                answer.termination.reason = api.result.TERMINATION_REASON_INFEASIBLE
            return answer

        return SimpleNamespace(update=solver.update, solve=solve)

    monkeypatch.setattr(api, "core", SimpleNamespace(new=new, solve=core.solve))
    return loaded


def contract_beyond_purchases():
    program, paper = make_or_buy(300)
    program.rows = [Row("contract", paper, lower=1500)]
    own = ground_of(program)
    return Branch.root(own, own.free)


def test_a_restart_that_ends_infeasible_without_proof_is_solved_afresh(monkeypatch):
    loaded = watch_glop(monkeypatch, denials=1)
    branch = contract_beyond_purchases().solved().setting(0, 1).solved()
    assert branch.bound == pytest.approx(-300 - 1000 * 5 - 500 * 9) and len(loaded) == 2


def test_a_restart_that_ends_infeasible_with_proof_is_believed(monkeypatch):
    loaded = watch_glop(monkeypatch)
    branch = contract_beyond_purchases().solved().setting(0, 0).solved()
    assert branch.bound == -math.inf and len(loaded) == 1
