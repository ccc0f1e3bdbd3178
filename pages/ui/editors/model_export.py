"""The model as an MPS file, for another solver."""

import streamlit as st

import engine
from engine.words import file_name
from pages.ui import solving, work
from pages.ui.text import md


def show(current: work.Work) -> None:
    if st.toggle("Export the model, for CPLEX or Gurobi"):
        question = "mps", current.pack.fingerprint, current.scenario
        job = solving.job("mps", question, engine.write_mps, current.pack, current.scenario)
        if text := solving.follow(job, question, lambda _: ""):
            name = file_name(f"{current.name} {current.scenario or ''}")
            if current.scenario:
                st.caption(md(f"With the scenario '{current.scenario}', as chosen on the Plan page."))
            st.download_button("Download as MPS", text, f"{name}.mps", icon=":material/download:", on_click="ignore")
