"""Background jobs, and the queue in which visitors take turns."""

import inspect
import itertools
import threading
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from engine.jobs.worker import Worker, cores

GRACE = 0.5
"""Seconds past its time limit, after which a job is stopped from outside."""

_TIMED_WHOLE: set[Callable[..., Any]] = set()
F = TypeVar("F", bound=Callable[..., Any])


def timed_as_a_whole(function: F) -> F:
    """Marks a function whose `time_limit` is for all its work. In an analysis it is for each solve."""
    _TIMED_WHOLE.add(function)
    return function


class Job:
    """Runs `function(*args, **options)` in another process, when its `visitor`'s turn comes.

    `result` is the function's latest progress report, and then what it returned. It is kept if the job is stopped
    or crashes; `error` holds the exception, if any.
    """

    def __init__(self, function: Callable[..., Any], /, *args: Any, visitor: str = "", **options: Any) -> None:
        self.result: Any = None
        self.error: Exception | None = None
        self.stopped = False
        self._visitor, self._finished = visitor, threading.Event()
        self._worker: Worker | None = None
        self._started: float | None = None
        self._ended: float | None = None
        reports = "progress" in inspect.signature(function).parameters
        _QUEUE.join(self)
        work = (
            partial(function, *args, **options),
            reports,
            options.get("time_limit") if function in _TIMED_WHOLE else None,
        )
        threading.Thread(target=self._run, args=work, daemon=True).start()

    @property
    def done(self) -> bool:
        return self._finished.is_set()

    @property
    def queued(self) -> bool:
        return self._started is None and not self.done

    @property
    def seconds(self) -> float:
        return 0.0 if self._started is None else (self._ended or time.monotonic()) - self._started

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the job is done, after waiting that long at most."""
        return self._finished.wait(seconds)

    def stop(self) -> None:
        with _QUEUE.lock:
            self.stopped = self.stopped or self._ended is None
            if self._worker:
                self._worker.kill()
            _QUEUE.lock.notify_all()
        self.wait()

    def _run(self, function: Callable[[], Any], reports: bool, time_limit: float | None) -> None:
        alarm = threading.Timer((time_limit or 0) + GRACE, self.stop)
        alarm.daemon = True
        try:
            if worker := _QUEUE.take_turn(self):
                self._started = time.monotonic()
                if time_limit:
                    alarm.start()
                self.result = worker.call(function, partial(setattr, self, "result") if reports else None)
        except Exception as error:
            self.error = None if self.stopped else error
        finally:
            alarm.cancel()
            _QUEUE.leave(self)
            self._finished.set()


class Queue:
    """The next turn goes to the visitor who has the fewest jobs running, then to the one served longest ago.

    No visitor gets every place, so a newcomer's quick solve doesn't wait for another's long ones.
    """

    def __init__(self, places: int) -> None:
        self.lock = threading.Condition()
        self._places, self._turns = places, itertools.count()
        self._waiting: list[Job] = []
        self._running = Counter[str]()
        self._served: dict[str, int] = {}
        self._idle: list[Worker] = []

    def join(self, job: Job) -> None:
        with self.lock:
            self._waiting.append(job)

    def _next(self) -> Job | None:
        if self._running.total() >= self._places:
            return None
        allowed = [job for job in self._waiting if self._running[job._visitor] < max(self._places - 1, 1)]
        return min(allowed, key=lambda j: (self._running[j._visitor], self._served.get(j._visitor, -1)), default=None)

    def take_turn(self, job: Job) -> Worker | None:
        with self.lock:
            self.lock.wait_for(lambda: job.stopped or self._next() is job)
            self._waiting.remove(job)
            self.lock.notify_all()
            if job.stopped:
                return None
            self._idle = [worker for worker in self._idle if worker.alive]
            job._worker = self._idle.pop() if self._idle else Worker()
            self._running[job._visitor] += 1
            self._served[job._visitor] = next(self._turns)
            return job._worker

    def leave(self, job: Job) -> None:
        with self.lock:
            worker, job._worker, job._ended = job._worker, None, time.monotonic()
            self.lock.notify_all()
            if not worker:
                return
            self._running -= Counter([job._visitor])
            if worker.alive and not job.stopped:
                self._idle.append(worker)
            else:
                worker.close()
            if len(self._idle) < 2 and len(self._idle) + self._running.total() < self._places:
                self._idle.insert(0, Worker())  # a spare that has warmed up by the time that a job is stopped


_QUEUE = Queue(max(2, cores() // 2) + 1)
