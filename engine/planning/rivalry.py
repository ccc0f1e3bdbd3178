"""Whether a conflict arises only because systems are rivals, as two machines typed without their lines are."""

from collections.abc import Sequence

from engine.checks.newer_names import clashes
from engine.pack.lines import separating
from engine.pack.mill import mill_of
from engine.pack.problems import Problem
from engine.pack.scenarios import apply_changes
from engine.planning.needs import Need, Probes
from engine.wording.words import listed, plain

MOST_LINES = 6


def rivalry(probes: Probes, conflict: Sequence[Need]) -> list[Problem]:
    """A line that has a name, or a price on its alternatives, is taken to be meant as it is."""
    pack, mill = probes.pack, mill_of(probes.pack)
    if any(clashes(pack)):
        return []  # the user's own columns would come to life with the new format
    wanted = {(need.cell, need.period) for need in conflict}
    unnamed = [[row for row in rows if not row.capital_cost] for line, rows in mill.lines.items() if not line.line]
    for rows in [rows for rows in unnamed if len(rows) > 1][:MOST_LINES]:
        names = [row.system for row in rows]
        message = (
            f"or else: {listed(names)} are rivals, so only one of these {plain(rows[0].kind)} systems can run; "
            "if they can stand side by side, put them on separate lines"
        )
        changes = separating(pack, names[1:])
        apart = Probes(apply_changes(pack, changes), probes.solver, probes.deadline)
        if apart.reach([need for need in apart.needs if (need.cell, need.period) in wanted]):
            return [mill.error(rows[1], "system", message, changes=tuple(changes))]
    return []
