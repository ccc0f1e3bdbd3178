"""The inputs that move the profit most."""

import math

import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.charts.style import ACCENT, LEGEND, WARNING, base_figure, escape, measure_of, money_axis, note_figure, wrap
from engine.wording.words import money, percent


def tornado_chart(tornado: Analysis, *, dark: bool = False) -> go.Figure:
    table, swing = tornado.tables["inputs"], percent(tornado.figures["swing"])
    if table.empty:
        return note_figure("There is no input to rank.", dark)
    figure = base_figure(100 + 32 * len(table), dark)
    ends = table[["profit_change_if_lower", "profit_change_if_higher"]]
    scale, title = money_axis(ends.abs().max(axis=None), tornado.currency)
    for column, name, shade in zip(ends, (f"{swing} lower", f"{swing} higher"), (WARNING, ACCENT)):
        texts = [
            "no plan" if math.isnan(v) else escape(money(v, tornado.currency, short=True, signed=True))
            for v in ends[column]
        ]
        figure.add_bar(y=table.index, x=ends[column].fillna(0) / scale, name=name, marker_color=shade, hovertext=texts)
    figure.update_traces(orientation="h", hoverinfo="text+name")
    return figure.update_layout(
        barmode="group",
        bargap=0.25,
        showlegend=True,
        legend=LEGEND,
        margin_t=36,
        xaxis={"title": {"text": f"Change in {measure_of(tornado)}, {title}", "standoff": 8}, "tickformat": "+,~r"},
        yaxis={
            "tickvals": table.index,
            "ticktext": ["<br>".join(wrap(label, 44)) + " " for label in table["input"]],
            "range": [len(table) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
    )
