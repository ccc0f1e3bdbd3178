"""The HTML report: one file, with Plotly inside it."""

from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment
from markupsafe import Markup
from plotly.offline import get_plotlyjs

import engine.charts as charts
from engine.analysis.margins import margins
from engine.analysis.result import Analysis
from engine.pack.scenarios import change_rows
from engine.pack.table import cell_text
from engine.plan.headings import cell_words, column_format, fibre_allocation, presentable, profit_statement
from engine.plan.plan import Plan
from engine.plan.summary import summary
from engine.wording.words import money

WIDTH = 960


def page(plan: Plan, record: dict[str, str], comparison: Analysis | None) -> str:

    pack, currency = plan.pack, plan.pack.setting("currency")

    def chart(figure: go.Figure) -> Markup:
        figure.update_layout(width=WIDTH)
        return Markup(figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False}))

    def cells(table: pd.DataFrame) -> dict[str, list]:
        kinds, shown = [column_format(table[name]) for name in table], presentable(table, currency)
        rows = [
            [(cell_words(value, kind), bool(kind)) for value, kind in zip(row, kinds)] for row in shown.to_numpy(object)
        ]
        return {"headings": list(zip(shown.columns, map(bool, kinds))), "rows": rows}

    changes = change_rows(pack, plan.scenario) if plan.scenario in pack.scenarios and plan.scenario else []
    compared = {name: own for name, own in comparison.plans.items() if own.tables} if comparison else {}
    template = Environment(autoescape=True).from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    return template.render(
        plan=plan,
        pack=pack,
        record=record,
        profit=money(plan.profit or 0, currency),
        summary=summary(plan),
        statement=profit_statement(plan.tables["statement"]),
        allocation=fibre_allocation(plan),
        margins=margins(plan)["product_margins"],
        comparison=comparison,
        sankeys=zip(compared, charts.sankeys(list(compared.values()))),
        changes=pd.DataFrame(
            [(row.table, row.where, row.column, row.action, cell_text(row.value)) for row in changes],
            columns=["table", "rows", "column", "change", "to"],
        ),
        inputs={
            name: pack.table(name).dropna(axis=1, how="all")
            for name in ("demand", "sorting_options", "purchases", "systems")
        },
        charts=charts,
        chart=chart,
        cells=cells,
        plotly=Markup(get_plotlyjs()),
    )
