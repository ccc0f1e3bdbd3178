"""Pulp recipes from a chip grade's figures, by the rules of the paper's section 3.2."""

import math
from collections import defaultdict
from collections.abc import Sequence
from numbers import Real
from typing import Any, Literal

import pandas as pd

from engine.edit.rows import drop_others, put_rows
from engine.pack.mill import mill_of
from engine.pack.names import fold
from engine.pack.pack import Pack
from engine.pack.problems import PackError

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
) -> Pack:
    """For each chip grade, add or replace a recipe and its pulp, which joins the group `pulp`.

    `grades` is as `chip_figures` gives it; energy and chemicals are for a tonne of finished pulp, and are bought
    as the products `power` and `chemicals`. The figures are kept as the grades' properties.
    """
    if not pulp.strip() or grades.empty:
        raise PackError("name the pulp, and choose at least one chip grade")
    if bleaching_yield is not None and not MIXED_YIELD_LOSS < bleaching_yield <= 1:
        raise PackError("the bleaching yield must be a share, such as 0.96")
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
        rows["products"].append({"product": name, "kind": "pulp", "group": pulp})
        rows["recipes"].append({"recipe": name, "output": name, "variable_cost": round(variable_cost * penalty, 6)})
        rows["recipe_inputs"] += [
            {"recipe": name, "product": product, "quantity": quantity} for product, quantity in _summed(inputs, 1)
        ]
        rows["recipe_equipment"] += [
            {"recipe": name, "equipment": piece, "usage": usage}
            for piece, usage in _summed(needs, MIXED_CAPACITY if mixed else 1)
        ]
        rows["product_properties"] += [
            {"product": chips, "property": _property(figure, process), "value": grade[figure]} for figure in FIGURES
        ]
    rebuilt = {fold(row["recipe"]) for row in rows["recipes"]}
    for table in ("recipe_inputs", "recipe_equipment"):
        pack = drop_others(pack, table, lambda r: fold(r["recipe"] or "") in rebuilt, rows[table])
    return put_rows(pack, rows)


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
