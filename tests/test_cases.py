"""The packs in tests/cases. `expected.tsv` gives each one's profit, with the arithmetic or the method behind it."""

import csv
from pathlib import Path

import pytest

import engine
from tests import reference

FOLDER = Path(__file__).parent / "cases"
ROWS = csv.DictReader((FOLDER / "expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
CASES = {row["pack"]: (row["scenario"] or None, float(row["profit"])) for row in ROWS}


def test_each_pack_has_its_profit():
    assert {path.name for path in FOLDER.iterdir() if path.is_dir()} == CASES.keys()


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("name", CASES)
def test_the_profit_is_as_expected(name, solver):
    scenario, profit = CASES[name]
    plan = engine.solve(engine.read_pack(FOLDER / name), scenario, solver=solver, gap=1e-9)
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(profit, rel=1e-8)), plan.problems


@pytest.mark.parametrize("name", CASES)
def test_the_reference_gets_the_same(name):
    scenario, profit = CASES[name]
    assert reference.solve(engine.read_pack(FOLDER / name), scenario=scenario).profit == pytest.approx(profit, rel=1e-8)
