"""What the Sankey diagram says about a bar or band under the pointer."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from engine.charts.diagram import Bar
from engine.charts.flows import Flow
from engine.charts.style import escape
from engine.wording.words import percent, quantity

_MOST_PARTS = 8


def bar_hover(bar: Bar, flows: Sequence[Flow], incoming: bool, traced: float, unit: str) -> str:
    """`flows` are those into the bar, or out of it if it has none."""
    parts = _parts((flow.product or (flow.target if incoming else flow.source).name, flow) for flow in flows)
    lines = [f"<b>{escape(bar.name)}</b>", _amount(flows, unit), *_traced(flows, traced)]
    return "<br>".join(lines + (_listed(parts, unit) if list(parts) != [bar.name] and bar.role != "return" else []))


def band_hover(source: Bar, target: Bar, flows: Sequence[Flow], traced: float, unit: str) -> str:
    ends = _parts((flow.target.name, flow) for flow in flows)
    onward = next(iter(ends)) if len(ends) == 1 else "later stages"
    lines = [f"<b>{escape(source.name)} → {escape(onward if target.role == 'lane' else target.name)}</b>"]
    lines += [_amount(flows, unit), *_traced(flows, traced)]
    tonnes, lost = sum(flow.amount for flow in flows), sum(flow.lost for flow in flows)
    if lost > 1e-6 * tonnes:
        lines.append(f"Takes {quantity(tonnes + lost, 't')}, of which {quantity(lost, 't')} is lost")
    parts = _parts((flow.product or f"{flow.source.name} → {flow.target.name}", flow) for flow in flows)
    return "<br>".join(lines + (_listed(parts, unit) if len(parts) > 1 or flows[0].product else []))


def _amount(flows: Sequence[Flow], unit: str) -> str:
    """On the diagram's scale, and in the products' own units where those differ."""
    volumes: dict[str, float] = defaultdict(float)
    for flow in flows:
        volumes[flow.unit] += flow.volume
    drawn = quantity(sum(flow.amount for flow in flows), unit)
    own = " + ".join(quantity(volume, own_unit) for own_unit, volume in volumes.items())
    return escape(drawn if list(volumes) == [unit] else f"{own} ({drawn})")


def _traced(flows: Sequence[Flow], traced: float) -> list[str]:
    share = traced / sum(flow.amount for flow in flows)
    return [f"Traced: {quantity(traced, 't')}, or {percent(share)}"] if traced else []


def _parts(named: Iterable[tuple[str, Flow]]) -> dict[str, list[Flow]]:
    parts = defaultdict(list)
    for name, flow in named:
        parts[name].append(flow)
    return dict(sorted(parts.items(), key=lambda part: -sum(flow.amount for flow in part[1])))


def _listed(parts: dict[str, list[Flow]], unit: str) -> list[str]:
    lines = [f"· {escape(name)}: {_amount(flows, unit)}" for name, flows in list(parts.items())[:_MOST_PARTS]]
    return lines + ([f"and {len(parts) - _MOST_PARTS} more"] if len(parts) > _MOST_PARTS else [])
