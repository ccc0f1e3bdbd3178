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

REPORT_SECONDS, LONGEST_PAUSE = 0.25, 2.0
"""Between two reports."""

REST = 30
"""Auditing a plan or passing it on holds up the search. So the next waits this many times as long as the last took."""

GREAT_GAIN = 0.01
"""A plan that earns this share more than the last one reported is audited without that wait."""


@contextmanager
def reporting(
    plan_of: Callable[[Result], Plan], progress: Callable[[Plan], None] | None, started: float, has_plan: bool
) -> Iterator[Callable[[Result], None]]:
    """It reports up to a few times a second. News that comes sooner is sent when its time is up, even if none follows.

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
        self._audit_due = started
        self._timer: threading.Timer | None = None
        self._lock = threading.RLock()

    def __call__(self, result: Result) -> None:
        with self._lock:
            self._bound = min(self._bound, result.bound)
            self._best = max(self._best, result, key=lambda each: each.profit)
            if time.monotonic() >= self._due or (result.values is not None and not self._has_plan):
                self._send()
            elif not self._timer:
                self._send_when_due()

    def close(self) -> None:
        """Drops the news that is waiting."""
        with self._lock:
            if self._timer:
                self._timer.cancel()
            self._timer = None

    def _send_when_due(self) -> None:
        self._timer = threading.Timer(self._due - time.monotonic(), self._send_late)
        self._timer.start()

    def _send_late(self) -> None:
        with self._lock:
            if self._timer:
                self._send()

    def _send(self) -> None:
        self.close()
        gain = self._best.profit - self._profit
        is_due = gain >= GREAT_GAIN * abs(self._profit) or time.monotonic() >= self._audit_due
        if gain > 0 and is_due and not self._takes_the_best():
            return
        began = time.monotonic()
        bound = max(self._bound, self._plan.profit or -math.inf) if math.isfinite(self._bound) else None
        self._progress(replace(self._plan, bound=bound, seconds=began - self._started))
        ended = time.monotonic()
        self._due = ended + max(REPORT_SECONDS, min(REST * (ended - began), LONGEST_PAUSE))
        if self._best.profit > self._profit:
            self._send_when_due()

    def _takes_the_best(self) -> bool:
        """Unless it fails its audit."""
        began, best, self._best = time.monotonic(), self._best, Result("stopped")
        plan = self._plan_of(replace(best, ending="stopped"))
        self._audit_due = began + REST * (time.monotonic() - began)
        if errors(plan.problems):
            return False
        self._plan, self._profit, self._has_plan = plan, best.profit, True
        return True
