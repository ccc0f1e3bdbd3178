"""One scenario: what it builds on, its changes, and their effect on the data."""

from dataclasses import asdict

import streamlit as st

import engine
from engine.pack.formats import FORMATS
from engine.pack.kinds import KINDS_SINCE
from engine.pack.schema import SCHEMA
from pages.ui import work
from pages.ui.editors import forecast
from pages.ui.editors.controls import actions, ask_name, field, pick, select, show_own_problems
from pages.ui.editors.grid import choices, grid
from pages.ui.tables import show_table
from pages.ui.text import md

_EXTRAS = ("recipe_byproducts", "disposal", "haulage")
"""Empty tables to which a scenario may still want to add a row."""
_ACTIONS = {
    "multiply": "Multiply by",
    "add": "Add",
    "set": "Set to",
    "remove_rows": "Remove the rows",
    "add_row": "Add a row",
}


def show(current: work.Work) -> None:
    def add(name: str) -> None:
        work.change(f"adding {name}", lambda pack: engine.edit.add_scenario(pack, name))
        select("scenario_edited", name)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = pick("Scenario", list(current.pack.scenarios), "scenario_edited")
        ask_name("New scenario", "add", "new_scenario", add)
        if name is None:
            st.info(
                "A scenario is a list of changes to the data. Add the first, or keep a move of the levers by the plan."
            )
            return
        actions("scenario", name)
    row = current.pack.table("scenarios").query("scenario == @name").iloc[0].to_dict()
    for column, place in zip(("description", "based_on", "probability"), st.columns([4, 2, 1])):
        with place:
            field("scenarios", row, column)
    st.markdown("**Changes**, made in this order")
    grid("scenario_changes", {"scenario": name})
    with st.container():
        show_own_problems(("scenarios", "scenario_changes"), scenario=name)
    try:
        applied = engine.edit.apply(current.pack, scenario=name)
    except engine.PackError:
        return
    with st.container(border=True):
        _new_change(applied, name)
    st.markdown("**Effect on the data**, with any scenario that it is based on")
    _effect(current, applied)


def _new_change(pack: engine.Pack, scenario: str) -> None:
    with st.container(horizontal=True):
        tables = [
            name
            for name in FORMATS[work.format_of(pack)].changeable
            if SCHEMA[name].since == 1 or pack.row_numbers(name) or (name in _EXTRAS and _has_extras(pack))
        ]
        table = st.selectbox("Add a change to", tables, tables.index("demand"), lambda name: SCHEMA[name].label)
        action = st.selectbox("What to do", _ACTIONS, format_func=_ACTIONS.__getitem__)
        periods, start = engine.edit.names(work.current().pack, "period"), None
        if periods and table != "periods":
            start = st.selectbox("From period", periods[1:], None, placeholder="From the start")
    schema, rows, values = FORMATS[work.format_of(pack)].tables[table], pack.table(table), dict[str, str | None]()
    column, value = "", None
    with st.container(horizontal=True):
        for own in schema.columns if action == "add_row" else (schema.by_name[name] for name in schema.key):
            key = f"change:{table}:{action == 'add_row'}:{own.name}"
            if action != "add_row":
                values[own.name] = st.selectbox(
                    own.label, rows[own.name].dropna().unique(), None, key=key, placeholder="Any"
                )
            elif own.choices or own.refers:
                values[own.name] = st.selectbox(own.label, own.choices or choices(pack, table, own.name), None, key=key)
            else:
                values[own.name] = st.text_input(own.label, key=key)
        if action in ("multiply", "add", "set"):
            columns = [c for c in schema.columns if not c.key and (action == "set" or c.numeric or c.type == "mixed")]
            if not (target := st.selectbox("Column", columns, format_func=lambda own: own.label)):
                return
            column = target.name
            key = f"change:value:{work.current().pack.fingerprint}"  # emptied once added, so it isn't added twice
            value = st.selectbox("Value", target.choices) if target.choices else st.text_input("Value", key=key) or None
    change = engine.Change(table, engine.edit.where({k: v for k, v in values.items() if v}), column, action, value)

    def add(own: engine.Pack) -> engine.Pack:
        if start:
            return engine.edit.put_row(own, "scenario_changes", scenario=scenario, from_period=start, **asdict(change))
        return engine.edit.add_changes(own, scenario, [change])

    try:
        engine.edit.apply(add(work.current().pack), scenario=scenario)
    except engine.PackError as error:
        st.caption(md(f"Not ready: {'; '.join(problem.message for problem in error.problems)}."))
        return
    st.button("Add the change", type="primary", on_click=work.change, args=("adding a change", add))


def _has_extras(pack: engine.Pack) -> bool:
    return bool(pack.row_numbers("sites")) or bool(pack.table("products")["kind"].isin(list(KINDS_SINCE)).any())


def _effect(current: work.Work, applied: engine.Pack) -> None:
    """A change that comes on top of the forecast is shown by the figures that it gives in each period."""
    differences = engine.edit.differences(current.pack, applied)
    timed = differences["table"] == "period_changes"
    if not timed.any() or not timed.all():
        show_table(differences[~timed], current.currency, "None yet.")
    if timed.any():
        forecast.show_effect(current.pack, applied)
