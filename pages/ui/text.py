"""Users' words on the page, as text and never as markup."""

import html
import re
from collections.abc import Iterable

import streamlit as st

# Streamlit turns these into emoji, links, arrows and dashes even when they are escaped, unless they are kept apart.
_REPLACED = re.compile(r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?<=\S)(?=@)|(?<=[-<>~])(?=[-=>])", re.IGNORECASE)


def md(text: object) -> str:
    """For any Streamlit argument that renders Markdown: labels, captions, alerts, help."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", _REPLACED.sub("\u2060", " ".join(str(text).split())))


def bullets(lines: Iterable[str]) -> None:
    items = "".join(f"<li>{html.escape(line)}</li>" for line in lines)
    st.html(f'<ul class="sentences">{items}</ul>')


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
