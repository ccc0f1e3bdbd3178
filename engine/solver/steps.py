"""One step of the search: what is done next with a branch."""

from dataclasses import replace

import numpy as np

from engine.solver.backend import run_inner
from engine.solver.branch import WHOLE, Branch
from engine.solver.ground import FREE
from engine.solver.standing import Standing

ROUGH_GAP = 0.11
"""With a narrower gap than this, the minor switches' share of it is worth the slower LPs."""

NEARLY_CHOSEN = 0.4
"""Lines and grades that are this near to whole, in all, are taken as chosen."""

NARROW_EVERY = 3
"""The splits after which a branch gets a region of its own."""

WORTH_CUTTING = 0.25
"""Another round of cuts follows one that took this share of a branch's room."""

TURN_SECONDS, TURN_GAP = 4.0, 0.08
"""How long the MIP solver may take over a branch, and the widest gap that it is given. Each failure narrows that."""

FEW_FREE = 160
"""With more free switches than this, the search's fresh cuts are worth more than the MIP solver's quick splits."""


def expand(branch: Branch, standing: Standing, goal: float) -> list[Branch]:
    """Branches that together hold all of this one's plans above the floor.

    The step aims only to bring them under `goal`. An LP that gets there is left half solved, and its branch is kept.
    """
    floor, gap, size = standing.floor, branch.bound - standing.cutoff, standing.tree.size
    if gap <= 0:
        return [branch]
    standing.close(floor)
    enough, reach = max(floor, goal), min(gap, branch.bound - goal)
    if not branch.is_solved:
        return [branch.solved(enough)]
    branch = branch.fixed_by_cost(floor)
    if children := _as_asked(branch, standing):
        return children
    if branch.hidden and not len(branch.half_open[0]):
        return [branch.narrowed(enough)]
    if len(branch.region.folds.switches) and branch.undecided < NEARLY_CHOSEN and len(branch.chosen):
        return _taking_the_choice(branch, enough)
    if _needs_narrowing(branch, min(reach, 0.05 * size), size):
        return [branch.narrowed(enough, rough=gap > ROUGH_GAP * size)]
    if standing.aim.fixed is None and _suits_the_solver(branch, standing):
        return _handed_over(branch, standing)
    if len(branch.half_open[0]):
        return standing.tree.experience.split(branch, enough, min(reach, 0.1 * size))
    return _at_a_plan(branch, standing)


def _as_asked(branch: Branch, standing: Standing) -> list[Branch]:
    """If the relaxation doesn't keep to the states that the search is for, split on the one that it misses most."""
    asked = standing.asked[branch.states[standing.asked] == FREE]
    if not standing.fits(branch):
        return [branch]
    if not len(asked):
        return []
    missed = np.abs(branch.values[branch.ground.switches[asked]] - standing.fixed[asked])
    if missed.max() <= WHOLE:
        return []
    switch = int(asked[missed.argmax()])
    state = int(standing.fixed[switch])
    if switch not in branch.region.ids:  # its region has already ruled that state out
        return [branch.keeping(switch, 1 - state)]
    other = branch.keeping if missed.max() >= 1 - WHOLE else branch.setting
    return [branch.setting(switch, state), other(switch, 1 - state)]


def _taking_the_choice(branch: Branch, floor: float) -> list[Branch]:
    """Fix the lines and grades that the relaxation has chosen, which shuts out most recipes. Each way of dropping
    one of them is left for later."""
    others, is_whole = [], branch.has_chosen
    for switch in branch.chosen.tolist():
        others.append(branch.setting(switch, 0))
        branch = branch.keeping(switch, 1)
    if not is_whole:
        branch = branch.solved(floor)
    return [branch.narrowed(floor) if branch.is_solved_above(floor) else branch, *others]


def _needs_narrowing(branch: Branch, room: float, size: float) -> bool:
    if branch.depth == 0:
        return branch.gain > max(WORTH_CUTTING * room, 1e-6 * size)
    return branch.depth >= NARROW_EVERY and room > 0.002 * size


def _own_gap(branch: Branch, standing: Standing) -> float:
    """By its LP alone. A failed turn lowers a branch's bound, and leaves it just as hard."""
    return branch.relaxed.bound - standing.cutoff


def _suits_the_solver(branch: Branch, standing: Standing) -> bool:
    """It splits much faster than the search, but narrows nothing: so it suits a small gap and few switches."""
    widest = min(TURN_GAP * standing.tree.size, standing.tree.too_hard)
    if not branch.has_chosen or not len(branch.half_open[0]) or _own_gap(branch, standing) >= widest:
        return False
    return bool((branch.states[branch.ground.ids_in(branch.region.program)] == FREE).sum() <= FEW_FREE)


def _handed_over(branch: Branch, standing: Standing) -> list[Branch]:
    ground, cutoff, gap = branch.ground, standing.cutoff, _own_gap(branch, standing)
    program = ground.within(branch.region.program, branch.states)
    result = run_inner(program.matrix, seconds=min(ground.seconds, TURN_SECONDS), gap=standing.aim.gap, cutoff=cutoff)
    standing.offer(None if result.values is None else program.expand(result.values))
    if result.bound > standing.cutoff:
        standing.tree.too_hard = min(standing.tree.too_hard, gap / 3)
    return [replace(branch, bound=min(branch.bound, max(result.bound, cutoff)))]


def _at_a_plan(branch: Branch, standing: Standing) -> list[Branch]:
    """The switches are whole within the tolerance. If the plan falls short of the bound, one of them leaks."""
    standing.offer(branch.values)
    if branch.bound <= standing.cutoff:
        return [branch]
    ids = branch.region.ids
    leaks = np.minimum(branch.openings, 1 - branch.openings) * (branch.states[ids] == FREE)
    if leaks.max(initial=0) > 0:
        return [branch.setting(int(ids[leaks.argmax()]), state) for state in (0, 1)]
    standing.close(branch.bound)
    standing.aside.append((branch, branch.bound))
    return []
