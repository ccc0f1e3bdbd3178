"""The years ahead: the periods, and how any number moves through them."""

from datetime import date

import pandas as pd
import streamlit as st

import engine
from engine.checks.forecast import MOST_PERIODS
from engine.edit.forecast import NOTE
from engine.pack.schema import SCHEMA
from engine.wording.words import counted, listed, plain
from pages.ui import work
from pages.ui.editors import forecast_subjects
from pages.ui.editors.controls import setting, show_dependents, show_own_problems
from pages.ui.editors.forecast_subjects import Subject
from pages.ui.editors.grid import grid
from pages.ui.editors.matrix import Typed, matrix
from pages.ui.tables import show_problems
from pages.ui.text import md, sentence

_FIGURES = {(topic.table, topic.column): name for name, topic in forecast_subjects.TOPICS.items()} | {
    ("disposal", "cost"): "Disposal cost",
    ("disposal", "max_volume"): "Most disposed of",
    ("prices", "price"): "Price exception",
    ("transport", "cost"): "Transport exception",
    ("settings", "value"): "Setting",
}
MOST_ROWS = 500


def show(current: work.Work) -> None:
    periods = engine.edit.names(current.latest, "period")
    if not periods:
        st.info("Plan several years at once: when to build or close, as prices, demand and costs move.")
        _layout(current, periods)
        return
    with st.expander(md(f"Periods: {listed(periods, 12)}"), key="periods_open"):
        _periods(current, periods)
    with st.container():
        show_own_problems(("periods",))
    try:
        changing = engine.edit.forecast(current.pack)
    except engine.PackError as error:
        st.error(md(f"{sentence(str(error))}."))
        return
    if subject := forecast_subjects.choose(current.pack):
        with st.container():
            _subject(current, subject)
    with st.container():
        timed = [p for p in current.problems if p.table == "period_changes" or p.message.startswith("in period")]
        if timed:
            show_problems(timed)
    st.subheader("All that changes", anchor=False)
    if changing.empty:
        st.caption("Nothing yet: every period has the figures of the base tables.")
    else:
        matrix("changing", _labels(current.pack, changing), _rounded(changing), "")
    _by_hand(current)


def show_effect(base: engine.Pack, applied: engine.Pack) -> None:
    """The figures that a scenario makes differ from the base forecast, as it has them in each period."""
    try:
        before, after = engine.edit.forecast(base), engine.edit.forecast(applied)
    except engine.PackError:
        return  # the periods are at fault, and Problems says how
    moved = after[after.astype(str).fillna("").ne(before.reindex_like(after).astype(str).fillna("")).any(axis=1)]
    if moved.empty:
        st.caption("No figure of the forecast differs.")
    else:
        matrix("effect", _labels(applied, moved), _rounded(moved), "")


def _layout(current: work.Work, periods: list[str]) -> None:
    lengths = pd.to_numeric(current.latest.table("periods")["years"], errors="coerce").fillna(1)
    first = int(periods[0]) if periods and periods[0].isdecimal() else date.today().year + 1
    key = f"layout:{periods}"

    def save() -> None:
        year, count, years, budget = (st.session_state[f"{key}:{part}"] for part in range(4))
        work.change(
            "setting up periods", lambda pack: engine.edit.set_periods(pack, year, count, years, budget), upgrade=True
        )

    with st.form(key, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input("First year", 1, 9999, min(max(first, 1), 9999), key=f"{key}:0")
        hint = "With 0, the plan is for one year again, and the forecast goes."
        st.number_input("Periods", 0, MOST_PERIODS, min(len(periods), MOST_PERIODS) or 5, key=f"{key}:1", help=hint)
        length = int(min(max(lengths.iloc[0], 1), 1000)) if periods else 1
        st.number_input("Years in each", 1, 1000, length, key=f"{key}:2")
        label = md(f"Capital budget for each, {current.currency}")
        st.text_input(label, placeholder="as they are" if periods else "no limit", key=f"{key}:3")
        st.form_submit_button("Lay out anew" if periods else "Set up the periods", type="primary", on_click=save)


def _periods(current: work.Work, periods: list[str]) -> None:
    listing, money = st.columns([2, 1])
    with listing:
        grid("periods", widths={"period": 140, "years": 80, "capital_budget": 150}, spare_rows=0)
        st.caption("After changing the periods, look over the forecast, and apply your trends again.")
        show_dependents()
    with money:
        setting("discount_rate")
        setting("capital_budget")
    _layout(current, periods)


def _with_rows(pack: engine.Pack, subject: Subject) -> engine.Pack:
    """An emission that is let off for nothing has no row yet to carry its price or cap."""
    return (
        engine.edit.put_row(pack, "disposal", **subject.rows) if subject.table == "disposal" and subject.rows else pack
    )


def _subject(current: work.Work, subject: Subject) -> None:
    aim = subject.table, subject.where, subject.column
    values = engine.edit.forecast(_with_rows(current.pack, subject), *aim)
    if values.empty or len(values) > MOST_ROWS:
        st.caption("No row has all of these." if values.empty else f"That is {len(values):,} rows; choose fewer.")
        return

    def edit(pack: engine.Pack, typed: Typed) -> engine.Pack:
        pack = _with_rows(pack, subject)
        for row, cells in typed.items():
            table, where, column, _ = values.index[row]
            pack = engine.edit.set_forecast(pack, table, where, column, cells)
        return pack

    def follow(trend: str | None) -> None:
        work.change(
            "a trend" if trend is not None else "clearing a forecast",
            lambda pack: engine.edit.set_forecast(_with_rows(pack, subject), *aim, trend=trend),
        )

    column = SCHEMA[subject.table].by_name[subject.column]
    unit = column.unit.replace("money,", "money").replace("money", current.currency).replace("units", "units a year")
    unit = f"In {unit}. " if column.is_amount and unit else ""
    st.caption(md(f"{unit}Type over a value, or paste a row from Excel. Clear a cell to take back what you typed."))
    matrix(f"forecast:{aim}", _labels(current.pack, values), _rounded(values), "an edit to the forecast", edit)
    key = f"trend:{aim}"
    with st.form(key, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        label = md(f"Or a trend for {'this row' if len(values) == 1 else 'these rows'}, from {values.columns[0]} on")
        hint = "Compounded by the years from the first period's start to each later one's."
        st.text_input(label, placeholder="For example: falls 4 % a year", key=f"{key}:text", help=hint, width=360)
        st.form_submit_button("Apply the trend", on_click=lambda: follow(st.session_state[f"{key}:text"]))
        hint = "Takes back the values and trends entered for just these rows. Changes written by hand stay."
        st.form_submit_button("Clear", type="tertiary", help=hint, on_click=follow, args=(None,))


def _labels(pack: engine.Pack, values: pd.DataFrame) -> pd.DataFrame:
    emissions = set(pack.table("products").query("kind == 'emission'")["product"])
    rows = []
    for table, _, column, name in values.index:
        figure = _FIGURES.get((table, column), f"{SCHEMA[table].label}: {plain(column)}")
        if table == "disposal" and name in emissions:
            figure = "Carbon price" if column == "cost" else "Carbon cap"
        rows.append((figure, sentence(plain(name)) if table == "settings" else name))
    return pd.DataFrame(rows, columns=["Figure", "Of"])


def _rounded(values: pd.DataFrame) -> pd.DataFrame:
    """For the eye only: only the cells that are typed in are saved."""

    def rounded(cell: object) -> object:
        if not isinstance(cell, float) or abs(cell) < 10:
            return cell
        return round(cell, 2 if abs(cell) < 10_000 else 0)

    return values.map(rounded)


def _by_hand(current: work.Work) -> None:
    changes = current.pack.table("period_changes")
    own = len(changes) - (changes["note"].str.startswith(NOTE).sum() if "note" in changes else 0)
    if own:
        st.caption(
            f"These figures include {counted(own, 'change')} from outside this editor, under Tables > Period changes. "
            "Nothing here alters those; a value or trend that you enter takes precedence."
        )
