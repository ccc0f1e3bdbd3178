"""The chart of a sweep."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.charts.style import (
    ACCENT,
    BAD,
    INK,
    NEUTRAL,
    SERIES,
    base_figure,
    escape,
    measure_of,
    money_axis,
    note_figure,
    theme,
    translucent,
)
from engine.wording.words import money, percent, quantity

_PALE = "#f4f1ea"


class _Lever(NamedTuple):
    label: str
    scale: str
    unit: str
    currency: str

    @property
    def is_amount(self) -> bool:
        return self.scale in ("money", "quantity")

    def words(self, value: float) -> str:
        if self.scale == "money":
            return money(value, self.currency, short=True)
        if self.scale == "points":
            return percent(value, signed=True, exact=True).replace("%", "point" if abs(value) == 0.01 else "points")
        return quantity(value, self.unit) if self.is_amount else percent(value, exact=True)

    def axis(self, low: float, high: float) -> dict[str, Any]:
        title, ticks = self.label, ".3~%" if self.scale == "share" else "+.3~%"
        if self.is_amount:
            unit = self.unit if self.scale == "quantity" else " per ".join(filter(None, (self.currency, self.unit)))
            title, ticks = f"{self.label}, {unit}", ",~r"
        axis: dict[str, Any] = {"title": {"text": escape(title), "standoff": 8}, "tickformat": ticks}
        if self.scale == "points":
            values = _round_steps(low, high)
            axis |= {"tickvals": values, "ticktext": [self.words(value) for value in values]}
        return axis


def _round_steps(low: float, high: float) -> list[float]:
    """At most nine round values from low to high."""
    if low == high:
        return [low]
    power = 10 ** math.floor(math.log10((high - low) / 8))
    step = next(power * factor for factor in (1, 2, 5, 10) if (high - low) / (power * factor) <= 8.001)
    return [round(i * step, 9) for i in range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)]


def _levers(sweep: Analysis) -> list[_Lever]:
    labels = sweep.figures["levers"]
    units = sweep.figures.get("units", [""] * len(labels))
    return [_Lever(*lever, sweep.currency) for lever in zip(labels, sweep.figures["scales"], units)]


def sweep_chart(sweep: Analysis, *, dark: bool = False) -> go.Figure:
    """The profit curve of one lever or the map of two, with each plan's number."""
    points = sweep.tables["points"]
    if points["profit"].isna().all():
        return note_figure("No point has a plan.", dark)
    figure = base_figure(430, dark)
    levers = _levers(sweep)
    axes = [lever.axis(points[name].min(), points[name].max()) for lever, name in zip(levers, "xy")]
    hovers = [
        ", ".join(escape(f"{lever.label} {lever.words(value)}") for lever, value in zip(levers, (row.x, row.y)))
        + (f"<br>Plan {row.plan:.0f}: {escape(money(row.profit, sweep.currency))}" if row.plan > 0 else "<br>No plan")
        for row in points.itertuples()
    ]
    figure.update_layout(xaxis=axes[0] | {"zeroline": False}, margin={"t": 36, "r": 30})
    if len(axes) == 1:
        _curve(figure, sweep, hovers, dark)
        if len(sweep.tables.get("abatement", ())):
            _abatement(figure, sweep, levers[0])
    else:
        _map(figure.update_layout(yaxis=axes[1]), sweep, hovers, dark)
    return figure.update_traces(hoverinfo="text").update_traces(hoverinfo="skip", selector={"name": "Today"})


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
    (lever,), (today,) = _levers(sweep), sweep.figures["today"]
    for row in sweep.tables["break_evens"].itertuples():
        figure.add_vline(x=row.at, line={"color": muted, "dash": "dot", "width": 1})
        if row.at - last > span / (9 if lever.is_amount or lever.scale == "points" else 18):  # room for its label
            last = row.at
            figure.add_annotation(
                text=escape(lever.words(row.at)), x=row.at, y=1, yref="paper", yanchor="bottom", showarrow=False
            )
    if today is not None and points["x"].min() <= today <= points["x"].max():
        figure.add_vline(x=today, line={"color": muted, "width": 1})
        figure.add_annotation(
            text="Today", x=today, y=0, yref="y domain", xanchor="left", yanchor="bottom", xshift=3, showarrow=False
        )
    if not span:
        only = points["x"].iloc[0]
        room = 0.05 * (max(abs(only), 20) if lever.is_amount else 1)
        figure.update_xaxes(range=[only - room, only + room])
    figure.data[0].showlegend = False
    figure.update_layout(
        showlegend=True,
        yaxis={"title": {"text": f"{measure_of(sweep).capitalize()}, {title}", "standoff": 8}, "tickformat": ",~r"},
    )


def _abatement(figure: go.Figure, sweep: Analysis, cap: _Lever) -> None:
    """Under the curve, what a unit avoided costs in the step down to each cap."""
    steps, grid = sweep.tables["abatement"], sweep.tables["points"]["x"]
    costs = [money(cost, sweep.currency) for cost in steps["cost_per_unit"]]
    figure.add_bar(
        x=steps["cap"],
        y=steps["cost_per_unit"],
        yaxis="y2",
        width=0.7 * min([(grid.max() - grid.min()) / 14, *steps["cap"].diff().abs().dropna()]),
        marker_color=NEUTRAL,
        showlegend=False,
        text=list(map(escape, costs)) if len(steps) <= 12 else None,
        textposition="outside",
        constraintext="none",
        cliponaxis=False,
        hovertext=[
            escape(f"Down to {cap.words(row.cap)}: {cap.words(row.avoided)} avoided, at {cost} per {cap.unit}")
            for row, cost in zip(steps.itertuples(), costs)
        ],
    )
    title = {"text": escape(f"{sweep.currency} per {cap.unit} avoided"), "standoff": 8}
    lower = figure.layout.yaxis.to_plotly_json() | {"domain": [0, 0.3], "title": title}
    figure.update_layout(height=580, yaxis2=lower, yaxis_domain=[0.38, 1], xaxis_anchor="y2")
    figure.update_shapes(yref="paper")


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
        **_diverging(points["profit"].min() / scale, points["profit"].max() / scale),
        colorbar={"title": {"text": f"{measure_of(sweep).capitalize()},<br>{title}"}, "outlinewidth": 0},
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
    today = sweep.figures["today"]
    if all(level is not None and own[0] <= level <= own[-1] for level, own in zip(today, edges)):
        _mark_today(figure, *today)


def _diverging(low: float, high: float) -> dict[str, Any]:
    """Pale at 0, red below and blue above, equally deep at equal sizes. The bar shows only the part in use, and 0."""
    low, high = min(low, 0.0), max(high, 0.0)
    if low == high:
        high = 1.0
    largest = max(-low, high)

    def shade(value: float) -> str:
        pale, deep = bytes.fromhex(_PALE[1:]), bytes.fromhex((BAD if value < 0 else ACCENT)[1:])
        return "#" + bytes(round(a + (b - a) * abs(value) / largest) for a, b in zip(pale, deep)).hex()

    stops = [[(value - low) / (high - low), shade(value)] for value in sorted({low, 0.0, high})]
    return {"zmin": low, "zmax": high, "colorscale": stops}


def _mark_today(figure: go.Figure, x: float, y: float) -> None:
    """A ring, so that the plan's number shows through."""
    ring = {"symbol": "circle-open", "size": 24, "color": INK, "line": {"width": 2}}
    figure.add_scatter(x=[x], y=[y], mode="markers", marker=ring, name="Today")
    label = {"font": {"color": INK}, "bgcolor": translucent(_PALE, 0.85), "showarrow": False}
    figure.add_annotation(text="Today", x=x, y=y, yanchor="bottom", yshift=14, **label)
