"""Independent runs, spread over the local cores."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any, TypeVar

from engine.jobs.worker import Worker, WorkerDiedError, cores

T = TypeVar("T")
MOST_WORKERS = 16

_idle: list[Worker] = []


def run_all(function: Callable[[Any], T], tasks: Iterable[Any], lost: T) -> Iterator[tuple[int, T]]:
    """Each task's position and result, as they finish. `lost` stands for a run that crashes its worker twice.

    Only a few tasks are drawn ahead, so memory doesn't grow with their number.
    """
    workers = min(cores(), MOST_WORKERS)
    pool, numbered = ThreadPoolExecutor(workers), enumerate(tasks)
    running: dict[Future[T], int] = {}
    try:
        while True:
            for index, task in itertools.islice(numbered, 2 * workers - len(running)):
                running[pool.submit(_in_worker, partial(function, task), lost)] = index
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _in_worker(run: Callable[[], T], lost: T) -> T:
    for _ in range(2):
        try:
            worker = _idle.pop()
        except IndexError:
            worker = Worker()
        try:
            result: T = worker.call(run)
            return result
        except WorkerDiedError:
            continue
        finally:
            if worker.alive:
                _idle.append(worker)
    return lost
