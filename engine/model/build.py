"""The whole model: one block of flows for each future, over shared commitments."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from engine.model import flows, switches
from engine.model.block import Block
from engine.model.program import Key, Program
from engine.pack.pack import Pack

FAMILIES: list[Callable[[Block], None]] = [
    flows.demand,
    flows.balance,
    flows.pooled_sales,
    flows.converter_balance,
    flows.own_wood_sales,
    flows.purchase_limits,
    flows.furnish_total,
    flows.furnish_shares,
    flows.furnish_specs,
    flows.equal_sales,
    switches.one_sorting_option,
    switches.sorting_volume,
    switches.one_system_of_a_kind,
    switches.recipe_needs_system,
    switches.recipe_output,
    switches.route_needs_plant,
    switches.route_output,
    switches.equipment_capacity,
    switches.system_capacity,
    switches.converter_volume,
    switches.chip_grade_use,
    switches.chip_yard,
]


@dataclass(frozen=True)
class Future:
    """A checked pack, and its weight in the objective. An ordinary plan has one future."""

    pack: Pack
    probability: float = 1.0


@dataclass(frozen=True)
class Model:
    futures: tuple[Future, ...]
    forced: Mapping[int, float]
    program: Program
    blocks: list[Block]
    extend: Callable[["Model"], None] | None = None
    """Adds whatever else a question needs to the finished model."""

    def forcing(self, switches: Mapping[int, float]) -> "Model":
        """The same model, column for column, with more switches fixed."""
        return build(self.futures, {**self.forced, **switches}, self.extend)


def build(
    futures: tuple[Future, ...],
    forced: Mapping[int, float] | None = None,
    extend: Callable[[Model], None] | None = None,
) -> Model:
    program, shared, blocks = Program(), dict[Key, int](), []
    for future in futures:
        block = Block(program, future.pack, shared, forced or {})
        for family in FAMILIES:
            family(block)
        for column, profit in block.profit.items():
            program.objective[column] = program.objective.get(column, 0.0) + future.probability * profit
        program.offset -= future.probability * block.overhead
        blocks.append(block)
    model = Model(futures, forced or {}, program, blocks, extend)
    if extend:
        extend(model)
    return model
