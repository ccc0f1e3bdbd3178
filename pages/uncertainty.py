"""The Uncertainty page."""

import streamlit as st

from pages.ui import frame, moved, work
from pages.ui.questions import uncertainty

SECTIONS = {
    "Hedged plan": uncertainty.hedged_plan,
    "Stress test": uncertainty.stress_test,
    "Futures and ranges": uncertainty.inputs,
}

current = work.current()
if current.sample and not uncertainty.has_futures(current.pack) and not st.session_state.get("shown_futures"):
    work.open_work(sample=next(name for name, pack in work.samples().items() if uncertainty.has_futures(pack)))
    st.session_state["toast"] = f"'{current.name}' has no futures, so here is a sample that does."
st.session_state["shown_futures"] = True
current = frame.begin("Uncertainty")
frame.heading(current)
frame.what_if(current, hold=False)
frame.sections(SECTIONS, "risk", moved.applied(current, hold=False))
