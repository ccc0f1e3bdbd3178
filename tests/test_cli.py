import json
import subprocess
import sys

import pytest

from tests import packs
from tests.browser import ROOT


def run(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", "engine", *map(str, arguments)], cwd=ROOT, capture_output=True, text=True
    )
    assert "Traceback" not in done.stderr
    return done.returncode, json.loads(done.stdout) if "--json" in arguments else done.stdout


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_json_holds_the_plan(tmp_path, solver):
    code, answer = run("solve", packs.folder(tmp_path), "--json", "--solver", solver)
    assert (code, answer["status"], answer["problems"]) == (0, "optimal", [])
    assert answer["profit"] == answer["bound"] == pytest.approx(500 * (600 - 100 - 2 * 50))
    assert answer["plan"]["recipes"][0]["volume"] == pytest.approx(500)


def test_the_summary_is_readable(tmp_path):
    code, text = run("solve", packs.folder(tmp_path))
    assert code == 0
    assert "The best plan earns $200,000" in text and "Sell 500 t of Pulp." in text


def test_no_plan_exits_with_1(tmp_path):
    code, answer = run(
        "solve", packs.folder(tmp_path, demand="customer,group,price,min_volume\nMarket,Pulp,600,800"), "--json"
    )
    assert (code, answer["status"], answer["profit"], answer["plan"]) == (1, "infeasible", None, None)


def test_a_bad_pack_exits_with_2_and_names_the_cell(tmp_path):
    code, answer = run("solve", packs.folder(tmp_path, recipe_inputs="recipe,product,quantity\nKraft,Chps,2"), "--json")
    problem = answer["problems"][0]
    assert (code, answer["status"]) == (2, "invalid")
    assert (problem["table"], problem["row"], problem["column"]) == ("recipe_inputs", 2, "product")


@pytest.mark.parametrize("flags", [["--gap", "-1"], ["--gap", "nan"], ["--solver", "cplex"], ["--scenario", "Nope"]])
def test_a_bad_call_exits_with_2_in_json(tmp_path, flags):
    code, answer = run("solve", packs.folder(tmp_path), "--json", *flags)
    assert (code, answer["status"], len(answer["problems"])) == (2, "invalid", 1)


def test_a_missing_pack_is_named(tmp_path):
    code, text = run("solve", tmp_path / "nowhere")
    assert code == 2 and "nowhere: can't be opened" in text


def test_the_apps_flags_reach_it(tmp_path, monkeypatch):
    (tmp_path / "streamlit.py").write_text(
        "import json, os, sys\n"
        "print(json.dumps([os.environ['FIBREPLAN_SHARED'], os.environ['FIBREPLAN_DATA'], *sys.argv[3:]]))"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    code, text = run("app", "--shared", "--data", "My studies", "--server.port", "8600")
    assert (code, json.loads(text)) == (0, ["1", "My studies", "--server.port", "8600"])


def test_an_export_says_how_to_use_cbc_and_glpk(tmp_path):
    pack, file = packs.folder(tmp_path), tmp_path / "mill.mps"
    code, text = run("export", pack, file)
    assert code == 0 and "add --minimise" in text and "OBJSENSE" in file.read_text()
    code, answer = run("export", pack, file, "--minimise", "--json")
    assert (code, answer["status"], answer["file"]) == (0, "written", str(file))
    assert "glpsol --freemps" in answer["summary"][-1] and "OBJSENSE" not in file.read_text()
