"""Asking before an upgrade renames anything of the user's own."""

import streamlit as st

import engine
from engine.pack.formats import LATEST
from engine.wording.words import plain
from pages.ui import work
from pages.ui.text import bullets


def renamings(problems: list[engine.Problem]) -> list[str]:
    """For the problems of a refused upgrade."""
    return [
        f"In {plain(problem.table or '')}, {problem.message}."
        if problem.column or problem.table == "settings"
        else f"Among the tables, {problem.message}."
        for problem in problems
    ]


def ask() -> None:
    """If an edit is waiting for an upgrade."""
    if waiting := work.current().waiting:
        _question(waiting)


@st.dialog("Rename your own data first?", width="medium", dismissible=False)
def _question(waiting: work.Waiting) -> None:
    st.write(f"This needs pack format {LATEST}, which has its own meaning for names that you use.")
    bullets(renamings(waiting.clashes))
    st.write("Your figures are kept under the new names, and still don't count in the plan. You can undo it.")
    with st.container(horizontal=True):
        agreed, refused = st.button("Rename and go on", type="primary"), st.button("Cancel")
    if agreed or refused:
        work.answer(agreed)
        st.rerun()
