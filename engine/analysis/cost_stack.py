"""What a tonne of each pulp and paper costs, and what each product earns for an hour of a bottleneck."""

from collections import defaultdict

import numpy as np
import pandas as pd

from engine.analysis.equipment_units import HOURS, limit_unit
from engine.analysis.unit_costs import COSTS, CREDIT, UnitCosts, carried, used_costs
from engine.network.activities import Convert, Make, Sell
from engine.network.parts import Limit, Node
from engine.pack.kinds import PULP_AND_PAPER
from engine.pack.mill import grouped
from engine.plan.ledger import Ledger
from engine.program.program import Vector

RUNNING_HOURS = 8400
"""For equipment whose capacity isn't in hours, an hour is this part of its year."""


def cost_stack(ledger: Ledger) -> pd.DataFrame:
    """The variable cost of a unit as it is made, whether it is sold or used. Bought pulp of that name is mixed in."""
    mill, costs, made = ledger.network.mill, UnitCosts(ledger), defaultdict[Node, float](float)
    for entry in ledger.entries:
        main = entry.activity.main
        if isinstance(entry.activity, Make | Convert) and main and mill.kind_of(main.product) in PULP_AND_PAPER:
            made[main] += entry.volume
    rows = []
    for node, volume in sorted(
        made.items(), key=lambda pair: (PULP_AND_PAPER.index(mill.kind_of(pair[0].product)), -pair[1])
    ):
        product = mill.product[node.product]
        rows.append(
            (node.product, node.place.name, product.kind, volume, product.unit, *costs.of(node), costs.of(node).sum())
        )
    table = pd.DataFrame(rows, columns=["product", "made_at", "kind", "volume", "unit", *COSTS, "variable_cost"])
    table[CREDIT] = 0.0 - table[CREDIT]
    places = ["made_at"] if table["made_at"].any() else []
    return table[["product", *places, "kind", "volume", "unit", *used_costs(table), "variable_cost"]]


def bottleneck_margins(ledger: Ledger, limits: list[Limit], margins: pd.DataFrame) -> pd.DataFrame:
    """For each of these limits, the hours that each product group takes of it, its pulp's included."""
    network, direct = ledger.network, defaultdict[Node, Vector](lambda: np.zeros(len(limits)))
    for index, limit in enumerate(limits):
        hour = 1.0 if limit_unit(network, limit) == HOURS else ledger.used(limit) / RUNNING_HOURS  # it is full
        for entry in ledger.entries:
            if entry.activity.main and entry.activity in limit.terms:
                direct[entry.activity.main][index] += entry.volume * limit.terms[entry.activity] / hour
    borne, rows = carried(ledger, direct, len(limits)), []
    sales = grouped(ledger.entries_of(Sell), lambda entry: entry.activity.market.group)
    for index, limit in enumerate(limits):
        own = []
        for row in margins.itertuples():
            hours = sum(float(borne[entry.activity.origin][index]) * entry.volume for entry in sales[row.group])
            if hours > 1e-6:
                own.append((limit.name, row.group, hours, row.margin / hours, row.margin_per_unit, row.unit))
        rows += sorted(own, key=lambda each: -each[3])
    return pd.DataFrame(rows, columns=["bottleneck", "group", "hours", "margin_per_hour", "margin_per_unit", "unit"])
