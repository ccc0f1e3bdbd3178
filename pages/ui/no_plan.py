"""What the page says when there is no plan, with a button for each way out."""

import streamlit as st

import engine
from pages.ui import frame, work
from pages.ui.editors.conflicts import mend_label
from pages.ui.tables import show_problems, show_warnings
from pages.ui.text import md, sentence


def show(plan: engine.Plan, can_mend: bool = True) -> None:
    st.error(md(engine.summary(plan)[0]), icon=":material/error:")
    errors = [problem for problem in plan.problems if problem.severity == "error"]
    if plan.status != "infeasible":
        show_problems(errors)
        table = next((problem.table for problem in errors if problem.table), "products")
        frame.link("Data", "Mend the data", section="Problems" if work.current().errors else "Tables", table=table)
    for index, problem in enumerate(errors if plan.status == "infeasible" else ()):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(f"{md(sentence(problem.message))}.  \n:small[{md(problem.place)}]", width="stretch")
            if problem.changes and can_mend:
                st.button(md(mend_label(problem)), key=f"conflict:{index}", on_click=_apply, args=(problem.changes,))
    show_warnings(plan)


def _apply(changes: tuple[engine.Change, ...]) -> None:
    """To the scenario if one is chosen, so that the base data stays as it is. Lines are the mill's in any scenario."""
    if changes[-1].column == "line":
        work.change(
            "separate lines",
            lambda pack: engine.edit.apply(
                engine.edit.upgrade(pack), [each for each in changes if each.column == "line"]
            ),
        )
    elif scenario := work.current().scenario:
        work.change("mending a conflict", lambda pack: engine.edit.add_changes(pack, scenario, changes))
    else:
        work.change("mending a conflict", lambda pack: engine.edit.apply(pack, changes))
