"""The staircase from today's profit to the best plan's."""

from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

from engine.analysis.result import Analysis
from engine.analysis.today.actions import actions_of
from engine.analysis.today.today import BEST, STEPS, TODAY
from engine.charts.style import ACCENT, GOOD, LEGEND, WARNING, base_figure, escape, money_axis, note_figure, theme, wrap
from engine.wording.words import money

_MOST_ACTIONS = 8


class Step(NamedTuple):
    name: str
    gain: float | None
    """Over today, with the steps before it. None where the step has no plan."""
    capital: float
    actions: list[str]


def steps_of(today: Analysis) -> list[Step]:
    """Better volumes, one, two and three changes, and last the best plan."""
    steps = [
        Step(
            STEPS[row.changes],
            None if pd.isna(row.gain) else row.gain,
            0.0 if pd.isna(row.capital_cost) else row.capital_cost,
            row.actions.split("; ") if row.actions else [],
        )
        for row in today.tables.get("steps", pd.DataFrame()).itertuples()
    ]
    found = list(actions_of(today.plans[BEST]))
    capital = sum((action.one_off for action in found if action.is_capital), 0.0)
    return [*steps, Step(BEST, today.figures["gain"], capital, [action.words for action in found])]


def steps_chart(today: Analysis, *, dark: bool = False) -> go.Figure:
    """The axis is the gain over today, from 0, so that every bar is in proportion. `today` is from `analysis.today`."""
    if today.figures.get("gain") is None:
        return note_figure("There is no plan to compare with today.", dark)
    steps, currency, colours = steps_of(today), today.currency, theme(dark)
    best, now = steps[-1], today.figures["profit"]
    steps[-1] = best._replace(name="With all changes")
    gains = [0.0, *(step.gain for step in steps if step.gain is not None)]
    if max(map(abs, gains)) < 0.5:
        return note_figure("The best plan earns the same as today's.", dark)
    scale, title = money_axis(max(map(abs, gains)), currency)
    figure, shown = base_figure(320, dark), set[str]()

    def amount(value: float, signed: bool = False) -> str:
        return escape(money(value, currency, short=True, signed=signed))

    def label(place: int, level: float, text: str) -> None:
        figure.add_annotation(x=place, y=level / scale, text=text, yanchor="bottom", showarrow=False)

    def bar(place: int, step: Step, start: float, name: str, shade: str) -> None:
        end = step.gain or 0.0
        lines = [f"<b>{step.name}</b>", f"Profit {amount(now + end)} a year, {amount(end, True)} on today"]
        lines.append(f"Capital in all: {amount(step.capital)}" if step.capital else "No capital")
        lines += ["• " + "<br>   ".join(wrap(action, 70)) for action in step.actions[:_MOST_ACTIONS]]
        if len(step.actions) > _MOST_ACTIONS:
            lines.append(f"and {len(step.actions) - _MOST_ACTIONS} more")
        is_new = name not in shown and abs(end - start) >= 0.5
        figure.add_bar(
            x=[place],
            y=[(end - start) / scale],
            base=[start / scale],
            width=0.62,
            name=name,
            marker={"color": shade, "pattern": {"shape": "/" if shade == WARNING else "", "solidity": 0.85}},
            showlegend=is_new and shade != ACCENT,
            hovertext=["<br>".join(lines)],
            hoverinfo="text",
        )
        if is_new:
            shown.add(name)

    level, capital, levels = 0.0, 0.0, [0.0]
    label(0, 0, f"Profit<br><b>{amount(now)}</b>")
    for place, step in enumerate(steps, start=1):
        if step.gain is None:
            label(place, level, "<br>".join(wrap(" ".join(step.actions), 20)))
        else:
            added, more = step.gain - level, step.capital - capital
            text = f"<b>{amount(added, True)}</b>" if abs(added) >= 0.5 else "Nothing more"
            if more > 0.5:
                text += f"<br>capital {amount(more)}"
            if more > 0.5:
                bar(place, step, level, "Needs capital", WARNING)
            else:
                bar(place, step, level, "Needs no extra capital", GOOD)
            label(place, max(level, step.gain), text)
            level, capital = step.gain, step.capital
        levels.append(level)
    last = len(steps) + 1
    bar(last, best, 0.0, "Whole gain", ACCENT)
    label(last, max(level, 0), f"<b>{amount(level, True)}</b><br>Profit {amount(now + level)}")
    for place, height in enumerate(levels):
        line = {"color": colours.muted, "width": 1}
        figure.add_shape(type="line", x0=place + 0.31, x1=place + 0.69, y0=height / scale, y1=height / scale, line=line)
    low, high = min(gains) / scale, max(gains) / scale
    names = [TODAY, *(step.name for step in steps), BEST]
    return figure.update_layout(
        barmode="overlay",
        hovermode="x",
        showlegend=True,
        legend=LEGEND | {"itemclick": False, "itemdoubleclick": False},
        margin_t=30,
        xaxis={
            "tickvals": list(range(last + 1)),
            "ticktext": ["<br>".join(wrap(name, 14)) for name in names],
            "tickangle": 0,
            "range": [-0.5, last + 0.6],
            "showgrid": False,
            "zeroline": False,
        },
        yaxis={
            "title": {"text": f"Gain over today,<br>{title} a year", "standoff": 8},
            "tickformat": ",~r",
            "range": [low * 1.05, high + 0.22 * (high - low)],
        },
    )
