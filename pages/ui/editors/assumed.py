"""The assumed figures in order of their effect on the profit, each with a field to replace it."""

from typing import Any

import streamlit as st

import engine
from engine.analysis import Analysis
from engine.wording.words import counted, figure, money, percent
from pages.ui import solving, work
from pages.ui.editors import marks
from pages.ui.editors.grid import mention_commas
from pages.ui.text import md

PAGE = 12
WIDTHS = [5.6, 2.3, 2, 1.7, 1.2]


def show(current: work.Work) -> None:
    left = {(row.table, row.where, row.column) for row in marks.assumed(current.pack).itertuples()}
    plan, done = None, False
    with st.container(key="solving"):
        if current.errors:
            st.error("The data has errors, so there is no profit to rank by. Mend them under Problems, or undo.")
        else:
            plan, done = solving.plan(current.pack)
    plan = plan if done and plan and plan.profit is not None else None
    # The order stays while figures are typed, so that no field moves from under the user's hands.
    slot = f"ranking:{current.study.id if current.study else ''}"
    with st.container():
        if slot not in st.session_state and plan:
            _rank(slot, plan)
    ranked, ranking = st.session_state.get(slot, (None, None))
    if not ranking and not current.errors and (plan or not done):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(_standing(len(left), plan, ranking, current.currency), width="content")
        if ranking and plan and ranked != current.pack.fingerprint:
            st.button(
                "Rank again", icon=":material/sort:", type="tertiary", on_click=st.session_state.pop, args=(slot,)
            )
    if ranking:
        st.caption(
            f"The effect is the most that the profit moves if that figure alone is {percent(ranking.figures['swing'])} "
            "higher or lower. The sorting and the lines that run are held, and the volumes planned again."
        )
    rows = ranking.tables["assumptions"] if ranking else marks.assumed(current.pack)
    count = st.session_state.get("assumed_shown", PAGE)
    with st.container(gap="xsmall"):
        for place, heading in zip(st.columns(WIDTHS), ("Figure", "Assumed", "Effect on profit", "Your figure")):
            place.markdown(f"**{heading}**")
        for row in rows.head(count).itertuples():
            _row(row, (row.table, row.where, row.column) in left, current)
    if len(rows) > count:
        more = {"assumed_shown": count + 2 * PAGE}
        st.button(f"Show more of the other {len(rows) - count}", on_click=st.session_state.update, args=(more,))


def _rank(slot: str, plan: engine.Plan) -> None:
    question = "assumptions", plan.pack.fingerprint
    job = solving.job("assumptions", question, engine.analysis.assumptions, plan)
    answer = solving.follow(job, question, lambda so_far: "Trying each figure: " + so_far.summary[0], lambda _: 0)
    if answer and answer.tables:
        st.session_state[slot] = plan.pack.fingerprint, answer


def _standing(count: int, plan: engine.Plan | None, ranking: Analysis | None, currency: str) -> str:
    words = f"**{counted(count, 'figure')} {'is' if count == 1 else 'are'} still assumed.**"
    if not plan or plan.profit is None:
        return words
    measure = "net present value" if "periods" in plan.tables else "profit"
    profit = f"The {measure} is {money(plan.profit, currency, short=True)}"
    if ranking and abs(step := plan.profit - ranking.figures["profit"]) >= 1:
        profit += (
            f", {money(abs(step), currency, short=True)} {'more' if step > 0 else 'less'} than when they were ranked"
        )
    return f"{words} {md(profit)}."


def _row(row: Any, is_assumed: bool, current: work.Work) -> None:
    key = f"assumed:{row.table}:{row.where}:{row.column}"

    def confirm(value: str | None) -> None:
        mention_commas([value])
        label = f"{'replacing' if value else 'confirming'} an assumed figure"
        work.change(label, lambda pack: engine.edit.confirm(pack, row.table, row.where, row.column, value))

    def typed() -> None:
        if text := st.session_state[key].strip():
            confirm(text)

    what, value, effect, field, button = st.columns(WIDTHS, vertical_alignment="center")
    what.markdown(md(row.what))
    value.markdown(md(f"{figure(row.value)} {row.unit}"))
    if (size := getattr(row, "profit_effect", None)) is not None:
        effect.markdown(md(money(round(size), current.currency, short=True) if size >= 0 else "No plan"))
    if is_assumed:
        field.text_input(md(row.what), key=key, label_visibility="collapsed", on_change=typed)
        hint = "Take the assumed figure as your own."
        button.button("It's right", f"{key}:keep", hint, type="tertiary", on_click=confirm, args=(None,))
    else:
        field.markdown(_own(row, current.pack))


def _own(row: Any, pack: engine.Pack) -> str:
    """What the cell holds now."""
    table = pack.table(row.table)
    for column, name in row.key.items():
        table = table[table[column] == name]
    if table.empty:
        return "Renamed or deleted"
    try:
        return f":green[:material/check:] {md(figure(float(table[row.column].iloc[0])))}"
    except ValueError:
        return md(table[row.column].iloc[0])
