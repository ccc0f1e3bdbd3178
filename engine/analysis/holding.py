"""Holding a plan's commitments while the figures change: "we build this, and then prices fall"."""

from engine.analysis.commitments import Commitment
from engine.network.horizon import horizon_of
from engine.pack.change import Change, during
from engine.pack.pack import Pack
from engine.pack.problems import PackError
from engine.pack.scenarios import apply_scenario
from engine.pack.where import change_to
from engine.plan.plan import Plan


def holding(plan: Plan, pack: Pack, scenario: str | None = None) -> list[Change]:
    """The changes that hold a plan's systems, sorting and converters in a pack, to be made on top of its scenario.

    A status that the pack or scenario sets stands. A source whose option is ruled out is free to take another.
    """
    if plan.profit is None:
        raise PackError("there is no plan whose commitments could be held")
    on, changes = set(Commitment.of(plan).on), []
    for network in horizon_of(apply_scenario(pack, scenario)).networks:
        free = {each for each in network.switches.values() if each.id.kind.is_commitment and each.status == "optional"}
        wanted = {each for each in free if each.id in on}
        for choice in network.choices:
            if any(rival.status == "required" for rival in choice.rivals):
                wanted.difference_update(choice.rivals)
            elif choice.one_needed and wanted.isdisjoint(choice.rivals):
                free.difference_update(choice.rivals)
        for switch in (each for each in network.switches.values() if each in free):
            change = change_to(switch.record, switch.status_column, "required" if switch in wanted else "off")
            changes.append(during(change, network.period, network.period))
    return changes
