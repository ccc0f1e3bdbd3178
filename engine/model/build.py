"""The whole model: one block of flows for each future, over shared commitments."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from engine.model.block import Block
from engine.model.parts import budgets_so_far, parts_of
from engine.network.horizon import Horizon, horizon_of
from engine.network.parts import Switch, SwitchId
from engine.pack.pack import Pack
from engine.program.program import Program, Vector


@dataclass(frozen=True)
class Future:
    """A checked pack, and its weight in the objective. An ordinary plan has one future."""

    pack: Pack
    probability: float = 1.0


@dataclass(frozen=True)
class Model:
    probabilities: list[float]
    program: Program
    blocks: list[Block]

    def switch_values(self, on: Collection[SwitchId]) -> Vector:
        """Those switches on and the rest off, as far as the pack's statuses allow."""
        wanted = [float(isinstance(key, Switch) and key.id in on) for key in self.program.keys]
        return np.clip(wanted, self.program.lower, self.program.upper)


def build(futures: Sequence[Future]) -> Model:
    return build_horizons([horizon_of(future.pack) for future in futures], [future.probability for future in futures])


def build_horizons(horizons: Sequence[Horizon], probabilities: list[float]) -> Model:
    program, commitments, blocks = Program(), dict[SwitchId, int](), []
    for horizon, probability in zip(horizons, probabilities):
        block = Block(program, horizon, commitments)
        for column, profit in block.profit.items():
            program.objective[column] = program.objective.get(column, 0.0) + probability * profit
        program.offset += probability * block.offset
        if len(horizons) > 1 or len(horizon.networks) > 1:
            program.parts += parts_of(block, probability)
            program.implied += budgets_so_far(block)
        blocks.append(block)
    return Model(probabilities, program, blocks)


def build_one(horizon: Horizon) -> tuple[Model, Block]:
    """The model of an ordinary plan, and its only block."""
    model = build_horizons([horizon], [1.0])
    return model, model.blocks[0]
