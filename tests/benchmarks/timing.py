"""What the benchmarks share."""

import os
import platform
import statistics
import time


def timed(job):
    started = time.perf_counter()
    result = job()
    return time.perf_counter() - started, result


def median_seconds(job, runs=7):
    return statistics.median(timed(job)[0] for _ in range(runs))


def machine():
    return f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"


def verdict(met):
    return "met" if met else "MISSED"
