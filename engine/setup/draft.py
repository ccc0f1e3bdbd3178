"""The rows of a pack in the making. Every number in them counts as assumed, unless it is `Given`."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from engine.edit.rows import put_rows
from engine.edit.upgrade import upgrade
from engine.pack.assumed import Mark, with_marks
from engine.pack.pack import Pack
from engine.pack.schema import SCHEMA


class Given(float):
    """A figure that the user gave, or that is true by definition."""


def rough(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def rough_up(value: float) -> float:
    """To three digits, for a limit that must allow `value`."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return rough(math.ceil(value / step - 1e-9) * step)


class Draft:
    def __init__(self) -> None:
        self._rows: dict[str, dict[tuple[str, ...], dict[str, Any]]] = defaultdict(dict)
        self.used: dict[str, float] = defaultdict(float)
        self.arising: dict[str, float] = defaultdict(float)
        """About how much of each input and by-product there is in a year, for sizing what supplies or burns it."""

    def add(self, table: str, /, **cells: Any) -> None:
        """A second row with the same key is the same row."""
        self._rows[table].setdefault(tuple(cells[column] for column in SCHEMA[table].key), cells)

    def system(self, name: str, kind: str, equipment: Mapping[str, float], **cells: Any) -> None:
        """One that the mill has, on a line of its own. It must run, so that no plan closes it on assumed figures."""
        self.add("systems", system=name, kind=kind, line=name, existing="yes", status="required", **cells)
        for piece, capacity in equipment.items():
            self.add("system_equipment", system=name, equipment=piece, capacity=capacity)

    def recipe(
        self,
        name: str,
        output: str,
        cost: float,
        inputs: Mapping[str, float],
        equipment: Mapping[str, float],
        byproducts: Mapping[str, float] | None = None,
        volume: float = 0.0,
    ) -> None:
        """`volume` is about how much of it is made in a year."""
        self.add("recipes", recipe=name, output=output, variable_cost=cost)
        for product, quantity in inputs.items():
            self.add("recipe_inputs", recipe=name, product=product, quantity=quantity)
            self.used[product] += volume * quantity
        for product, quantity in (byproducts or {}).items():
            self.add("recipe_byproducts", recipe=name, product=product, quantity=quantity)
            self.arising[product] += volume * quantity
        for piece, usage in equipment.items():
            self.add("recipe_equipment", recipe=name, equipment=piece, usage=usage)

    def pack(self) -> Pack:
        marks = [
            Mark(table, dict(zip(SCHEMA[table].key, key)), column, float(cell))
            for table in SCHEMA
            for key, row in self._rows[table].items()
            for column, cell in row.items()
            if isinstance(cell, int | float) and not isinstance(cell, Given)
        ]
        rows = {table: list(own.values()) for table, own in self._rows.items() if own}
        return with_marks(put_rows(upgrade(Pack()), rows), marks)
