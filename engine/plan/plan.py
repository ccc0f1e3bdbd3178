"""A plan: the outcome of a solve, as plain data."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

import pandas as pd

from engine.pack.pack import Pack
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
    # `origin` is a source or converter, or "" for the mill.
    "sales": ("customer", "group", "product", "origin", "volume", "unit", "price", "revenue", "transport_cost"),
    # Every group that has a demand row, sold or not. `demand` is NaN where there is no limit.
    "product_range": ("group", "kind", "volume", "unit", "demand", "revenue"),
    # `kind` is source, purchase, equipment, system, chip_grades, converter, recipe, route or demand.
    # Every limit above 0 is listed, except those of the options, plants, recipes and routes that the plan leaves out.
    "capacity": ("kind", "name", "used", "limit", "unit", "share"),
    # The objective's terms. Revenue is positive and costs negative, so that `amount` adds up to the profit.
    # `section` is Revenue, Fixed costs, Variable costs or Transport.
    "statement": ("section", "line", "amount"),
}
"""The columns of each table of a plan. Money columns are totals for the period, except `price`."""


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


def json_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows, with null for what JSON has no number for."""
    known = table.notna() & ~table.isin([float("inf"), float("-inf")])
    return table.astype(object).where(known, None).to_dict("records")
