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
from engine.solver.effort import Way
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


def equal_sales():
    """The yard holds three grades, for 5 each, and the papers sell alike: up to 100 t each, at 10.

    Only grades 4, 7 and 9, or 5, 6 and 9, make all three papers. The rich furnishes lead the relaxation elsewhere.
    """
    program = Program()
    grades = [program.variable(grade, upper=1, integer=True, rank=Rank.GRADE) for grade in range(GRADES)]
    common, uses = program.variable("common", upper=100), {grade: {} for grade in grades}
    program.objective = dict.fromkeys(grades, -5) | {common: 3 * 10}
    for paper, furnishes in FURNISHES.items():
        made = {common: -1}
        for pair, margin in furnishes.items():
            flow = program.variable((paper, pair), upper=100)
            program.objective[flow], made[flow] = margin - 10, 1
            for grade in pair:
                uses[grade][flow] = 1
        program.rows.append(Row(paper, made, 0, 0))
    program.gates = [Gate(grade, flows, {grade: math.inf}) for grade, flows in uses.items()]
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


@pytest.mark.parametrize(("mill", "yards"), [("tiny+no-yard:1", 0), ("tiny:1", 1), ("tiny+sites:1", 2)])
def test_each_yard_is_found_from_the_rows_and_a_mill_without_one_spends_nothing_on_it(mill, yards):
    program = program_of(load(mill))
    ground = ground_of(program)
    grades = [[program.keys[column].id.names for column in ground.switches[yard]] for yard in Regrade(ground).yards]
    assert [len({names[1:] for names in yard}) for yard in grades] == [1] * yards  # a grade's site follows its product
    assert sum(map(len, grades)) == program.ranks.count(Rank.GRADE)
    tree = Tree(ground, partial(polish, program), Experience(len(ground.switches)))
    assert (Way.GRADES in tree.nearby) == bool(yards)
