"""The rules of periods: how many there may be, and what can't change in mid-course."""

import itertools
from collections.abc import Iterator

from engine.pack.mill import mill_of
from engine.pack.names import match_word
from engine.pack.pack import Pack, problem_in
from engine.pack.periods import forecast_of
from engine.pack.problems import Problem
from engine.pack.schema import PeriodChange
from engine.pack.table import Cell

MOST_SITES, MOST_PERIODS, MOST_SITE_PERIODS = 100, 50, 500


def too_large(pack: Pack) -> list[Problem]:
    """Asked before anything else, since each period costs a check of its own."""
    mill = mill_of(pack)
    sites, periods = len(mill.sites), len(mill.periods)
    if sites > MOST_SITES:
        return [problem_in(pack, "sites", f"there are {sites:,} sites, and Fibreplan plans {MOST_SITES} at most")]
    if periods > MOST_PERIODS or sites * periods > MOST_SITE_PERIODS:
        most = min(MOST_PERIODS, MOST_SITE_PERIODS // max(sites, 1))
        with_sites = f" for {sites} sites" if most < MOST_PERIODS else ""
        message = f"there are {periods:,} periods, and Fibreplan plans {most} at most{with_sites}; join the later years"
        return [problem_in(pack, "periods", f"{message} into longer periods")]
    return []


def period_problems(pack: Pack) -> Iterator[Problem]:
    mill = mill_of(pack)
    for row in mill.periods:
        if row.years == 0:
            yield mill.error(row, "years", "a period must last longer than 0 years; fill it in, or remove the period")


def forecast_problems(pack: Pack) -> Iterator[Problem]:
    """For a pack whose own tables are sound."""
    mill, (stretches, faults) = mill_of(pack), forecast_of(pack)
    for position, fault in faults.items():
        yield mill.error(mill.period_changes[position], fault.field, str(fault))
    for before, after in itertools.pairwise(stretches):
        old, new = _lasting(before.pack), _lasting(after.pack)
        for table, what in old | new:
            if old.get((table, what)) != new.get((table, what)):
                message = f"{what} changes in '{after.name}', and can't in mid-course; {_ADVICE[table]}"
                rows = [row for row in mill.period_changes if row.period == after.name and _may_last(row, table)]
                yield mill.error(rows[0], "period", message) if rows else problem_in(pack, "period_changes", message)
                return


def _may_last(row: PeriodChange, table: str) -> bool:
    """Whether a change could alter something of this table that must be the same in all periods."""
    if not match_word(row.table, [table]):
        return False
    if table == "settings":
        return "overhead" not in row.where.lower()
    return row.action in ("add_row", "remove_rows") or bool(match_word(row.column, ("system", *_FIXED)))


_FIXED = ("site", "kind", "line", "existing")
_ADVICE = {
    "systems": "list each system from the start, and set its status to off while it can't run",
    "sites": "list each site from the start, and set the status of its systems to off while they can't run",
    "settings": "it holds for all periods",
}


def _lasting(pack: Pack) -> dict[tuple[str, str], Cell | bool]:
    """What must be the same in all periods, by its table and in words."""
    mill = mill_of(pack)
    facts: dict[tuple[str, str], Cell | bool] = {("sites", f"the site '{row.site}'"): True for row in mill.sites}
    for row in mill.systems:
        facts["systems", f"the system '{row.system}'"] = True
        for column in _FIXED:
            facts["systems", f"'{column}' of '{row.system}'"] = getattr(row, column) or None
    return facts | {("settings", name): str(pack.setting(name)) for name in ("discount_rate", "capital_budget")}
