"""The report, and the answers that the user has added to it."""

from collections.abc import Mapping
from typing import NamedTuple

import streamlit as st

import engine
from engine.analysis import Analysis
from engine.pack.settings import SETTINGS
from engine.wording.words import file_name
from pages.ui import moved, work
from pages.ui.tables import EXCEL, remembered
from pages.ui.text import md

TITLES = {
    "today": "Today and the best plan",
    "actions": "What to do",
    "explain": "Limits, costs and margins",
    "why_not": "Why not",
    "next_best": "The next best plans",
    "investments": "Investments",
    "timing": "Timing",
    "study": "The worth of sorting",
    "sweep": "Sweep",
    "tornado": "What matters most",
    "hedge": "Planning for all futures",
    "stress": "Stress test",
}


class Added(NamedTuple):
    title: str
    answer: Analysis


def _added() -> list[Added]:
    """An edit to the mill makes them stale, so each version has a list of its own, and Undo brings it back.

    Keeping a scenario or naming the study is no such edit.
    """
    pack = work.current().pack
    version = remembered("mill_version", pack, None, lambda: _version(pack))
    kept: dict[int, list[Added]] = st.session_state.setdefault("report_answers", {})
    return kept.setdefault(version, [])


def _version(pack: engine.Pack) -> int:
    tables = [name for name in pack.tables if name not in ("scenarios", "scenario_changes", "settings")]
    settings = [pack.setting(name) for name in SETTINGS if name not in ("name", "description")]
    return hash((*(pack.table(name).to_csv() for name in tables), *settings))


def offer(name: str, answer: Analysis, seen: work.Work) -> None:
    """The title says under which scenario and levers it was answered. Of a section's answers, the last is offered."""
    corner = st.session_state["corner"]
    if any(each.answer is answer for each in _added()):
        corner.button(
            "In the report",
            icon=":material/check:",
            type="tertiary",
            key=f"report:{name}",
            on_click=_drop,
            args=(answer,),
            help="Take it out again",
        )
        return
    current = work.current()
    levers = moved.words(current, name not in ("hedge", "stress")) if seen.pack is not current.pack else ""
    case = ", with ".join(filter(None, (current.scenario or (levers and "Base case"), levers)))
    title = first = f"{TITLES[name]} ({case})" if case else TITLES[name]
    for count in range(2, len(_added()) + 2):
        if any(each.title == title for each in _added()):
            title = f"{first} {count}"
    add = _added().append
    corner.button(
        "Add to the report",
        icon=":material/note_add:",
        type="tertiary",
        key=f"report:{name}",
        on_click=add,
        args=(Added(title, answer),),
    )


def _drop(answer: Analysis) -> None:
    _added()[:] = [each for each in _added() if each.answer is not answer]


def button(
    plan: engine.Plan, comparison: Analysis | None = None, usual: Mapping[str, Analysis | None] | None = None
) -> None:
    """The `usual` answers are always in it, once they are known."""
    with st.popover("Report", icon=":material/description:", key="report", on_change="rerun"):
        if not st.session_state.get("report"):
            return
        answers = {TITLES[name]: answer for name, answer in (usual or {}).items() if answer and answer.tables}
        for title, answer in _added():
            if all(answer is not other for other in answers.values()):
                answers[title] = answer
                st.button(
                    md(title),
                    icon=":material/close:",
                    type="tertiary",
                    key=f"drop:{title}",
                    on_click=_drop,
                    args=(answer,),
                    help="Take it out",
                )
        name = file_name(f"{plan.pack.setting('name')} - {plan.scenario or 'Base case'}")
        about = plan.pack, plan.scenario, plan.bound, comparison and comparison.summary, answers

        def write() -> tuple[bytes, bytes]:
            page = engine.write_report(plan, "html", comparison, answers=answers)
            return page, engine.write_report(plan, "xlsx", comparison, answers=answers)

        page, book = remembered("report", plan.tables, about, write)
        st.download_button("Page to read and print (HTML)", page, f"{name}.html", "text/html", on_click="ignore")
        st.download_button("Workbook of the plan (Excel)", book, f"{name}.xlsx", EXCEL, on_click="ignore")
