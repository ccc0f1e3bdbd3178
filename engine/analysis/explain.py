"""Why a plan is as it is: what each limit is worth, and where the margin is made."""

import pandas as pd

from engine.analysis.marginal import Marginals, MarginalValue
from engine.analysis.margins import margins
from engine.analysis.result import Analysis, of_one_year, unanswered
from engine.analysis.unit_costs import CREDIT, CREDIT_RULE
from engine.plan.plan import Plan
from engine.wording.words import money, number

HELD = "Marginal values hold the plan's sorting, systems and set-ups as they are, and are for small changes only."


def _each(value: float, currency: str) -> str:
    """Money for one unit, which for a kilogram or a kWh may be less than a cent."""
    if abs(value) >= 0.1:
        return money(value, currency)
    sign_and_currency = money(-1 if value < 0 else 1, currency).removesuffix("1")
    return sign_and_currency + number(abs(value))


def _table(values: list[MarginalValue]) -> pd.DataFrame:
    rows = []
    for bound, more, less, note in values:
        schema = bound.record.schema
        key = dict(zip(schema.key, bound.record.key))
        rows.append((schema.name, key, bound.column, more, bound.words, bound.value, less, note))
    columns = ["table", "key", "column", "value", "what", "limit", "value_of_less", "note"]
    return pd.DataFrame(rows, columns=columns).astype({"value_of_less": float})


def explain(plan: Plan, period: str | None = None) -> Analysis:
    """Tables: `marginal_values`, `no_marginal_value`, `grade_values`, the margins and their `reconciliation`.

    Of a plan with periods it explains a year of one, by default the first, in that period's money.
    """
    if plan.profit is None:
        return unanswered(plan)
    whole, plan = plan, plan.in_period(period)
    currency, marginals = plan.pack.setting("currency"), Marginals(plan)
    found = list(marginals.values())
    valued = sorted((each for each in found if each.more is not None), key=lambda each: -abs(each.more or 0))
    grades = pd.DataFrame(marginals.grades(), columns=["site", "product", "unit", "value", "note"])
    tables = {
        "marginal_values": _table(valued),
        "no_marginal_value": _table([each for each in found if each.more is None]).drop(columns="value"),
        "grade_values": grades.astype({"value": float}).drop(columns=[] if "sites" in plan.tables else "site"),
        **margins(plan),
    }
    values = tables["marginal_values"]
    sentences = [
        f"One more unit of {row.what} {'adds' if row.value > 0 else 'costs'} {_each(abs(row.value), currency)}."
        for row in (
            *values[values["value"] > 0].head(2).itertuples(),
            *values[values["value"] < 0].head(1).itertuples(),
        )
    ] or ["Raising any one limit by a little changes nothing."]
    sentences += [
        f"{row.group} brings the most margin: {money(row.margin, currency, short=True)}, "
        f"or {_each(row.margin_per_unit, currency)} per {row.unit}."
        for row in tables["product_margins"].head(1).itertuples()
    ]
    if CREDIT in tables["product_margins"]:
        sentences.append(CREDIT_RULE)
    figures = {"profit": whole.profit, "bound": whole.bound}
    return of_one_year(plan, Analysis(plan.status, [*sentences, HELD], figures, tables, {}, plan.problems, currency))
