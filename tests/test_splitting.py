"""Which switch the search splits on, in programs whose losses can be worked out on paper."""

import math

import numpy as np
import pytest

from engine.program.program import Matrix, Rank
from engine.solver.branch import Branch
from engine.solver.experience import LONG_SEARCH, Experience
from engine.solver.ground import FREE, Ground


def half_open(costs, earnings, ranks=None):
    """Each switch lets 2 t through, and two flows that share a market for 1 t keep it half open.

    So turning it on loses cost / 2, and turning it off loses earnings - cost / 2.
    """
    count, ones = len(costs), np.ones(len(costs))
    eye = np.eye(count)
    dense = np.block([[-2 * eye, eye, eye], [0 * eye, eye, eye]])
    row, column = np.nonzero(dense)
    matrix = Matrix(
        profit=np.concatenate([-ones * costs, earnings, earnings]),
        offset=0.0,
        lower=np.zeros(3 * count),
        upper=np.ones(3 * count),
        integer=np.arange(3 * count) < count,
        row=row,
        column=column,
        value=dense[row, column],
        row_lower=np.full(2 * count, -np.inf),
        row_upper=np.concatenate([0 * ones, ones]),
    )
    ground = Ground(matrix, np.resize(ranks or Rank.RECIPE, 3 * count), math.inf)
    branch = Branch.root(ground, ground.free).solved()
    assert branch.openings == pytest.approx(0.5)
    return branch


@pytest.fixture
def split(monkeypatch):
    """Gives the switches that were tried, the one that was split on, and what its off and its on lost."""
    tried, both_ways = [], Experience._both_ways

    def counted(self, branch, index, *limits):
        tried.append(index)
        return both_ways(self, branch, index, *limits)

    def split(branch, experience=None):
        tried.clear()
        sides = (experience or Experience(len(branch.states))).split(branch, -math.inf, room=200)
        [switch] = np.flatnonzero(sides[0].states != FREE)
        return tried, switch, pytest.approx([branch.bound - side.bound for side in sides])

    monkeypatch.setattr(Experience, "_both_ways", counted)
    return split


def test_the_dearest_of_many_new_recipes_is_split_on_with_no_other_trial(split):
    costs = [10, 20, 30, 40, 50, 60, 70, 100, 80]
    assert split(half_open(costs, earnings=costs)) == ([7], 7, [100 - 100 / 2, 100 / 2])


def test_a_recipe_that_loses_next_to_nothing_one_way_gives_way_to_the_next(split):
    assert split(half_open([20, 100, 80], earnings=[20, 50.1, 80])) == ([1, 2], 2, [80 - 80 / 2, 80 / 2])


def test_a_half_open_grade_goes_before_a_dearer_recipe(split):
    assert split(half_open([100, 40], earnings=[100, 40], ranks=[Rank.RECIPE, Rank.GRADE])) == ([1], 1, [20, 20])


def test_a_grade_is_tried_beside_a_line_that_would_do(split):
    tried, switch, losses = split(half_open([60, 100], earnings=[60, 100], ranks=[Rank.LINE, Rank.GRADE]))
    assert (sorted(tried), switch, losses) == ([0, 1], 1, [50, 50])


@pytest.mark.parametrize(("line_cost", "chosen"), [(200, 1), (220, 0)])
def test_what_a_grade_loses_by_taking_the_last_place_counts_threefold(split, line_cost, chosen):
    """The grade loses 50 each way and scores cbrt(50 * 150 * 150) = 104. The line scores half its cost, 100 or 110."""
    costs = [line_cost, 100]
    assert split(half_open(costs, earnings=costs, ranks=[Rank.LINE, Rank.GRADE]))[1] == chosen


@pytest.mark.parametrize(("grade_cost", "trials"), [(10, [0, 1, 2]), (100, [0, 1, 2, 3])])
def test_beside_a_line_more_grades_are_tried_only_if_the_first_two_do_well(split, grade_cost, trials):
    """Each grade loses half its cost both ways, and a new one promises three times that. The line scores 50."""
    costs = [100, *[grade_cost] * 5]
    assert split(half_open(costs, earnings=costs, ranks=[Rank.LINE, *[Rank.GRADE] * 5]))[0][:4] == trials


def test_with_no_line_half_open_every_grade_is_tried(split):
    costs = [10, 10, 10, 100]
    assert split(half_open(costs, earnings=costs, ranks=[Rank.GRADE] * 4))[:2] == ([0, 1, 2, 3], 3)


def test_a_sort_is_tried_beside_a_good_line_only_in_a_long_search(split):
    """The first split tries the line and the grade, and each later one the line alone."""
    costs, experience = [60, 100, 10], Experience(3)
    branch = half_open(costs, earnings=costs, ranks=[Rank.LINE, Rank.OTHER, Rank.GRADE])
    assert [split(branch, experience)[1] for _ in range(LONG_SEARCH)] == [0] * (LONG_SEARCH - 1) + [1]
