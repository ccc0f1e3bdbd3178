"""Fibreplan's engine. The names in `__all__` are its public API, described in docs/api.md; the rest is private."""

from engine import analysis, charts, edit
from engine.checks.check import check
from engine.files.read import read_pack
from engine.files.samples import samples
from engine.files.write import write_pack
from engine.importing.draft import Import, import_sheets
from engine.jobs.job import Job
from engine.pack.change import Change
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.plan.plan import Plan
from engine.plan.summary import summary
from engine.planning.export import write_mps
from engine.planning.solve import solve
from engine.reports.report import write_report
from engine.saved.store import Store, StoreError, Study
from engine.setup.new_mill import new_mill

__version__ = "0.2.0"

__all__ = [
    "Change",
    "Import",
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
    "import_sheets",
    "new_mill",
    "read_pack",
    "samples",
    "solve",
    "summary",
    "write_mps",
    "write_pack",
    "write_report",
]
