"""What every page begins with. A link may open any page first, so none relies on app.py."""

from collections.abc import Callable, Mapping
from pathlib import Path

import streamlit as st

import engine
from pages.ui import moved, solving, studies, work
from pages.ui.editors import upgrading
from pages.ui.editors.controls import pick
from pages.ui.levers import panel
from pages.ui.text import md, sentence

PAGES = {
    "Plan": ("app.py", ":material/account_tree:"),
    "Today": ("pages/today.py", ":material/stairs:"),
    "What if": ("pages/what_if.py", ":material/compare_arrows:"),
    "Why": ("pages/why.py", ":material/help:"),
    "Uncertainty": ("pages/uncertainty.py", ":material/casino:"),
    "Data": ("pages/data.py", ":material/table_edit:"),
    "New mill": ("pages/new_mill.py", ":material/factory:"),
}


def begin(title: str, scenarios: bool = True, levers: bool = True) -> work.Work:
    """A page without scenarios has no levers either."""
    st.set_page_config(f"{title} · Fibreplan", ":material/forest:", layout="wide", initial_sidebar_state=270)
    st.html(Path(__file__).with_name("style.css"))
    work.follow_other_tabs()
    current = work.current()
    if current.scenario not in current.pack.scenarios:
        current.scenario = None
    with st.sidebar:
        st.title("Fibreplan", anchor=False)
        with st.container(gap="xsmall"):
            for name in PAGES:
                link(name)
        studies.chooser(current)
        if scenarios:
            _scenario_chooser(current)
        with st.container():
            if scenarios and levers and not current.errors:
                panel(current)
            elif moved.state().address:
                st.caption("The levers that you moved don't apply on this page. They are still set on the others.")
        _history(current)
        if scenarios:
            solving.settings_form()
    address = _address()
    for name in ("study", "sample", "scenario", "levers"):
        if name not in address:
            st.query_params.pop(name, None)
        elif st.query_params.get(name) != address[name]:
            st.query_params[name] = address[name]
    # Always there, so that a message doesn't move what follows, which would redraw it in mid-edit.
    with st.container(key="notices"):
        for kind, message in st.session_state.pop("notices", ()):
            getattr(st, kind)(md(message))
        if toast := st.session_state.pop("toast", None):
            st.toast(md(toast))
        upgrading.ask()
    return current


def _address() -> dict[str, str]:
    return work.current().link | ({"levers": levers} if (levers := moved.state().address) else {})


def what_if(current: work.Work, more: str = "", hold: bool = True) -> None:
    """Says which levers are moved. Always there, so that it doesn't move what follows."""
    with st.container(key="what_if"):
        if not current.errors and (words := moved.words(current, hold)):
            st.markdown(f"**What if:** {md(sentence(words))}. {md(more)}")
        if not hold and moved.state().held is not None:
            st.caption("Holding the commitments doesn't apply on this page, which chooses or holds its own.")


def heading(current: work.Work) -> None:
    st.header(md(f"{current.name}: {current.scenario}" if current.scenario else current.name), anchor=False)


def sections(parts: Mapping[str, Callable[[work.Work], None]], key: str, current: work.Work) -> None:
    """Tabs, of which only the open one runs."""
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        name = pick(
            "Section", list(parts), key, widget=st.segmented_control, required=True, label_visibility="collapsed"
        )
        st.session_state["corner"] = st.container(width="content").empty()
    with st.container(key=f"section-{name}"):
        parts[name or next(iter(parts))](current)


def link(page: str, label: str | None = None, **query: str) -> None:
    path, icon = PAGES[page]
    st.page_link(path, label=label or page, icon=icon, query_params=_address() | query, width="stretch")


def scenario_label(name: str | None) -> str:
    return f"{name} (scenario)" if name in ("Base case", "The what-if") else name or "Base case"


def _scenario_chooser(current: work.Work) -> None:
    def choose() -> None:
        work.current().scenario = st.session_state["scenario_box"] or None

    st.session_state["scenario_box"] = current.scenario or ""
    st.selectbox(
        "Scenario", ["", *current.pack.scenarios], format_func=scenario_label, key="scenario_box", on_change=choose
    )
    if description := current.pack.scenarios.get(current.scenario or ""):
        st.caption(md(description))


def _history(current: work.Work) -> None:
    if not (study := current.study):
        return
    with st.container(horizontal=True):
        for name, label, move in (("Undo", study.undo, engine.Store.undo), ("Redo", study.redo, engine.Store.redo)):
            icon, hint = f":material/{name.lower()}:", label and md(f"{name}: {label}")
            st.button(name, key=name, icon=icon, help=hint, disabled=label is None, on_click=work.step, args=(move,))
    if current.unsaved:
        st.error("Your latest changes are not saved.")
    elif work.is_shared():
        st.caption("Saved. Bookmark this page: its link is the only way back, and anyone who has it can edit.")
    else:
        st.caption("All changes are saved.")
