"""Margin by product and by customer, with each cost carried through the ledger to what is sold."""

import numpy as np
import pandas as pd

from engine.analysis.unit_costs import COSTS, CREDIT, UnitCosts, used_costs
from engine.network.activities import Dispose, Sell
from engine.network.statement import Section
from engine.plan.plan import Plan
from engine.plan.recall import ledger_of


def margins(plan: Plan) -> dict[str, pd.DataFrame]:
    """For one year. Fixed costs and capital charges are not spread."""
    ledger = ledger_of(plan)
    unit_costs, sales = UnitCosts(ledger), plan.tables["sales"].copy()
    borne = [unit_costs.of(entry.activity.origin) * entry.volume for entry in ledger.entries_of(Sell)]
    sales[COSTS] = np.reshape(borne, (len(sales), len(COSTS)))
    sales["margin"] = sales["revenue"] - sales[[*COSTS, "transport_cost"]].sum(axis=1)
    sales[CREDIT] = 0.0 - sales[CREDIT]
    money = ["revenue", *used_costs(sales), "transport_cost", "margin"]
    products = sales.groupby(["group", "unit"], as_index=False)[["volume", *money]].sum()
    products["margin_per_unit"] = products["margin"] / products["volume"]
    customers = sales.groupby("customer", as_index=False)[money].sum()

    statement = plan.tables["statement"]
    fixed = statement[statement["section"].isin([Section.FIXED_COSTS, Section.CAPITAL]) & (statement["amount"] != 0)]
    lines = [("Margin on all sales", float(sales["margin"].sum())), *zip(fixed["line"], fixed["amount"])]
    noise = 1e-9 * statement["amount"].abs().sum() + 1e-6
    wasted = sum(
        sum(entry.money.values()) - entry.volume * float(unit_costs.of(entry.activity.origin).sum())
        for entry in ledger.entries_of(Dispose)
    )
    if abs(wasted) > noise:
        lines.insert(1, ("What is got rid of, beyond what the products bear", wasted))
    unsold = (plan.profit or 0) - sum(amount for _, amount in lines)
    if abs(unsold) > noise:
        lines.append(("Costs of loops that reach no sale", unsold))
    tables = {
        "product_margins": products.sort_values("margin", ascending=False, ignore_index=True),
        "customer_margins": customers.sort_values("margin", ascending=False, ignore_index=True),
        "reconciliation": pd.DataFrame([*lines, ("Profit", plan.profit)], columns=["line", "amount"]),
    }
    if "site" in sales:
        sites = sales.groupby(["site", "group", "unit"], as_index=False)[["volume", *money]].sum()
        sites["margin_per_unit"] = sites["margin"] / sites["volume"]
        tables["site_margins"] = sites.sort_values(["site", "margin"], ascending=[True, False], ignore_index=True)
    return tables
