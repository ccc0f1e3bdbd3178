"""Pulp recipes from a chip grade's figures, by the rules of the paper's section 3.2."""

import math
from collections import defaultdict
from collections.abc import Sequence
from numbers import Real
from typing import Any, Literal

import pandas as pd

from engine.edit.rows import drop_others, put_rows
from engine.pack.kinds import WOOD
from engine.pack.mill import Mill, mill_of
from engine.pack.names import fold
from engine.pack.pack import Pack, table_in
from engine.pack.problems import PackError
from engine.pack.schema import Product, Recipe

# A tonne of pulp takes a tonne of capacity at this packing density (kg/m3) and these yields.
REFERENCE_DENSITY = 200
REFERENCE_YIELD = {"kraft": 0.50, "mechanical": 0.98, "bleaching": 0.97}

# What the variation within an unsorted grade costs.
MIXED_COST, MIXED_CAPACITY, MIXED_YIELD_LOSS = 1.01, 1.005, 0.005

FIGURES = ("yield", "packing_density", "refining_energy", "chemical_demand")
Process = Literal["kraft", "mechanical"]


def chip_figures(pack: Pack, grades: Sequence[str], process: Process) -> pd.DataFrame:
    """The table that `add_pulp_recipes` takes, filled from the grades' properties or else with the reference."""
    known = {(row.product, fold(row.property)): row.value for row in mill_of(pack).product_properties}
    usual = dict(zip(FIGURES, (REFERENCE_YIELD[process], REFERENCE_DENSITY, 0.0, 0.0)))
    rows = [
        (grade, *(float(known.get((grade, fold(_property(name, process))), usual[name])) for name in FIGURES), False)
        for grade in grades
    ]
    return pd.DataFrame(rows, columns=["product", *FIGURES, "mixed"])


def _property(figure: str, process: Process) -> str:
    return ("" if figure == "packing_density" else f"{process} ") + figure.replace("_", " ")


def add_pulp_recipes(
    pack: Pack,
    grades: pd.DataFrame,
    *,
    pulp: str,
    process: Process,
    variable_cost: float,
    equipment: str | None = None,
    power: str | None = None,
    chemicals: str | None = None,
    bleaching_yield: float | None = None,
    bleaching_equipment: str | None = None,
    same_product: bool = False,
    like: str | None = None,
) -> Pack:
    """For each chip grade, add or replace a recipe and its pulp, which joins the group `pulp`.

    `grades` is as `chip_figures` gives it; energy and chemicals are for a tonne of finished pulp, and are bought
    as the products `power` and `chemicals`. The figures are kept as the grades' properties.

    With `same_product`, the recipes make the existing product `pulp` instead. An existing pulp keeps its unit.
    Each recipe also takes over the equipment, inputs other than wood, by-products and speeds of the recipe `like`,
    apart from what is given here. That is by default the pulp's first other recipe; blank is none.
    """
    if not pulp.strip() or grades.empty:
        raise PackError("name the pulp, and choose at least one chip grade")
    if bleaching_yield is not None and not MIXED_YIELD_LOSS < bleaching_yield <= 1:
        raise PackError("the bleaching yield must be a share, such as 0.96")
    mill = mill_of(pack)
    kin = [row for row in mill.products if fold(row.product if same_product else row.group) == fold(pulp)]
    if same_product and not (kin and kin[0].kind == "pulp"):
        raise PackError(f"no pulp '{pulp}'")
    mass = (mill.tonnes(kin[0].product) if kin else None) or 1.0
    model = _model(mill, like, kin, {fold(f"{pulp} from {chips}") for chips in grades["product"]})
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for grade in grades.to_dict("records"):
        if grade["product"] not in mill_of(pack).product:
            raise PackError(f"no product '{grade['product']}'")
        _check(grade, power, chemicals)
        chips, kraft, mixed = grade["product"], process == "kraft", pd.notna(grade["mixed"]) and bool(grade["mixed"])
        name, penalty = f"{pulp.strip()} from {chips}", MIXED_COST if mixed else 1
        cooked = grade["yield"] - MIXED_YIELD_LOSS * (mixed and kraft)
        bleached = 1 if bleaching_yield is None else bleaching_yield - MIXED_YIELD_LOSS * (mixed and not kraft)
        inputs = [
            (chips, 1 / (cooked * bleached) / _chip_mass(pack, chips)),
            (power, grade["refining_energy"] * (1 if kraft else penalty)),
            (chemicals, grade["chemical_demand"] * (penalty if kraft or bleaching_yield else 1)),
        ]
        load = REFERENCE_DENSITY / grade["packing_density"] * REFERENCE_YIELD[process] / (cooked * bleached)
        needs = [(equipment, load), (bleaching_yield and bleaching_equipment, REFERENCE_YIELD["bleaching"] / bleached)]
        output, cost = kin[0].product if same_product else name, round(variable_cost * penalty * mass, 6)
        if not same_product:
            rows["products"].append({"product": name, "kind": "pulp", "group": pulp, **_unit_of(pack, kin)})
        rows["recipes"].append({"recipe": name, "output": output, "variable_cost": cost})
        rows["recipe_inputs"] += [
            {"recipe": name, "product": product, "quantity": quantity} for product, quantity in _summed(inputs, mass)
        ]
        rows["recipe_equipment"] += [
            {"recipe": name, "equipment": piece, "usage": usage}
            for piece, usage in _summed(needs, mass * (MIXED_CAPACITY if mixed else 1))
        ]
        rows["product_properties"] += [
            {"product": chips, "property": _property(figure, process), "value": grade[figure]} for figure in FIGURES
        ]
        if model:
            _carry_over(mill, model, rows, mass / (mill.tonnes(model.output) or 1.0))
    rebuilt = {fold(row["recipe"]) for row in rows["recipes"]}
    carried = ("recipe_byproducts", "recipe_systems") if model and mill.format.number > 1 else ()
    for table in ("recipe_inputs", "recipe_equipment", *carried):
        pack = drop_others(pack, table, lambda r: fold(r["recipe"] or "") in rebuilt, rows[table])
    return put_rows(pack, rows)


def _model(mill: Mill, like: str | None, kin: list[Product], rebuilt: set[str]) -> Recipe | None:
    if like is None:
        outputs = {row.product for row in kin}
        return next((row for row in mill.recipes if row.output in outputs and fold(row.recipe) not in rebuilt), None)
    if like and (like not in mill.recipe or mill.kind_of(mill.recipe[like].output) != "pulp"):
        raise PackError(f"no pulp recipe '{like}'")
    return mill.recipe[like] if like else None


def _unit_of(pack: Pack, kin: list[Product]) -> dict[str, Any]:
    """As typed, so that a blank stays blank."""
    rows = (row for row in table_in(pack, "products").records() if kin and row["product"] == kin[0].product)
    return next(({name: row[name] for name in ("unit", "tonnes_per_unit")} for row in rows), {})


def _carry_over(mill: Mill, model: Recipe, rows: dict[str, list[dict[str, Any]]], scale: float) -> None:
    """To the last recipe of `rows`. `scale` turns a unit of the model's pulp into one of the new."""
    name, cost = rows["recipes"][-1]["recipe"], rows["recipes"][-1]["variable_cost"]
    inputs = [row for row in mill.inputs_of[model.recipe] if mill.kind_of(row.product) not in WOOD]
    byproducts = mill.byproducts_of[model.recipe]
    for table, thing, amount, parts in (
        ("recipe_inputs", "product", "quantity", [(row.product, row.quantity) for row in inputs]),
        ("recipe_equipment", "equipment", "usage", [(row.equipment, row.usage) for row in mill.needs_of[model.recipe]]),
        (
            "recipe_byproducts",
            "product",
            "quantity",
            [(row.product, row.quantity) for row in byproducts],
        ),
    ):
        given = {row[thing] for row in rows.get(table, ()) if row["recipe"] == name}
        for part, size in parts:
            if part not in given:
                rows[table].append({"recipe": name, thing: part, amount: round(size * scale, 9)})
    for row in mill.recipe_systems:
        if row.recipe == model.recipe:
            dearer = (row.variable_cost - model.variable_cost) * scale
            cells = {"system": row.system, "speed": row.speed, "variable_cost": round(cost + dearer, 6)}
            rows["recipe_systems"].append({"recipe": name, **cells})


def _chip_mass(pack: Pack, chips: str) -> float:
    """A unit of unknown mass counts as a tonne, as in the Sankey diagram."""
    mass = mill_of(pack).tonnes(chips)
    if mass == 0:
        raise PackError(
            f"'{chips}' has a tonnes_per_unit of 0, so no amount of it yields a tonne of pulp; give its mass"
        )
    return 1.0 if mass is None else mass


def _summed(pairs: Sequence[tuple[Any, float]], factor: float) -> list[tuple[str, float]]:
    names = dict.fromkeys(name for name, amount in pairs if name and amount)
    return [(name, round(factor * sum(amount for other, amount in pairs if other == name), 6)) for name in names]


def _check(grade: dict[str, Any], power: str | None, chemicals: str | None) -> None:
    name = grade["product"]
    if not all(isinstance(grade[figure], Real) and 0 <= grade[figure] < math.inf for figure in FIGURES):
        raise PackError(f"fill in every figure for '{name}', with 0 or more")
    if not (MIXED_YIELD_LOSS < grade["yield"] <= 1 and grade["packing_density"] > 0):
        raise PackError(f"'{name}' needs a yield such as 0.47, and a packing density above 0")
    for figure, product in (("refining_energy", power), ("chemical_demand", chemicals)):
        if grade[figure] and not product:
            raise PackError(f"choose the product that covers the {figure.replace('_', ' ')}")
