"""A plan over several periods: its roadmap, its cash flow, and the choice of one period."""

import streamlit as st

import engine
from engine.wording.words import money, percent
from pages.ui.editors.controls import pick
from pages.ui.tables import chart, is_dark, remembered, show_table
from pages.ui.text import bullets, md


def periods_of(pack: engine.Pack) -> list[str]:
    return (
        pack.table("periods")["period"].dropna().tolist()
        if "periods" in pack.tables and pack.setting("format") > 1
        else []
    )


def choose_period(pack: engine.Pack) -> str | None:
    """One choice for all pages. Without periods there is nothing to choose, and nothing is shown."""
    if not (names := periods_of(pack)):
        return None
    if len(names) > 10:
        return pick("Period", names, "period", width=240)
    return pick("Period", names, "period", widget=st.segmented_control, required=True, format_func=md)


def show_roadmap(plan: engine.Plan) -> None:
    roadmap = remembered("roadmap", plan.tables, None, lambda: engine.analysis.roadmap(plan))
    currency, figures = roadmap.currency, roadmap.figures
    if len(roadmap.tables["timeline"]):
        st.subheader("The roadmap", anchor=False)
        chart(engine.charts.roadmap_chart(roadmap, dark=is_dark()), "roadmap")
    moves = roadmap.tables["moves"]["move"].tolist()
    if untold := [move for move in moves if move not in engine.summary(plan)]:
        bullets(untold)
    st.subheader("Cash flow", anchor=False)
    st.caption(
        md(
            f"Discounted at {percent(figures['discount_rate'], exact=True)}, this gives the net present value. "
            f"The plan spends {money(figures['capital'], currency, short=True)} of capital."
        )
    )
    chart(engine.charts.cash_flow_chart(roadmap, dark=is_dark()), "cash_flow")
    if notes := roadmap.summary[max(len(moves), 1) :]:
        bullets(notes)
    with st.expander("Year by year, and the budgets"):
        show_table(roadmap.tables["cash_flow"].drop(columns=["period", "start", "years"]), currency)
        show_table(roadmap.tables["budgets"].dropna(axis=1, how="all"), currency)
