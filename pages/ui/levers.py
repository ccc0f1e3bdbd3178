"""The quick levers beside the plan."""

import math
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
    return f"{lever.label} ({lever.kind.removeprefix('lose_')})" if lever.scale == "loss" else lever.label


def unit_of(lever: Lever, pack: engine.Pack) -> str:
    """For a lever that is money or a quantity."""
    products = pack.table("products")
    unit = next(iter(products.loc[products["product"] == lever.name, "unit"].fillna("t")), "")
    return f"{unit} a year" if lever.scale == "quantity" else pack.setting("currency") + (unit and f" per {unit}")


def _is_usual(lever: Lever) -> bool:
    """These always have a place; the others are under More levers."""
    return lever.kind == "carbon_price" or not (lever.name or lever.kind in ("discount_rate", "capital_budget"))


def _reset() -> None:
    st.session_state["lever_round"] = st.session_state.get("lever_round", 0) + 1


def panel(current: work.Work) -> Pulled | None:
    pack, levers = available(current)
    key = f"lever:{st.session_state.get('lever_round', 0)}:{current.pack.fingerprint}:{current.scenario}"
    st.subheader("What if…", anchor=False)
    buttons, sliders = st.container(horizontal=True), st.container(gap="xsmall")
    more = st.multiselect(
        "More levers",
        [lever for lever in levers if not _is_usual(lever)],
        format_func=label,
        key=f"{key}:more",
        placeholder="One product, source or system",
        persist_state="session",
    )
    changes, words, base = list[engine.Change](), [], pack
    for lever in (*more, *filter(_is_usual, levers)):
        value = 1.0 if lever.scale == "loss" else _control(sliders, lever, base, f"{key}:{lever}")
        if value == lever.base(base):
            continue
        own = lever.changes(pack, value)
        pack, changes = engine.edit.apply(pack, own), changes + own
        words.append(lever.label if lever.scale == "loss" else f"{lever.label} {lever.words(value, base)}")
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


def _control(place: DeltaGenerator, lever: Lever, pack: engine.Pack, key: str) -> float:
    base, label = lever.base(pack), md(lever.label)
    if lever.scale in ("money", "quantity"):
        label = md(f"{lever.label}, {unit_of(lever, pack)}")
        shown, step = None if math.isinf(base) else float(base), 10.0 if lever.kind == "carbon_price" else None
        least = None if lever.kind == "carbon_price" else 0.0
        typed = place.number_input(
            label, least, None, shown, step, "%.15g", key=key, placeholder="No limit", persist_state="session"
        )
        return base if typed is None else typed
    now = round(100 * base)
    low, high, format = {
        "sorting_premium": (min(now, 0), max(50, 2 * now), "%d %%"),
        "discount_rate": (0, min(max(20, 2 * now), 100), "%d %%"),
    }.get(lever.kind, (-50, 50, "%+d %%"))
    chosen = place.slider(label, low, high, now, format=format, key=key, persist_state="session")
    return base if chosen == now else chosen / 100
