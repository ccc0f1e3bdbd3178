"""The constraint families that link the periods, and tie one-off costs to what the mill has.

H_{m,t} is 1 if the mill has system m in period t, running or idle. Before the first period it is `existing`.
"""

import math
from collections.abc import Callable, Iterable, Iterator

from engine.network.horizon import Horizon
from engine.network.parts import OneOff, OneOffKind, Rule, Terms
from engine.pack.schema import System


def _has(horizon: Horizon, system: System, period: int, sign: float) -> Terms:
    return dict.fromkeys(horizon.having(system, period), sign) if period >= 0 else {}


def _had_at_start(system: System, period: int) -> float:
    """The constant part of H_{m,t-1}."""
    return float(period == 0 and system.existing == "yes")


def _of_kind(horizon: Horizon, kind: OneOffKind) -> Iterator[tuple[OneOff, int]]:
    return ((one_off, period) for (own, _, period), one_off in horizon.one_offs.items() if own is kind)


def capital_falls(horizon: Horizon) -> Iterator[Rule]:
    """H_{m,t} - H_{m,t-1} <= B_{m,t} <= H_{m,t}: capital is paid when a new system is first had, and only then."""
    for built, period in _of_kind(horizon, OneOffKind.CAPITAL):
        has, had = _has(horizon, built.system, period, -1.0), _has(horizon, built.system, period - 1, 1.0)
        yield Rule(f"at least {built}", has | had | {built: 1.0}, lower=0.0)
        yield Rule(f"at most {built}", has | {built: 1.0}, upper=0.0)


def never_back(horizon: Horizon) -> Iterator[Rule]:
    """A system that is given up never comes back: H_{m,t} <= H_{m,t-1} if it is existing, else the B_{m,t} sum <= 1."""
    periods = range(len(horizon.networks))
    for system in horizon.systems if len(periods) > 1 else ():
        if system.existing != "yes":
            starts: Terms = {horizon.one_offs[OneOffKind.CAPITAL, system.system, period]: 1.0 for period in periods}
            yield Rule(f"had once {system.system}", starts, upper=1.0)
            continue
        for period in periods[1:]:
            terms = _has(horizon, system, period, 1.0) | _has(horizon, system, period - 1, -1.0)
            yield Rule(f"never back {system.system} {horizon.stretches[period].name}", terms, upper=0.0)


def closure_falls(horizon: Horizon) -> Iterator[Rule]:
    """C_{m,t} = H_{m,t-1} and nothing is had on its line in t, written as three inequalities."""
    for closed, period in _of_kind(horizon, OneOffKind.CLOSURE):
        had, start = _has(horizon, closed.system, period - 1, -1.0), _had_at_start(closed.system, period)
        line: Terms = {each: 1.0 for rival in horizon.rivals(closed.system) for each in horizon.having(rival, period)}
        yield Rule(f"at least {closed}", had | line | {closed: 1.0}, lower=start)
        yield Rule(f"had before {closed}", had | {closed: 1.0}, upper=start)
        yield Rule(f"line empty {closed}", line | {closed: 1.0}, upper=1.0)


def capital_budgets(horizon: Horizon) -> Iterator[Rule]:
    """The capital costs of each period <= its budget, and all of them together <= the whole budget."""
    costs = list(_of_kind(horizon, OneOffKind.CAPITAL))
    budgets = [("", horizon.stretches[0].pack.setting("capital_budget"), [built for built, _ in costs])]
    for index, stretch in enumerate(horizon.stretches):
        if stretch.row:
            own = [built for built, period in costs if period == index]
            budgets.append((stretch.name, stretch.row.capital_budget, own))
    for name, budget, built_in_it in budgets:
        size = max((abs(built.amount) for built in built_in_it), default=0.0)
        if size and budget < math.inf:
            size /= 1000  # which keeps the row's figures near the size of the others
            terms: Terms = {built: built.amount / size for built in built_in_it}
            yield Rule(f"capital budget {name}", terms, upper=budget / size)


LINKS: list[Callable[[Horizon], Iterable[Rule]]] = [capital_falls, never_back, closure_falls, capital_budgets]
