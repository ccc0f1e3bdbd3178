"""What a mill settles before it knows the market: its systems, sorting options and converters."""

from dataclasses import replace
from typing import NamedTuple

from engine.model.block import COMMITMENTS
from engine.model.program import Key
from engine.pack.pack import Pack
from engine.pack.schema import SCHEMA
from engine.pack.table import Row
from engine.plan.plan import Plan
from engine.plan.switches import switches_on

_TABLES = dict(zip(COMMITMENTS, ("sorting_options", "systems", "converters")))


class Commitment(NamedTuple):
    """The switches that are on, in order. All others of their kinds are off."""

    on: tuple[Key, ...]

    @classmethod
    def of(cls, *plans: Plan) -> "Commitment":
        return cls(tuple(sorted({key for plan in plans for key in switches_on(plan) if key[0] in COMMITMENTS})))

    def held_in(self, pack: Pack) -> Pack | None:
        """The pack with these statuses, or None if it rules the commitment out."""
        offered, on = choices(pack), set(self.on)
        if not on <= offered.keys() or any(
            row.status == ("off" if key in on else "required") for key, row in offered.items()
        ):
            return None
        tables = []
        for kind, name in _TABLES.items():
            table, width = pack._table(name), len(SCHEMA[name].key)
            at = table.columns.index("status")
            cells = (
                (*row[:at], "required" if (kind, *row[:width]) in on else "off", *row[at + 1 :]) for row in table.cells
            )
            tables.append(replace(table, cells=tuple(cells)))
        return pack._with(tables)

    def decisions(self) -> frozenset[tuple[str, str, str]]:
        return frozenset((key[0], key[1], "".join(key[2:])) for key in self.on)


def choices(pack: Pack) -> dict[Key, Row]:
    return {(kind, *row[: len(SCHEMA[name].key)]): row for kind, name in _TABLES.items() for row in pack._rows(name)}
