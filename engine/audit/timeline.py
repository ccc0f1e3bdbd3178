"""The audit of what links the periods: who has which system when, one-off costs, budgets and present values."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from engine.audit.books import Books
from engine.pack.mill import mill_of
from engine.plan.plan import Plan


class _OneOff(NamedTuple):
    period: int
    system: str
    kind: str
    amount: float
    life: float


def check_timeline(plan: Plan, years: list[Books]) -> None:
    first, periods = years[0], mill_of(plan.pack).periods
    rate = first.plan.pack.setting("discount_rate")
    edges = [0.0, *itertools.accumulate([row.years for row in periods] or [1.0])]

    def worth(start: float, end: float) -> float:
        """Of 1 a year between two dates."""
        if end <= start:
            return 0.0
        return ((1 + rate) ** -start - (1 + rate) ** -end) / rate if rate > 1e-9 else end - start

    one_offs = list(_one_offs(years))
    for period, books in enumerate(years):
        start, end = edges[period : period + 2]
        wanted = {}
        for each in one_offs:
            covered = worth(start, min(end, edges[each.period] + each.life)) if each.period <= period else 0.0
            if covered:
                yearly = each.amount / worth(0, each.life) * covered / worth(start, end)
                wanted[each.system, each.kind] = each.amount if each.period == period else 0.0, yearly
        _charges(books, wanted)
    capital = [each for each in one_offs if each.kind == "capital"]
    budget = first.plan.pack.setting("capital_budget")
    first.within("the capital spent", math.fsum(each.amount for each in capital), -math.inf, budget)
    for period, row in enumerate(periods):
        stated = plan.tables["periods"]["capital_budget"].fillna(math.inf).iloc[period]
        years[period].expect(stated == row.capital_budget, "the capital budget is misstated")
        spent = math.fsum(each.amount for each in capital if each.period == period)
        years[period].within("the capital spent", spent, -math.inf, row.capital_budget)
    if periods:
        _present_values(plan, years, edges, [worth(*pair) for pair in itertools.pairwise(edges)])


def _one_offs(years: list[Books]) -> Iterator[_OneOff]:
    before = {row.system for row in years[0].mill.systems if row.existing == "yes"}
    ever = set(before)
    for period, books in enumerate(years):
        now = books.running | {row.system for row in books.tables["idle"]}
        filled = {books.line_of(name) for name in now}
        books.expect(ever.isdisjoint(now - before), "a system that was given up comes back")
        for row in books.mill.systems:
            if row.system in now - before and row.capital_cost:
                yield _OneOff(period, row.system, "capital", row.capital_cost, row.life_years)
            if row.system in before - now and row.closure_cost and books.line_of(row.system) not in filled:
                yield _OneOff(period, row.system, "closure", row.closure_cost, row.life_years)
        before, ever = now, ever | now


def _charges(books: Books, wanted: dict[tuple[str, str], tuple[float, float]]) -> None:
    stated = {(row.system, row.kind): (row.amount, row.yearly_charge) for row in books.tables["one_offs"]}
    for row in books.tables["one_offs"]:
        books.expect(row.site == books.site_of(row.system), f"{row.system} isn't at {row.site}")
    for system, kind in stated.keys() | wanted.keys():
        amount, yearly = wanted.get((system, kind), (0.0, 0.0))
        said, said_yearly = stated.get((system, kind), (0.0, 0.0))
        books.equal(f"the {kind} cost of {system}", said, amount)
        books.equal(f"the yearly charge for {system}", said_yearly, yearly)
        books.money["Capital charges", "Investments" if kind == "capital" else "Closures"].append(-yearly)


def _present_values(plan: Plan, years: list[Books], edges: list[float], weights: list[float]) -> None:
    statement = plan.tables["statement"]
    for row, books, start, end, weight in zip(plan.tables["periods"].itertuples(), years, edges, edges[1:], weights):
        lines = statement[statement["period"] == row.period]
        for line in lines.itertuples():
            books.equal(f"the present value of {line.line}", line.amount, line.yearly_amount * weight)
        operating = lines.loc[lines["section"] != "Capital charges", "yearly_amount"]
        wanted = {"start": start, "years": end - start, "weight": weight}
        wanted |= {"operating_profit": math.fsum(operating), "present_value": math.fsum(lines["amount"])}
        for kind in ("capital", "closure"):
            wanted[f"{kind}_cost"] = math.fsum(each.amount for each in books.tables["one_offs"] if each.kind == kind)
        for column, figure in wanted.items():
            books.equal(f"the {column} of the period", getattr(row, column), figure)
    years[0].equal("the net present value", plan.profit or 0.0, math.fsum(statement["amount"]))
