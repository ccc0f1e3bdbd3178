"""Runs a long job so that the terminal shows its progress, and Ctrl-C or the time limit keeps the best so far."""

import os
import shutil
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")


def watch(job: Callable[..., T], so_far: T, words: Callable[[T], str], deadline: float | None = None) -> T:
    """`job` takes a `progress` keyword. It runs in a thread, since a solver in C++ wouldn't notice Ctrl-C."""
    state: dict[str, Any] = {"result": so_far}
    finished, started = threading.Event(), time.monotonic()

    def run() -> None:
        try:
            state["result"] = job(progress=lambda result: state.update(result=result))
        except BaseException as error:
            state["error"] = error
        finished.set()

    try:
        threading.Thread(target=run, daemon=True).start()
        while not finished.wait(0.1) and (deadline is None or time.monotonic() < deadline):
            _show(f"{time.monotonic() - started:.0f} s. {words(state['result'])} Ctrl-C stops here.")
    except KeyboardInterrupt:
        pass
    _show("")
    if "error" in state:
        raise state["error"]
    result: T = state["result"]
    return result


def _show(line: str) -> None:
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{line[:width]:{width}}\r", end="", file=sys.stderr, flush=True)


def leave(status: int) -> NoReturn:
    """Exit without waiting for, or tearing the interpreter down under, a solver that is still running."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
