"""The project's own rules: layers, safe defaults, and docs that follow the code."""

import ast
import re
import tomllib

import engine
from engine.model.build import FAMILIES
from tests import format_page
from tests.browser import ROOT


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def importers(library):
    paths = (ROOT / "engine").rglob("*.py")
    return {p.relative_to(ROOT).as_posix() for p in paths if any(m.split(".")[0] == library for m in imports(p))}


def test_the_engine_never_imports_streamlit():
    assert importers("streamlit") == importers("pages") == set()


def test_one_package_owns_or_tools():
    assert {path.rpartition("/")[0] for path in importers("ortools")} == {"engine/solver"}


def test_the_audit_knows_nothing_of_the_model():
    used = set(imports(ROOT / "engine/plan/audit.py"))
    assert not [name for name in used if name.startswith(("engine.model", "engine.solver", "engine.plan.assemble"))]


def test_pages_use_the_public_api_wording_and_constants_only():
    for path in [ROOT / "app.py", *(ROOT / "pages").rglob("*.py")]:
        source = path.read_text("utf-8")
        assert not re.findall(r"pack\._\w+", source), path
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom) and re.match(r"engine\.(?!words|headings|analysis$)", node.module):
                assert all(alias.name.isupper() for alias in node.names), path


def test_the_app_is_private_by_default():
    config = tomllib.loads((ROOT / ".streamlit/config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is config["server"]["showEmailPrompt"] is False


def test_the_format_page_follows_the_schema():
    assert format_page.PAGE.read_text("utf-8") == format_page.page(), "run python -m tests.format_page"


def test_docs_cover_every_public_name_and_family():
    api, model = ((ROOT / "docs" / name).read_text("utf-8") for name in ("api.md", "model.md"))
    assert [
        name
        for name in (*engine.__all__, *engine.charts.__all__, *engine.edit.__all__, *engine.analysis.__all__)
        if not re.search(rf"[`.]{name}\b", api)
    ] == []
    assert [family.__name__ for family in FAMILIES if family.__name__ not in model] == []
