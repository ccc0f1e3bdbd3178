"""Names the route that nothing limits, and the cells that could."""

from collections.abc import Collection

from engine.model.block import Block
from engine.network.activities import Buy, Convert, Deliver, Dispose, Haul, Make, Sell, Take
from engine.network.network import Network
from engine.network.parts import Activity, Bound, LimitKind
from engine.pack.problems import Problem, in_period
from engine.wording.words import listed, plain

_OWN_LIMITS: dict[type[Activity], LimitKind] = {
    Take: LimitKind.SOURCE,
    Buy: LimitKind.PURCHASE,
    Haul: LimitKind.HAULAGE,
    Make: LimitKind.RECIPE,
    Convert: LimitKind.ROUTE,
    Dispose: LimitKind.DISPOSAL,
    Deliver: LimitKind.DEMAND,
    Sell: LimitKind.DEMAND,
}
"""The steps that are worth naming, in the order of the flow, each with the kind of limit that is its own."""


def missing_limits(block: Block, columns: Collection[int]) -> list[Problem]:
    """Those of the first period that has any."""
    unlimited = set(columns)
    for network in block.horizon.networks:
        steps = [each for kind in _OWN_LIMITS for each in network.activities(kind) if block.columns[each] in unlimited]
        steps = [step for step in steps if _maximum(network, step)]
        if steps:
            return [in_period(problem, network.period) for problem in _advice(network, steps)]
    return []


def _advice(network: Network, steps: list[Activity]) -> list[Problem]:
    # A market or a supply is the natural place for a limit; failing those, any step.
    ends = [step for step in steps if not isinstance(step, Make | Convert | Haul)] or steps
    problems: list[Problem] = []
    for step in ends[-1:] + ends[:-1][:4]:
        bound = _maximum(network, step)
        assert bound
        advice = f"fill in the {plain(bound.column)} for {' / '.join(filter(None, bound.record.key))}"
        message = f"or {advice}" if problems else f"nothing limits {listed(map(str, steps), 8)}; {advice}"
        problems.append(network.mill.error(bound.record, bound.column, message, value=None))
    return problems


def _maximum(network: Network, step: Activity) -> Bound | None:
    """None for what is let off, or hauled, with no row of its own."""
    kind = _OWN_LIMITS[type(step)]
    return next((limit.most[0] for limit in network.limits if limit.kind is kind and step in limit.terms), None)
