"""What differs on Windows, imitated so that it can be tested anywhere."""

import re
import tomllib

import pytest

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
