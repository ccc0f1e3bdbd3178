"""Independent runs, spread over the local cores or sent to a Dask scheduler."""

import itertools
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple, TypeVar

from engine.jobs.worker import Worker, WorkerDiedError, cores
from engine.pack.problems import PackError

T = TypeVar("T")
SCHEDULER = "FIBREPLAN_SCHEDULER"
"""The environment variable that holds a Dask scheduler's address. It is no argument, so no visitor can set it."""

MOST_WORKERS = 16
CONNECT_SECONDS = 10

_idle: list[Worker] = []


class _Pool(NamedTuple):
    submit: Callable[[Callable[[], Any]], Future]
    size: int
    crash: type[Exception]
    """What a run that keeps killing its worker raises."""


def run_all(function: Callable[[Any], T], tasks: Iterable[Any], lost: T) -> Iterator[tuple[int, T]]:
    """Each task's position and result, as they finish. A run whose worker dies is tried again, and then is `lost`.

    Only a few tasks are drawn ahead, so memory doesn't grow with their number.
    """
    numbered, running = enumerate(tasks), dict[Future[T], int]()
    with _cluster(address) if (address := os.environ.get(SCHEDULER)) else _local() as pool:
        while True:
            for index, task in itertools.islice(numbered, 2 * pool.size - len(running)):
                running[pool.submit(partial(function, task))] = index
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), lost if isinstance(future.exception(), pool.crash) else future.result()


@contextmanager
def _local() -> Iterator[_Pool]:
    size = min(cores(), MOST_WORKERS)
    threads = ThreadPoolExecutor(size)
    try:
        yield _Pool(lambda run: threads.submit(_in_worker, run), size, WorkerDiedError)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _in_worker(run: Callable[[], Any], tries: int = 2) -> Any:
    try:
        worker = _idle.pop() if tries == 2 else Worker()
    except IndexError:
        worker = Worker()
    try:
        return worker.call(run)
    except WorkerDiedError:
        if tries == 1:
            raise
        return _in_worker(run, tries - 1)
    finally:
        if worker.alive:
            _idle.append(worker)


@contextmanager
def _cluster(address: str) -> Iterator[_Pool]:
    """Dask itself hands a dead worker's runs to another."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise PackError('a scheduler needs the cluster extra: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise PackError("the Dask scheduler can't be reached; check its address, or unset it to run here") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
            threads = sum(client.nthreads().values())
            yield _Pool(client.get_executor(pure=False).submit, max(threads, 2), KilledWorker)
        except TimeoutError:
            raise PackError("the Dask scheduler has no workers") from None
        except ImportError:
            raise PackError("the Dask workers need this version of Fibreplan installed") from None
        except Exception:
            if client.status == "running":
                raise
            raise PackError("the Dask scheduler was lost; ask again to resume") from None
