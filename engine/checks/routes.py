"""Which products can be had, and which lead anywhere: the mill's routes, whatever their volumes, costs and sites."""

from collections.abc import Iterator
from typing import NamedTuple

from engine.pack.kinds import LET_OFF
from engine.pack.mill import Mill


class Step(NamedTuple):
    """A recipe or a conversion route."""

    name: str
    needs: list[str]
    blend: list[str]
    """One of these will do."""
    outputs: list[str]
    """The main one first."""
    runs: bool

    def can_run(self, had: set[str]) -> bool:
        return self.runs and had.issuperset(self.needs) and (not self.blend or not had.isdisjoint(self.blend))


def steps_of(mill: Mill) -> Iterator[Step]:
    for row in mill.recipes:
        needs = [part.product for part in mill.inputs_of[row.recipe] if part.quantity]
        others = [part.product for part in mill.byproducts_of[row.recipe] if part.quantity]
        blend = [part.product for part in mill.blend_of[row.recipe]]
        yield Step(row.recipe, needs, blend, [row.output, *others], mill.hosts_of[row.recipe] != [])
    for route in mill.conversions:
        yield Step(route.plant, [route.input], [], [route.output, *filter(None, [route.byproduct])], True)


def is_sold(mill: Mill, product: str) -> bool:
    return bool(mill.markets_of[mill.product[product].group] and mill.origins_of[product])


def stranded(mill: Mill) -> dict[str, str]:
    """Each product that is cut off, and why. It holds for a pack with errors too."""
    steps, had = list(steps_of(mill)), _had(mill)
    leads = {name for name, row in mill.product.items() if is_sold(mill, name) or row.kind in LET_OFF}
    leads |= {row.product for row in mill.disposal}
    while more := {name for step in steps if step.outputs[0] in leads for name in (*step.needs, *step.blend)} - leads:
        leads |= more
    found = {}
    for name in mill.product:
        if name not in had:
            found[name] = _why_not_had(name, steps, had)
        elif name not in leads:
            found[name] = "nothing that is sold uses it, and nobody buys it"
    return found


def _had(mill: Mill) -> set[str]:
    """Steam and power may go round in a loop with the pulp that they make, so being made at all will do for them."""
    steps = list(steps_of(mill))
    had = {row.product for row in mill.sorting_grades} | {row.product for row in mill.purchases}
    had |= {row.byproduct for row in mill.purchases}
    had |= {name for step in steps for name in step.outputs if step.runs and mill.kind_of(name) == "energy"}
    while more := {name for step in steps if step.can_run(had) for name in step.outputs} - had:
        had |= more
    return had


def _why_not_had(name: str, steps: list[Step], had: set[str]) -> str:
    step = next((step for step in steps if name in step.outputs), None)
    if step is None:
        return "nothing supplies or makes it"
    if not step.runs:
        return f"no system can run {step.name}"
    return f"{step.name} lacks {next((need for need in step.needs if need not in had), 'a member for its blend')}"
