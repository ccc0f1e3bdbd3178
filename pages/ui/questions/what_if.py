"""Comparing scenarios, the paper's study, sweeps and the tornado."""

import numpy as np
import streamlit as st

import engine
from engine.analysis import Lever
from pages.ui import comparing, frame, levers, solving, work
from pages.ui.questions.asking import ask
from pages.ui.tables import chart, is_dark, show_table
from pages.ui.text import bullets


def compare(current: work.Work) -> None:
    names = ["", *current.pack.scenarios]
    if len(names) < 2:
        st.info("There is no scenario yet. Move a lever beside the plan and keep the result, or write one under Data.")
        return
    other = current.scenario or names[1]
    label, key = "Scenarios; each is compared with the first", f"compared:{names}:{other}"
    chosen = st.multiselect(
        label, names, ["", other], frame.scenario_label, key=key, max_selections=5, persist_state="session"
    )
    with st.container():
        solved = [solving.plan(current.pack, name or None, f"compare:{index}") for index, name in enumerate(chosen)]
    plans = {frame.scenario_label(name): plan for name, (plan, done) in zip(chosen, solved) if plan and done}
    if len(chosen) < 2:
        st.info("Choose two or more.")
    elif len(plans) == len(chosen):
        comparison = engine.analysis.compare(plans)
        with st.container(horizontal=True):
            bullets(comparison.summary)
            if subjects := [plan for plan in plans.values() if plan.tables]:
                comparing.report_button(subjects[-1], comparison)
        show_table(comparison.tables["profits"], comparison.currency)
        comparing.show_differences(comparison, "compare")


def study(current: work.Work) -> None:
    st.caption(
        "Three plans, as in the paper: unsorted wood with equal sales, then a free product mix, then sorting too."
    )
    if answer := ask(engine.analysis.study, None, current.pack, current.scenario, **solving.settings()):
        show_table(answer.tables["steps"], answer.currency)
        st.subheader("What sorting is worth at each source", anchor=False)
        show_table(answer.tables["sources"], answer.currency, "No source has a way to sort.")


def _axis(
    name: str, options: list[Lever], pack: engine.Pack, first: Lever | None, points: int
) -> tuple[Lever | None, tuple[float, ...]]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index = options.index(first) if first else None
        lever = st.selectbox(name, options, index, levers.label, key=f"sweep:{name}", placeholder="None")
        if lever is None:
            return None, ()
        premium = lever.kind == "sorting_premium"
        ends = (0.0, float(max(40, round(300 * lever.base(pack))))) if premium else (-30.0, 30.0)
        low, high = (
            st.number_input(label, -100.0, 1000.0, end, 5.0, "%g", key=f"sweep:{name}:{label}:{premium}", width=130)
            for label, end in zip(("From, %", "To, %"), ends)
        )
        count = st.number_input("Points", 2, 100, points, key=f"sweep:{name}:{points}", width=130)
    return lever, tuple((np.linspace(low, high, count) / 100).tolist())


def sweep(current: work.Work) -> None:
    pack, every = levers.available(current)
    if not (options := [lever for lever in every if not lever.kind.startswith("lose")]):
        st.info("This pack has no input to sweep.")
        return
    usual = Lever("sorting_premium") if Lever("sorting_premium") in options else options[0]
    first = _axis("Input", options, pack, usual, 9 if st.session_state.get("sweep:Second input") else 21)
    second = _axis("Second input", [lever for lever in options if lever != first[0]], pack, None, 7)
    settings = {"scenario": current.scenario, **solving.settings()}
    if answer := ask(
        engine.analysis.sweep, (first, second), current.pack, *first, *second, button="Run the sweep", **settings
    ):
        chart(engine.charts.sweep_chart(answer, dark=is_dark()), "sweep")
        st.caption("The numbers are plans. Here is how each differs from the one nearest to today's figures.")
        with st.container(key="wrapped"):
            bullets(f"Plan {row.plan}: {row.differences}." for row in answer.tables["plans"].head(40).itertuples())


def tornado(current: work.Work) -> None:
    swing = st.number_input("Move each input down and up by, %", 1, 100, 10, 5, width=260) / 100
    settings = {"swing": swing, "scenario": current.scenario, **solving.settings()}
    if answer := ask(engine.analysis.tornado, swing, current.pack, **settings):
        chart(engine.charts.tornado_chart(answer, dark=is_dark()), "tornado")
        show_table(answer.tables["inputs"], answer.currency)
