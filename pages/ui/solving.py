"""Background jobs as the pages see them: started once, followed live, and stopped when their question changes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any
from uuid import uuid4

import streamlit as st

import engine
from engine.wording.words import duration, progress_words
from pages.ui import work
from pages.ui.text import md, sentence

KEPT_JOBS = 48
QUICK_SECONDS = 2
REDRAW_SECONDS = 2
"""The least time between two redraws of a page for a better plan, since a click during one can be lost."""
SOLVERS = {"highs": "HiGHS", "scip": "SCIP"}
GAPS = {1e-4: "0.01 %", 1e-3: "0.1 %", 1e-2: "1 %"}
_DEFAULTS = {"solver": "highs", "gap": 1e-4, "time_limit": 60}

# Shared by all tabs, so that a refresh finds its job again.
_jobs: OrderedDict[Hashable, engine.Job] = OrderedDict()
_lock = threading.Lock()


def settings() -> dict[str, Any]:
    return {name: st.session_state.get(f"solving:{name}", value) for name, value in _DEFAULTS.items()}


def limits() -> dict[str, Any]:
    """For a question about a plan, which brings its own solver."""
    return {name: settings()[name] for name in ("gap", "time_limit")}


def settings_form() -> None:
    with st.expander("Solver"):
        st.selectbox(
            "Solver",
            SOLVERS,
            format_func=SOLVERS.__getitem__,
            key="solving:solver",
            help="It has the first try at a small mill. Fibreplan's own search does the rest, whichever you choose.",
            persist_state="session",
        )
        st.selectbox(
            "Prove the plan to within", GAPS, format_func=GAPS.__getitem__, key="solving:gap", persist_state="session"
        )
        st.number_input(
            "Time limit for a plan, in seconds", 1, 3600, 60, 30, key="solving:time_limit", persist_state="session"
        )


def _owned(question: Hashable) -> Hashable:
    study = work.current().study
    return study.id if study else _visitor(), question


def _visitor() -> str:
    return str(st.session_state.setdefault("visitor", uuid4().hex))


def find(question: Hashable) -> engine.Job | None:
    with _lock:
        return _jobs.get(_owned(question))


def forget(question: Hashable) -> None:
    with _lock:
        _jobs.pop(_owned(question), None)


def release(slot: str) -> None:
    """Stop a slot's job if it is unfinished: nobody is waiting for it any more."""
    key, last = st.session_state.get(f"slot:{slot}", (None, None))
    shared = [name for name, held in st.session_state.items() if str(name).startswith("slot:") and held[1] is last]
    # A quick job is let finish, since stopping one costs its warm process.
    if last and len(shared) == 1 and not last.wait(max(0.5 - last.seconds, 0)):
        last.stop()
        with _lock:
            _jobs.pop(key, None)


def job(slot: str, question: Hashable, function: Callable[..., Any], /, *args: Any, **options: Any) -> engine.Job:
    """The job that answers `question`. A tab runs one in each slot, so this stops the slot's unfinished last one."""
    key = _owned(question)
    if st.session_state.get(f"slot:{slot}", (key,))[0] != key:
        release(slot)
    with _lock:
        if key not in _jobs:
            _jobs[key] = engine.Job(function, *args, visitor=_visitor(), **options)
        _jobs.move_to_end(key)
        current = _jobs[key]
        for old in [old for old, other in _jobs.items() if other.done][: max(len(_jobs) - KEPT_JOBS, 0)]:
            del _jobs[old]
    st.session_state[f"slot:{slot}"] = key, current
    return current


def follow(
    job: engine.Job, question: Hashable, words: Callable[[Any], str], news: Callable[[Any], object] = bool
) -> Any:
    """Show a job's progress and Stop, or how it ended. The page is redrawn when `news` of the result changes."""
    job.wait(max((0.6 if st.session_state.get("warm") else 3) - job.seconds, 0))  # a quick answer needs no progress bar
    st.session_state["warm"] = True
    done, result, drawn = job.done, job.result, job.seconds

    @st.fragment(run_every=0.5)
    def live() -> None:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            state = "Waiting for a free solver." if job.queued else f"**Working, {duration(job.seconds)}.**"
            st.markdown(f"{state} {md(words(job.result)) if job.result is not None else ''}", width="stretch")
            st.button("Stop", key=f"stop:{id(job)}", icon=":material/stop:", on_click=job.stop)
        is_due = job.seconds > drawn + REDRAW_SECONDS
        if job.done or (job.result is not None and (result is None or (is_due and news(job.result) != news(result)))):
            st.rerun()

    with st.container():
        if not done:
            live()
        elif job.error or job.stopped:
            with st.container(horizontal=True, vertical_alignment="center"):
                if isinstance(job.error, engine.PackError):
                    st.error("  \n".join(md(sentence(str(problem))) for problem in job.error.problems[:10]))
                elif isinstance(job.error, ImportError):
                    st.error(md(sentence(str(job.error))))
                elif job.error:
                    st.error(md(f"The solver broke down ({job.error}). Your work is safe."))
                else:
                    st.info(f"Stopped after {duration(job.seconds)}.")
                label = "Try again" if job.error else "Carry on"
                st.button(label, key=f"again:{id(job)}", on_click=forget, args=(question,))
    return result


def _question(pack: engine.Pack, scenario: str | None) -> Hashable:
    return "plan", pack.fingerprint, scenario, settings()["solver"], settings()["gap"]


def known(pack: engine.Pack, scenario: str | None) -> engine.Plan | None:
    """The plan, if its search is over."""
    earlier = find(_question(pack, scenario))
    return earlier.result if earlier and earlier.done else None


def finished(pack: engine.Pack, scenario: str | None, slot: str) -> engine.Plan:
    """Shows nothing once the search is over. Until then it shows its progress, and the page stops here."""
    if found := known(pack, scenario):
        return found
    with st.container():
        found, done = plan(pack, scenario, slot)
    if found and done:
        st.rerun()
    st.stop()


def plan(
    pack: engine.Pack, scenario: str | None = None, slot: str = "plan", near: engine.Plan | None = None
) -> tuple[engine.Plan | None, bool]:
    """The best plan so far for exactly this data, and whether the search is over.

    It starts from the plan that it is to be `near`, or else from the last one.
    """
    question, earlier = (
        _question(pack, scenario),
        (st.session_state.get(f"slot:{name}", (None, None))[1] for name in (slot, "plan")),
    )
    starts = (near, *(last.result for last in earlier if last))
    start = next((each for each in starts if each and each.tables), None)
    solving = job(slot, question, engine.solve, pack, scenario, start=start, **settings())
    if start and start.seconds < QUICK_SECONDS:  # then so will this be, and drawing its progress would only slow it
        solving.wait(max(QUICK_SECONDS - solving.seconds, 0))
    result: engine.Plan | None = follow(solving, question, progress_words, lambda plan: plan.profit)
    done = solving.done and result is solving.result
    if done and result and result.status in ("feasible", "no_solution") and not (solving.stopped or solving.error):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(
                f"The search ended after {duration(solving.seconds)}. The time limit is under Solver in the sidebar."
            )
            st.button("Search again", key=f"longer:{slot}", on_click=forget, args=(question,))
    return result, done
