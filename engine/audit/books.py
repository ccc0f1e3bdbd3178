"""What the audit works out from the pack as it goes, to be held against the plan's own figures at the end."""

import math
from collections import defaultdict
from collections.abc import Iterable
from types import SimpleNamespace

from engine.pack.columns import R
from engine.pack.mill import mill_of
from engine.plan.plan import OPTIONAL_TABLES, TABLES, Plan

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
    "production": 2,
    "byproducts": 3,
    "disposal": 1,
    "haulage": 4,
    "sites": 1,
    "idle": 1,
    "one_offs": 2,
}
"""How many of a table's first columns name a row, with its site."""

_SECTIONS = {"fixed_cost": "Fixed costs", "idle_cost": "Fixed costs", "transport_cost": "Transport"}


def by_key(records: Iterable[R]) -> dict[tuple[str, ...], R]:
    """Asking for a row that isn't there raises, which fails the audit."""
    return {record.key: record for record in records}


class Books:
    """For one year. `faults` is shared by all the years of a plan."""

    def __init__(self, plan: Plan, faults: list[str]) -> None:
        self.plan, self.mill, self._faults = plan, mill_of(plan.pack), faults
        self.sites = [row.site for row in self.mill.sites] or [""]
        self.tables: dict[str, list[Stated]] = defaultdict(list)
        for name, table in plan.tables.items():
            columns = table.columns.tolist()
            self.tables[name] = [
                Stated(**{"site": ""} | dict(zip(columns, row))) for row in table.to_numpy(object).tolist()
            ]
        self.money: dict[tuple[str, str], list[float]] = defaultdict(list)
        """By the statement's section and line."""
        self.money["Fixed costs", "Overhead"].append(-plan.pack.setting("overhead_cost"))
        # By product, kind of place (site, source or converter) and its name.
        self.came: dict[tuple[str, str, str], float] = defaultdict(float)
        self.went: dict[tuple[str, str, str], float] = defaultdict(float)
        self.made: dict[tuple[str, str], float] = defaultdict(float)
        """By product and site."""
        self.byproducts: dict[tuple[str, str, str, str], float] = defaultdict(float)
        """By the columns that name a row of the plan's table."""
        self._uses: list[tuple[str, str, str, float, float]] = []
        self.running = {row.system for row in self.tables["systems"]}
        volumes = [row.volume for rows in self.tables.values() for row in rows if hasattr(row, "volume")]
        self.noise = 1e-7 + 1e-11 * max(volumes, default=0)
        self.expect(all(0 <= volume < math.inf for volume in volumes), "a volume is negative or not a number")
        for name, width in _KEY_WIDTHS.items():
            columns = ("site", *(TABLES | OPTIONAL_TABLES)[name][:width])
            keys = [tuple(getattr(row, column) for column in columns) for row in self.tables[name]]
            self.expect(len(keys) == len(set(keys)), f"a row of {name} is repeated")

    def expect(self, holds: bool, fault: str) -> None:
        if not holds:
            self._faults.append(f"in {self.plan.period}, {fault}" if self.plan.period else fault)

    def site_of(self, system: str) -> str:
        return self.mill.system[system].site or self.sites[0]

    def line_of(self, system: str) -> tuple[str, str, str]:
        return self.site_of(system), self.mill.system[system].kind, self.mill.system[system].line

    def make(self, product: str, site: str, volume: float) -> None:
        self.came[product, "site", site] += volume
        self.made[product, site] += volume

    def give(self, product: str, site: str, volume: float, kind: str, name: str) -> None:
        """Counts a by-product, if one is named."""
        if product:
            self.make(product, site, volume)
            self.byproducts[site, product, kind, name] += volume

    def within(self, what: str, value: float, least: float, most: float) -> None:
        slack = TOLERANCE * abs(value) + self.noise
        self.expect(least - slack <= value <= most + slack, f"{what} is {value:.10g}, not {least:.10g} to {most:.10g}")

    def equal(self, what: str, value: float, wanted: float) -> None:
        self.within(what, value, wanted, wanted)

    def status(self, name: str, status: str, on: bool) -> None:
        self.expect(status != ("off" if on else "required"), f"{name} is {'on' if on else 'off'} but {status}")

    def pay(self, name: str, stated: Stated, line: str, section: str = "", **costs: float) -> None:
        """Counts a cost that was worked out from the pack, and compares it with the plan's own column."""
        ((column, cost),) = costs.items()
        self.equal(f"the {column} of {name}", getattr(stated, column), cost)
        self.money[section or _SECTIONS.get(column, "Variable costs"), line].append(-cost)

    def use(self, kind: str, name: str, used: float, limit: float, site: str = "") -> None:
        """Notes a row that the capacity table should have."""
        if 0 < limit < math.inf:
            self._uses.append((site, kind, name, limit, used))

    def close(self) -> None:
        self._capacity()
        for key in self.came.keys() | self.went.keys():
            product, _, place = key
            self.equal(f"the balance of {product}{place and f' at {place}'}", self.came[key], self.went[key])
        self._statement()

    def _capacity(self) -> None:
        wanted = sorted(self._uses)
        rows = sorted(self.tables["capacity"], key=lambda row: (row.site, row.kind, row.name, row.limit, row.used))
        if [(row.site, row.kind, row.name, row.limit) for row in rows] != [use[:-1] for use in wanted]:
            self.expect(False, "the capacity table doesn't list the plan's limits")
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
