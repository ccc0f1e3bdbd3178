"""The tables that both kinds of report add to a plan's own."""

from collections import defaultdict
from collections.abc import Callable

import pandas as pd

from engine.network.activities import Buy, Dispose, Haul, Sell
from engine.pack.mill import mill_of
from engine.plan.plan import Plan, years_of
from engine.plan.recall import ledger_of

Tables = dict[str, pd.DataFrame]


def has_kind(plan: Plan, kind: str) -> bool:
    return any(row.kind == kind for year in years_of(plan) for row in mill_of(year.pack).products)


def has_sites(plan: Plan) -> bool:
    return len(mill_of(plan.in_period().pack).sites) > 1


def over_periods(plan: Plan, tables_of: Callable[[Plan], Tables]) -> Tables:
    """A year's tables; with periods, those of a year of each, one under another."""
    if "periods" not in plan.tables:
        return tables_of(plan)
    parts = defaultdict(list)
    for year in years_of(plan):
        for name, table in tables_of(year).items():
            parts[name].append(table.assign(period=year.period)[["period", *table.columns]])
    return {name: _stacked(tables) for name, tables in parts.items()}


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """A column that only some periods have keeps its place, and an empty table doesn't turn numbers into text."""
    filled = [table for table in tables if len(table)] or tables
    columns = max((list(table.columns) for table in filled), key=len)
    whole = pd.concat(filled, ignore_index=True)
    return whole[[*columns, *(name for name in whole if name not in columns)]]


def balances(year: Plan, kind: str) -> pd.DataFrame:
    """Where each residue or form of energy comes from and goes, at all sites together, in its own unit."""
    ledger, rest = ledger_of(year), "let_off" if kind == "energy" else "disposed_of"
    mill, columns = ledger.network.mill, ["bought", "made", "used", "sold", rest]
    volumes = {row.product: dict.fromkeys(columns, 0.0) for row in mill.products if row.kind == kind}
    for entry in ledger.entries:
        if isinstance(activity := entry.activity, Haul):
            continue
        comes = "bought" if isinstance(activity, Buy) else "made"
        goes = "sold" if isinstance(activity, Sell) else rest if isinstance(activity, Dispose) else "used"
        for column, flows in ((comes, entry.outputs), (goes, entry.inputs)):
            for node, volume in flows.items():
                if node.product in volumes:
                    volumes[node.product][column] += volume
    rows = [(name, mill.product[name].unit, *own.values()) for name, own in volumes.items() if any(own.values())]
    return pd.DataFrame(rows, columns=["product", "unit", *columns])
