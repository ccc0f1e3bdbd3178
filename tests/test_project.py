"""The project's own rules: layers, safe defaults, and docs that follow the code."""

import ast
import re
import subprocess
import sys
import tomllib

import engine
from engine.network.compile import FAMILIES
from engine.network.time_families import LINKS
from tests import format_page
from tests.browser import ROOT


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def test_the_reference_knows_nothing_of_the_network():
    """It reads a pack's rows, and has the engine make one change to a table at a time."""
    paths = list((ROOT / "tests/reference").glob("*.py"))
    used = {name for path in paths for name in imports(path) if name.startswith("engine")}
    assert used == {"engine.pack.mill", "engine.pack.change", "engine.pack.changing"}
    for path in paths:
        assert not re.search(r"mill_of\([^)]*\)(?!\.rows\b)", path.read_text("utf-8")), path


def test_the_version_is_printed():
    answer = subprocess.run([sys.executable, "-m", "engine", "--version"], cwd=ROOT, capture_output=True, text=True)
    assert (answer.returncode, answer.stdout.split()) == (0, ["fibreplan", engine.__version__])


def test_starting_loads_no_solver_or_workbook_library():
    script = "import sys, engine; print(sorted({'ortools', 'openpyxl', 'jinja2', 'scipy'} & set(sys.modules)))"
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stdout.strip() == "[]"
    )


def test_pages_use_the_public_api_wording_and_constants_only():
    for path in [ROOT / "app.py", *(ROOT / "pages").rglob("*.py")]:
        source = path.read_text("utf-8")
        assert not re.findall(r"pack\._\w+", source), path
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom) and re.match(
                r"engine\.(?!wording|plan.headings|plan.key_figures|analysis$)", node.module
            ):
                assert all(alias.name.isupper() for alias in node.names), path


def test_the_app_is_private_by_default():
    config = tomllib.loads((ROOT / ".streamlit/config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is config["server"]["showEmailPrompt"] is False


def test_the_format_page_follows_the_schema():
    assert format_page.PAGE.read_text("utf-8") == format_page.page(), "run python -m tests.format_page"


def test_each_public_name_has_a_row_in_the_docs():
    modules = engine, engine.charts, engine.edit, engine.analysis
    names = {name for module in modules for name in module.__all__} - {"charts", "edit", "analysis"}
    python = (ROOT / "docs/api.md").read_text("utf-8").partition("## Python")[2]
    first_cells = " ".join(line.split(" | ")[0] for line in python.splitlines() if line.startswith("| "))
    assert names - set(re.findall(r"`(\w+)(?:\(.*?\))?`", first_cells)) == set()


def test_each_family_has_its_equation_in_the_docs():
    model = (ROOT / "docs/model.md").read_text("utf-8")
    written = set(re.findall(r"^\| `(\w+)` \|.*[=≤≥].*\|$", model, re.MULTILINE))
    assert written == {family.__name__ for family in (*FAMILIES, *LINKS)}
