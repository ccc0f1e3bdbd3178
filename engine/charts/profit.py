"""The profit statement as a waterfall."""

from itertools import accumulate

import plotly.graph_objects as go

from engine.charts.style import ACCENT, BAD, GOOD, base_figure, escape, note_figure, theme
from engine.plan.plan import Plan
from engine.wording.words import money


def waterfall(plan: Plan, *, dark: bool = False) -> go.Figure:
    """A row for each line of the statement that isn't zero, from revenue down to profit."""
    rows = [row for row in plan.tables["statement"].itertuples() if abs(row.amount) >= 0.005] if plan.tables else []
    if not rows:
        return note_figure("There is no revenue or cost to show.", dark)
    result = "Profit" if sum(row.amount for row in rows) >= 0 else "Loss"
    return staircase([(row.line, row.amount) for row in rows], result, plan.pack.setting("currency"), dark)


def staircase(rows: list[tuple[str, float]], result: str, currency: str, dark: bool, signed: bool = False) -> go.Figure:
    """Each named amount as a step, and then their total."""
    names, amounts = [escape(name) for name, _ in rows], [amount for _, amount in rows]
    levels = [0.0, *accumulate(amounts)]
    amounts.append(levels[-1])
    headings = [*names, result]
    places = list(range(len(amounts)))
    figure = base_figure(30 + 30 * len(amounts), dark).add_waterfall(
        orientation="h",
        y=places,
        x=amounts,
        measure=["relative"] * len(rows) + ["total"],
        customdata=[f"<b>{name}</b><br>{escape(money(amount, currency))}" for name, amount in zip(headings, amounts)],
        hovertemplate="%{customdata}<extra></extra>",
        increasing={"marker": {"color": GOOD}},
        decreasing={"marker": {"color": BAD}},
        totals={"marker": {"color": ACCENT}},
        connector={"line": {"color": theme(dark).muted, "width": 0.5}},
    )
    # Every amount stands to the right of its bar, where the staircase leaves room.
    edges = [*map(max, levels, levels[1:]), max(levels[-1], 0.0)]
    label = {"showarrow": False, "xanchor": "left", "xshift": 4}
    amount_labels = [
        {"text": escape(money(amount, currency, short=True, signed=signed)), "x": edge, "y": place, **label}
        for amount, edge, place in zip(amounts, edges, places)
    ]
    figure.update_layout(annotations=amount_labels, margin={"r": 100 + 9 * len(currency), "t": 10})
    figure.update_xaxes(showticklabels=False, showgrid=False, range=[min(levels) * 1.001, max(levels) * 1.001])
    return figure.update_yaxes(
        tickvals=places,
        ticktext=[*names, f"<b>{result}</b>"],
        ticklabelstandoff=6,
        range=[len(places) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
