"""A stress test and a hedge on the coastal mill: python -m tests.benchmarks.uncertainty"""

import os
import tempfile

import psutil

import engine
from tests.benchmarks.timing import machine, median_seconds, timed, verdict

TARGET = 30


def stress(pack, draws):
    """The time, and the most memory that this process and its workers held together, in MB."""
    me, peaks = psutil.Process(), []

    def measure(_):
        peaks.append(sum(process.memory_info().rss for process in (me, *me.children(recursive=True))) / 2**20)

    return timed(lambda: engine.analysis.stress(pack, draws=draws, progress=measure))[0], max(peaks)


def main():
    pack = engine.read_pack(engine.samples()["coastal_mill"])
    one = median_seconds(lambda: engine.solve(pack))
    print(f"{machine()}\none solve: {one:.2f} s")
    seconds, memory = stress(pack, 500)
    print(f"500 draws from cold workers: {seconds:.1f} s, {seconds / one:.0f} solves;", verdict(seconds < TARGET))
    _, more = stress(pack, 2500)
    print(f"memory: {memory:.0f} MB for 500 draws, and {more / memory:.2f} times that for 2,500")
    for caution in (0, 0.5):
        seconds, hedge = timed(lambda c=caution: engine.analysis.hedge(pack, c, draws=10, fresh_draws=0))
        outcome = f"{seconds:.1f} s, {seconds / one:.0f} solves, {hedge.status}"
        print(f"10 futures with the regret table, caution {caution}: {outcome};", verdict(seconds < TARGET))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["FIBREPLAN_DATA"]:  # so that nothing is resumed
        main()
