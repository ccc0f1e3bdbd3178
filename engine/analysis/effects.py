"""What each uncertain input does to the profit by itself, and what the inputs with a common cause do together.

The draws can't tell these apart, since inputs that move together share their correlation with the profit.
So each is measured by planning again from today's figures, with the commitments held.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from engine.analysis.decisions import Outcome, trifle, unproven
from engine.analysis.draws import Draws
from engine.analysis.levers import Lever
from engine.analysis.result import Progress, overall, working
from engine.analysis.runs import Batch, Step
from engine.pack.names import fold
from engine.pack.schema import Range
from engine.plan.plan import Status
from engine.wording.words import listed, money

ENDS = ("low", "high")
MOST_NAMED = 3
_MEASURES = ["profit_change_at_low", "profit_change_at_high", "profit_range", "status_at_low", "status_at_high"]


class _Input(NamedTuple):
    lever: Lever
    row: Range


class _End(NamedTuple):
    status: Status
    change: float
    """From the profit at today's figures; NaN if either has no plan."""
    unclear: bool = False
    """The profits differ, but by less than their proven gaps. The change then counts as 0."""


class _Effect(NamedTuple):
    """Of one input, or of a common cause."""

    name: str
    inputs: list[_Input]
    low: _End
    high: _End

    @property
    def span(self) -> float:
        """From end to end. Today's profit stands in for an end that has none."""
        if math.isnan(self.low.change) and math.isnan(self.high.change):
            return math.nan
        low, high = (0.0 if math.isnan(end.change) else end.change for end in (self.low, self.high))
        return abs(high - low)

    def measures(self) -> tuple[float, float, float, Status, Status]:
        return self.low.change, self.high.change, self.span, self.low.status, self.high.status


@dataclass(frozen=True)
class Effects:
    today: Outcome
    own: list[_Effect]
    causes: list[_Effect]
    """Both lists have the largest first."""
    at_means: Outcome
    """With every input at the mean of its range."""

    def why_the_mean_differs(self, mean: float | None, currency: str) -> list[str]:
        if mean is None or self.today.profit is None or self.at_means.profit is None:
            return []
        if abs(mean - self.today.profit) < max(trifle(self.today), 1e-3 * abs(self.today.profit)):
            return []
        whole, lean = mean - self.today.profit, self.at_means.profit - self.today.profit
        size, by_lean, rest = (money(each, currency, short=True, signed=True) for each in (whole, lean, whole - lean))
        rest_words = "the luck of the draws, and from rises and falls that don't move the profit equally"
        start = (
            f"The mean differs by {size} from the {money(self.today.profit, currency, short=True)} at today's figures"
        )
        if abs(lean) < trifle(self.today):
            return [f"{start}. The ranges are centred on today, so that comes from {rest_words}."]
        return [
            f"{start}. Of that, {by_lean} is because the ranges aren't centred on today. "
            f"The other {rest} comes from {rest_words}."
        ]

    @property
    def status(self) -> Status:
        ends = (end for effect in (*self.own, *self.causes) for end in (effect.low, effect.high))
        return overall(self.today.status, *(end.status for end in ends))

    def tables(self) -> dict[str, pd.DataFrame]:
        own = []
        for effect in self.own:
            row = effect.inputs[0].row
            own.append((effect.name, row.moves_with, row.low, row.high, *effect.measures()))
        causes = [
            (effect.name, "; ".join(member.lever.label for member in effect.inputs), *effect.measures())
            for effect in self.causes
        ]
        return {
            "own_effects": pd.DataFrame(own, columns=["input", "moves_with", "low", "high", *_MEASURES]),
            "common_causes": pd.DataFrame(causes, columns=["cause", "inputs", *_MEASURES]),
        }

    def sentences(self, currency: str) -> list[str]:
        if self.today.profit is None:
            return ["These commitments have no plan at today's figures, so no input's own effect can be measured."]
        words = []
        if largest := [effect for effect in self.own if effect.span > 0][:MOST_NAMED]:
            words.append(
                f"With the commitments held, today's figures give {money(self.today.profit, currency, short=True)}. "
                f"Moved alone, the input that changes this most is {_own_words(largest[0], currency)}."
            )
        if largest[1:]:
            words.append(f"Next: {'; then '.join(_own_words(effect, currency) for effect in largest[1:])}.")
        if self.causes and self.causes[0].span > 0:
            cause = self.causes[0]
            words.append(
                f"The largest common cause is '{cause.name}', which moves "
                f"{listed((member.lever.label for member in cause.inputs), 4)}. With all of them at the ends of their "
                f"ranges: {_change(cause.low, currency)} when it is low, {_change(cause.high, currency)} when high."
            )
        if impossible := self._ends_with("infeasible"):
            words.append(f"No plan is possible with these commitments for {listed(impossible)}.")
        if unknown := self._ends_with("no_solution", "invalid", "unbounded"):
            words.append(f"There was no answer for {listed(unknown)}.")
        if unclear := [e.name for e in (*self.own, *self.causes) if e.low.unclear or e.high.unclear]:
            words.append(
                f"An effect smaller than what the solver has left unproven is shown as 0 for {listed(unclear)}."
            )
        if idle := [e.name for e in self.own if e.low.change == e.high.change == 0 and e.name not in unclear]:
            words.append(f"No effect alone, at either end of the range: {listed(idle)}.")
        return words

    def _ends_with(self, *statuses: Status) -> list[str]:
        return [
            f"{effect.name} at its {side}"
            for effect in (*self.own, *self.causes)
            for side, end in zip(ENDS, (effect.low, effect.high))
            if end.status in statuses
        ]


def measure_effects(batch: Batch, drawn: Draws, progress: Progress) -> Effects:
    """One solve for today's figures, one for the ranges' means, and two for each input and each common cause."""
    inputs = [_Input(lever, row) for lever, row in zip(drawn.levers, drawn.rows)]
    causes = _causes(inputs)
    tasks: list[list[Step]] = [[]]
    for lever, row in inputs:
        tasks += [[(lever, row.low)], [(lever, row.high)]]
    for members in causes:
        # An input with a negative strength is high when its cause is low.
        tasks.append([(lever, row.low if row.strength > 0 else row.high) for lever, row in members])
        tasks.append([(lever, row.high if row.strength > 0 else row.low) for lever, row in members])
    tasks.append([(lever, round((row.low + row.likely + row.high) / 3, 9)) for lever, row in inputs])
    outcomes = {}
    for index, result in batch.outcomes(tasks):
        outcomes[index] = result
        if progress:
            progress(working(len(outcomes), len(tasks) + drawn.count))
    today = outcomes[0]
    ends = (_end(today, outcomes[index]) for index in range(1, len(tasks)))
    own = [_Effect(member.lever.label, [member], next(ends), next(ends)) for member in inputs]
    shared = [_Effect(members[0].row.moves_with, members, next(ends), next(ends)) for members in causes]
    return Effects(today, _largest_first(own), _largest_first(shared), outcomes[len(tasks) - 1])


def _causes(inputs: list[_Input]) -> list[list[_Input]]:
    """The inputs that follow each `moves_with` label, where there are several."""
    followers = defaultdict(list)
    for member in inputs:
        if member.row.moves_with and member.row.strength:
            followers[fold(member.row.moves_with)].append(member)
    return [members for members in followers.values() if len(members) > 1]


def _end(today: Outcome, moved: Outcome) -> _End:
    if today.profit is None or moved.profit is None:
        return _End(moved.status, math.nan)
    change = moved.profit - today.profit
    if abs(change) < trifle(today, moved):
        return _End(moved.status, 0.0)
    if abs(change) <= unproven(today, moved):
        return _End(moved.status, 0.0, unclear=True)
    return _End(moved.status, change)


def _largest_first(effects: list[_Effect]) -> list[_Effect]:
    """One with no plan at either end is the gravest."""
    return sorted(effects, key=lambda effect: math.inf if math.isnan(effect.span) else effect.span, reverse=True)


def _own_words(effect: _Effect, currency: str) -> str:
    lever, row = effect.inputs[0]
    low, high = _change(effect.low, currency), _change(effect.high, currency)
    return f"{effect.name} ({low} at {lever.words(row.low)}, {high} at {lever.words(row.high)})"


def _change(end: _End, currency: str) -> str:
    if math.isnan(end.change):
        return "no possible plan" if end.status == "infeasible" else "no answer"
    return money(end.change, currency, short=True, signed=True) if end.change else "no change"
