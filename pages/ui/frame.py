"""What every page begins with. A link may open any page first, so none relies on app.py."""

from pathlib import Path

import streamlit as st


def begin(title: str) -> None:
    st.set_page_config(
        page_title=f"{title} · Fibreplan", page_icon=":material/forest:", layout="wide", initial_sidebar_state=270
    )
    st.html(Path(__file__).with_name("style.css"))
    st.sidebar.title("Fibreplan", anchor=False)
