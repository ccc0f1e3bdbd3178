"""Why a plan is as it is: what each limit is worth, and where the margin is made."""

from typing import Any

import pandas as pd

from engine.analysis.cost_stack import bottleneck_margins, cost_stack
from engine.analysis.equipment_units import limit_unit
from engine.analysis.marginal import Marginals, MarginalValue
from engine.analysis.margins import margins
from engine.analysis.result import Analysis, of_one_year, unanswered
from engine.analysis.unit_costs import CREDIT, CREDIT_RULE
from engine.network.network import Network
from engine.network.parts import LimitKind
from engine.plan.plan import Plan
from engine.plan.recall import ledger_of
from engine.wording.words import money, number

HELD = "Marginal values hold the plan's sorting, systems and set-ups as they are, and are for small changes only."


def _each(value: float, currency: str) -> str:
    """Money for one unit, which for a kilogram or a kWh may be less than a cent."""
    if abs(value) >= 0.1:
        return money(value, currency)
    sign_and_currency = money(-1 if value < 0 else 1, currency).removesuffix("1")
    return sign_and_currency + number(abs(value))


def _table(network: Network, values: list[MarginalValue]) -> pd.DataFrame:
    rows = []
    for each in values:
        bound, schema = each.bound, each.bound.record.schema
        key, unit = dict(zip(schema.key, bound.record.key)), limit_unit(network, each.limit)
        rows.append(
            (
                schema.name,
                key,
                bound.column,
                each.more,
                bound.words,
                bound.value,
                unit,
                _one_percent(each),
                each.less,
                each.note,
            )
        )
    columns = [
        "table",
        "key",
        "column",
        "value",
        "what",
        "limit",
        "unit",
        "value_of_one_percent",
        "value_of_less",
        "note",
    ]
    return pd.DataFrame(rows, columns=columns).astype({"value_of_less": float})


def _one_percent(each: MarginalValue) -> float:
    """At the rate of the first unit. It makes limits of different units comparable."""
    return (each.more or 0.0) * each.bound.value / 100


def _worth(row: Any, currency: str) -> str:
    rate = f"{_each(abs(row.value), currency)} per {row.unit}" if row.unit else ""
    verb = "adds" if row.value > 0 else "gives up"
    if not row.limit:
        return f"Raising {row.what} from 0 {verb} {rate or f'{_each(abs(row.value), currency)} for the first'}."
    whole = money(abs(row.value_of_one_percent), currency, short=True)
    return f"1 % more of {row.what} {verb} {whole} a year{rate and f', at {rate}'}."


def explain(plan: Plan, period: str | None = None) -> Analysis:
    """Tables: `marginal_values`, `no_marginal_value`, `grade_values`, the margins and their `reconciliation`,
    `cost_stack` and `bottleneck_margins`.

    Of a plan with periods it explains a year of one, by default the first, in that period's money.
    """
    if plan.profit is None:
        return unanswered(plan)
    whole, plan = plan, plan.in_period(period)
    currency, marginals = plan.pack.setting("currency"), Marginals(plan)
    found = list(marginals.values())
    valued = sorted(
        (each for each in found if each.more is not None),
        key=lambda each: (-abs(_one_percent(each)), -abs(each.more or 0)),
    )
    grades = pd.DataFrame(marginals.grades(), columns=["site", "product", "unit", "value", "note"])
    tables = {
        "marginal_values": _table(marginals.network, valued),
        "no_marginal_value": _table(marginals.network, [each for each in found if each.more is None]).drop(
            columns=["value", "value_of_one_percent"]
        ),
        "grade_values": grades.astype({"value": float}).drop(columns=[] if "sites" in plan.tables else "site"),
        **margins(plan),
    }
    ledger, plant = ledger_of(plan), (LimitKind.EQUIPMENT, LimitKind.SYSTEM)
    full = [each.limit for each in valued if each.limit.kind in plant and _one_percent(each) > 0]
    tables["cost_stack"] = cost_stack(ledger)
    tables["bottleneck_margins"] = bottleneck_margins(ledger, full, tables["product_margins"])
    values = tables["marginal_values"]
    named = (*values[values["value"] > 0].head(2).itertuples(), *values[values["value"] < 0].head(1).itertuples())
    sentences = [_worth(row, currency) for row in named] or ["Raising any one limit by a little changes nothing."]
    sentences += [
        f"{row.group} brings the most margin: {money(row.margin, currency, short=True)}, "
        f"or {_each(row.margin_per_unit, currency)} per {row.unit}."
        for row in tables["product_margins"].head(1).itertuples()
    ]
    if CREDIT in tables["product_margins"]:
        sentences.append(CREDIT_RULE)
    figures = {"profit": whole.profit, "bound": whole.bound}
    return of_one_year(plan, Analysis(plan.status, [*sentences, HELD], figures, tables, {}, plan.problems, currency))
