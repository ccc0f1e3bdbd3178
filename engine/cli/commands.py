"""What each command does. Each returns its exit status."""

import os
import signal
import subprocess
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import engine
from engine.cli.output import Output, problem_lines
from engine.cli.watch import watch
from engine.files.samples import APP_FOLDER
from engine.pack.problems import errors
from engine.wording.words import progress_words


def load(options: Namespace) -> engine.Pack:
    return engine.read_pack(options.pack, decimal=options.decimal, encoding=options.encoding)


def solver_options(options: Namespace) -> dict[str, Any]:
    return {"solver": options.solver, "gap": options.gap, "time_limit": options.time_limit}


def solve(options: Namespace, output: Output) -> int:
    return output.plan(best_plan(options, options.scenario))


def best_plan(
    options: Namespace, scenario: str | None, start: engine.Plan | None = None, pack: engine.Pack | None = None
) -> engine.Plan:
    """Of the pack that the options name, unless another is given."""
    deadline = options.time_limit and time.monotonic() + options.time_limit

    def job(progress: Callable[[engine.Plan], None]) -> engine.Plan:
        data = pack or load(options)
        left = deadline and max(deadline - time.monotonic(), 1e-3)
        return engine.solve(
            data, scenario, solver=options.solver, gap=options.gap, time_limit=left, start=start, progress=progress
        )

    nothing = engine.Plan("no_solution", scenario=scenario, solver=options.solver)
    return watch(job, nothing, progress_words, deadline)


def export(options: Namespace, output: Output) -> int:
    write(options.file, engine.write_mps(load(options), options.scenario, minimise=options.minimise).encode())
    if options.minimise:
        advice = [
            "It minimises minus the profit, so change the sign of the solver's answer.",
            f'CBC: cbc "{options.file}" solve',
            f'GLPK: glpsol --freemps "{options.file}"',
        ]
    else:
        advice = ["It maximises the profit. CBC and GLPK can't read that from the file: for them, add --minimise."]
    summary = [f"Wrote {options.file}.", *advice]
    output.answer({"status": "written", "file": options.file, "summary": summary}, summary)
    return 0


def write(path: str, content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise engine.PackError(f"{path} can't be written: {error.strerror}") from None


def check(options: Namespace, output: Output) -> int:
    problems = engine.check(load(options))
    status = "invalid" if errors(problems) else "valid"
    data = {"status": status, "problems": [asdict(problem) for problem in problems]}
    output.answer(data, problem_lines(problems) or ["No problems."])
    return 2 if errors(problems) else 0


def app(options: Namespace, arguments: list[str]) -> int:
    """Streamlit reads the .streamlit folder beside app.py, so the safe defaults hold from any directory."""
    if options.shared:
        os.environ["FIBREPLAN_SHARED"] = "1"
    if options.data:
        os.environ["FIBREPLAN_DATA"] = options.data
    command = [sys.executable, "-m", "streamlit", "run", str(APP_FOLDER / "app.py"), *arguments]
    if os.name == "nt":  # where exec would hand the console back at once
        return wait_for(command)
    os.execv(sys.executable, command)


def wait_for(command: list[str]) -> int:
    """Ctrl-C reaches every process on the console. The child ends itself, and this one waits until it has."""
    signal.signal(signal.SIGINT, lambda *_: None)  # not SIG_IGN, which the child could inherit
    return subprocess.call(command)
