"""The profit statement as a waterfall."""

from collections.abc import Sequence
from itertools import accumulate

import plotly.graph_objects as go

from engine.charts.style import ACCENT, BAD, GOOD, base_figure, escape, note_figure, theme
from engine.network.statement import Section
from engine.plan.plan import Plan
from engine.wording.words import money

Step = tuple[str, float | None]
"""A name and its amount, or None for the total so far."""


def waterfall(plan: Plan, *, dark: bool = False) -> go.Figure:
    """A row for each line of the statement that isn't zero, from revenue down to profit, for one year."""
    lines = plan.in_period().tables["statement"].itertuples() if plan.tables else ()
    rows = [row for row in lines if abs(row.amount) >= 0.005]
    if not rows:
        return note_figure("There is no revenue or cost to show.", dark)
    result = "Profit" if sum(row.amount for row in rows) >= 0 else "Loss"
    steps: list[Step] = [(row.line, row.amount) for row in rows if row.section != Section.CAPITAL]
    if charges := [(f"{row.line}, yearly charge", row.amount) for row in rows if row.section == Section.CAPITAL]:
        steps += [("Profit before capital charges", None), *charges]
    return staircase(steps, result, plan.pack.setting("currency"), dark)


def staircase(rows: Sequence[Step], result: str, currency: str, dark: bool, signed: bool = False) -> go.Figure:
    """Each named amount as a step, and then their total."""
    rows = [*rows, (result, None)]
    headings, totals = [escape(name) for name, _ in rows], [amount is None for _, amount in rows]
    levels = [0.0, *accumulate(amount or 0.0 for _, amount in rows)]
    amounts = [level if amount is None else amount for (_, amount), level in zip(rows, levels)]
    places = list(range(len(amounts)))
    figure = base_figure(30 + 30 * len(amounts), dark).add_waterfall(
        orientation="h",
        y=places,
        x=amounts,
        measure=["total" if total else "relative" for total in totals],
        customdata=[f"<b>{name}</b><br>{escape(money(amount, currency))}" for name, amount in zip(headings, amounts)],
        hovertemplate="%{customdata}<extra></extra>",
        increasing={"marker": {"color": GOOD}},
        decreasing={"marker": {"color": BAD}},
        totals={"marker": {"color": ACCENT}},
        connector={"line": {"color": theme(dark).muted, "width": 0.5}},
    )
    # Every amount stands to the right of its bar, where the staircase leaves room.
    edges = [max(0.0 if total else before, after) for total, before, after in zip(totals, levels, levels[1:])]
    label = {"showarrow": False, "xanchor": "left", "xshift": 4}
    amount_labels = [
        {"text": escape(money(amount, currency, short=True, signed=signed)), "x": edge, "y": place, **label}
        for amount, edge, place in zip(amounts, edges, places)
    ]
    figure.update_layout(annotations=amount_labels, margin={"r": 100 + 9 * len(currency), "t": 10})
    figure.update_xaxes(showticklabels=False, showgrid=False, range=[min(levels) * 1.001, max(levels) * 1.001])
    return figure.update_yaxes(
        tickvals=places,
        ticktext=[f"<b>{name}</b>" if total else name for name, total in zip(headings, totals)],
        ticklabelstandoff=6,
        range=[len(places) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
