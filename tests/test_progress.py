"""What a watcher of a search is told, and when."""

import queue
import time
from types import SimpleNamespace

import numpy as np
import pytest

from engine.plan.plan import Plan
from engine.planning import progress
from engine.solver.backend import Result
from tests import packs


def plan_of(result):
    return Plan("feasible", packs.pack(), None, "highs", profit=None if result.values is None else result.profit)


def found(profit, bound=100.0):
    return Result("stopped", np.zeros(1), profit, bound)


def test_a_plan_that_comes_too_soon_is_sent_though_no_news_follows():
    seen = queue.SimpleQueue()
    with progress.reporting(plan_of, seen.put, time.monotonic(), has_plan=False) as report:
        report(found(1.0))
        assert seen.get_nowait().profit == 1
        report(found(2.0, bound=50.0))
        late = seen.get(timeout=60)
    assert (late.profit, late.bound) == (2, 50)


def test_a_quick_search_from_an_earlier_plan_reports_nothing(monkeypatch):
    monkeypatch.setattr(progress, "REPORT_SECONDS", 3600)
    seen = []
    with progress.reporting(plan_of, seen.append, time.monotonic(), has_plan=True) as report:
        report(found(1.0))
    assert seen == []


@pytest.fixture
def watched(monkeypatch):
    """A search on a clock that only the test moves. An audit takes 0.5 s, and a report `costs` some time too."""
    watch = SimpleNamespace(now=0.0, costs=0.0, seen=[], timers=[])
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: watch.now))

    def timer(seconds, action):
        watch.timers.append((watch.now + seconds, action))
        return SimpleNamespace(start=lambda: None, cancel=watch.timers.clear)

    def audit(result):
        watch.now += 0.5 * (result.values is not None)
        return plan_of(result)

    def see(plan):
        watch.seen.append((plan.seconds, plan.profit, plan.bound))
        watch.now += watch.costs

    monkeypatch.setattr(progress.threading, "Timer", timer)
    with progress.reporting(audit, see, 0.0, has_plan=False) as watch.report:
        yield watch


def test_a_slightly_better_plan_waits_for_its_audit_while_the_bound_goes_on(watched):
    watched.report(found(50.0))
    watched.now = 1.0
    watched.report(found(50.4, bound=80.0))
    assert watched.seen == [(0.5, 50, 100), (1.0, 50, 80)]
    while watched.timers:
        watched.now, action = watched.timers[0]
        action()
    assert watched.seen[-2:] == [(30 * 0.5 - 0.25, 50, 80), (30 * 0.5 + 0.5, 50.4, 80)]


@pytest.mark.parametrize(("first", "next_plan"), [(50.0, 50.6), (-50.0, -49.4), (0.0, 0.1)])
def test_a_plan_that_is_a_hundredth_better_does_not_wait(watched, first, next_plan):
    watched.report(found(first))
    watched.now = 1.0
    watched.report(found(next_plan))
    assert watched.seen[-1] == (1.5, next_plan, 100)


@pytest.mark.parametrize(("costs", "pause"), [(0.001, 0.25), (0.03, 30 * 0.03), (0.2, 2.0)])
def test_reports_that_are_slow_to_pass_on_come_less_often(watched, costs, pause):
    watched.costs = costs
    watched.report(found(50.0))
    watched.report(found(50.0, bound=80.0))
    assert len(watched.seen) == 1 and watched.timers[0][0] == pytest.approx(0.5 + costs + pause)
