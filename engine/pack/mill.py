"""Facts about a mill that follow from several tables."""

from engine.pack.pack import Pack
from engine.pack.schema import STAGE_OF

UNIT_TONNES = dict.fromkeys(("t", "tonne", "tonnes", "mt", "adt", "admt", "bdt", "bdmt", "odt", "odmt"), 1.0)
UNIT_TONNES |= {"kg": 0.001, "kt": 1000.0}


def hosts(pack: Pack) -> dict[str, list[str] | None]:
    """The systems that can run each recipe (M_r), or None where the pack takes its stage as in place."""
    stages, needs = pack._by("systems", "kind"), pack._by("recipe_equipment", "recipe")
    fitted = {name: {row.equipment for row in rows} for name, rows in pack._by("system_equipment", "system").items()}
    found: dict[str, list[str] | None] = {}
    for recipe in pack._rows("recipes"):
        output = pack._products.get(recipe.output)
        systems = stages[STAGE_OF.get(output.kind if output else "")]
        needed = {row.equipment for row in needs[recipe.recipe]}
        found[recipe.recipe] = (
            [row.system for row in systems if needed <= fitted.get(row.system, set())] if systems else None
        )
    return found


def tonnes(pack: Pack, product: str) -> float | None:
    """The mass of one unit of a product, or None if the pack doesn't say. A stated 0 is a mass of 0, as for power."""
    row = pack._products.get(product)
    if row is None:
        return None
    if row.tonnes_per_unit >= 0:
        return float(row.tonnes_per_unit)
    return UNIT_TONNES.get(row.unit.lower())
