"""The Data page: bring a mill in, mend it and edit it."""

import streamlit as st

from engine.wording.words import counted
from pages.ui import frame
from pages.ui.editors import any_table, files, problems, recipes, scenarios, sorting
from pages.ui.text import md

SECTIONS = {
    "Files": files.show,
    "Problems": problems.show,
    "Sorting": sorting.show,
    "Recipes": recipes.show,
    "Scenarios": scenarios.show,
    "Tables": any_table.show,
}

work = frame.begin("Data", scenarios=False)
if st.session_state.pop("to_plan", False):
    st.switch_page("app.py", query_params=work.link)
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
frame.sections(SECTIONS, "section", work)
