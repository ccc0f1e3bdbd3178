"""Margin by product and by customer, with each cost carried through the recipes to what is sold."""

from collections import defaultdict

import numpy as np
import pandas as pd

from engine.pack.schema import WOOD
from engine.plan.plan import Plan

COSTS = ["fibre_cost", "other_input_cost", "processing_cost"]
Place = tuple[str, str]
"""A product, and where it is: a source, a converter, or "" for the mill."""


def margins(plan: Plan) -> dict[str, pd.DataFrame]:
    """Units of one product in one place are alike, so each bears their mean cost. Fixed costs are not spread."""
    sales = plan.tables["sales"].copy()
    unit_costs = _unit_costs(plan)
    costs = [unit_costs[row.product, row.origin] * row.volume for row in sales.itertuples()]
    sales[COSTS] = np.reshape(costs, (len(sales), len(COSTS)))
    money = ["revenue", *COSTS, "transport_cost"]
    sales["margin"] = sales["revenue"] - sales[money[1:]].sum(axis=1)
    products = sales.groupby(["group", "unit"], as_index=False)[["volume", *money, "margin"]].sum()
    products["margin_per_unit"] = products["margin"] / products["volume"]
    customers = sales.groupby("customer", as_index=False)[[*money, "margin"]].sum()
    statement = plan.tables["statement"]
    fixed = statement[(statement["section"] == "Fixed costs") & (statement["amount"] != 0)]
    lines = [("Margin on all sales", float(sales["margin"].sum())), *zip(fixed["line"], fixed["amount"])]
    if (
        abs(unsold := (plan.profit or 0) - sum(amount for _, amount in lines))
        > 1e-9 * statement["amount"].abs().sum() + 1e-6
    ):
        lines.append(("Costs of loops that reach no sale", unsold))
    return {
        "product_margins": products.sort_values("margin", ascending=False, ignore_index=True),
        "customer_margins": customers.sort_values("margin", ascending=False, ignore_index=True),
        "reconciliation": pd.DataFrame([*lines, ("Profit", plan.profit)], columns=["line", "amount"]),
    }


def _unit_costs(plan: Plan) -> dict[Place, np.ndarray]:
    """Solves volume x unit cost = direct cost + the cost of the inputs for all places at once, loops and all."""
    rows, products = {name: list(table.itertuples()) for name, table in plan.tables.items()}, plan.pack._products
    converters = {row.converter for row in rows["converters"]}
    volume: dict[Place, float] = defaultdict(float)
    direct: dict[Place, np.ndarray] = defaultdict(lambda: np.zeros(len(COSTS)))
    inputs: list[tuple[Place, Place, float]] = []

    def add(place: Place, amount: float, kind: int, cost: float) -> None:
        volume[place] += amount
        direct[place][kind] += cost

    sold: dict[Place, float] = defaultdict(float)
    for row in rows["sales"]:
        sold[row.product, row.origin] += row.volume * (products[row.product].kind in WOOD)
    for row in rows["supply"]:
        add((row.product, row.source), row.volume, 0, row.cost)
        kept = row.volume - sold[row.product, row.source]
        add((row.product, ""), kept, 0, kept * row.cost / row.volume)
    for row in rows["purchases"]:
        add((row.product, ""), row.volume, int(products[row.product].kind == "non_fibre"), row.cost)
    for row in rows["recipes"]:
        add((row.output, ""), row.volume, 2, row.variable_cost)
    inputs += [((row.output, ""), (row.product, ""), row.volume) for row in rows["allocation"]]
    for row in rows["conversions"]:
        add(place := (row.output, row.plant if row.plant in converters else ""), row.volume, 2, row.variable_cost)
        inputs.append((place, (row.input, ""), row.input_volume))
    index = {place: i for i, place in enumerate(place for place, amount in volume.items() if amount > 1e-9)}
    shares, own = np.eye(len(index)), np.zeros((len(index), len(COSTS)))
    for place, i in index.items():
        own[i] = direct[place] / volume[place]
    for place, source, amount in inputs:
        if place in index and source in index:
            shares[index[place], index[source]] -= amount / volume[place]
    solved = np.linalg.lstsq(shares, own)[0] if index else own
    return defaultdict(lambda: np.zeros(len(COSTS)), {place: solved[i] for place, i in index.items()})
