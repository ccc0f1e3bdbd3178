"""One pack's variables: the flows and switches of a single future."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from engine.model.program import Constraint, Gate, Key, Program, Terms
from engine.pack.mill import hosts
from engine.pack.pack import Pack
from engine.pack.schema import WOOD
from engine.pack.table import Row

COMMITMENTS = ("sort", "system", "converter")
"""The switches that are set before the future is known, and that all the blocks of a program share."""

_STATUS = {"optional": None, "required": 1, "off": 0}


class Block:
    """Adds a pack's variables to a program, with their signs (28)-(42) and their terms in the objective.

    Switches: sort (Y_{s,i}), system (Y_m), converter (Y_j), recipe (Y_r), route (Y_{p,m}, Y_{p,j}), chip (Y_p).
    Flows: take (F_{s,i}), buy (F_{p,s}), make (X_r), blend, convert (X_{p,m}, X_{p,j}), sell (F_{p,c} and its kin).
    Three more shorten the model: keep, the wood of a source that isn't sold; and ship and deliver, which stand for
    sell wherever a group's products all fetch the same.
    """

    def __init__(self, program: Program, pack: Pack, shared: dict[Key, int], forced: Mapping[int, float]):
        self.program, self.pack, self._shared, self._forced = program, pack, shared, forced
        self.columns: dict[Key, int] = {}
        self.profit: Terms = {}
        self.overhead: float = pack.setting("overhead_cost")
        self.hosts = hosts(pack)
        self.converters = {row.converter for row in pack._rows("converters")}
        self.arriving: dict[str, Terms] = defaultdict(dict)
        """For each product, the flows that bring it, and how much of it a unit of each brings."""
        self.consumed: dict[str, Terms] = defaultdict(dict)
        """What recipes take."""
        self.converted: dict[str, Terms] = defaultdict(dict)
        """What chipping and converting take."""
        self.sold: dict[tuple[str, str], Terms] = defaultdict(dict)
        """By product and origin."""
        self.delivered: dict[tuple[str, str], Terms] = defaultdict(dict)
        """By customer and group."""
        self.sorted: dict[tuple[str, str], Terms] = defaultdict(dict)
        """By product and source: h_{p,s,i} F_{s,i}."""
        self.pools: dict[str, Terms] = defaultdict(dict)
        """By group: what is shipped (1) and delivered (-1)."""
        for declare in (self._wood, self._plants, self._recipes, self._conversions, self._chip_grades, self._sales):
            declare()

    def __getitem__(self, key: Key) -> int:
        return self.columns[key]

    def flow(self, key: Key, profit: float = 0.0) -> int:
        column = self.columns[key] = self.program.variable(key)
        self.profit[column] = profit
        return column

    def switch(self, key: Key, fixed_cost: float = 0.0, status: str = "optional") -> int:
        """A status of required or off fixes the switch, which is how (43) and (44) are written."""
        if key not in self._shared:
            state = self._forced.get(len(self.program.keys), _STATUS[status])
            lower, upper = (0, 1) if state is None else (state, state)
            self.columns[key] = self.program.variable(key, lower, upper, integer=True)
            if key[0] in COMMITMENTS:
                self._shared[key] = self.columns[key]
        column = self.columns.setdefault(key, self._shared.get(key, -1))
        self.profit[column] = -fixed_cost
        return column

    def require(self, key: Key, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> None:
        if lower > -math.inf or upper < math.inf:
            self.program.constraints.append(Constraint(key, terms, lower, upper))

    def gate(self, key: Key, terms: Terms, limits: Terms) -> None:
        self.program.gates.append(Gate(key, {flow: weight for flow, weight in terms.items() if weight}, limits))

    def _wood(self) -> None:
        grades = self.pack._by("sorting_grades", "source", "option")
        for row in self.pack._rows("sorting_options"):
            self.switch(("sort", row.source, row.option), row.fixed_cost, row.status)
            own = grades[row.source, row.option]
            take = self.flow(("take", row.source, row.option), -sum(grade.share * grade.cost for grade in own))
            for grade in own:
                self.sorted[grade.product, row.source][take] = grade.share
        for product, source in self.sorted:
            self.arriving[product][self.flow(("keep", source, product))] = 1.0
        for row in self.pack._rows("purchases"):
            self.arriving[row.product][self.flow(("buy", row.supplier, row.product), -row.cost)] = 1.0

    def _plants(self) -> None:
        for row in self.pack._rows("systems"):
            self.switch(("system", row.system), row.fixed_cost, row.status)
        for row in self.pack._rows("converters"):
            self.switch(("converter", row.converter), 0.0, row.status)

    def _recipes(self) -> None:
        for row in self.pack._rows("recipes"):
            # A switch that costs nothing and binds nothing can stay on, and then needs no big-M.
            free = not (row.fixed_cost or row.min_output) and self.hosts[row.recipe] is None
            self.switch(
                ("recipe", row.recipe), row.fixed_cost, "required" if free and row.status != "off" else row.status
            )
            self.arriving[row.output][self.flow(("make", row.recipe), -row.variable_cost)] = 1.0
        for row in self.pack._rows("recipe_inputs"):
            if row.quantity:
                self.consumed[row.product][self["make", row.recipe]] = row.quantity
        for row in self.pack._rows("recipe_blends"):
            self.consumed[row.product][self.flow(("blend", row.recipe, row.product))] = 1.0

    def _conversions(self) -> None:
        for row in self.pack._rows("conversions"):
            self.switch(("route", *route(row)), row.fixed_cost)
            convert = self.flow(("convert", *route(row)), -row.variable_cost)
            self.converted[row.input][convert] = row.quantity
            if row.plant not in self.converters:
                self.arriving[row.output][convert] = 1.0

    def _chip_grades(self) -> None:
        if any(row.kind == "chip_handling" for row in self.pack._rows("systems")):
            for name, row in self.pack._products.items():
                if row.kind == "chip" and self.consumed[name]:
                    self.switch(("chip", name))

    def _sales(self) -> None:
        """Logs and chips ship from a source, what a converter makes from there, and all else from the mill ("")."""
        pack = self.pack
        origins = {name: {} if row.kind in (*WOOD, "non_fibre") else {"": 0} for name, row in pack._products.items()}
        outside = ((row.output, row.plant) for row in pack._rows("conversions") if row.plant in self.converters)
        for product, origin in (*self.sorted, *outside):
            origins[product][origin] = 0
        prices = {(row.customer, row.product): row.price for row in pack._rows("prices")}
        lanes = {(row.customer, row.product, row.origin): row.cost for row in pack._rows("transport")}
        special = {product for _, product in prices}, {(product, origin) for _, product, origin in lanes}
        members = pack._by("products", "group")
        for group, markets in pack._by("demand", "group").items():
            outlets = [(member.product, origin) for member in members[group] for origin in origins[member.product]]
            alike = [outlet for outlet in outlets if outlet[0] not in special[0] and outlet not in special[1]]
            pooled = alike if len(alike) > 1 and len(markets) > 1 else []
            for outlet in pooled:
                ship = self.flow(("ship", *outlet))
                self.sold[outlet][ship] = self.pools[group][ship] = 1.0
            single = [outlet for outlet in outlets if not pooled or outlet[0] in special[0] or outlet in special[1]]
            for row in markets:
                if pooled:
                    deliver = self.flow(("deliver", row.customer, group), row.price - row.transport_cost)
                    self.pools[group][deliver], self.delivered[row.customer, group][deliver] = -1.0, 1.0
                for product, origin in single:
                    lane, price = (row.customer, product, origin), prices.get((row.customer, product), row.price)
                    sell = self.flow(("sell", *lane), price - lanes.get(lane, row.transport_cost))
                    self.sold[product, origin][sell] = self.delivered[row.customer, group][sell] = 1.0

    def solution(self, values: Sequence[float]) -> dict[Key, float]:
        """Each variable's value, with the pooled sales dealt out to the customers in order."""
        solution = {key: values[column] for key, column in self.columns.items()}
        for pool in self.pools.values():
            left = {self.program.keys[column]: values[column] for column in pool if values[column] > 0}
            for ship, deliver in itertools.product(
                [k for k in left if k[0] == "ship"], [k for k in left if k[0] == "deliver"]
            ):
                if (volume := min(left[ship], left[deliver])) > 0:
                    solution[("sell", deliver[1], *ship[1:])] = volume
                    left[ship] -= volume
                    left[deliver] -= volume
        return solution


def route(row: Row) -> Key:
    return row.plant, row.output, row.input


def combine(plus: Iterable[Terms], minus: Iterable[Terms] = ()) -> Terms:
    """A sum of linear expressions, in which one variable may stand several times."""
    total: Terms = defaultdict(float)
    for sign, expressions in ((1, plus), (-1, minus)):
        for terms in expressions:
            for column, weight in terms.items():
                total[column] += sign * weight
    return dict(total)
