"""Profit statements side by side: one for each site, or one for each period."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from engine.analysis.by_site import by_site
from engine.network.statement import Line, Section
from engine.plan.plan import Plan, years_of
from engine.reports.grids import Grid


def statement_by_site(year: Plan) -> Grid:
    lines = by_site(year).tables["site_statement"]
    columns = [(site or "Shared", own) for site, own in lines.groupby("site", sort=False)]
    return _side_by_side([*columns, ("Company", lines)], year.pack.setting("currency"))


def statement_by_period(plan: Plan) -> Grid:
    """A year of each, and then the present value of all the years."""
    columns = [(year.period or "", year.tables["statement"]) for year in years_of(plan)]
    return _side_by_side([*columns, ("Present value", plan.tables["statement"])], plan.pack.setting("currency"))


def _side_by_side(columns: Sequence[tuple[str, pd.DataFrame]], currency: str) -> Grid:
    amounts = [table.groupby(["section", "line"], sort=False)["amount"].sum().to_dict() for _, table in columns]
    sections, usual = list(Section), {line.value: index for index, line in enumerate(Line)}
    lines = sorted(
        dict.fromkeys(line for own in amounts for line, amount in own.items() if amount),
        key=lambda line: (sections.index(line[0]), usual.get(line[1], len(usual))),
    )
    operating = [line for line in lines if line[0] != Section.CAPITAL]
    rows, totals = list[list[Any]](), set[int]()

    def add(name: str, parts: list[tuple[str, str]], is_total: bool = False) -> None:
        if is_total:
            totals.add(len(rows))
        rows.append([name, *(sum((own.get(line, 0.0) for line in parts), 0.0) for own in amounts)])

    for line in operating:
        add(line[1], [line])
    if charges := lines[len(operating) :]:
        add("Profit before capital charges", operating, is_total=True)
        for line in charges:
            add(f"{line[1]}, yearly charge", [line])
    add("Profit", lines, is_total=True)
    headings = ["Line", *(f"{name} ({currency})" for name, _ in columns)]
    return Grid(headings, [None, *["whole"] * len(columns)], rows, frozenset(totals), is_crosswise=True)
