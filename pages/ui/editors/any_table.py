"""Any table in a grid, and renaming or deleting any name."""

import streamlit as st

import engine
from engine.pack.assumed import ASSUMED
from engine.pack.formats import FORMATS
from engine.pack.schema import HOMES, SCHEMA
from pages.ui import work
from pages.ui.editors.controls import actions, pick, show_dependents
from pages.ui.editors.grid import grid
from pages.ui.tables import show_problems
from pages.ui.text import md


def show(current: work.Work) -> None:
    more = st.session_state.get("more_tables", False)
    pack = current.latest if more else current.pack
    wanted = {st.session_state.get("picked:table"), st.session_state.get("pick:table"), st.query_params.get("table")}
    used = {name for name in pack.tables if pack.row_numbers(name)} | wanted
    known = FORMATS[work.format_of(pack)].tables
    offered = [name for name in list(SCHEMA)[1:] if more or SCHEMA[name].since == 1 or name in used]
    offered = [name for name in offered if name != "import_mapping" or (more and name in used)]
    offered = [name for name in offered if name != ASSUMED or name in wanted]
    own = [name for name in pack.tables if name not in known]
    names = list(dict.fromkeys([*offered, "settings", *own]))
    guide = st.empty()
    if not current.pack.row_numbers("demand"):
        guide.info(
            "A first mill needs four steps: list its **Products**, say where fibre comes from (**Purchases**, or the "
            "Sorting section), add **Recipes**, and enter **Demand**."
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        table = pick("Table", names, "table", format_func=lambda name: name if name in own else SCHEMA[name].label)
        assert table
        search = st.text_input("Show rows that hold", key=f"search:{table}", icon=":material/search:")
        hint = "Shows the empty tables and columns for by-products, lines, capital, sites and periods."
        st.toggle("More tables and columns", key="more_tables", help=hint)
    about = "Your own table: kept, but not used." if table in own else SCHEMA[table].help
    st.caption(md(f"{about} Paste from Excel with Ctrl+V; hover over a heading for help."))
    grid(table, search=search.strip(), more=more)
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
