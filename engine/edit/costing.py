"""A recipe's yield and cost a unit, at the cheapest way to get each input. A preview: it ignores all volume limits."""

import math
import time
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

import pandas as pd

from engine.checks.check import breaches
from engine.edit.byproducts import MassBalance, mass_balance, worth_of
from engine.pack.kinds import FIBRE
from engine.pack.mill import mill_of
from engine.pack.pack import Pack
from engine.pack.problems import PackError, errors
from engine.pack.schema import Recipe
from engine.pack.table import Table
from engine.plan.plan import Plan
from engine.planning.solve import optimise

Blend = tuple[tuple[str, float], ...]
STAGES = 12
"""Costs are carried through chains of this many recipes at most, which also ends a loop."""


@dataclass(frozen=True)
class RecipeCost:
    inputs: pd.DataFrame
    """For a unit of output: product, quantity, unit, share (of the least-cost blend), cost_per_unit and cost."""
    cost: float | None
    """Inputs and variable cost, less the by-products' worth; None if an input has no source or no blend fits."""
    fibre_yield: float | None
    """Tonnes of output for a tonne of fibre."""
    blend_fits: bool
    properties: dict[str, float]
    """The least-cost blend's value of each property that the recipe limits."""
    systems: list[str] | None
    """Those that can run it; None if the pack takes the stage as in place."""
    byproducts: pd.DataFrame
    """For a unit of output: product, quantity, unit, value_per_unit and value, which is below 0 for a charge."""
    balance: MassBalance | None
    """None for energy, and for an output whose mass the pack doesn't give."""


def cost_recipe(pack: Pack, recipe: str) -> RecipeCost:
    row = mill_of(pack).recipe.get(recipe)
    if row is None:
        raise PackError(f"no recipe '{recipe}'")
    costs = _Costs(pack)
    blend = costs.blend(row)
    parts = [(part.product, part.quantity, math.nan) for part in costs.inputs[recipe]]
    parts += [(product, share * row.blend_quantity, share) for product, share in blend or ()]
    lines, fibre = [], 0.0
    for product, quantity, share in parts:
        known, price = mill_of(pack).product.get(product), costs.of.get(product, math.nan)
        lines.append((product, quantity, known.unit if known else "", share, price, quantity * price))
        if not known or known.kind in FIBRE or not known.kind:
            mass = mill_of(pack).tonnes(product)
            fibre += math.nan if mass is None else quantity * mass
    cost, made = costs.recipe(row), mill_of(pack).tonnes(row.output)
    hosts = mill_of(pack).hosts_of[recipe]
    given = [(part.product, part.quantity) for part in mill_of(pack).byproducts_of[recipe]]
    units = {name: product.unit for name, product in mill_of(pack).product.items()}
    credits = [(name, n, units.get(name, ""), costs.worth[name], n * costs.worth[name]) for name, n in given]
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
        None if hosts is None else [host.system for host in hosts],
        pd.DataFrame(credits, columns=["product", "quantity", "unit", "value_per_unit", "value"]),
        mass_balance(mill_of(pack), row.output, [(name, quantity) for name, quantity, _ in parts], given),
    )


class _Costs:
    def __init__(self, pack: Pack) -> None:
        mill = mill_of(pack)
        self.inputs, self.members, self.specs, self.values = (
            mill.inputs_of,
            mill.blend_of,
            mill.specs_of,
            mill.property_value,
        )
        self.mill = mill
        self.of: dict[str, float] = {}
        # A by-product is worth what it saves, so costs are first found with no credits, and only disposal charged.
        self.worth = defaultdict(float, {row.product: -max(row.cost, 0.0) for row in mill.disposal})
        self.carry({})
        if worth := worth_of(mill, self.of):
            self.worth = defaultdict(float, worth)
            self.carry({name: value for name, value in worth.items() if name not in self.of})

    def carry(self, known: dict[str, float]) -> None:
        mill, self.of = self.mill, dict(known)
        off = {row.key for row in mill.sorting_options if row.status == "off"}
        for offer in mill.purchases:
            self.offer(offer.product, offer.cost - self.credit(offer.byproduct, offer.byproduct_quantity))
        for grade in mill.sorting_grades:
            if (grade.source, grade.option) not in off:
                self.offer(grade.product, grade.cost)
        used = {row.product for row in mill.recipe_inputs} | {row.product for row in mill.recipe_blends}
        recipes = [row for row in mill.recipes if row.output in used and row.status != "off"]
        for _ in range(STAGES):
            before = dict(self.of)
            for route in mill.conversions:
                cost = route.variable_cost + route.quantity * self.of.get(route.input, math.nan)
                self.offer(route.output, cost - self.credit(route.byproduct, route.byproduct_quantity))
            for row in recipes:
                self.offer(row.output, self.recipe(row))
            if self.of == before:
                break

    def credit(self, product: str, quantity: float) -> float:
        return quantity * self.worth[product] if quantity > 0 else 0.0

    def offer(self, product: str, cost: float) -> None:
        if cost < self.of.get(product, math.inf):
            self.of[product] = cost

    def recipe(self, row: Recipe) -> float:
        if (blend := self.blend(row)) is None:
            return math.nan
        fixed = sum(
            part.quantity * self.of.get(part.product, math.nan) for part in self.inputs[row.recipe] if part.quantity
        )
        fixed -= sum(self.credit(part.product, part.quantity) for part in self.mill.byproducts_of[row.recipe])
        return float(row.variable_cost + fixed + row.blend_quantity * sum(s * self.of[p] for p, s in blend if s))

    def blend(self, row: Recipe) -> Blend | None:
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
