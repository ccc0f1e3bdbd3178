"""What both kinds of report hold."""

from collections.abc import Mapping
from datetime import datetime
from typing import Literal

from engine.analysis.result import Analysis
from engine.pack.problems import PackError
from engine.plan.plan import Plan
from engine.plan.summary import summary
from engine.wording.words import money, percent


def write_report(
    plan: Plan,
    format: Literal["html", "xlsx"] = "html",
    comparison: Analysis | None = None,
    *,
    answers: Mapping[str, Analysis] | None = None,
) -> bytes:
    """A page that opens offline and prints, or a workbook of real numbers. `comparison` is from `analysis.compare`.

    `answers` adds other analyses, each under its title. Those on today, actions and risk also feed the first page.
    """
    if format not in ("html", "xlsx"):
        raise ValueError("format must be 'html' or 'xlsx'")
    if plan.profit is None:
        raise PackError(summary(plan)[0])
    currency = plan.pack.setting("currency")
    record = {
        "Mill": plan.pack.setting("name") or "Unnamed mill",
        "Scenario": plan.scenario or "Base case",
        **({"Period": plan.period} if plan.period else {}),
        "Fingerprint of the data": plan.pack.fingerprint,
        "Solver": {"highs": "HiGHS", "scip": "SCIP"}[plan.solver],
        "Search": "finished" if plan.status == "optimal" else "stopped early",
        "Proven gap": "unknown" if plan.gap is None else percent(plan.gap),
        "No plan is worth over" if "periods" in plan.tables else "No plan can earn over": "unknown"
        if plan.bound is None
        else money(plan.bound, currency),
        "Written": f"{datetime.now():%Y-%m-%d %H:%M}",
    }
    # Jinja and openpyxl are slow to import, and only a report needs them.
    from engine.reports.page import page  # noqa: PLC0415
    from engine.reports.workbook import workbook  # noqa: PLC0415

    parts = plan, record, comparison, answers or {}
    return page(*parts).encode() if format == "html" else workbook(*parts)
