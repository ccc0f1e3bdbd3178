"""What a mill settles before it knows the market: its systems, sorting options and converters."""

from collections.abc import Iterable
from typing import NamedTuple

from engine.analysis.decisions import Decision
from engine.network.parts import SwitchId, SwitchKind
from engine.pack.mill import mill_of
from engine.pack.pack import Pack, table_in, with_tables
from engine.pack.schema import Converter, SortingOption, System
from engine.plan.plan import Plan
from engine.plan.recall import switches_on

Offer = SortingOption | System | Converter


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
        statuses = {row: "required" if switch in on else "off" for switch, row in offered.items()}
        if not on <= offered.keys() or any(row.status not in ("optional", held) for row, held in statuses.items()):
            return None
        tables = (table_in(pack, name) for name in {row.schema.name for row in statuses})
        held = (table.with_cells("status", dict(enumerate(statuses[row] for row in table.rows))) for table in tables)
        return with_tables(pack, held)

    def decisions(self) -> frozenset[Decision]:
        return frozenset(map(Decision.of, self.on))


def offers(pack: Pack) -> dict[SwitchId, Offer]:
    """Every commitment that could be made, with its row."""
    mill = mill_of(pack)
    found: dict[SwitchId, Offer] = {SwitchId(SwitchKind.SORT, row.key): row for row in mill.sorting_options}
    found |= {SwitchId(SwitchKind.SYSTEM, row.key): row for row in mill.systems}
    return found | {SwitchId(SwitchKind.CONVERTER, row.key): row for row in mill.converters}
