"""The cells that can stand in the way of a plan, and trial solves with some of them eased."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.model.block import Block
from engine.model.build import build_one
from engine.network.horizon import Horizon, compile_horizon, horizon_of
from engine.network.parts import CellId, Limit, SwitchKind
from engine.pack.columns import Record
from engine.pack.mill import grouped, mill_of
from engine.pack.pack import Pack, table_in, with_tables
from engine.pack.periods import Stretch, stretches_of
from engine.pack.schema import System
from engine.pack.table import Cell
from engine.program.bounds import flow_bounds
from engine.program.fixed import fixed_lp
from engine.program.shortlist import Shortlist
from engine.solver.backend import run
from engine.solver.exact import largest_limit
from engine.solver.slopes import Slopes
from engine.wording.words import placed

PROBE_SECONDS = 5


@dataclass(frozen=True, eq=False)
class Need:
    """A cell that can stand in the way of a plan."""

    record: Record
    column: str
    eased: Cell
    name: str
    period: int | None
    """Its position; None for a budget, which no period's own tables hold."""
    limit: Limit | None = None
    """For a minimum."""

    @property
    def cell(self) -> CellId:
        return CellId(self.record.schema.name, self.record.key, self.column)

    @property
    def is_firm(self) -> bool:
        """Unlike a minimum that lapses when its recipe or system is off."""
        return not (self.limit and self.limit.least and self.limit.least.switch)


class Reach(NamedTuple):
    """The most that a flow can be, with that figure's slopes and the block that they are about."""

    volume: float
    slopes: Slopes
    block: Block


def _needs(horizon: Horizon) -> Iterator[Need]:
    for index, network in enumerate(horizon.networks):
        for limit, bound in network.bounds():
            if bound is limit.least and bound.value > 0:
                name = placed(bound.words, limit.site, network.period)
                yield Need(bound.record, bound.column, None, name, index, limit)
        for switch in network.switches.values():
            if switch.status != "optional":
                row = switch.record
                name = placed(" / ".join(row.key), row.site if isinstance(row, System) else "", "")
                name = f"{'idling ' if switch.id.kind is SwitchKind.IDLE else ''}{name} being {switch.status}"
                yield Need(row, switch.status_column, "optional", placed(name, "", network.period), index)
        for setting in network.mill.settings:
            if (setting.setting, setting.value) == ("equal_sales", "yes"):
                yield Need(setting, "value", "no", placed("the rule of equal sales", "", network.period), index)
    first = horizon.networks[0].mill
    if first.pack.setting("capital_budget") < math.inf:
        budget = next(row for row in first.settings if row.setting == "capital_budget")
        yield Need(budget, "value", None, "the capital budget", None)
    for stretch in horizon.stretches:
        if stretch.row and stretch.row.capital_budget < math.inf:
            yield Need(stretch.row, "capital_budget", None, f"the capital budget of {stretch.name}", None)


class Probes:
    def __init__(self, pack: Pack, solver: str, deadline: float) -> None:
        self.pack, self.solver, self.deadline = pack, solver, deadline
        self.stretches, self.needs = stretches_of(pack), list(_needs(horizon_of(pack)))

    def reach(
        self, held: Sequence[Need], most: Need | None = None, setting: Mapping[Need, Cell] | None = None
    ) -> Reach | None:
        """With every other need eased, and with these cells set: None if there is no plan, else `most` at its most."""
        kept = set(held)
        cells = {need: need.eased for need in self.needs if need not in kept} | dict(setting or {})
        model, block = build_one(compile_horizon([_edited(each, at, cells) for at, each in enumerate(self.stretches)]))
        program, flow = model.program, {}
        if most:
            bounds = block.horizon.networks[most.period or 0].bounds()
            flow = block.weights(next(limit for limit, bound in bounds if bound.cell == most.cell).terms)
        upper = flow_bounds(program)
        upper = flow_bounds(program, np.where(np.isinf(upper), 1e3 * largest_limit(program), upper))
        shortlist = Shortlist.of(
            program.matrix(upper), np.array(program.ranks), lambda: time.monotonic() < self.deadline
        )
        seconds = min(PROBE_SECONDS, self.deadline - time.monotonic())
        result = run(shortlist.matrix.maximising(flow), self.solver, gap=1e-7, seconds=seconds)
        if result.values is None:
            if result.ending == "stopped":
                raise TimeoutError
            return None
        exact = fixed_lp(program, shortlist.narrowed(result.values)).maximising(flow)
        result = run(exact, size=np.where(program.integer, 1.0, result.values.max(initial=0)))
        return None if result.values is None else Reach(result.profit, Slopes(exact, result.values), block)


def _edited(stretch: Stretch, period: int, cells: Mapping[Need, Cell]) -> Stretch:
    """Only a budget is ever about the row of a period, and it is only ever lifted."""
    if stretch.row and any(need.record is stretch.row for need in cells):
        stretch = replace(stretch, row=replace(stretch.row, capital_budget=math.inf))
    own = (need for need in cells if need.period in (period, None) and need.cell.table != "periods")
    pack = stretch.pack
    for (name, column), needs in grouped(own, lambda need: (need.cell.table, need.column)).items():
        positions = {record.key: position for position, record in enumerate(mill_of(pack).rows(name))}
        changed = {positions[need.record.key]: cells[need] for need in needs}
        pack = with_tables(pack, [table_in(pack, name).with_cells(column, changed)])
    return replace(stretch, pack=pack)
