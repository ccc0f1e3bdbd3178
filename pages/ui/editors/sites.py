"""A company's mills, and what it costs to haul to and between them."""

import pandas as pd
import streamlit as st

import engine
from pages.ui import work
from pages.ui.editors.controls import actions, ask_name, pick, select, show_dependents, show_own_problems
from pages.ui.editors.grid import grid
from pages.ui.editors.matrix import Typed, matrix
from pages.ui.text import md

_ALL = "All products (the general rates)"
_FIGURES = {"Cost": "cost", "Most a year": "max_volume"}
_BLANKS = {"free": "Free", "closed": "No way", "general": "The general rate"}
_PARTS = {
    "supply": ("From sources and suppliers to sites", "From"),
    "transfer": ("Between sites", "From"),
    "converter": ("From sites to converters", "To"),
}


def show(current: work.Work) -> None:
    sites = engine.edit.names(current.latest, "site")
    if not sites:
        _first_sites()
        return
    listing, controls = st.columns(2)
    with listing:
        grid("sites", widths={"site": 220, "fixed_cost": 130}, spare_rows=0)
    with controls:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if site := pick("Site", sites, "site"):
                actions("site", site, can_copy=False)
        with st.container(horizontal=True):
            ask_name("Add a site", "add", "new_site", _add)
            st.button("Its equipment", icon=":material/factory:", on_click=select, args=("section", "Equipment"))
    with st.container():
        show_dependents()
        show_own_problems(("sites",))
    _haulage(current)


def _add(*names: str) -> None:
    def edit(pack: engine.Pack) -> engine.Pack:
        for name in names:
            pack = engine.edit.add_site(pack, name)
        return pack

    if work.attempt(f"adding {names[-1]}", edit, upgrade=True):
        select("site", names[-1])


def _first_sites() -> None:
    st.info("Sites are the mills of one company. They share wood, suppliers and customers, and each has its own lines.")
    with st.form("first_sites", width=520):
        st.text_input("The mill that this study describes", "Main mill", key="first_site")
        st.text_input("The new site", key="second_site")
        st.caption(
            "All the systems listed so far stay at the first. The new site has none until you add its lines under "
            "Equipment; a stage with no system at either site counts as in place at both."
        )
        st.form_submit_button(
            "Add the site",
            type="primary",
            on_click=lambda: _add(st.session_state["first_site"], st.session_state["second_site"]),
        )


def _haulage(current: work.Work) -> None:
    st.subheader("Haulage", anchor=False)
    products = current.pack.table("products").dropna(subset="product").query("kind != 'emission'")
    groups = list(dict.fromkeys(products["group"].fillna(products["product"])))
    priced = set(current.pack.table("haulage")["group"])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = pick(
            "Haulage of",
            [_ALL, *sorted(groups, key=lambda name: name not in priced)],
            "hauled",
            format_func=lambda name: f"{name} (has its own rates)" if name in priced else name,
        )
        figure = pick("Figure", list(_FIGURES), "haul_figure", widget=st.segmented_control, required=True)
    group, column = "" if chosen == _ALL else chosen or "", _FIGURES[figure or "Cost"]
    if column == "cost":
        st.caption(
            md(f"In {current.currency} per t, or whatever each product is counted in; 0 is a way that costs nothing.")
            + " A source, supplier or converter with no rate at all reaches every site for free: **its first rate "
            "closes its other ways**, and clearing its last opens them all. Energy moves between sites only at a rate "
            "of its own."
        )
    else:
        st.caption("The most that can go each way in a year. Only a way that has a cost here can have a limit.")
    ways = engine.edit.haulage(current.pack, group)
    for kind in _PARTS:
        if not (own := ways[ways["kind"] == kind]).empty:
            _part(own, kind, group, column, engine.edit.names(current.pack, "site"))
    show_own_problems(("haulage",))


def _part(ways: pd.DataFrame, kind: str, group: str, column: str, sites: list[str]) -> None:
    """The sites are always across, so that one rule holds along each row."""
    title, heading = _PARTS[kind]
    down, across = ("destination", "origin") if kind == "converter" else ("origin", "destination")
    ways = ways.drop_duplicates([down, across])
    names = list(dict.fromkeys(ways[down]))
    cells = ways.pivot(index=down, columns=across, values=column).reindex(index=names, columns=sites)
    headings = {f"{'From' if kind == 'converter' else 'To'} {site}": site for site in sites}

    def edit(pack: engine.Pack, typed: Typed) -> engine.Pack:
        for row, own in typed.items():
            for site, text in own.items():
                ends = {down: names[row], across: headings[site]}
                pack = engine.edit.set_haulage(pack, ends["origin"], ends["destination"], group, text, column)
        return pack

    labels = pd.DataFrame({heading: names})
    if column == "cost":
        blanks = ways[ways["cost"].isna()]
        labels["A blank means"] = [_meaning(blanks[blanks[down] == name], across) for name in names]
    st.markdown(f"**{title}**")
    matrix(
        f"haulage:{kind}:{group}:{column}", labels, cells.set_axis(list(headings), axis=1), "an edit to haulage", edit
    )


def _meaning(blanks: pd.DataFrame, across: str) -> str:
    meanings = set(blanks["otherwise"])
    if len(meanings) > 1:
        return f"The general rate for {', '.join(blanks.loc[blanks['otherwise'] == 'general', across])}; else no way"
    return _BLANKS[meanings.pop() if meanings else "closed"]
