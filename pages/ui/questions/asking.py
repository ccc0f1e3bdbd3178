"""Asking the engine a question in the background, and showing the answer's sentences."""

import time
from collections.abc import Callable, Hashable, Sequence
from typing import Any, cast

import streamlit as st

import engine
from engine.analysis import Analysis
from pages.ui import frame, no_plan, reporting, solving, work
from pages.ui.tables import show_problems
from pages.ui.text import bullets, md


def valid(current: work.Work) -> None:
    """Stop the page if the pack can't be solved."""
    if current.errors:
        st.error("The data has errors, so nothing can be solved.", icon=":material/error:")
        frame.link("Data", "Mend the data", section="Problems")
        st.stop()


def best_plan(current: work.Work) -> engine.Plan:
    """The finished plan of the chosen scenario; without one, the page stops here."""
    with st.container():
        plan, done = solving.plan(current.pack, current.scenario)
    if plan and done and plan.profit is None:
        no_plan.show(plan)
    if not plan or not done or plan.profit is None:
        st.stop()
    return plan


def ask(
    function: Callable[..., Analysis],
    about: Hashable,
    current: work.Work,
    *args: Any,
    button: str = "",
    quiet: bool = False,
    early: bool = False,
    **options: Any,
) -> Analysis | None:
    """The answer, once it has tables. `about` says what is asked; a `button` must be pressed before anything runs.

    With `quiet`, the caller shows the sentences of an answer that has tables. `early` gives an unfinished one too.
    """
    name, question = function.__name__, _question(function, about, current)
    pressed = bool(button) and st.button(button, type="primary", key=f"ask:{name}")
    earlier = solving.find(question)
    if pressed and earlier and (earlier.stopped or earlier.error):
        solving.forget(question)
    if pressed or earlier:
        st.session_state[f"asked:{name}"] = question
    if button and st.session_state.get(f"asked:{name}") != question:
        solving.release(name)
        return None
    job = solving.job(name, question, function, *args, **options)
    answer: Analysis | None = solving.follow(
        job, question, lambda so_far: "" if early else " ".join(so_far.summary[:1]), lambda _: 0
    )
    done = job.done and answer is job.result
    if answer and done and not (quiet and answer.tables):
        with st.container():
            if answer.status in ("optimal", "feasible") or job.stopped:
                bullets(answer.summary)
            else:
                st.error(md(" ".join(answer.summary)), icon=":material/error:")
            if errors := [problem for problem in answer.problems if problem.severity == "error"]:
                show_problems(errors)
    if answer and answer.tables and done:
        reporting.offer(name, answer, current)
    return answer if answer and answer.tables and (done or early) else None


def _question(function: Callable[..., Analysis], about: Hashable, current: work.Work) -> Hashable:
    return function.__name__, current.pack.fingerprint, current.scenario, about, *solving.settings().values()


def quietly(function: Callable[..., Analysis], about: Hashable, *args: Any, **options: Any) -> engine.Job:
    """Starts the job, or finds it, and shows nothing."""
    return solving.job(function.__name__, _question(function, about, work.current()), function, *args, **options)


def latest(job: engine.Job | None) -> Analysis | None:
    """The latest answer that has tables, or the last of all."""
    if job is None:
        return None
    done, answer = job.done, job.result
    if answer and answer.tables:
        return cast(Analysis, answer)
    if done and (job.error or job.stopped):
        return Analysis("no_solution", [f"This couldn't be worked out: {job.error or 'it was stopped'}."])
    return cast(Analysis, answer) if done else None


def until_done(jobs: Sequence[engine.Job], redraw: Callable[[], None]) -> None:
    """For the end of a page. A fragment that reran the page on news could swallow a click on a link."""
    pause, drawn = st.empty(), None
    while True:
        done, answers = all(job.done for job in jobs), [latest(job) for job in jobs]
        if answers != drawn:
            redraw()
            drawn = answers
        if done:
            return
        time.sleep(0.15)
        pause.empty()  # where Streamlit can break off for a click
