"""A plan's decisions in a form that can be compared, and their differences in words."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

from engine.analysis.sorting_premium import sorted_options
from engine.network.parts import SwitchId, SwitchKind
from engine.pack.mill import grouped, mill_of
from engine.pack.periods import stretches_of
from engine.plan.plan import Plan, Status
from engine.plan.recall import switches_on
from engine.wording.words import counted, listed, money


class DecisionKind(StrEnum):
    SORT = auto()
    SYSTEM = auto()
    IDLE = auto()
    CONVERTER = auto()
    SELL = auto()


class Decision(NamedTuple):
    """A commitment, or that a product group is sold."""

    kind: DecisionKind
    name: str
    option: str = ""
    """For a source."""
    period: str = ""

    @classmethod
    def of(cls, commitment: SwitchId) -> "Decision":
        return cls(DecisionKind(commitment.kind.value), *commitment.names)._replace(period=commitment.period)

    @property
    def switch(self) -> SwitchId:
        names = (self.name, self.option) if self.option else (self.name,)
        return SwitchId(SwitchKind(self.kind.value), names, self.period)


@dataclass(frozen=True)
class Outcome:
    """The little that a batch keeps of each plan."""

    status: Status
    profit: float | None = None
    bound: float | None = None
    decisions: frozenset[Decision] = frozenset()
    sorts: bool = False
    released: dict[str, float] = field(default_factory=dict)
    """What is got rid of, by product. Each period counts by its weight."""


def outcome(plan: Plan) -> Outcome:
    if plan.profit is None:
        return Outcome(plan.status)
    chosen = decisions(plan)
    sortable = {each.name: sorted_options(mill_of(each.pack)) for each in stretches_of(plan.pack)}
    options = (each for each in chosen if each.kind is DecisionKind.SORT)
    sorts = any(each.option in sortable[each.period].get(each.name, ()) for each in options)
    weights, released = {each.name: each.weight for each in stretches_of(plan.pack)}, dict[str, float]()
    for row in plan.tables["disposal"].itertuples() if "disposal" in plan.tables else ():
        released[row.product] = released.get(row.product, 0.0) + row.volume * weights[getattr(row, "period", "")]
    return Outcome(plan.status, plan.profit, plan.bound, chosen, sorts, released)


def decisions(plan: Plan) -> frozenset[Decision]:
    """A source that delivers nothing has made no choice that matters."""
    idle = {(row.source, getattr(row, "period", "")) for row in plan.tables["sorting"].itertuples() if not row.volume}
    committed = [Decision.of(switch) for switch in switches_on(plan) if switch.kind.is_commitment]
    made = [each for each in committed if each.kind is not DecisionKind.SORT or (each.name, each.period) not in idle]
    sold = (row for row in plan.tables["product_range"].itertuples() if row.volume > 0)
    return frozenset([*made, *(Decision(DecisionKind.SELL, row.group, "", getattr(row, "period", "")) for row in sold)])


def moves(before: frozenset[Decision], after: frozenset[Decision]) -> list[str]:
    """What to do differently, as phrases such as "stop selling Newsprint", with their periods if there are any."""
    periods = sorted({each.period for each in before | after}, key=_in_natural_order)
    if periods in ([], [""]):
        return _moves(before, after)
    when = grouped(before ^ after, lambda each: (each._replace(period=""), each in after))
    alike = grouped(when, lambda key: tuple(sorted((each.period for each in when[key]), key=periods.index)))
    phrases = []
    for span, keys in sorted(alike.items(), key=lambda pair: [periods.index(period) for period in pair[0]]):
        kept = {each._replace(period="") for each in after if each.period == span[0] and each.kind is DecisionKind.SORT}
        old = frozenset(kept - {each for each, new in keys if new}) | {each for each, new in keys if not new}
        now = frozenset(kept) | {each for each, new in keys if new}
        phrases += [f"{phrase} {span_words(span, periods)}" for phrase in _moves(old, now)]
    return phrases


def _in_natural_order(name: str) -> list[tuple[int, str]]:
    """Year 2 comes before Year 10."""
    return [(int(part), "") if part.isdecimal() else (0, part) for part in re.split(r"(\d+)", name)]


def span_words(span: Sequence[str], periods: Sequence[str]) -> str:
    """Some of the periods, both in order."""
    if len(span) == len(periods) > 1:
        return "throughout"
    if len(span) > 1 and list(span) == list(periods[-len(span) :]):
        return f"from {span[0]} on"
    return f"in {listed(span, 4)}"


def _moves(before: frozenset[Decision], after: frozenset[Decision]) -> list[str]:
    new, gone = sorted(after - before), sorted(before - after)
    sources: dict[str, list[str]] = {}
    for kind, source, option, _ in new:
        if kind is DecisionKind.SORT:
            sources.setdefault(option, []).append(source)
    phrases = [
        f"choose '{option}' at {listed(names) if len(names) <= 3 else counted(len(names), 'source')}"
        for option, names in sources.items()
    ]
    active = {name for kind, name, *_ in after if kind is DecisionKind.SORT}
    had = {name for kind, name, *_ in after if kind in (DecisionKind.SYSTEM, DecisionKind.IDLE)}
    for words, kind, among in (
        ("take nothing from", DecisionKind.SORT, [decision for decision in gone if decision.name not in active]),
        ("run", DecisionKind.SYSTEM, new),
        ("keep idle", DecisionKind.IDLE, new),
        ("do without", DecisionKind.SYSTEM, [decision for decision in gone if decision.name not in had]),
        ("give up", DecisionKind.IDLE, [decision for decision in gone if decision.name not in had]),
        ("engage", DecisionKind.CONVERTER, new),
        ("release", DecisionKind.CONVERTER, gone),
        ("start selling", DecisionKind.SELL, new),
        ("stop selling", DecisionKind.SELL, gone),
    ):
        if names := [name for own, name, *_ in among if own == kind]:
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
