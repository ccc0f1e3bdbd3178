"""Fibreplan against the plain formulation, in one run: python -m tests.benchmarks.search [MILL ...]

A MILL is a pack's path, or a generated one such as medium:7 or large:2.
"""

import argparse
import resource
import statistics
import sys
import time
from pathlib import Path

import engine
from tests import reference
from tests.benchmarks.mills import SIZES, mill
from tests.benchmarks.timing import machine, timed, verdict

GAP = 1e-4


def load(name):
    size, _, seed = name.partition(":")
    return mill(size, int(seed)) if size in SIZES and seed else engine.read_pack(name)


def measured(pack, progress=None, **options):
    """Runs in a worker: the plan, each improvement's time and profit, and the process's peak memory in MB."""
    started, history = time.perf_counter(), []
    plan = engine.solve(pack, progress=lambda p: history.append((time.perf_counter() - started, p.profit)), **options)
    history.append((time.perf_counter() - started, plan.profit))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return plan, history, peak


def ours(pack, **options):
    from tests.benchmarks.search import measured as importable

    job = engine.Job(importable, pack, **options)
    job.wait()
    if job.error:
        raise job.error
    return job.result


def within(history, profit, share):
    times = (when for when, found in history if found is not None and found >= profit - share * abs(profit))
    return next((f"{when:.2f} s" for when in times), "never")


def outcome(seconds, profit, bound):
    found = "no plan" if profit is None else f"{profit / 1e6:.2f} M, {100 * (bound - profit) / abs(profit):.2f} %"
    return f"{seconds:.1f} s, {found}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mills", nargs="*", default=["medium:1", "medium:2", "medium:3", "large:1", "large:2"])
    parser.add_argument("--limit", type=float, default=60, help="seconds for a pack of over 1,000 recipes")
    parser.add_argument("--plain-limit", type=float, default=300, help="seconds for the plain model on the others")
    parser.add_argument("--solver", default="highs")
    options, ratios = parser.parse_args(), []
    print(machine())
    print("| mill | plain: time, profit, gap | Fibreplan: time, profit, gap | within 0.5 % | re-solve | memory |")
    print("|---|---|---|---|---|---|")
    for name in options.mills:
        pack = load(name)
        large = len(pack.table("recipes")) > 1000
        limit = options.limit if large else options.plain_limit
        seconds, plain = timed(lambda pack=pack, limit=limit: reference.solve(pack, gap=GAP, time_limit=limit))
        plan, history, peak = ours(pack, solver=options.solver, gap=GAP, time_limit=limit)
        demand = pack.table("demand")
        demand.loc[demand["group"] == demand["group"].mode()[0], "price"] *= 1.05
        again, later, _ = ours(engine.edit.update(pack, "demand", demand), start=plan, time_limit=10)
        if not large and plan.status == "optimal":
            ratios.append(seconds / plan.seconds)
        cells = [
            Path(name).name,
            outcome(seconds, plain.profit, plain.bound),
            outcome(plan.seconds, plan.profit, plan.bound),
            within(history, plan.profit, 0.005),
            within(later, again.profit, 0.005),
            f"{peak:.0f} MB",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"Proven {mean:.1f} times faster (geometric mean); target 5 {verdict(mean >= 5)}")


if __name__ == "__main__":
    main()
