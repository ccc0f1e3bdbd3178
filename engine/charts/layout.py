"""Places a diagram's bars, in pixels from the top: an order with few crossings, and room for every label."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

from engine.charts.diagram import Bar

Bands = Mapping[tuple[Bar, Bar], float]
_GAP, _LANE_GAP, _WIDEST_GAP = 5.0, 1.5, 26.0
_SWEEPS = 8


@dataclass(frozen=True)
class Layout:
    height: float
    scale: float
    """Pixels a tonne, or a unit of energy."""
    middles: dict[Bar, float]


def bar_sizes(bands: Bands) -> dict[Bar, float]:
    ins: dict[Bar, float] = defaultdict(float)
    outs: dict[Bar, float] = defaultdict(float)
    for (source, target), tonnes in bands.items():
        outs[source] += tonnes
        ins[target] += tonnes
    return {bar: max(ins[bar], outs[bar]) for bar in sorted({*ins, *outs})}


def layout(bands: Bands, labels: Mapping[Bar, float], height: float) -> Layout:
    """`labels` has each label's height. `height` grows if they need it. The scale is the largest that fits."""
    sizes = bar_sizes(bands)
    columns = [[bar for bar in sizes if bar.column == i] for i in sorted({bar.column for bar in sizes})]

    def slots(at: float) -> dict[Bar, float]:
        return {
            bar: max(size * at, labels.get(bar, 0.0)) + (_LANE_GAP if bar.role == "lane" else _GAP)
            for bar, size in sizes.items()
        }

    def tallest(at: float) -> float:
        room = slots(at)
        return max(sum(room[bar] for bar in column) for column in columns)

    fullest = height / max(sum(sizes[bar] for bar in column) for column in columns)
    scale, high = 0.45 * fullest, 0.85 * fullest
    height = max(height, 1.1 * tallest(0.0) if tallest(scale) > height else 0.0, tallest(scale))
    for _ in range(20):
        middle = (scale + high) / 2
        scale, high = (middle, high) if tallest(middle) <= height else (scale, middle)
    return Layout(height, scale, _arranged(columns, bands, slots(scale), height))


def _arranged(columns: list[list[Bar]], bands: Bands, slots: dict[Bar, float], height: float) -> dict[Bar, float]:
    """Sweeps to and fro, sorting each column by the mean height of its neighbours, and keeps the tidiest result."""
    neighbours = defaultdict(list)
    for (source, target), tonnes in bands.items():
        if target.stage != "loss":
            neighbours[source].append((target, tonnes))
        neighbours[target].append((source, tonnes))
    middles: dict[Bar, float] = {}
    last = columns[-1][0].column
    for column in columns:
        middles |= _stacked(sorted(column, key=lambda bar: (_rank(bar, last), -slots[bar])), slots, height)

    def pull(bar: Bar, side: int) -> tuple[int, float]:
        near = [pair for pair in neighbours[bar] if pair[0].column == bar.column + side] or neighbours[bar]
        total = sum(tonnes for _, tonnes in near)
        return _rank(bar, last), sum(middles[other] * tonnes for other, tonnes in near) / total if total else height

    results = []
    for sweep in range(_SWEEPS):
        side = 1 if sweep % 2 else -1
        for column in columns[::-side][1:]:
            middles |= _stacked(sorted(column, key=lambda bar: pull(bar, side)), slots, height)
        results.append(dict(middles))
    return min(results, key=lambda result: _crossings(bands, result))


def _rank(bar: Bar, last: int) -> int:
    """Losses go at the foot of a column, under residues and whatever else is no product of that stage."""
    if bar.stage == "outlet" and bar.column == last:  # among the markets, it follows what goes to it
        return 0
    return {"non_fibre": 1, "gain": 1, "residue": 2, "outlet": 2, "loss": 3}.get(bar.stage, 0)


def _stacked(column: list[Bar], slots: dict[Bar, float], height: float) -> dict[Bar, float]:
    free = height - sum(slots[bar] for bar in column)
    gap = min(free / len(column), max(_WIDEST_GAP, free / (len(column) + 4)))
    top, middles = (free - gap * (len(column) - 1)) / 2, {}
    for bar in column:
        middles[bar] = top + slots[bar] / 2
        top += slots[bar] + gap
    return middles


def _crossings(bands: Bands, middles: dict[Bar, float]) -> float:
    """The area in which bands overlap, roughly."""
    between = defaultdict(list)
    for (source, target), tonnes in bands.items():
        between[source.column].append((middles[source], middles[target], tonnes))
    pairs = (pair for lines in between.values() for pair in combinations(lines, 2))
    return sum(a[2] * b[2] for a, b in pairs if (a[0] - b[0]) * (a[1] - b[1]) < 0)
