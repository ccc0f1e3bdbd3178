"""The form that makes pulp recipes from chip grades."""

from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine.pack.formats import FORMATS
from engine.wording.words import counted, listed
from pages.ui import work
from pages.ui.editors.matrix import matrix
from pages.ui.text import md

_COLUMNS = {
    "yield": ("Yield", "Pulp from a tonne of chips, before bleaching, such as 0.47."),
    "packing_density": ("Packing density, kg/m3", "Looser chips take more of the digester or refiner."),
    "refining_energy": ("Energy per t", "In the unit of the power product."),
    "chemical_demand": ("Chemicals per t", "In the unit of the chemical product."),
}


_PARTS = {
    "recipe_inputs": ("Takes", "product", "quantity"),
    "recipe_equipment": ("Needs", "equipment", "usage"),
    "recipe_byproducts": ("Gives", "product", "quantity"),
    "recipe_systems": ("Speed on", "system", "speed"),
}


def show(current: work.Work) -> None:
    pack = current.pack
    products, equipment = pack.table("products").dropna(subset="product"), engine.edit.names(pack, "equipment")
    chips = products.loc[products["kind"] == "chip", "product"].tolist()
    supplies = products.loc[products["kind"].isin(["non_fibre", "energy"]), "product"].tolist()
    grades = st.multiselect("Chip grades", chips)
    options = _pulp(pack, products[products["kind"] == "pulp"], grades)
    recipes = pack.table("recipes")
    costs = pd.to_numeric(recipes.loc[recipes["recipe"] == options["like"], "variable_cost"], errors="coerce").dropna()
    unchosen = "As that recipe" if options["like"] else "None"
    with st.container(horizontal=True):
        options["process"] = st.selectbox("Process", ("kraft", "mechanical"), format_func=str.capitalize)
        label = md(f"Variable cost, {current.currency} per t")
        options["variable_cost"] = st.number_input(label, value=float(next(iter(costs), 0.0)), step=5.0)
        options["equipment"] = st.selectbox("Digester or refiner", equipment, None, placeholder=unchosen)
    with st.container(horizontal=True):
        options["power"] = st.selectbox("Power product", supplies, None, placeholder=unchosen)
        options["chemicals"] = st.selectbox("Chemical product", supplies, None, placeholder=unchosen)
        options["bleaching_yield"] = st.number_input("Bleaching yield", 0.01, 1.0, None, placeholder="Unbleached")
        options["bleaching_equipment"] = st.selectbox("Bleach plant", equipment, None, placeholder=unchosen)
    if not grades:
        return
    config: dict[str, Any] = {
        name: st.column_config.NumberColumn(label, help=hint) for name, (label, hint) in _COLUMNS.items()
    }
    hint = "An unsorted grade varies more, which costs a little yield, capacity, energy and chemicals."
    config |= {"product": "Chip grade", "mixed": st.column_config.CheckboxColumn("Unsorted mix", help=hint)}
    figures = st.data_editor(
        engine.edit.chip_figures(pack, grades, options["process"]),
        key=f"figures:{grades}:{options['process']}",
        hide_index=True,
        disabled=["product"],
        column_config=config,
    )
    try:
        built = engine.edit.add_pulp_recipes(pack, figures, **options)
    except engine.PackError as error:
        st.info(md(f"To build the recipes: {error}."))
        return
    alone: dict[str, Any] = options | {"like": ""}
    _preview(built, engine.edit.add_pulp_recipes(pack, figures, **alone), options, grades)
    st.button(
        f"Save {counted(len(grades), 'recipe')}",
        type="primary",
        disabled=built == pack,
        on_click=work.change,
        args=("building recipes", lambda pack: engine.edit.add_pulp_recipes(pack, figures, **options)),
    )


def _pulp(pack: engine.Pack, pulps: pd.DataFrame, grades: list[str]) -> dict[str, Any]:
    """Which pulp the recipes make, and which recipe they take after."""
    groups, recipes = pulps["group"].fillna(pulps["product"]), pack.table("recipes").dropna(subset="recipe")
    names = list(dict.fromkeys([*groups, *pulps["product"]]))
    with st.container(horizontal=True):
        hint = "A product gets more recipes. A group gets a pulp for each grade, which sells as that group."
        pulp = st.selectbox("Add to the pulp or group", names, None, placeholder="A new pulp", help=hint)
        same = pulp in set(pulps["product"])
        kin = [pulp] if same else pulps.loc[groups == pulp, "product"]
        pulp = pulp or st.text_input(
            "Name of the new pulp", help="Each grade's pulp joins this group, and sells as it."
        )
        recipes = recipes[~recipes["recipe"].isin([f"{pulp} from {grade}" for grade in grades])]
        models = recipes.loc[recipes["output"].isin(pulps["product"]), "recipe"].tolist()
        sibling = next(iter(recipes.loc[recipes["output"].isin(kin), "recipe"]), None)
        like = st.selectbox(
            "Otherwise like the recipe",
            models,
            models.index(sibling) if sibling else None,
            placeholder="None",
            help="The new recipes take over its equipment, its inputs other than wood, its by-products and speeds.",
        )
    return {"pulp": pulp, "same_product": same, "like": like or ""}


def _parts(pack: engine.Pack, recipes: list[str]) -> pd.DataFrame:
    rows = [
        (row["recipe"], verb, row[name], row[amount])
        for table, (verb, name, amount) in _PARTS.items()
        if table in FORMATS[work.format_of(pack)].tables
        for row in pack.table(table).to_dict("records")
        if row["recipe"] in recipes
    ]
    return pd.DataFrame(rows, columns=["recipe", "verb", "name", "amount"])


def _preview(built: engine.Pack, bare: engine.Pack, options: dict[str, Any], grades: list[str]) -> None:
    """`bare` has the same recipes with nothing carried over."""
    wanted = {"".join(f"{options['pulp']} from {grade}".casefold().split()) for grade in grades}
    names = [name for name in engine.edit.names(built, "recipe") if "".join(name.casefold().split()) in wanted]
    parts, own = _parts(built, names), _parts(bare, names)
    parts["item"] = parts["verb"] + " " + parts["name"]
    amounts = parts.drop_duplicates(["item", "recipe"]).pivot(index="item", columns="recipe", values="amount")
    amounts = amounts.reindex(index=parts["item"].unique(), columns=names)
    matrix("built", pd.DataFrame({"For each tonne of pulp": amounts.index}), amounts, "")
    carried = parts.loc[~parts["item"].isin(own["verb"] + " " + own["name"]), "name"].unique()
    if len(carried):
        st.info(
            md(
                f"Carried over from '{options['like']}': {listed(carried, 12)}. These are its figures, not adjusted "
                "for each grade's yield, so look them over after saving."
            )
        )
    elif not options["like"] and engine.edit.names(built, "equipment"):
        st.warning(
            "These recipes need and give only what is listed here, so they pass by any recovery boiler or other "
            "equipment that the mill's pulps share. To take that over, choose a recipe for them to be like."
        )
    if stuck := [name for name in names if engine.edit.cost_recipe(built, name).systems == []]:
        st.warning(md(f"No system has all the equipment for {listed(stuck)}."))
