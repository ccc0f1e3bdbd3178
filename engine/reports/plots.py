"""The figures behind the workbook's charts, as plain data."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

import pandas as pd

from engine.analysis.result import Analysis
from engine.analysis.roadmap import roadmap
from engine.charts.costs import PARTS, signed_costs
from engine.charts.risk import chosen_name
from engine.charts.steps import steps_of
from engine.charts.style import measure_of
from engine.pack.periods import measure
from engine.plan.plan import Plan
from engine.reports.answers import Kind, kind_of, lever_names
from engine.wording.words import number, percent

MOST_BARS, MOST_CURVES = 12, 8


class Plot(NamedTuple):
    title: str
    table: pd.DataFrame
    """A column for each series. The index holds the bars' names, or for curves the x values."""
    unit: str
    shape: Literal["bars", "stacks", "columns", "curves"] = "bars"
    x_title: str = ""
    x_format: str = "General"


def plots(plan: Plan, comparison: Analysis | None, answers: Mapping[str, Analysis]) -> list[Plot]:
    found = list(_of_answer("Comparison", comparison)) if comparison else []
    found += [plot for title, answer in answers.items() for plot in _of_answer(title, answer)]
    return [plot for plot in (*found, *_of_plan(plan)) if plot.table.notna().any(axis=None)]


def _series(table: pd.DataFrame, index: str, **names: str) -> pd.DataFrame:
    return table.set_index(index)[list(names)].rename(columns=names).astype(float).head(MOST_BARS)


def _largest(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """In the table's own order."""
    sizes = table[column].astype(float).abs()
    return table.loc[sizes[sizes >= 0.5].nlargest(MOST_BARS).index].sort_index()


def _of_plan(plan: Plan) -> Iterator[Plot]:
    currency, year = plan.pack.setting("currency"), plan.in_period()
    when = f" in a year of {year.period}" if year.period else ""
    if "periods" in plan.tables:
        cash = roadmap(plan).tables["cash_flow"].set_index("year")["cash_flow"]
        yield Plot("Net cash flow", cash.to_frame("Net cash flow"), currency, "columns")
    lines = year.tables["statement"].groupby("line", sort=False, as_index=False)["amount"].sum()
    yield Plot(
        f"Largest revenues and costs{when}", _series(_largest(lines, "amount"), "line", amount="Amount"), currency
    )
    groups = _largest(year.tables["product_range"], "revenue").sort_values("revenue", ascending=False)
    yield Plot(f"Largest sales{when}", _series(groups, "group", revenue="Sales"), currency)


def _of_answer(title: str, answer: Analysis) -> Iterator[Plot]:
    tables, currency, profit = answer.tables, answer.currency, measure_of(answer)

    def bars(words: str, table: pd.DataFrame, index: str, **names: str) -> Plot:
        return Plot(f"{title}: {words}", _series(table, index, **names), currency)

    match kind_of(answer):
        case Kind.TODAY:
            yield bars("yearly gain over today", pd.DataFrame(steps_of(answer)), "name", gain="Gain over today")
        case Kind.ACTIONS:
            yield bars("yearly gain of each action", tables["actions"], "action", yearly_gain="Gain a year")
        case Kind.EXPLAIN if len(tables["cost_stack"]):
            for unit, own in signed_costs(answer).groupby("unit", sort=False):
                costs = _series(_largest(own, "volume"), "name", **{name: PARTS[name] for name in PARTS if name in own})
                yield Plot(f"{title}: variable cost", costs, f"{currency} per {unit}", "stacks")
        case Kind.COMPARISON:
            for name, own in tables["bridge"].groupby("plan", sort=False):
                words = f"what changes the {measure(answer.plans[str(name)].pack)} in {name}"
                yield bars(
                    words, _largest(own, "amount").sort_values("amount", ascending=False), "line", amount="Change"
                )
        case Kind.TORNADO:
            swing = percent(answer.figures["swing"])
            ends = {f"profit_change_if_{end}": f"{swing} {end}" for end in ("lower", "higher")}
            yield bars(f"change in {profit}", tables["inputs"], "input", **ends)
        case Kind.HEDGE:
            names = {"profit": chosen_name(answer), "profit_with_foresight": "With foresight"}
            yield bars(f"{profit} in each future", tables["futures"], "future", **names)
        case Kind.STRESS:
            spread = tables["spread"].assign(name=[f"{share}th" for share in tables["spread"]["percentile"]])
            yield bars(f"percentiles of the {profit}", spread, "name", profit=profit.capitalize())
        case Kind.SWEEP:
            yield _curves(title, answer)


def _curves(title: str, sweep: Analysis) -> Plot:
    """With two levers, a curve for each of a few values of the second."""
    points, scales, names = sweep.tables["points"], sweep.figures["scales"], lever_names(sweep)
    points = points.assign(**{axis: points[axis] * 100 for axis, scale in zip("xy", scales) if scale == "points"})
    shares = [scale not in ("money", "quantity", "points") for scale in scales]
    if len(scales) == 1:
        table = points.set_index("x")["profit"].to_frame(measure_of(sweep).capitalize())
    else:
        table = points.pivot(index="x", columns="y", values="profit")
        table = table.iloc[:, :: (len(table.columns) - 1) // MOST_CURVES + 1]
        table.columns = [f"{names[1]} {percent(y, exact=True) if shares[1] else number(y)}" for y in table.columns]
    x_format = "0.0%" if shares[0] else "General"
    return Plot(f"{title}: {measure_of(sweep)}", table, sweep.currency, "curves", names[0], x_format)
