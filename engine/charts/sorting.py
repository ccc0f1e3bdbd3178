"""A source's sorting options as bars: what each yields, and what it costs."""

import math

import plotly.graph_objects as go

from engine.charts.style import ACCENT, BAD, INK, base_figure, escape, note_figure, theme, wrap
from engine.pack.mill import mill_of
from engine.pack.pack import Pack
from engine.wording.words import money, percent

_GRADES = ("#8fc7a6", "#ecc06b", "#93b8e6", "#e3a08f", "#c3a6dc", "#a9d3d6", "#cfd18a", "#e6a8c6")


def sorting_bars(pack: Pack, source: str, *, dark: bool = False) -> go.Figure:
    options = list(dict.fromkeys(row.option for row in mill_of(pack).options_of[source]))
    rows = [
        row for row in mill_of(pack).sorting_grades if row.source == source and row.option in options and row.share > 0
    ]
    if not rows:
        return note_figure("Add grades to an option to see its bar.", dark)
    figure, currency = base_figure(50 + 44 * len(options), dark), pack.setting("currency")
    for index, grade in enumerate(dict.fromkeys(row.product for row in rows)):
        own = [row for row in rows if row.product == grade]
        figure.add_bar(
            y=[options.index(row.option) for row in own],
            x=[row.share for row in own],
            text=[f"{escape(grade)}<br>{percent(row.share)}" for row in own],
            hovertext=[escape(f"{grade}: {percent(row.share)}") for row in own],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": INK, "size": 12},
            marker={"color": _GRADES[index % len(_GRADES)], "line": {"color": theme(dark).page, "width": 1}},
        )
    costs = [sum(row.share * row.cost for row in rows if row.option == option) for option in options]
    labels = [escape(money(cost, currency)) if math.isfinite(cost) else "" for cost in costs]
    figure.add_bar(y=list(range(len(options))), x=costs, xaxis="x2", text=labels, hovertext=labels, marker_color=ACCENT)
    figure.update_traces(orientation="h", hoverinfo="text")
    figure.add_vline(x=1, line={"color": BAD, "dash": "dot", "width": 1})
    above = {"side": "top", "showticklabels": False, "showgrid": False, "zeroline": False, "fixedrange": True}
    return figure.update_layout(
        barmode="stack",
        bargap=0.15,
        margin_t=26,
        xaxis=above | {"domain": [0, 0.78], "title": {"text": "Grades, as shares of the wood taken", "standoff": 4}},
        xaxis2=above | {"domain": [0.8, 1], "title": {"text": "Cost of a unit", "standoff": 4}},
        yaxis={
            "range": [len(options) - 0.5, -0.5],
            "tickvals": list(range(len(options))),
            "ticktext": ["<br>".join(wrap(option, 26)) + " " for option in options],
            "showgrid": False,
            "zeroline": False,
        },
    )
