"""The MPS export, read and solved by code that didn't write it."""

import os
import shutil
import subprocess

import pytest
from ortools.linear_solver.python import model_builder
from streamlit.testing.v1 import AppTest

import engine
from tests import reference
from tests.browser import ROOT
from tests.packs import pack
from tests.random_mills import NINES, as_pack, small


def read(mill):
    model = model_builder.Model()
    assert model.import_from_mps_string(engine.write_mps(mill))
    return model


def profit_of(mill):
    solver = model_builder.Solver("scip")
    solver.set_solver_specific_parameters("limits/gap = 1e-9")
    status = solver.solve(read(mill))
    assert status in (model_builder.SolveStatus.OPTIMAL, model_builder.SolveStatus.INFEASIBLE)
    return solver.objective_value if status == model_builder.SolveStatus.OPTIMAL else None


@pytest.mark.parametrize("name", engine.samples())
def test_samples_earn_the_same(name):
    mill = engine.read_pack(engine.samples()[name])
    assert profit_of(mill) == pytest.approx(engine.solve(mill, gap=1e-9).profit, rel=1e-6)


@pytest.mark.parametrize("seed", range(1, 9))
def test_random_mills_with_blank_limits_earn_the_same(seed):
    mill = as_pack(small(seed, open_share=0.5))
    wanted = reference.solve(mill).profit
    assert profit_of(mill) == (None if wanted is None else pytest.approx(wanted, rel=1e-6))


def test_odd_names_stay_apart():
    names = ["Søda 1", "Såda 1", "木材", "* RHS $'MARKER'", "x" * 300 + "a", "x" * 300 + "b"]
    offers = "".join(f"\n{name},Chips,50,100" for name in names)
    mill = pack(purchases="supplier,product,cost,max_volume" + offers)
    text = engine.write_mps(mill)
    assert text.isascii() and max(map(len, text.split())) < 255
    assert profit_of(mill) == pytest.approx(600 / 2 * 400)


@pytest.mark.parametrize("most", [1234.5678901234567, 98765432.123456789])
def test_every_digit_arrives(most):
    cost, least = 50.123456789012344, 0.30000000000000004
    offer = f"supplier,product,cost,min_volume,max_volume\nTrader,Chips,{cost!r},{least!r},{most!r}"
    model = read(pack(purchases=offer)).export_to_proto()
    assert -cost in [variable.objective_coefficient for variable in model.variable]
    assert least in [row.lower_bound for row in model.constraint]
    assert most in [row.upper_bound for row in model.constraint]


def test_overhead_counts_against_the_profit():
    assert profit_of(pack(settings="setting,value\noverhead_cost,1234")) == pytest.approx(200_000 - 1234)


@pytest.mark.parametrize("most", ["", NINES])
def test_a_flow_that_only_profit_limits_gets_a_big_m(most):
    mill = pack(
        purchases=f"supplier,product,cost,max_volume\nTrader,Chips,50,{most}",
        recipes="recipe,output,variable_cost,fixed_cost\nKraft,Pulp,100,5000",
        demand=f"customer,group,price,max_volume\nMarket,Pulp,600,300\nTip,Pulp,10,{most}",
    )
    assert profit_of(mill) == pytest.approx(300 * 400 - 5000)


def test_a_pack_with_no_possible_bound_is_refused_naming_the_limit():
    mill = pack(
        purchases="supplier,product,cost\nTrader,Chips,50",
        recipes="recipe,output,variable_cost,fixed_cost\nKraft,Pulp,100,5000",
        demand="customer,group,price\nMarket,Pulp,600",
    )
    with pytest.raises(engine.PackError, match=r"max_volume|max_output"):
        engine.write_mps(mill)


def test_a_pack_with_errors_is_refused():
    with pytest.raises(engine.PackError, match="Chps"):
        engine.write_mps(pack(recipe_inputs="recipe,product,quantity\nKraft,Chps,2"))


def cbc(folder):
    done = subprocess.run(["cbc", "mill.mps", "solve", "solution", "answer"], cwd=folder, capture_output=True)
    assert b"read with 0 errors" in done.stdout
    words = (folder / "answer").read_text().splitlines()[0].split()
    return float(words[-1]) if words[0] == "Optimal" else None


def glpsol(folder):
    subprocess.run(["glpsol", "--freemps", "mill.mps", "-w", "answer"], cwd=folder, capture_output=True, check=True)
    answer = (folder / "answer").read_text()
    words = next(line for line in answer.splitlines() if line.startswith("s ")).split()
    return float(words[-1]) if "OPTIMAL" in answer else None


@pytest.fixture(params=[cbc, glpsol])
def minimised_profit(request, tmp_path):
    """Gives a pack's profit according to the real CBC or GLPK."""
    if not shutil.which(request.param.__name__):
        assert not os.environ.get("CI"), "CI must have CBC and GLPK"
        pytest.skip(f"{request.param.__name__} is not installed")

    def profit(mill):
        (tmp_path / "mill.mps").write_text(engine.write_mps(mill, minimise=True))
        objective = request.param(tmp_path)
        return None if objective is None else -objective

    return profit


@pytest.mark.parametrize("name", engine.samples())
def test_cbc_and_glpk_earn_the_same_on_the_samples(minimised_profit, name):
    mill = engine.read_pack(engine.samples()[name])
    assert minimised_profit(mill) == pytest.approx(engine.solve(mill, gap=1e-9).profit, rel=1e-6)


@pytest.mark.parametrize("seed", range(1, 9))
def test_cbc_and_glpk_earn_the_same_on_random_mills(minimised_profit, seed):
    mill = as_pack(small(seed, open_share=0.5))
    wanted = reference.solve(mill).profit
    assert minimised_profit(mill) == (None if wanted is None else pytest.approx(wanted, rel=1e-6))


def test_cbc_and_glpk_take_odd_names_and_an_overhead(minimised_profit):
    offers = "".join(f"\n{name},Chips,50,100" for name in ["a", "木材", "* RHS $'MARKER'", "x" * 300])
    mill = pack(purchases="supplier,product,cost,max_volume" + offers, settings="setting,value\noverhead_cost,1234")
    assert minimised_profit(mill) == pytest.approx(400 / 2 * 400 - 1234)


def test_the_app_offers_both_forms_and_says_which_is_which():
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120).switch_page("pages/data.py").run()
    next(toggle for toggle in app.toggle if "Export" in toggle.label).set_value(True).run()
    for minimise, words in ((False, "maximises the profit"), (True, "glpsol --freemps")):
        next(radio for radio in app.radio if "Solver" in radio.label).set_value(minimise).run()
        _, job = app.session_state["slot:mps"]
        assert job.wait(120) and ("OBJSENSE" in job.result) != minimise
        assert any(words in caption.value for caption in app.run().caption)
