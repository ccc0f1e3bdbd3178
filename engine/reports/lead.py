"""The first page of both reports: the decision, its worth and its risk."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from engine.analysis.hedge_words import BASE
from engine.analysis.result import Analysis
from engine.plan.key_figures import KeyFigures, key_figures
from engine.plan.plan import Plan
from engine.plan.roadmap import moves_of
from engine.plan.summary import summary
from engine.reports.answers import Kind, kind_of
from engine.reports.assumed import caution
from engine.wording.words import counted, listed, money, percent

MOST_ACTIONS = 8


class Figure(NamedTuple):
    label: str
    amount: float


@dataclass(frozen=True)
class Lead:
    figures: list[Figure]
    """Beside the profit."""
    decisions: list[str]
    worth: list[str]
    risks: list[str]
    today: Analysis | None
    actions: Analysis | None
    """These two only where they are about this very plan."""


def lead_of(plan: Plan, answers: Mapping[str, Analysis]) -> Lead:
    key, timed = key_figures(plan), "periods" in plan.tables

    def own(kind: Kind, figure: str) -> Analysis | None:
        return next((each for each in answers.values() if kind_of(each) is kind and _is_of(plan, each, figure)), None)

    today, actions = None if timed else own(Kind.TODAY, "best_profit"), own(Kind.ACTIONS, "profit")
    if actions and not len(actions.tables["actions"]):
        actions = None
    figures = [Figure("Gain over today, a year", today.figures["gain"])] if today else []
    figures.append(Figure("Capital", key.capital))
    figures.append(Figure("Sales, present value" if timed else "Sales a year", key.sales))
    if key.cost_per_tonne is not None:
        figures.append(Figure("Full cost a tonne", key.cost_per_tonne))
    result, *operations = summary(plan)
    worth = [result, *(today.summary if today else ())]
    risks = [*caution(plan.pack), *_answered_risks(plan, answers), _price_risk(plan, key), _capital_risk(plan, key)]
    return Lead(figures, _actions(actions) if actions else operations, worth, risks, today, actions)


def _is_of(plan: Plan, answer: Analysis, figure: str) -> bool:
    """An answer may be for another scenario, or other levers. Then its profit isn't this plan's."""
    profit, own = answer.figures.get(figure), plan.profit or 0.0
    return profit is not None and abs(profit - own) <= max(1e-4 * abs(own), 0.01)


def _actions(actions: Analysis) -> list[str]:
    """Its sentences are one for each action, and then a note."""
    count = len(actions.tables["actions"])
    rest = [f"And {counted(count - MOST_ACTIONS, 'smaller action')}."] if count > MOST_ACTIONS else []
    return [*actions.summary[: min(count, MOST_ACTIONS)], *rest, *actions.summary[count:]]


def _price_risk(plan: Plan, key: KeyFigures) -> str:
    measure = "net present value" if "periods" in plan.tables else "profit"
    if key.price_fall is not None:
        when = " in every year" if "periods" in plan.tables else ""
        return (
            f"A fall of {percent(key.price_fall)} in all pulp and paper prices{when} would take the whole {measure}, "
            "if volumes and costs stayed as planned."
        )
    if (plan.profit or 0.0) <= 0:
        return f"The {measure} is not above 0 at these prices, so there is no room for them to fall."
    return f"The {measure} exceeds the sales of pulp and paper, so no fall in their prices alone would take all of it."


def _capital_risk(plan: Plan, key: KeyFigures) -> str:
    currency = plan.pack.setting("currency")
    if key.capital <= 0:
        return "The plan puts no new capital at stake."
    words = f"{money(key.capital, currency, short=True)} of capital is at stake"
    if "periods" in plan.tables:
        periods = dict.fromkeys(move.period for move in moves_of(plan) if move.after.system and move.cost > 0)
        return f"{words}, spent in {listed(periods)}." if periods else f"{words}."
    charges = money(key.capital_charges, currency, short=True)
    return f"{words}. The capital charges of {charges} a year stay, whatever prices do."


def _answered_risks(plan: Plan, answers: Mapping[str, Analysis]) -> Iterator[str]:
    for title, answer in answers.items():
        match kind_of(answer):
            case Kind.STRESS:
                words, is_own = answer.summary[:2], _is_of(plan, answer, "profit_today")
                if answer.figures["chance_of_shortfall"]:
                    words += [each for each in answer.summary[2:] if "can't be met" in each][:1]
            case Kind.TORNADO:
                words, is_own = answer.summary[:2], _is_of(plan, answer, "profit")
            case Kind.HEDGE:  # its sentences name the plans that they are about
                words, is_own = [*_base_plan(answer), *answer.summary[:1]], True
            case _:
                continue
        if words:
            yield f"{title}{'' if is_own else ', for another case than this plan'}: {' '.join(words)}"


def _base_plan(hedge: Analysis) -> Iterator[str]:
    table = hedge.tables["candidates"]
    for row in table[table["commitment"] == BASE].itertuples():
        if math.isnan(row.expected_profit):
            yield "The base plan has no result in some of those futures."
        else:
            mean, worst = (money(each, hedge.currency, short=True) for each in (row.expected_profit, row.worst_profit))
            yield f"Over the futures, the base plan expects {mean}, and {worst} in its worst ones."
