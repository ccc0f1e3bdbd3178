"""The Data page: bring a mill in, mend it and edit it."""

import streamlit as st

from engine.wording.words import counted
from pages.ui import frame
from pages.ui.editors import (
    any_table,
    assumed,
    equipment,
    files,
    forecast,
    marks,
    matrices,
    problems,
    recipes,
    scenarios,
    sites,
    sorting,
)
from pages.ui.editors.controls import select
from pages.ui.importing import section as importing
from pages.ui.text import md
from pages.ui.work import Work, format_of

SECTIONS = {
    "Files": files.show,
    "Import": importing.show,
    "Problems": problems.show,
    "Assumed": assumed.show,
    "Sorting": sorting.show,
    "Recipes": recipes.show,
    "Markets": matrices.markets,
    "Routes": matrices.routes,
    "Equipment": equipment.show,
    "Sites": sites.show,
    "Forecast": forecast.show,
    "Scenarios": scenarios.show,
    "Tables": any_table.show,
}
EXTRAS = {"Equipment": "Lines, speeds and capital", "Sites": "Another site", "Forecast": "The years ahead"}
"""The sections that show only where they apply, and what each adds to a study."""


def spare_sections(work: Work) -> list[str]:
    """Those that the study has no use for yet, unless one is being opened."""
    used = {st.session_state.get("picked:section") or st.session_state.get("pick:section")}
    used = {st.query_params.get("section")} if used == {None} else used
    if format_of(work.pack) > 1:
        lines = work.pack.table("systems")[["site", "line", "existing", "capital_cost"]].notna().any(axis=None)
        tables = {"Equipment": "recipe_systems", "Sites": "sites", "Forecast": "periods"}
        used |= {section for section, table in tables.items() if work.pack.row_numbers(table)}
        used |= {"Equipment"} if lines or work.pack.row_numbers("sites") else set()
    return [name for name in EXTRAS if name not in used]


work = frame.begin("Data", scenarios=False)
if st.session_state.pop("to_plan", False):
    st.switch_page("app.py", query_params=work.link)
spare = spare_sections(work)
with st.container(horizontal=True, vertical_alignment="center"):
    st.header(md(work.name), anchor=False, width="content")
    if work.errors:
        st.badge(f"{counted(len(work.errors), 'error')} to mend before solving", icon=":material/error:", color="red")
    elif work.problems:
        st.badge(
            f"Ready to solve, with {counted(len(work.problems), 'warning')}", icon=":material/warning:", color="orange"
        )
    else:
        st.badge("Ready to solve", icon=":material/check:", color="green")
    if spare:
        st.space("stretch")
        with st.popover("Add to this study", icon=":material/add:", type="tertiary", key=f"extras:{spare}"):
            for name in spare:
                st.button(EXTRAS[name], type="tertiary", on_click=select, args=("section", name))
hidden = spare if len(marks.assumed(work.pack)) else [*spare, "Assumed"]
frame.sections({name: show for name, show in SECTIONS.items() if name not in hidden}, "section", work)
marks.legend(work.pack)
