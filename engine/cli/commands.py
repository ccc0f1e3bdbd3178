"""What each command does. Each returns its exit status."""

import os
import subprocess
import sys
from argparse import Namespace
from dataclasses import asdict

import engine
from engine.cli.output import Output, problem_lines
from engine.pack.problems import errors
from engine.samples import APP_FOLDER


def _pack(options: Namespace) -> engine.Pack:
    return engine.read_pack(options.pack, decimal=options.decimal, encoding=options.encoding)


def solve(options: Namespace, output: Output) -> int:
    settings = {"solver": options.solver, "gap": options.gap, "time_limit": options.time_limit}
    return output.plan(engine.solve(_pack(options), options.scenario, **settings))


def check(options: Namespace, output: Output) -> int:
    problems = engine.check(_pack(options))
    status = "invalid" if errors(problems) else "valid"
    data = {"status": status, "problems": [asdict(problem) for problem in problems]}
    output.answer(data, problem_lines(problems) or ["No problems."])
    return 2 if errors(problems) else 0


def app(arguments: list[str]) -> int:
    """Streamlit reads the .streamlit folder beside app.py, so the safe defaults hold from any directory."""
    command = [sys.executable, "-m", "streamlit", "run", str(APP_FOLDER / "app.py"), *arguments]
    if os.name == "nt":  # where exec would hand the console back at once
        return subprocess.call(command)
    os.execv(sys.executable, command)
