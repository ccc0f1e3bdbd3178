"""A whole pack from a short description of a mill."""

from collections.abc import Iterable

from engine.checks.check import check
from engine.pack.cells import text_of
from engine.pack.pack import Pack
from engine.pack.problems import PackError, errors
from engine.setup.answers import Said, read_answers
from engine.setup.balance import balance_of
from engine.setup.draft import Draft, rough
from engine.setup.fibre_lines import add_paper, add_pulp
from engine.setup.typical import OVERHEAD
from engine.setup.utilities import add_supplies, add_utilities
from engine.setup.wood import add_wood

DESCRIPTION = "Built from a short description of the mill, with illustrative figures wherever none were given."


def new_mill(
    name: str = "",
    *,
    sources: Iterable[Said] = (),
    pulp_lines: Iterable[Said] = (),
    machines: Iterable[Said] = (),
    burns_liquor: bool = True,
    burns_bark: bool = True,
) -> Pack:
    """A pack that solves, in which every figure that isn't given here is marked as assumed.

    Each source, line and machine is a mapping with an optional `name` and yearly `size`. A source has `species`, and
    optionally `delivers` (logs or chips) and `shares` in per cent; a line has a `pulp`; a machine has `papers`.
    Raises PackError if the answers don't describe a mill.
    """
    answers, draft = read_answers(sources, pulp_lines, machines), Draft()
    balance = balance_of(answers)
    output = sum(balance.papers.values()) + sum(balance.sold.values())
    draft.add("settings", setting="name", value=text_of(name) or "My mill")
    draft.add("settings", setting="description", value=DESCRIPTION)
    draft.add("settings", setting="overhead_cost", value=rough(OVERHEAD * output))
    add_pulp(draft, answers, balance)
    add_paper(draft, answers, balance)
    add_wood(draft, answers)
    add_utilities(draft, burns_liquor, burns_bark)
    add_supplies(draft)
    pack = draft.pack()
    if faults := errors(check(pack)):
        raise PackError(f"these names can't be used as they are: {faults[0].message}")
    return pack
