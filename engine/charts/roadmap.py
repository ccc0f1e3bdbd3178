"""The roadmap as a timeline: what each line does, and when that changes."""

from collections import defaultdict
from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.charts.style import (
    ACCENT,
    BAD,
    GOOD,
    LEGEND,
    NEUTRAL,
    WARNING,
    base_figure,
    escape,
    note_figure,
    theme,
    translucent,
    wrap,
)

_SHADES = {"Runs": ACCENT, "Runs, new or rebuilt": GOOD, "Idle": WARNING, "Closed": NEUTRAL}
_MARKS = {
    "build": ("Build or rebuild", "diamond", GOOD),
    "replace": ("Build or rebuild", "diamond", GOOD),
    "idle": ("Make idle", "square", WARNING),
    "restart": ("Restart", "triangle-right", ACCENT),
    "close": ("Close", "x", BAD),
}
_LETTERS = 105
"""How many fit across the whole timeline."""


@dataclass
class _Spell:
    """A run of periods in which a line stays as it is."""

    row: int
    start: float
    end: float
    state: str
    system: str
    line: str
    change: str
    words: str

    @property
    def label(self) -> str:
        if self.state in ("Idle", "Closed"):
            return self.state
        return "" if self.system == self.line else self.system


def roadmap_chart(roadmap: Analysis, *, dark: bool = False) -> go.Figure:
    """A row for each line, site by site, with a mark at each move. `roadmap` is from `analysis.roadmap`."""
    timeline = roadmap.tables.get("timeline")
    if timeline is None or timeline.empty:
        return note_figure("There is no plan to draw." if timeline is None else "This plan has no systems.", dark)
    labels, spells = _rows(timeline, roadmap.tables["moves"])
    periods, colours = timeline.drop_duplicates("period"), theme(dark)
    end = float((periods["start"] + periods["years"]).max())
    figure = base_figure(92 + 28 * len(labels), dark)
    for state, shade in _SHADES.items():
        if own := [spell for spell in spells if spell.state == state]:
            figure.add_bar(
                name=state,
                orientation="h",
                y=[spell.row for spell in own],
                base=[spell.start for spell in own],
                x=[spell.end - spell.start for spell in own],
                width=0.74,
                marker={"color": translucent(shade, 0.16 if state == "Closed" else 0.42), "line": {"width": 0}},
                text=[_fitted(spell.label, (spell.end - spell.start) / end) for spell in own],
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                textfont={"size": 12, "color": colours.text},
                hovertext=[escape(spell.words) for spell in own],
            )
    for mark in dict.fromkeys(_MARKS.values()):
        if own := [spell for spell in spells if _MARKS.get(spell.change) == mark]:
            name, symbol, shade = mark
            figure.add_scatter(
                name=name,
                mode="markers",
                x=[spell.start for spell in own],
                y=[spell.row for spell in own],
                marker={"symbol": symbol, "color": shade, "size": 13, "line": {"color": colours.page, "width": 1}},
                cliponaxis=False,
                hovertext=[escape(spell.words) for spell in own],
            )
    letters = max(round(_LETTERS * periods["years"].min() / end), 6)
    figure.update_traces(hoverinfo="text")
    figure.update_layout(barmode="overlay", showlegend=True, margin={"t": 34, "b": 44, "r": 20})
    figure.update_layout(legend=LEGEND | {"y": 0, "yanchor": "top"})
    figure.update_xaxes(
        side="top",
        range=[0, end],
        tickvals=periods["start"],
        ticktext=["<br>".join(wrap(name, letters)) for name in periods["period"]],
        zeroline=False,
    )
    return figure.update_yaxes(
        tickvals=list(range(len(labels))),
        ticktext=labels,
        ticklabelstandoff=12,
        range=[len(labels) - 0.3, -0.6],
        showgrid=False,
        zeroline=False,
    )


def _fitted(text: str, share: float) -> str:
    room = int(share * _LETTERS) - 2
    return wrap(text, room, lines=1)[0] if room >= min(len(text), 8) and text else ""


def _rows(timeline: pd.DataFrame, moves: pd.DataFrame) -> tuple[list[str], list[_Spell]]:
    """Each row's label, among them a heading for each site, and the spells."""
    if "site" not in timeline:
        timeline, moves = timeline.assign(site=""), moves.assign(site="")
    sentences = defaultdict(list)  # lines of different stages may share a name
    for move in moves.itertuples():
        sentences[move.site, move.line, move.period, move.kind].append(move.move)
    labels, spells = list[str](), list[_Spell]()
    for site, lines in timeline.groupby("site", sort=False):
        if site:
            labels.append(f"<b>{wrap(site, 36, lines=1)[0]}</b>")
        for (line, _), periods in lines.groupby(["line", "stage"], sort=False):
            is_new, place = False, len(labels)
            for row in periods[periods["state"] != "none"].itertuples():
                is_new = is_new or row.change in ("build", "replace")
                state = {"idle": "Idle", "closed": "Closed"}.get(
                    row.state, "Runs, new or rebuilt" if is_new else "Runs"
                )
                if spells and spells[-1].row == place and not row.change:
                    spells[-1].end = row.start + row.years
                    continue
                words = f"{row.system or line} {'runs' if row.state == 'run' else f'is {row.state}'}."
                if row.change:
                    words = sentences[site, line, row.period, row.change].pop(0)
                spells.append(
                    _Spell(place, row.start, row.start + row.years, state, row.system, line, row.change, words)
                )
            labels.append(wrap(line, 36, lines=1)[0])
    return labels, spells
