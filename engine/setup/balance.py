"""A rough balance of pulp and paper: the sizes that weren't given, each furnish, and what is bought or left to sell."""

import math
from collections import defaultdict
from dataclasses import dataclass

from engine.setup.answers import Answers, Machine
from engine.setup.draft import Given, rough, rough_up
from engine.setup.typical import PAPERS, PULPS

NEGLIGIBLE = 0.02
"""So small a share of spare pulp gets no market."""


@dataclass(frozen=True)
class Balance:
    """In tonnes a year."""

    papers: dict[str, float]
    furnishes: dict[str, dict[str, float]]
    """Tonnes of each pulp in a tonne of each paper."""
    lines: dict[str, float]
    made: dict[str, float]
    bought: dict[str, float]
    sold: dict[str, float]


def machine_size(machine: Machine) -> float:
    return machine.size or rough(sum(PAPERS[paper].size for paper in machine.papers) / len(machine.papers))


def balance_of(answers: Answers) -> Balance:
    papers: dict[str, float] = defaultdict(float)
    for machine in answers.machines:
        for paper in machine.papers:
            papers[paper] += machine_size(machine) / len(machine.papers)
    furnishes, drawn = _furnishes(answers, papers)
    needed: dict[str, float] = defaultdict(float)
    for paper, furnish in furnishes.items():
        for pulp, quantity in furnish.items():
            needed[pulp] += quantity * papers[paper]
    lines = _line_sizes(answers, needed)
    made: dict[str, float] = defaultdict(float)
    for line in answers.lines:
        made[line.pulp] += lines[line.name]
    short = {pulp: need - made.get(pulp, 0.0) for pulp, need in needed.items()}
    bought = {pulp: gap for pulp, gap in short.items() if gap > 0 and needed[pulp] - drawn[pulp] > 1}
    sold = {pulp: size - needed[pulp] for pulp, size in made.items() if size - needed[pulp] > NEGLIGIBLE * size}
    return Balance(dict(papers), furnishes, lines, dict(made), bought, sold)


def _furnishes(answers: Answers, papers: dict[str, float]) -> tuple[dict[str, dict[str, float]], dict[str, float]]:
    """The dearest paper takes the mill's own pulps first, while they last. Also gives how much of each is drawn."""
    spare: dict[str, float] = defaultdict(float)
    for line in answers.lines:
        spare[line.pulp] += line.size or math.inf
    furnishes, drawn = {}, defaultdict[str, float](float)
    for name in sorted(papers, key=lambda name: -PAPERS[name].price):
        tonnes = papers[name]
        paper, taken = PAPERS[name], defaultdict[str, float](float)
        for part in paper.furnish:
            wanted = part.share * paper.pulp * tonnes
            for pulp in part.pulps:
                own = min(wanted, spare[pulp])
                taken[pulp] += own
                drawn[pulp] += own
                spare[pulp] -= own
                wanted -= own
            taken[part.bought] += wanted
        # Rounded down, so that the lines are enough.
        quantities = {pulp: math.floor(1000 * own / tonnes + 1e-6) / 1000 for pulp, own in taken.items()}
        furnishes[name] = {pulp: quantity for pulp, quantity in quantities.items() if quantity}
    return furnishes, drawn


def _line_sizes(answers: Answers, needed: dict[str, float]) -> dict[str, float]:
    """Lines of no stated size share what the machines still need. If that is nothing, they are of a typical size."""
    sizes: dict[str, float] = {}
    for line in answers.lines:
        alike = [other.size for other in answers.lines if other.pulp == line.pulp]
        rest = needed.get(line.pulp, 0.0) - sum(size or 0.0 for size in alike)
        if line.size:
            sizes[line.name] = Given(line.size)
        else:
            sizes[line.name] = rough_up(rest / alike.count(None)) if rest > 1 else PULPS[line.pulp].size
    return sizes
