"""The whole model: one block of flows for each future, over shared commitments."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from engine.model.block import Block
from engine.network.compile import network_of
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
    futures: tuple[Future, ...]
    program: Program
    blocks: list[Block]

    def switch_values(self, on: Collection[SwitchId]) -> Vector:
        """Those switches on and the rest off, as far as the pack's statuses allow."""
        wanted = [float(isinstance(key, Switch) and key.id in on) for key in self.program.keys]
        return np.clip(wanted, self.program.lower, self.program.upper)


def build(futures: Sequence[Future]) -> Model:
    program, commitments, blocks = Program(), dict[SwitchId, int](), []
    for future in futures:
        block = Block(program, network_of(future.pack), commitments)
        for column, profit in block.profit.items():
            program.objective[column] = program.objective.get(column, 0.0) + future.probability * profit
        program.offset += future.probability * block.offset
        blocks.append(block)
    if len(futures) > 1:
        # The futures have a yard each, which are too many to settle together: the commitments take their place.
        program.rerank(Rank.GRADE, Rank.OTHER)
        for column in commitments.values():
            program.ranks[column] = max(program.ranks[column], Rank.GRADE)
    elif Rank.GRADE not in program.ranks:  # with no yard to fill, the pulp recipes do
        program.rerank(Rank.RECIPE, Rank.GRADE)
    return Model(tuple(futures), program, blocks)


def build_one(pack: Pack) -> tuple[Model, Block]:
    """The model of an ordinary plan, and its only block."""
    model = build([Future(pack)])
    return model, model.blocks[0]
