"""Why a plan is as it is: what each limit is worth, and where the margin is made."""

import pandas as pd

from engine.analysis.marginal import Marginals, marginal_rows
from engine.analysis.margins import margins
from engine.analysis.result import Analysis, unanswered
from engine.plan.plan import Plan
from engine.words import money, number

HELD = "Marginal values hold the plan's sorting, systems and set-ups as they are, and are for small changes only."


def _each(value: float, currency: str) -> str:
    """Money for one unit, which for a kilogram or a kWh may be less than a cent."""
    return (
        money(value, currency)
        if abs(value) >= 0.1
        else money(-1 if value < 0 else 1, currency)[:-1] + number(abs(value))
    )


def explain(plan: Plan) -> Analysis:
    """Tables: `marginal_values`, `no_marginal_value`, `grade_values`, the margins and their `reconciliation`."""
    if plan.profit is None:
        return unanswered(plan)
    currency, marginals = plan.pack.setting("currency"), Marginals(plan)
    valued, unvalued = marginal_rows(marginals)
    cell, rest = ["table", "key", "column"], ["what", "limit", "value_of_less", "note"]
    tables = {
        "marginal_values": pd.DataFrame(valued, columns=[*cell, "value", *rest]).astype({"value_of_less": float}),
        "no_marginal_value": pd.DataFrame(unvalued, columns=[*cell, *rest]).astype({"value_of_less": float}),
        "grade_values": pd.DataFrame(marginals.grades(), columns=["product", "unit", "value", "note"]).astype(
            {"value": float}
        ),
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
    figures = {"profit": plan.profit, "bound": plan.bound}
    return Analysis(plan.status, [*sentences, HELD], figures, tables, {}, plan.problems, currency)
