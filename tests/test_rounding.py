"""From a relaxation to a first plan."""

import math

import pytest

from engine.program.program import Gate, Program, Rank, Row
from engine.solver import plans
from engine.solver.backend import Result
from engine.solver.branch import Branch
from engine.solver.ground import FREE
from tests import reference
from tests.benchmarks.shapes import load
from tests.searching import ground_of, program_of


def crowded_yard(may_dump=True):
    """It holds two grades. Spruce earns 10 a tonne. Contracts force in 30 t each of pine and fir, which lose 1 a tonne
    if they are used and 100 if they are dumped."""
    program, grades = Program(), {}
    for name, margin, least in (("spruce", 10, 0), ("pine", -1, 30), ("fir", -1, 30)):
        grade, wood = program.variable(name, upper=1, integer=True, rank=Rank.GRADE), program.variable(name, upper=100)
        dumped = program.variable((name, "dumped"), upper=100 if may_dump else 0)
        program.objective |= {grade: -5, wood: margin, dumped: -100}
        program.gates.append(Gate(name, {wood: 1}, {grade: 100}))
        program.rows.append(Row(name, {wood: 1, dumped: 1}, lower=least))
        grades[grade] = 1
    program.rows.append(Row("yard", grades, upper=2))
    return ground_of(program)


def profits_by_rounding(ground):
    found = plans.rounded(Branch.root(ground, ground.free).solved(), -math.inf)
    return [ground.whole.matrix.earns(values) for values in found if values is not None]


def test_a_yard_that_fills_before_a_contract_has_a_place_is_rounded_again(monkeypatch):
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    assert max(profits_by_rounding(crowded_yard())) == pytest.approx(2 * (-30 - 5))


def test_a_rounding_that_ends_with_no_plan_starts_again(monkeypatch):
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    monkeypatch.setattr("engine.solver.ground.needed", lambda *_: [])  # or pine and fir would be in from the start
    assert max(profits_by_rounding(crowded_yard(may_dump=False))) == pytest.approx(2 * (-30 - 5))
    monkeypatch.setattr(plans, "MOST_RETRIES", 0)
    assert profits_by_rounding(crowded_yard(may_dump=False)) == []


def test_a_yard_is_chosen_after_its_grades(monkeypatch):
    """The relaxation prefers a small yard here. The optimum is the plain formulation's."""
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    pack = load("small:11")
    ground = ground_of(program_of(pack))
    values = plans.best_rounded(Branch.root(ground, ground.free).tightened(3), -math.inf)
    assert ground.whole.matrix.earns(values) == pytest.approx(reference.solve(pack).profit, rel=0.01)


def test_a_grade_goes_off_again_if_only_narrowing_shows_that_it_leaves_no_plan(monkeypatch):
    """The budget pays for spruce's yard and half a sheeter, which is all that the contract seems to need."""
    monkeypatch.setattr("engine.solver.ground.needed", lambda *_: [])  # or the sheeter would be on from the start
    program, grades = Program(), []
    for name, cheap in (("spruce", 60), ("pine", 30)):
        grades.append(grade := program.variable(name, upper=1, integer=True, rank=Rank.GRADE))
        wood, dear = (program.variable((name, kind), upper=100) for kind in ("wood", "dear wood"))
        program.objective |= {grade: -5, wood: 10, dear: -20}
        program.gates.append(Gate(name, {wood: 1}, {grade: 100}))
        program.rows.append(Row(name, {wood: 1, dear: -1}, upper=cheap))
    sheeter, sheets = program.variable("sheeter", upper=1, integer=True), program.variable("sheets", upper=100)
    program.objective |= {sheeter: -7, sheets: -1}
    program.gates.append(Gate("sheets", {sheets: 1}, {sheeter: 100}))
    program.rows += [Row("contract", {sheets: 1}, lower=50), Row("budget", {grades[0]: 6, sheeter: 6}, upper=10)]
    assert profits_by_rounding(ground_of(program))[0] == pytest.approx(30 * 10 - 5 - 7 - 50)


def yards_beyond_the_budget():
    """Each of two sites has room for one grade, or three with a rebuilt yard. A tonne earns 10 from spruce and 9 from
    pine, of which there are 100 t each. A rebuilt yard costs 50, and the budget allows one and a half."""
    program, budget = Program(), {}
    for site in "AB":
        rebuilt = program.variable((site, "rebuilt"), upper=1, integer=True, rank=Rank.OTHER)
        program.objective[rebuilt], budget[rebuilt], places = -50, 2, {rebuilt: -2}
        for name, margin in (("spruce", 10), ("pine", 9)):
            grade = program.variable((site, name), upper=1, integer=True, rank=Rank.GRADE)
            wood = program.variable((site, name, "wood"), upper=100)
            program.objective |= {grade: -5, wood: margin}
            program.gates.append(Gate((site, name), {wood: 1}, {grade: 100}))
            places[grade] = 1
        program.rows.append(Row((site, "yard"), places, upper=1))
    program.rows.append(Row("budget", budget, upper=3))
    return ground_of(program)


def test_a_yard_that_the_budget_cannot_pay_for_is_settled_before_the_grades(monkeypatch):
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    assert max(profits_by_rounding(yards_beyond_the_budget())) == pytest.approx(2 * (1000 - 5) + 900 - 5 - 50)
    monkeypatch.setattr(plans, "_with_yards", lambda branch: branch)
    assert profits_by_rounding(yards_beyond_the_budget()) == []


def half_used_systems(fixed_costs):
    """Each could pass 100 t at 100 a tonne. But beyond 60 t, less 0.1 t for each before it, the wood costs 200."""
    program = Program()
    for number, cost in enumerate(fixed_costs):
        system = program.variable(("system", number), upper=1, integer=True, rank=Rank.OTHER)
        flow, extra = (program.variable((name, number), upper=100) for name in ("flow", "extra"))
        program.objective |= {system: -cost, flow: 100, extra: -200}
        program.gates.append(Gate(number, {flow: 1}, {system: 100}))
        program.rows.append(Row(number, {flow: 1, extra: -1}, upper=60 - number / 10))
    ground = ground_of(program)
    root = Branch.root(ground, ground.free).solved()
    assert len(root.half_open[0]) == len(fixed_costs)
    return root


def test_a_dear_switch_among_many_halves_the_batch():
    root = half_used_systems([1, 1, 1, 9000] + [1] * 44)
    # The bound is about 271,000. The first batch is 1 + 48 // 8 = 7, and may lose 3.5 x 0.3 % of it, or 2,850.
    # The fourth would lose 9,000 x 0.403 = 3,627.
    step = plans._step(root, narrow_every=3)
    assert list(step.states[:5]) == [1, 1, 1, FREE, FREE]
    assert root.bound - step.bound == pytest.approx(0.4 + 0.401 + 0.402)


def test_a_hurried_rounding_takes_larger_batches_and_bears_the_loss():
    step = plans._step(half_used_systems([1, 1, 1, 9000] + [1] * 44), narrow_every=3, care=plans.HURRIED)
    assert (step.states == 1).sum() == 1 + 48 // 4


@pytest.mark.parametrize("has_poor_plan", [False, True])
def test_the_last_switches_are_rounded_if_the_solver_runs_out_of_time(has_poor_plan, monkeypatch):
    def timed_out(matrix, **_):
        return Result("stopped", matrix.lower if has_poor_plan else None)

    monkeypatch.setattr(plans, "run_inner", timed_out)
    root = half_used_systems([1, 1, 9000])
    # The third could earn 59.8 x 100, which is less than it costs.
    values = plans.best_rounded(root, -math.inf)
    assert root.ground.whole.matrix.earns(values) == pytest.approx((60 + 59.9) * 100 - 2)


def test_a_plan_whose_last_switches_were_rounded_is_looked_at_again(monkeypatch):
    answers, run_inner = [Result("stopped")], plans.run_inner
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    monkeypatch.setattr(
        plans, "run_inner", lambda *given, **more: answers.pop() if answers else run_inner(*given, **more)
    )
    # Rounding bears a loss of 5,990 - 59.8 x 100 on the third, and the second look drops it.
    root = half_used_systems([1, 1, 5990])
    found = plans.rounded(root, -math.inf, plans.Care(rounds=0, batches=1, small_loss=1, left=3))
    best = (60 + 59.9) * 100 - 2
    assert [root.ground.whole.matrix.earns(values) for values in found] == pytest.approx([best - 10, best])


def test_a_thin_profit_has_the_size_of_a_twentieth_of_the_turnover():
    root = half_used_systems([9900] * 48)
    sold = sum(60 - number / 10 for number in range(48))
    assert root.bound == pytest.approx(sold * (100 - 99))
    assert root.size == pytest.approx(sold * (100 + 99) / 20)
