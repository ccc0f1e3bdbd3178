"""What the audit works out from the pack as it goes, to be held against the plan's own figures at the end."""

import math
from collections import defaultdict
from collections.abc import Iterable
from types import SimpleNamespace

from engine.pack.columns import R
from engine.pack.mill import mill_of
from engine.plan.plan import TABLES, Plan

TOLERANCE = 1e-6
"""Relative to the figures compared."""

Stated = SimpleNamespace
"""A row of one of the plan's tables."""

_KEY_WIDTHS = {
    "supply": 3,
    "purchases": 2,
    "systems": 1,
    "converters": 1,
    "recipes": 1,
    "allocation": 2,
    "conversions": 3,
    "sales": 4,
    "product_range": 1,
    "statement": 2,
}
"""How many of a table's first columns name a row."""


def by_key(records: Iterable[R]) -> dict[tuple[str, ...], R]:
    """Asking for a row that isn't there raises, which fails the audit."""
    return {record.key: record for record in records}


class Books:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.mill = plan, mill_of(plan.pack)
        self.tables: dict[str, list[Stated]] = {}
        for name, table in plan.tables.items():
            columns = table.columns.tolist()
            self.tables[name] = [Stated(**dict(zip(columns, row))) for row in table.to_numpy(object).tolist()]
        self.faults: list[str] = []
        self.money: dict[tuple[str, str], list[float]] = defaultdict(list)
        """By the statement's section and line."""
        self.money["Fixed costs", "Overhead"].append(-plan.pack.setting("overhead_cost"))
        # By product and place: a converter's name, or "" for the mill and its sources.
        self.came: dict[tuple[str, str], float] = defaultdict(float)
        self.went: dict[tuple[str, str], float] = defaultdict(float)
        self.own_wood: dict[tuple[str, str], float] = defaultdict(float)
        """By product and source."""
        self._uses: list[tuple[str, str, float, float]] = []
        self.running = {row.system for row in self.tables["systems"]}
        volumes = [row.volume for rows in self.tables.values() for row in rows if hasattr(row, "volume")]
        self.noise = 1e-7 + 1e-11 * max(volumes, default=0)
        self.expect(all(0 <= volume < math.inf for volume in volumes), "a volume is negative or not a number")
        for name, width in _KEY_WIDTHS.items():
            keys = [tuple(getattr(row, column) for column in TABLES[name][:width]) for row in self.tables[name]]
            self.expect(len(keys) == len(set(keys)), f"a row of {name} is repeated")

    def expect(self, holds: bool, fault: str) -> None:
        if not holds:
            self.faults.append(fault)

    def within(self, what: str, value: float, least: float, most: float) -> None:
        slack = TOLERANCE * abs(value) + self.noise
        self.expect(least - slack <= value <= most + slack, f"{what} is {value:.10g}, not {least:.10g} to {most:.10g}")

    def equal(self, what: str, value: float, wanted: float) -> None:
        self.within(what, value, wanted, wanted)

    def status(self, name: str, status: str, on: bool) -> None:
        self.expect(status != ("off" if on else "required"), f"{name} is {'on' if on else 'off'} but {status}")

    def pay(self, name: str, stated: Stated, line: str, **costs: float) -> None:
        """Counts a cost that was worked out from the pack, and compares it with the plan's own column."""
        ((column, cost),) = costs.items()
        self.equal(f"the {column} of {name}", getattr(stated, column), cost)
        section = {"fixed_cost": "Fixed costs", "transport_cost": "Transport"}.get(column, "Variable costs")
        self.money[section, line].append(-cost)

    def use(self, kind: str, name: str, used: float, limit: float) -> None:
        """Notes a row that the capacity table should have."""
        if 0 < limit < math.inf:
            self._uses.append((kind, name, limit, used))

    def close(self) -> None:
        self._capacity()
        for product, place in self.came.keys() | self.went.keys():
            self.equal(f"the balance of {product}", self.came[product, place], self.went[product, place])
        self._statement()

    def _capacity(self) -> None:
        wanted = sorted(self._uses)
        rows = sorted(self.tables["capacity"], key=lambda row: (row.kind, row.name, row.limit, row.used))
        if [(row.kind, row.name, row.limit) for row in rows] != [
            (kind, name, limit) for kind, name, limit, _ in wanted
        ]:
            self.faults.append("the capacity table doesn't list the plan's limits")
            return
        for row, (*_, used) in zip(rows, wanted):
            right = math.isclose(used, row.used, rel_tol=TOLERANCE, abs_tol=self.noise)
            self.expect(right and math.isclose(row.share * row.limit, row.used), f"the use of {row.name} is misstated")

    def _statement(self) -> None:
        amounts = [amount for line in self.money.values() for amount in line]
        profit, slack = math.fsum(amounts), 1e-9 * sum(map(abs, amounts)) + 1e-6
        self.expect(
            abs(profit - (self.plan.profit or 0)) <= slack, f"the profit comes to {profit}, not {self.plan.profit}"
        )
        stated = {(row.section, row.line): row.amount for row in self.tables["statement"]}
        for section, line in stated | self.money:
            amount, wanted = stated.get((section, line), 0.0), math.fsum(self.money.get((section, line), ()))
            self.expect(abs(amount - wanted) <= slack, f"the statement has {amount} for {line}, not {wanted}")
