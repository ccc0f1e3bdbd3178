"""The best plans that are at most so many changes from today's."""

from engine.model.block import Block
from engine.network.parts import SwitchKind, Terms
from engine.program.program import Row

MOST_CHANGES = 3


def within(block: Block, options: dict[str, str], changes: int) -> None:
    """A change is a source taking another option than in `options`, or a line running another system or none.

    Today's switches that go off count, and so do those that come on where no system ran.
    """
    network = block.horizon.networks[0]
    standing: Terms = {network.switch(SwitchKind.SORT, *option): -1.0 for option in options.items()}
    starting: Terms = {}
    for rivals in network.mill.lines.values():
        existing = [row for row in rivals if row.existing == "yes"]
        for row in existing or rivals:
            (standing if existing else starting)[network.switch(SwitchKind.SYSTEM, row.system)] = (
                -1.0 if existing else 1.0
            )
    block.program.rows.append(Row("changes", block.weights(standing | starting), upper=changes - len(standing)))
