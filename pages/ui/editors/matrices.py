"""Prices and furnishes as matrices, and the picture of the mill's routes."""

import pandas as pd
import streamlit as st

import engine
from engine.pack.schema import SCHEMA
from engine.wording.words import counted
from pages.ui import work
from pages.ui.editors import marks
from pages.ui.editors.controls import ask_name, pick, show_own_problems
from pages.ui.editors.matrix import Typed, matrix
from pages.ui.tables import chart, is_dark
from pages.ui.text import md

_FIGURES = {"Price": "price", "Most a year": "max_volume", "Contract": "min_volume", "Freight": "transport_cost"}


def _edit(name: str, labels: pd.DataFrame, cells: pd.DataFrame, what: str) -> None:
    table, figure = ("recipe_inputs", "quantity") if name == "furnish" else ("demand", name)

    def key(position: int, column: str) -> dict[str, str]:
        return dict(zip(SCHEMA[table].key, (cells.index[position], column)))

    def assumed(position: int, column: str) -> bool:
        return marks.is_assumed(work.current().pack, table, key(position, column), figure)

    def edit(pack: engine.Pack, typed: Typed) -> engine.Pack:
        for position, own in typed.items():
            for column, text in own.items():
                pack = engine.edit.set_in_matrix(pack, name, cells.index[position], column, text)
                pack = marks.own(pack, table, key(position, column), figure)
        return pack

    matrix(name, labels, cells, what, edit, assumed, upgrade=False)


def markets(current: work.Work) -> None:
    fresh: list[str] = st.session_state.setdefault(f"new_customers:{current.name}", [])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = pick("Figure", list(_FIGURES), "market_figure", widget=st.segmented_control, required=True) or "Price"
        ask_name("Add a customer", "add", "new_customer", lambda name: fresh.append(" ".join(name.split())))
    cells = engine.edit.matrix(current.pack, _FIGURES[label])
    cells = cells.reindex(list(dict.fromkeys([*cells.index, *filter(None, fresh)])))
    if cells.empty:
        st.info("List the products under Tables first, then add a customer.")
        return
    money = f"In {current.currency} per t, or whatever each product is counted in."
    notes = {
        "Price": f"{money} Type a price to open a market; clear it to remove the market, with its volumes.",
        "Freight": money,
    }
    st.caption(md(notes.get(label, "Volumes for a year. A blank cell has no market: give it a price first.")))
    _edit(_FIGURES[label], pd.DataFrame({"Customer": cells.index}), cells, "an edit to the markets")
    table = {"Price": "prices", "Freight": "transport"}.get(label)
    if table and (count := len(current.pack.row_numbers(table))):
        st.caption(
            f"Not shown: {counted(count, 'exception')} for single products, under Tables > {table.capitalize()}."
        )
    show_own_problems(("demand",))


def furnishes(current: work.Work) -> None:
    cells = engine.edit.matrix(current.pack, "furnish")
    if cells.empty:
        st.caption("This needs a paper recipe and a pulp, both counted in tonnes.")
        return
    blended = set(current.pack.table("recipe_blends")["recipe"])
    totals = [f"{total:.4g} %{' + a blend' if name in blended else ''}" for name, total in cells.sum(axis=1).items()]
    st.caption("Fixed inputs, in % of the paper's weight. A blend, which the plan chooses, is edited in its recipe.")
    _edit("furnish", pd.DataFrame({"Recipe": cells.index, "Total": totals}), cells, "an edit to the furnishes")


def routes(current: work.Work) -> None:
    st.caption("What can be had and leads to a sale, whatever the volumes. Hover over a red cross for what it lacks.")
    chart(engine.charts.routes_chart(current.pack, dark=is_dark()), "routes")
