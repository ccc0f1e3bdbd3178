"""The plan as an Excel workbook, with real numbers in formats that a manager reads."""

import io
from collections.abc import Mapping
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment

from engine.analysis.by_site import by_site
from engine.analysis.emissions import emissions
from engine.analysis.margins import margins
from engine.analysis.result import Analysis
from engine.analysis.roadmap import roadmap
from engine.files.workbooks.write import put, put_header
from engine.plan.headings import profit_statement
from engine.plan.plan import Plan
from engine.plan.summary import capital_charges, summary
from engine.reports.contents import Tables, answer_tables, balances, has_kind, has_sites, over_periods
from engine.reports.formulas import add_cash_flow, add_investments
from engine.reports.grids import grid_of, title_of
from engine.reports.sheets import FORMATS, add_sheet
from engine.reports.statements import statement_by_period, statement_by_site


def workbook(plan: Plan, record: dict[str, str], comparison: Analysis | None, answers: Mapping[str, Analysis]) -> bytes:
    book, currency = Workbook(), plan.pack.setting("currency")

    def add(tables: Tables) -> None:
        for name, table in tables.items():
            if len(table):
                add_sheet(book, title_of(name), grid_of(table, currency))

    _summary(book.active, plan, record, comparison, answers)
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
    for title, answer in answers.items():
        _add_answer(book, title, answer)
    add(tables)
    add(comparison.tables if comparison else {})
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _year_tables(year: Plan) -> Tables:
    tables = margins(year) | {f"{kind}_balance": balances(year, kind) for kind in ("energy", "residue")}
    if has_kind(year, "emission"):
        tables |= emissions(year).tables
    return tables | by_site(year).tables if has_sites(year) else tables


def _summary(
    sheet: Any, plan: Plan, record: dict[str, str], comparison: Analysis | None, answers: Mapping[str, Analysis]
) -> None:
    currency, timed = plan.pack.setting("currency"), "periods" in plan.tables
    lines: list[tuple[str | None, Any]] = [(f"{'Net present value' if timed else 'Profit'} ({currency})", plan.profit)]
    if not timed and (charges := capital_charges(plan)):
        lines.append((f"Profit before capital charges ({currency})", (plan.profit or 0.0) + charges))
    lines += [*record.items(), (None, plan.pack.setting("description"))]
    lines += [(None, sentence) for sentence in (*summary(plan), *(comparison.summary if comparison else ()))]
    for title, answer in answers.items():
        lines += [(None if index else title, sentence) for index, sentence in enumerate(answer.summary)]
    lines += [("Warning", str(problem)) for problem in plan.problems]
    sheet.title = "Summary"
    put_header(sheet, ["Fibreplan", "The plan"], [max(26, *(len(name or "") for name, _ in lines)), 70])
    for row, (name, value) in enumerate(lines, start=2):
        put(sheet, row, 1, name).alignment = Alignment(vertical="top")
        cell = put(sheet, row, 2, value)
        cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
        if isinstance(value, float):
            cell.number_format = FORMATS["whole"]


def _add_answer(book: Workbook, title: str, answer: Analysis) -> None:
    tables = answer_tables(answer)
    for name, table in tables.items():
        own = title if len(tables) == 1 else f"{title[:12].strip()}, {title_of(name)}"
        if name == "investments" and "period" not in answer.tables[name]:
            add_investments(book, own, answer.tables[name], answer)
        else:
            add_sheet(book, own, grid_of(table, answer.currency))
