"""What would have to be different for all the actuals to hold: a yield, or a limit.

With the actuals fixed and the switches held, each balance and limit may be broken at a price in proportion to its size.
The cheapest way to break them is one answer of perhaps several.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from engine.analysis.marginal import held_switches
from engine.analysis.today.as_run import hold_actuals, measured
from engine.model.block import Block, row_key
from engine.model.build import build_one
from engine.network.activities import Convert, Make
from engine.network.horizon import horizon_of
from engine.network.network import Network
from engine.network.parts import Activity, Bound, Limit, Node, PlaceKind, SwitchKind
from engine.plan.plan import Plan
from engine.plan.recall import ledger_of
from engine.program.program import Program, Row
from engine.solver.backend import run
from engine.wording.words import figure, placed, quantity

NOISE = 1e-6


class _Break(NamedTuple):
    subject: Node | tuple[Limit, Bound]
    column: int
    sign: float
    """1 where more is needed than there is."""
    size: float


def remedies(closest: Plan) -> list[str]:
    """As phrases, the largest first. Empty if no yield or limit would do, as with two options at one source."""
    model, block = build_one(horizon_of(closest.pack))
    network, on = block.horizon.networks[0], held_switches(closest)
    for row, limit in measured(network).items():
        if row.actual and (switch := limit.most[0].switch) and switch.id.kind is not SwitchKind.SORT:
            on |= {switch.id, *(each.id for each in switch.needs or () if each.id.kind is SwitchKind.CONVERTER)}
    on |= {switch.id for switch in network.switches_of(SwitchKind.CHIP_GRADE)}
    hold_actuals(block)
    states = model.switch_values(on).tolist()
    program = model.program.forcing(
        {column: states[column] for column, whole in enumerate(model.program.integer) if whole}
    )
    rows = [row for row in program.rows if not all(program.integer[column] for column in row.terms) or not row.terms]
    program = replace(program, rows=rows + [program.gate_row(gate, program.upper) for gate in program.gates], gates=[])
    breaks = list(_elastic(program, block, closest))
    program.objective = {each.column: -1e6 / each.size for each in breaks}
    if (values := run(program.matrix().relaxed()).values) is None:
        return []
    volumes = {each: values[column] for each, column in block.columns.items() if isinstance(each, Activity)}
    found = sorted(
        (each for each in breaks if values[each.column] > NOISE * each.size),
        key=lambda each: -values[each.column] / each.size,
    )
    return [_words(network, each, each.sign * values[each.column], volumes) for each in found]


def _elastic(program: Program, block: Block, closest: Plan) -> Iterator[_Break]:
    network = block.horizon.networks[0]
    rows, ledger = {row.key: row for row in program.rows}, ledger_of(closest)
    for limit, bound in network.bounds():
        row = rows.get(row_key(limit, bound))
        in_force = bound.switch is None or program.lower[block.columns[bound.switch]]
        if row and in_force and bound.value < math.inf and (bound.value or bound is not limit.least):
            yield _loosened(program, row, (limit, bound), -1.0 if bound is limit.least else 1.0, bound.value, -1.0)
    passing: dict[Node, float] = defaultdict(float)
    for entry in ledger.entries:
        for node, volume in entry.outputs.items():
            passing[node] += volume
    for node in network.flows:
        if node.place.kind in (PlaceKind.MILL, PlaceKind.CONVERTER, PlaceKind.SOURCE):
            for sign in (1.0, -1.0):  # a little dearer than a limit, which is the likelier slip where either would do
                yield _loosened(program, rows[node], node, sign, 0.9 * passing[node], 1.0)


def _loosened(
    program: Program, row: Row, subject: Node | tuple[Limit, Bound], sign: float, size: float, side: float
) -> _Break:
    column = program.variable("break")
    row.terms[column] = side * sign
    return _Break(subject, column, sign, max(size, 1.0))


def _words(network: Network, found: _Break, short: float, volumes: dict[Activity, float]) -> str:
    """`short` is how much more is needed than the pack allows; negative if less."""
    if not isinstance(found.subject, Node):
        limit, bound = found.subject
        return f"{bound.words} were {quantity(bound.value + short, limit.unit)}, not {figure(bound.value)}"
    node = found.subject
    unit = network.mill.product[node.product].unit
    users = [each for each in network.flows[node] if isinstance(each, Make | Convert) and node in each.inputs]
    used = sum(volumes[each] * each.inputs[node] for each in users)
    gap = f"{quantity(abs(short), unit)} {'short' if short > 0 else 'over'}"
    if used <= max(short, 0.0) + NOISE * found.size:
        lacking = "source" if short > 0 else "outlet"
        return f"{placed(node.product, node.place.name, '')}, which is {gap}, had another {lacking}"
    largest = max(users, key=lambda each: volumes[each] * each.inputs[node])
    name = largest.label if isinstance(largest, Make) else f"{largest.route.output} at {largest.route.plant}"
    typed, others = largest.inputs[node], sum(volumes[each] > NOISE for each in users) > 1
    made = network.mill.product[largest.recipe.output if isinstance(largest, Make) else largest.route.output].unit
    return (
        f"{name} took {typed * (1 - short / used):.4g} {unit} of {node.product} per {made}, not {figure(typed)}"
        f"{', and its other users likewise' if others else ''} ({node.product} is {gap})"
    )
