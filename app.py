"""The start page: the best plan for the chosen pack and scenario, with levers beside it."""

from dataclasses import replace

import streamlit as st

import engine
from pages.ui import comparing, frame, levers, no_plan, results, solving, studies
from pages.ui.tables import show_warnings
from pages.ui.text import md

work = frame.begin("Plan")
with frame.side():
    pulled = None if work.errors else levers.panel(work)
with st.sidebar:
    frame.link("Data", "Bring your own mill", section="Files")
    studies.listing(work)
with st.container(horizontal=True, vertical_alignment="center"):
    frame.heading(work)
    corner = st.container(width="content")
if pulled:
    st.markdown(f"**What if:** {md(pulled.words)}")
elif description := work.pack.setting("description"):
    st.caption(md(description))

comparison = None
with st.container():
    plan, done = solving.plan(work.pack, work.scenario)
    if pulled:
        before, name = plan, frame.scenario_label(work.scenario)
        plan, done = solving.plan(pulled.pack, None, "levers")
        plan = plan and replace(plan, scenario=f"{name} with {pulled.words}")
        if before and before.tables and plan and plan.tables:
            comparison = engine.analysis.compare({name: before, "The what-if": plan})
    else:
        solving.release("levers")
if plan and plan.profit is not None:
    with corner:
        comparing.report_button(plan, comparison)
    results.show_headline(plan, comparison)
    show_warnings(plan)
    if done:
        results.show_plan(plan)
    else:  # drawing a large plan's charts holds the browser up for seconds, and Stop with it
        st.caption("The flows and tables follow when the search ends, or when you stop it.")
elif plan and done:
    no_plan.show(plan, can_mend=not pulled)
