"""A second opinion on every plan. It reads the pack and the plan's tables, and nothing of the model."""

import math
from collections import Counter, defaultdict
from types import SimpleNamespace

from engine.pack.problems import Problem
from engine.pack.schema import STAGE_OF, WOOD
from engine.pack.table import Row
from engine.plan.plan import TABLES, Plan

TOLERANCE = 1e-6
"""Relative to the figures compared."""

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


Line = tuple[str, str]
"""A section of the profit statement, and a line in it."""


def audit(plan: Plan) -> list[Problem]:
    """The balances, limits, switches and money that don't hold; empty for a sound plan."""
    inspection = _Audit(plan)
    try:
        inspection.run()
    except KeyError as error:
        inspection.faults.append(f"the plan uses {error}, which the pack doesn't offer")
    return [Problem(f"the plan failed its audit: {fault}") for fault in inspection.faults]


class _Audit:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.pack = plan, plan.pack
        self.tables: dict[str, list[Row]] = {
            name: [SimpleNamespace(**dict(zip(columns, row))) for row in table.to_numpy(object).tolist()]
            for name, table in plan.tables.items()
            for columns in [table.columns.tolist()]
        }
        self.faults: list[str] = []
        self.money: dict[Line, list[float]] = defaultdict(list)
        self.money["Fixed costs", "Overhead"].append(-self.pack.setting("overhead_cost"))
        # By product and place: a converter's name, or "" for the mill and its sources.
        self.came: dict[tuple[str, str], float] = defaultdict(float)
        self.went: dict[tuple[str, str], float] = defaultdict(float)
        self.own_wood: dict[tuple[str, str], float] = defaultdict(float)
        self.uses: list[tuple[str, str, float, float]] = []
        """What the capacity table should hold: kind, name, limit and use."""
        self.running = {row.system for row in self.tables["systems"]}
        volumes = [row.volume for rows in self.tables.values() for row in rows if hasattr(row, "volume")]
        self.noise = 1e-7 + 1e-11 * max(volumes, default=0)
        self.expect(all(0 <= volume < math.inf for volume in volumes), "a volume is negative or not a number")

    def run(self) -> None:
        for table, width in _KEY_WIDTHS.items():
            names = [tuple(getattr(row, column) for column in TABLES[table][:width]) for row in self.tables[table]]
            self.expect(len(names) == len(set(names)), f"a row of {table} is repeated")
        for part in (self.sorting, self.purchases, self.systems, self.recipes, self.conversions, self.sales):
            part()
        self.capacity()
        for place in self.came.keys() | self.went.keys():
            self.equal(f"the balance of {place[0]}", self.came[place], self.went[place])
        self.statement()

    def statement(self) -> None:
        amounts = [amount for line in self.money.values() for amount in line]
        profit, slack = math.fsum(amounts), 1e-9 * sum(map(abs, amounts)) + 1e-6
        self.expect(
            abs(profit - (self.plan.profit or 0)) <= slack, f"the profit comes to {profit}, not {self.plan.profit}"
        )
        stated = {(row.section, row.line): row.amount for row in self.tables["statement"]}
        for line in stated | self.money:
            amount, wanted = stated.get(line, 0.0), math.fsum(self.money.get(line, ()))
            self.expect(abs(amount - wanted) <= slack, f"the statement has {amount} for {line[1]}, not {wanted}")

    def expect(self, holds: bool, fault: str) -> None:
        if not holds:
            self.faults.append(fault)

    def within(self, what: str, value: float, least: float, most: float) -> None:
        slack = TOLERANCE * abs(value) + self.noise
        self.expect(least - slack <= value <= most + slack, f"{what} is {value:.10g}, not {least:.10g} to {most:.10g}")

    def equal(self, what: str, value: float, wanted: float) -> None:
        self.within(what, value, wanted, wanted)

    def pay(self, name: str, stated: Row, line: str, **costs: float) -> None:
        """Counts a cost that was worked out from the pack, and compares it with the plan's own column."""
        ((column, cost),) = costs.items()
        self.equal(f"the {column} of {name}", getattr(stated, column), cost)
        section = {"fixed_cost": "Fixed costs", "transport_cost": "Transport"}.get(column, "Variable costs")
        self.money[section, line].append(-cost)

    def status(self, name: str, row: Row, on: bool) -> None:
        self.expect(row.status != ("off" if on else "required"), f"{name} is {'on' if on else 'off'} but {row.status}")

    def index(self, table: str, *columns: str) -> dict:
        """A pack table by its key; asking for a row that isn't there raises."""
        return {key: rows[0] for key, rows in self.pack._by(table, *columns).items()}

    def sorting(self) -> None:
        chosen = {(row.source, row.option): row.volume for row in self.tables["sorting"]}
        options = self.index("sorting_options", "source", "option")
        counts = Counter(row.source for row in self.tables["sorting"])
        for name, row in options.items():
            self.expect(counts[row.source] == 1, f"{row.source} doesn't take exactly one option")
            self.status(f"{row.option} at {row.source}", row, name in chosen)
        for name, volume in chosen.items():
            self.within(f"the volume from {name[0]}", volume, options[name].min_volume, options[name].max_volume)
            self.uses.append(("source", name[0], options[name].max_volume, volume))
        for row in self.tables["sorting"]:
            self.pay(row.source, row, "Sorting set-up", fixed_cost=options[row.source, row.option].fixed_cost)
        for row in self.pack._rows("sorting_grades"):
            volume = row.share * chosen.get((row.source, row.option), 0.0)
            self.came[row.product, ""] += volume
            self.own_wood[row.product, row.source] += volume
        grades = self.index("sorting_grades", "source", "option", "product")
        for row in self.tables["supply"]:
            cost = row.volume * grades[row.source, row.option, row.product].cost
            self.pay(f"{row.product} from {row.source}", row, "Wood from own sources", cost=cost)
        stated = {(row.product, row.source): row.volume for row in self.tables["supply"]}
        for name in stated.keys() | self.own_wood.keys():
            self.equal(f"the supply of {name[0]} from {name[1]}", stated.get(name, 0.0), self.own_wood[name])

    def purchases(self) -> None:
        offers = self.index("purchases", "supplier", "product")
        bought = {(row.supplier, row.product): row.volume for row in self.tables["purchases"]}
        for name in offers | bought:
            row, volume = offers[name], bought.get(name, 0.0)
            self.within(f"{row.product} from {row.supplier}", volume, row.min_volume, row.max_volume)
            self.came[row.product, ""] += volume
            self.uses.append(("purchase", f"{row.product} from {row.supplier}", row.max_volume, volume))
        for row in self.tables["purchases"]:
            cost = row.volume * offers[row.supplier, row.product].cost
            self.pay(f"{row.product} from {row.supplier}", row, "Purchases", cost=cost)

    def systems(self) -> None:
        systems = self.index("systems", "system")
        for name, row in systems.items():
            self.status(name, row, name in self.running)
        for row in self.tables["systems"]:
            self.pay(row.system, row, "Systems", fixed_cost=systems[row.system].fixed_cost)
        kinds = [systems[name].kind for name in self.running]
        self.expect(len(kinds) == len(set(kinds)), "two systems of one kind run")
        if yards := [row for row in systems.values() if row.kind == "chip_handling"]:
            products = (self.pack._products[row.product] for row in self.tables["allocation"] if row.volume > 0)
            grades = {row.product for row in products if row.kind == "chip"}
            room = sum(row.max_chip_grades for row in yards if row.system in self.running)
            self.expect(len(grades) <= room, f"{len(grades)} chip grades are used, and the yard holds {room:g}")
            for row in yards:
                if row.system in self.running:
                    self.uses.append(("chip_grades", row.system, row.max_chip_grades, len(grades)))

    def recipes(self) -> None:
        recipes, stages = self.index("recipes", "recipe"), self.pack._by("systems", "kind")
        needs, fitted = (
            self.pack._by("recipe_equipment", "recipe"),
            self.index("system_equipment", "system", "equipment"),
        )
        made = {row.recipe: row.volume for row in self.tables["recipes"]}
        for name, row in recipes.items():
            self.status(name, row, name in made)
        load: dict[tuple[str, str], float] = defaultdict(float)
        for used in self.tables["recipes"]:
            name, volume, row = used.recipe, used.volume, recipes[used.recipe]
            self.within(f"the output of {name}", volume, row.min_output, row.max_output)
            self.came[row.output, ""] += volume
            self.pay(name, used, "Pulping and papermaking", variable_cost=volume * row.variable_cost)
            self.pay(name, used, "Recipe set-up", fixed_cost=row.fixed_cost)
            self.uses.append(("recipe", name, row.max_output, volume))
            if stage := stages[STAGE_OF[self.pack._products[row.output].kind]]:
                system = next((other.system for other in stage if other.system in self.running), "")
                able = bool(system) and all((system, need.equipment) in fitted for need in needs[name])
                self.expect(able, f"no running system can make {name}")
                for need in needs[name] if able else ():
                    load[system, need.equipment] += volume * need.usage
        for place, row in fitted.items():
            if row.system in self.running:
                self.within(f"the use of {row.equipment}", load[place], 0, row.capacity)
                self.uses.append(("equipment", row.equipment, row.capacity, load[place]))
        self.inputs(recipes, made)

    def inputs(self, recipes: dict[str, Row], made: dict[str, float]) -> None:
        fixed = {
            (r.recipe, r.product): r.quantity * made[r.recipe]
            for r in self.pack._rows("recipe_inputs")
            if r.recipe in made
        }
        members = self.index("recipe_blends", "recipe", "product")
        taken = {(row.recipe, row.product): row for row in self.tables["allocation"]}
        mixes: dict[str, dict[str, float]] = defaultdict(dict)
        for name in fixed | taken:
            volume, blended = (taken[name].volume, taken[name].blended) if name in taken else (0.0, 0.0)
            self.equal(f"{name[1]} in {name[0]}", volume, fixed.get(name, 0.0) + blended)
            self.went[name[1], ""] += volume
            if blended:
                mixes[name[0]][members[name].product] = blended
        values = self.index("product_properties", "product", "property")
        specs = self.pack._by("recipe_specs", "recipe")
        for recipe, rows in self.pack._by("recipe_blends", "recipe").items():
            mix, total = mixes[recipe], made.get(recipe, 0.0) * recipes[recipe].blend_quantity
            self.equal(f"the blend of {recipe}", sum(mix.values()), total)
            for row in rows:
                self.within(
                    f"{row.product} in {recipe}", mix.get(row.product, 0), row.min_share * total, row.max_share * total
                )
            for spec in specs[recipe] if total > self.noise else ():
                parts = [values[product, spec.property].value * volume / total for product, volume in mix.items()]
                slack = (TOLERANCE + self.noise / total) * sum(map(abs, parts))
                self.within(
                    f"the {spec.property} of {recipe}", sum(parts), spec.min_value - slack, spec.max_value + slack
                )

    def conversions(self) -> None:
        routes, converters = (
            self.index("conversions", "plant", "output", "input"),
            self.index("converters", "converter"),
        )
        engaged = {row.converter for row in self.tables["converters"]}
        load: dict[str, float] = defaultdict(float)
        for used in self.tables["conversions"]:
            row, outside = routes[used.plant, used.output, used.input], used.plant in converters
            self.expect(row.plant in (engaged if outside else self.running), f"{row.plant} works but is off")
            self.within(f"{row.output} at {row.plant}", used.volume, 0, row.max_output)
            self.equal(f"{row.input} at {row.plant}", used.input_volume, used.volume * row.quantity)
            self.came[row.output, row.plant if outside else ""] += used.volume
            self.went[row.input, ""] += used.volume * row.quantity
            load[row.plant] += used.volume * (1 if outside else row.capacity_use)
            name = f"{row.output} from {row.input} at {row.plant}"
            line = "Outside converting" if outside else "Chipping and converting"
            self.pay(name, used, line, variable_cost=used.volume * row.variable_cost)
            self.pay(name, used, f"{line} set-up", fixed_cost=row.fixed_cost)
            self.uses.append(("route", name, row.max_output, used.volume))
        for row in self.pack._rows("systems"):
            self.within(f"the use of {row.system}", load[row.system], 0, row.capacity)
            if row.system in self.running and row.kind in ("chipping", "converting"):
                self.uses.append(("system", row.system, row.capacity, load[row.system]))
        for row in self.tables["converters"]:
            self.equal(f"the stated volume at {row.converter}", row.volume, load[row.converter])
            self.uses.append(("converter", row.converter, converters[row.converter].max_volume, row.volume))
        for name, row in converters.items():
            self.status(name, row, name in engaged)
            self.within(f"the volume at {name}", load[name], row.min_volume * (name in engaged), row.max_volume)

    def sales(self) -> None:
        markets, prices = self.index("demand", "customer", "group"), self.index("prices", "customer", "product")
        lanes = self.index("transport", "customer", "product", "origin")
        delivered: dict[tuple[str, str], float] = defaultdict(float)
        wood: dict[tuple[str, str], float] = defaultdict(float)
        revenue: dict[str, float] = defaultdict(float)
        for sale in self.tables["sales"]:
            product = self.pack._products[sale.product]
            market, lane = markets[sale.customer, product.group], lanes.get((sale.customer, sale.product, sale.origin))
            price = prices.get((sale.customer, sale.product), market).price
            what = f"{sale.product} to {sale.customer}"
            self.equal(f"the price of {what}", sale.price, price)
            self.equal(f"the revenue of {what}", sale.revenue, sale.volume * price)
            if product.kind in WOOD:
                sales, transport = "Log and chip sales", "Transport of logs and chips"
            elif sale.origin:
                sales, transport = "Sales from converters", "Transport from converters"
            else:
                sales, transport = "Pulp and paper sales", "Transport from the mill"
            self.pay(what, sale, transport, transport_cost=sale.volume * (lane.cost if lane else market.transport_cost))
            self.money["Revenue", sales].append(sale.volume * price)
            revenue[product.group] += sale.volume * price
            self.expect(product.kind != "non_fibre", f"{sale.product} is sold")
            self.went[sale.product, "" if product.kind in WOOD else sale.origin] += sale.volume
            delivered[sale.customer, product.group] += sale.volume
            if product.kind in WOOD:
                wood[sale.product, sale.origin] += sale.volume
        for name, volume in wood.items():
            self.within(f"the sale of {name[0]} from {name[1] or 'the mill'}", volume, 0, self.own_wood[name])
        totals: dict[str, float] = defaultdict(float)
        for name, row in markets.items():
            self.within(f"the sale of {row.group} to {row.customer}", delivered[name], row.min_volume, row.max_volume)
            totals[row.group] += delivered[name]
            self.uses.append(("demand", f"{row.group} to {row.customer}", row.max_volume, delivered[name]))
        self.product_range(totals, revenue)
        if self.pack.setting("equal_sales") == "yes":
            made = {row.group for row in self.pack._rows("products") if row.kind in ("pulp", "paper", "converted")}
            common = [volume for group, volume in totals.items() if group in made]
            self.equal("the least of the equal sales", min(common, default=0), max(common, default=0))

    def product_range(self, volumes: dict[str, float], revenue: dict[str, float]) -> None:
        rows, markets = self.tables["product_range"], self.pack._by("demand", "group")
        self.expect({row.group for row in rows} == markets.keys(), "the product range isn't that of the demand table")
        for row in rows:
            self.equal(f"the volume of {row.group}", row.volume, volumes[row.group])
            self.equal(f"the revenue of {row.group}", row.revenue, revenue[row.group])
            demand = sum(market.max_volume for market in markets[row.group])
            stated = math.inf if math.isnan(row.demand) else row.demand
            self.expect(math.isclose(stated, demand), f"the demand for {row.group} is {demand:g}, not {stated:g}")

    def capacity(self) -> None:
        wanted = sorted(use for use in self.uses if 0 < use[2] < math.inf)
        rows = sorted(self.tables["capacity"], key=lambda row: (row.kind, row.name, row.limit, row.used))
        listed = [(row.kind, row.name, row.limit) for row in rows] == [use[:3] for use in wanted]
        self.expect(listed, "the capacity table doesn't list the plan's limits")
        for row, (*_, used) in zip(rows, wanted) if listed else ():
            right = math.isclose(used, row.used, rel_tol=TOLERANCE, abs_tol=self.noise)
            self.expect(right and math.isclose(row.share * row.limit, row.used), f"the use of {row.name} is misstated")
