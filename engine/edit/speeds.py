"""How fast each recipe runs on each system, in units an hour wherever its equipment is counted in hours."""

import math
import re

import pandas as pd

from engine.edit.rows import put_rows, typed_number
from engine.edit.upgrade import upgrade
from engine.pack.kinds import STAGE_OF
from engine.pack.mill import Mill, mill_of
from engine.pack.pack import Pack
from engine.pack.problems import PackError
from engine.pack.schema import SCHEMA
from engine.pack.table import Cell
from engine.wording.words import listed

HOURS_IN_A_YEAR = 8784
_HOURS = re.compile(r"\b(hours?|hrs?|h)\b", re.IGNORECASE)


def speeds(pack: Pack, kind: str = "papermaking") -> pd.DataFrame:
    """The recipes of a stage by its systems; NaN where one can't run, and infinity where no equipment limits it.

    The index is the recipe and its `unit`: `t an hour`, or blank where 1 only means as fast as its usage says.
    """
    mill = mill_of(pack)
    systems = list(dict.fromkeys(row.system for row in mill.systems_of[kind] if row.system))
    index, rows = [], []
    for name, recipe in sorted(mill.recipe.items(), key=lambda item: item[1].row_number):
        if name and STAGE_OF.get(mill.kind_of(recipe.output)) == kind:
            hours, hosts = _hours(mill, name), {row.system for row in mill.hosts_of[name] or ()}
            limited = any(need.usage for need in mill.needs_of[name])
            index.append((name, f"{mill.product[recipe.output].unit} an hour" if hours else ""))
            rates = {each: mill.speed(name, each) / (hours or 1) if limited else math.inf for each in hosts}
            rows.append([rates.get(system, math.nan) for system in systems])
    return pd.DataFrame(rows, pd.MultiIndex.from_tuples(index, names=["recipe", "unit"]), systems, dtype=float)


def set_speed(pack: Pack, recipe: str, system: str, value: Cell) -> Pack:
    """Set one cell of `speeds`; blank or 0 keeps the recipe off that system. It upgrades the pack.

    A recipe that takes no equipment yet is given an hour of the system's, if that is counted in hours.
    """
    pack = upgrade(pack)
    mill = mill_of(pack)
    if recipe not in mill.recipe or system not in mill.system:
        raise PackError(f"no recipe '{recipe}'" if system in mill.system else f"no system '{system}'")
    speed = typed_number(SCHEMA["recipe_systems"].by_name["speed"], value, f"for {recipe} on {system}") or 0.0
    fitted = [piece.equipment for piece in mill.equipment_of[system]]
    if lacking := [f"'{need.equipment}'" for need in mill.needs_of[recipe] if need.equipment not in fitted]:
        if not speed:
            return pack
        raise PackError(f"'{system}' lacks {listed(lacking)}, which '{recipe}' needs; add that to its equipment first")
    if speed and not any(need.usage for need in mill.needs_of[recipe]):
        clock = next(filter(_HOURS.search, fitted), None)
        if clock is None:
            raise PackError(f"give '{system}' the equipment 'Machine hours' first, with its hours in a year")
        pack = put_rows(pack, {"recipe_equipment": [{"recipe": recipe, "equipment": clock, "usage": 1.0}]})
    speed = float(f"{speed * (_hours(mill_of(pack), recipe) or 1):.12g}")
    return put_rows(pack, {"recipe_systems": [{"recipe": recipe, "system": system, "speed": speed}]})


def _hours(mill: Mill, recipe: str) -> float | None:
    """The hours that a unit takes at a speed of 1, on the busiest piece that is counted in hours.

    A pack gives capacity no unit. Hours are known by their name, or else by a capacity that fits in a year together
    with a rate that no relative speed would have.
    """
    fastest = max((row.speed for row in mill.recipe_systems if row.recipe == recipe), default=1.0)
    usages = []
    for need in mill.needs_of[recipe]:
        sizes = [piece.capacity for piece in mill.system_equipment if piece.equipment == need.equipment]
        fits_a_year = bool(sizes) and 1000 <= max(sizes) <= HOURS_IN_A_YEAR
        if need.usage > 0 and (_HOURS.search(need.equipment) or (fits_a_year and fastest / need.usage > 3)):
            usages.append(need.usage)
    return max(usages, default=None)
