"""The form that makes pulp recipes from chip grades."""

from typing import Any

import streamlit as st

import engine
from engine.wording.words import counted
from pages.ui import work
from pages.ui.tables import show_table
from pages.ui.text import md

_COLUMNS = {
    "yield": ("Yield", "Pulp from a tonne of chips, before bleaching, such as 0.47."),
    "packing_density": ("Packing density, kg/m3", "Looser chips take more of the digester or refiner."),
    "refining_energy": ("Energy per t", "In the unit of the power product."),
    "chemical_demand": ("Chemicals per t", "In the unit of the chemical product."),
}


def show(current: work.Work) -> None:
    pack = current.pack
    products, equipment = pack.table("products").dropna(subset="product"), engine.edit.names(pack, "equipment")
    chips, supplies = (products.loc[products["kind"] == kind, "product"].tolist() for kind in ("chip", "non_fibre"))
    grades = st.multiselect("Chip grades", chips)
    options: dict[str, Any] = {}
    with st.container(horizontal=True):
        options["pulp"] = st.text_input(
            "Pulp name or group", help="Each grade's pulp joins this group, and sells as it."
        )
        options["process"] = st.selectbox("Process", ("kraft", "mechanical"), format_func=str.capitalize)
        options["variable_cost"] = st.number_input(md(f"Variable cost, {current.currency} per t"), value=0.0, step=5.0)
        options["equipment"] = st.selectbox("Digester or refiner", equipment, None, placeholder="None")
    with st.container(horizontal=True):
        options["power"] = st.selectbox("Power product", supplies, None, placeholder="None")
        options["chemicals"] = st.selectbox("Chemical product", supplies, None, placeholder="None")
        options["bleaching_yield"] = st.number_input("Bleaching yield", 0.01, 1.0, None, placeholder="Unbleached")
        options["bleaching_equipment"] = st.selectbox("Bleach plant", equipment, None, placeholder="None")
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
    changed = engine.edit.differences(pack, built).query("table == 'recipe_inputs'")
    inputs = built.table("recipe_inputs").fillna({"recipe": "", "product": ""})
    show_table(
        inputs[(inputs["recipe"] + " / " + inputs["product"]).isin(changed["row"])].iloc[:, :3],
        "",
        "These recipes are in the pack.",
    )
    st.button(
        f"Save {counted(len(grades), 'recipe')}",
        type="primary",
        disabled=built == pack,
        on_click=work.change,
        args=("building recipes", lambda pack: engine.edit.add_pulp_recipes(pack, figures, **options)),
    )
