"""Every problem of the pack, each with a way to mend it on the spot."""

import streamlit as st

import engine
from engine.pack.schema import SCHEMA
from engine.wording.words import counted, plain
from pages.ui import frame, work
from pages.ui.editors.controls import select
from pages.ui.tables import problem_text, show_problems
from pages.ui.text import md

AT_ONCE = 12


def show(current: work.Work) -> None:
    errors = current.errors
    if not errors:
        st.success("No errors: this pack can be solved.")
        frame.link("Plan", "See the plan")
    for index, problem in enumerate(errors[:AT_ONCE]):
        with st.container(border=True):
            _card(current, problem, f"mend:{current.pack.fingerprint}:{index}")
    if rest := errors[AT_ONCE:]:
        st.subheader(f"And {counted(len(rest), 'more error')}", anchor=False)
        show_problems(rest)
    if warnings := current.problems[len(errors) :]:
        st.subheader(counted(len(warnings), "warning"), anchor=False)
        st.caption("These don't stop a solve, but may not be what you meant.")
        unused = [problem for problem in warnings if problem.changes][:AT_ONCE]
        for index, problem in enumerate(unused):
            with st.container(border=True):
                _card(current, problem, f"unused:{current.pack.fingerprint}:{index}")
        if others := [problem for problem in warnings if problem not in unused]:
            show_problems(others)


def _card(current: work.Work, problem: engine.Problem, key: str) -> None:
    def mend(value: str | None) -> None:
        work.change(f"mending {problem.place}", lambda pack: engine.edit.mend(pack, problem, value))

    def open_table() -> None:
        select("section", "Tables")
        select("table", problem.table or "")

    words, controls = st.columns([1, 1], vertical_alignment="center")
    words.markdown(f"**{md(problem.place)}**  \n{md(problem_text(problem))}")
    table, in_scenario = problem.table or "", problem.message.startswith("in scenario")
    held = table in SCHEMA or table in current.pack.tables  # a skipped file isn't
    own = bool(problem.column) and problem.column not in SCHEMA[table].by_name if table in SCHEMA else held
    with controls, st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
        if problem.mend:
            st.button(
                md(f"Use '{problem.mend}'"), key=f"{key}:use", type="primary", on_click=mend, args=(problem.mend,)
            )
        if own or (problem.row and problem.column and not in_scenario):
            st.text_input(
                "Another name" if own else "The right value",
                key=key,
                placeholder="Type another name" if own else "Type the right value",
                label_visibility="collapsed",
                width=170,
                on_change=lambda: mend(st.session_state[key]) if st.session_state[key].strip() else None,
            )
        if problem.changes:
            marking = f"marking {problem.place}", lambda pack: engine.edit.apply(pack, problem.changes)
            hint = "It stays as it is, unused, and isn't mentioned again."
            st.button("It's my own", key=f"{key}:own", help=hint, on_click=work.change, args=marking)
        if own:
            st.button("Remove it", key=f"{key}:remove", on_click=mend, args=(None,))
        elif held:
            st.button(md(f"Open {plain(table)}"), key=f"{key}:open", type="tertiary", on_click=open_table)
