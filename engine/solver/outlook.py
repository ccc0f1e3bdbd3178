"""How much further a search's bound is likely to fall before its time is up."""

import math
from bisect import bisect_right

TOO_EARLY = 0.2
"""Until this share of the time has gone, the pace says little about the end."""

LATELY = 0.3
"""The pace is that of this last share of the time spent. Bounds fall ever more slowly, so it errs on the quick side."""

LEAST = 0.05
"""However slow the pace, the search looks this share of its gap ahead, or it would only creep."""


class Outlook:
    """Times are in seconds, on any one clock."""

    def __init__(self, start: float, deadline: float) -> None:
        self._start, self._deadline = start, deadline
        self._seen = [(start, math.inf)]

    def reach(self, now: float, bound: float, gap: float) -> float:
        """How much of the gap is likely to be closed in time. All of it, while there is no telling."""
        spent, left = now - self._start, self._deadline - now
        if now - self._seen[-1][0] > spent / 100:
            self._seen.append((now, bound))
        then, earlier = self._seen[bisect_right(self._seen, (now - LATELY * spent, math.inf)) - 1]
        if spent < TOO_EARLY * (spent + left) or not bound < earlier < math.inf:
            return gap
        return min(gap, max(LEAST * gap, (earlier - bound) / (now - then) * left))
