"""New mill: a few questions, from which the engine builds a study that solves."""

from collections.abc import Callable
from typing import Any

import streamlit as st

import engine
from engine.setup.typical import PAPERS, PULPS, SPECIES
from pages.ui import frame, work
from pages.ui.text import md, sentence

Row = Callable[[str, int, list[Any]], dict[str, Any]]
DELIVERIES = {"logs": "Logs, m3", "chips": "Chips, dry t"}


def kept(key: str, number: int = 1) -> dict[str, Any]:
    """Answers outlast a visit to another page. Only a question's first row shows its labels."""
    return {"key": key, "persist_state": "session", "label_visibility": "visible" if number == 1 else "collapsed"}


def source(key: str, number: int, places: list[Any]) -> dict[str, Any]:
    name = places[0].text_input("Wood source", placeholder=f"Wood source {number}", **kept(f"{key}:name", number))
    species = places[1].multiselect("Species", SPECIES, placeholder="None", **kept(f"{key}:species", number))
    shares = places[2].text_input(
        "Shares, %",
        placeholder="Equal",
        help="One for each species, in their order, such as 60/40.",
        disabled=len(species) < 2,
        **kept(f"{key}:shares", number),
    )
    delivers = places[3].selectbox("Comes as", DELIVERIES, format_func=DELIVERIES.get, **kept(f"{key}:as", number))
    size = places[4].text_input("Volume a year", placeholder="Enough", **kept(f"{key}:size", number))
    shares = shares if len(species) > 1 else None
    return {"name": name, "species": species, "shares": shares, "delivers": delivers, "size": size}


def pulp_line(key: str, number: int, places: list[Any]) -> dict[str, Any]:
    name = places[0].text_input("Pulp line", placeholder=f"Pulp line {number}", **kept(f"{key}:name", number))
    pulp = places[1].selectbox("Pulp", PULPS, None, placeholder="None: pulp is bought", **kept(f"{key}:pulp", number))
    size = places[2].text_input(
        "Pulp, t a year",
        placeholder="Enough",
        help="Air-dry tonnes. What the machines don't take is sold, and what they lack is bought.",
        **kept(f"{key}:size", number),
    )
    return {"name": name, "pulp": pulp, "size": size}


def machine(key: str, number: int, places: list[Any]) -> dict[str, Any]:
    name = places[0].text_input("Machine", placeholder=f"PM{number}", **kept(f"{key}:name", number))
    papers = places[1].multiselect(
        "Products", PAPERS, placeholder="None: the pulp is sold", **kept(f"{key}:papers", number)
    )
    size = places[2].text_input("Paper, t a year", placeholder="Typical", **kept(f"{key}:size", number))
    return {"name": name, "papers": papers, "size": size}


def question(noun: str, widths: list[float], ask: Row) -> list[dict[str, Any]]:
    """A row for each thing of one kind, with buttons to add and remove them."""
    ids: list[int] = st.session_state.setdefault(f"new:{noun}", [0])
    answers = []

    def add() -> None:
        st.session_state["new:rows"] = st.session_state.get("new:rows", 0) + 1
        ids.append(st.session_state["new:rows"])

    with st.container(border=True, gap="xsmall"):
        for number, id in enumerate(ids, start=1):
            *places, last = st.columns([*widths, 2], vertical_alignment="bottom", gap="xsmall")
            answers.append(ask(f"new:{noun}:{id}", number, places))
            if number == 1:
                last.button(f"Add a {noun}", icon=":material/add:", type="tertiary", on_click=add)
            else:
                key, icon = f"new:{noun}:{id}:remove", ":material/close:"
                last.button("Remove", key, icon=icon, type="tertiary", on_click=ids.remove, args=(id,))
    return answers


frame.begin("New mill", scenarios=False)
st.header("New mill", anchor=False)
st.write(
    "Say what you know, and leave the rest blank. Typical figures, in dollars, fill the gaps. "
    "They are marked as assumed until you replace them."
)
with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    name = st.text_input("Name of the mill", placeholder="My mill", width=320, **kept("new:name"))
    hint = "Kraft lines only. Otherwise the liquor is sent away, and the mill makes no power."
    liquor = st.checkbox("It burns its black liquor", True, help=hint, **kept("new:liquor"))
    hint = "Where it takes logs. Otherwise the bark is sold."
    bark = st.checkbox("It burns its bark", True, help=hint, **kept("new:bark"))
sources = question("source", [2, 3.9, 1.3, 1.8, 1.7], source)
lines = question("pulp line", [2, 7.15, 1.7], pulp_line)
machines = question("machine", [2, 7.15, 1.7], machine)
with st.container(horizontal=True, vertical_alignment="center"):
    if st.button("Build and solve", type="primary"):
        try:
            pack = engine.new_mill(
                name, sources=sources, pulp_lines=lines, machines=machines, burns_liquor=liquor, burns_bark=bark
            )
        except engine.PackError as error:
            st.error(md(f"{sentence(str(error))}."))
        else:
            work.start_study(pack)
            st.switch_page("app.py", query_params=work.current().link)
