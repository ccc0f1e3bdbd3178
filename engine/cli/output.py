"""What the commands print: one JSON object, or text for a person."""

import json
import os
import re
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from engine.analysis.result import Analysis
from engine.cli.encoding import writable
from engine.pack.problems import Problem
from engine.plan.headings import TITLES, cell_words, column_format, presentable, profit_statement, with_levels
from engine.plan.plan import Plan, years_of
from engine.plan.summary import summary
from engine.wording.words import money, percent, placed, plain, quantity

MOST_ROWS = 30
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class Output:
    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self._descriptor = 1

    def claim(self) -> None:
        """Keep standard output for the answer: from now on, what a solver prints from C++ goes to standard error."""
        self._descriptor = os.dup(1)
        os.dup2(2, 1)

    def answer(self, data: dict[str, Any], lines: Iterable[str]) -> None:
        text = json.dumps(data, allow_nan=False) if self.as_json else _CONTROL.sub(" ", "\n".join(lines))
        encoding = sys.stdout.encoding
        with suppress(BrokenPipeError), open(self._descriptor, "w", encoding=encoding, closefd=False) as stream:
            print(writable(text, encoding), file=stream)

    def plan(self, plan: Plan) -> int:
        self.answer(plan.to_dict(), plan_lines(plan))
        return exit_status(plan.status)

    def failure(self, message: str) -> int:
        """There is no answer, through no fault of the pack."""
        plan = Plan("no_solution", problems=(Problem(message),))
        self.answer(plan.to_dict(), problem_lines(plan.problems))
        return exit_status(plan.status)

    def analysis(self, result: Analysis) -> int:
        self.answer(result.to_dict(), analysis_lines(result))
        return exit_status(result.status)


def exit_status(status: str) -> int:
    return {"optimal": 0, "feasible": 0, "invalid": 2}.get(status, 1)


def table(title: str, rows: Sequence[Sequence[str]], figures: Sequence[object] = (0, 1, 1)) -> list[str]:
    """Aligned columns under a title; those marked as `figures` stand to the right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    cells = ((c.rjust(w) if right else c.ljust(w) for c, w, right in zip(row, widths, figures)) for row in rows)
    return ["", title, *(("  " + "  ".join(row)).rstrip() for row in cells)] if rows else []


def problem_lines(problems: Iterable[Problem]) -> list[str]:
    return [f"{problem.severity.capitalize()}: {problem}" for problem in problems]


def plan_lines(plan: Plan) -> Iterable[str]:
    if title := ", ".join(filter(None, (plan.pack.setting("name"), plan.scenario))):
        yield title
    if description := plan.pack.setting("description"):
        yield from (description, "")
    yield from summary(plan)
    if "periods" in plan.tables:
        currency, periods = plan.pack.setting("currency"), plan.tables["periods"].itertuples()
        figures = [
            (r.period, *(money(each, currency) for each in (r.operating_profit, r.capital_cost + r.closure_cost)))
            for r in periods
        ]
        yield from table("Periods", [("Period", "Operating profit a year", "One-off costs"), *figures])
    for year in years_of(plan) if plan.profit is not None else ():
        yield from ("", f"A year of {year.period}") if year.period else ()
        yield from _year_lines(year)
    if plan.problems:
        yield from ("", *problem_lines(plan.problems))


def _year_lines(plan: Plan) -> Iterable[str]:
    currency, rows = plan.pack.setting("currency"), {n: list(t.itertuples()) for n, t in plan.tables.items()}
    yield from table("Sorting", [(r.source, r.option, quantity(r.volume, r.unit)) for r in rows["sorting"]], (0, 0, 1))
    systems = [(r.system, placed(plain(r.kind), getattr(r, "site", ""), "")) for r in rows["systems"]]
    yield from table("Systems", [*systems, *((r.system, "idle") for r in rows.get("idle", ()))], (0, 0))
    yield from table("Recipes", [(r.recipe, quantity(r.volume, r.unit)) for r in rows["recipes"]])
    sales = [(r.group, quantity(r.volume, r.unit), money(r.revenue, currency)) for r in rows["product_range"]]
    yield from table("Sales", sales)
    yield from table("Capacity used", [(r.name, percent(r.share)) for r in rows["capacity"]])
    lines = [
        (r.line or r.section, money(r.amount, currency))
        for r in profit_statement(plan.tables["statement"]).itertuples()
    ]
    yield from table("Profit statement", lines)


def analysis_lines(result: Analysis) -> Iterable[str]:
    yield from result.summary
    levers = dict(zip("XY", result.figures.get("levers", ())))
    for name, frame in result.tables.items():
        if name in ("draws", "drivers"):  # for programs; a person is shown the inputs' own effects
            continue
        frame = frame.drop(columns=["table", "key", "column"] if "key" in frame else []).dropna(axis=1, how="all")
        if name in ("points", "break_evens"):
            frame = with_levels(frame, result.figures["scales"])
        kinds, shown = [column_format(frame[column]) for column in frame], presentable(frame, result.currency)
        shown = shown.rename(columns=lambda head: levers.get(head.removesuffix(" level"), head))
        rows = [
            [cell_words(value, kind) for value, kind in zip(row, kinds)]
            for row in shown.head(MOST_ROWS).to_numpy(object)
        ]
        if rows:
            yield from table(TITLES.get(name, plain(name).capitalize()), [list(shown.columns), *rows], kinds)
        if len(frame) > MOST_ROWS:
            yield f"  and {len(frame) - MOST_ROWS:,} more rows, which --json gives"
    if result.problems:
        yield from ("", *problem_lines(result.problems))
