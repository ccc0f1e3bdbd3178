"""How much of a time limit the search gets, by a clock that only the test moves."""

import math
from types import SimpleNamespace

import pytest

import engine
from engine.planning import solve as planner
from engine.solver.exact import Exact
from tests.random_mills import as_pack, tiny


@pytest.mark.parametrize(
    ("compiling", "building", "limit", "deadline"),
    [(3, 0.1, 10, 10 - 8 * 0.1), (0, 1, 10, 10 - 10 / 5), (0, 1, 60, 60 - 8), (3, 1, None, math.inf)],
)
def test_the_time_kept_for_the_audit_goes_by_the_build_alone(compiling, building, limit, deadline, monkeypatch):
    clock, deadlines = SimpleNamespace(now=0, monotonic=lambda: clock.now), []

    def taking(seconds, function):
        def slow(*arguments):
            clock.now += seconds
            return function(*arguments)

        return slow

    def search(solver, gap, until, *rest):
        deadlines.append(until)
        return Exact(solver, gap, math.inf, *rest)

    monkeypatch.setattr(planner, "time", clock)
    monkeypatch.setattr(planner, "horizon_of", taking(compiling, planner.horizon_of))
    monkeypatch.setattr(planner, "build_one", taking(building, planner.build_one))
    monkeypatch.setattr(planner, "Exact", search)
    assert engine.solve(as_pack(tiny(0)), time_limit=limit).status == "optimal"
    assert deadlines == [pytest.approx(deadline)]
