"""A plan: the outcome of a solve, as plain data."""

import math
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from engine.pack.pack import Pack
from engine.pack.periods import stretch_named
from engine.pack.problems import Problem

Status = Literal["optimal", "feasible", "no_solution", "infeasible", "unbounded", "invalid"]

TABLES = {
    # Each source's chosen option, even if nothing is taken.
    "sorting": ("source", "option", "volume", "unit", "fixed_cost"),
    # The grades that the sources deliver, and what outside suppliers do.
    "supply": ("source", "option", "product", "volume", "unit", "cost"),
    "purchases": ("supplier", "product", "volume", "unit", "cost"),
    # What runs, and who is engaged.
    "systems": ("system", "kind", "fixed_cost"),
    "converters": ("converter", "volume"),
    "recipes": ("recipe", "output", "volume", "unit", "variable_cost", "fixed_cost"),
    # What each recipe consumes. `blended` is the part of `volume` that the open furnish chose.
    "allocation": ("product", "recipe", "output", "volume", "unit", "blended"),
    "conversions": ("plant", "output", "input", "volume", "unit", "input_volume", "variable_cost", "fixed_cost"),
    # `origin` is a source or converter, or "" for a site.
    "sales": ("customer", "group", "product", "origin", "volume", "unit", "price", "revenue", "transport_cost"),
    # Every group that has a demand row, sold or not. `demand` is NaN where there is no limit.
    "product_range": ("group", "kind", "volume", "unit", "demand", "revenue"),
    # `kind` is source, purchase, equipment, system, chip_grades, converter, recipe, route, demand, disposal or haulage.
    # Every limit above 0 is listed, except those of the options, plants, recipes and routes that the plan leaves out.
    "capacity": ("kind", "name", "used", "limit", "unit", "share"),
    # The objective's terms. Revenue is positive and costs negative, so that `amount` adds up to the profit.
    # `section` is Revenue, Variable costs, Transport, Fixed costs or Capital charges.
    "statement": ("section", "line", "amount"),
}
"""The columns of each table that every plan has. Money columns are totals for a year, except `price`."""

OPTIONAL_TABLES = {
    # Each recipe's output by the system that makes it; "" where the stage is taken as in place.
    "production": ("recipe", "system", "output", "volume", "unit", "variable_cost"),
    # `kind` is recipe, route or purchase, and `name` says which.
    "byproducts": ("product", "kind", "name", "volume", "unit"),
    # With what is let off for nothing.
    "disposal": ("product", "volume", "unit", "cost"),
    # Every delivery to a site or converter. `kind` is own_wood, purchase, transfer or converting.
    "haulage": ("kind", "origin", "destination", "product", "volume", "unit", "cost"),
    # The sites where a system runs.
    "sites": ("site", "fixed_cost"),
    "idle": ("system", "kind", "idle_cost"),
    # `kind` is capital or closure. `amount` is paid at the period's start, and is 0 where only the charge goes on.
    "one_offs": ("system", "kind", "amount", "yearly_charge"),
}
"""A plan has these where its pack uses what they are about."""

AT_SITES = (
    *("purchases", "systems", "allocation", "conversions", "sales", "capacity"),
    *("production", "byproducts", "disposal", "idle", "one_offs"),
)
"""Where a pack lists sites, these tables begin with `site`, which is "" for what the sites share."""

PERIODS = (
    *("period", "start", "years", "weight", "operating_profit"),
    *("capital_cost", "closure_cost", "capital_budget", "present_value"),
)
"""The table `periods` of a plan that has them. Every other table then begins with `period`, and the statement has
`amount` as a present value, with `yearly_amount` beside it."""


@dataclass(frozen=True, eq=False)
class Plan:
    """The answer for one pack and scenario. Without a plan, `profit` is None and `tables` is empty."""

    status: Status
    pack: Pack = field(default_factory=Pack, repr=False)
    """The data that was solved, with the scenario applied."""
    scenario: str | None = None
    solver: str = "highs"
    profit: float | None = None
    bound: float | None = None
    problems: tuple[Problem, ...] = ()
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    seconds: float = 0.0
    period: str | None = None
    """Set where this is one year of a longer plan, as `in_period` gives it."""

    def in_period(self, period: str | None = None) -> "Plan":
        """A year of one period, by default the first, with that period's data and money. Without periods, the plan."""
        if "periods" not in self.tables and (period is None or period == self.period):
            return self
        stretch = stretch_named(self.pack, period)
        tables = {name: _rows_in(table, stretch.name) for name, table in self.tables.items() if name != "periods"}
        if not tables:
            return replace(self, pack=stretch.pack, period=stretch.name)
        tables["statement"] = tables["statement"].drop(columns="amount").rename(columns={"yearly_amount": "amount"})
        profit = math.fsum(tables["statement"]["amount"])
        return replace(self, pack=stretch.pack, profit=profit, bound=None, tables=tables, period=stretch.name)

    @property
    def gap(self) -> float | None:
        """How much better the best possible plan could be, as a share of this one's profit."""
        if self.profit is None or self.bound is None:
            return None
        return max(self.bound - self.profit, 0.0) / max(abs(self.profit), 1.0)

    def to_dict(self) -> dict[str, Any]:
        """The plan as `solve --json` prints it."""
        return {
            "status": self.status,
            "profit": self.profit,
            "bound": self.bound,
            "gap": self.gap,
            "problems": [asdict(problem) for problem in self.problems],
            "scenario": self.scenario,
            "solver": self.solver,
            "fingerprint": self.pack.fingerprint,
            "seconds": self.seconds,
            "plan": {name: json_records(table) for name, table in self.tables.items()} or None,
        }


def _rows_in(table: pd.DataFrame, period: str) -> pd.DataFrame:
    """Without the first column, which is `period`."""
    rows = [index for index, own in enumerate(table["period"].tolist()) if own == period]
    is_run = bool(rows) and rows[-1] - rows[0] + 1 == len(rows)  # as it is unless re-sorted; a slice copies nothing
    part = table.iloc[slice(rows[0], rows[-1] + 1) if is_run else rows, 1:]
    part.index = pd.RangeIndex(len(part))
    return part


def table_of(plan: Plan, name: str) -> pd.DataFrame:
    """One of a year's tables, even an optional one that the plan lacks, and always with its `site`."""
    table = plan.tables[name] if name in plan.tables else pd.DataFrame(columns=list(OPTIONAL_TABLES[name]))
    return table.assign(site="") if name in AT_SITES and "site" not in table else table


def years_of(plan: Plan) -> list[Plan]:
    """A year of each period; without periods, the plan itself."""
    if "periods" not in plan.tables:
        return [plan]
    return [plan.in_period(name) for name in plan.tables["periods"]["period"]]


def by_period(plan: Plan, table: str, *columns: str) -> dict[str, list[tuple[Any, ...]]]:
    """Some columns of one table, for each period in order: far quicker than `years_of`, which cuts up every table."""
    periods = plan.tables["periods"]["period"].tolist() if "periods" in plan.tables else [plan.period or ""]
    rows: dict[str, list[tuple[Any, ...]]] = {period: [] for period in periods}
    if (own := plan.tables.get(table)) is not None:
        whens = own["period"].tolist() if "periods" in plan.tables else periods * len(own)
        for period, row in zip(whens, zip(*(own[column].tolist() for column in columns))):
            rows[period].append(row)
    return rows


def json_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows, with null for what JSON has no number for."""
    known = table.notna() & ~table.isin([float("inf"), float("-inf")])
    return table.astype(object).where(known, None).to_dict("records")
