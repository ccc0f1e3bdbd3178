"""Today's plan, its steps and the actions on the coastal mill: python -m tests.benchmarks.today"""

import statistics
import time

import engine
from tests.benchmarks.timing import machine, median_seconds, timed, verdict


def fresh():
    return engine.read_pack(engine.samples()["coastal_mill"])


def first_and_last():
    started, reports = time.perf_counter(), []
    seconds, _ = timed(lambda: engine.analysis.today(fresh(), progress=lambda _: reports.append(time.perf_counter())))
    return reports[0] - started, seconds


def main():
    plan = engine.solve(fresh())
    one = median_seconds(lambda: engine.solve(fresh()))
    first, whole = map(statistics.median, zip(*(first_and_last() for _ in range(5))))
    actions = median_seconds(lambda: engine.analysis.actions(plan))
    print(machine())
    print(f"one solve: {one:.2f} s")
    print(f"today's first figures: {first:.2f} s, {first / one:.1f} solves")
    print(f"today with its steps: {whole:.2f} s, {whole / one:.1f} solves; target 5 s {verdict(whole < 5)}")
    print(f"the actions: {actions:.2f} s, {actions / one:.1f} solves")


if __name__ == "__main__":
    main()
