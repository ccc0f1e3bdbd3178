"""A plan's decisions in a form that can be compared, and their differences in words."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from engine.analysis.sorting_premium import sorted_options
from engine.network.parts import SwitchId, SwitchKind
from engine.pack.mill import mill_of
from engine.plan.plan import Plan, Status
from engine.plan.recall import switches_on
from engine.wording.words import counted, listed, money


class DecisionKind(StrEnum):
    SORT = auto()
    SYSTEM = auto()
    CONVERTER = auto()
    SELL = auto()


class Decision(NamedTuple):
    """A commitment, or that a product group is sold."""

    kind: DecisionKind
    name: str
    option: str = ""
    """For a source."""

    @classmethod
    def of(cls, commitment: SwitchId) -> "Decision":
        return cls(DecisionKind(commitment.kind.value), *commitment.names)

    @property
    def switch(self) -> SwitchId:
        return SwitchId(SwitchKind(self.kind.value), (self.name, self.option) if self.option else (self.name,))


@dataclass(frozen=True)
class Outcome:
    """The little that a batch keeps of each plan."""

    status: Status
    profit: float | None = None
    bound: float | None = None
    decisions: frozenset[Decision] = frozenset()
    sorts: bool = False


def outcome(plan: Plan) -> Outcome:
    if plan.profit is None:
        return Outcome(plan.status)
    chosen, sortable = decisions(plan), sorted_options(mill_of(plan.pack))
    sorts = any(kind is DecisionKind.SORT and option in sortable.get(source, ()) for kind, source, option in chosen)
    return Outcome(plan.status, plan.profit, plan.bound, chosen, sorts)


def decisions(plan: Plan) -> frozenset[Decision]:
    """A source that delivers nothing has made no choice that matters."""
    sorting, groups = plan.tables["sorting"], plan.tables["product_range"]
    idle = set(sorting.loc[sorting["volume"] == 0, "source"])
    committed = [Decision.of(switch) for switch in switches_on(plan) if switch.kind.is_commitment]
    made = [each for each in committed if each.kind is not DecisionKind.SORT or each.name not in idle]
    return frozenset(
        [*made, *(Decision(DecisionKind.SELL, group) for group in groups.loc[groups["volume"] > 0, "group"])]
    )


def moves(before: frozenset[Decision], after: frozenset[Decision]) -> list[str]:
    """What to do differently, as phrases such as "stop selling Newsprint"."""
    new, gone = sorted(after - before), sorted(before - after)
    sources: dict[str, list[str]] = {}
    for kind, source, option in new:
        if kind is DecisionKind.SORT:
            sources.setdefault(option, []).append(source)
    phrases = [
        f"choose '{option}' at {listed(names) if len(names) <= 3 else counted(len(names), 'source')}"
        for option, names in sources.items()
    ]
    active = {name for kind, name, _ in after if kind is DecisionKind.SORT}
    for words, kind, among in (
        ("take nothing from", DecisionKind.SORT, [decision for decision in gone if decision.name not in active]),
        ("run", DecisionKind.SYSTEM, new),
        ("do without", DecisionKind.SYSTEM, gone),
        ("engage", DecisionKind.CONVERTER, new),
        ("release", DecisionKind.CONVERTER, gone),
        ("start selling", DecisionKind.SELL, new),
        ("stop selling", DecisionKind.SELL, gone),
    ):
        if names := [name for own, name, _ in among if own == kind]:
            phrases.append(f"{words} {listed(names, 4)}")
    return phrases


def unproven(*results: Plan | Outcome) -> float:
    """How much of a difference between these plans their proven gaps could account for."""
    return sum(math.inf if r.bound is None or r.profit is None else r.bound - r.profit for r in results)


def trifle(*results: Plan | Outcome) -> float:
    """A sum too small to mention: one unit of money, or less where a pack counts in thousands or millions."""
    return min(1.0, max(1e-6, *(1e-6 * abs(r.profit or 0) for r in results)))


def caveat(difference: float, currency: str, *results: Plan | Outcome) -> str:
    """A sentence to add, with its leading space, if a difference is smaller than the gaps behind it."""
    if (gaps := unproven(*results)) < max(abs(difference), trifle(*results)):
        return ""
    size = f" ({money(gaps, currency, short=True)})" if gaps < math.inf else ""
    return f" That difference is smaller than the proven gaps of these plans{size}, so it may not be real."
