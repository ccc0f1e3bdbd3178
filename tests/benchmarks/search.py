"""Fibreplan against the plain formulation, in one run: python -m tests.benchmarks.search [SUITE | MILL ...]

A SUITE is varied or big. A MILL is a pack's path, or a generated one such as small+no-yard:2 (see shapes.py).
"""

import argparse
import resource
import statistics
import sys
import time
from pathlib import Path

import engine
from tests import reference
from tests.benchmarks.mills import SIZES
from tests.benchmarks.shapes import drawn, load
from tests.benchmarks.timing import machine, timed, verdict

GAP = 1e-4
SUITES = {
    # Add a draw once anything is tuned on the last.
    "varied": [name for seed in (1225, 1229, 1231) for name in drawn(36, seed)],
    "big": [
        *(f"medium+no-yard:{seed}" for seed in (1, 21, 22, 23)),
        "large:1",
        *(f"huge{traits}" for traits in (":1", ":21", "+lines:21", "+equal:21")),
        *(f"small+sites:{seed}" for seed in (1, 21)),
        "tiny+lines+periods:1",
        *(f"tiny+sites+periods:{seed}" for seed in (21, 22, 23)),
    ],
}


def measured(pack, progress=None, **options):
    """Runs in a worker: the plan, the seconds to its first plan, and the process's peak memory in MB."""
    started, times = time.perf_counter(), []

    def note(plan):
        if plan.profit is not None:
            times.append(time.perf_counter() - started)

    plan = engine.solve(pack, progress=note, **options)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return plan, min([*times, plan.seconds]), peak


def ours(pack, **options):
    from tests.benchmarks.search import measured as importable

    job = engine.Job(importable, pack, **options)
    job.wait()
    if job.error:
        raise job.error
    return job.result


def outcome(seconds, profit, bound):
    if profit is None:
        return f"{seconds:.1f} s, no plan"
    gap = "no bound" if bound is None else f"{100 * (bound - profit) / abs(profit):.2f} %"
    return f"{seconds:.1f} s, {profit / 1e6:.2f}, {gap}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mills", nargs="*", default=["varied"])
    parser.add_argument("--limit", type=float, default=60, help="seconds for each solve")
    parser.add_argument("--no-plain", action="store_true", help="leave the plain formulation out")
    parser.add_argument("--solver", default="highs")
    options, ratios = parser.parse_args(), {}
    ours(load("tiny:1")), reference.solve(load("tiny:1"), gap=0.5)  # so that neither pays for loading its solver
    print(machine())
    print("| mill | plain: time, profit in millions, gap | Fibreplan | ratio | first plan | memory |")
    print("|---|---|---|---|---|---|")
    for name in (each for mill in options.mills for each in SUITES.get(mill, [mill])):
        pack, plain_cell = load(name), ""
        plan, first, peak = ours(pack, solver=options.solver, gap=GAP, time_limit=options.limit)
        if not options.no_plain:
            seconds, plain = timed(lambda pack=pack: reference.solve(pack, gap=GAP, time_limit=options.limit))
            plain_cell = outcome(seconds, plain.profit, plain.bound)
            if plain.profit is not None and plan.bound is not None:
                assert plain.profit <= plan.bound + 1e-6 * abs(plan.bound), "the bound rules out the plain plan"
            if plain.status == "optimal" and plan.profit is not None and plain.bound < plan.profit - 1:
                plain_cell += ", wrong"  # such as when a flow must pass the figure that stands in for a blank limit
            elif plain.status == "optimal" and seconds >= 1:
                ratios[name] = seconds / plan.seconds
        own, ratio = outcome(plan.seconds, plan.profit, plan.bound), f"{ratios[name]:.1f}" if name in ratios else ""
        print(f"| {Path(name).name} | {plain_cell} | {own} | {ratio} | {first:.1f} s | {peak:.0f} MB |", flush=True)
    if ratios:
        mean, worst = statistics.geometric_mean(ratios.values()), min(ratios.values())
        print(f"On the {len(ratios)} that plain proves in 1 s or more:")
        for size in SIZES:
            if own := [ratio for name, ratio in ratios.items() if name.startswith((f"{size}+", f"{size}:"))]:
                print(f"{len(own)} {size}: {statistics.geometric_mean(own):.1f} times, and {min(own):.1f} at worst")
        print(f"{mean:.1f} times faster as a geometric mean, target 5 {verdict(mean >= 5)}")
        print(f"{worst:.1f} times at worst, target 1 {verdict(worst >= 1)}")


if __name__ == "__main__":
    main()
