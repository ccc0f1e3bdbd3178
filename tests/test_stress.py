import math
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import engine
from engine.analysis import hedge, runs, stress, sweep
from engine.analysis.draws import HEDGING, TESTING, Draws
from engine.saved.store import data_folder
from tests import packs
from tests.browser import ROOT
from tests.test_hedge import MILL

RANGES = "input,group,product,low,likely,high,moves_with,strength\n"
PRICE, SUPPLY = "price,Pulp,,-0.5,0,0.5,,", "input_supply,,Chips,-0.5,0,0.5,,"
CONTRACT = "customer,group,price,min_volume,max_volume\nMarket,Pulp,600,400,10000"


def ranged(*rows, base=packs.SMALLEST, **tables):
    return packs.pack(base, ranges=RANGES + "\n".join(rows), **tables)


def values(pack, count, seed=1, stream=TESTING):
    drawn = Draws(pack, count, seed, stream)
    return np.array([drawn.values(index) for index in range(count)])


def test_draws_depend_on_the_seed_and_not_on_their_count():
    pack = ranged(PRICE, SUPPLY)
    assert (values(pack, 5) == values(pack, 50)[:5]).all()
    assert not np.isin(values(pack, 5), values(pack, 5, seed=2)).any()


@pytest.mark.parametrize(("low", "likely", "high"), [(-0.3, 0.1, 0.8), (0, 0, 1), (-1, 0, 0), (0.2, 0.2, 0.2)])
def test_draws_are_triangular(low, likely, high):
    drawn = values(ranged(f"price,Pulp,,{low},{likely},{high},,"), 4000)
    assert low <= drawn.min() and drawn.max() <= high
    assert drawn.mean() == approx((low + likely + high) / 3, abs=0.012)
    assert drawn.var() == approx(((high - low) ** 2 - (likely - low) * (high - likely)) / 18, abs=0.004)


@pytest.mark.parametrize(("label", "strength", "normal"), [("a", 1, 1), ("A", -1, -1), ("a", 0.6, 0.6), ("b", 1, 0)])
def test_inputs_move_together(label, strength, normal):
    drawn = values(ranged(PRICE[:-1] + "a,1", f"{SUPPLY[:-1]}{label},{strength}"), 4000)
    assert pd.DataFrame(drawn).rank().corr()[0][1] == approx(6 / math.pi * math.asin(normal / 2), abs=0.04)


def test_the_chance_of_a_loss_and_its_driver():
    """The profit is 500 x (400 + 600 x change) - 140,000, a loss below -20 %: a chance of 0.3² / 0.5."""
    pack = ranged(PRICE, "demand,Pulp,,-0.1,0,0.1,,", settings="setting,value\noverhead_cost,140000")
    result = stress(pack, draws=300)
    draws, drivers = result.tables["draws"], result.tables["drivers"]
    assert draws["profit"].tolist() == approx((60_000 + 300_000 * draws["price:Pulp"]).tolist())
    assert result.figures["chance_of_loss"] == (draws["price:Pulp"] < -0.2).mean() == approx(0.18, abs=0.06)
    assert result.tables["spread"]["profit"].tolist() == [sorted(draws["profit"])[i] for i in (14, 74, 149, 224, 284)]
    assert drivers["input"][0] == "Price of Pulp" and drivers["correlation"].tolist() == approx([1, 0], abs=0.15)


def test_draws_that_break_a_contract_are_counted():
    """400 t of pulp need 800 t of chips, which a fall of over 20 % rules out: a chance of 0.3² / 0.5."""
    result = stress(ranged(SUPPLY, demand=CONTRACT), draws=300)
    draws = result.tables["draws"]
    short = draws["input_supply:Chips"] < -0.2
    assert len(draws) == 300 and (short == (draws["status"] == "infeasible")).all()
    assert result.figures["chance_of_shortfall"] == short.mean() == approx(0.18, abs=0.06)
    assert result.tables["spread"]["profit"].isna().tolist() == [True, False, False, False, False]


def test_no_plan_in_any_draw_is_not_called_safe():
    result = stress(ranged("input_supply,,Chips,-0.9,-0.8,-0.7,,", demand=CONTRACT), draws=5)
    assert (result.figures["chance_of_shortfall"], result.figures["mean_profit"]) == (1, None)
    assert "chance of a loss" not in " ".join(result.summary)


def test_commitments_are_held():
    """However the market grows, the base plan's small line earns 30,000, and the boom's large one pays 100,000."""
    pack = ranged("demand,Pulp,,1,2,4,,", base=MILL)
    assert stress(pack, draws=10).tables["draws"]["profit"].tolist() == approx([30_000] * 10)
    draws = stress(pack, engine.solve(pack, "Boom"), 10).tables["draws"]
    assert draws["profit"].tolist() == approx((40_000 * (1 + draws["demand:Pulp"]) - 100_000).tolist())


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("price,Pulp,,0.1,0,0.5,,", "low|likely"),
        ("price,Pulp,,-20,0,0.5,,", "low"),
        ("price,Plup,,-0.1,0,0.5,,", "group"),
        ("price,,Chips,-0.1,0,0.5,,", "product"),
        ("input_cost,,,-0.1,0,0.5,,", "product"),
        ("input_cost,,Pulp,-0.1,0,0.5,,", "input"),
        ("price,Pulp,,-0.1,0,0.5,a,2", "strength"),
    ],
)
def test_a_bad_range_names_its_cell(row, column):
    with pytest.raises(engine.PackError) as caught:
        stress(ranged(row), draws=2)
    problem = caught.value.problems[0]
    assert (problem.table, problem.row) == ("ranges", 2) and problem.column in column.split("|")


@pytest.mark.parametrize("options", [{"draws": 0}, {"draws": 2.5}, {"seed": -1}, {"seed": 0.5}])
def test_a_bad_count_or_seed_is_refused(options):
    with pytest.raises(engine.PackError, match="whole numbers"):
        stress(ranged(PRICE), **options)


@pytest.mark.parametrize("form", ["zip", "xlsx"])
def test_ranges_follow_a_rename_and_survive_export(tmp_path, form):
    pack = ranged(PRICE[:-1] + "a,0.5", SUPPLY[:-1] + "a,-1")
    renamed = engine.edit.rename(engine.edit.rename(pack, "product", "Chips", "Spruce"), "product", "Pulp", "NBSK")
    (path := tmp_path / f"pack.{form}").write_bytes(engine.write_pack(renamed, form))
    before, after = (stress(own, draws=4).tables["draws"] for own in (pack, engine.read_pack(path)))
    assert list(after)[3:] == ["price:NBSK", "input_supply:Spruce"]
    assert after.to_numpy().tolist() == before.to_numpy().tolist()


def test_a_hedge_on_draws_is_judged_on_others():
    pack = ranged(PRICE)
    result = hedge(pack, draws=6, fresh_draws=6)
    made_for, fresh = (200_000 + 300_000 * values(pack, 6, stream=stream) for stream in (HEDGING, TESTING))
    assert not np.isin(made_for, fresh).any()
    assert result.figures["profit"] == approx(made_for.mean())
    assert result.tables["fresh_draws"]["mean_profit"].tolist() == approx([fresh.mean()] * 2)


def test_a_hedge_on_draws_owns_up_to_broken_contracts_and_idle_ranges():
    pack = ranged(SUPPLY, "input_cost,,Pulp,-0.1,0,0.5,,", demand=CONTRACT)
    seed = next(seed for seed in range(9) if values(pack, 1, seed, HEDGING).min() > -0.2)
    assert "can't meet a contract" in hedge(pack, draws=1, fresh_draws=30, seed=seed).summary[-1]
    assert "moves nothing" in hedge(pack, draws=1, fresh_draws=0, seed=seed).problems[-1].message


def stress_test(pack, progress=None):
    return stress(pack, draws=20, progress=progress).to_dict()


def price_sweep(pack, progress=None):
    return sweep(pack, "price", [step / 50 for step in range(1, 21)], progress=progress).to_dict()


def saved_runs():
    with closing(sqlite3.connect(data_folder() / "runs.sqlite")) as journal:
        return journal.execute("SELECT count(*) FROM runs").fetchone()[0]


def midway(action):
    """A `progress` that acts once, when five runs are finished. Every run must be reported to it."""
    waiting = [action]
    return lambda _: waiting and saved_runs() >= 5 and waiting.pop()()


def report_every_run(assign=setattr):
    assign(sys.modules["engine.analysis.stress"], "REPORT_SECONDS", -1)


def interrupt(question, pack):
    with pytest.raises(ZeroDivisionError):
        question(pack, midway(lambda: 1 / 0))


def die_midway(name):
    report_every_run()
    globals()[name](ranged(PRICE), midway(lambda: os.kill(os.getpid(), 9)))


@pytest.fixture
def started(monkeypatch):
    """The runs that were sent to be solved."""
    tasks, run_all = [], runs.run_all
    report_every_run(monkeypatch.setattr)
    monkeypatch.setattr(runs, "run_all", lambda f, own, lost: run_all(f, (tasks.append(t) or t for t in own), lost))
    return tasks


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("question", [stress_test, price_sweep])
def test_an_interrupted_batch_resumes(started, question, killed):
    pack = ranged(PRICE)
    whole, count = question(pack), len(started)
    if killed:
        script = f"from tests.test_stress import die_midway; die_midway('{question.__name__}')"
        assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode in (-9, 9)
    else:
        interrupt(question, pack)
    finished = saved_runs()
    started.clear()
    assert question(pack) == whole
    assert finished >= 5 and len(started) == count - finished and saved_runs() == 0


def test_a_changed_pack_reuses_nothing(started):
    interrupt(stress_test, ranged(PRICE))
    started.clear()
    stress_test(ranged(PRICE, settings="setting,value\noverhead_cost,1"))
    assert len(started) == 20 + 4  # the draws; today's figures, the range's mean, and the price's two ends


@pytest.mark.parametrize("fault", ["folder", "file", "rows", "lock"])
def test_an_unusable_journal_does_no_harm(started, monkeypatch, fault):
    pack, path = ranged(PRICE), data_folder() / "runs.sqlite"
    whole = stress_test(pack)
    interrupt(stress_test, pack)
    monkeypatch.setattr("engine.saved.journal.LOCK_SECONDS", 0.01)
    with closing(sqlite3.connect(path, isolation_level=None)) as journal:
        if fault == "folder":
            monkeypatch.setenv("FIBREPLAN_DATA", str(path / "below a file"))
        elif fault == "file":
            path.write_text("no database" * 100)
        else:
            journal.execute("UPDATE runs SET result = '{'" if fault == "rows" else "BEGIN EXCLUSIVE")
        assert stress_test(pack) == whole
