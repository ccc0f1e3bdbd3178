"""A solver may leave on a switch that does nothing. A plan keeps those that work, must be on or earn by it."""

from collections import defaultdict
from collections.abc import Collection

from engine.network.network import Network
from engine.network.parts import Activity, Choice, Guard, Switch, Variable


def working_switches(network: Network, busy: Collection[Activity], on: set[Switch]) -> frozenset[Switch]:
    served = _served(network)
    kept = {switch for switch in on if switch.status == "required" or _earns(switch) > 0}
    # What a switch serves comes after it in the network, so one pass from the end settles them all.
    for switch in reversed(network.switches.values()):
        if switch in on and any(each in busy or each in kept for each in served[switch]):
            kept.add(switch)
        if switch in kept and switch.needs and kept.isdisjoint(switch.needs):
            kept.add(next((needed for needed in switch.needs if needed in on), switch))
    for choice in network.choices:
        if choice.one_needed and not any(each in busy for rival in choice.rivals for each in served[rival]):
            kept.difference_update(choice.rivals)
            kept.add(_first_idle(network, choice, on))
    return frozenset(kept)


def _earns(switch: Switch) -> float:
    return sum(switch.money.values())


def _served(network: Network) -> dict[Switch, list[Variable]]:
    """For each switch, what would have to stop without it."""
    served: dict[Switch, list[Variable]] = defaultdict(list)
    for limit in network.limits:
        for bound in limit.most:
            if bound.switch:
                served[bound.switch] += limit.terms
    for guard in network.constraints:
        if isinstance(guard, Guard):
            for switch in guard.switches:
                served[switch] += guard.terms
    return served


def _first_idle(network: Network, choice: Choice, on: set[Switch]) -> Switch:
    """Of the rivals that do nothing equally well, the first."""
    chosen = next((rival for rival in choice.rivals if rival in on), choice.rivals[0])
    if chosen.status == "required":
        return chosen
    able = (rival for rival in choice.rivals if rival.status != "off" and rival not in network.with_minimum)
    return next((rival for rival in able if _earns(rival) >= _earns(chosen)), chosen)
