"""Every problem of the pack, each with a way to mend it on the spot."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

import engine
from engine.checks.unused import NEWER_FORMAT
from engine.pack.formats import FORMATS, LATEST
from engine.wording.words import counted, plain
from pages.ui import frame, work
from pages.ui.editors import conflicts, upgrading
from pages.ui.editors.controls import select
from pages.ui.tables import problem_text, show_problems
from pages.ui.text import bullets, md

AT_ONCE = 12
_NEWER = f"means something in {NEWER_FORMAT}"


def show(current: work.Work) -> None:
    errors = current.errors
    if not errors:
        st.success("No errors: this pack is ready for the solver.")
        frame.link("Plan", "See the plan")
        conflicts.show(current)
    for index, problem in enumerate(errors[:AT_ONCE]):
        with st.container(border=True):
            _card(current, problem, f"mend:{current.pack.fingerprint}:{index}")
    if rest := errors[AT_ONCE:]:
        st.subheader(f"And {counted(len(rest), 'more error')}", anchor=False)
        show_problems(rest)
    if warnings := current.problems[len(errors) :]:
        st.subheader(counted(len(warnings), "warning"), anchor=False)
        st.caption("These don't stop a solve, but may not be what you meant.")
        if newer := [problem for problem in warnings if problem.changes and _NEWER in problem.message]:
            with st.container(border=True):
                _newer_names(current, newer)
        warnings = [problem for problem in warnings if problem not in newer]
        unused = [problem for problem in warnings if problem.changes][:AT_ONCE]
        for index, problem in enumerate(unused):
            with st.container(border=True):
                _card(current, problem, f"unused:{current.pack.fingerprint}:{index}")
        if others := [problem for problem in warnings if problem not in unused]:
            show_problems(others)


def _newer_names(current: work.Work, problems: list[engine.Problem]) -> None:
    st.markdown(
        f"**These names mean something in {NEWER_FORMAT}.** This study is in an older format, so the plan ignores them."
    )
    for index, problem in enumerate(problems):
        with st.container(horizontal=True, vertical_alignment="center"):
            meaning = _meaning(problem)
            st.markdown(f"{md(problem.place)}  \n:small[In {NEWER_FORMAT}: {md(meaning)}]", width="stretch")
            st.button(
                "Keep it as my own",
                key=f"newer:{current.pack.fingerprint}:{index}",
                help="It stays as it is, unused, and isn't mentioned again.",
                on_click=work.change,
                args=(f"marking {problem.place}", partial(engine.edit.apply, changes=problem.changes)),
            )
    try:
        engine.edit.upgrade(current.pack, adopt=True)
    except engine.PackError as error:
        st.caption("Using them upgrades the study, which renames what you have marked as your own:")
        bullets(upgrading.renamings(error.problems))
    st.button(
        f"Use {'it' if len(problems) == 1 else 'them'} as {NEWER_FORMAT} means",
        type="primary",
        help="Upgrades the study, so the plan may change. You can undo it.",
        on_click=work.change,
        args=("the upgrade", partial(engine.edit.upgrade, rename=True, adopt=True)),
    )


def _meaning(problem: engine.Problem) -> str:
    def named(known: Mapping[str, Any], name: object) -> Any:
        spelt = re.sub(r"[\W_]", "", str(name).casefold())
        return next((each for own, each in known.items() if own.replace("_", "") == spelt), None)

    latest = FORMATS[LATEST]
    meant = named(latest.tables, problem.table)
    if meant and problem.column:
        meant = named(latest.settings, problem.value) if problem.row else named(meant.by_name, problem.column)
    return meant.help if meant else "it has a meaning of its own."


def _card(current: work.Work, problem: engine.Problem, key: str) -> None:
    def mend(value: str | None) -> None:
        work.change(f"mending {problem.place}", lambda pack: engine.edit.mend(pack, problem, value))

    def open_table() -> None:
        select("section", "Tables")
        select("table", problem.table or "")

    words, controls = st.columns([1, 1], vertical_alignment="center")
    words.markdown(f"**{md(problem.place)}**  \n{md(problem_text(problem))}")
    table, in_scenario = problem.table or "", problem.message.startswith(("in scenario", "in period"))
    known = FORMATS[work.format_of(current.pack)].tables
    held = table in known or table in current.pack.tables  # a skipped file isn't
    own = bool(problem.column) and problem.column not in known[table].by_name if table in known else held
    with controls, st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
        if problem.mend and (table, problem.column) == ("systems", "line") and problem.row:
            apart = "separating lines", partial(engine.edit.separate_lines, systems=[problem.mend])
            st.button("Give it its own line", key=f"{key}:use", type="primary", on_click=work.change, args=apart)
        elif problem.mend:
            st.button(
                md(f"Use '{problem.mend}'"), key=f"{key}:use", type="primary", on_click=mend, args=(problem.mend,)
            )
        if own or (problem.row and problem.column and not in_scenario):
            st.text_input(
                "Another name" if own else "The right value",
                key=key,
                placeholder="Type another name" if own else "Type the right value",
                label_visibility="collapsed",
                width=170,
                on_change=lambda: mend(st.session_state[key]) if st.session_state[key].strip() else None,
            )
        if problem.changes:
            marking = f"marking {problem.place}", lambda pack: engine.edit.apply(pack, problem.changes)
            hint = "It stays as it is, unused, and isn't mentioned again."
            st.button("It's my own", key=f"{key}:own", help=hint, on_click=work.change, args=marking)
        if own:
            st.button("Remove it", key=f"{key}:remove", on_click=mend, args=(None,))
        elif held:
            st.button(md(f"Open {plain(table)}"), key=f"{key}:open", type="tertiary", on_click=open_table)
