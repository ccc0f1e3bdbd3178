"""The quick levers beside the plan."""

from dataclasses import dataclass
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import engine
from engine.analysis import Lever
from engine.wording.words import listed
from pages.ui import work
from pages.ui.editors.controls import ask_name
from pages.ui.tables import remembered
from pages.ui.text import md


@dataclass(frozen=True)
class Pulled:
    changes: list[engine.Change]
    words: str
    pack: engine.Pack


def available(current: work.Work) -> tuple[engine.Pack, list[Lever]]:
    """The pack as the chosen scenario has it, and its levers."""

    def make() -> tuple[engine.Pack, list[Lever]]:
        pack = engine.edit.apply(current.pack, scenario=current.scenario)
        return pack, engine.analysis.levers(pack)

    pack, levers = remembered("levers", current.pack, current.scenario, make)
    return pack, levers


def label(lever: Lever) -> str:
    return f"{lever.label} ({lever.kind.removeprefix('lose_')})" if lever.kind.startswith("lose") else lever.label


def _reset() -> None:
    st.session_state["lever_round"] = st.session_state.get("lever_round", 0) + 1


def panel(current: work.Work) -> Pulled | None:
    pack, levers = available(current)
    key = f"lever:{st.session_state.get('lever_round', 0)}:{current.pack.fingerprint}:{current.scenario}"
    st.subheader("What if…", anchor=False)
    buttons, sliders = st.container(horizontal=True), st.container(gap="xsmall")
    more = st.multiselect(
        "More levers",
        [lever for lever in levers if lever.name],
        format_func=label,
        key=f"{key}:more",
        placeholder="One product, source or system",
        persist_state="session",
    )
    changes, words, base = list[engine.Change](), [], pack
    for lever in (*more, *(lever for lever in levers if not lever.name)):
        if lever.kind.startswith("lose"):
            value = 1.0
        elif (value := _slider(sliders, lever, lever.base(base), f"{key}:{lever}")) == lever.base(base):
            continue
        own = lever.changes(pack, value)
        pack, changes = engine.edit.apply(pack, own), changes + own
        words.append(lever.label if lever.kind.startswith("lose") else f"{lever.label} {lever.words(value)}")
    if not changes:
        return None

    def keep(name: str) -> None:
        before, about = work.current().pack, f"{listed(words, 20)}."
        add = partial(
            engine.edit.add_scenario, name=name, changes=changes, based_on=current.scenario, description=about
        )
        work.change(f"the scenario {name}", add)
        if work.current().pack is not before:
            work.current().scenario = list(work.current().pack.scenarios)[-1]
            _reset()

    with buttons:
        ask_name("Keep", "bookmark", f"keep:{words}", keep, listed(words, 3), "Name of the scenario")
        st.button("Reset", on_click=_reset)
    return Pulled(changes, listed(words, 20), pack)


def _slider(place: DeltaGenerator, lever: Lever, base: float, key: str) -> float:
    now = round(100 * base)
    low, high, format = (
        (min(now, 0), max(50, 2 * now), "%d %%") if lever.kind == "sorting_premium" else (-50, 50, "%+d %%")
    )
    chosen = place.slider(md(lever.label), low, high, now, format=format, key=key, persist_state="session")
    return base if chosen == now else chosen / 100
