"""Marginal values: the slope of the profit in each limit, with the plan's switches held."""

import math
from collections.abc import Iterator

from engine.model.build import Future, build
from engine.model.program import Key
from engine.pack.limits import LIMITS, Limit
from engine.pack.mill import hosts
from engine.pack.schema import SCHEMA, WOOD
from engine.pack.table import Row
from engine.plan.plan import Plan
from engine.plan.switches import switches_on


def _held(plan: Plan) -> set[Key]:
    """The plan's switches, and those that it could turn on for nothing: leaving them off would hide real value."""
    pack, on = plan.pack, switches_on(plan)
    for rivals in pack._by("systems", "kind").values():
        if len(rivals) == 1 and not rivals[0].fixed_cost:
            on.add(("system", rivals[0].system))
    on |= {("converter", row.converter) for row in pack._rows("converters") if not row.min_volume}
    on -= {(kind, row[0]) for kind in ("system", "converter") for row in pack._rows(f"{kind}s") if row.status == "off"}
    able = hosts(pack)
    for row in pack._rows("recipes"):
        systems = able[row.recipe]
        free = not (row.fixed_cost or row.min_output or row.status == "off")
        if free and (systems is None or any(("system", s) in on for s in systems)):
            on.add(("recipe", row.recipe))
    for row in pack._rows("conversions"):
        if not row.fixed_cost and {("system", row.plant), ("converter", row.plant)} & on:
            on.add(("route", row.plant, row.output, row.input))
    fed = {row.product for table in ("recipe_inputs", "recipe_blends") for row in pack._rows(table)}
    chips = {("chip", name) for name in fed if pack._products[name].kind == "chip"}
    yards = [row for row in pack._by("systems", "kind")["chip_handling"] if ("system", row.system) in on]
    return on | chips if any(row.max_chip_grades >= len(chips) for row in yards) else on


class Marginals:
    def __init__(self, plan: Plan) -> None:
        from engine.solver.exact import fixed_lp, polish, switch_values
        from engine.solver.slopes import Slopes

        self.pack, self.on = plan.pack, _held(plan)
        model = build((Future(plan.pack),))
        switches = switch_values(model, self.on)
        values = polish(model, switches).values
        assert values is not None, "a plan's own switches always have a solution"
        self.slopes = Slopes(fixed_lp(model, switches), values)

    def cells(self) -> Iterator[tuple[Limit, Row, float | None, float | None, str]]:
        """Each typed limit, the profit from a unit more and from a unit less, and why if there is no figure."""
        for limit in LIMITS:
            for row in self.pack._rows(limit.table):
                if not math.isfinite(typed := getattr(row, limit.column)) or (limit.side < 0 and not typed):
                    continue
                if limit.switch and limit.switch_key(row) not in self.on:
                    yield limit, row, None, None, "switched off in this plan"
                    continue
                more, less = (self.slopes.slope(limit.constraint_key(row), limit.side, step) for step in (1, -1))
                yield limit, row, more, less, "" if more is not None else "no plan with these switches allows more"

    def grades(self) -> Iterator[tuple[str, str, float | None, str]]:
        """The most to pay for one more unit of each wood grade or bought pulp, delivered to the mill."""
        bought = self.pack._by("purchases", "product")
        for name, row in self.pack._products.items():
            if row.kind in WOOD or (row.kind == "pulp" and bought[name]):
                worth = self.slopes.slope(("balance", name), 0, -1)
                yield name, row.unit, worth, "" if worth is not None else "nothing that this plan runs can take more"


def marginal_rows(marginals: Marginals) -> tuple[list[tuple], list[tuple]]:
    """The cells that have a figure, largest first, and those that have none."""
    valued, unvalued = [], []
    for limit, row, more, less, reason in marginals.cells():
        cell = limit.table, dict(zip(SCHEMA[limit.table].key, row)), limit.column
        words, typed = limit.name(row), getattr(row, limit.column)
        if more is None:
            unvalued.append((*cell, words, typed, less, reason))
            continue
        binds = marginals.slopes.binds(limit.constraint_key(row), limit.side)
        if binds and (less is None or abs(more + less) > 1e-6 * max(abs(more), abs(less))):
            reason = "binds together with another limit, so a unit less differs"
        valued.append((*cell, more, words, typed, less, reason or ("" if binds else "doesn't bind")))
    return sorted(valued, key=lambda cell: -abs(cell[3])), unvalued
