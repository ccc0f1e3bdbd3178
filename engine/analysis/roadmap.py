"""A plan over the years: what each line does, the yearly cash flow, and the use of the budgets."""

import math
from collections.abc import Iterator

import pandas as pd

from engine.analysis.result import Analysis, unanswered
from engine.pack.finance import annuity, discounted, residual_value
from engine.pack.mill import mill_of
from engine.pack.periods import Stretch, has_periods, stretches_of
from engine.pack.problems import PackError
from engine.plan.plan import Plan, by_period
from engine.plan.roadmap import first_mill, line_name, moves_of, states_of
from engine.wording.words import money, percent

_CASH = ["operating_profit", "capital_cost", "closure_cost", "residual_value", "cash_flow", "present_value"]


def roadmap(plan: Plan) -> Analysis:
    """For a plan with periods. Tables: `moves`, `timeline`, `cash_flow` and `budgets`."""
    if plan.profit is None:
        return unanswered(plan)
    if not has_periods(plan.pack):
        raise PackError("a roadmap needs periods, and this pack plans one year")
    currency, mill, moves = plan.pack.setting("currency"), first_mill(plan), moves_of(plan)
    listed_moves = [
        (move.period, move.line.site, line_name(mill, move.line), move.kind.value, move.cost, move.sentence(currency))
        for move in moves
    ]
    residual = _residual(plan)
    tables = {
        "moves": pd.DataFrame(listed_moves, columns=["period", "site", "line", "kind", "one_off_cost", "move"]),
        "timeline": pd.DataFrame(
            _timeline(plan), columns=["period", "start", "years", "site", "line", "stage", "system", "state", "change"]
        ),
        "cash_flow": pd.DataFrame(_cash_flow(plan, residual), columns=["year", "period", "start", "years", *_CASH]),
        "budgets": _budgets(plan),
    }
    if not mill.sites:
        tables |= {name: tables[name].drop(columns="site") for name in ("moves", "timeline")}
    sentences = [move.sentence(currency) for move in moves] or ["No system is built, closed or idled in these years."]
    if residual:
        sentences.append(
            f"The net present value counts {money(residual, currency, short=True)} at the end as residual value: "
            "the part of the one-off costs that belongs to later years."
        )
    for row in tables["budgets"].dropna().itertuples():
        if row.capital_cost:
            whose = "the whole budget" if row.period == "All" else f"the budget of {row.period}"
            sentences.append(f"The plan uses {percent(row.share)} of {whose}.")
    capital = float(plan.tables["periods"]["capital_cost"].sum())
    figures = {"profit": plan.profit, "discount_rate": stretches_of(plan.pack)[0].rate}
    return Analysis(
        plan.status, sentences, figures | {"capital": capital, "residual_value": residual}, tables, currency=currency
    )


def _timeline(plan: Plan) -> Iterator[tuple[str | float, ...]]:
    """`state` is run, idle, closed, or none on a line that has had no system yet. Such a line alone is left out."""
    mill, states = first_mill(plan), states_of(plan)
    made = {(move.line, move.position): move.kind.value for move in moves_of(plan)}
    for line in mill.lines:
        had = [bool(each[line].system) for each in states]
        for position, stretch in enumerate(stretches_of(plan.pack) if any(had) else ()):
            system, idle = states[position + 1][line]
            state = "idle" if idle else "run" if system else "closed" if any(had[: position + 1]) else "none"
            place = line.site, line_name(mill, line), line.kind
            yield stretch.name, stretch.start, stretch.years, *place, system, state, made.get((line, position), "")


def _residual(plan: Plan) -> float:
    stretches = stretches_of(plan.pack)
    return math.fsum(
        residual_value(own.rate, mill_of(own.pack).system[system].life_years, amount, stretches[-1].end - own.start)
        for own, rows in zip(stretches, by_period(plan, "one_offs", "system", "amount").values())
        for system, amount in rows
    )


def _cash_flow(plan: Plan, residual: float) -> Iterator[tuple[str | float, ...]]:
    """A row for each year. One-off costs fall at its start, and all else at its end."""
    stretches = stretches_of(plan.pack)
    calendar = all(
        each.name.isdecimal() and int(each.name) - int(stretches[0].name) == each.start for each in stretches
    )
    for stretch, row in zip(stretches, plan.tables["periods"].itertuples()):
        count = math.ceil(stretch.years)
        for index in range(count):
            start, length = stretch.start + index, min(stretch.years - index, 1.0)
            capital, closure = (0.0, 0.0) if index else (row.capital_cost, row.closure_cost)
            back = residual if stretch is stretches[-1] and index == count - 1 else 0.0
            value = row.operating_profit * annuity(stretch.rate, start, length) + back * discounted(
                stretch.rate, stretch.end
            )
            value -= (capital + closure) * discounted(stretch.rate, start)
            operating = row.operating_profit * length
            money = operating, capital, closure, back, operating - capital - closure + back, value
            yield _year_name(stretch, index, calendar), stretch.name, start, length, *money


def _year_name(stretch: Stretch, index: int, calendar: bool) -> str:
    if calendar:
        return str(int(stretch.name) + index)
    return stretch.name if stretch.years <= 1 else f"{stretch.name}, year {index + 1}"


def _budgets(plan: Plan) -> pd.DataFrame:
    """A budget that isn't set is blank."""
    table = plan.tables["periods"][["period", "capital_cost", "capital_budget"]].copy()
    whole = stretches_of(plan.pack)[0].pack.setting("capital_budget")
    table.loc[len(table)] = ["All", table["capital_cost"].sum(), whole if whole < math.inf else math.nan]
    return table.assign(share=table["capital_cost"] / table["capital_budget"])
