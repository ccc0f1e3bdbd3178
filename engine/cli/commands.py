"""What each command does. Each returns its exit status."""

import os
import subprocess
import sys
from argparse import Namespace

import engine
from engine.cli.output import Output
from engine.samples import APP_FOLDER


def _pack(options: Namespace) -> engine.Pack:
    return engine.read_pack(options.pack, decimal=options.decimal, encoding=options.encoding)


def solve(options: Namespace, output: Output) -> int:
    settings = {"solver": options.solver, "gap": options.gap, "time_limit": options.time_limit}
    return output.plan(engine.solve(_pack(options), options.scenario, **settings))


def app(arguments: list[str]) -> int:
    """Streamlit reads the .streamlit folder beside app.py, so the safe defaults hold from any directory."""
    command = [sys.executable, "-m", "streamlit", "run", str(APP_FOLDER / "app.py"), *arguments]
    if os.name == "nt":  # where exec would hand the console back at once
        return subprocess.call(command)
    os.execv(sys.executable, command)
