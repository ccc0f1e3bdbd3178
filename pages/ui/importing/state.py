"""The import that this tab is preparing, and controls that correct it."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

import engine
from pages.ui import work

Correction = Callable[[engine.Import, Any], engine.Import]


def correct(change: Callable[[engine.Import], engine.Import]) -> None:
    try:
        st.session_state["import"] = change(st.session_state["import"])
    except engine.PackError as error:
        work.notify(f"Nothing was changed: {error}.")
    st.session_state["import:round"] = st.session_state.get("import:round", 0) + 1


def correcting(name: str, change: Correction) -> dict[str, Any]:
    """A control's key and callback. The key changes with each correction, so the control shows the import's value."""
    key = f"import:{name}:{st.session_state.get('import:round', 0)}"
    return {"key": key, "on_change": lambda: correct(lambda draft: change(draft, st.session_state[key]))}


def choice(label: str, options: Mapping[str, str], value: str, name: str, change: Correction, **more: Any) -> None:
    """A drop-down that gives the option behind the chosen words, or else what was typed."""
    by_words = {words: option for option, words in options.items()}
    st.selectbox(
        label,
        list(by_words),
        list(by_words).index(options[value]) if value in options else None,
        **correcting(name, lambda draft, words: draft if words is None else change(draft, by_words.get(words, words))),
        **more,
    )
