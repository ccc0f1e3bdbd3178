"""The whole model: one block of flows for each future, over shared commitments."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from engine.model.block import Block
from engine.network.horizon import Horizon, horizon_of
from engine.network.parts import Switch, SwitchId
from engine.pack.pack import Pack
from engine.program.program import Program, Rank, Vector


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
        blocks.append(block)
    if len(horizons[0].networks) > 1:
        # Settling lines and yards first would try each period's with every other's, so the MIP solver takes them all.
        program.rerank(Rank.LINE, Rank.OTHER)
        program.rerank(Rank.GRADE, Rank.OTHER)
    elif len(horizons) > 1:
        # The futures have a yard each, which are too many to settle together: the commitments take their place.
        program.rerank(Rank.GRADE, Rank.OTHER)
        for column in commitments.values():
            program.ranks[column] = max(program.ranks[column], Rank.GRADE)
    elif Rank.GRADE not in program.ranks:  # with no yard to fill, the pulp recipes do
        program.rerank(Rank.RECIPE, Rank.GRADE)
    return Model(probabilities, program, blocks)


def build_one(horizon: Horizon) -> tuple[Model, Block]:
    """The model of an ordinary plan, and its only block."""
    model = build_horizons([horizon], [1.0])
    return model, model.blocks[0]
