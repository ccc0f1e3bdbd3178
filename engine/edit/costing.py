"""A recipe's yield and cost a unit, at the cheapest way to get each input. A preview: it ignores all volume limits."""

import math
import time
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd

from engine.pack.check import breaches
from engine.pack.mill import hosts, tonnes
from engine.pack.pack import Pack
from engine.pack.problems import PackError, errors
from engine.pack.table import Row, Table
from engine.plan.plan import Plan
from engine.planner import optimise

Blend = tuple[tuple[str, float], ...]
STAGES = 12
"""Costs are carried through chains of this many recipes at most, which also ends a loop."""


@dataclass(frozen=True)
class RecipeCost:
    inputs: pd.DataFrame
    """For a unit of output: product, quantity, unit, share (of the least-cost blend), cost_per_unit and cost."""
    cost: float | None
    """Inputs and variable cost; None if an input has no source or no blend fits."""
    fibre_yield: float | None
    """Tonnes of output for a tonne of fibre."""
    blend_fits: bool
    properties: dict[str, float]
    """The least-cost blend's value of each property that the recipe limits."""
    systems: list[str] | None
    """Those that can run it; None if the pack takes the stage as in place."""


def cost_recipe(pack: Pack, recipe: str) -> RecipeCost:
    row = next(iter(pack._by("recipes", "recipe")[recipe]), None)
    if row is None:
        raise PackError(f"no recipe '{recipe}'")
    costs = _Costs(pack)
    blend = costs.blend(row)
    parts = [(part.product, part.quantity, math.nan) for part in costs.inputs[recipe]]
    parts += [(product, share * row.blend_quantity, share) for product, share in blend or ()]
    lines, fibre = [], 0.0
    for product, quantity, share in parts:
        known, price = pack._products.get(product), costs.of.get(product, math.nan)
        lines.append((product, quantity, known.unit if known else "", share, price, quantity * price))
        if not known or known.kind != "non_fibre":
            mass = tonnes(pack, product)
            fibre += math.nan if mass is None else quantity * mass
    cost, made = costs.recipe(row), tonnes(pack, row.output)
    return RecipeCost(
        pd.DataFrame(lines, columns=["product", "quantity", "unit", "share", "cost_per_unit", "cost"]),
        cost if math.isfinite(cost) else None,
        made / fibre if made is not None and fibre > 0 else None,
        blend is not None,
        {
            spec.property: sum(share * costs.values[product, spec.property] for product, share in blend)
            for spec in costs.specs[recipe]
            if blend
        },
        hosts(pack)[recipe],
    )


class _Costs:
    def __init__(self, pack: Pack) -> None:
        self.inputs, self.members, self.specs = (
            pack._by(table, "recipe") for table in ("recipe_inputs", "recipe_blends", "recipe_specs")
        )
        self.values = {(row.product, row.property): row.value for row in pack._rows("product_properties")}
        self.of: dict[str, float] = {}
        off = {(row.source, row.option) for row in pack._rows("sorting_options") if row.status == "off"}
        grades = (row for row in pack._rows("sorting_grades") if (row.source, row.option) not in off)
        for row in (*pack._rows("purchases"), *grades):
            self.offer(row.product, row.cost)
        used = {row.product for table in ("recipe_inputs", "recipe_blends") for row in pack._rows(table)}
        recipes = [row for row in pack._rows("recipes") if row.output in used and row.status != "off"]
        for _ in range(STAGES):
            before = dict(self.of)
            for row in pack._rows("conversions"):
                self.offer(row.output, row.variable_cost + row.quantity * self.of.get(row.input, math.nan))
            for row in recipes:
                self.offer(row.output, self.recipe(row))
            if self.of == before:
                break

    def offer(self, product: str, cost: float) -> None:
        if cost < self.of.get(product, math.inf):
            self.of[product] = cost

    def recipe(self, row: Row) -> float:
        if (blend := self.blend(row)) is None:
            return math.nan
        fixed = sum(
            part.quantity * self.of.get(part.product, math.nan) for part in self.inputs[row.recipe] if part.quantity
        )
        return float(row.variable_cost + fixed + row.blend_quantity * sum(s * self.of[p] for p, s in blend if s))

    def blend(self, row: Row) -> Blend | None:
        if not (members := self.members[row.recipe]):
            return ()
        specs = self.specs[row.recipe]
        return _least_cost_blend(
            tuple((m.product, self.of.get(m.product), m.min_share, m.max_share) for m in members),
            tuple((spec.property, spec.min_value, spec.max_value) for spec in specs),
            tuple((m.product, s.property, self.values.get((m.product, s.property))) for m in members for s in specs),
        )


@lru_cache(maxsize=256)
def _least_cost_blend(members: tuple, specs: tuple, values: tuple) -> Blend | None:
    """The furnish LP of the paper's section 3.2, as a mill that buys the members and must deliver one unit."""
    if any(isinstance(cell, float) and math.isnan(cell) for row in (*members, *specs, *values) for cell in row):
        return None
    mix = "\0mix"
    rows: dict[str, list[tuple]] = {
        "products": [(mix, "paper"), *((product, "pulp") for product, *_ in members)],
        "purchases": [("Stock", product, cost) for product, cost, *_ in members if cost is not None],
        "recipes": [(mix, mix, 0.0)],
        "recipe_blends": [(mix, product, least, most) for product, _, least, most in members],
        "recipe_specs": [(mix, name, *(x if math.isfinite(x) else None for x in limits)) for name, *limits in specs],
        "product_properties": list(values),
        "demand": [("Mill", mix, 0.0, 0.0, 1.0, 1.0)],
    }
    tables = {name: Table.of(name, (dict(zip(Table.of(name).columns, row)) for row in rows[name])) for name in rows}
    mill = Pack(tables)
    if errors(breaches(mill)) or (plan := optimise(Plan("no_solution", mill), 0.0, time.monotonic())).profit is None:
        return None
    return tuple(zip(plan.tables["allocation"]["product"], plan.tables["allocation"]["volume"]))
