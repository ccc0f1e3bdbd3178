"""The systems that a plan leaves out only because a rival runs, where that may not be what the pack meant."""

from typing import NamedTuple

from engine.pack.mill import mill_of
from engine.plan.plan import Plan, table_of
from engine.wording.words import listed, plain


class Rivals(NamedTuple):
    running: str
    kind: str
    left_out: list[str]

    @property
    def sentence(self) -> str:
        return (
            f"{listed(self.left_out, 3)} can't run beside {self.running}, since the pack has them as rivals for one "
            f"{plain(self.kind)} line; if they stand side by side, put them on separate lines."
        )


def rivals_of(plan: Plan) -> list[Rivals]:
    """A line that has a name, or a price on its alternative, is taken to be meant as it is.

    So is one where the rival could add nothing: the running system has room, and can make all that the rival can.
    """
    year = plan.in_period()
    mill, capacity = mill_of(year.pack), table_of(year, "capacity")
    full = capacity[(capacity["share"] > 0.9999) & capacity["kind"].isin(["equipment", "system"])]
    ever = set(plan.tables["systems"]["system"])
    found = []
    for system in (mill.system[name] for name in year.tables["systems"]["system"]):
        if system.line or system.capital_cost or system.kind == "chip_handling":
            continue
        pieces = [piece.equipment for piece in mill.equipment_of[system.system]]
        names = {system.system, *pieces, *(f"{piece} ({system.system})" for piece in pieces)}
        busy = not names.isdisjoint(full["name"])
        others = [
            row.system
            for row in mill.lines[mill.line_of(system)]
            if row.system not in ever and row.status != "off" and not row.capital_cost
            if busy or any(hosts and row in hosts and system not in hosts for hosts in mill.hosts_of.values())
        ]
        if others:
            found.append(Rivals(system.system, system.kind, others))
    return found
