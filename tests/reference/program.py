"""A mixed-integer program as lists, and two ways to solve it."""

from itertools import product
from math import inf, isinf
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

BLANK = 1e7
"""Stands in for a blank limit wherever a switch multiplies it."""

STATUS = {"optional": (0, 1), "required": (1, 1), "off": (0, 0)}
OPTIMAL, STOPPED, INFEASIBLE, UNBOUNDED = range(4)


class Answer(NamedTuple):
    status: str
    profit: float | None = None
    bound: float | None = None


def ones(variables, factor=1.0):
    return [(variable, factor) for variable in variables]


class Program:
    """Variables are column numbers, and a sum is a list of (variable, coefficient)."""

    def __init__(self):
        self.constant = 0.0
        self.profit, self.lower, self.upper, self.switches = [], [], [], []
        self.rows = []  # (sum, lower, upper)
        self.gates = []  # (flows, allowance): flows <= the sum of limit x switch, where a limit may be infinite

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


def matrix(rows, width):
    entries = [(i, j, value) for i, terms in enumerate(rows) for j, value in terms]
    i, j, values = zip(*entries) if entries else ((), (), ())
    return csr_array((values, (i, j)), shape=(len(rows), width), dtype=float)


def best_with_big_m(model, gap, time_limit, blank):
    rows = model.rows + [
        (flows + [(y, -(blank if isinf(limit) else limit)) for y, limit in allowance], -inf, 0)
        for flows, allowance in model.gates
    ]
    integrality = np.zeros(len(model.profit))
    integrality[model.switches] = 1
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
    status = "optimal" if result.status == OPTIMAL else "feasible"
    return Answer(status, model.constant - result.fun, model.constant - bound)


def best_of_all_settings(model):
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
            best = max(best, model.constant - result.fun * unit)
        elif result.status != INFEASIBLE and milp(0 * cost, **lp).status == OPTIMAL:
            assert result.status == UNBOUNDED, result.message
            return Answer("unbounded")
    return Answer("infeasible") if best == -inf else Answer("optimal", best, best)
