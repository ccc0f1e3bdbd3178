"""Any table in a grid, and renaming or deleting any name."""

import streamlit as st

import engine
from engine.pack.schema import HOMES, SCHEMA
from pages.ui import work
from pages.ui.editors.controls import actions, pick, show_dependents
from pages.ui.editors.grid import grid
from pages.ui.tables import show_problems
from pages.ui.text import md


def show(current: work.Work) -> None:
    names = list(dict.fromkeys([*list(SCHEMA)[1:], "settings", *current.pack.tables]))
    guide = st.empty()
    if not current.pack.row_numbers("demand"):
        guide.info(
            "A first mill needs four steps: list its **Products**, say where fibre comes from (**Purchases**, or the "
            "Sorting section), add **Recipes**, and enter **Demand**."
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        table = pick("Table", names, "table", format_func=lambda name: SCHEMA[name].label if name in SCHEMA else name)
        assert table
        search = st.text_input("Show rows that hold", key=f"search:{table}", icon=":material/search:")
    about = SCHEMA[table].help if table in SCHEMA else "Your own table: kept, but not used."
    st.caption(md(f"{about} Paste from Excel with Ctrl+V; hover over a heading for help."))
    grid(table, search=search.strip())
    show_dependents()
    if problems := [problem for problem in current.problems if problem.table == table]:
        show_problems(problems)
    kinds = [kind for kind, home in HOMES.items() if home == table and kind != "option"]
    if any(engine.edit.names(current.pack, kind) for kind in kinds):
        st.markdown("**Rename or delete**, in every table and scenario")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            kind = kinds[0] if len(kinds) == 1 else st.selectbox("Kind", kinds, format_func=str.capitalize, width=160)
            if name := pick(
                "Name", engine.edit.names(current.pack, kind), "scenario_edited" if kind == "scenario" else kind
            ):
                actions(kind, name, can_copy=kind not in ("group", "equipment", "property"))
