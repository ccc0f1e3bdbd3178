"""Putting rival systems on lines of their own, so that they can run side by side."""

from collections.abc import Iterable

from engine.pack.change import Change
from engine.pack.formats import LATEST
from engine.pack.mill import mill_of
from engine.pack.names import fold
from engine.pack.pack import Pack, format_of
from engine.pack.where import write_where


def separating(pack: Pack, systems: Iterable[str]) -> list[Change]:
    """Each gets a line named after it. A pack in format 1, which has no lines, is brought to the latest first."""
    changes, mill = [], mill_of(pack)
    if format_of(pack).number == 1 and any(row.setting == "format" for row in mill.settings):
        changes.append(Change("settings", "setting=format", "value", "set", float(LATEST)))
    elif format_of(pack).number == 1:
        changes.append(Change("settings", f"setting=format;value={LATEST}", action="add_row"))
    taken = {fold(row.line) for row in mill.systems}
    for system in systems:
        line = system
        while fold(line) in taken:
            line += " alone"
        changes.append(Change("systems", write_where({"system": system}), "line", "set", line))
    return changes
