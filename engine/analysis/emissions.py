"""A plan's emissions: in total, by where they arise, and for a unit of each product that is sold."""

from collections import defaultdict

import numpy as np
import pandas as pd

from engine.analysis.result import Analysis, of_one_year, unanswered
from engine.analysis.unit_costs import carried
from engine.network.activities import Sell
from engine.network.parts import Node
from engine.pack.mill import grouped
from engine.plan.ledger import Ledger
from engine.plan.plan import Plan, table_of
from engine.plan.recall import ledger_of
from engine.program.program import Vector
from engine.wording.words import money, quantity

RULE = (
    "An emission counts towards the main output of the step that gives it, and passes on with that output, steam and "
    "power included. A by-product carries none."
)


def emissions(plan: Plan, period: str | None = None) -> Analysis:
    """For a year. Tables: `emissions`, `emission_sources` and `emissions_by_product`."""
    if plan.profit is None:
        return unanswered(plan)
    plan = plan.in_period(period)
    ledger, currency = ledger_of(plan), plan.pack.setting("currency")
    units = {row.product: row.unit for row in ledger.network.mill.products if row.kind == "emission"}
    given, released = table_of(plan, "byproducts"), table_of(plan, "disposal")
    totals = (
        released[released["product"].isin(units)].groupby(["product", "unit"], as_index=False)[["volume", "cost"]].sum()
    )
    sources = given[given["product"].isin(units)].sort_values("volume", ascending=False, ignore_index=True)
    by_product = _by_product(ledger, units)
    sentences = []
    for row in totals.itertuples():
        charge = f", which costs {money(row.cost, currency, short=True)}" if row.cost > 0 else ""
        sentences.append(f"The plan lets off {quantity(row.volume, row.unit)} of {row.product} a year{charge}.")
        unsold = row.volume - by_product.loc[by_product["emission"] == row.product, "emitted"].sum()
        if abs(unsold) > 1e-6 * row.volume:
            sentences.append(
                f"Of that, {quantity(unsold, row.unit)} goes with what is let off or disposed of, not sold."
            )
    tables = {
        "emissions": totals,
        "emission_sources": sources if "sites" in plan.tables else sources.drop(columns="site"),
        "emissions_by_product": by_product,
    }
    sentences = [*sentences, RULE] if sentences else ["The plan lets off no emissions."]
    return of_one_year(plan, Analysis(plan.status, sentences, {}, tables, currency=currency))


def _by_product(ledger: Ledger, units: dict[str, str]) -> pd.DataFrame:
    names, mill = list(units), ledger.network.mill
    direct: dict[Node, Vector] = defaultdict(lambda: np.zeros(len(names)))
    for entry in ledger.entries:
        for sign, flows in ((1, entry.outputs), (-1, entry.inputs)):
            for node, volume in flows.items():
                if node.product in units and entry.activity.main:
                    direct[entry.activity.main][names.index(node.product)] += sign * volume
    borne, rows = carried(ledger, direct, len(names)), []
    for group, sales in grouped(ledger.entries_of(Sell), lambda entry: entry.activity.market.group).items():
        sold, unit = sum(entry.volume for entry in sales), mill.members_of[group][0].unit
        for index, name in enumerate(names):
            emitted = sum(float(borne[entry.activity.origin][index]) * entry.volume for entry in sales)
            if abs(emitted) > 1e-9 * sold:
                rows.append((name, group, sold, unit, emitted, units[name], emitted / sold))
    columns = ["emission", "group", "volume", "unit", "emitted", "emission_unit", "emitted_per_unit"]
    return pd.DataFrame(rows, columns=columns).sort_values(
        ["emission", "emitted"], ascending=[True, False], ignore_index=True
    )
