"""The start page: the best plan for the chosen pack and scenario, with levers beside it."""

from dataclasses import replace

import streamlit as st

import engine
from pages.ui import comparing, frame, headline, moved, no_plan, reporting, results, solving, studies, years
from pages.ui.questions.asking import latest, until_done
from pages.ui.tables import show_warnings
from pages.ui.text import md

work = frame.begin("Plan")
with st.sidebar:
    frame.link("Data", "Bring your own mill", section="Files")
    studies.listing(work)
with st.container(horizontal=True, vertical_alignment="center"):
    frame.heading(work)
    headline.show_assumed(work)
    corner = st.container(width="content")
seen = moved.applied(work)
what_if = seen is not work

comparison = None
with st.container(key="solving"):
    plan, done = solving.plan(work.pack, work.scenario)
    if what_if:
        before, name = plan, frame.scenario_label(work.scenario)
        plan, done = solving.plan(seen.pack, seen.scenario, "levers", near=before if done else None)
        plan = plan and replace(plan, scenario=f"{name} with {moved.words(work)}")
        if before and before.tables and plan and plan.tables:
            comparison = engine.analysis.compare({name: before, moved.WHAT_IF: plan})
    else:
        solving.release("levers")
if not plan or plan.profit is None:
    frame.what_if(work)
    if plan and done:
        no_plan.show(plan, can_mend=not what_if)
    st.stop()

timed = "periods" in plan.tables
from_today = done and not timed and not what_if and headline.knows_today(work.pack)
today, actions = (headline.today_of(work), headline.actions_of(plan)) if from_today else (None, None)
if not from_today:
    solving.release("today")
    solving.release("actions")
with corner:
    reporting.button(plan, comparison, {"today": latest(today), "actions": latest(actions)})
figures = st.empty()
with figures:
    headline.show_figures(plan, latest(today), from_today, comparison)
frame.what_if(work, comparison.summary[-1] if comparison else "")
if not done:  # drawing a large plan's charts holds the browser up for seconds, and Stop with it
    headline.show_words(plan, can_edit=False)
    st.caption("The flows and tables follow when the search ends, or when you stop it.")
    show_warnings(plan)
    st.stop()

show_warnings(plan)
if timed:
    years.show_roadmap(plan)
year, site = results.show_flows(plan)
to_do = st.empty() if from_today else None
if comparison:
    results.let_the_flows_appear(plan)
    st.subheader("What the levers change", anchor=False)
    st.markdown(md(" ".join(comparison.summary)))
    comparing.show_differences(comparison, "levers")
st.subheader("The plan in words", anchor=False)
headline.show_words(plan, can_edit=not what_if)
if description := work.pack.setting("description"):
    st.caption(md(description))
results.show_rest(year, site)

if today and actions and to_do:
    best, place = plan, to_do

    def fill_in() -> None:
        with figures:
            headline.show_figures(best, latest(today), not (today and today.done), None)
        with place.container():
            headline.show_actions(latest(actions), latest(today))

    until_done([today, actions], fill_in)
