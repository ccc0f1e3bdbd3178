"""Comparing scenarios, the paper's study, sweeps and the tornado."""

import numpy as np
import streamlit as st

import engine
from engine.analysis import Lever
from pages.ui import comparing, frame, levers, solving, work, years
from pages.ui.questions.asking import ask, best_plan
from pages.ui.tables import chart, is_dark, show_table
from pages.ui.text import bullets, md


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
    period = years.choose_period(current.pack)
    if answer := ask(
        engine.analysis.study, period, current.pack, current.scenario, period=period, **solving.settings()
    ):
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
        in_percent, ends = lever.scale in ("change", "share"), _ends(lever, pack)
        unit, key = "%" if in_percent else levers.unit_of(lever, pack), f"sweep:{name}:{lever.scale}:{ends}"
        least, most, step = (-100.0, 1000.0, 5.0) if in_percent else (0.0, None, ends[1] / 20)
        low, high = (
            st.number_input(md(f"{label}, {unit}"), least, most, end, step, "%.15g", key=f"{key}:{label}", width=150)
            for label, end in zip(("From", "To"), ends)
        )
        count = st.number_input("Points", 2, 100, points, key=f"sweep:{name}:{points}", width=130)
    return lever, tuple((np.linspace(low, high, count) / (100 if in_percent else 1)).tolist())


def _ends(lever: Lever, pack: engine.Pack) -> tuple[float, float]:
    """A range to begin with. A cap runs up to what the best plan emits, and a budget to all that is on offer."""
    base = lever.base(pack)
    if lever.scale == "change":
        return -30.0, 30.0
    if lever.scale == "share":
        return 0.0, float(max(40 if lever.kind == "sorting_premium" else 15, round(300 * base)))
    if lever.kind == "carbon_price":
        return 0.0, max(200.0, 3 * base)
    if lever.kind == "capital_budget":
        return 0.0, float(pack.table("systems")["capital_cost"].clip(lower=0).sum()) or 1.0
    plan = best_plan(work.current())
    gone = plan.tables["disposal"][plan.tables["disposal"]["product"] == lever.name]
    most = gone.groupby("period")["volume"].sum().max() if "period" in gone else gone["volume"].sum()
    return 0.0, float(f"{1.05 * most:.2g}") if most > 0 else 1.0


def sweep(current: work.Work) -> None:
    pack, every = levers.available(current)
    if not (options := [lever for lever in every if lever.scale != "loss"]):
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
        if "abatement" in answer.tables:
            st.subheader("What each step down costs", anchor=False)
            show_table(answer.tables["abatement"], answer.currency, "No step cuts the emission.")
        st.caption("The numbers are plans. Here is how each differs from the one nearest to today's figures.")
        with st.container(key="wrapped"):
            bullets(f"Plan {row.plan}: {row.differences}." for row in answer.tables["plans"].head(40).itertuples())


def tornado(current: work.Work) -> None:
    swing = st.number_input("Move each input down and up by, %", 1, 100, 10, 5, width=260) / 100
    settings = {"swing": swing, "scenario": current.scenario, **solving.settings()}
    if answer := ask(engine.analysis.tornado, swing, current.pack, **settings):
        chart(engine.charts.tornado_chart(answer, dark=is_dark()), "tornado")
        show_table(answer.tables["inputs"], answer.currency)
