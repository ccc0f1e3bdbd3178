"""Independent runs, spread over the local cores or sent to a Dask scheduler."""

import concurrent.futures
import itertools
import os
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

from engine.jobs.worker import Worker, WorkerDiedError, cores
from engine.pack.problems import PackError

T = TypeVar("T")
SCHEDULER = "FIBREPLAN_SCHEDULER"
"""The environment variable that holds a Dask scheduler's address. It is no argument, so no visitor can set it."""

MOST_WORKERS = 16
CONNECT_SECONDS = 10
CHECK_SECONDS = 1
_LOST = "the Dask scheduler was lost; ask again to resume"

_idle: list[Worker] = []


class _Pool(NamedTuple):
    submit: Callable[[Callable[[], Any]], concurrent.futures.Future]
    size: int
    crash: type[Exception]
    """What a run that keeps killing its worker raises."""
    check: Callable[[], object] = lambda: None
    """Raises if the runs can no longer finish."""


def run_all(function: Callable[[Any], T], tasks: Iterable[Any], lost: T) -> Iterator[tuple[int, T]]:
    """Each task's position and result, as they finish. A run whose worker dies is tried again, and then is `lost`.

    Only a few tasks are drawn ahead, so memory doesn't grow with their number.
    """
    numbered, running = enumerate(tasks), dict[concurrent.futures.Future[T], int]()
    with _cluster(address) if (address := os.environ.get(SCHEDULER)) else _local() as pool:
        while True:
            for index, task in itertools.islice(numbered, 2 * pool.size - len(running)):
                running[pool.submit(partial(function, task))] = index
            if not running:
                return
            if not (done := wait(running, CHECK_SECONDS, FIRST_COMPLETED).done):
                pool.check()
            for future in done:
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
        from distributed import Client, KilledWorker  # noqa: PLC0415  (an optional extra)
    except ImportError:
        raise PackError('a scheduler needs the cluster extra: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise PackError("the Dask scheduler can't be reached; check its address, or unset it to run here") from None

    def threads() -> int:
        """The workers' threads. Workers that are starting, or restarting, get some time to join."""
        deadline = time.monotonic() + CONNECT_SECONDS
        while time.monotonic() < deadline:
            if client.status != "running":
                raise PackError(_LOST)
            if count := sum(client.nthreads(callback_timeout=3 * CONNECT_SECONDS).values()):
                return int(count)
            time.sleep(0.1)
        raise PackError("the Dask scheduler has no workers; start some, and ask again to resume")

    try:
        yield _Pool(client.get_executor(pure=False).submit, max(threads(), 2), KilledWorker, threads)
    except PackError:
        raise
    except ImportError as error:
        if error.name == "ortools":
            raise PackError(f"on a Dask worker, {error}") from None
        raise PackError("the Dask workers need this version of Fibreplan installed") from None
    except Exception as error:
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        raise PackError(_LOST) from None
    finally:
        with suppress(OSError):
            client.close(timeout=CHECK_SECONDS)
