"""Rows that leave no plan together. Only a solve finds them, so they are looked for on request."""

from functools import partial

import streamlit as st

import engine
from engine.wording.words import figure, plain
from pages.ui import solving, work
from pages.ui.text import md, sentence


def show(current: work.Work) -> None:
    hint = "Solves the base case. If no plan is possible, it names the rows that conflict, and how to mend them."
    if not st.toggle("Look for rows that conflict", key="find_conflicts", help=hint):
        return
    plan, done = solving.plan(current.pack)
    if plan and plan.profit is not None:
        st.caption("None: there is a plan that meets every contract and status.")
    elif plan and done:
        st.error(md(engine.summary(plan)[0]))
        for index, problem in enumerate(each for each in plan.problems if each.severity == "error"):
            with st.container(border=True, horizontal=True, vertical_alignment="center"):
                st.markdown(f"{md(sentence(problem.message))}.  \n:small[{md(problem.place)}]", width="stretch")
                if problem.changes:
                    mend = "mending a conflict", partial(engine.edit.apply, changes=problem.changes)
                    st.button(md(mend_label(problem)), key=f"conflict:{index}", on_click=work.change, args=mend)


def mend_label(problem: engine.Problem) -> str:
    """What applying a conflict's changes does."""
    change = problem.changes[-1]
    if (change.table, change.column) == ("systems", "line"):
        return "Put them on separate lines"
    column, period = plain(change.column), getattr(change, "from_period", "")
    value = figure(change.value) if isinstance(change.value, float) else change.value
    return (f"Set {column} to {value}" if value else f"Clear {column}") + (f" in {period}" if period else "")
