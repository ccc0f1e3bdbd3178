"""The start page: the best plan for the chosen pack and scenario."""

import streamlit as st

import engine
from pages.ui import frame, results, studies
from pages.ui.text import md

work = frame.begin("Plan")
with st.sidebar:
    frame.link("Data", "Bring your own mill", section="Files")
    studies.listing(work)
st.header(md(work.name), anchor=False)
if description := work.pack.setting("description"):
    st.caption(md(description))
body = st.empty()
plans = st.session_state.setdefault("plans", {})
if (work.pack, work.scenario) not in plans:
    with body, st.spinner("Finding the best plan", show_time=True):
        plans[work.pack, work.scenario] = engine.solve(work.pack, work.scenario, time_limit=60)
plan = plans[work.pack, work.scenario]
with body.container():
    if plan.profit is None:
        results.show_no_plan(plan)
    else:
        results.show_headline(plan)
        results.show_warnings(plan)
        results.show_sankey(plan)
        results.show_detail(plan)
