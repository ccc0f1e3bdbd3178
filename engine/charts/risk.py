"""Charts of a hedged plan and of a stress test."""

import numpy as np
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
    measure_of,
    money_axis,
    note_figure,
    theme,
    wrap,
)
from engine.wording.words import money, percent


def _rows(labels: list[str]) -> dict:
    ticks = {"tickvals": list(range(len(labels))), "ticktext": ["<br>".join(wrap(label, 44)) + " " for label in labels]}
    return ticks | {"range": [len(labels) - 0.5, -0.5], "showgrid": False, "zeroline": False}


def chosen_name(hedge: Analysis) -> str:
    """A plan that is best on average needn't be any safer, and then it isn't called hedged."""
    return "Best on average" if hedge.figures["best_on_average"] else "Hedged plan"


def futures_chart(hedge: Analysis, *, dark: bool = False) -> go.Figure:
    """Each future's profit under the base plan, the hedged plan and perfect foresight."""
    futures, regret = hedge.tables["futures"], hedge.tables["regret"]
    series = {
        "Base plan": (regret.loc[regret["commitment"] == "Base plan", "profit"], NEUTRAL),
        chosen_name(hedge): (futures["profit"], ACCENT),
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
        legend=LEGEND,
        bargap=0.15,
        margin={"t": 36, "r": 20},
        xaxis={
            "range": span,
            "title": {"text": f"{measure_of(hedge).capitalize()}, {title}", "standoff": 8},
            "tickformat": ",~r",
        },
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
        xaxis={
            "title": {"text": f"{measure_of(stress).capitalize()}, {title}", "standoff": 8},
            "tickformat": ",~r",
            "showgrid": False,
        },
        yaxis={"title": {"text": "Share of draws", "standoff": 8}, "tickformat": ".0%"},
    )


def drivers_chart(stress: Analysis, *, dark: bool = False) -> go.Figure:
    """What each input alone does to the profit at its low and its high; below them, each common cause."""
    if stress.figures.get("profit_today") is None:
        return note_figure("There is no plan at today's figures to measure the inputs against.", dark)
    own, causes = stress.tables["own_effects"], stress.tables["common_causes"]
    labels = [
        f"{row.input} ({percent(row.low, signed=True)} to {percent(row.high, signed=True)})" for row in own.itertuples()
    ]
    labels += [f"Common cause: {name}" for name in causes["cause"]]
    effects = pd.concat([own, causes], ignore_index=True)
    changes = effects[["profit_change_at_low", "profit_change_at_high"]].astype(float).fillna(0)
    scale, title = money_axis(changes.abs().max(axis=None), stress.currency)
    least, most = min(changes.min(axis=None) / scale, 0), max(changes.max(axis=None) / scale, 0)
    room = 0.2 * (most - least or 1)  # for the labels
    figure = base_figure(100 + 40 * len(effects), dark)
    for end, shade in (("low", WARNING), ("high", ACCENT)):
        amounts = changes[f"profit_change_at_{end}"]
        statuses = effects[f"status_at_{end}"]
        texts = [_effect_words(amount, status, stress.currency) for amount, status in zip(amounts, statuses)]
        figure.add_bar(x=amounts / scale, name=f"At its {end}", marker_color=shade, text=texts, hovertext=texts)
    figure.update_traces(
        orientation="h", hoverinfo="text+name", textposition="outside", cliponaxis=False, constraintext="none"
    )
    if len(causes):
        figure.add_hline(y=len(own) - 0.5, line={"color": theme(dark).muted, "dash": "dot", "width": 1})
    axis_title = {"text": f"Change in {measure_of(stress)}, {title}", "standoff": 8}
    return figure.update_layout(
        showlegend=True,
        legend=LEGEND,
        bargap=0.2,
        margin={"t": 36, "r": 20},
        xaxis={"range": [least - room, most + room], "title": axis_title, "tickformat": "+,~r"},
        yaxis=_rows(labels),
    )


def _effect_words(change: float, status: str, currency: str) -> str:
    if status == "infeasible":
        return "no possible plan"
    if status not in ("optimal", "feasible"):
        return "no answer"
    return escape(money(change, currency, short=True, signed=True))
