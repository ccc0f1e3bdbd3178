"""The HTML report: one file, with Plotly inside it."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment
from markupsafe import Markup
from plotly.offline import get_plotlyjs

import engine.charts as charts
from engine.analysis.by_site import by_site
from engine.analysis.emissions import emissions
from engine.analysis.margins import margins
from engine.analysis.result import Analysis
from engine.analysis.roadmap import roadmap
from engine.pack.pack import Pack
from engine.pack.scenarios import change_rows
from engine.pack.table import cell_text
from engine.plan.headings import cell_words, fibre_allocation, profit_statement
from engine.plan.plan import Plan
from engine.plan.summary import capital_charges, summary
from engine.reports.answers import POINTS, answer_charts, answer_grids
from engine.reports.assumed import assumed_grid, input_grid
from engine.reports.contents import balances, has_kind, has_sites, over_periods
from engine.reports.grids import Grid, grid_of, title_of
from engine.reports.lead import MOST_ACTIONS, Lead, lead_of
from engine.reports.statements import statement_by_period, statement_by_site
from engine.wording.words import ASSUMED_SIGN, figure, money

WIDTH = 960
_MOST_COLUMNS, _MOST_ROWS = 7, 60


def page(plan: Plan, record: dict[str, str], comparison: Analysis | None, answers: Mapping[str, Analysis]) -> str:
    pack, currency = plan.pack, plan.pack.setting("currency")

    def chart(drawing: go.Figure) -> Markup:
        drawing.update_layout(width=WIDTH)
        return Markup(drawing.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False}))

    def cells(table: pd.DataFrame | Grid) -> list[dict[str, Any]]:
        """One table, or several where it has a column for each of many sites or periods."""
        grid = table if isinstance(table, Grid) else grid_of(table, currency)
        return [
            {
                "headings": list(zip(part.headings, map(bool, part.kinds))),
                "rows": [(_row_words(part, index), index in part.totals) for index in range(len(part))],
            }
            for part in grid.parts(_MOST_COLUMNS)
        ]

    year, timed = plan.in_period(), "periods" in plan.tables
    lead = lead_of(plan, answers)
    charges = capital_charges(plan)
    changes = change_rows(pack, plan.scenario) if plan.scenario in pack.scenarios and plan.scenario else []
    compared = {name: own for name, own in comparison.plans.items() if own.tables} if comparison else {}
    template = Environment(autoescape=True).from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    return template.render(
        plan=plan,
        pack=pack,
        record=record,
        profit=money(plan.profit or 0, currency),
        summary=summary(plan),
        lead=lead,
        figures=[
            (label, money(round(amount) if abs(amount) >= 100 else amount, currency, short=True))
            for label, amount in lead.figures
        ],
        actions=next(iter(answer_grids(lead.actions).values())) if lead.actions else None,
        most_actions=MOST_ACTIONS,
        year=year,
        roadmap=roadmap(plan) if timed else None,
        by_period=statement_by_period(plan) if timed else None,
        before_charges=None if timed or not charges else money((plan.profit or 0) + charges, currency),
        statement=profit_statement(year.tables["statement"]),
        allocation=fibre_allocation(year),
        margins=margins(year)["product_margins"],
        sites=by_site(year) if has_sites(plan) else None,
        by_site=statement_by_site(year) if has_sites(plan) else None,
        energy=balances(year, "energy") if has_kind(year, "energy") else None,
        residues=balances(year, "residue"),
        emissions=emissions(year) if has_kind(year, "emission") else None,
        emitted=over_periods(plan, lambda each: emissions(each).tables)["emissions"] if timed else None,
        answers=[(title, answer.summary, *_shown(answer, lead, bool(comparison))) for title, answer in answers.items()],
        most_rows=_MOST_ROWS,
        title_of=title_of,
        comparison=comparison,
        sankeys=zip(compared, charts.sankeys(list(compared.values()))),
        changes=pd.DataFrame(
            [(row.table, row.where, row.column, row.action, cell_text(row.value)) for row in changes],
            columns=["table", "rows", "column", "change", "to"],
        ),
        forecast=_forecast(pack) if timed else None,
        inputs={name: input_grid(pack, name) for name in ("demand", "sorting_options", "purchases", "systems")},
        assumed=assumed_grid(pack),
        charts=charts,
        chart=chart,
        cells=cells,
        plotly=Markup(get_plotlyjs()),
    )


def _shown(answer: Analysis, lead: Lead, compared: bool) -> tuple[list[go.Figure], dict[str, Grid]]:
    """An answer's charts and tables, less what the first page has. A sweep's points are in its chart."""
    grids = {name: grid for name, grid in answer_grids(answer).items() if name != POINTS}
    if answer is lead.actions and len(answer.tables["actions"]) <= MOST_ACTIONS:
        grids = {}
    return [] if answer is lead.today and not compared else answer_charts(answer), grids


def _forecast(pack: Pack) -> pd.DataFrame:
    """Under the same headings as a scenario's changes."""
    headings = {"period": "period", "table": "table", "where": "rows", "column": "column", "action": "change"}
    table = pack.table("period_changes")
    values = [_words(value, None) for value in table["value"]]
    return table[list(headings)].rename(columns=headings).assign(to=values).dropna(axis=1, how="all")


def _row_words(grid: Grid, row: int) -> list[tuple[str, bool]]:
    """Each cell's text, and whether it is a number."""
    return [
        ((f"{ASSUMED_SIGN} " if (row, column) in grid.assumed else "") + _words(value, kind), bool(kind))
        for column, (value, kind) in enumerate(zip(grid.rows[row], grid.kinds))
    ]


def _words(value: Any, kind: str | None) -> str:
    if isinstance(value, float) and not math.isnan(value) and (kind in (None, "exact") or math.isinf(value)):
        return figure(value)
    return cell_words(value, kind)
