"""The quick levers in the sidebar. Every control is always there, so that moving one shifts no other."""

import math

import streamlit as st

import engine
from engine.analysis import Lever
from pages.ui import moved, solving, work
from pages.ui.editors.controls import ask_name
from pages.ui.text import md, sentence

_HOLD_HELP = (
    "Keeps the systems, sorting and converters of the plan that you see now, under any lever, sweep or scenario. "
    "Only the volumes are then planned again."
)


def label(lever: Lever) -> str:
    return f"{lever.label} ({lever.kind.removeprefix('lose_')})" if lever.scale == "loss" else lever.label


def unit_of(lever: Lever, pack: engine.Pack) -> str:
    """For a lever that is money or a quantity."""
    products = pack.table("products")
    unit = next(iter(products.loc[products["product"] == lever.name, "unit"].fillna("t")), "")
    return f"{unit} a year" if lever.scale == "quantity" else pack.setting("currency") + (unit and f" per {unit}")


def _is_usual(lever: Lever) -> bool:
    """These always have a place; the others are under More levers."""
    rarer = ("discount_rate", "capital_budget", "yield", "freight")
    return lever.kind == "carbon_price" or not (lever.name or lever.kind in rarer)


def panel(current: work.Work) -> None:
    (pack, levers), state = moved.available(current), moved.state()
    key = f"lever:{state.round}:{current.pack.fingerprint}:{current.scenario}"
    st.subheader("What if…", anchor=False)
    with st.container(gap="xsmall"):
        st.toggle("Hold the commitments", state.held is not None, f"{key}:hold", _HOLD_HELP, _hold, (f"{key}:hold",))
        _buttons(current)
        for lever in filter(_is_usual, levers):
            _control(lever, pack, key)
        others = [lever for lever in levers if not _is_usual(lever)]
        more = st.multiselect(
            "More levers",
            others,
            [lever for lever in others if moved.name_of(lever) in state.values],
            label,
            f"{key}:more",
            on_change=_choose,
            args=(others, pack, f"{key}:more"),
            placeholder="Capacity, yield, one price…",
        )
        for lever in more:
            if lever.scale != "loss":
                _control(lever, pack, key)


def _hold(key: str) -> None:
    moved.state().held = (work.current().scenario or "") if st.session_state[key] else None


def _choose(others: list[Lever], pack: engine.Pack, key: str) -> None:
    """A loss acts as soon as it is chosen."""
    values = moved.state().values
    for lever in others:
        if lever not in st.session_state[key]:
            values.pop(moved.name_of(lever), None)
        elif lever.scale == "loss" or math.isfinite(lever.base(pack)):
            values.setdefault(moved.name_of(lever), 1.0 if lever.scale == "loss" else lever.base(pack))


def _buttons(current: work.Work) -> None:
    words = sentence(moved.words(current))

    def keep(name: str) -> None:
        before, held = work.current().pack, moved.state().held
        plan = None if held is None else solving.known(before, held or None)
        if held is not None and not (plan and plan.tables):
            work.notify("there is no plan yet whose commitments could be kept.")
            return

        def add(pack: engine.Pack) -> engine.Pack:
            changes = moved.changes(current, plan)
            return engine.edit.add_scenario(pack, name, changes, based_on=current.scenario, description=f"{words}.")

        work.change(f"the scenario {name}", add)
        if work.current().pack is not before:
            work.current().scenario = list(work.current().pack.scenarios)[-1]
            moved.reset()

    with st.container(horizontal=True):
        if words:
            ask_name("Keep", "bookmark", f"keep:{words}", keep, words[:80], "Name of the scenario")
        else:
            st.button("Keep", icon=":material/bookmark:", disabled=True)
        st.button("Reset", on_click=moved.reset, disabled=not words)


def _control(lever: Lever, pack: engine.Pack, key: str) -> None:
    name, base = moved.name_of(lever), lever.base(pack)
    value, key = moved.state().values.get(name, base), f"{key}:{name}"
    # A slider's whole steps can't show every base, so its nearest step stands for the base itself.
    typed, rest = lever.scale in ("money", "quantity"), round(100 * base) if math.isfinite(base) else None

    def move() -> None:
        chosen = st.session_state[key]
        if chosen is None or (chosen == base if typed else chosen == rest):
            moved.state().values.pop(name, None)
        else:
            moved.state().values[name] = chosen if typed else chosen / 100

    if typed:
        least, step = (None, 10.0) if lever.kind == "carbon_price" else (0.0, None)
        shown = None if math.isinf(value) else max(float(value), least if least is not None else value)
        words = md(f"{lever.label}, {unit_of(lever, pack)}")
        st.number_input(words, least, None, shown, step, "%.15g", key, on_change=move, placeholder="No limit")
        return
    now = round(100 * value)
    low, high, format = {
        "sorting_premium": (min(round(100 * base), 0), max(50, round(200 * base)), "%d %%"),
        "discount_rate": (0, min(max(20, round(200 * base)), 100), "%d %%"),
        "yield": (-5, 5, "%+d points"),
    }.get(lever.kind, (-50, 50, "%+d %%"))
    st.slider(md(lever.label), min(low, now), max(high, now), now, format=format, key=key, on_change=move)
