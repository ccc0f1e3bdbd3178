"""A grid with fixed rows and columns, whose cells are typed or pasted as text and handed to an edit."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal
from uuid import uuid4

import pandas as pd
import streamlit as st

import engine
from pages.ui import work
from pages.ui.editors import marks
from pages.ui.editors.grid import cell_text, mention_commas
from pages.ui.text import md, sentence

Typed = Mapping[int, Mapping[str, str | None]]
"""By the position of the row, and the heading of the column."""


@dataclass
class _Shown:
    """As with `grid`, the editor is fed a snapshot, so that it keeps its place from one typed cell to the next."""

    key: str
    settings: object
    frame: pd.DataFrame
    saved: dict[tuple[int, str], str | None] = field(default_factory=dict)
    """What has been typed over the snapshot, by row and column."""
    refusal: str = ""
    """Why the cells typed since couldn't be saved. They stay, to be put right."""

    def shows(self, frame: pd.DataFrame) -> bool:
        """Whether it looks like this, with what was typed."""
        seen = self.frame.copy()
        for (row, column), text in self.saved.items():
            seen.loc[row, column] = text or None
        return bool(seen.map(_plain).equals(frame.map(_plain)))


def _plain(text: object) -> str:
    """So that 1200.50 looks like 1,200.5."""
    if not isinstance(text, str):
        return ""
    text = text.strip().replace(",", "")
    return text.rstrip("0").rstrip(".") if "." in text else text


def matrix(
    name: str,
    labels: pd.DataFrame,
    cells: pd.DataFrame,
    what: str,
    edit: Callable[[engine.Pack, Typed], engine.Pack] | None = None,
    assumed: Callable[[int, str], bool] | None = None,
    upgrade: bool = True,
) -> None:
    """`labels` are the columns on the left, which can't be edited. Without an `edit`, nothing can.

    `assumed` says whether a cell holds an assumed figure, by the position of its row and the heading of its column.
    With `upgrade`, the edit needs the latest format.
    """
    headings = [*labels.columns, *cells.columns]
    rows = [[*left, *_texts(right)] for left, right in zip(labels.to_numpy(), cells.to_numpy(object))]
    for position, row in enumerate(rows):
        for index in range(labels.shape[1], len(headings)):
            if assumed and assumed(position, headings[index]):
                row[index] = marks.marked(row[index])
    # By position, since a user's name may be any heading.
    frame = pd.DataFrame(rows, columns=[str(index) for index in range(len(headings))], dtype="str")
    config = {
        column: st.column_config.TextColumn(heading, disabled=True, pinned=len(headings) > 9)
        if index < labels.shape[1]
        else st.column_config.TextColumn(heading, alignment="right")
        for index, (column, heading) in enumerate(zip(frame.columns, headings))
    }
    height: int | Literal["content"] = 460 if len(frame) > 12 else "content"
    if edit is None:
        st.dataframe(frame, hide_index=True, column_config=config, placeholder="", height=height)
        return
    settings = headings, work.current().cancelled
    shown: _Shown | None = st.session_state.get(f"matrix:{name}")
    if not shown or shown.settings != settings or shown.key not in st.session_state or not shown.shows(frame):
        shown = st.session_state[f"matrix:{name}"] = _Shown(f"matrix-{uuid4().hex}", settings, frame)
    st.data_editor(
        shown.frame,
        key=shown.key,
        hide_index=True,
        placeholder="",
        height=height,
        column_config=config,
        on_change=_save,
        args=(shown, headings, what, edit, upgrade),
    )
    if shown.refusal:
        st.error(md(f"Not saved yet. {sentence(shown.refusal)}."))


def _texts(row: Sequence[object]) -> list[object]:
    """A row in cents shows both digits throughout, so that 619.70 lines up with 638.87."""
    numbers = [cell for cell in row if isinstance(cell, float) and math.isfinite(cell)]
    cents = any(round(cell, 1) != cell for cell in numbers) and all(round(cell, 2) == cell for cell in numbers)
    return [
        "no limit" if cell == math.inf else f"{cell:,.2f}" if cents and cell in numbers else cell_text(cell)
        for cell in row
    ]


def _save(
    shown: _Shown, headings: list[str], what: str, edit: Callable[[engine.Pack, Typed], engine.Pack], upgrade: bool
) -> None:
    edits = st.session_state[shown.key]["edited_rows"]
    cells = {(int(row), column): text for row, own in edits.items() for column, text in own.items()}
    # A cell that is typed back to what the snapshot holds may drop out of the edits.
    cells = {place: shown.frame.fillna("").loc[place] for place in shown.saved} | cells
    typed: dict[int, dict[str, str | None]] = {}
    for (row, column), text in cells.items():
        if ((row, column), text) not in shown.saved.items():
            typed.setdefault(row, {})[headings[int(column)]] = marks.unmarked(text)
    mention_commas(text for own in typed.values() for text in own.values())
    try:
        edit(work.current().latest if upgrade else work.current().pack, typed)
    except engine.PackError as error:
        shown.refusal = str(error)
        return
    work.change(what, lambda pack: edit(pack, typed), upgrade=upgrade)
    shown.saved, shown.refusal = cells, ""
