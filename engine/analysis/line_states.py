"""The changes that hold a line to one state, or keep a system out."""

from engine.pack.change import Change, during
from engine.pack.mill import LineId, Mill
from engine.pack.where import change_to, write_where
from engine.plan.roadmap import State


def holding(mill: Mill, line: LineId, state: State, first: str, last: str = "") -> list[Change]:
    """From one period to another; a blank leaves that end open."""
    changes = []
    for row in mill.lines[line]:
        for column, idle in (("status", False), ("idle_status", True)):
            if column == "status" or mill.format.number > 1:
                changes.append(change_to(row, column, "required" if state == State(row.system, idle) else "off"))
    return [during(change, first, last) for change in changes]


def forbidding(system: str, columns: tuple[str, ...] = ("status", "idle_status"), first: str = "") -> list[Change]:
    return [
        during(Change("systems", write_where({"system": system}), column, "set", "off"), first, "")
        for column in columns
    ]
