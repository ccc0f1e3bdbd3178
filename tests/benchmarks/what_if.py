"""A lever and a sweep on the paper's mill: python -m tests.benchmarks.what_if"""

import itertools

import numpy as np

import engine
from engine.analysis import Lever
from tests.benchmarks.timing import machine, median_seconds, timed, verdict


def main():
    pack = engine.read_pack(engine.samples()["paper_mill"])
    base, steps = engine.solve(pack), itertools.count(1)

    def lever():
        """All that the Plan page does for one move, short of sending it to the browser."""
        job = engine.Job(
            engine.solve, engine.edit.apply(pack, Lever("price").changes(pack, next(steps) / 100)), start=base
        )
        job.wait()
        engine.analysis.compare({"base": base, "lever": job.result})
        for chart in (engine.charts.sankey, engine.charts.waterfall, engine.charts.capacity_chart):
            chart(job.result).to_json()

    one = median_seconds(lambda: engine.solve(pack))
    moved = median_seconds(lever)
    swept, sweep = timed(lambda: engine.analysis.sweep(pack, "sorting_premium", np.linspace(0, 0.49, 50)))
    print(machine())
    print(f"one solve: {one:.3f} s")
    print(f"a lever, with its charts: {moved:.2f} s, {moved / one:.1f} solves; target 0.5 s {verdict(moved < 0.5)}")
    points = len(sweep.tables["points"])
    print(
        f"50-point sweep, {points} with the break-evens, from cold workers: {swept:.1f} s, {swept / one:.0f} solves;",
        end=" ",
    )
    print(f"target 10 s {verdict(swept < 10)}")


if __name__ == "__main__":
    main()
