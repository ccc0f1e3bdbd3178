"""Of the plans that are equally good, the one nearest to another, so that a comparison shows only real changes."""

from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from copy import copy
from dataclasses import replace

import numpy as np

from engine.model.block import Block
from engine.model.build import Model
from engine.network.activities import Deliver, Haul, Sell, Ship
from engine.network.parts import Activity
from engine.plan.plan import Plan, years_of
from engine.plan.recall import ledger_of, switches_on
from engine.program.fixed import fixed_lp
from engine.program.program import Row, dot
from engine.solver.backend import Result, SolverError, run
from engine.solver.exact import NoBoundError, polish

NUDGE = 1e-7
"""The price of moving a unit away from the other plan, as a share of the largest price in the model."""


def nearest(model: Model, block: Block, found: Result, other: Plan) -> Result:
    """It keeps the other plan's switches if they do as well, and then its flows as far as that costs nothing."""
    assert found.values is not None
    program, values = model.program, found.values
    profits = program.columns().profit
    same = found.profit - 1e-11 * dot(np.abs(profits), np.abs(values))
    with suppress(SolverError, NoBoundError):
        switches, whole = model.switch_values(switches_on(other)), np.array(program.integer, bool)
        if (kept := polish(program, np.where(whole, switches, values))).values is not None and kept.profit >= same:
            values, found = (
                kept.values,
                replace(found, values=kept.values, profit=kept.profit, bound=max(found.bound, kept.profit)),
            )
        nudged = replace(program, **{name: copy(getattr(program, name)) for name in _GROWING})
        price = NUDGE * float(np.abs(profits[np.isinf(program.upper)]).max(initial=0))
        for column, target in _targets(block, other).items():
            if target:  # |flow - target| = flow + 2 x shortfall - target
                short = nudged.variable("short", upper=target)
                nudged.rows.append(Row("near", {column: 1.0, short: 1.0}, lower=target))
                nudged.objective[short] = -2 * price
            nudged.objective[column] -= price
        padded = np.pad(values, (0, len(nudged.keys) - len(values)))
        near = run(fixed_lp(nudged, padded), size=np.where(nudged.integer, 1.0, values[~whole].max(initial=0))).values
        if near is not None and (profit := dot(profits, near[: len(values)]) + program.offset) >= same:
            return replace(found, values=near[: len(values)], profit=profit, bound=max(found.bound, profit))
    return found


_GROWING = ("keys", "lower", "upper", "integer", "ranks", "objective", "rows")


def _name(activity: Activity) -> Hashable:
    """The same for the same thing in another pack."""
    return (
        type(activity).__name__,
        str(activity),
        activity.site,
        activity.origin if isinstance(activity, Sell | Haul | Ship) else None,
    )


def _targets(block: Block, other: Plan) -> dict[int, float]:
    """The other plan's volume for each flow. Its tables have sales where the model has pools."""
    years, targets = {year.period or "": year for year in years_of(other)}, dict[int, float]()
    for network in block.horizon.networks:
        if network.period not in years:
            continue
        own, volumes = {_name(each): each for each in network.activities(Activity)}, defaultdict[Hashable, float](float)
        for activity, volume in ledger_of(years[network.period]).volumes.items():
            parts: list[Activity] = [activity]
            if isinstance(activity, Sell) and _name(activity) not in own:
                parts = [Ship(activity.origin), Deliver(activity.market)]
            for part in parts:
                volumes[_name(part)] += volume
        targets |= {block.columns[each]: volumes[name] for name, each in own.items()}
    return targets
