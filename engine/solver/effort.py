"""How a tree's time is shared between lowering its bound and looking for better plans."""

from dataclasses import dataclass, field
from enum import Enum, auto


class Way(Enum):
    """To a better plan."""

    DIVE = auto()
    OUTRIGHT = auto()
    NEAR = auto()
    WIDE = auto()
    GRADES = auto()


SHARES = {Way.DIVE: 0.15, Way.OUTRIGHT: 0.07, Way.NEAR: 0.07, Way.WIDE: 0.07}
"""The seconds that these ways earn for one spent on the tree's branches."""

PATIENCE = 2.0
"""Most trees are finished in fewer seconds than this, so until then only dives earn any."""

WORTH_LOOKING, POOR = 0.0005, 0.35
"""A look nearby needs a gap this wide. Other grades seldom repay their time unless the plan is poor."""

WORTH_ROUNDING = 0.02
"""In a narrower gap, many lines and grades have an LP as good as the best plan's, and rounding them gains little."""

LONG = 10.0
"""In a search that lasts twice this long, half that gap is poor, and so on."""

STUCK = 1.0
"""After diving for so many seconds without a single plan, any plan will do."""

MORE_TRIES = 4

MOST = 0.25
"""However well a look nearby pays, it gets no more seconds than this for one. A poor plan can creep up for a long
time, where a dive would leap."""


def eagerness(spent: float, gained_at: float) -> float:
    """From 1 down to 0.4, as the time since the last better plan grows."""
    return max(0.4, (gained_at + 1) / (spent + 1))


@dataclass
class Effort:
    """All in seconds."""

    patience: float = PATIENCE
    spent: float = 0.0
    gained_at: float = 0.0
    """What had been spent when the best plan last improved."""
    credit: dict[Way, float] = field(default_factory=lambda: dict.fromkeys(Way, 0.0))
    taken: dict[Way, float] = field(default_factory=lambda: dict.fromkeys(Way, 0.0))
    rounding: float = 0.0
    """What it last took to round a branch off to a plan."""
    dry: float = 0.0
    """The diving since a plan was last tried for."""
    asked_at: float = 0.0
    """The diving before the MIP solver was last asked for any plan."""

    def is_due(self, way: Way) -> bool:
        """Other grades are asked for only while the plan is poor, so they wait less and need no credit."""
        has_turn = self.spent > self.patience / 4 if way is Way.GRADES else self.credit[way] > 0
        return has_turn and (way is Way.DIVE or self.taken[way] <= MOST * self.spent)

    def least_gap(self, way: Way) -> float:
        """As a share of a usual profit, the gap below which this way isn't tried."""
        if way is Way.GRADES:
            return POOR * LONG / max(self.spent, LONG)
        return WORTH_ROUNDING if way is Way.OUTRIGHT else WORTH_LOOKING

    def turn_for_any_plan(self) -> float:
        """The seconds that the MIP solver gets now, if any, in a tree with no plan. Each turn is longer."""
        if self.taken[Way.DIVE] < max(STUCK, 4 * self.asked_at):
            return 0
        self.asked_at = self.taken[Way.DIVE]
        return 2 * self.asked_at

    def work(self, seconds: float) -> None:
        self.spent += seconds
        for way in SHARES if self.spent > self.patience else [Way.DIVE]:
            self.credit[way] += SHARES[way] * eagerness(self.spent, self.gained_at) * seconds

    def tried(self, way: Way, seconds: float, has_paid: bool = False) -> None:
        """A try that pays costs nothing, and earns a few more."""
        credit = self.credit[way]
        self.taken[way] += seconds
        self.credit[way] = max(credit, MORE_TRIES * seconds) if has_paid else credit - seconds
