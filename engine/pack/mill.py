"""The typed view of a pack: its records, grouped as the rest of the engine asks for them.

It holds for a pack with errors too, so a name that one table mentions may be missing from another.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar, cast

from engine.pack import schema
from engine.pack.columns import R, Record
from engine.pack.kinds import STAGE_OF, WOOD
from engine.pack.names import fold
from engine.pack.pack import Pack, derived, format_of, table_in
from engine.pack.problems import Problem
from engine.pack.units import UNIT_TONNES

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class Groups(dict[K, list[V]]):
    """Lists by key. A missing key has an empty list, and isn't added by asking."""

    def __missing__(self, key: K) -> list[V]:
        return []


def grouped(items: Iterable[V], key: Callable[[V], K]) -> Groups[K, V]:
    groups = Groups[K, V]()
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


class LineId(NamedTuple):
    site: str
    kind: str
    line: str
    """Folded, so that PM1 and pm1 are one."""


class _Rows(Generic[R]):
    """An attribute that holds one table's records."""

    def __init__(self, record: type[R]) -> None:
        self._table = record.schema.name

    def __get__(self, mill: "Mill", owner: object = None) -> list[R]:
        return cast(list[R], mill.rows(self._table))


def mill_of(pack: Pack) -> "Mill":
    return derived(pack, Mill)


class Mill:
    """A table's name gives its records, the singular one record by its name, and `..._of` the records of a thing."""

    settings = _Rows(schema.Setting)
    products = _Rows(schema.Product)
    sorting_options = _Rows(schema.SortingOption)
    sorting_grades = _Rows(schema.SortingGrade)
    purchases = _Rows(schema.Purchase)
    sites = _Rows(schema.Site)
    systems = _Rows(schema.System)
    system_equipment = _Rows(schema.SystemEquipment)
    recipes = _Rows(schema.Recipe)
    recipe_inputs = _Rows(schema.RecipeInput)
    recipe_byproducts = _Rows(schema.RecipeByproduct)
    recipe_equipment = _Rows(schema.RecipeEquipment)
    recipe_systems = _Rows(schema.RecipeSystem)
    recipe_blends = _Rows(schema.RecipeBlend)
    recipe_specs = _Rows(schema.RecipeSpec)
    product_properties = _Rows(schema.ProductProperty)
    converters = _Rows(schema.Converter)
    conversions = _Rows(schema.Conversion)
    disposal = _Rows(schema.Disposal)
    haulage = _Rows(schema.Haulage)
    demand = _Rows(schema.Demand)
    prices = _Rows(schema.Price)
    transport = _Rows(schema.Transport)
    periods = _Rows(schema.Period)
    period_changes = _Rows(schema.PeriodChange)
    scenarios = _Rows(schema.Scenario)
    scenario_changes = _Rows(schema.ScenarioChange)
    ranges = _Rows(schema.Range)

    def __init__(self, pack: Pack) -> None:
        self.pack, self.format = pack, format_of(pack)

    def rows(self, table: str) -> list[Record]:
        """None if the table is of a later format than the pack."""
        return table_in(self.pack, table).rows if table in self.format.tables else []

    def error(self, record: Record, column: str, message: str, **more: Any) -> Problem:
        """About one cell, whose value it carries unless given another."""
        table = table_in(self.pack, record.schema.name)
        more.setdefault("value", getattr(record, column))
        return Problem(message, table.name, record.row_number, column, file=table.file, **more)

    def warning(self, record: Record, column: str, message: str, **more: Any) -> Problem:
        return self.error(record, column, message, severity="warning", **more)

    @cached_property
    def product(self) -> dict[str, schema.Product]:
        return {row.product: row for row in self.products}

    @cached_property
    def recipe(self) -> dict[str, schema.Recipe]:
        return {row.recipe: row for row in reversed(self.recipes)}

    @cached_property
    def system(self) -> dict[str, schema.System]:
        return {row.system: row for row in self.systems}

    @cached_property
    def converter(self) -> dict[str, schema.Converter]:
        return {row.converter: row for row in self.converters}

    @cached_property
    def market(self) -> dict[tuple[str, str], schema.Demand]:
        return {(row.customer, row.group): row for row in self.demand}

    @cached_property
    def property_value(self) -> dict[tuple[str, str], float]:
        return {(row.product, row.property): row.value for row in self.product_properties}

    @cached_property
    def own_price(self) -> dict[tuple[str, str], float]:
        return {(row.customer, row.product): row.price for row in self.prices}

    @cached_property
    def own_freight(self) -> dict[tuple[str, str, str], float]:
        return {(row.customer, row.product, row.origin): row.cost for row in self.transport}

    @cached_property
    def members_of(self) -> Groups[str, schema.Product]:
        return grouped(self.products, lambda row: row.group)

    @cached_property
    def options_of(self) -> Groups[str, schema.SortingOption]:
        return grouped(self.sorting_options, lambda row: row.source)

    @cached_property
    def grades_of(self) -> Groups[tuple[str, str], schema.SortingGrade]:
        return grouped(self.sorting_grades, lambda row: (row.source, row.option))

    @cached_property
    def offers_of(self) -> Groups[str, schema.Purchase]:
        return grouped(self.purchases, lambda row: row.product)

    @cached_property
    def systems_of(self) -> Groups[str, schema.System]:
        return grouped(self.systems, lambda row: row.kind)

    @cached_property
    def equipment_of(self) -> Groups[str, schema.SystemEquipment]:
        return grouped(self.system_equipment, lambda row: row.system)

    @cached_property
    def inputs_of(self) -> Groups[str, schema.RecipeInput]:
        return grouped(self.recipe_inputs, lambda row: row.recipe)

    @cached_property
    def byproducts_of(self) -> Groups[str, schema.RecipeByproduct]:
        return grouped(self.recipe_byproducts, lambda row: row.recipe)

    @cached_property
    def needs_of(self) -> Groups[str, schema.RecipeEquipment]:
        return grouped(self.recipe_equipment, lambda row: row.recipe)

    @cached_property
    def blend_of(self) -> Groups[str, schema.RecipeBlend]:
        return grouped(self.recipe_blends, lambda row: row.recipe)

    @cached_property
    def specs_of(self) -> Groups[str, schema.RecipeSpec]:
        return grouped(self.recipe_specs, lambda row: row.recipe)

    @cached_property
    def routes_of(self) -> Groups[str, schema.Conversion]:
        return grouped(self.conversions, lambda row: row.plant)

    @cached_property
    def markets_of(self) -> Groups[str, schema.Demand]:
        return grouped(self.demand, lambda row: row.group)

    @cached_property
    def changes_of(self) -> Groups[str, schema.ScenarioChange]:
        return grouped(self.scenario_changes, lambda row: row.scenario)

    @cached_property
    def site_names(self) -> list[str]:
        """A pack that lists no site has one, whose name is blank."""
        return list(dict.fromkeys(row.site for row in self.sites)) or [""]

    def site_of(self, system: schema.System) -> str:
        return system.site or self.site_names[0]

    def line_of(self, system: schema.System) -> LineId:
        return LineId(self.site_of(system), system.kind, fold(system.line))

    @cached_property
    def lines(self) -> Groups[LineId, schema.System]:
        """The rivals of each line."""
        return grouped(self.systems, self.line_of)

    @cached_property
    def running_of(self) -> dict[tuple[str, str], schema.RecipeSystem]:
        """By recipe and system."""
        return {(row.recipe, row.system): row for row in self.recipe_systems}

    def speed(self, recipe: str, system: str) -> float:
        return row.speed if (row := self.running_of.get((recipe, system))) else 1.0

    def making_cost(self, recipe: schema.Recipe, system: str) -> float:
        row = self.running_of.get((recipe.recipe, system))
        return recipe.variable_cost if row is None or math.isnan(row.variable_cost) else row.variable_cost

    def kind_of(self, product: str) -> str:
        return self.product[product].kind if product in self.product else ""

    def tonnes(self, product: str) -> float | None:
        """The mass of one unit, or None if the pack doesn't say. A stated 0 is a mass of 0, as for power."""
        return self._masses.get(product)

    @cached_property
    def _masses(self) -> dict[str, float | None]:
        return {
            row.product: row.tonnes_per_unit if row.tonnes_per_unit >= 0 else UNIT_TONNES.get(row.unit.lower())
            for row in self.products
        }

    @cached_property
    def hosts_of(self) -> dict[str, list[schema.System] | None]:
        """The systems that can run each recipe (M_r), or None where the pack takes its stage as in place."""
        fitted = {row.system: {piece.equipment for piece in self.equipment_of[row.system]} for row in self.systems}
        hosts: dict[str, list[schema.System] | None] = {}
        for row in self.recipes:
            stage = self.systems_of[STAGE_OF.get(self.kind_of(row.output), "no stage")]
            needed = {need.equipment for need in self.needs_of[row.recipe]}
            able = [each for each in stage if needed <= fitted[each.system] and self.speed(row.recipe, each.system)]
            hosts[row.recipe] = able if stage else None
        return hosts

    @cached_property
    def origins_of(self) -> dict[str, list[str]]:
        """Where each product is sold from: wood from its sources, the rest from the mill ("") or a converter."""
        origins = {row.product: [] if row.kind in (*WOOD, "non_fibre", "emission") else [""] for row in self.products}
        sorted_at = [
            (grade.product, row.source)
            for row in self.sorting_options
            for grade in self.grades_of[row.source, row.option]
        ]
        made_at = [(row.output, row.plant) for row in self.conversions if row.plant in self.converter]
        for product, origin in dict.fromkeys([*sorted_at, *made_at]):
            origins.get(product, []).append(origin)
        return origins
