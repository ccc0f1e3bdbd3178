"""The levers that are moved, and whose commitments are held. They hold on every page, and are in the address."""

import json
import math
from dataclasses import dataclass, field

import streamlit as st

import engine
from engine.analysis import Lever
from engine.wording.words import listed
from pages.ui import solving, work
from pages.ui.tables import remembered
from pages.ui.text import md

WHAT_IF = "The what-if"


@dataclass
class Moved:
    owner: work.Work
    values: dict[str, float] = field(default_factory=dict)
    """By `name_of` each lever."""
    held: str | None = None
    """The scenario whose best plan is held, blank for the base case; None if none is."""
    round: int = 0
    """Counts the resets, after which the controls are drawn afresh."""

    @property
    def address(self) -> str:
        return (
            json.dumps([self.values, self.held], separators=(",", ":")) if self.values or self.held is not None else ""
        )


def name_of(lever: Lever) -> str:
    return f"{lever.kind}:{lever.name}"


def state() -> Moved:
    """Opening another mill lets go of the levers."""
    current, known = work.current(), st.session_state.get("moved")
    if known is None or known.owner is not current:
        known = st.session_state["moved"] = Moved(current, round=known.round + 1) if known else _from_address(current)
    if known.held and known.held not in current.pack.scenarios:
        known.held = None
    moved: Moved = known
    return moved


def _from_address(current: work.Work) -> Moved:
    try:
        values, held = json.loads(st.query_params.get("levers", ""))
        numbers = {name: float(value) for name, value in values.items() if math.isfinite(value)}
        return Moved(current, numbers, held if isinstance(held, str) else None)
    except (ValueError, TypeError, AttributeError, OverflowError):
        return Moved(current)


def reset() -> None:
    st.session_state["moved"] = Moved(work.current(), round=state().round + 1)


def available(current: work.Work) -> tuple[engine.Pack, list[Lever]]:
    """The pack as the chosen scenario has it, and its levers."""

    def make() -> tuple[engine.Pack, list[Lever]]:
        pack = engine.edit.apply(current.pack, scenario=current.scenario)
        return pack, engine.analysis.levers(pack)

    pack, levers = remembered(f"levers:{current.scenario}", current.pack, None, make)
    return pack, levers


def pulled(current: work.Work) -> dict[Lever, float]:
    pack, levers = available(current)
    values = {lever: state().values[name_of(lever)] for lever in levers if name_of(lever) in state().values}
    return {lever: value for lever, value in values.items() if value != lever.base(pack)}


def words(current: work.Work, hold: bool = True) -> str:
    pack, held = available(current)[0], state().held
    parts = [
        lever.label if lever.scale == "loss" else f"{lever.label} {lever.words(value, pack)}"
        for lever, value in pulled(current).items()
    ]
    if hold and held is not None:
        parts.append(f"the commitments of {held or 'the base case'} held")
    return listed(parts, 20)


def held_plan() -> engine.Plan | None:
    """If it is still being solved, the page waits here."""
    if (held := state().held) is None:
        return None
    plan = solving.finished(work.current().pack, held or None, "held")
    return plan if plan.tables else None


def changes(current: work.Work, plan: engine.Plan | None) -> list[engine.Change]:
    """What goes on top of the scenario. The hold comes first, so that a lever can still take a system away."""
    found = engine.analysis.holding(plan, current.pack, current.scenario) if plan else []
    pack = available(current)[0]
    for lever, value in pulled(current).items():
        own = lever.changes(pack, value)
        pack, found = engine.edit.apply(pack, own), found + own
    return found


def applied(current: work.Work, hold: bool = True) -> work.Work:
    """The work as the questions see it: with one more scenario, which is never saved, for the levers and the hold."""
    if current.errors or not words(current, hold):
        return current
    plan = held_plan() if hold else None

    def make() -> work.Work:
        name = WHAT_IF
        while name.casefold() in map(str.casefold, current.pack.scenarios):
            name += " again"
        pack = engine.edit.add_scenario(current.pack, name, changes(current, plan), based_on=current.scenario)
        return work.Work(pack, current.sample, current.study, name)

    try:
        seen: work.Work = remembered(f"applied:{current.scenario}", current.pack, (state().address, hold, plan), make)
    except engine.PackError as error:
        st.error(md(f"The levers can't be set like this: {error}."))
        st.stop()
    return seen
