"""A search that can't finish aims at the bound it can reach, and still rules out nothing above its best plan."""

import math

import pytest

from engine.planning import solve as planner
from engine.solver import effort, ground, outlook, search, steps, tree
from engine.solver.backend import Result
from engine.solver.experience import Experience
from engine.solver.standing import Aim, Standing
from tests import reference
from tests.benchmarks.shapes import load
from tests.searching import assert_finds, fail, force_the_search, ground_of, program_of


def reach_at(second, bound_at, gap, deadline=60):
    """Of a search that starts at 0 and is asked once a second."""
    own = outlook.Outlook(0, deadline)
    return [own.reach(now, bound_at(now), gap) for now in range(second + 1)][-1]


def steady(now):
    return 1000 - 2 * now


def test_the_reach_is_the_recent_pace_times_the_time_left():
    def slowing(now):
        return steady(now) + 10 * max(20 - now, 0)

    assert reach_at(40, slowing, gap=100) == pytest.approx(2 * (60 - 40))


def test_a_search_that_is_likely_to_finish_aims_at_its_whole_gap():
    assert reach_at(40, steady, gap=30) == 30  # 2 * 20 would be more


def test_at_the_deadline_the_reach_is_a_twentieth_of_the_gap():
    assert reach_at(60, steady, gap=100) == pytest.approx(100 / 20)


@pytest.mark.parametrize(
    ("second", "bound_at", "gap", "deadline"),
    [
        pytest.param(11, steady, 500, 60, id="too early"),
        pytest.param(40, steady, 500, math.inf, id="no deadline"),
        pytest.param(40, steady, math.inf, 60, id="no plan"),
        pytest.param(40, lambda now: 1000, 500, 60, id="the bound stands still"),
        pytest.param(40, lambda now: steady(now) if now > 35 else math.inf, 500, 60, id="a late first bound"),
    ],
)
def test_the_whole_gap_is_in_reach_while_there_is_no_telling(second, bound_at, gap, deadline):
    assert reach_at(second, bound_at, gap, deadline) == gap


def test_an_lp_that_reaches_the_goal_is_left_half_solved_and_can_be_finished():
    own = ground_of(program_of(load("medium:1")))
    whole = tree.Tree(own, fail, Experience(len(own.switches)), plans=[Result("stopped")])
    root, standing = whole.root.solved(), Standing(whole, Aim(), fail)
    [finished] = steps.expand(root, standing, -math.inf)
    goal = 0.9 * root.bound + 0.1 * finished.bound
    [left] = steps.expand(root, standing, goal)
    assert not left.is_solved and finished.bound < left.bound <= goal
    assert standing.closed == -math.inf
    assert steps.expand(left, standing, -math.inf)[0].bound == pytest.approx(finished.bound)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", ["tiny:1", "tiny+no-yard:2", "tiny+lines+contracts:3", "tiny+paid+thin:1"])
def test_a_search_that_expects_too_little_still_proves_the_best_plan(name, threads, monkeypatch):
    fallbacks, goals = force_the_search(monkeypatch), []
    monkeypatch.setattr(planner, "cores", lambda: threads)
    monkeypatch.setattr(ground, "MANY_MINOR", 0 if threads == 2 else ground.MANY_MINOR)
    # Dives have no goal, and their turns go by the clock, so now and then they would finish the tree by themselves.
    monkeypatch.setattr(effort.Effort, "is_due", lambda self, way: False)
    monkeypatch.setattr(outlook.Outlook, "reach", lambda self, now, bound, gap: outlook.LEAST * gap)
    monkeypatch.setattr(search, "expand", lambda *given: goals.append(given[-1]) or steps.expand(*given))
    assert_finds(pack := load(name), wanted := reference.solve(pack))
    assert max(goals) > wanted.profit and not fallbacks
