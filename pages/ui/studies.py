"""Choosing among the samples and the saved studies."""

from collections import Counter
from datetime import datetime

import streamlit as st

import engine
from pages.ui import work
from pages.ui.text import md


def _saved(current: work.Work) -> list[tuple[str, str, float]]:
    """A visitor to a shared app is offered only the studies that this tab has had open."""
    seen = st.session_state.setdefault("seen_studies", set())
    seen.add(current.study and current.study.id)
    try:
        studies = engine.Store().studies()
    except engine.StoreError as error:
        st.error(md(f"Saved studies can't be listed: {error}."))
        return []
    shared = work.is_shared()
    return [(id, name or "Unnamed mill", saved) for id, name, saved in studies if id in seen or not shared]


def chooser(current: work.Work) -> None:
    labels, repeats = {}, Counter[str]()
    for id, name, _ in sorted(_saved(current)):
        repeats[name] += 1
        labels[id] = name if repeats[name] == 1 else f"{name} ({repeats[name]})"
    labels = dict(sorted(labels.items(), key=lambda item: item[1]))
    labels |= {name: f"Sample: {pack.setting('name')}" for name, pack in work.samples().items()}
    chosen = current.study.id if current.study else current.sample or ""
    labels.setdefault(chosen, current.name)

    def choose() -> None:
        key = st.session_state["mill_box"]
        work.open_work(None if key in work.samples() else key, key)

    st.session_state["mill_box"] = chosen
    st.selectbox("Mill", labels, format_func=labels.__getitem__, key="mill_box", on_change=choose)


def listing(current: work.Work) -> None:
    if work.is_shared() or not (saved := _saved(current)):
        return
    with st.expander(f"Saved studies ({len(saved)})", expanded=current.study is None):
        for id, name, when in saved:
            with st.container(horizontal=True, vertical_alignment="center", gap="small", wrap=False):
                hint = f"Saved {datetime.fromtimestamp(when):%d %b %Y, %H:%M}"
                st.button(md(name), key=f"open:{id}", type="tertiary", help=hint, on_click=work.open_work, args=(id,))


def delete_button(current: work.Work) -> None:
    """The button that deletes a saved study, and beside it where studies are saved."""

    def delete(id: str) -> None:
        try:
            engine.Store().delete(id)
            work.open_work()
            work.notify(f"'{current.name}' was deleted. Here is a sample instead.", "info")
        except engine.StoreError as error:
            work.notify(str(error), "error")

    if current.study:
        with st.popover("Delete this study", icon=":material/delete:", key=f"delete:{current.study.id}"):
            st.write(md(f"'{current.name}' and its history will be gone for good. Download it first if in doubt."))
            st.button("Delete for good", type="primary", on_click=delete, args=(current.study.id,))
    _data_folder()


def _data_folder() -> None:
    """The server's folders are not for the visitors of a shared app."""
    if work.is_shared():
        return
    with st.popover("Where work is saved", icon=":material/folder:", type="tertiary"):
        st.write("Every study is in the file studies.sqlite, in this folder. Copy the file to back them up.")
        st.code(str(engine.Store()), language=None, wrap_lines=True)
