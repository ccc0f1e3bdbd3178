"""The model as an MPS file, for another solver."""

import streamlit as st

import engine
from engine.wording.words import file_name
from pages.ui import solving, work
from pages.ui.text import md

FORMS = {False: "CPLEX, Gurobi, HiGHS or SCIP", True: "CBC or GLPK"}


def show(current: work.Work) -> None:
    if not st.toggle("Export the model, for another solver"):
        return
    minimise = st.radio("Solver that will read it", FORMS, format_func=FORMS.__getitem__, horizontal=True)
    question = "mps", current.pack.fingerprint, current.scenario, minimise
    job = solving.job("mps", question, engine.write_mps, current.pack, current.scenario, minimise=minimise)
    if text := solving.follow(job, question, lambda _: ""):
        name = file_name(f"{current.name} {current.scenario or ''}")
        if current.scenario:
            st.caption(md(f"With the scenario '{current.scenario}', as chosen on the Plan page."))
        if minimise:
            name += " (minimise)"
            st.caption(
                "This file minimises minus the profit, so change the sign of the solver's answer. "
                'Run `cbc "FILE.mps" solve` or `glpsol --freemps "FILE.mps"`.'
            )
        else:
            st.caption("This file maximises the profit. CBC would give a wrong answer, and GLPK would refuse it.")
        st.download_button("Download as MPS", text, f"{name}.mps", icon=":material/download:", on_click="ignore")
