"""A result table's columns and codes in the mill's words, for the app and the reports alike."""

from typing import Literal

import pandas as pd

from engine.pack.kinds import FIBRE
from engine.pack.mill import mill_of
from engine.plan.plan import Plan
from engine.wording.words import percent, plain

TITLES = {
    "sorting": "Sorting",
    "supply": "Wood supply",
    "purchases": "Purchases",
    "systems": "Systems",
    "converters": "Converters",
    "recipes": "Recipes",
    "allocation": "Allocation",
    "conversions": "Chipping and converting",
    "sales": "Sales",
    "product_range": "Product range",
    "capacity": "Capacity",
    "statement": "Profit statement",
    "production": "Output by system",
    "byproducts": "By-products",
    "disposal": "Disposal and release",
    "haulage": "Deliveries and haulage",
    "sites": "Sites that run",
    "idle": "Idle systems",
    "one_offs": "Investments and closures",
    "periods": "Periods",
    "site_profits": "Profit by site",
    "site_statement": "Statement by site",
    "site_margins": "Margin by site",
    "emission_sources": "Where emissions arise",
    "cost_stack": "Variable cost of each product",
    "bottleneck_margins": "Margin for an hour of each bottleneck",
    "mismatches": "Actuals that can't hold",
    "abatement": "Cost of each step down",
    "product_margins": "Margin by product",
    "customer_margins": "Margin by customer",
    "reconciliation": "From margin to profit",
    "profits": "Profits compared",
    "inputs": "Inputs",
    "decisions": "Decisions that differ",
    "bridge": "Profit bridge",
    "own_effects": "Each input alone, at the ends of its range",
    "common_causes": "Inputs with a common cause, moved together",
    "drivers": "Rank correlations: not effects, since inputs that move together share them",
}
_HEADINGS = {
    "option": "Sorting option",
    "blended": "In the blend",
    "origin": "Ships from",
    "group": "Product group",
    "beyond_gaps": "The difference is certain",
    "chance_of_shortfall": "Chance that a contract can't be met",
    "chance_of_loss": "Chance of a loss",
    "worst_profit": "Profit in the worst futures",
    "byproduct_credit": "By-product credit",
    "net_present_value": "NPV",
    "internal_rate": "IRR",
    "payback_years": "Payback (years)",
    "life_years": "Life (years)",
    "value_of_one_percent": "Worth of 1 % more",
    "margin_per_unit": "Margin each",
    "cost_per_unit": "Cost each",
    "value_per_unit": "Worth each",
    "margin_per_hour": "Margin an hour",
    "unproven_amount": "Uncertain by",
    "plan_changes": "A decision flips",
    "nearest": "Closest possible",
    "total_cost": "Cost each",
    "in_plan": "In the plan",
    "one_off_cost": "One-off cost",
    "start": "Years from now",
    "weight": "Discount weight",
    "emitted_per_unit": "Emitted for each sold",
    "value": "Worth of one more",
    "value_of_less": "Worth of one less",
}
_MONEY = (
    "cost",
    "price",
    "revenue",
    "amount",
    "profit",
    "margin",
    "value",
    "gain",
    "loss",
    "bound",
    "regret",
    "credit",
    "charge",
    "budget",
    "cash",
)
_SHARES = (
    "chance_of_loss",
    "chance_of_shortfall",
    "share",
    "probability",
    "x",
    "y",
    "at",
    "low",
    "likely",
    "high",
    "internal_rate",
    "miss",
)
_STATUSES = {
    "optimal": "Proven",
    "feasible": "Not proven",
    "infeasible": "No plan possible",
    "no_solution": "No plan found",
}


def heading(column: str, currency: str) -> str:
    words = _HEADINGS.get(column) or plain(column).capitalize()
    return (
        f"{words} ({currency})"
        if column not in _SHARES and any(word in _MONEY for word in column.split("_"))
        else words
    )


def column_format(column: pd.Series) -> Literal["percent", "whole", "decimal"] | None:
    if column.dtype.kind not in "fi":
        return None
    if column.name in _SHARES:
        return "percent"
    small = column.abs().max() < 1000 and (column.dropna() % 1).any()
    return "decimal" if small or column.name == "price" or str(column.name).endswith("per_unit") else "whole"


def presentable(table: pd.DataFrame, currency: str) -> pd.DataFrame:
    shown = table.copy()
    for name in {"kind", "table", "column", "change", "stage", "state"} & set(shown.select_dtypes(exclude="number")):
        shown[name] = shown[name].map(lambda word: plain(word).capitalize(), na_action="ignore")
    for name in {"status", "status_at_low", "status_at_high"} & set(shown):
        shown[name] = shown[name].replace(_STATUSES)
    for name in shown.columns[[any(isinstance(cell, bool) for cell in shown[name].tolist()) for name in shown]]:
        shown[name] = shown[name].map({True: "Yes", False: "No"})
    if "origin" in shown:
        shown["origin"] = shown["origin"].replace("", "The site" if "site" in shown else "The mill")
    if "site" in shown:
        shown["site"] = shown["site"].replace("", "Shared")
    if "made_at" in shown:
        shown["made_at"] = shown["made_at"].replace("", "The mill")
    if "yearly_gain" in shown:  # an action's is net of its capital charge, and an investment's is what repays that
        shown = shown.rename(
            columns={"yearly_gain": f"gain_a_year_{'after' if 'action' in shown else 'before'}_capital"}
        )
    per = _per(table)
    return shown.rename(columns=lambda column: heading(column, currency).replace(" each", per))


def _per(table: pd.DataFrame) -> str:
    """Where all rows have one unit, a heading can name it."""
    units = table["unit"].unique() if "unit" in table and "emission" not in table else []
    return f" per {units[0]}" if len(units) == 1 and units[0] else " each"


def profit_statement(statement: pd.DataFrame) -> pd.DataFrame:
    """A year's lines that aren't 0, and their total, before capital charges too if there are any."""
    lines = statement[statement["amount"] != 0]
    operating, charges = (lines[(lines["section"] == "Capital charges") == wanted] for wanted in (False, True))

    def total(name: str, of: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"section": [name], "line": [""], "amount": [of["amount"].sum()]})

    between = [total("Profit before capital charges", operating), charges] if len(charges) else []
    return pd.concat([operating, *between, total("Profit", lines)], ignore_index=True)


def with_levels(table: pd.DataFrame, scales: list[str]) -> pd.DataFrame:
    """A sweep's table, with the columns of a lever that is money or a quantity renamed, so as not to show as %."""
    columns = ("x", "at", "low", "high"), ("y",)
    plain_ones = [name for names, scale in zip(columns, scales) if scale in ("money", "quantity") for name in names]
    return table.rename(columns={name: f"{name}_level" for name in plain_ones})


def fibre_allocation(plan: Plan) -> pd.DataFrame:
    """The allocation without power and chemicals, grade by grade in the pack's order."""
    fibre = {name: index for index, (name, row) in enumerate(mill_of(plan.pack).product.items()) if row.kind in FIBRE}
    table = plan.tables["allocation"].drop(columns="blended")
    return table[table["product"].isin(fibre)].sort_values("product", key=lambda names: names.map(fibre), kind="stable")


def cell_words(value: object, kind: str | None) -> str:
    """A cell as text, given its column's `column_format`."""
    if pd.isna(value):
        return ""
    if not kind or not isinstance(value, int | float):
        return str(value)
    digits = 2 * (kind == "decimal")
    return (
        percent(value, exact=True)
        if kind == "percent"
        else f"{round(value, digits) + 0.0:,.{digits}f}".replace("-", "−")
    )
