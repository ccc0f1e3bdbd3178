"""What each investment earns: the best plan with it against the best plan without."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from engine.analysis.decisions import caveat, decisions, moves
from engine.analysis.line_states import forbidding, holding
from engine.analysis.result import Analysis, Progress, overall, unanswered
from engine.analysis.runs import Runs
from engine.pack.change import Change
from engine.pack.finance import Stream, internal_rate, payback, residual_value, worth
from engine.pack.mill import mill_of
from engine.pack.pack import mill_only
from engine.pack.periods import has_periods, stretches_of
from engine.plan.plan import Plan, table_of, years_of
from engine.plan.roadmap import State, first_mill
from engine.plan.summary import capital_charges
from engine.planning.solve import check_options
from engine.wording.words import counted, money, number, percent, placed, uncapitalised

MOST_SENTENCES = 6


class _Case(NamedTuple):
    """One row of the table."""

    system: str
    in_plan: bool
    period: str
    capital_cost: float
    yearly_gain: float = math.nan
    payback_years: float = math.nan
    net_present_value: float = math.nan
    internal_rate: float = math.nan
    life_years: float = math.nan
    note: str = ""


def investments(
    plan: Plan, *, gap: float = 1e-4, time_limit: float | None = None, progress: Progress = None
) -> Analysis:
    """Table: `investments`, with a row for each system that would take capital, in the plan or left out.

    The gain is before the system's own capital charge, and after those of anything else that changes with it.
    """
    check_options(plan.solver, gap, time_limit)
    if plan.profit is None:
        return unanswered(plan)
    currency, built = plan.pack.setting("currency"), {name for _, name, _ in _built(plan)}
    offered = _offered(plan)
    tasks = [forbidding(name) if name in built else _requiring(plan, name) for name in offered]
    others = Runs(mill_only(plan.pack), plan.solver, gap, time_limit).all_plans(tasks, progress)
    cases, doubts = [], {}
    for (name, capital), other in zip(offered.items(), others):
        cases.append(_case(name, capital, *((plan, other) if name in built else (other, plan)), name in built))
        if other.profit is not None:
            doubts[name] = caveat(plan.profit - other.profit, currency, plan, other)
    cases.sort(
        key=lambda case: (not case.in_plan, -math.inf if math.isnan(case.yearly_gain) else -case.net_present_value)
    )
    before = plan.profit + capital_charges(plan)
    sentences = [_sentence(case, currency) + doubts.get(case.system, "") for case in cases[:MOST_SENTENCES]]
    if len(cases) > MOST_SENTENCES:
        sentences.append(f"The table has {counted(len(cases) - MOST_SENTENCES, 'more investment')}.")
    if len(cases) > 1:
        sentences.append("Each is measured against the best plan without it, so their gains don't add up.")
    if before != plan.profit and not has_periods(plan.pack):
        sentences.append(f"Before capital charges, the plan's profit is {money(before, currency, short=True)} a year.")
    table = pd.DataFrame(cases, columns=list(_Case._fields))
    figures = {"profit": plan.profit, "profit_before_capital": before, "discount_rate": stretches_of(plan.pack)[0].rate}
    return Analysis(
        overall(plan.status, *(other.status for other in others)),
        sentences or ["No system in this pack takes capital."],
        figures,
        {"investments": table if has_periods(plan.pack) else table.drop(columns="period")},
        currency=currency,
    )


def _offered(plan: Plan) -> dict[str, float]:
    """Each new system that has a price in some period, with its first one."""
    offered: dict[str, float] = {}
    for stretch in stretches_of(plan.pack):
        for row in mill_of(stretch.pack).systems:
            if row.capital_cost > 0 and row.existing != "yes":
                offered.setdefault(row.system, row.capital_cost)
    return offered


def _built(plan: Plan) -> Iterator[tuple[int, str, float]]:
    """The position of the period in which each new system is first had, its name, and what is paid for it."""
    seen = {row.system for row in first_mill(plan).systems if row.existing == "yes"}
    for position, year in enumerate(years_of(plan)):
        for name in (*year.tables["systems"]["system"], *table_of(year, "idle")["system"]):
            if name not in seen:
                seen.add(name)
                yield position, name, mill_of(year.pack).system[name].capital_cost


def _requiring(plan: Plan, name: str) -> list[Change]:
    """It must run in the last period, which leaves the plan free to choose when to build it."""
    mill = first_mill(plan)
    return holding(mill, mill.line_of(mill.system[name]), State(name), stretches_of(plan.pack)[-1].name)


def _case(name: str, capital: float, having: Plan, without: Plan, in_plan: bool) -> _Case:
    if having.profit is None or without.profit is None:
        failed = without if in_plan else having
        reason = "No plan is possible" if failed.status == "infeasible" else "No plan was found"
        advice = "without it" if in_plan else "with it, within the budgets and limits"
        return _Case(name, in_plan, "", capital, note=f"{reason} {advice}")
    position, capital = next((at, paid) for at, own, paid in _built(having) if own == name)
    stretches = stretches_of(having.pack)
    first, life = stretches[position], mill_of(stretches[position].pack).system[name].life_years
    gains = []
    for stretch, year, other in zip(stretches, years_of(having), years_of(without)):
        charges = table_of(year, "one_offs")
        own = charges.loc[(charges["system"] == name) & (charges["kind"] == "capital"), "yearly_charge"].sum()
        gain = (year.profit or 0.0) + float(own) - (other.profit or 0.0)
        gains.append(Stream(stretch.start, stretch.years if stretch.row else life, gain))
    end = gains[-1].start + gains[-1].years
    lumps = {first.start: -capital, end: residual_value(first.rate, life, capital, end - first.start)}
    level = worth(first.rate, gains, {}) / worth(first.rate, [Stream(first.start, end - first.start, 1.0)], {})
    chosen = decisions(without), decisions(having)
    return _Case(
        name,
        in_plan,
        first.name,
        capital,
        level,
        payback(capital, first.start, gains),
        worth(first.rate, gains, lumps),
        internal_rate(gains, lumps),
        life,
        f"With it: {'; '.join(moves(*chosen, having.pack))}",
    )


def _sentence(case: _Case, currency: str) -> str:
    def amount(value: float) -> str:
        return money(value, currency, short=True)

    start = f"{case.system}, {placed('in the plan', '', case.period) if case.in_plan else 'left out'}"
    if math.isnan(case.yearly_gain):
        return f"{start}: {uncapitalised(case.note)}."
    if case.period and not case.in_plan:
        start += f" (at best, built in {case.period})"
    earns = f"{'gains' if case.in_plan else 'would gain'} {amount(case.yearly_gain)} a year"
    if case.yearly_gain <= 0:
        earns = f"{'loses' if case.in_plan else 'would lose'} {amount(-case.yearly_gain)} a year"
    figures = [f"NPV {amount(case.net_present_value)}"]
    if not math.isnan(case.internal_rate):
        figures.append(f"IRR {percent(case.internal_rate, exact=True)}")
    if case.payback_years <= case.life_years:
        figures.append(f"payback in {number(round(case.payback_years, 1))} years")
    return f"{start}: for {amount(case.capital_cost)} the mill {earns} ({', '.join(figures)})."
