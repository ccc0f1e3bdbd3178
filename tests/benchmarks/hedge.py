"""One plan for five futures of a real-size mill: python -m tests.benchmarks.hedge [MILL]"""

import random
import sys

import engine
from engine.analysis.futures import Goal, solve_jointly
from engine.analysis.runs import Runs
from engine.model.build import Future
from tests.benchmarks.search import GAP, outcome
from tests.benchmarks.shapes import load
from tests.benchmarks.timing import machine, timed, verdict

FUTURES = 5


def future(pack, rng):
    """Each group's prices move by up to 12 %."""
    demand = pack.table("demand")
    demand["price"] *= demand["group"].map({group: rng.uniform(0.88, 1.12) for group in sorted(set(demand["group"]))})
    return Future(engine.edit.update(pack, "demand", demand), 1 / FUTURES)


def main():
    pack, rng = load(sys.argv[1] if sys.argv[1:] else "medium:1"), random.Random(1)
    futures, goal = tuple(future(pack, rng) for _ in range(FUTURES)), Goal([1 / FUTURES] * FUTURES, 0.0, 0.2)
    seconds, joint = timed(lambda: solve_jointly(Runs.of(pack, None, "highs", GAP, 60), futures, goal, 1.0, None))
    profit = goal.expected([plan.profit for plan in joint.plans])
    print(machine())
    print(f"{outcome(seconds, profit, joint.bound)}; target 1 % in 60 s {verdict(joint.bound <= 1.01 * profit)}")


if __name__ == "__main__":
    main()
