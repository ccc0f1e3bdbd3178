"""Turns a search's news into audited plans for whoever is watching."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace

from engine.pack.problems import errors
from engine.plan.plan import Plan
from engine.solver.backend import Result

REPORT_SECONDS = 0.25


@contextmanager
def reporting(
    plan_of: Callable[[Result], Plan], progress: Callable[[Plan], None] | None, started: float, has_plan: bool
) -> Iterator[Callable[[Result], None]]:
    """It reports a few times a second. News that comes sooner is sent when its time is up, even if none follows.

    The first plan goes at once, unless the watcher `has_plan` from an earlier search.
    """
    if progress is None:
        yield lambda _: None
    else:
        with closing(_Reporter(plan_of, progress, started, has_plan)) as reporter:
            yield reporter


class _Reporter:
    def __init__(
        self, plan_of: Callable[[Result], Plan], progress: Callable[[Plan], None], started: float, has_plan: bool
    ) -> None:
        self._plan_of, self._progress, self._started, self._has_plan = plan_of, progress, started, has_plan
        self._plan, self._profit, self._bound = plan_of(Result("stopped")), -math.inf, math.inf
        self._best, self._due = Result("stopped"), started + REPORT_SECONDS * has_plan
        self._timer: threading.Timer | None = None
        self._lock = threading.RLock()

    def __call__(self, result: Result) -> None:
        with self._lock:
            self._bound = min(self._bound, result.bound)
            self._best = max(self._best, result, key=lambda each: each.profit)
            wait = self._due - time.monotonic()
            if wait <= 0 or (result.values is not None and not self._has_plan):
                self._send()
            elif not self._timer:
                self._timer = threading.Timer(wait, self._send_late)
                self._timer.start()

    def close(self) -> None:
        """Drops the news that is waiting."""
        with self._lock:
            if self._timer:
                self._timer.cancel()
            self._timer = None

    def _send_late(self) -> None:
        with self._lock:
            if self._timer:
                self._send()

    def _send(self) -> None:
        self.close()
        best, self._best = self._best, Result("stopped")
        if best.profit > self._profit:
            plan = self._plan_of(replace(best, ending="stopped"))
            if errors(plan.problems):
                return
            self._plan, self._profit, self._has_plan = plan, best.profit, True
        now = time.monotonic()
        self._due = now + REPORT_SECONDS
        bound = max(self._bound, self._plan.profit or -math.inf) if math.isfinite(self._bound) else None
        self._progress(replace(self._plan, bound=bound, seconds=now - self._started))
