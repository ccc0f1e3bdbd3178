"""What a limit is counted in. The pack doesn't say so for equipment, but its recipes often show it."""

import re

from engine.network.activities import Convert, Make
from engine.network.network import Network
from engine.network.parts import Limit

HOURS, HOURS_IN_A_YEAR = "h", 8784


def limit_unit(network: Network, limit: Limit) -> str:
    """Blank where it can't be told."""
    if limit.unit:
        return limit.unit
    mill = network.mill
    users = {each: weight for each, weight in limit.terms.items() if isinstance(each, Make | Convert) and weight}
    timed = any(isinstance(each, Make) and each.speed != 1 for each in users) or re.search(
        r"(?i)\b(hours?|time)\b", limit.name
    )
    if timed and all(bound.value <= HOURS_IN_A_YEAR for bound in limit.most):
        return HOURS
    # Where a recipe takes as much capacity as it makes of its output, or uses of an input, that is the unit.
    units = set()
    for each, weight in users.items():
        flows = {each.main: 1.0} if weight == 1 and each.main else each.inputs
        units |= {
            mill.product[node.product].unit
            for node, quantity in flows.items()
            if quantity == weight and node.product in mill.product
        }
    return units.pop() if len(units) == 1 else ""
