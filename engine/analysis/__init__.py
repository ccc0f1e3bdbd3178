"""Questions about a plan or a pack. Each gives an Analysis, or raises PackError for a faulty question or pack."""

from engine.analysis.assumptions import assumptions
from engine.analysis.by_site import by_site
from engine.analysis.compare import compare
from engine.analysis.emissions import emissions
from engine.analysis.explain import explain
from engine.analysis.hedge import hedge
from engine.analysis.holding import holding
from engine.analysis.investments import investments
from engine.analysis.levers import Lever, levers
from engine.analysis.next_best import next_best
from engine.analysis.result import Analysis
from engine.analysis.rivals import rivals
from engine.analysis.roadmap import roadmap
from engine.analysis.stress import stress
from engine.analysis.study import study
from engine.analysis.sweep import sweep
from engine.analysis.timing import timing
from engine.analysis.today.actions import actions
from engine.analysis.today.today import today
from engine.analysis.tornado import tornado
from engine.analysis.why_not import left_out, why_not

__all__ = [
    "Analysis",
    "Lever",
    "actions",
    "assumptions",
    "by_site",
    "compare",
    "emissions",
    "explain",
    "hedge",
    "holding",
    "investments",
    "left_out",
    "levers",
    "next_best",
    "rivals",
    "roadmap",
    "stress",
    "study",
    "sweep",
    "timing",
    "today",
    "tornado",
    "why_not",
]
