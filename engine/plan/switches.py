"""A plan's decisions, as the model's switches."""

from engine.model.program import Key
from engine.plan.plan import Plan

_COLUMNS = {
    "sort": ("sorting", "source", "option"),
    "system": ("systems", "system"),
    "converter": ("converters", "converter"),
    "recipe": ("recipes", "recipe"),
    "route": ("conversions", "plant", "output", "input"),
    "chip": ("allocation", "product"),
}


def switches_on(plan: Plan) -> set[Key]:
    """Besides the chip grades, this names the recipes' other inputs as `chip`; no model has such switches."""
    return {
        (kind, *name)
        for kind, (table, *columns) in _COLUMNS.items()
        for name in zip(*(plan.tables[table][column].tolist() for column in columns))
    }
