"""A plan's decisions in a form that can be compared, and their differences in words."""

import math
from dataclasses import dataclass

from engine.analysis.levers import sorted_options
from engine.plan.plan import Plan, Status
from engine.words import counted, listed, money

Decision = tuple[str, str, str]
"""("sort", source, option), ("system", name, ""), ("converter", name, "") or ("sell", group, "")."""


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
    chosen, sortable = decisions(plan), sorted_options(plan.pack)
    sorts = any(kind == "sort" and option in sortable.get(source, ()) for kind, source, option in chosen)
    return Outcome(plan.status, plan.profit, plan.bound, chosen, sorts)


def decisions(plan: Plan) -> frozenset[Decision]:
    """A source that delivers nothing has made no choice that matters."""
    sorting, groups = plan.tables["sorting"], plan.tables["product_range"]
    return frozenset(
        [
            *(
                ("sort", s, o)
                for s, o, volume in zip(sorting["source"], sorting["option"], sorting["volume"])
                if volume
            ),
            *(("system", name, "") for name in plan.tables["systems"]["system"]),
            *(("converter", name, "") for name in plan.tables["converters"]["converter"]),
            *(("sell", group, "") for group, volume in zip(groups["group"], groups["volume"]) if volume),
        ]
    )


def moves(before: frozenset[Decision], after: frozenset[Decision]) -> list[str]:
    """What to do differently, as phrases such as "stop selling Newsprint"."""
    new, gone = sorted(after - before), sorted(before - after)
    sources: dict[str, list[str]] = {}
    for kind, source, option in new:
        if kind == "sort":
            sources.setdefault(option, []).append(source)
    phrases = [
        f"choose '{option}' at {listed(names) if len(names) <= 3 else counted(len(names), 'source')}"
        for option, names in sources.items()
    ]
    active = {name for kind, name, _ in after if kind == "sort"}
    for words, kind, among in (
        ("take nothing from", "sort", [decision for decision in gone if decision[1] not in active]),
        ("run", "system", new),
        ("do without", "system", gone),
        ("engage", "converter", new),
        ("release", "converter", gone),
        ("start selling", "sell", new),
        ("stop selling", "sell", gone),
    ):
        if names := [name for own, name, _ in among if own == kind]:
            phrases.append(f"{words} {listed(names, 4)}")
    return phrases


def doubt(*results: Plan | Outcome) -> float:
    """How much of a difference between these plans their proven gaps could account for."""
    return sum(math.inf if r.bound is None or r.profit is None else r.bound - r.profit for r in results)


def trifle(*results: Plan | Outcome) -> float:
    """A sum too small to mention: one unit of money, or less where a pack counts in thousands or millions."""
    return min(1.0, max(1e-6, *(1e-6 * abs(r.profit or 0) for r in results)))


def caveat(difference: float, currency: str, *results: Plan | Outcome) -> str:
    """A sentence to add, with its leading space, if a difference is smaller than the gaps behind it."""
    if (unproven := doubt(*results)) < max(abs(difference), trifle(*results)):
        return ""
    size = f" ({money(unproven, currency, short=True)})" if unproven < math.inf else ""
    return f" That difference is smaller than the proven gaps of these plans{size}, so it may not be real."
