"""The inputs that move the profit most."""

import math
import re

import plotly.graph_objects as go

from engine.analysis.levers import KINDS, Scale
from engine.analysis.result import Analysis
from engine.charts.style import (
    ACCENT,
    LEGEND,
    WARNING,
    base_figure,
    escape,
    measure_of,
    money_axis,
    note_figure,
    theme,
    wrap,
)
from engine.wording.words import money, percent

_FLIP = "◆"


def tornado_chart(tornado: Analysis, *, dark: bool = False) -> go.Figure:
    """A diamond marks each end at which the plan takes another decision."""
    table, swing = tornado.tables["inputs"], percent(tornado.figures["swing"])
    if table.empty:
        return note_figure("There is no input to rank.", dark)
    notes = []
    if table["plan_changes"].any():
        notes.append(f"{_FLIP} A decision flips at that end.")
    if any(_is_yield(label) for label in table["input"]):
        notes.append("A yield moves by a point for each 10 %.")
    figure = base_figure(100 + 32 * len(table) + 22 * bool(notes), dark)
    ends = table[["profit_change_if_lower", "profit_change_if_higher"]]
    scale, title = money_axis(ends.abs().max(axis=None), tornado.currency)
    for column, name, shade in zip(ends, (f"{swing} lower", f"{swing} higher"), (WARNING, ACCENT)):
        texts = [
            "no plan" if math.isnan(v) else escape(money(v, tornado.currency, short=True, signed=True))
            for v in ends[column]
        ]
        flips = table[column.replace("profit_change", "decisions")]
        figure.add_bar(
            y=table.index,
            x=ends[column].fillna(0) / scale,
            name=name,
            marker_color=shade,
            text=["no plan" if math.isnan(end) else _FLIP if flip else "" for end, flip in zip(ends[column], flips)],
            hovertext=[
                "<br>".join([text, *(wrap(flip, 60, lines=8) if flip else ())]) for text, flip in zip(texts, flips)
            ],
        )
    figure.update_traces(
        orientation="h", hoverinfo="text+name", textposition="outside", constraintext="none", cliponaxis=False
    )
    figure.update_traces(textfont={"size": 12, "color": theme(dark).text})
    title = f"Change in {measure_of(tornado)}, {title}"
    if notes:
        title += f'<br><span style="font-size:12px;color:{theme(dark).muted}">{" ".join(notes)}</span>'
    return figure.update_layout(
        barmode="group",
        bargap=0.25,
        showlegend=True,
        legend=LEGEND,
        margin={"t": 36, "r": 30, "b": 50 + 22 * bool(notes)},
        xaxis={"title": {"text": title, "standoff": 8}, "tickformat": "+,~r"},
        yaxis={
            "tickvals": table.index,
            "ticktext": [
                "<br>".join(wrap(label, 44)) + f" {_FLIP}" * flips + " "
                for label, flips in zip(table["input"], table["plan_changes"])
            ],
            "range": [len(table) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
    )


def _is_yield(label: str) -> bool:
    """Whether it is the label of a lever that moves by points."""
    return any(
        label == kind.label_for_all or re.fullmatch(".+".join(map(re.escape, kind.label.split("{}"))), label)
        for kind in KINDS.values()
        if kind.scale is Scale.POINTS
    )
