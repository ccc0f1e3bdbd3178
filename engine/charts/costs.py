"""What a tonne of each pulp and paper costs."""

import pandas as pd
import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.analysis.unit_costs import COSTS, CREDIT
from engine.charts.style import (
    ACCENT,
    GOOD,
    LEGEND,
    NEUTRAL,
    SERIES,
    WARNING,
    base_figure,
    escape,
    note_figure,
    theme,
    wrap,
)
from engine.wording.words import money

MOST_PRODUCTS = 24
PARTS = dict(zip(COSTS, ("Fibre", "Energy", "Other inputs", "Processing", "Haulage", "By-products")))
_SHADES = dict(zip(COSTS, (GOOD, WARNING, SERIES[3], ACCENT, NEUTRAL, SERIES[4])))


def signed_costs(explain: Analysis) -> pd.DataFrame:
    """The products made in the largest volumes, in the table's order, with a `name` and the credit below zero."""
    table = explain.tables["cost_stack"]
    table = table.loc[table["volume"].nlargest(MOST_PRODUCTS).index].sort_index().reset_index(drop=True)
    places = table.get("made_at", [""] * len(table))
    names = [f"{product}, {place}" if place else product for product, place in zip(table["product"], places)]
    return table.assign(name=names, **({CREDIT: -table[CREDIT]} if CREDIT in table else {}))


def cost_chart(explain: Analysis, *, dark: bool = False) -> go.Figure:
    """A bar for each pulp and paper. Products in different units stand in panels with a scale of their own."""
    count = len(explain.tables.get("cost_stack", ()))
    if not count:
        return note_figure("This plan makes no pulp or paper.", dark)
    table, currency = signed_costs(explain), explain.currency
    parts = [name for name in PARTS if name in table and table[name].abs().max() > 1e-9]
    panels = list(table.groupby("unit", sort=False))
    row, gap = 26, 56
    inner = row * len(table) + gap * (len(panels) - 1)
    figure, top = base_figure(inner + 90, dark), inner
    blank = figure.layout.xaxis.to_plotly_json()
    for index, (unit, own) in enumerate(panels):
        suffix, places = str(index + 1) if index else "", list(range(len(own)))
        for part in parts:
            figure.add_bar(
                orientation="h",
                y=places,
                x=own[part],
                xaxis=f"x{suffix}",
                yaxis=f"y{suffix}",
                name=PARTS[part],
                legendgroup=part,
                showlegend=not index,
                marker_color=_SHADES[part],
                hovertext=[
                    f"<b>{escape(name)}</b><br>" + escape(f"{PARTS[part]}: {money(cost, currency)} per {unit}")
                    for name, cost in zip(own["name"], own[part])
                ],
                hoverinfo="text",
            )
        ends, starts = own[parts].clip(lower=0).sum(axis=1), own[parts].clip(upper=0).sum(axis=1)
        for place, end, start, total in zip(places, ends, starts, own["variable_cost"]):
            text = f"<b>{escape(money(round(total) if abs(total) >= 100 else total, currency))}</b>"
            figure.add_annotation(
                text=text + (" net" if start < 0 else ""),
                x=end,
                y=place,
                xref=f"x{suffix}",
                yref=f"y{suffix}",
                xanchor="left",
                xshift=3,
                showarrow=False,
            )
        title = escape(f"Variable cost, {currency} per {unit}")
        if count > len(table) and index == len(panels) - 1:
            title += f' <span style="color:{theme(dark).muted}">· the {len(table)} largest of {count} products</span>'
        figure.layout[f"xaxis{suffix}"] = blank | {
            "anchor": f"y{suffix}",
            "title": {"text": title, "standoff": 6},
            "tickformat": ",~r",
            "range": [starts.min() * 1.05, ends.max() * 1.02 or 1],
        }
        figure.layout[f"yaxis{suffix}"] = blank | {
            "anchor": f"x{suffix}",
            "domain": [(top - row * len(own)) / inner, top / inner],
            "tickvals": places,
            "ticktext": [wrap(name, 48, lines=1)[0] + " " for name in own["name"]],
            "range": [len(own) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
        }
        top -= row * len(own) + gap
    return figure.update_layout(
        barmode="relative",
        bargap=0.3,
        showlegend=True,
        legend=LEGEND | {"traceorder": "normal", "itemclick": False, "itemdoubleclick": False},
        margin={"t": 36, "b": 54, "r": 80 + 9 * len(currency)},
    )
