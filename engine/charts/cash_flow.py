"""A roadmap's cash, year by year."""

import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.charts.style import (
    ACCENT,
    BAD,
    GOOD,
    LEGEND,
    WARNING,
    base_figure,
    escape,
    money_axis,
    note_figure,
    theme,
    wrap,
)
from engine.wording.words import money

_PARTS = (
    ("operating_profit", "Operating cash", 1, GOOD),
    ("capital_cost", "Capital spent", -1, BAD),
    ("closure_cost", "Closure costs", -1, WARNING),
    ("residual_value", "Residual value", 1, ACCENT),
)


def cash_flow_chart(roadmap: Analysis, *, dark: bool = False) -> go.Figure:
    """What comes in and goes out in each year, not discounted. `roadmap` is from `analysis.roadmap`."""
    if "cash_flow" not in roadmap.tables:
        return note_figure("There is no plan to draw.", dark)
    table, colours = roadmap.tables["cash_flow"], theme(dark)
    scale, title = money_axis(table[[part[0] for part in _PARTS]].abs().max(axis=None), roadmap.currency)
    figure, places = base_figure(380, dark), list(range(len(table)))

    def hovers(name: str, amounts: list[float]) -> list[str]:
        return [
            f"<b>{escape(year)}</b><br>{name}: {escape(money(amount, roadmap.currency, short=True))}"
            for year, amount in zip(table["year"], amounts)
        ]

    for column, name, sign, shade in _PARTS:
        if column == "operating_profit" or table[column].any():
            amounts = sign * table[column]
            figure.add_bar(x=places, y=amounts / scale, name=name, marker_color=shade, hovertext=hovers(name, amounts))
    if len(figure.data) > 1:
        figure.add_scatter(
            x=places,
            y=table["cash_flow"] / scale,
            name="Net cash flow",
            mode="markers",
            marker={"color": colours.page, "size": 9, "line": {"color": colours.text, "width": 2}},
            hovertext=hovers("Net cash flow", table["cash_flow"]),
        )
    step = len(table) // 21 + 1
    years = ["<br>".join(wrap(year, max(120 * step // len(table), 6), lines=3)) for year in table["year"]]
    return figure.update_traces(hoverinfo="text").update_layout(
        barmode="relative",
        bargap=0.3,
        showlegend=True,
        legend=LEGEND | {"traceorder": "normal"},
        margin_t=36,
        xaxis={"tickvals": places[::step], "ticktext": years[::step], "showgrid": False, "zeroline": False},
        yaxis={"title": {"text": f"Cash, {title}", "standoff": 8}, "tickformat": ",~r"},
    )
