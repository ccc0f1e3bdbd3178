"""The few figures that lead a plan, in the app and in its report."""

from typing import NamedTuple

from engine.network.statement import Line, Section
from engine.pack.kinds import PULP_AND_PAPER
from engine.pack.mill import mill_of
from engine.plan.plan import Plan, table_of


class KeyFigures(NamedTuple):
    sales: float
    capital: float
    capital_charges: float
    tonnes: float | None
    """Of pulp and paper sold; None if one of them has no known mass."""
    cost_per_tonne: float | None
    """All costs, capital charges included, less what wood, residues and energy sell for."""
    price_fall: float | None
    """The fall in pulp and paper prices that would take the whole profit, if nothing were planned again."""


def key_figures(plan: Plan) -> KeyFigures:
    """With periods, money is at present value, and there is no figure for a tonne."""
    statement, profit = plan.tables["statement"], plan.profit or 0.0
    sales, charges = (
        float(statement.loc[statement["section"] == each, "amount"].sum())
        for each in (Section.REVENUE, Section.CAPITAL)
    )
    main = float(statement.loc[statement["line"].isin([Line.MILL_SALES, Line.CONVERTER_SALES]), "amount"].sum())
    capital = float(table_of(plan, "one_offs").query("kind == 'capital'")["amount"].sum())
    tonnes = None if "periods" in plan.tables else _tonnes(plan)
    fall = profit / main if 0 < profit <= main else None
    return KeyFigures(sales, capital, 0.0 - charges, tonnes, (main - profit) / tonnes if tonnes else None, fall)


def _tonnes(plan: Plan) -> float | None:
    mill, total = mill_of(plan.pack), 0.0
    for row in plan.tables["sales"].itertuples():
        if mill.kind_of(row.product) in PULP_AND_PAPER:
            if (mass := mill.tonnes(row.product)) is None:
                return None
            total += row.volume * mass
    return total
