"""What differs on Windows, imitated so that it can be tested anywhere."""

import json
import re
import subprocess
import sys
import tomllib

import pytest
from streamlit.testing.v1 import AppTest

import engine
from engine.jobs import job
from tests import packs
from tests.browser import ROOT

PROGRAMS = r"(uv|pipx?|py|python3?|fibreplan|streamlit|dask|winget|brew|cbc|glpsol|\S*venv\S+python)"
NOT_IN_EVERY_SHELL = r"&&|\|\||;|(^|\s)#|^\w+=|^(export|source) |'|\$|\\$"


def commands(text):
    """The lines of shell blocks, and any indented line or inline code that starts a program."""
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    found = [line for kind, block in blocks if kind in ("sh", "bash", "shell") for line in block.splitlines()]
    others = [line.strip() for line in text.splitlines()] + re.findall(r"`([^`\n]+)`", text.replace("```", ""))
    prose = [line for line in text.splitlines() if not line.startswith("    ") and line not in found]
    return found + [line for line in others if re.match(rf"(\w+=\S+ )*{PROGRAMS} ", line) and line not in prose]


def unportable(text):
    return {command for command in commands(text) if re.search(NOT_IN_EVERY_SHELL, command)}


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name)
def test_the_docs_commands_suit_powershell_cmd_and_sh(page):
    assert unportable(page.read_text("utf-8")) == set()


@pytest.mark.parametrize("layout", ["```sh\n{}\n```", "Type `{}` now.", "Type:\n\n    {}\n"])
@pytest.mark.parametrize("command", ["pip install . && fibreplan app", "fibreplan app  # run", "A=1 fibreplan app"])
def test_a_command_for_sh_alone_is_noticed(layout, command):
    assert unportable(layout.format(command)) == {command}


def test_ci_ends_with_the_readmes_test_command():
    run, test = commands((ROOT / "README.md").read_text("utf-8"))[:2]
    assert run.startswith("uv run ") and test == (ROOT / ".ci/run").read_text().splitlines()[-1]


def test_python_is_capped_where_or_tools_wheels_end():
    """With a later OR-Tools, see which Pythons it is built for, and change the README too."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert "ortools>=9.15,<9.16" in (ROOT / "requirements.txt").read_text()
    assert project["requires-python"] == ">=3.11,<3.15"


def python(*arguments):
    done = subprocess.run([sys.executable, *map(str, arguments)], cwd=ROOT, capture_output=True, timeout=300)
    assert b"Traceback" not in done.stderr, done.stderr.decode()
    return done.returncode, done.stdout


def opened(page, **query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120).switch_page(page)
    app.query_params.update(query)
    return app.run()


@pytest.fixture
def no_runtime(request, tmp_path, monkeypatch):
    """In every new process, OR-Tools fails to load as it does without the Visual C++ runtime."""
    (fake := tmp_path / "broken" / "ortools").mkdir(parents=True)
    (fake / "__init__.py").write_text(f"raise {getattr(request, 'param', 'FileNotFoundError')}('ortools.dll failed')")
    monkeypatch.setenv("PYTHONPATH", str(fake.parent))
    monkeypatch.syspath_prepend(fake.parent)
    monkeypatch.setattr(job, "_QUEUE", queue := job.Queue(2))
    yield
    for idle in queue._idle:
        idle.close()


@pytest.mark.parametrize("no_runtime", ["FileNotFoundError", "ImportError"], indirect=True)
def test_without_the_runtime_python_is_told_what_to_install(no_runtime):
    solving = engine.Job(engine.solve, packs.pack())
    assert solving.wait(120) and isinstance(solving.error, ImportError)
    assert "Visual C++" in str(solving.error) and "ortools.dll failed" in str(solving.error)


@pytest.mark.parametrize("command", [["solve"], ["sweep", "price=-10:10:3"], ["hedge"], ["export", "FILE"]], ids=str)
def test_without_the_runtime_the_command_says_what_to_install(no_runtime, command, tmp_path):
    more = [tmp_path / "mill.mps" if word == "FILE" else word for word in command[1:]]
    code, text = python("-m", "engine", command[0], engine.samples()["coastal_mill"], *more, "--json")
    answer = json.loads(text)
    assert (code, answer["status"]) == (1, "no_solution") and "Visual C++" in answer["problems"][0]["message"]


def test_without_the_runtime_the_app_says_what_to_install(no_runtime):
    app = opened("app.py")
    assert app.session_state["slot:plan"][1].wait(120)
    words = app.run().error[0].value.replace("\\", "")
    assert words.startswith("The solver, OR-Tools, can't be loaded") and "aka.ms/vs/17/release/vc_redist" in words
    assert not app.exception
