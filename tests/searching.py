"""Forces Fibreplan's own search on mills that the reference can solve, and holds it to the truth on the way."""

import itertools
import math
import time
from types import SimpleNamespace

import numpy as np
import pytest

import engine
from engine.audit.audit import audit
from engine.checks.check import prepare
from engine.model.build import build_one
from engine.network.horizon import horizon_of
from engine.planning import progress
from engine.planning import solve as planner
from engine.program.bounds import flow_bounds
from engine.program.split import split_up
from engine.solver import backend, effort, exact, ground, part, parts, rolling, search, whole

SOLVERS = ("highs", "scip")


def close_to(profit):
    return None if profit is None else pytest.approx(profit, rel=1e-6, abs=1e-4)


def program_of(pack):
    return build_one(horizon_of(prepare(pack, None)[0]))[0].program


def ground_of(program):
    return ground.Ground(program.matrix(flow_bounds(program)), np.array(program.ranks), math.inf)


def split_of(program):
    return split_up(program.matrix(flow_bounds(program)).with_rows(program.implied), program.parts)


def force_the_search(monkeypatch):
    """Lists the programs that the search leaves to the MIP solver."""
    calls, directly = [], exact.Exact._directly

    def counted(self, *arguments, **options):
        calls.append(arguments)
        return directly(self, *arguments, **options)

    monkeypatch.setattr(exact, "FEW_SWITCHES", -1)
    monkeypatch.setattr(exact.Exact, "_directly", counted)
    monkeypatch.setattr(progress, "REPORT_SECONDS", 0)
    monkeypatch.setattr(progress, "REST", 0)
    monkeypatch.setattr(planner, "cores", lambda: 1)
    return calls


def look_nearby_at_once(monkeypatch):
    """Small mills are proven before the search would look near its best plan."""
    monkeypatch.setattr(effort.Effort, "least_gap", lambda self, way: 0)
    monkeypatch.setattr(effort.Effort, "is_due", lambda self, way: self.credit[way] > 0)
    monkeypatch.setattr(effort.Effort, "work", lambda self, _: self.credit.update(dict.fromkeys(effort.Way, 1e-9)))


def solve_truthfully(pack, best, **options):
    """Solves, and holds each plan and bound on the way against the true optimum."""
    reports = []
    plan = engine.solve(pack, **{"gap": 1e-9} | options, progress=reports.append)
    for report in [*reports, plan] if best is not None else []:
        assert report.bound is None or report.bound >= best or report.bound == close_to(best)
        assert report.profit is None or report.profit <= best or report.profit == close_to(best)
    for report in {id(report.tables): report for report in reports if report.profit is not None}.values():
        assert report.status == "feasible" and not audit(report)
    return plan, [report for report in reports if report.profit is not None]


def assert_finds(pack, wanted, **options):
    plan, _ = solve_truthfully(pack, wanted.profit, **options)
    assert (plan.status, plan.profit) == (wanted.status, close_to(wanted.profit)), plan.problems


def run_out_of_time(monkeypatch, readings):
    """The search's clock jumps past the deadline at its nth reading."""
    count = itertools.count(-readings)
    clock = SimpleNamespace(monotonic=lambda: time.monotonic() + 1e4 * (next(count) >= 0))
    for module in (exact, search, part, parts, rolling, whole, ground, backend):
        monkeypatch.setattr(module, "time", clock)


def fail(*_):
    raise backend.SolverError("numerical trouble")
