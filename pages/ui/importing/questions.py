"""What the import asks: the meaning of a name, or a figure that a conversion needs."""

from typing import Any

import streamlit as st

import engine
from engine.wording.words import counted
from pages.ui.importing.state import choice, correct, correcting
from pages.ui.text import md

MOST_ASKED = 12


def open_questions(draft: engine.Import) -> None:
    asked = [each for each in draft.questions if not each.answer]
    for question in asked[:MOST_ASKED]:
        _ask(question)
    if len(asked) > MOST_ASKED:
        st.caption(f"{counted(len(asked) - MOST_ASKED, 'more question')} will follow.")
    if likely := [each for each in asked[:MOST_ASKED] if each.suggestion]:

        def accept(old: engine.Import) -> engine.Import:
            for each in likely:
                old = old.answer(each, each.suggestion)
            return old

        st.button(f"Accept {counted(len(likely), 'likely name')}", on_click=correct, args=(accept,))


def settled_questions(draft: engine.Import) -> None:
    settled = {
        f"{each.subject} ({each.topic.rpartition('.')[2]}): {each.choices.get(each.answer, each.answer)}": each
        for each in draft.questions
        if each.answer
    }
    if settled:
        label = "Match a new name to a known one, or change an answer"
        chosen = st.selectbox(label, list(settled), None, placeholder=f"Choose among {len(settled):,}")
        if chosen:
            _ask(settled[chosen])


def _ask(question: Any) -> None:
    name, label = f"question:{question.topic}:{question.subject}", md(question.text)
    place = md(question.where.place) if question.where else None

    def answer(old: engine.Import, given: str) -> engine.Import:
        return old.answer(question, given)

    if question.choices:
        likely = question.choices.get(question.suggestion)
        hint = f"Likely: {likely}" if likely else "Choose"
        choice(label, question.choices, question.answer, name, answer, help=place, placeholder=hint, width=720)
    else:
        st.text_input(label, question.answer, help=place, width=720, **correcting(name, answer))
