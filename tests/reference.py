"""The paper's model as printed, with its misprints corrected, on SciPy. It shares no code with engine.model.

`solve` takes each limit as typed, with no tightening, so it is also the baseline for speed.
`enumerate_switches` solves one LP for each setting of the switches, and needs no big-M.
"""

from collections import defaultdict
from itertools import product
from math import inf, isinf
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from engine.pack.mill import mill_of

BLANK = 1e7
"""Stands in for a blank limit wherever a switch multiplies it."""

STATUS = {"optional": (0, 1), "required": (1, 1), "off": (0, 0)}
STAGE = {"pulp": "pulping", "paper": "papermaking"}
OPTIMAL, STOPPED, INFEASIBLE, UNBOUNDED = range(4)


class Answer(NamedTuple):
    status: str
    profit: float | None = None
    bound: float | None = None


def grouped(pack, table, *columns):
    groups = defaultdict(list)
    for row in mill_of(pack).rows(table):
        key = tuple(getattr(row, column) for column in columns)
        groups[key if len(key) > 1 else key[0]].append(row)
    return groups


def ones(variables, factor=1.0):
    return [(variable, factor) for variable in variables]


def matrix(rows, width):
    entries = [(i, j, value) for i, terms in enumerate(rows) for j, value in terms]
    i, j, values = zip(*entries) if entries else ((), (), ())
    return csr_array((values, (i, j)), shape=(len(rows), width), dtype=float)


class Formulation:
    """Variables are column numbers, and a sum is a list of (variable, coefficient)."""

    def __init__(self, pack):
        self.pack = pack
        self.profit, self.lower, self.upper, self.switches = [], [], [], []
        self.rows = []  # (sum, lower, upper)
        self.gates = []  # (flows, allowance): flows <= the sum of limit x switch, where a limit may be infinite
        self.kind = {row.product: row.kind for row in mill_of(pack).products}
        self.balance = defaultdict(list)  # by product, and converter ("" for the mill)
        self.own_wood = defaultdict(list)  # by product and source
        self.fed = defaultdict(list)  # what recipes consume, by product
        self.common_sales = self.flow()
        self.add_supply()
        self.add_systems()
        self.add_recipes()
        self.add_chip_yard()
        self.add_conversions()
        self.add_sales()
        for terms in self.balance.values():
            self.row(terms, 0, 0)  # (4)-(10)
        for terms in self.own_wood.values():
            self.row(terms, 0, inf)  # (11)

    def flow(self, profit=0.0, lower=0.0, upper=inf):
        self.profit.append(profit)
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.profit) - 1

    def switch(self, cost=0.0, status="optional"):
        self.switches.append(self.flow(-cost, *STATUS[status]))
        return self.switches[-1]

    def row(self, terms, lower, upper):
        self.rows.append((terms, lower, upper))

    def between(self, flows, switch, least, most):
        self.gates.append((flows, [(switch, most)]))
        if least:
            self.row([*flows, (switch, -least)], 0, inf)

    def add_supply(self):
        grades = grouped(self.pack, "sorting_grades", "source", "option")
        for source, options in grouped(self.pack, "sorting_options", "source").items():
            chosen = [self.switch(row.fixed_cost, row.status) for row in options]
            self.row(ones(chosen), 1, 1)  # (27)
            for row, y in zip(options, chosen):
                f = self.flow(-sum(grade.share * grade.cost for grade in grades[source, row.option]))
                self.between([(f, 1)], y, row.min_volume, row.max_volume)  # (13)
                for grade in grades[source, row.option]:
                    self.balance[grade.product, ""].append((f, grade.share))
                    self.own_wood[grade.product, source].append((f, grade.share))
        for row in mill_of(self.pack).purchases:
            self.balance[row.product, ""].append((self.flow(-row.cost, row.min_volume, row.max_volume), 1))  # (12)

    def add_systems(self):
        self.systems = grouped(self.pack, "systems", "kind")
        self.runs = {row.system: self.switch(row.fixed_cost, row.status) for row in mill_of(self.pack).systems}
        for rivals in self.systems.values():
            self.row(ones(self.runs[row.system] for row in rivals), 0, 1)  # (26)

    def add_recipes(self):
        inputs, needs = grouped(self.pack, "recipe_inputs", "recipe"), grouped(self.pack, "recipe_equipment", "recipe")
        blends, specs = grouped(self.pack, "recipe_blends", "recipe"), grouped(self.pack, "recipe_specs", "recipe")
        fitted = grouped(self.pack, "system_equipment", "equipment")
        has = {(row.system, row.equipment) for row in mill_of(self.pack).system_equipment}
        value = {(row.product, row.property): row.value for row in mill_of(self.pack).product_properties}
        load = defaultdict(list)
        for row in mill_of(self.pack).recipes:
            x, y = self.flow(-row.variable_cost), self.switch(row.fixed_cost, row.status)
            self.between([(x, 1)], y, row.min_output, row.max_output)  # (15)
            self.balance[row.output, ""].append((x, 1))
            if stage := self.systems[STAGE[self.kind[row.output]]]:
                able = [m.system for m in stage if all((m.system, e.equipment) in has for e in needs[row.recipe])]
                self.row([(y, -1), *ones(self.runs[m] for m in able)], 0, inf)  # (14), corrected
                for need in needs[row.recipe]:
                    load[need.equipment].append((x, need.usage))
            taken = [(part.product, x, part.quantity) for part in inputs[row.recipe]]
            if members := blends[row.recipe]:
                mix = {member.product: self.flow() for member in members}
                self.row([*ones(mix.values()), (x, -row.blend_quantity)], 0, 0)
                for member in members:
                    self.row([(mix[member.product], 1), (x, -row.blend_quantity * member.min_share)], 0, inf)
                    self.row([(mix[member.product], 1), (x, -row.blend_quantity * member.max_share)], -inf, 0)
                for spec in specs[row.recipe]:
                    for limit, sense in ((spec.min_value, (0, inf)), (spec.max_value, (-inf, 0))):
                        if not isinf(limit):
                            self.row([(z, value[p, spec.property] - limit) for p, z in mix.items()], *sense)
                taken += [(p, z, 1) for p, z in mix.items()]
            for p, variable, quantity in taken:
                self.balance[p, ""].append((variable, -quantity))
                most = row.max_output * (quantity if variable == x else row.blend_quantity)
                if quantity and most > 0:
                    self.fed[p].append((variable, quantity, most))
        for equipment, terms in load.items():
            self.gates.append((terms, [(self.runs[e.system], e.capacity) for e in fitted[equipment]]))  # (20)

    def add_chip_yard(self):
        if yards := self.systems["chip_handling"]:
            used = {p: self.switch() for p in self.fed if self.kind[p] == "chip"}
            for p, y in used.items():
                flows = [(variable, quantity) for variable, quantity, _ in self.fed[p]]
                self.between(flows, y, 0, sum(most for *_, most in self.fed[p]))  # (24), corrected
            bins = [(self.runs[m.system], len(used) if isinf(m.max_chip_grades) else m.max_chip_grades) for m in yards]
            self.row([*ones(used.values(), -1), *bins], 0, inf)  # (25), corrected

    def add_conversions(self):
        converters = {row.converter: row for row in mill_of(self.pack).converters}
        plants = self.runs | {name: self.switch(0, row.status) for name, row in converters.items()}
        load, self.converters_of = defaultdict(list), defaultdict(dict)
        for row in mill_of(self.pack).conversions:
            outside = converters.get(row.plant)
            x, y = self.flow(-row.variable_cost), self.switch(row.fixed_cost)
            self.row([(plants[row.plant], 1), (y, -1)], 0, inf)  # (16), (18)
            self.between([(x, 1)], y, 0, min(row.max_output, outside.max_volume if outside else inf))  # (17), (19)
            self.balance[row.input, ""].append((x, -row.quantity))
            self.balance[row.output, row.plant if outside else ""].append((x, 1))
            load[row.plant].append((x, 1 if outside else row.capacity_use))
            if outside:
                self.converters_of[row.output][row.plant] = True
        for row in self.systems["chipping"] + self.systems["converting"]:
            self.between(load[row.system], plants[row.system], 0, row.capacity)  # (21)
        for name, row in converters.items():
            self.between(load[name], plants[name], row.min_volume, row.max_volume)  # (22), corrected

    def add_sales(self):
        members = grouped(self.pack, "products", "group")
        prices = {(row.customer, row.product): row.price for row in mill_of(self.pack).prices}
        lanes = {(row.customer, row.product, row.origin): row.cost for row in mill_of(self.pack).transport}
        sources, by_group = defaultdict(list), defaultdict(list)
        for p, source in self.own_wood:
            sources[p].append(source)
        for row in mill_of(self.pack).demand:
            sold = []
            for p in (member.product for member in members[row.group] if member.kind != "non_fibre"):
                wood = self.kind[p] in ("log", "chip")
                for origin in sources[p] if wood else ["", *self.converters_of[p]]:
                    price = prices.get((row.customer, p), row.price)
                    sold.append(f := self.flow(price - lanes.get((row.customer, p, origin), row.transport_cost)))
                    self.balance[p, "" if wood else origin].append((f, -1))
                    if wood:
                        self.own_wood[p, origin].append((f, -1))
                    else:
                        by_group[row.group].append(f)
            self.row(ones(sold), row.min_volume, row.max_volume)  # (1)-(3)
        if self.pack.setting("equal_sales") == "yes":
            for sold in by_group.values():
                self.row([*ones(sold), (self.common_sales, -1)], 0, 0)  # (45), (46)


def solve(pack, gap=1e-9, time_limit=None, blank=BLANK):
    """The plain MILP. It is right only while no flow needs to pass `blank`, and no typed limit is huge."""
    model = Formulation(pack)
    rows = model.rows + [
        (flows + [(y, -(blank if isinf(limit) else limit)) for y, limit in allowance], -inf, 0)
        for flows, allowance in model.gates
    ]
    integrality = np.zeros(len(model.profit))
    integrality[model.switches] = 1
    overhead = pack.setting("overhead_cost")
    terms, lower, upper = zip(*rows)
    result = milp(
        -np.array(model.profit),
        constraints=LinearConstraint(matrix(terms, len(model.profit)), lower, upper),
        integrality=integrality,
        bounds=Bounds(model.lower, model.upper),
        options={"mip_rel_gap": gap} | ({"time_limit": time_limit} if time_limit else {}),
    )
    if result.x is None or result.status not in (OPTIMAL, STOPPED):
        return Answer({INFEASIBLE: "infeasible", UNBOUNDED: "unbounded"}.get(result.status, "no_solution"))
    bound = result.fun if result.mip_dual_bound is None else result.mip_dual_bound
    return Answer("optimal" if result.status == OPTIMAL else "feasible", -result.fun - overhead, -bound - overhead)


def enumerate_switches(pack):
    """The best of the LPs of all settings of the switches. An infinite limit stays infinite."""
    model = Formulation(pack)
    width, switches = len(model.profit), set(model.switches)
    logic = [row for row in model.rows if all(variable in switches for variable, _ in row[0])]
    terms, lower, upper = zip(*model.rows)
    a = matrix([*terms, *(flows for flows, _ in model.gates)], width)
    floor, cost = [*lower, *[-inf] * len(model.gates)], -np.array(model.profit)
    least, most = np.array(model.lower, dtype=float), np.array(model.upper, dtype=float)
    best = -inf
    for setting in product(*(range(model.lower[y], model.upper[y] + 1) for y in model.switches)):
        on = dict(zip(model.switches, setting))
        if not all(low <= sum(on[y] * k for y, k in terms) <= high for terms, low, high in logic):
            continue
        least[model.switches] = most[model.switches] = setting
        ceiling = [*upper, *(sum(limit for y, limit in allowance if on[y]) for _, allowance in model.gates)]
        for unit in (1, 2**20):  # HiGHS gives up on flows near 1e10, unless they are counted in millions
            rows = LinearConstraint(a, np.divide(floor, unit), np.divide(ceiling, unit))
            lp = {"constraints": rows, "bounds": Bounds(least / unit, most / unit)}
            result = milp(cost, **lp, options={"presolve": False})
            if result.status in (OPTIMAL, INFEASIBLE, UNBOUNDED):
                break
        if result.status == OPTIMAL:
            best = max(best, -result.fun * unit - pack.setting("overhead_cost"))
        elif result.status != INFEASIBLE and milp(0 * cost, **lp).status == OPTIMAL:
            assert result.status == UNBOUNDED, result.message
            return Answer("unbounded")
    return Answer("infeasible") if best == -inf else Answer("optimal", best, best)
