"""Caution: part of the objective goes to the mean profit of the worst futures (CVaR)."""

import math

import numpy as np

from engine.model.build import Model
from engine.program.bounds import flow_bounds
from engine.program.program import Rank, Row


def add_caution(model: Model, caution: float, tail: float, size: float) -> None:
    """Maximise (1 - caution) E[profit] + caution (level - E[max(level - profit, 0)] / tail).

    At its best `level` the bracket is the mean of the worst `tail` of the futures (Rockafellar and Uryasev, 2000).
    `size` is a usual profit.
    """
    program, reach = model.program, _profit_reach(model, size)
    unit = size / 1e5  # so that the new variables are as large as flows
    program.rerank(Rank.MINOR, Rank.RECIPE)  # the search's LPs can't do without a switch that stands in a profit row
    # Any tail within the least likely future means the worst one, and a thinner tail only inflates the weights.
    tail = max(tail, min(filter(None, model.probabilities)))
    program.objective = {column: (1 - caution) * profit for column, profit in program.objective.items()}
    program.offset *= 1 - caution
    level = program.variable("level", -reach / unit, reach / unit)
    program.objective[level] = caution * unit
    for probability, block in zip(model.probabilities, model.blocks):
        shortfall = program.variable("shortfall", upper=2 * reach / unit)
        program.objective[shortfall] = -caution * unit * probability / tail
        terms = block.profit | {level: -unit, shortfall: unit}
        program.rows.append(Row("shortfall", terms, lower=-block.offset))


def _profit_reach(model: Model, size: float) -> float:
    """No future's profit or loss exceeds this; infinite where a bound would be too wide to be of use."""
    upper = flow_bounds(model.program)
    reach = max(
        size + abs(block.offset) + sum(abs(profit) * upper[column] for column, profit in block.profit.items() if profit)
        for block in model.blocks
    )
    return float(reach) if reach < 1e4 * size else math.inf


def worst_mean(profits: list[float], probabilities: list[float], tail: float) -> float:
    """The mean profit over the worst `tail` of the probability."""
    order = np.argsort(profits)
    taken = np.diff(np.minimum(np.cumsum([0, *np.array(probabilities)[order]]), tail))
    return float(taken @ np.array(profits)[order] / taken.sum())
