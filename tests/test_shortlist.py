"""The list of the sets of grades that keep contracts or equal sales going."""

import math

import numpy as np
import pytest

from engine.program import shortlist
from engine.program.bounds import flow_bounds
from engine.program.program import Rank, Row
from engine.program.shortlist import Shortlist
from engine.program.yards import yards
from engine.solver import exact
from engine.solver.backend import Result, run
from engine.solver.exact import Exact
from engine.solver.ground import Ground
from tests import reference
from tests.benchmarks.mills import SIZES, Draft, Size
from tests.benchmarks.shapes import TRAITS
from tests.searching import assert_finds, force_the_search
from tests.test_regrade import GRADES, equal_sales

COMMON = GRADES
BEST = 3 * 2 * 100 - 15
"""Grades 4, 7 and 9 make 100 t of each of the three papers, at a margin of 2, and cost 5 each."""


def marked(program):
    program.ranks[COMMON] = Rank.LINE
    return program


def with_contract(program):
    program.lower[COMMON] = 10
    return program


def arrays(program):
    return program.matrix(flow_bounds(program)), np.array(program.ranks)


def listed(program):
    found = shortlist._lists(*arrays(program), lambda: True)
    return [([each.grades[on].tolist() for on in each.sets], each.common) for each in found]


@pytest.mark.parametrize("batch", [7, 1024])
@pytest.mark.parametrize(("change", "common"), [(marked, COMMON), (with_contract, None)])
def test_the_sets_that_make_every_paper_are_listed(change, common, batch, monkeypatch):
    monkeypatch.setattr(shortlist, "BATCH", batch)
    assert listed(change(equal_sales())) == [([[4, 7, 9], [5, 6, 9]], common)]


def test_a_set_may_leave_places_empty():
    pairs = dict.fromkeys([(0, 1), (2, 3), (4, 5), (6, 7), (8, 9)], 9)
    ((sets, _),) = listed(with_contract(equal_sales({"news": {(0, 1): 9}, "fine": pairs})))
    assert sets == [[0, 1], *([0, 1, other] for other in range(2, GRADES))]


def test_the_relaxation_then_earns_no_more_than_the_best_plan():
    matrix, ranks = arrays(with_contract(equal_sales()))
    assert run(matrix.relaxed()).profit > 2 * BEST
    assert run(Shortlist.of(matrix, ranks).matrix.relaxed()).profit == pytest.approx(BEST)


def test_without_a_contract_any_grades_may_stay_in_the_yard_while_nothing_is_sold():
    program = marked(equal_sales())
    program.objective |= dict.fromkeys((0, 1, 2), 400)  # a grant for each
    assert run(Shortlist.of(*arrays(program)).matrix).profit == pytest.approx(3 * 400)
    assert run(Shortlist.of(*arrays(marked(equal_sales()))).matrix).profit == pytest.approx(BEST)


@pytest.mark.parametrize(("sold", "state"), [(0, 0), (100, 1)])
def test_a_plan_has_the_new_switch_on_if_it_sells(sold, state):
    matrix, ranks = arrays(marked(equal_sales()))
    ground, plan = Ground(matrix, ranks, math.inf), np.zeros(len(ranks))
    plan[COMMON] = sold
    assert ground.states_of(plan).tolist() == [0] * GRADES + [state]
    assert len(ground.narrowed(ground.whole.matrix.upper)) == len(plan)


@pytest.mark.parametrize(("limit", "value"), [("MOST_SETS", 1), ("MOST_SHARE", 0.01), ("MOST_WORK", 100)])
def test_there_is_no_list_if_it_would_be_long_or_slow(limit, value, monkeypatch):
    monkeypatch.setattr(shortlist, limit, value)
    assert listed(with_contract(equal_sales())) == []


def test_there_is_no_list_if_nothing_must_be_sold_or_time_is_up():
    assert listed(equal_sales()) == []
    matrix, ranks = arrays(with_contract(equal_sales()))
    assert Shortlist.of(matrix, ranks, lambda: False).matrix is matrix


def test_rival_yards_count_by_the_largest_and_others_add_up():
    program = equal_sales(yards={2: 10, 4: 30})
    annex = program.variable("annex", upper=1, integer=True)
    program.rows.append(Row("both", program.gates.pop().terms | {annex - 2: -2, annex - 1: -4, annex: -3}, upper=0))
    assert [yard.places for yard in yards(*arrays(program))] == [4 + 3]
    program.upper[annex - 1] = 0
    assert [yard.places for yard in yards(*arrays(program))] == [2 + 3]


def test_a_search_that_rules_out_every_set_stands_if_the_solver_cannot_finish(monkeypatch):
    program, turns = with_contract(equal_sales({"news": {(0, 1): 9}, "fine": {(2, 3): 9}})), []
    monkeypatch.setattr(exact, "FEW_SWITCHES", -1)
    monkeypatch.setattr(Exact, "_directly", lambda *given: turns.append(given[4]) or Result("stopped"))
    assert Exact("highs", 0, math.inf).solve(program).ending == "infeasible"
    assert turns == [exact.SECOND_OPINION]


@pytest.fixture
def narrow_mill(monkeypatch):
    """Few furnishes and a small yard, so that many sets of grades miss a paper. The search must use its list."""
    monkeypatch.setitem(SIZES, "narrow", Size(3, 3, 1, 4, 1, 4, 4, 2, 1))
    monkeypatch.setattr(shortlist, "MOST_SHARE", 1)
    force_the_search(monkeypatch)
    used, keeping_to = [], shortlist._keeping_to
    monkeypatch.setattr(shortlist, "_keeping_to", lambda *given: used.append(given) or keeping_to(*given))

    def draft(seed, *traits):
        mill = Draft("narrow", seed)
        for trait in traits:
            TRAITS[trait](mill)
        return mill

    yield draft
    assert used


@pytest.mark.parametrize("seed", range(12))
def test_a_mill_with_a_list_matches_the_reference(seed, narrow_mill):
    traits = (["equal"], ["contracts"], ["contracts", "equal"], ["paid", "thin", "equal"])[seed % 4]
    assert_finds(pack := narrow_mill(seed, *traits).pack(), reference.solve(pack))


@pytest.mark.parametrize(("seed", "trait"), [(1, "equal"), (2, "contracts")])
def test_two_periods_with_a_list_each_match_the_reference(seed, trait, narrow_mill):
    mill = narrow_mill(seed, "lines", trait)
    for period in ("2027", "2030"):
        mill.add("periods", period=period, years=3, capital_budget=40e6)
    assert_finds(pack := mill.pack(), reference.solve(pack))
