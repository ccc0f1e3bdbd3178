"""Charts of a sweep and of a tornado."""

import math
from itertools import pairwise

import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.charts.style import (
    ACCENT,
    BAD,
    INK,
    SERIES,
    WARNING,
    base_figure,
    escape,
    money_axis,
    note_figure,
    theme,
    wrap,
)
from engine.wording.words import money, percent


def sweep_chart(sweep: Analysis, *, dark: bool = False) -> go.Figure:
    """The profit curve of one lever or the map of two, with each plan's number."""
    points = sweep.tables["points"]
    if points["profit"].isna().all():
        return note_figure("No point has a plan.", dark)
    figure = base_figure(430, dark)
    axes = [
        {
            "title": {"text": escape(label), "standoff": 8},
            "tickformat": ".3~%" if kind == "sorting_premium" else "+.3~%",
        }
        for label, kind in zip(sweep.figures["levers"], sweep.figures["kinds"])
    ]
    hovers = [
        ", ".join(
            f"{escape(label)} {percent(value, exact=True)}"
            for label, value in zip(sweep.figures["levers"], (row.x, row.y))
        )
        + (f"<br>Plan {row.plan:.0f}: {escape(money(row.profit, sweep.currency))}" if row.plan > 0 else "<br>No plan")
        for row in points.itertuples()
    ]
    figure.update_layout(xaxis=axes[0] | {"zeroline": False}, margin={"t": 36, "r": 30})
    if len(axes) == 1:
        _curve(figure, sweep, hovers, dark)
    else:
        _map(figure.update_layout(yaxis=axes[1]), sweep, hovers, dark)
    return figure.update_traces(hoverinfo="text")


def _curve(figure: go.Figure, sweep: Analysis, hovers: list[str], dark: bool) -> None:
    points, muted = sweep.tables["points"], theme(dark).muted
    scale, title = money_axis(points["profit"].abs().max(), sweep.currency)
    figure.add_scatter(x=points["x"], y=points["profit"] / scale, mode="lines", line={"color": muted, "width": 1.5})
    points = points.assign(hover=hovers)
    for number, own in points.groupby("plan"):
        marker = {"color": SERIES[(int(number) - 1) % len(SERIES)], "size": 9}
        figure.add_scatter(
            x=own["x"],
            y=own["profit"] / scale,
            mode="markers",
            marker=marker,
            hovertext=own["hover"],
            name=f"Plan {number:.0f}",
        )
    if len(failed := points[points["profit"].isna()]):
        floor = [points["profit"].min() / scale] * len(failed)
        marker = {"color": BAD, "size": 9, "symbol": "x"}
        figure.add_scatter(
            x=failed["x"], y=floor, mode="markers", marker=marker, hovertext=failed["hover"], name="No plan"
        )
    span, last = points["x"].max() - points["x"].min(), -math.inf
    for row in sweep.tables["break_evens"].itertuples():
        figure.add_vline(x=row.at, line={"color": muted, "dash": "dot", "width": 1})
        if row.at - last > span / 18:  # room for its label
            last = row.at
            figure.add_annotation(
                text=percent(row.at, exact=True), x=row.at, y=1, yref="paper", yanchor="bottom", showarrow=False
            )
    if not span:
        figure.update_xaxes(range=[points["x"].iloc[0] - 0.05, points["x"].iloc[0] + 0.05])
    figure.data[0].showlegend = False
    figure.update_layout(
        showlegend=True, yaxis={"title": {"text": f"Profit, {title}", "standoff": 8}, "tickformat": ",~r"}
    )


def _map(figure: go.Figure, sweep: Analysis, hovers: list[str], dark: bool) -> None:
    points = sweep.tables["points"].assign(hover=hovers)
    scale, title = money_axis(points["profit"].abs().max(), sweep.currency)
    profit, plan, hover = (points.pivot(index="y", columns="x", values=name) for name in ("profit", "plan", "hover"))
    figure.add_heatmap(
        x=profit.columns,
        y=profit.index,
        z=profit / scale,
        text=plan.map(lambda number: f"{number:.0f}" if number > 0 else "").to_numpy(),
        texttemplate="%{text}",
        hovertext=hover.to_numpy(),
        colorscale=[[0, "#f3e9d2"], [0.5, "#8fc7a6"], [1, "#1b6f5a"]],
        colorbar={"title": {"text": f"Profit,<br>{title}"}, "outlinewidth": 0},
    )
    # A line between any two neighbours whose plans differ.
    edges = [
        [v[0] - (v[1] - v[0]) / 2, *((a + b) / 2 for a, b in pairwise(v)), v[-1] + (v[-1] - v[-2]) / 2]
        if len(v) > 1
        else [v[0]] * 2
        for v in (list(plan.columns), list(plan.index))
    ]
    numbers, path = plan.fillna(0).to_numpy(), []
    for j, row in enumerate(numbers):
        for i, number in enumerate(row):
            corner = edges[0][i], edges[1][j]
            if i and number != row[i - 1]:
                path += [corner, (edges[0][i], edges[1][j + 1]), (None, None)]
            if j and number != numbers[j - 1][i]:
                path += [corner, (edges[0][i + 1], edges[1][j]), (None, None)]
    figure.add_scatter(x=[x for x, _ in path], y=[y for _, y in path], mode="lines", line={"color": INK, "width": 2})
    figure.update_xaxes(showgrid=False, range=[edges[0][0], edges[0][-1]])
    figure.update_yaxes(showgrid=False, zeroline=False, range=[edges[1][0], edges[1][-1]])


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
        legend={"orientation": "h", "x": 0.5, "xanchor": "center", "y": 1, "yanchor": "bottom"},
        margin_t=36,
        xaxis={"title": {"text": f"Change in profit, {title}", "standoff": 8}, "tickformat": "+,~r"},
        yaxis={
            "tickvals": table.index,
            "ticktext": ["<br>".join(wrap(label, 44)) + " " for label in table["input"]],
            "range": [len(table) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        },
    )
