"""One source's sorting options, side by side."""

from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine.wording.words import percent
from pages.ui import work
from pages.ui.editors.controls import actions, ask_name, field, pick, select, show_own_problems
from pages.ui.editors.grid import choices, grid
from pages.ui.tables import chart, is_dark
from pages.ui.text import md

_STATUSES = {"optional": "Let the plan choose", "required": "Force", "off": "Forbid"}


def show(current: work.Work) -> None:
    def add(source: str, option: str, **volumes: Any) -> None:
        cells = {"source": source, "option": option, **volumes}
        work.change(f"adding {option}", lambda pack: engine.edit.put_row(pack, "sorting_options", **cells))
        select("source", source)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        source = pick("Source", engine.edit.names(current.pack, "source"), "source")
        ask_name("New source", "add", "new_source", lambda name: add(name, "Unsorted"))
        if source is None:
            st.info("A source is a forest operation or sawmill whose sorting the mill can choose. Add the first.")
            return
        table = current.pack.table("sorting_options")
        options = table[table["source"] == source].dropna(subset="option").drop_duplicates("option").to_dict("records")
        volumes = {name: options[0][name] for name in ("min_volume", "max_volume") if options}
        actions("source", source)
        ask_name("New option", "add", "new_option", lambda name: add(source, name, **volumes))
    chart(engine.charts.sorting_bars(current.pack, source, dark=is_dark()), "sorting_bars")
    across = 3 if len(options) in (3, 5, 6) else 2
    for start in range(0, len(options), across):
        for option, column in zip(options[start : start + across], st.columns(across)):
            with column, st.container(border=True, key=f"option-{start}-{options.index(option)}"):
                _option(source, option)
    with st.expander("Propose sorts from the species mix", key="propose", on_change="rerun"):
        if st.session_state.get("propose"):
            _propose(current, source)


def _option(source: str, row: dict[str, Any]) -> None:
    option, status = row["option"], row["status"] if row["status"] in _STATUSES else "optional"
    key = f"status:{source}:{option}:{status}"

    def set_status() -> None:
        chosen = st.session_state[key]
        work.change(f"the status of {option}", lambda pack: engine.edit.set_option_status(pack, source, option, chosen))

    st.markdown(f"#### {md(option)}", anchors=False)
    st.segmented_control(
        "Status",
        _STATUSES,
        default=status,
        required=True,
        format_func=_STATUSES.__getitem__,
        key=key,
        on_change=set_status,
        label_visibility="collapsed",
    )
    grid("sorting_grades", {"source": source, "option": option}, widths={"product": 125, "share": 72, "cost": 66})
    for name, label, column in zip(
        ("min_volume", "max_volume", "fixed_cost"), ("Least", "Most", "Fixed cost"), st.columns(3)
    ):
        with column:
            field("sorting_options", row, name, label)
    show_own_problems(("sorting_options", "sorting_grades"), source=source, option=option)
    with st.container(horizontal=True, gap="xsmall"):
        actions("option", option, source)


def _propose(current: work.Work, source: str) -> None:
    grades = current.pack.table("sorting_grades").query("source == @source")
    finest = grades[grades["option"] == grades["option"].mode().get(0)].dropna(subset="product")
    shares = dict(zip(finest["product"], pd.to_numeric(finest["share"], errors="coerce").fillna(0)))
    known = choices(current.pack, "sorting_grades", "product")
    default = [name for name in shares if name in known] if len(shares) > 1 else []
    species = st.multiselect(
        "The species or pure grades in this source's wood", known, default, key=f"species:{source}"
    )
    with st.container(horizontal=True):
        mix = {
            name: st.number_input(
                md(f"{name}, %"),
                0.0,
                100.0,
                100.0 * min(max(shares.get(name, 0), 0), 1),
                5.0,
                "%g",
                f"mix:{source}:{name}",
            )
            for name in species
        }
    with st.container(horizontal=True):
        cheapest = pd.to_numeric(grades["cost"], errors="coerce").min()
        label = md(f"Cost of unsorted wood, in {current.currency} per t or m3")
        cost = st.number_input(
            label, value=0.0 if pd.isna(cheapest) else float(cheapest), step=1.0, key=f"cost:{source}"
        )
        hint = "A partial sort pays in proportion to its extra piles."
        premium = st.number_input("Premium for a full sort, %", value=10.0, step=1.0, format="%g", help=hint)
    try:
        sorts = engine.edit.propose_sorts(
            current.pack, source, {n: s / 100 for n, s in mix.items()}, cost, premium / 100
        )
    except engine.PackError as error:
        st.info(md(f"To see the sorts: {error}."))
        return
    existing, accepted = engine.edit.names(current.pack, "option", source=source), []
    for option, piles in sorts.groupby("option", sort=False):
        parts = "; ".join(f"{percent(pile.share)} as '{pile.product}'" for pile in piles.itertuples())
        words = f"**{md(option)}**{' (replaces yours)' if option in existing else ''}: {md(parts)}"
        if st.checkbox(words, option not in existing, key=f"accept:{source}:{option}:{option in existing}"):
            accepted.append(option)
    st.caption("A new mixed grade needs a recipe or a buyer. The builder under Recipes makes recipes for chip grades.")
    chosen = sorts[sorts["option"].isin(accepted)]
    st.button(
        "Add the ticked sorts",
        type="primary",
        disabled=not accepted,
        on_click=work.change,
        args=("adding sorts", lambda pack: engine.edit.add_sorts(pack, source, chosen)),
    )
