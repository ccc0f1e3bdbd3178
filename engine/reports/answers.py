"""What a report shows of each kind of answer. An answer's tables tell its kind, since its title is the user's."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum

import pandas as pd
import plotly.graph_objects as go

import engine.charts as charts
from engine.analysis.hedge_words import HEDGED
from engine.analysis.result import Analysis
from engine.charts.risk import chosen_name
from engine.charts.steps import steps_of
from engine.plan.headings import with_levels
from engine.reports.grids import Grid, grid_of, title_of

MOST_LIMITS = 15
POINTS = "Points"
_FOR_PROGRAMS = ["table", "key", "column", "bound", "beyond_gaps", "unproven_amount", "unsolved", "measure"]


class Kind(Enum):
    """Each with a table and a column that only it has."""

    TODAY = "mismatches", "nearest"
    ACTIONS = "actions", "action"
    EXPLAIN = "marginal_values", "value"
    COMPARISON = "bridge", "amount"
    """Why not answers with one too."""
    NEXT_BEST = "alternatives", "plan"
    INVESTMENTS = "investments", "system"
    TIMING = "timing", "move"
    STUDY = "steps", "step"
    SWEEP = "points", "x"
    TORNADO = "inputs", "profit_range"
    HEDGE = "candidates", "commitment"
    STRESS = "spread", "percentile"


_SHOWN: dict[Kind | None, tuple[str, ...]] = {
    Kind.EXPLAIN: ("marginal_values", "cost_stack", "bottleneck_margins", "grade_values", "customer_margins"),
    Kind.COMPARISON: ("profits", "decisions"),
    Kind.HEDGE: ("futures", "candidates", "commitments", "fresh_draws"),
    Kind.STRESS: ("spread", "own_effects", "common_causes"),
}
_TITLES = {
    "marginal_values": "The limits worth most",
    "grade_values": "Worth of each grade",
    "sources": "Sorting at each source",
    "plans": "Numbered plans",
    "break_evens": "Where the plan changes",
    "candidates": "Plans weighed",
    "spread": "Spread of the profit",
    "own_effects": "Each input alone",
    "common_causes": "Inputs that move together",
    "fresh_draws": "Tried in other futures",
}
_CHARTS: dict[Kind | None, tuple[Callable[[Analysis], go.Figure], ...]] = {
    Kind.TODAY: (charts.steps_chart,),
    Kind.EXPLAIN: (charts.cost_chart,),
    Kind.SWEEP: (charts.sweep_chart,),
    Kind.TORNADO: (charts.tornado_chart,),
    Kind.HEDGE: (charts.futures_chart,),
    Kind.STRESS: (charts.spread_chart, charts.drivers_chart),
}


def kind_of(answer: Analysis) -> Kind | None:
    return next((kind for kind in Kind if kind.value[1] in answer.tables.get(kind.value[0], ())), None)


def answer_charts(answer: Analysis) -> list[go.Figure]:
    if (kind := kind_of(answer)) is Kind.COMPARISON:
        return [charts.bridge(answer, name) for name in answer.tables["bridge"]["plan"].unique()]
    return [draw(answer) for draw in _CHARTS.get(kind, ())]


def answer_grids(answer: Analysis) -> dict[str, Grid]:
    """By title: the tables that a manager can read, without the rows and columns that hold nothing."""
    kind, grids = kind_of(answer), {}
    for name in _SHOWN.get(kind, tuple(answer.tables)):
        if name not in answer.tables or not len(table := _readable(answer, kind, name)):
            continue
        table = table.drop(columns=_FOR_PROGRAMS, errors="ignore")
        if "what" in table:
            table = table.assign(what=table["what"].map(lambda words: words[:1].upper() + words[1:]))
        table = table.loc[:, (table.notna() & (table != "")).any()]
        grid = _sweep_grid(answer, table) if kind is Kind.SWEEP else grid_of(table, answer.currency)
        if name == "marginal_values":  # one dear limit mustn't round the others to nothing
            grid = replace(
                grid, kinds=["decimal" if column == "value" else own for column, own in zip(table, grid.kinds)]
            )
        if name == "cost_stack" and table["unit"].nunique() == 1:
            old, new = f"({answer.currency})", f"({answer.currency} per {table['unit'].iloc[0]})"
            grid = replace(grid, headings=[heading.replace(old, new) for heading in grid.headings])
        grids[_TITLES.get(name) or title_of(name)] = grid
    return grids


def _readable(answer: Analysis, kind: Kind | None, name: str) -> pd.DataFrame:
    table = answer.tables[name]
    match kind, name:
        case Kind.TODAY, "steps":
            rows = [(step.name, step.gain, step.capital, "; ".join(step.actions)) for step in steps_of(answer)]
            return pd.DataFrame(rows, columns=["step", "gain_over_today", "capital_cost", "actions"])
        case Kind.TODAY, "mismatches":
            return table[["what", "actual", "nearest", "unit", "miss"]]
        case Kind.ACTIONS, _:
            return table if table["closure_cost"].any() else table.drop(columns="closure_cost")
        case Kind.EXPLAIN, "marginal_values":
            worth = table[table["value"].abs() > 1e-9].head(MOST_LIMITS)
            return worth[["what", "limit", "unit", "value_of_one_percent", "value", "note"]]
        case Kind.HEDGE, "candidates" | "fresh_draws":
            return table.replace({"commitment": {HEDGED: chosen_name(answer)}}).rename(columns={"commitment": "plan"})
        case Kind.TORNADO, _:
            return table.drop(columns=["profit_range", "plan_changes"])
        case Kind.SWEEP, "break_evens":
            return table[["at", "what"]]
        case Kind.STRESS, "spread":
            shares = [f"{share} in 100 futures are no better than" for share in table["percentile"]]
            return pd.DataFrame({"chance": shares, "profit": table["profit"]})
        case Kind.STRESS, _:
            return _effects(table)
    return table


def _effects(table: pd.DataFrame) -> pd.DataFrame:
    """The ends of the ranges are in units that differ from row to row, and a proven status is no news."""
    usual = [name for name in ("status_at_low", "status_at_high") if (table[name] == "optimal").all()]
    return table.drop(columns=["low", "high", "profit_range", *usual], errors="ignore")


def lever_names(sweep: Analysis) -> list[str]:
    """Each with what its values are counted in, unless they are percentages."""
    labels, names = sweep.figures["levers"], []
    for label, scale, unit in zip(labels, sweep.figures["scales"], sweep.figures.get("units", [""] * len(labels))):
        units = {"money": " per ".join(filter(None, (sweep.currency, unit))), "quantity": unit, "points": "points"}
        names.append(f"{label} ({units[scale]})" if units.get(scale) else label)
    return names


def _sweep_grid(sweep: Analysis, table: pd.DataFrame) -> Grid:
    scales, names = sweep.figures["scales"], dict[str, str]()
    for columns, scale, name in zip((("x", "at"), ("y",)), scales, lever_names(sweep)):
        names |= dict.fromkeys(columns, name)
        if scale == "points":
            table = table.assign(**{column: table[column] * 100 for column in columns if column in table})
    grid = grid_of(with_levels(table, ["quantity" if each == "points" else each for each in scales]), sweep.currency)
    return replace(grid, headings=[names.get(column, heading) for column, heading in zip(table, grid.headings)])
