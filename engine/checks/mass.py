"""Warnings about yields: mass made from nothing, by one step or by a loop of them, and mass lost beyond belief."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from engine.pack.columns import Record
from engine.pack.kinds import FIBRE, WOOD
from engine.pack.mill import Mill
from engine.pack.problems import Problem
from engine.wording.words import listed, number, percent

LEAST_INPUT = 0.895
"""Air-dry pulp and paper hold up to a tenth water, so that much gain on dry inputs is normal."""

MOST_WOOD, MOST_PULP = 8.0, 2.5
"""Tonnes of fibre for a tonne of output. Dissolving pulp takes some six of green wood."""

LIGHT_WOOD = 0.3
"""Tonnes in a cubic metre of the lightest wood."""

LEAST_FIBRE = 0.25
"""Nothing real holds less fibre than this, whatever its fillers and water."""

LAPS = 20_000


@dataclass(frozen=True)
class Step:
    """A recipe or a conversion route, for a unit of its output."""

    name: str
    record: Record
    column: str
    """Where a warning points to."""
    output: str
    inputs: dict[str, float]
    blend: tuple[str, ...] = ()
    blend_quantity: float = 0.0


def mass_warnings(mill: Mill) -> Iterator[Problem]:
    steps = list(_steps(mill))
    for step, message in (*_gains(mill, steps), *_losses(mill, steps), *_loops(mill, steps)):
        yield mill.warning(step.record, step.column, message)


def _steps(mill: Mill) -> Iterator[Step]:
    for row in mill.recipes:
        fixed = {part.product: part.quantity for part in mill.inputs_of[row.recipe] if part.quantity}
        members = tuple(part.product for part in mill.blend_of[row.recipe])
        yield Step(f"'{row.recipe}'", row, "recipe", row.output, fixed, members, row.blend_quantity if members else 0.0)
    for route in mill.conversions:
        name = f"the route from '{route.input}' to '{route.output}'"
        yield Step(name, route, "quantity", route.output, {route.input: route.quantity} if route.quantity else {})


def _gains(mill: Mill, steps: list[Step]) -> Iterator[tuple[Step, str]]:
    def weight(product: str) -> float:
        mass = mill.tonnes(product)
        if mass is None:
            return 0.0 if mill.kind_of(product) in ("non_fibre", "energy") else math.nan
        return mass

    for step in steps:
        if mill.kind_of(step.output) == "energy":  # it weighs nothing, even as tonnes of steam
            continue
        taken = sum(quantity * weight(product) for product, quantity in step.inputs.items())
        taken += step.blend_quantity * max(map(weight, step.blend), default=0)
        made = weight(step.output)
        if taken == 0 and made != 0:
            yield step, f"{step.name} makes mass from nothing: it has no input"
        elif 0 < taken < LEAST_INPUT * made:
            has = f"only {number(taken / made)} t of input for each tonne made"
            yield step, f"{step.name} makes mass from nothing: it has {has}"


def _losses(mill: Mill, steps: list[Step]) -> Iterator[tuple[Step, str]]:
    def tonnes_a_tonne(product: str, output: str) -> float:
        """Of fibre, where one unit goes into one unit; as little as it could be if the pack doesn't say."""
        if mill.kind_of(product) not in FIBRE or mill.kind_of(output) not in FIBRE:
            return 0.0
        taken, made, unit = mill.tonnes(product), mill.tonnes(output), mill.product[product].unit
        if taken is None and unit == mill.product[output].unit:
            return 1.0
        if taken is None and unit.lower() in ("m3", "m³"):
            taken = LIGHT_WOOD
        return taken / made if taken and made else 0.0

    for step in steps:
        taken = sum(quantity * tonnes_a_tonne(product, step.output) for product, quantity in step.inputs.items())
        taken += step.blend_quantity * min((tonnes_a_tonne(member, step.output) for member in step.blend), default=0)
        from_wood = any(mill.kind_of(product) in WOOD for product in (*step.inputs, *step.blend))
        if taken > (MOST_WOOD if from_wood else MOST_PULP):
            advice = "; for 80 %, type 0.8 or 80%" if 50 < taken < 300 else "; check its quantities and units"
            size = f"{number(taken)} t of fibre for each tonne made, a yield of {percent(1 / taken)}"
            yield step, f"{step.name} takes {size}{advice}"


def _loops(mill: Mill, steps: list[Step]) -> Iterator[tuple[Step, str]]:
    """Carries the fibre behind each product round and round. In a loop that gains, it dwindles towards nothing."""
    steps = _in_loops([step for step in steps if mill.kind_of(step.output) in FIBRE])
    start = {
        name: mill.tonnes(name) or 1.0 if mill.kind_of(name) in (*FIBRE, "") else 0.0
        for step in steps
        for name in (step.output, *step.inputs, *step.blend)
    }
    fibre, leanest = dict(start), dict[str, Step]()
    for _ in range(LAPS // max(len(steps), 1) + 50):
        before = dict(fibre)
        for step in steps:
            need = sum(quantity * fibre[product] for product, quantity in step.inputs.items())
            need += step.blend_quantity * min((fibre[member] for member in step.blend), default=0)
            if need < fibre[step.output] * (1 - 1e-9):
                fibre[step.output], leanest[step.output] = need, step
        if fibre == before:
            break
    loop = _in_loops([step for name, step in leanest.items() if fibre[name] < LEAST_FIBRE * start[name]])
    if loop:
        names = listed(step.name for step in loop)
        message = f"a loop through {names} gives back more than it takes, and makes '{loop[0].output}' from no wood"
        yield loop[0], f"{message}; check the quantities"


def _in_loops(steps: list[Step]) -> list[Step]:
    """Drops the steps that no other feeds, or that feed no other, until none is left to drop."""
    while True:
        made = {step.output for step in steps}
        used = {product for step in steps for product in (*step.inputs, *step.blend)}
        kept = [step for step in steps if step.output in used and not made.isdisjoint((*step.inputs, *step.blend))]
        if len(kept) == len(steps):
            return kept
        steps = kept
