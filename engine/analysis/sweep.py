"""One or two levers moved over a range, with the points at which the plan changes."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from engine.analysis.abatement import abatement
from engine.analysis.decisions import Outcome, moves, unproven
from engine.analysis.levers import Lever, Scale, find_lever
from engine.analysis.result import Analysis, Progress, measure_figure, overall
from engine.analysis.runs import Batch, Runs
from engine.pack.mill import mill_of
from engine.pack.pack import Pack
from engine.pack.periods import has_periods
from engine.pack.problems import PackError
from engine.wording.words import counted

PRECISION = 0.001
"""A break-even is narrowed down to a tenth of a percentage point, or for money or tonnes to 1/500 of the range."""

MOST_BREAKS, MOST_POINTS = 8, 10_000
Point = tuple[float, ...]


class _Break(NamedTuple):
    """Two neighbours on the curve, between which the decisions change or the profit its sign."""

    low: float
    left: Outcome
    high: float
    right: Outcome

    @property
    def turns_the_profit(self) -> bool:
        return ((self.left.profit or 0) < 0) != ((self.right.profit or 0) < 0)


def sweep(
    pack: Pack,
    lever: Lever | str,
    values: Sequence[float],
    second: Lever | str | None = None,
    second_values: Sequence[float] = (),
    *,
    scenario: str | None = None,
    solver: str = "highs",
    gap: float = 1e-4,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Analysis:
    """Tables: `points` (x, y, status, profit, and the number of its plan), `plans` and `break_evens`."""
    runs = Runs.of(pack, scenario, solver, gap, time_limit)
    axes = [(lever, values)] if second is None else [(lever, values), (second, second_values)]
    levers = [find_lever(runs.pack, wanted) for wanted, _ in axes]
    points = list(itertools.product(*(sorted({round(float(v), 9) for v in own}) for _, own in axes)))
    if not 0 < len(points) <= MOST_POINTS or len(set(levers)) < len(levers):
        raise PackError(f"a sweep needs 1 to {MOST_POINTS:,} points, and two levers must differ")
    for own, (_, wanted) in zip(levers, axes):
        if not all(map(math.isfinite, wanted)):
            raise PackError(f"{own.label} needs numbers")
        own.changes(runs.pack, min(wanted))  # which raises if that is too low
    with runs.batch("sweep", levers, points) as batch:
        state = _Sweep(batch, levers, points, progress)
        state.solve(points)
        while len(levers) == 1 and (middles := state.middles()):
            state.solve(middles)
    return state.analysis(finished=True)


@dataclass
class _Sweep:
    batch: Batch
    levers: list[Lever]
    grid: list[Point]
    progress: Progress
    found: dict[Point, Outcome] = field(default_factory=dict)

    @property
    def precision(self) -> float:
        if self.levers[0].scale in (Scale.MONEY, Scale.QUANTITY):
            return (self.grid[-1][0] - self.grid[0][0]) / 500
        return PRECISION

    def words(self, value: float) -> str:
        return self.levers[0].words(value, self.batch.runs.pack)

    def solve(self, points: list[Point]) -> None:
        tasks = (list(zip(self.levers, point)) for point in points)
        for index, result in self.batch.outcomes(tasks):
            self.found[points[index]] = result
            if self.progress and (len(self.found) < 20 or len(self.found) % (len(self.grid) // 50 + 1) == 0):
                self.progress(self.analysis(finished=False))

    def breaks(self) -> list[_Break]:
        def state(result: Outcome) -> object:
            return result.decisions, result.profit is None, (result.profit or 0) < 0

        known = [(point[0], result) for point, result in sorted(self.found.items()) if result.status != "no_solution"]
        neighbours = (_Break(*left, *right) for left, right in itertools.pairwise(known))
        return [each for each in neighbours if state(each.left) != state(each.right)]

    def middles(self) -> list[Point]:
        """Where sorting ends or the profit turns comes first, then the rest from the left."""
        breaks = sorted(
            self.breaks(),
            key=lambda each: bool(each.left.sorts) == bool(each.right.sorts) and not each.turns_the_profit,
        )
        middles = [
            (round((low + high) / 2, 9),) for low, _, high, _ in breaks[:MOST_BREAKS] if high - low > self.precision
        ]
        return [point for point in middles if point not in self.found]

    def analysis(self, finished: bool) -> Analysis:
        found = dict(sorted(self.found.items()))
        solved = {point: result for point, result in found.items() if result.profit is not None}
        today = [lever.base(self.batch.runs.pack) for lever in self.levers]
        nearest = min(solved, key=lambda point: self._distance(point, today), default=None)
        numbers = {own: index + 1 for index, own in enumerate(dict.fromkeys(r.decisions for r in solved.values()))}
        points = [
            (
                point[0],
                point[1] if point[1:] else None,
                r.status,
                r.profit,
                r.bound,
                numbers[r.decisions] if point in solved else None,
            )
            for point, r in found.items()
        ]
        plans = [
            (
                number,
                "; ".join(moves(solved[nearest].decisions, own, self.batch.runs.pack))
                or "the plan nearest to today's figures",
            )
            for own, number in numbers.items()
            if nearest
        ]
        breaks = [self._break(*pair) for pair in self.breaks()] if len(self.levers) == 1 else []
        tables = {
            "points": pd.DataFrame(points, columns=["x", "y", "status", "profit", "bound", "plan"]).astype(
                {"profit": float, "plan": float}
            ),
            "plans": pd.DataFrame(plans, columns=["plan", "differences"]),
            "break_evens": pd.DataFrame(breaks, columns=["at", "low", "high", "what"]),
        }
        figures = {
            "levers": [lever.label for lever in self.levers],
            "today": [level if level < math.inf else None for level in today],
            "scales": [lever.scale for lever in self.levers],
            "kinds": [lever.kind for lever in self.levers],
            **measure_figure(self.batch.runs.pack),
        }
        if any(lever.kind.startswith("carbon") for lever in self.levers):
            units = {name: row.unit for name, row in mill_of(self.batch.runs.pack).product.items()}
            figures["units"] = [units.get(lever.name, "") for lever in self.levers]
        done = sum(point in found for point in self.grid)
        sentences = (
            self._sentences(len(numbers), breaks) if finished else [f"{done:,} of {len(self.grid):,} points solved."]
        )
        if finished and [lever.kind for lever in self.levers] == ["carbon_cap"]:
            on_grid = {point[0]: found[point] for point in self.grid}
            tables["abatement"], words = abatement(self.batch.runs.pack, self.levers[0].name, on_grid)
            sentences = [*words, *sentences]
        status = overall(*(r.status for r in found.values())) if finished else "feasible"
        currency = self.batch.runs.pack.setting("currency")
        return Analysis(
            status if solved or not finished else next(iter(found.values())).status,
            sentences,
            figures,
            tables,
            currency=currency,
        )

    def _distance(self, point: Point, today: list[float]) -> float:
        """Where today there is no limit, the highest value is the nearest."""
        distance = 0.0
        for lever, value, level, low, high in zip(self.levers, point, today, self.grid[0], self.grid[-1]):
            span = high - low if lever.scale in (Scale.MONEY, Scale.QUANTITY) else 1.0
            distance += abs(value - min(level, high)) / (span or 1.0)
        return distance

    def _break(self, low: float, left: Outcome, high: float, right: Outcome) -> tuple[float, float, float, str]:
        if right.profit is None or left.profit is None:
            phrases = ["no plan is possible" if right.profit is None else "a plan becomes possible"]
        else:
            phrases = moves(left.decisions, right.decisions, self.batch.runs.pack)
            if (left.profit < 0) != (right.profit < 0):
                turn = "the mill makes a loss" if right.profit < 0 else "the mill makes a profit"
                if has_periods(self.batch.runs.pack):
                    turn = f"the net present value turns {'negative' if right.profit < 0 else 'positive'}"
                phrases.insert(0, turn)
        return round((low + high) / 2, 3), low, high, "; ".join(phrases)

    def _sentences(self, plans: int, breaks: list[tuple[float, float, float, str]]) -> list[str]:
        lever, results, sentences = self.levers[0], list(self.found.values()), []
        if len(self.levers) == 1 and lever.kind == "sorting_premium" and not lever.name and plans:
            sentences.append(self._premium_sentence())
        for at, low, high, what in breaks[:MOST_BREAKS]:
            place = (
                f"above {self.words(at)}"
                if high - low <= self.precision
                else f"between {self.words(low)} and {self.words(high)}"
            )
            sentences.append(f"{lever.label} {place}: {what}.")
        if not breaks or len(breaks) > MOST_BREAKS:
            sentences.append(
                "One plan is the best throughout."
                if plans == 1
                else f"This range holds {counted(plans, 'different plan')}."
            )
        if failed := sum(result.profit is None for result in results):
            sentences.append(f"No plan at {failed:,} of {counted(len(results), 'point')}.")
        pairs = [
            (left, right) for _, left, _, right in self.breaks() if left.profit is not None and right.profit is not None
        ]
        if len(self.levers) == 1 and any(
            unproven(a, b) > max(abs((a.profit or 0) - (b.profit or 0)), 1) for a, b in pairs
        ):
            sentences.append(
                "Near some changes the plans differ by less than the solver has proven, so those places are rough."
            )
        return sentences

    def _premium_sentence(self) -> str:
        words, points = (
            self.levers[0].words,
            sorted(point[0] for point, r in self.found.items() if r.profit is not None),
        )
        paying = [point for point in points if self.found[point,].sorts]
        if not paying:
            return f"Sorting doesn't pay even at a premium of {words(points[0])}."
        counts = [self.found[point,].sorts for point in paying]
        fewer = f" at {counted(counts[-1], 'source')}, down from {max(counts)}" if counts[-1] < max(counts) else ""
        if paying[-1] == points[-1]:
            return f"At a premium of {words(points[-1])}, sorting {'pays only' if fewer else 'still pays'}{fewer}."
        beyond = points[points.index(paying[-1]) + 1]
        last = words(round((paying[-1] + beyond) / 2, 3))
        return f"Sorting pays up to a premium of {last}{fewer and f', by then only{fewer}'}."
