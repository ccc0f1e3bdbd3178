"""A child process that runs one function at a time.

multiprocessing won't do: its children re-run Streamlit's script, and outlive a parent that is killed.
"""

import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from engine.solver.door import mathopt


class WorkerDiedError(RuntimeError):
    pass


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _last_words() -> str:
    """An outdated C++ runtime can crash OR-Tools outright, which leaves no exception to explain."""
    words = "the solver's process ended unexpectedly"
    if sys.platform == "win32":
        words += "; if it always does, install the latest Microsoft Visual C++ Redistributable"
    return words


class Worker:
    def __init__(self) -> None:
        path = os.pathsep.join([str(Path(__file__).resolve().parents[2]), *filter(None, sys.path)])
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from engine.jobs.worker import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is for the parent to handle. The first keeps it away on Linux and macOS, the second on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Callable[[], Any], progress: Callable[[Any], None] | None = None) -> Any:
        """The function's result or exception. With `progress`, the function gets a keyword of that name."""
        assert self._process.stdin and self._process.stdout
        request = pickle.dumps(pickle.dumps((function, progress is not None)))
        while True:
            try:
                if request:
                    self._process.stdin.write(request)
                    self._process.stdin.flush()
                request, (kind, value) = b"", pickle.load(self._process.stdout)
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                self.close()
                raise WorkerDiedError(_last_words()) from None
            if kind == "result":
                return value
            if kind == "error":
                raise value
            assert progress
            progress(value)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError):
            self._process.__exit__(None, None, None)


def serve() -> None:
    """The child's side. Its input closes when the parent ends, however that happens, and then so does it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies, requests, lock = os.fdopen(os.dup(1), "wb"), queue.SimpleQueue[bytes](), threading.Lock()
    os.dup2(2, 1)  # solvers print from C++
    if hasattr(os, "nice"):
        os.nice(10)  # the page and the browser come first

    def listen() -> None:
        with suppress(Exception):
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        os._exit(0)

    def reply(kind: str, value: Any) -> None:
        message = pickle.dumps((kind, value))
        with lock:
            try:
                replies.write(message)
                replies.flush()
            except OSError:  # the parent has just ended, and an ordinary exit would print a fatal error
                os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(ImportError):  # a job that needs the solver meets the error again, and reports it
        mathopt()  # now, so that the first solve needn't wait
    gc.freeze()  # or each full collection walks through all the libraries, in the middle of a solve

    while True:
        try:
            function, reports = pickle.loads(requests.get())
            reply("result", function(progress=lambda value: reply("progress", value)) if reports else function())
        except Exception as error:
            error.add_note(traceback.format_exc())
            reply("error", error)
