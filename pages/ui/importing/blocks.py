"""What each block was taken for, and the drop-downs that correct it."""

import html
from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine.importing.mapping import TABLES
from engine.pack.schema import SCHEMA
from engine.wording.words import counted, listed
from pages.ui.importing.state import choice, correct, correcting
from pages.ui.text import md, sentence


def overview(draft: engine.Import) -> None:
    rows = ""
    for view in draft.blocks.values():
        fills = listed(SCHEMA[table].label for table in view.tables) or "No table"
        count = "Needs attention" if view.needs_attention else counted(view.row_count, "row")
        cells = (view.label, view.cells), (fills, count), view.summary
        rows += "<tr>" + "".join(f"<td>{'<br>'.join(map(html.escape, lines))}</td>" for lines in cells) + "</tr>"
    st.html(f'<table class="blocks"><tr><th>Block</th><th>Fills</th><th>Read as</th></tr>{rows}</table>')


def editor(draft: engine.Import) -> None:
    labels = list(draft.blocks)
    label = st.selectbox(
        "Preview or correct a block", labels, None, key=f"import:block:{labels}", placeholder="Choose a block"
    )
    if label is None:
        return
    view = draft.blocks[label]
    with st.container(border=True):
        passed = f"Passed over: {view.passed_over}." if view.passed_over else ""
        st.markdown(f"**As found** in {view.cells}. {md(passed)}")
        _frame(view.found, row_numbers=True)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.multiselect(
                "Tables that it fills",
                TABLES,
                view.tables,
                format_func=lambda table: SCHEMA[table].label,
                placeholder="None: leave it out",
                **correcting(f"{label}:tables", lambda old, tables: old.correct(label, tables=tables)),
            )
            if view.can_turn:
                turn = correcting(f"{label}:turn", lambda old, turned: old.correct(label, turned=turned))
                st.toggle("Headings run down the side", view.turned, **turn)
            st.button("Propose anew", on_click=correct, args=(lambda old: old.propose([label]),))
        if view.names:
            _names(label, view)
            _columns(label, view)
            _constants(label, view)
        for table, rows in view.rows.items():
            st.markdown(f"**As it goes into {SCHEMA[table].label}**, in the study's units")
            _frame(rows)


def _frame(frame: pd.DataFrame, row_numbers: bool = False) -> None:
    st.dataframe(frame, hide_index=not row_numbers, placeholder="", height="content" if len(frame) < 9 else 300)


def _names(label: str, view: Any) -> None:
    st.multiselect(
        "Columns of a matrix, whose headings hold names",
        list(dict.fromkeys([*view.figure_headings, *view.matrix])),
        view.matrix,
        placeholder="None",
        **correcting(f"{label}:matrix", lambda old, headings: old.correct(label, matrix=headings)),
    )
    origins = {origin: sentence(words) for origin, words in view.origins.items()}
    with st.container(horizontal=True):
        for role, origin in view.names.items():

            def fill(old: engine.Import, chosen: str, role: str = role) -> engine.Import:
                return old.correct(label, fills={role: chosen})

            more = {"accept_new_options": True, "placeholder": "Choose, or type a name for all rows"}
            choice(f"{role.capitalize()} comes from", origins, origin, f"{label}:{role}", fill, **more)


def _columns(label: str, view: Any) -> None:
    widths = [3, 3, 3, 2]
    for place, heading in zip(st.columns(widths), ("In the sheet", "Goes to", "Unit", "Factor")):
        place.caption(heading)
    for column in view.columns:

        def send(old: engine.Import, field: str, headings: tuple[str, ...] = column.headings) -> engine.Import:
            return old.correct(label, fields=dict.fromkeys(headings, field))

        def count(old: engine.Import, unit: str, headings: tuple[str, ...] = column.headings) -> engine.Import:
            return old.correct(label, units=dict.fromkeys(headings, unit))

        first, name = md(column.headings[0]), f"{label}:{column.headings[0]}"
        words, target, unit, factor = st.columns(widths, vertical_alignment="center")
        words.markdown(md(column.label))
        with target:
            choice(f"{first} goes to", view.fields, column.field, f"{name}:field", send, label_visibility="collapsed")
        if column.units:
            with unit:
                more = {"label_visibility": "collapsed", "accept_new_options": True}
                choice(f"Unit of {first}", column.units, column.unit, f"{name}:unit", count, **more)
            factor.markdown(md(column.factors or "× 1"))


def _constants(label: str, view: Any) -> None:
    taken = {column.field for column in view.columns}
    free = {field: words for field, words in view.fields.items() if "." in field and field not in taken}
    if not free:
        return
    with st.container(horizontal=True):
        field = st.selectbox(
            "Fill another column with a constant",
            list(free),
            None,
            free.__getitem__,
            key=f"import:{label}:constant",
            placeholder="Choose a column",
        )
        if field:
            origins = {"": "Nothing"} | {origin: sentence(words) for origin, words in view.origins.items()}
            choice(
                f"{free[field]} for every row",
                {origin: words for origin, words in origins.items() if not origin.startswith(("heading", "each"))},
                view.constants.get(field, "not chosen"),
                f"{label}:{field}",
                lambda old, chosen: old.correct(label, fills={field: chosen}),
                accept_new_options=True,
                placeholder="Type a value, in the study's unit",
            )
