"""A second implementation of the model, on SciPy, written from the pack format. It shares no code with the network.

For format 1 it is the paper's model as printed, with its misprints corrected.
`solve` takes each limit as typed, with no tightening, so it is also the baseline for speed.
`enumerate_switches` solves one LP for each setting of the switches, and needs no big-M.
"""

from tests.reference.program import BLANK, Answer, Program, best_of_all_settings, best_with_big_m
from tests.reference.timeline import add_timeline

__all__ = ["BLANK", "Answer", "enumerate_switches", "hedge", "solve"]


def formulation(pack, scenario=None):
    program = Program()
    add_timeline(program, pack, scenario)
    return program


def solve(pack, gap=1e-9, time_limit=None, blank=BLANK, scenario=None):
    """The plain MILP. It is right only while no flow needs to pass `blank`, and no typed limit is huge."""
    return best_with_big_m(formulation(pack, scenario), gap, time_limit, blank)


def enumerate_switches(pack, scenario=None):
    """The best of the LPs of all settings of the switches. An infinite limit stays infinite."""
    return best_of_all_settings(formulation(pack, scenario))


def hedge(pack, probabilities, blank=BLANK):
    """The best expected profit of these scenarios, when all have the same commitments in each period."""
    program = Program()
    first, *others = [add_timeline(program, pack, name, chance) for name, chance in probabilities.items()]
    for years in others:
        for own, model in zip(years, first):
            for name, switch in own.commitments.items():
                program.row([(switch, 1), (model.commitments[name], -1)], 0, 0)
    return best_with_big_m(program, 1e-9, None, blank)
