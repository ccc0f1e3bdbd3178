"""Charts of a hedged plan and of a stress test."""

import numpy as np
import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.charts.style import ACCENT, BAD, GOOD, NEUTRAL, base_figure, escape, money_axis, note_figure, theme, wrap
from engine.words import money, percent

_LEGEND = {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 1, "yanchor": "bottom"}


def _rows(labels: list[str]) -> dict:
    ticks = {"tickvals": list(range(len(labels))), "ticktext": ["<br>".join(wrap(label, 44)) + " " for label in labels]}
    return ticks | {"range": [len(labels) - 0.5, -0.5], "showgrid": False, "zeroline": False}


def futures_chart(hedge: Analysis, *, dark: bool = False) -> go.Figure:
    """Each future's profit under the base plan, the hedged plan and perfect foresight."""
    futures, regret = hedge.tables["futures"], hedge.tables["regret"]
    series = {
        "Base plan": (regret.loc[regret["commitment"] == "Base plan", "profit"], NEUTRAL),
        "Hedged plan": (futures["profit"], ACCENT),
        "With foresight": (futures["profit_with_foresight"], GOOD),
    }
    scale, title = money_axis(futures[["profit", "profit_with_foresight"]].abs().max(axis=None), hedge.currency)
    shown = np.concatenate([[0], *(profits.dropna() / scale for profits, _ in series.values())])
    room = 0.17 * (np.ptp(shown) or 1)  # for the labels
    span = [shown.min() - room * (shown.min() < 0), shown.max() + room]
    figure = base_figure(100 + (56 if len(futures) <= 8 else 32) * len(futures), dark)
    for name, (profits, shade) in series.items():
        texts = [
            "no plan" if np.isnan(profit) else escape(money(profit, hedge.currency, short=True)) for profit in profits
        ]
        figure.add_bar(x=profits.fillna(0) / scale, name=name, marker_color=shade, hovertext=texts)
        figure.data[-1].text = texts if len(futures) <= 8 else None
    figure.update_traces(
        orientation="h", hoverinfo="text+name", textposition="outside", cliponaxis=False, constraintext="none"
    )
    return figure.update_layout(
        showlegend=True,
        legend=_LEGEND,
        bargap=0.15,
        margin={"t": 36, "r": 20},
        xaxis={"range": span, "title": {"text": f"Profit, {title}", "standoff": 8}, "tickformat": ",~r"},
        yaxis=_rows([f"{row.future} ({percent(row.probability)})" for row in futures.itertuples()]),
    )


def spread_chart(stress: Analysis, *, dark: bool = False) -> go.Figure:
    """How the draws' profits are spread. Draws with no possible plan get a bar of their own."""
    draws = stress.tables["draws"]
    if (profits := draws["profit"].dropna()).empty:
        return note_figure("No draw has a plan.", dark)
    scale, title = money_axis(profits.abs().max(), stress.currency)
    width = (profits.max() - profits.min()) / 28 or scale
    shares = (profits // width).value_counts() / len(draws)  # so that no bar straddles 0
    texts = [
        escape(
            f"{percent(share)} of draws: {money(low * width, stress.currency, True)} "
            f"to {money((low + 1) * width, stress.currency, True)}"
        )
        for low, share in shares.items()
    ]
    figure = base_figure(340, dark).add_bar(
        x=(shares.index + 0.5) * width / scale,
        y=shares,
        width=0.92 * width / scale,
        marker_color=[BAD if low < 0 else ACCENT for low in shares.index],
        hovertext=texts,
    )
    if shortfall := stress.figures["chance_of_shortfall"]:
        figure.add_bar(
            x=["No plan"], y=[shortfall], xaxis="x2", marker_color=theme(dark).muted, hovertext=[percent(shortfall)]
        )
        figure.update_layout(
            xaxis_domain=[0.11, 1], xaxis2={"domain": [0, 0.06], "fixedrange": True}, yaxis_anchor="x2"
        )
    return figure.update_traces(hoverinfo="text").update_layout(
        xaxis={"title": {"text": f"Profit, {title}", "standoff": 8}, "tickformat": ",~r", "showgrid": False},
        yaxis={"title": {"text": "Share of draws", "standoff": 8}, "tickformat": ".0%"},
    )


def drivers_chart(stress: Analysis, *, dark: bool = False) -> go.Figure:
    drivers = stress.tables["drivers"]
    figure = base_figure(80 + 28 * len(drivers), dark).add_bar(
        x=drivers["correlation"],
        orientation="h",
        marker_color=[GOOD if value > 0 else BAD for value in drivers["correlation"]],
        hovertemplate="%{x:.2f}<extra></extra>",
    )
    labels = [f"{row.input} ({row.moves_with})" if row.moves_with else row.input for row in drivers.itertuples()]
    title = {"text": "Rank correlation with the profit", "standoff": 8}
    return figure.update_layout(xaxis={"title": title, "range": [-1, 1]}, yaxis=_rows(labels), margin_r=20)
