"""What each tonne of an emission avoided costs, from a sweep of its cap."""

import itertools
from collections.abc import Mapping

import pandas as pd

from engine.analysis.decisions import Outcome, moves
from engine.pack.mill import mill_of
from engine.pack.pack import Pack
from engine.pack.periods import has_periods, stretches_of
from engine.wording.words import money, quantity


def abatement(pack: Pack, emission: str, found: Mapping[float, Outcome]) -> tuple[pd.DataFrame, list[str]]:
    """A row for each step down from the loosest cap. With periods, tonnes are discounted like money."""
    solved = [(cap, result) for cap, result in sorted(found.items(), reverse=True) if result.profit is not None]
    weight, rows = sum(stretch.weight for stretch in stretches_of(pack)), []
    for (_, loose), (cap, tight) in itertools.pairwise(solved):
        avoided = (loose.released.get(emission, 0.0) - tight.released.get(emission, 0.0)) / weight
        lost = ((loose.profit or 0.0) - (tight.profit or 0.0)) / weight
        if avoided > 1e-6 * max(loose.released.get(emission, 0.0) / weight, 1.0):
            rows.append((cap, avoided, lost, lost / avoided, "; ".join(moves(loose.decisions, tight.decisions))))
    table = pd.DataFrame(rows, columns=["cap", "avoided", "profit_given_up", "cost_per_unit", "differences"])
    if not rows:
        return table, [f"No cap in this range that has a plan cuts {emission} any further."]
    currency = pack.setting("currency")
    unit = next(row.unit for own in stretches_of(pack) for row in mill_of(own.pack).products if row.product == emission)
    whole, costs = table["avoided"].sum(), table["cost_per_unit"]
    words = (
        f"Cutting {emission} by {quantity(whole, unit)} a year{' on average' if has_periods(pack) else ''} gives up "
        f"{money(table['profit_given_up'].sum() / whole, currency)} of profit per {unit} avoided"
    )
    if len(rows) > 1:
        words += (
            f": {money(costs.iloc[0], currency)} for the first step, and {money(costs.iloc[-1], currency)} for the last"
        )
    return table, [f"{words}. Any charge that it saves is already counted."]
