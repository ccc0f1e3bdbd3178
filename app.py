"""The start page: the best plan for the chosen pack and scenario."""

import streamlit as st

import engine
from pages.ui import frame, results
from pages.ui.tables import show_problems
from pages.ui.text import md

frame.begin("Plan")
samples = {name: engine.read_pack(path) for name, path in engine.samples().items()}
with st.sidebar:
    chosen = st.selectbox("Sample", samples, format_func=lambda name: samples[name].setting("name"))
    files = st.file_uploader("Or upload a pack", ["csv", "zip", "xlsx"], accept_multiple_files=True)
try:
    pack = engine.read_pack({file.name: file.getvalue() for file in files}) if files else samples[chosen]
except engine.PackError as error:
    st.error("These files can't be read.")
    show_problems(error.problems)
    st.stop()
scenario = st.sidebar.selectbox("Scenario", [None, *pack.scenarios], format_func=lambda name: name or "Base case")
st.sidebar.caption(md(pack.scenarios.get(scenario or "", "")))

st.header(md(pack.setting("name") or "Your mill"), anchor=False)
st.caption(md(pack.setting("description")))
body = st.empty()
plans = st.session_state.setdefault("plans", {})
if (pack, scenario) not in plans:
    with body, st.spinner("Finding the best plan", show_time=True):
        plans[pack, scenario] = engine.solve(pack, scenario, time_limit=60)
plan = plans[pack, scenario]
with body.container():
    if plan.profit is None:
        results.show_no_plan(plan)
    else:
        results.show_headline(plan)
        results.show_warnings(plan)
        results.show_sankey(plan)
        results.show_detail(plan)
