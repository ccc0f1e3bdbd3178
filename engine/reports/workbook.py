"""The plan as an Excel workbook, with real numbers in formats that a manager reads."""

import io
from collections.abc import Mapping

from openpyxl import Workbook

from engine.analysis.by_site import by_site
from engine.analysis.emissions import emissions
from engine.analysis.margins import margins
from engine.analysis.result import Analysis
from engine.analysis.roadmap import roadmap
from engine.plan.headings import profit_statement
from engine.plan.plan import Plan
from engine.reports.answers import Kind, answer_grids, kind_of
from engine.reports.assumed import TITLE, assumed_grid
from engine.reports.chart_sheet import fill_charts
from engine.reports.contents import Tables, balances, has_kind, has_sites, over_periods
from engine.reports.formulas import add_cash_flow, add_investments
from engine.reports.grids import grid_of, title_of
from engine.reports.plots import plots
from engine.reports.printing import set_up_table
from engine.reports.sheets import LONGEST_TITLE, add_sheet
from engine.reports.statements import statement_by_period, statement_by_site
from engine.reports.summary_sheet import fill_summary


def workbook(plan: Plan, record: dict[str, str], comparison: Analysis | None, answers: Mapping[str, Analysis]) -> bytes:
    book, currency = Workbook(), plan.pack.setting("currency")

    def add(tables: Tables) -> None:
        for name, table in tables.items():
            if len(table):
                add_sheet(book, title_of(name), grid_of(table, currency))

    fill_summary(book.active, plan, record, comparison, answers)
    footer, charts = f"{record['Mill']}: {record['Scenario']}", None
    if drawn := plots(plan, comparison, answers):
        fill_charts(charts := book.create_sheet("Charts"), drawn, footer)
    if comparison:
        add({"inputs_that_differ" if name == "inputs" else name: table for name, table in comparison.tables.items()})
    tables = plan.tables | over_periods(plan, _year_tables)
    if "periods" in plan.tables:
        years = roadmap(plan)
        add({"roadmap": years.tables["moves"]})
        add_cash_flow(book, years)
        add({"budgets": years.tables["budgets"], "timeline": years.tables["timeline"]})
        add_sheet(book, title_of("statement"), statement_by_period(plan))
        del tables["statement"]
    else:
        tables["statement"] = profit_statement(tables["statement"])
        if has_sites(plan):
            add_sheet(book, title_of("site_statement"), statement_by_site(plan))
            del tables["site_statement"]
    headers: dict[str, str] = {}
    for title, answer in answers.items():
        headers |= _add_answer(book, title, answer)
    add(tables)
    if assumed := assumed_grid(plan.pack):
        add_sheet(book, TITLE, assumed)
    for sheet in book:
        if sheet is not charts:
            set_up_table(sheet, headers.get(sheet.title, sheet.title), footer)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _year_tables(year: Plan) -> Tables:
    tables = margins(year) | {f"{kind}_balance": balances(year, kind) for kind in ("energy", "residue")}
    if has_kind(year, "emission"):
        tables |= emissions(year).tables
    return tables | by_site(year).tables if has_sites(year) else tables


def _add_answer(book: Workbook, title: str, answer: Analysis) -> dict[str, str]:
    """Gives each sheet's title in full, for the head of its pages."""
    grids, headers = answer_grids(answer), {}
    for name, grid in grids.items():
        full = title if len(grids) == 1 else f"{title}, {name}"
        own = full if len(grids) == 1 or len(full) <= LONGEST_TITLE else name
        if kind_of(answer) is Kind.INVESTMENTS and "period" not in answer.tables["investments"]:
            sheet = add_investments(book, own, answer.tables["investments"], answer)
        else:
            sheet = add_sheet(book, own, grid)
        headers[sheet.title] = full
    return headers
