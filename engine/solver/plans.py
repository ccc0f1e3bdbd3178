"""Quick ways from a branch to a plan. They prove nothing, and give the values of the whole program's columns."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.program.program import Rank, Vector
from engine.solver.backend import run, run_inner
from engine.solver.branch import WHOLE, Branch
from engine.solver.ground import FREE, Ground, States
from engine.solver.region import MANY_ROWS

GREAT_LOSS, MOST_RETRIES = 0.15, 4
"""The grades are rounded again, at most so often, if they cost more than this share of the bound."""

MOST_ROUNDS = 5
"""Of cuts, once lines and grades are fixed."""

LINE_SPLITS, SMALL_LP = 25, 20_000
"""With the grades fixed, so many splits settle most lines. They take too long in an LP with more entries."""

NEAR_SECONDS = 0.5
FEW_HALF_OPEN = 25
"""With no more half-open switches than this, the MIP solver is quick to finish a plan."""

FALLS_SHORT = 0.03
"""If its plan is further below the LP than this share of a usual profit, rounding may do better."""


class Care(NamedTuple):
    """How switches are rounded. Lines heed only `small_loss`, and grades none of it."""

    rounds: int
    """Of cuts, beforehand."""
    batches: int
    """One in so many of those half open goes on at a step."""
    small_loss: float
    """As a share of a usual profit, what one may cost without a look at the other way. In a batch, half of that."""
    left: int
    """So many are left to the MIP solver, or twice as many if the LP is small."""


CAREFUL, HURRIED = Care(MOST_ROUNDS, 8, 0.003, FEW_HALF_OPEN), Care(2, 4, 0.03, 10)


def rounded(branch: Branch, cutoff: float, care: Care = CAREFUL) -> Iterator[Vector | None]:
    """Round the lines, the grades and then the rest, the most open first.

    The grades may need larger yards than a budget can pay for. So if that leaves the search with no plan at all, the
    yards are settled before the grades.
    """
    branch = _with_likely_grades(branch)
    while _has_lines_to_choose(branch, cutoff):
        branch = _step(branch, narrow_every=2, care=care)
    has_plan = cutoff > -math.inf
    for values in _after_the_lines(branch, cutoff, care):
        has_plan = True
        yield values
    if not has_plan and len(branch.ground.yard_systems):
        yield from _after_the_lines(_with_yards(branch), cutoff, care)


def _with_yards(branch: Branch) -> Branch:
    """Each goes its better way. That takes a round of cuts, since a little of each grade fits in a little of a yard."""
    systems = branch.ground.yard_systems
    while branch.is_solved:
        if not len(half_open := systems[np.isin(systems, branch.half_open[0])]):
            return branch.keeping(systems, branch.values[branch.ground.switches[systems]] > 0.5)
        sides = [branch.setting(half_open[0], state).tightened(1) for state in (0, 1)]
        branch = max(sides, key=lambda side: side.bound)
    return branch


def _after_the_lines(branch: Branch, cutoff: float, care: Care) -> Iterator[Vector | None]:
    """If any switch after the grades had to be rounded, see what that plan can do without."""
    branch = _with_best_grades(branch, cutoff)
    if not branch.is_solved_above(cutoff):
        return
    branch = chosen = branch.keeping(branch.chosen, 1).tightened(care.rounds)
    is_small = len(branch.region.priced.matrix.row_lower) <= MANY_ROWS
    values, branch = _finished(_with_few_left(branch, cutoff, care, (1 + is_small) * care.left), cutoff, care)
    if values is not None:
        yield values
        if branch is not chosen:
            unused = (values[branch.ground.switches] < 0.5) & (branch.ground.ranks != Rank.OTHER)
            yield _best_within(chosen, np.where(unused, 0, chosen.states), cutoff)


def _with_few_left(branch: Branch, cutoff: float, care: Care, most: int) -> Branch:
    while branch.is_solved_above(cutoff) and branch.unsettled > most:
        branch = _step(branch, narrow_every=3, care=care)
    return branch


def _finished(branch: Branch, cutoff: float, care: Care) -> tuple[Vector | None, Branch]:
    """By the MIP solver. On a large LP its time can run out with a poor plan or none, and the last few are rounded.

    Also gives the branch as far as it was rounded for that plan.
    """
    if not branch.is_solved_above(cutoff):
        return None, branch
    values, earns = best_near(branch, branch.states, None, -math.inf), branch.ground.whole.matrix.earns
    profit = -math.inf if values is None else earns(values)
    if branch.bound - profit <= FALLS_SHORT * branch.size:
        return values, branch
    whole = _with_few_left(branch, floor := max(profit, cutoff), care, 0)
    return (whole.values, whole) if whole.is_solved_above(floor) else (values, branch)


def best_rounded(branch: Branch, cutoff: float) -> Vector | None:
    found = (values for values in rounded(branch, cutoff) if values is not None)
    return max(found, key=branch.ground.whole.matrix.earns, default=None)


def with_best_lines(branch: Branch, cutoff: float) -> Branch:
    """For a branch whose grades are fixed. If that leaves a small LP, a short search of the lines beats rounding."""
    if len(branch.region.priced.matrix.value) > SMALL_LP or not _has_lines_to_choose(branch, cutoff):
        return branch
    branches = [branch.tightened(MOST_ROUNDS, cutoff)]
    for _ in range(LINE_SPLITS):
        if not _has_lines_to_choose(branches[-1], cutoff):
            break
        best = branches.pop()
        ids, opened = best.half_open
        line = ids[np.where(best.ground.ranks[ids] == Rank.LINE, np.abs(opened - 0.5), 1).argmin()]
        branches += [best.setting(line, state).tightened(1, cutoff) for state in (0, 1)]
        branches.sort(key=lambda each: each.bound)
    return branches[-1]


def _has_lines_to_choose(branch: Branch, cutoff: float) -> bool:
    return branch.is_solved_above(cutoff) and branch.has_half_open(Rank.LINE)


def _with_best_grades(start: Branch, cutoff: float) -> Branch:
    """A small yard can fill up before a contract's wood has a place, which shows as a great loss. The rounding then
    starts again, with the grade that was missed most in the yard from the outset."""
    best, missed = _with_grades(start, cutoff)
    for _ in range(MOST_RETRIES):
        if missed is None or start.bound - max(best.bound, cutoff) <= GREAT_LOSS * abs(start.bound):
            break
        start = start.setting(missed, 1).solved()
        branch, missed = _with_grades(start, max(best.bound, cutoff))
        best = max(best, branch, key=lambda each: each.bound)
    return best


def _with_grades(branch: Branch, cutoff: float) -> tuple[Branch, int | None]:
    """And the switch whose turning off cost most, with the cuts that followed it."""
    losses, off, other_way = defaultdict[int, float](float), list[int](), None
    while branch.is_solved_above(cutoff) and not branch.has_chosen:
        before, branch = branch, _step(branch, narrow_every=2 if branch.has_half_open(Rank.LINE) else 1)
        if branch.depth:
            off = np.flatnonzero((before.states == FREE) & (branch.states == 0)).tolist()
            other_way = None if off else _without_the_least_open(before, branch)
        elif other_way and not branch.is_solved:  # only the cuts have shown that the last to go on leaves no plan
            before, branch, off, other_way = other_way, other_way.solved(), [], None
        for switch in off:
            losses[switch] += before.bound - branch.bound
    return branch, max(losses, key=losses.__getitem__, default=None)


def _without_the_least_open(before: Branch, after: Branch) -> Branch:
    """Among the half-open switches that a step has turned on."""
    ids, opened = before.half_open
    return before.setting(ids[np.where(after.states[ids] == 1, opened, np.inf).argmin()], 0)


def _with_likely_grades(branch: Branch) -> Branch:
    """Twice as many as the relaxation uses in all. The LP is then much smaller, and the plans are as good."""
    if not branch.is_solved or not branch.region.is_rough:
        return branch
    is_grade = branch.ground.ranks[branch.region.ids] == Rank.GRADE
    ids, opened = branch.region.ids[is_grade], branch.openings[is_grade]
    unlikely = ids[np.argsort(-opened)[2 * math.ceil(opened.sum() - WHOLE) :]]
    fewer = branch.keeping(unlikely, 0).narrowed() if len(unlikely) else branch
    return fewer if fewer.is_solved else branch


def _step(branch: Branch, narrow_every: int, care: Care = CAREFUL) -> Branch:
    """With the most open switches on; or, if even a few of them lose much, the first of them its better way."""
    if branch.depth >= narrow_every or not len(branch.half_open[0]):
        return branch.narrowed()
    ids, opened = branch.half_open
    ranks = np.maximum(branch.ground.ranks[ids], Rank.OTHER)
    rank = ranks.max()
    order = [index for index in np.argsort(-opened) if ranks[index] == rank]
    ids, opened = ids[order], opened[order]
    count = 1 + len(ids) // care.batches if rank == Rank.OTHER else max(1, int((opened > 0.85).sum()))
    if rank == Rank.GRADE:  # or a grade that is barely open could take the place of one that is wholly so
        branch = branch.keeping(np.setdiff1d(branch.chosen, ids), 1)
    # Turning a grade off only lets the next one in, which looks cheap and fills no yard.
    loss = (1 if rank == Rank.GRADE else care.small_loss) * branch.size
    while count:
        floor = branch.bound - loss * max(count / 2 if rank == Rank.OTHER else 1, 1)
        if (on := branch.setting(ids[:count], 1).solved(floor)).bound > floor:
            return on
        # One dear switch among many would otherwise spoil each next batch too, and the rest go on one by one.
        count = count // 2 if rank == Rank.OTHER and count > 3 else 0
    off = branch.setting(ids[0], 0).solved()
    return max(off, branch.setting(ids[0], 1).solved(off.bound), key=lambda side: side.bound)


def any_plan(ground: Ground, seconds: float) -> Vector | None:
    """However poor. With no profit to heed, SCIP's propagation soon finds grades that meet every contract."""
    return run(ground.whole.matrix.maximising([]), "scip", seconds=min(ground.seconds, seconds)).values


def crossed(branch: Branch, fixed: States, plans: Sequence[Vector], cutoff: float) -> Vector | None:
    """The best plan among those that keep to `fixed`, and to any other switch on which these plans agree."""
    states = np.array([branch.ground.states_of(plan) for plan in plans])
    agreed = np.where((states == states[0]).all(axis=0), states[0], FREE)
    return _best_within(branch, np.where(fixed == FREE, agreed, fixed), cutoff)


def best_near(branch: Branch, fixed: States, known: States | None, cutoff: float) -> Vector | None:
    """The best plan among those that keep to whatever the relaxation and a known plan agree on."""
    opened = branch.values[branch.ground.switches]
    agreed = np.select([opened < WHOLE, opened > 1 - WHOLE], [0, 1], FREE)
    if known is not None:
        agreed[agreed != known] = FREE
    return _best_within(
        branch, np.select([branch.states != FREE, fixed != FREE], [branch.states, fixed], agreed), cutoff
    )


def _best_within(branch: Branch, states: States, cutoff: float) -> Vector | None:
    ground = branch.ground
    program = branch.region.program.within(*ground.limits(branch.region.program, states))
    seconds = min(ground.seconds, NEAR_SECONDS)
    result = run_inner(program.matrix, seconds=seconds, gap=1e-4, cutoff=cutoff)
    return None if result.values is None else program.expand(result.values)
