"""One recipe on one screen."""

from typing import Any

import streamlit as st

import engine
from engine.wording.words import listed, money, number, percent
from pages.ui import work
from pages.ui.editors import matrices, pulp_builder
from pages.ui.editors.controls import actions, ask_name, field, pick, select, show_own_problems
from pages.ui.editors.grid import grid
from pages.ui.tables import show_table
from pages.ui.text import md, sentence

_TABLES = ("recipes", "recipe_inputs", "recipe_equipment", "recipe_blends", "recipe_specs", "recipe_byproducts")


def show(current: work.Work) -> None:
    def add(name: str) -> None:
        work.change(f"adding {name}", lambda pack: engine.edit.put_row(pack, "recipes", recipe=name))
        select("recipe", name)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        recipe = pick("Recipe", engine.edit.names(current.pack, "recipe"), "recipe")
        ask_name("New recipe", "add", "new_recipe", add)
        if recipe:
            actions("recipe", recipe)
    if recipe:
        _recipe(current, recipe)
    else:
        st.info("A recipe is one way to make a pulp or a paper. Add the first, or build some below.")
    with st.expander("All furnishes, as a matrix", key="furnishes", on_change="rerun"):
        if st.session_state.get("furnishes"):
            matrices.furnishes(current)
    with st.expander("Build pulp recipes from chip grades", key="builder", on_change="rerun"):
        if st.session_state.get("builder"):
            pulp_builder.show(current)


def _recipe(current: work.Work, recipe: str) -> None:
    row = current.pack.table("recipes").query("recipe == @recipe").iloc[0].to_dict()
    try:
        facts = engine.edit.cost_recipe(current.pack, recipe)
    except ImportError as error:  # a blend is costed by the solver, which says what to install
        st.error(md(sentence(str(error))))
        return
    unit = current.pack.table("products").set_index("product")["unit"].dropna().to_dict().get(row["output"], "t")
    cost, made, systems = st.columns([1, 1, 2])
    hint = "With each input at its cheapest source or recipe, whatever the volume. Fixed costs are left out."
    hint += " By-products are credited." if len(facts.byproducts) else ""
    cost.metric(
        md(f"Cost per {unit}"), "Unknown" if facts.cost is None else md(money(facts.cost, current.currency)), help=hint
    )
    hint = "Tonnes of output for each tonne of fibre. Fillers and coating can take it above 100 %."
    if row["output"] not in set(current.pack.table("products").query("kind == 'energy'")["product"]):
        made.metric("Yield", "Unknown" if facts.fibre_yield is None else f"{100 * facts.fibre_yield:.1f} %", help=hint)
    hosts = "Any: no system is listed for this stage" if facts.systems is None else listed(facts.systems, 8) or "None"
    systems.markdown(f":small[Systems that can run it]  \n{md(hosts)}")
    names = ("output", "variable_cost", "fixed_cost", "min_output", "max_output", "status")
    for name, column in zip(names, st.columns([5, 3, 3, 3, 3, 3])):
        with column:
            field("recipes", row, name)
    with st.container():
        show_own_problems(_TABLES, recipe=recipe)
    inputs, equipment = st.columns(2)
    with inputs, st.container(key="recipe_inputs"):
        st.markdown(f"**Inputs** for one {md(unit)}")
        grid("recipe_inputs", {"recipe": recipe}, widths={"product": 300, "quantity": 90})
    with equipment:
        st.markdown(f"**Equipment** taken by one {md(unit)}")
        grid("recipe_equipment", {"recipe": recipe}, widths={"equipment": 300, "usage": 90})
    _byproducts(current, recipe, unit, facts)
    has_blend = bool((current.pack.table("recipe_blends")["recipe"] == recipe).any())
    if st.toggle("Open furnish: let the plan choose a blend", has_blend, key=f"open:{recipe}") or has_blend:
        members, specs = st.columns(2)
        with members:
            st.markdown("**Blend members** and their shares")
            grid("recipe_blends", {"recipe": recipe}, widths={"product": 240, "min_share": 85, "max_share": 85})
        with specs:
            st.markdown("**Specs** for the blend; members' values are in Product properties")
            grid("recipe_specs", {"recipe": recipe}, widths={"property": 200, "min_value": 85, "max_value": 85})
            field("recipes", row, "blend_quantity")
    st.markdown("**Cost of the inputs**" + (", with the least-cost blend" if has_blend else ""))
    if not facts.blend_fits:
        st.warning("No blend of members that have a source meets these shares and specs.")
    elif has_blend:
        mix = facts.inputs.dropna(subset="share")
        shares = listed(f"{percent(part.share)} {part.product}" for part in mix.itertuples())
        values = listed(f"{name} {number(value)}" for name, value in facts.properties.items())
        st.write(md(f"The least-cost blend is {shares}" + (f", with {values}." if values else ".")))
    show_table(facts.inputs.drop(columns="share"), current.currency, "No inputs yet.")
    if len(facts.byproducts):
        st.markdown("**Credit for the by-products**")
        show_table(facts.byproducts.rename(columns={"value": "credit"}), current.currency)
        st.caption(
            "One that the mill uses and could buy or make is worth that cost. Any other is worth its best outlet: "
            "as fuel, sold, or disposed of. Below 0, it costs money to be rid of."
        )


def _byproducts(current: work.Work, recipe: str, unit: str, facts: Any) -> None:
    given = bool(len(facts.byproducts))
    if not (given or st.toggle("By-products and mass balance", key=f"byproducts:{recipe}")):
        return
    listing, balance = st.columns(2)
    with listing:
        st.markdown(f"**By-products** of one {md(unit)}")
        if work.format_of(current.pack) == 1 and "recipe_byproducts" in current.pack.tables:
            st.caption("You have a table of your own by this name. Say under Problems what it is.")
        else:
            grid("recipe_byproducts", {"recipe": recipe}, widths={"product": 300, "quantity": 90})
        if not given:
            st.caption("List a new one under Tables > Products first, as a residue, energy or emission.")
    with balance:
        if facts.balance:
            st.markdown(f"**Mass balance** for one {md(unit)}")
            _balance(facts.balance)


def _balance(balance: Any) -> None:
    rest = round(balance.unaccounted, 3) + 0.0
    figures = {"In": balance.taken, "Out": balance.output + balance.byproducts, "Unaccounted": rest}
    for (label, tonnes), place in zip(figures.items(), st.columns(3)):
        place.metric(label, f"{tonnes:,.3f} t".replace("-", "−"))
    words = f"Out is {balance.output:,.3f} t of product and {balance.byproducts:,.3f} t of by-products."
    if rest < 0:
        words += " More comes out than goes in: water or chemicals that aren't listed may explain it."
    elif rest > 0:
        words += " The rest leaves unlisted, as water, fumes or waste."
    if balance.unweighed:
        words += f" Left out, for want of a mass: {listed(balance.unweighed)}."
    st.caption(md(words))
