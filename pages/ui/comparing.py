"""A comparison of plans on the page."""

import streamlit as st

import engine
from engine.analysis import Analysis
from pages.ui.tables import chart, is_dark, show_table
from pages.ui.text import md


def show_differences(comparison: Analysis, key: str) -> None:
    plans = {name: plan for name, plan in comparison.plans.items() if plan.tables}
    first, *others = comparison.plans
    if first not in plans or len(plans) < 2:
        return
    tables = {
        name: table.drop(columns="plan") if len(others) == 1 else table for name, table in comparison.tables.items()
    }
    bridge, decisions, flows, inputs = st.tabs(
        ["Profit bridge", "Decisions", "Flows", "Inputs"], key=f"{key}:tab", on_change="rerun"
    )
    with bridge:
        for name in list(plans)[1:]:
            st.markdown(f"From **{md(first)}** to **{md(name)}**")
            chart(engine.charts.bridge(comparison, name, dark=is_dark()), f"{key}:bridge:{name}")
    with decisions:
        show_table(tables["decisions"], comparison.currency, "No decision differs.")
    with inputs:
        show_table(tables["inputs"], comparison.currency, "No input differs.")
    if flows.open:
        with flows:
            detailed = st.toggle("Every grade and customer", key=f"{key}:detailed")
            for name, figure in zip(
                plans, engine.charts.sankeys(list(plans.values()), detailed=detailed, dark=is_dark())
            ):
                st.markdown(f"**{md(name)}**")
                chart(figure, f"{key}:sankey:{name}")
