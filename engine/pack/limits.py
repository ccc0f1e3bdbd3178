"""The cells of a pack that limit a flow: which row of the model each becomes, and what the mill calls it."""

from typing import NamedTuple

from engine.pack.schema import SCHEMA
from engine.pack.table import Row


class Limit(NamedTuple):
    table: str
    column: str
    constraint: str
    words: str
    """With the row's key filled in."""
    switch: str = ""
    """The kind of switch without which the limit doesn't apply."""

    @property
    def side(self) -> int:
        """1 for a maximum, -1 for a minimum."""
        return -1 if self.column.startswith("min") else 1

    def key(self, row: Row) -> tuple[str, ...]:
        return tuple(row[: len(SCHEMA[self.table].key)])

    def constraint_key(self, row: Row) -> tuple[str, ...]:
        return (self.constraint, *(self.key(row)[1:] if self.constraint == "equipment" else self.key(row)))

    def switch_key(self, row: Row) -> tuple[str, ...]:
        return (self.switch, *(self.key(row)[:1] if self.switch == "system" else self.key(row)))

    def name(self, row: Row) -> str:
        return self.words.format(*self.key(row))


LIMITS = (
    Limit("demand", "min_volume", "demand", "the contract with {0} for {1}"),
    Limit("demand", "max_volume", "demand", "demand from {0} for {1}"),
    Limit("sorting_options", "min_volume", "sorting_min", "the minimum take from {0} ({1})", "sort"),
    Limit("sorting_options", "max_volume", "sorting_max", "wood from {0} ({1})", "sort"),
    Limit("purchases", "min_volume", "purchase", "the contract to buy {1} from {0}"),
    Limit("purchases", "max_volume", "purchase", "{1} from {0}"),
    Limit("system_equipment", "capacity", "equipment", "capacity on {1} ({0})", "system"),
    Limit("systems", "capacity", "system_capacity", "capacity at {0}", "system"),
    Limit("converters", "min_volume", "converter_min", "the minimum volume at {0}", "converter"),
    Limit("converters", "max_volume", "converter_max", "capacity at {0}", "converter"),
    Limit("recipes", "min_output", "recipe_min", "the shortest run of {0}", "recipe"),
    Limit("recipes", "max_output", "recipe_max", "the output limit of {0}", "recipe"),
    Limit("conversions", "max_output", "route_max", "the limit on {1} from {2} at {0}", "route"),
)
