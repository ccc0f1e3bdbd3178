"""Caution: part of the objective goes to the mean profit of the worst futures (CVaR)."""

import math

import numpy as np

from engine.model.bounds import flow_bounds
from engine.model.build import Model
from engine.model.program import Constraint


def add_caution(caution: float, tail: float, size: float, reach: float, model: Model) -> None:
    """Maximise (1 - caution) E[profit] + caution (level - E[max(level - profit, 0)] / tail).

    At its best `level` the bracket is the mean of the worst `tail` of the futures (Rockafellar and Uryasev, 2000).
    `size` is a usual profit, and `reach` a bound on any.
    """
    program, unit = model.program, size / 1e5  # so that the new variables are as large as flows
    # Any tail within the least likely future means the worst one, and a thinner tail only inflates the weights.
    tail = max(tail, min(future.probability for future in model.futures if future.probability))
    program.objective = {column: (1 - caution) * profit for column, profit in program.objective.items()}
    program.offset *= 1 - caution
    level = program.variable(("level",), -reach / unit, reach / unit)
    program.objective[level] = caution * unit
    for future, block in zip(model.futures, model.blocks):
        shortfall = program.variable(("shortfall",), upper=2 * reach / unit)
        program.objective[shortfall] = -caution * unit * future.probability / tail
        terms = block.profit | {level: -unit, shortfall: unit}
        program.constraints.append(Constraint(("shortfall",), terms, lower=block.overhead))


def profit_reach(model: Model, size: float) -> float:
    """No future's profit or loss exceeds this; infinite where a bound would be too wide to be of use."""
    upper = flow_bounds(model)
    reach = max(
        size
        + abs(block.overhead)
        + sum(abs(profit) * upper[column] for column, profit in block.profit.items() if profit)
        for block in model.blocks
    )
    return float(reach) if reach < 1e4 * size else math.inf


def worst_mean(profits: list[float], probabilities: list[float], tail: float) -> float:
    """The mean profit over the worst `tail` of the probability."""
    order = np.argsort(profits)
    taken = np.diff(np.minimum(np.cumsum([0, *np.array(probabilities)[order]]), tail))
    return float(taken @ np.array(profits)[order] / taken.sum())
