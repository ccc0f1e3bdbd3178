"""The mill as it is run today, the staircase to the best plan, and the actuals behind both."""

from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine.analysis import Analysis
from engine.pack.schema import SCHEMA
from engine.plan.headings import profit_statement
from engine.wording.words import money
from pages.ui import headline, results, solving, work
from pages.ui.editors.controls import select
from pages.ui.editors.grid import grid
from pages.ui.questions.asking import ask, valid
from pages.ui.tables import chart, is_dark, show_problems, show_table
from pages.ui.text import bullets, md, sentence

_VOLUMES = {
    "sorting_options": ("Wood from own sources", "max_volume"),
    "purchases": ("Purchases", "max_volume"),
    "recipes": ("Pulp, paper and energy made", "max_output"),
    "conversions": ("Chipping and converting", "max_output"),
    "demand": ("Sales", "max_volume"),
}
_STEPS = ("Better volumes alone", "One change", "Two changes", "Three changes")


def _answer(current: work.Work) -> Analysis | None:
    valid(current)
    if not headline.knows_today(current.pack):
        st.info("Say which systems the mill has and what it took, made and sold last year, to see what the plan gains.")
        st.button("Enter last year's volumes", type="primary", on_click=select, args=("view", "Last year's volumes"))
        return None
    answer = ask(
        engine.analysis.today,
        None,
        current,
        current.pack,
        current.scenario,
        quiet=True,
        early=True,
        **solving.settings(),
    )
    if answer:
        with st.container(horizontal=True, gap="large"):
            for label, name in (("Profit today", "profit"), ("The best plan", "best_profit"), ("Gain a year", "gain")):
                st.metric(
                    label, md(money(answer.figures[name], answer.currency, signed=name == "gain")), width="content"
                )
    return answer


def _mismatches(answer: Analysis) -> None:
    if len(table := answer.tables["mismatches"]):
        st.subheader("Actuals that can't hold", anchor=False)
        show_table(
            table.assign(what=table["what"].map(sentence))[["what", "actual", "nearest", "unit", "miss"]],
            answer.currency,
        )


def _step(name: str, row: Any, currency: str) -> str:
    if pd.isna(row.gain):
        return f"{name}: {row.actions}."
    capital = (
        f"for {money(row.capital_cost, currency, short=True)} of capital" if row.capital_cost else "with no capital"
    )
    gain = money(row.gain, currency, short=True, signed=True)
    return f"{name}: {gain} a year over today, {capital}. {row.actions and f'{row.actions}.'}"


def steps(current: work.Work) -> None:
    if not (answer := _answer(current)):
        return
    if "steps" in answer.tables:
        chart(engine.charts.steps_chart(answer, dark=is_dark()), "steps")
    bullets(answer.summary)
    if "steps" in answer.tables:
        st.subheader("The best plan with at most so many changes", anchor=False)
        bullets(_step(name, row, answer.currency) for name, row in zip(_STEPS, answer.tables["steps"].itertuples()))
    _mismatches(answer)


def as_run(current: work.Work) -> None:
    if not (answer := _answer(current)):
        return
    plan = answer.plans["Today"]
    results.show_sankey(plan, "today_sankey")
    st.subheader("Today's statement", anchor=False)
    st.caption("Hold this against the accounts. What wasn't given is chosen at its best, so the gain isn't overstated.")
    show_table(profit_statement(plan.tables["statement"]), answer.currency)
    _mismatches(answer)
    results.show_energy(plan, None)


def volumes(current: work.Work) -> None:
    st.caption(
        "Type what you know beside each limit. Blank is not known, and 0 is none. It never limits the best plan."
    )
    tables = {label: name for name, (label, _) in _VOLUMES.items() if current.pack.row_numbers(name)}
    if current.pack.row_numbers("systems"):
        tables["Systems that exist"] = "systems"
    for tab, table in zip(st.tabs(list(tables)) if tables else (), tables.values()):
        with tab:
            columns = ("kind", "existing") if table == "systems" else (_VOLUMES[table][1], "actual")
            widths = dict.fromkeys(SCHEMA[table].key, 240) | dict.fromkeys(columns, 130)
            grid(table, widths=widths, more=True, spare_rows=0)
    if current.errors:
        show_problems(current.errors)
    elif headline.knows_today(current.pack) and (answer := _answer(current)):
        bullets(answer.summary[1:] if len(answer.tables["mismatches"]) else ["The actuals balance."])
        _mismatches(answer)
