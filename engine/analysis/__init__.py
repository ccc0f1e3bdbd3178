"""Questions about a plan or a pack. Each gives an Analysis, or raises PackError for a faulty question or pack."""

from engine.analysis.compare import compare
from engine.analysis.explain import explain
from engine.analysis.hedge import hedge
from engine.analysis.levers import Lever, levers
from engine.analysis.next_best import next_best
from engine.analysis.result import Analysis
from engine.analysis.stress import stress
from engine.analysis.study import study
from engine.analysis.sweep import sweep
from engine.analysis.tornado import tornado
from engine.analysis.why_not import left_out, why_not

__all__ = [
    "Analysis",
    "Lever",
    "compare",
    "explain",
    "hedge",
    "left_out",
    "levers",
    "next_best",
    "stress",
    "study",
    "sweep",
    "tornado",
    "why_not",
]
