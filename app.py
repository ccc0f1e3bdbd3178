"""The start page: the best plan for the chosen pack and scenario."""

import streamlit as st

from pages.ui import frame, results, solving, studies
from pages.ui.text import md

work = frame.begin("Plan")
with st.sidebar:
    frame.link("Data", "Bring your own mill", section="Files")
    studies.listing(work)
st.header(md(work.name), anchor=False)
if description := work.pack.setting("description"):
    st.caption(md(description))
with st.container():
    plan, done = solving.plan(work.pack, work.scenario)
if plan and plan.profit is not None:
    results.show_headline(plan)
    results.show_warnings(plan)
    results.show_sankey(plan)
    results.show_detail(plan)
elif plan and done:
    results.show_no_plan(plan)
