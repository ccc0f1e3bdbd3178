"""What each investment earns, and why each move comes when it does."""

import streamlit as st

import engine
from engine.analysis import Lever
from engine.wording.words import percent
from pages.ui import levers, solving, work
from pages.ui.questions.asking import ask, best_plan
from pages.ui.tables import show_table
from pages.ui.text import bullets, md


def has_investments(current: work.Work) -> bool:
    return Lever("capital_budget") in levers.available(current)[1]


def investments(current: work.Work) -> None:
    plan = best_plan(current)
    if answer := ask(engine.analysis.investments, plan.profit, plan, **solving.limits()):
        table = answer.tables["investments"]
        show_table(table.drop(columns="note"), answer.currency)
        rate = percent(answer.figures["discount_rate"], exact=True)
        st.caption(
            md(f"The gain is before the investment's own capital charge. NPV is at {rate}; payback has no interest.")
        )
        st.subheader("What changes with each", anchor=False)
        bullets(f"{row.system}. {row.note}." for row in table.itertuples())


def timing(current: work.Work) -> None:
    plan = best_plan(current)
    st.caption("Why not earlier, later or never? Each move is shifted by one period, or left out.")
    if answer := ask(engine.analysis.timing, plan.profit, plan, **solving.limits()):
        table = answer.tables["timing"]
        show_table(table if table["note"].any() else table.drop(columns="note"), answer.currency, "")
