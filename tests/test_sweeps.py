"""Sweeps, the tornado and the paper's study."""

import os

import pytest

import engine
from engine import analysis
from engine.jobs.batch import run_all
from tests import packs
from tests.test_cli import run

# 1,000 t of wood. Unsorted it makes 400 t of pulp, and sorted 500 / 2 + 500 / 3 = 416.67 t; a tonne nets 600 - 100.
# So sorting gains 16.67 x 500 = 8,333, and its premium p costs 50,000 p: it pays up to 16.7 %.
SORTING = {
    "products": "product,kind\nMixed,chip\nGood,chip\nPoor,chip\nPulp,pulp",
    "sorting_options": "source,option,max_volume\nSaw,Unsorted,1000\nSaw,Sorted,1000",
    "sorting_grades": "source,option,product,share,cost\nSaw,Unsorted,Mixed,1,50\n"
    "Saw,Sorted,Good,0.5,55\nSaw,Sorted,Poor,0.5,55",
    "recipes": "recipe,output,variable_cost\nM,Pulp,100\nG,Pulp,100\nP,Pulp,100",
    "recipe_inputs": "recipe,product,quantity\nM,Mixed,2.5\nG,Good,2\nP,Poor,3",
    "demand": "customer,group,price\nMarket,Pulp,600",
}
UNSORTED, SORTED = 400 * 500 - 50_000, (250 + 500 / 3) * 500 - 55_000


def test_a_sweep_finds_the_break_even():
    reports = []
    sweep = analysis.sweep(packs.pack(SORTING), "sorting_premium", [0, 0.1, 0.2, 0.3], progress=reports.append)
    assert sweep.summary[0] == "Sorting pays up to a premium of 16.7 %."
    assert sweep.tables["break_evens"]["at"].tolist() == [pytest.approx(1 / 6, abs=0.001)]
    profits = sweep.tables["points"].set_index("x")["profit"]
    assert profits[[0, 0.1, 0.3]].tolist() == pytest.approx([SORTED + 5000, SORTED, UNSORTED])
    assert len(reports[0].tables["points"]) == 1
    assert engine.charts.sweep_chart(sweep).layout.annotations[0].text == "16.7 %"


def test_an_infeasible_point_spoils_no_other():
    pack = packs.pack(demand="customer,group,price,min_volume\nMarket,Pulp,600,400")
    sweep = analysis.sweep(pack, "fibre_supply", [-0.5, 0, 0.5])
    points = sweep.tables["points"].set_index("x")
    assert points.loc[[-0.5, 0, 0.5], "status"].tolist() == ["infeasible", "optimal", "optimal"]
    assert points.loc[0.5, "profit"] == pytest.approx(750 * 400)
    assert sweep.tables["break_evens"]["at"].tolist() == [pytest.approx(800 / 1000 - 1, abs=0.001)]


def test_a_map_of_two_levers():
    sweep = analysis.sweep(packs.pack(), "price", [-0.7, 0.1], "input_cost:chips", [0, 1])
    # A price of 180 covers no cost; at 660, 500 t earn 660 - 100 - 2 x 50, or 2 x 100.
    assert sweep.tables["points"]["profit"].tolist() == pytest.approx([0, 0, 500 * 460, 500 * 360])
    assert sweep.tables["points"]["plan"].tolist() == [1, 1, 2, 2]
    assert engine.charts.sweep_chart(sweep).data[0].type == "heatmap"


@pytest.mark.parametrize(
    ("lever", "values"), [("prize", [0]), ("price", []), ("price", [-2]), ("price", [float("nan")])]
)
def test_a_bad_sweep_is_refused(lever, values):
    with pytest.raises(engine.PackError):
        analysis.sweep(packs.pack(), lever, values)


def test_the_tornado_ranks_the_inputs():
    tornado = analysis.tornado(packs.pack(), ["fibre_cost", "price", "fibre_supply"], 0.1)
    table = tornado.tables["inputs"]
    assert table["input"].tolist() == ["Pulp and paper prices", "Fibre supply", "Fibre cost"]
    assert table["profit_change_if_higher"].tolist() == pytest.approx([500 * 60, 50 * 400, -1000 * 5])
    assert len(engine.charts.tornado_chart(tornado).data) == 2


def test_the_study_values_sorting():
    study = analysis.study(packs.pack(SORTING))
    assert study.figures == pytest.approx({"mix_worth": 0, "sorting_worth": SORTED - UNSORTED, "volume_limit_worth": 0})
    assert study.tables["sources"].iloc[0, :3].tolist() == ["Saw", *[pytest.approx(SORTED - UNSORTED)] * 2]


def test_the_study_of_the_papers_mill_is_its_three_scenarios():
    pack = engine.read_pack(engine.samples()["paper_mill"])
    scenarios = [engine.solve(pack, f"Scenario {number}").profit for number in (1, 2, 3)]
    assert analysis.study(pack).tables["steps"]["profit"].tolist() == pytest.approx(scenarios)


def half(number):
    if number == 3:
        os._exit(9)
    return number / 2


def test_a_run_that_crashes_is_lost_alone():
    assert dict(run_all(half, range(6), "lost")) == {0: 0, 1: 0.5, 2: 1, 3: "lost", 4: 2, 5: 2.5}


@pytest.mark.parametrize(
    ("command", "key"),
    [
        (["sweep", "price=-10:10:3"], "points"),
        (["tornado"], "inputs"),
        (["study"], "sorting_worth"),
        (["compare", "Dear"], "bridge"),
        (["why-not", "option", "Saw / Unsorted"], "cost"),
        (["next-best"], "alternatives"),
    ],
)
def test_each_question_has_a_command(tmp_path, command, key):
    changes = "scenario,table,column,action,value\nDear,demand,price,add,1"
    folder = packs.folder(tmp_path, SORTING, scenarios="scenario\nDear", scenario_changes=changes)
    code, answer = run(command[0], folder, *command[1:], "--json")
    assert (code, answer["status"]) == (0, "optimal") and answer[key]
    assert answer["summary"][0] in run(command[0], folder, *command[1:])[1]
