"""What a watcher of a search is told, and when."""

import queue
import time

import numpy as np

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
