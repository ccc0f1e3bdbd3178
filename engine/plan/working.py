"""A solver may leave on a switch that does nothing. A plan keeps those that work, must be on or earn by it."""

from collections import defaultdict
from collections.abc import Collection

from engine.network.horizon import Horizon
from engine.network.network import Network
from engine.network.parts import Activity, Choice, Guard, Switch, SwitchId, Variable


def working_switches(
    horizon: Horizon, busy: Collection[Activity], on: set[Switch], held: Collection[SwitchId] = ()
) -> set[Switch]:
    """`held` are kept as if they were required."""
    pinned = {switch for switch in on if switch.status == "required" or switch.id in held} | on & horizon.linked
    kept = {switch for network in horizon.networks for switch in _working(network, busy, on, pinned)}
    if len(horizon.networks) == 1:
        return kept
    # A system that is dropped for one period could never come back.
    for system in horizon.systems:
        having = {switch for network in horizon.networks for switch in network.having(system)}
        if not kept.isdisjoint(having):
            pinned |= on & having
    return {switch for network in horizon.networks for switch in _working(network, busy, on, pinned)}


def _working(network: Network, busy: Collection[Activity], on: set[Switch], pinned: set[Switch]) -> set[Switch]:
    served, on = _served(network), on.intersection(network.switches.values())
    kept = {switch for switch in on if switch in pinned or _earns(switch) > 0}
    # What a switch serves comes after it in the network, so one pass from the end settles them all.
    for switch in reversed(network.switches.values()):
        if switch in on and any(each in busy or each in kept for each in served[switch]):
            kept.add(switch)
        if switch in kept and switch.needs and kept.isdisjoint(switch.needs):
            kept.add(next((needed for needed in switch.needs if needed in on), switch))
    for choice in network.choices:
        if choice.one_needed and not any(each in busy for rival in choice.rivals for each in served[rival]):
            kept.difference_update(choice.rivals)
            kept.add(_first_idle(network, choice, on, pinned))
    return kept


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


def _first_idle(network: Network, choice: Choice, on: set[Switch], pinned: set[Switch]) -> Switch:
    """Of the rivals that do nothing equally well, the first."""
    chosen = next((rival for rival in choice.rivals if rival in on), choice.rivals[0])
    if chosen in pinned:
        return chosen
    able = (rival for rival in choice.rivals if rival.status != "off" and rival not in network.with_minimum)
    return next((rival for rival in able if _earns(rival) >= _earns(chosen)), chosen)
