"""Other grades for a yard, drawn by lot and screened by what they would stop."""

import itertools
import math
from functools import partial

import numpy as np
import pytest

from engine.program.program import Gate, Program, Rank, Row
from engine.program.sides import Sides
from engine.solver import plans, regrade
from engine.solver.backend import Result
from engine.solver.branch import Branch
from engine.solver.effort import Effort, Way
from engine.solver.exact import polish
from engine.solver.experience import Experience
from engine.solver.regrade import Regrade
from engine.solver.tree import Tree
from tests.benchmarks.shapes import load
from tests.searching import ground_of, program_of

GRADES = 10
FURNISHES = {
    "news": {(0, 1): 9, (2, 3): 9, (4, 7): 2, (5, 6): 1},
    "coated": {(0, 2): 9, (1, 8): 9, (7, 9): 2, (6, 9): 1},
    "fine": {(3, 8): 9, (1, 5): 9, (4, 9): 2, (5, 9): 1},
}
"""For each paper, the pairs of grades that can make it, and what a tonne then earns."""


def equal_sales(furnishes=FURNISHES, yards=None):
    """The yard holds three grades, for 5 each, and the papers sell alike: up to 100 t each, at 10.

    Only grades 4, 7 and 9, or 5, 6 and 9, make all three papers. The rich furnishes lead the relaxation elsewhere.
    """
    program = Program()
    grades = [program.variable(grade, upper=1, integer=True, rank=Rank.GRADE) for grade in range(GRADES)]
    common, uses = program.variable("common", upper=100), {grade: {} for grade in grades}
    program.objective = dict.fromkeys(grades, -5) | {common: 3 * 10}
    for paper, pairs in furnishes.items():
        made = {common: -1}
        for pair, margin in pairs.items():
            flow = program.variable((paper, pair), upper=100)
            program.objective[flow], made[flow] = margin - 10, 1
            for grade in pair:
                uses[grade][flow] = 1
        program.rows.append(Row(paper, made, 0, 0))
    program.gates = [Gate(grade, flows, {grade: math.inf}) for grade, flows in uses.items()]
    if yards:  # one of these is chosen, each with its places and its cost
        sizes = {program.variable(("yard", places), upper=1, integer=True): places for places in yards}
        program.objective |= {yard: -yards[places] for yard, places in sizes.items()}
        program.gates.append(Gate("yard", dict.fromkeys(grades, 1), sizes))
        program.rows.append(Row("one yard", dict.fromkeys(sizes, 1), upper=1))
    else:
        program.rows.append(Row("yard", dict.fromkeys(grades, 1), upper=3))
    return program


def test_the_rows_alone_say_which_sets_of_grades_stop_all_sales():
    matrix, sets = ground_of(equal_sales()).whole.matrix, list(itertools.combinations(range(GRADES), 3))
    is_off = np.array([[grade not in chosen for chosen in sets] for grade in range(GRADES)])
    stopped = Sides.of(matrix).stopped(len(matrix.profit), np.arange(GRADES), is_off)
    makes_all = [all(any({*pair} <= {*chosen} for pair in pairs) for pairs in FURNISHES.values()) for chosen in sets]
    assert (~stopped[GRADES]).tolist() == makes_all
    assert list(itertools.compress(sets, makes_all)) == [(4, 7, 9), (5, 6, 9)]


@pytest.mark.parametrize(
    ("known", "shut_out", "profit"),
    [(None, [], 3 * 2 * 100 - 15), ((0, 1, 2), [], 3 * 2 * 100 - 15), ((0, 1, 2), [7], 3 * 1 * 100 - 15)],
)
def test_a_few_lps_find_the_grades_that_make_every_paper(known, shut_out, profit, monkeypatch):
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    monkeypatch.setattr(regrade, "SOLVED", 2)
    program = equal_sales()
    ground, plan = ground_of(program), Result("stopped")
    if known:
        plan = polish(program, np.isin(np.arange(len(program.keys)), known).astype(float))
        assert plan.profit == pytest.approx(-15)
    way, fixed = Regrade(ground), ground.free.copy()
    fixed[shut_out] = 0
    for _ in range(6):  # so at most 12 of the 120 sets
        if (values := way.better(plan, fixed)) is not None:
            plan = max(plan, polish(program, values), key=lambda each: each.profit)
    assert plan.profit == pytest.approx(profit)


def test_drawn_grades_may_need_a_larger_yard_than_the_relaxation_does():
    """No two papers share a grade, so all three need six. The relaxation that guides the lot opens two in all."""
    furnishes = {"news": {(0, 1): 9}, "coated": {(2, 3): 9}, "fine": {(4, 5): 9, (6, 7): 1}}
    program = equal_sales(furnishes, yards={4: 10, 6: 30})
    ground = ground_of(program)
    way, root = Regrade(ground), Branch.root(ground, ground.free).solved()
    assert [yard.places for yard in ground.yards] == [6]
    values = root.values.copy()
    values[:GRADES] /= 3
    sets = way._promising(ground.yards[0], values, 0, ground.free)
    assert np.flatnonzero(sets[0][:GRADES]).tolist() == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize(("floor", "bound"), [(-math.inf, 3 * 2 * 100 - 15), (3 * 2 * 100, None)])
def test_a_branch_gets_drawn_grades_only_if_they_leave_it_above_the_floor(floor, bound):
    ground = ground_of(equal_sales())
    graded = Regrade(ground).graded(Branch.root(ground, ground.free).solved(), floor)
    assert (graded and graded.bound) == (bound and pytest.approx(bound))


def two_yards(contract=0):
    """Each holds one grade, for 5. Spruce earns 10 a tonne, on the 70 t that are cheap; pine earns 1 on up to 100 t.

    The relaxation opens each spruce to 0.7 and each pine to 0.3.
    """
    program = Program()
    for site in ("north", "south"):
        grades = {}
        for name, margin, cheap, least in (("spruce", 10, 70, 0), ("pine", 1, 100, contract)):
            grades[grade := program.variable((site, name), upper=1, integer=True, rank=Rank.GRADE)] = 1
            wood, dear = (program.variable((site, name, kind), upper=100) for kind in ("wood", "dear wood"))
            program.objective |= {grade: -5, wood: margin, dear: -20}
            program.gates.append(Gate(grade, {wood: 1}, {grade: 100}))
            program.rows += [Row(wood, {wood: 1, dear: -1}, upper=cheap), Row(dear, {wood: 1}, lower=least)]
        program.rows.append(Row(site, grades, upper=1))
    return program


def test_several_yards_are_filled_at_once_with_the_most_open_grades():
    ground = ground_of(two_yards())
    root = Branch.root(ground, ground.free).solved()
    assert root.bound == pytest.approx(2 * (70 * 10 + 30 - 5))
    graded = Regrade(ground).graded(root, -math.inf)
    assert graded.states[:4].tolist() == [1, 0, 1, 0]
    assert graded.bound == pytest.approx(2 * (70 * 10 - 5))


def test_several_yards_are_left_to_the_rounding_if_their_most_open_grades_break_a_contract(monkeypatch):
    monkeypatch.setattr("engine.solver.ground.needed", lambda *_: [])  # or pine would be in from the start
    ground = ground_of(two_yards(contract=10))
    root = Branch.root(ground, ground.free).solved()
    assert Regrade(ground).graded(root, -math.inf) is root


def with_lines():
    """A budget of 10 pays for the line that costs 6 and earns 72, or for the two that cost 5 and earn 55 each.

    The relaxation takes the first and four fifths of another.
    """
    program = equal_sales()
    lines = [program.variable(("line", line), upper=1, integer=True, rank=Rank.LINE) for line in range(3)]
    program.objective |= dict(zip(lines, (72, 55, 55)))
    program.rows.append(Row("budget", dict(zip(lines, (6, 5, 5))), upper=10))
    return program, lines


def test_drawn_grades_come_with_the_lines_that_suit_them():
    program, lines = with_lines()
    ground = ground_of(program)
    graded = Regrade(ground).graded(Branch.root(ground, ground.free).solved(), -math.inf)
    assert graded.values[lines] == pytest.approx([0, 1, 1])
    assert graded.bound == pytest.approx(3 * 2 * 100 - 15 + 2 * 55)


def test_a_plan_with_the_best_grades_gets_other_lines(monkeypatch):
    monkeypatch.setattr(plans, "NEAR_SECONDS", 60)
    program, lines = with_lines()
    ground = ground_of(program)
    plan = polish(program, np.isin(np.arange(len(program.keys)), [4, 7, 9, lines[0]]).astype(float))
    assert plan.profit == pytest.approx(3 * 2 * 100 - 15 + 72)
    values = Regrade(ground).better(plan, ground.free)
    assert polish(program, values).profit == pytest.approx(3 * 2 * 100 - 15 + 2 * 55)


def test_a_yard_is_found_beside_a_last_row_with_no_entries():
    program = equal_sales()
    program.gates.append(Gate("nothing passes", {}, {}))
    assert [(len(yard.grades), yard.places) for yard in ground_of(program).yards] == [(GRADES, 3)]


def test_a_long_search_tries_other_grades_at_a_narrower_gap():
    assert [Effort(spent=spent).least_gap(Way.GRADES) for spent in (0, 10, 70)] == pytest.approx([0.35, 0.35, 0.05])


@pytest.mark.parametrize(("mill", "yards"), [("tiny+no-yard:1", 0), ("tiny:1", 1), ("tiny+sites:1", 2)])
def test_each_yard_is_found_from_the_rows_and_a_mill_without_one_spends_nothing_on_it(mill, yards):
    program = program_of(load(mill))
    ground = ground_of(program)
    grades = [[program.keys[column].id.names for column in ground.switches[ids]] for ids, _ in ground.yards]
    assert [len({names[1:] for names in yard}) for yard in grades] == [1] * yards  # a grade's site follows its product
    assert sum(map(len, grades)) == program.ranks.count(Rank.GRADE)
    tree = Tree(ground, partial(polish, program), Experience(len(ground.switches)))
    assert (Way.GRADES in tree.nearby) == bool(yards)
