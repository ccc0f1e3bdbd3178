"""Names the route that nothing limits, and the cells that could."""

from collections.abc import Collection

from engine.model.block import Block
from engine.network.activities import Buy, Convert, Deliver, Make, Sell, Take
from engine.network.parts import Activity, Bound, LimitKind
from engine.pack.problems import Problem
from engine.wording.words import listed, plain

_OWN_LIMITS: dict[type[Activity], LimitKind] = {
    Take: LimitKind.SOURCE,
    Buy: LimitKind.PURCHASE,
    Make: LimitKind.RECIPE,
    Convert: LimitKind.ROUTE,
    Deliver: LimitKind.DEMAND,
    Sell: LimitKind.DEMAND,
}
"""The steps that are worth naming, in the order of the flow, each with the kind of limit that is its own."""


def missing_limits(block: Block, columns: Collection[int]) -> list[Problem]:
    network, unlimited = block.network, set(columns)
    steps = [each for kind in _OWN_LIMITS for each in network.activities(kind) if block.columns[each] in unlimited]
    # A market or a supply is the natural place for a limit; failing those, any step.
    ends = [step for step in steps if not isinstance(step, Make | Convert)] or steps
    problems: list[Problem] = []
    for step in ends[-1:] + ends[:-1][:4]:
        bound = _maximum(block, step)
        advice = f"fill in the {plain(bound.column)} for {' / '.join(bound.record.key)}"
        message = f"or {advice}" if problems else f"nothing limits {listed(map(str, steps), 8)}; {advice}"
        problems.append(network.mill.error(bound.record, bound.column, message, value=None))
    return problems


def _maximum(block: Block, step: Activity) -> Bound:
    kind = _OWN_LIMITS[type(step)]
    return next(limit.most[0] for limit in block.network.limits if limit.kind is kind and step in limit.terms)
