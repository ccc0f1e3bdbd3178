"""Fibreplan's engine. The names in `__all__` are its public API, described in docs/api.md; the rest is private."""

from engine import analysis, charts, edit
from engine.export import write_mps
from engine.jobs.job import Job
from engine.pack.change import Change
from engine.pack.check import check
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.pack.read import read_pack
from engine.pack.write import write_pack
from engine.plan.plan import Plan
from engine.plan.summary import summary
from engine.planner import solve
from engine.reports.report import write_report
from engine.samples import samples
from engine.store import Store, StoreError, Study

__all__ = [
    "Change",
    "Job",
    "Pack",
    "PackError",
    "Plan",
    "Problem",
    "Store",
    "StoreError",
    "Study",
    "analysis",
    "charts",
    "check",
    "edit",
    "read_pack",
    "samples",
    "solve",
    "summary",
    "write_mps",
    "write_pack",
    "write_report",
]
