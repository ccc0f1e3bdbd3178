"""The workbook's first sheet: the decision, its worth and its risk, and on a further page all other sentences."""

from collections.abc import Iterable, Mapping
from typing import Any

from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.pagebreak import Break

from engine.analysis.result import Analysis
from engine.files.workbooks.write import put, put_header
from engine.plan.plan import Plan
from engine.plan.summary import capital_charges, summary
from engine.reports.lead import lead_of
from engine.reports.sheets import FORMATS

Line = tuple[str | None, str | float | None]


def fill_summary(
    sheet: Any, plan: Plan, record: dict[str, str], comparison: Analysis | None, answers: Mapping[str, Analysis]
) -> None:
    currency, timed, lead = plan.pack.setting("currency"), "periods" in plan.tables, lead_of(plan, answers)
    profit = float(plan.profit or 0.0)
    first = _block("Comparison", comparison.summary if comparison else ())
    first.append((f"{'Net present value' if timed else 'Profit'} ({currency})", profit))
    if not timed and (charges := capital_charges(plan)):
        first.append((f"Profit before capital charges ({currency})", profit + charges))
    first += [*((f"{label} ({currency})", float(amount)) for label, amount in lead.figures), (None, None)]
    first += [*_block("What to do", lead.decisions), *_block("Its worth", lead.worth), *_block("Its risk", lead.risks)]
    rest = _block("How the mill runs", summary(plan)[1:] if lead.actions else ())
    for title, answer in answers.items():
        if answer is not lead.today and answer.summary != lead.decisions:
            rest += _block(title, answer.summary)
    is_long = bool(rest)
    rest += _block("About the mill", filter(None, [plan.pack.setting("description")]))
    rest += [*record.items(), *(("Warning", str(problem)) for problem in plan.problems)]
    sheet.title, sheet.sheet_view.showGridLines = "Summary", False
    put_header(sheet, ["Fibreplan", f"{record['Mill']}: {record['Scenario']}"], [0, 0])
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 33, 76
    for row, (name, value) in enumerate([*first, *rest], start=2):
        put(sheet, row, 1, name).font = Font(name="Calibri", size=11, bold=True)
        cell = put(sheet, row, 2, value)
        cell.alignment = Alignment(horizontal="left")
        if isinstance(value, float):
            cell.number_format = FORMATS["whole"]
    if is_long:
        sheet.row_breaks.append(Break(id=len(first) + 1))


def _block(title: str, sentences: Iterable[str]) -> list[Line]:
    lines: list[Line] = [(None if index else title, sentence) for index, sentence in enumerate(sentences)]
    return [*lines, (None, None)] if lines else []
