"""What the pack says of today: which systems exist, and the volumes of the last year."""

import math
from collections.abc import Iterator
from contextlib import suppress

from engine.pack.change import Change
from engine.pack.changing import ChangeError, change_of, changed
from engine.pack.mill import Mill, grouped, mill_of
from engine.pack.pack import Pack, format_of, given_tables
from engine.pack.scenarios import apply_changes, change_rows
from engine.pack.schema import Conversion, Demand, Purchase, Recipe, SortingOption
from engine.pack.where import change_to

Actual = SortingOption | Purchase | Recipe | Conversion | Demand


def one_year(pack: Pack, scenario: str | None) -> Pack:
    """The base tables, with those of the scenario's changes that hold from the start."""
    kept = set(format_of(pack).mill_tables) - {"periods", "period_changes"}
    year = Pack({name: table for name, table in given_tables(pack).items() if name in kept})
    first = ("", *(row.period for row in mill_of(pack).periods[:1]))
    for row in change_rows(pack, scenario) if scenario is not None else ():
        if row.from_period in first:
            with suppress(ChangeError):  # it is about the periods, or a row that only the forecast adds
                year = changed(year, change_of(row))
    return year


def actuals(mill: Mill) -> Iterator[Actual]:
    """The rows whose volume is known."""
    rows: list[Actual] = [*mill.sorting_options, *mill.purchases, *mill.recipes, *mill.conversions, *mill.demand]
    return (row for row in rows if row.actual >= 0)


def options_taken(mill: Mill) -> dict[str, list[SortingOption]]:
    """For each source whose option is known. More than one is a mismatch."""
    return grouped((row for row in mill.sorting_options if row.actual > 0), lambda row: row.source)


def as_it_stands(pack: Pack) -> Pack:
    """With the existing systems running and no others, and each source on its own option, whatever the statuses say."""
    mill, changes = mill_of(pack), list[Change]()
    for system in mill.systems:
        changes.append(change_to(system, "status", "required" if system.existing == "yes" else "off"))
        if system.idle_status != "off" and not math.isnan(system.idle_cost):
            changes.append(change_to(system, "idle_status", "off"))
    for source, taken in options_taken(mill).items():
        changes += [change_to(row, "status", "optional" if row in taken else "off") for row in mill.options_of[source]]
    return apply_changes(pack, changes)
