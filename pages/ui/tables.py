"""Tables and charts as a manager reads them."""

import html
import re
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine.plan.headings import column_format, presentable
from engine.wording.words import counted, plain
from pages.ui.text import sentence

EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def is_dark() -> bool:
    return st.context.theme.type == "dark"


def chart(figure: Any, key: str) -> None:
    """A Sankey's labels need room, so on a narrow screen it scrolls sideways."""
    is_wide = any(trace.type == "sankey" for trace in figure.data)
    with st.container(key=f"wide-{key}" if is_wide else None):
        st.plotly_chart(figure, key=key, theme=None, config={"displayModeBar": False})


def remembered(name: str, source: object, options: object, make: Callable[[], Any]) -> Any:
    """What `make` gave last time, if that was for this very `source`. A large plan's charts take a second to draw."""
    last = st.session_state.get(f"remembered:{name}")
    if not last or last[0] is not source or last[1] != options:
        last = st.session_state[f"remembered:{name}"] = source, options, make()
    return last[2]


def plan_chart(draw: Callable[..., Any], plan: engine.Plan, key: str, **options: Any) -> None:
    options["dark"] = is_dark()
    chart(remembered(key, plan.tables, options, lambda: draw(plan, **options)), key)


def show_table(table: pd.DataFrame, currency: str, empty: str = "None in this plan.") -> None:
    if table.empty:
        if empty:
            st.caption(empty)
        return
    formats = {"percent": "percent", "whole": "%,.0f", "decimal": "%,.2f"}
    shown = presentable(table, currency)
    config = {
        heading: st.column_config.NumberColumn(format=formats[kind])
        for heading, name in zip(shown.columns, table.columns)
        if (kind := column_format(table[name]))
    }
    st.dataframe(
        shown, hide_index=True, column_config=config, placeholder="", height="content" if len(table) <= 18 else 560
    )


def problem_text(problem: engine.Problem) -> str:
    """Without the hint at a command-line flag, and with a leading column's name as the editors show it."""
    text = re.sub(r" \(--(decimal|encoding)[^)]*\)", "", problem.message)
    if problem.column and text.startswith(f"{problem.column} "):
        text = plain(problem.column) + text.removeprefix(problem.column)
    return sentence(text)


def show_problems(problems: Sequence[engine.Problem], places: bool = True) -> None:
    """A static table, since a grid would clip the messages."""
    rows = "".join(
        f'<tr><td class="{p.severity}">{p.severity.capitalize()}</td>'
        + (f'<td class="place">{html.escape(p.place)}</td>' if places else "")
        + f"<td>{html.escape(problem_text(p))}</td></tr>"
        for p in problems[:1000]
    )
    st.html(f'<div class="problems"><table>{rows}</table></div>')
    if len(problems) > 1000:
        st.caption(f"And {len(problems) - 1000:,} more.")


def show_warnings(plan: engine.Plan) -> None:
    with st.container():
        if warnings := [problem for problem in plan.problems if problem.severity == "warning"]:
            with st.expander(f"{counted(len(warnings), 'warning')} about the data", icon=":material/warning:"):
                show_problems(warnings)
