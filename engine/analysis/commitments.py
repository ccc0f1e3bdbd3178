"""What a mill settles before it knows the market: its systems, sorting options and converters, in every period."""

from collections.abc import Iterable
from typing import NamedTuple

from engine.analysis.decisions import Decision
from engine.network.horizon import horizon_of
from engine.network.parts import Switch, SwitchId
from engine.pack.change import Change, during
from engine.pack.mill import grouped
from engine.pack.pack import Pack
from engine.pack.scenarios import apply_changes
from engine.pack.where import change_to
from engine.plan.plan import Plan
from engine.plan.recall import switches_on


class Commitment(NamedTuple):
    """The switches that are on, in order. All others of their kinds are off."""

    on: tuple[SwitchId, ...]

    @classmethod
    def among(cls, switches: Iterable[SwitchId]) -> "Commitment":
        return cls(tuple(sorted({switch for switch in switches if switch.kind.is_commitment})))

    @classmethod
    def of(cls, plan: Plan) -> "Commitment":
        return cls.among(switches_on(plan))

    def held_in(self, pack: Pack) -> Pack | None:
        """The pack with these statuses, or None if it rules the commitment out."""
        offered, on = offers(pack), set(self.on)
        statuses = {switch: "required" if id in on else "off" for id, switch in offered.items()}
        if not on <= offered.keys() or any(each.status not in ("optional", held) for each, held in statuses.items()):
            return None
        columns = grouped(statuses, lambda each: (each.id.period, each.record.schema.name, each.status_column))
        changes = []
        for (period, table, column), switches in columns.items():
            wanted = [change_to(each.record, column, "required") for each in switches if each.id in on]
            changes += [during(each, period, period) for each in (Change(table, "", column, "set", "off"), *wanted)]
        return apply_changes(pack, changes)

    def decisions(self) -> frozenset[Decision]:
        return frozenset(map(Decision.of, self.on))


def offers(pack: Pack) -> dict[SwitchId, Switch]:
    """Every commitment that could be made, in every period."""
    return {id: switch for id, switch in horizon_of(pack).switches.items() if id.kind.is_commitment}
