import itertools
import random
from copy import deepcopy

import pytest
from pytest import approx

import engine
from engine.analysis import hedge
from engine.analysis.commitments import Commitment
from engine.audit.audit import audit
from engine.pack.scenarios import apply_scenario
from tests import packs, random_mills, reference
from tests.test_cli import run

CHANGES = "scenario,table,where,column,action,value\n"
MILL = packs.SMALLEST | {
    "purchases": "supplier,product,cost,max_volume\nTrader,Chips,50,",
    "systems": "system,kind,fixed_cost\nSmall,pulping,10000\nMedium,pulping,35000\nLarge,pulping,100000",
    "system_equipment": "system,equipment,capacity\nSmall,Digester,100\nMedium,Digester,300\nLarge,Digester,500",
    "recipe_equipment": "recipe,equipment,usage\nKraft,Digester,1",
    "demand": "customer,group,price,max_volume\nMarket,Pulp,600,100",
    "scenarios": "scenario,probability\nSlump,0.5\nBoom,0.5",
    "scenario_changes": CHANGES + "Boom,demand,,max_volume,set,500",
}
"""A tonne earns 400. The market takes 100 t in the base case and the slump, and 500 t in the boom:

            Slump      Boom     mean
Small      30,000    30,000   30,000
Medium      5,000    85,000   45,000
Large     -60,000   100,000   20,000
"""


def changed(*rows):
    return {"scenario_changes": "\n".join([MILL["scenario_changes"], *rows])}


def mill(*rows, **tables):
    return packs.pack(MILL, **changed(*rows) | tables)


def chosen(result):
    return result.tables["commitments"]["name"].tolist()


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_the_hedged_choice_is_the_best_of_no_single_future(solver):
    result = hedge(mill(), solver=solver)
    assert (result.status, chosen(result)) == ("optimal", ["Medium"])
    figures = [result.figures[name] for name in ("profit", "bound", "hedging_gain", "foresight_gain")]
    assert figures == approx([45_000, 45_000, 45_000 - 30_000, (30_000 + 100_000) / 2 - 45_000])
    assert result.tables["regret"].groupby("commitment")["regret"].agg(list).to_dict() == {
        "Hedged plan": approx([25_000, 15_000]),
        "Base plan": approx([0, 70_000]),
        "Best for Slump": approx([0, 70_000]),
        "Best for Boom": approx([90_000, 0]),
    }


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize(
    ("caution", "tail", "system", "mean", "worst"),
    [
        (0.37, 0.2, "Medium", 45_000, 5_000),  # 45,000 - 40,000 x caution falls to 30,000 at 0.375
        (0.38, 0.2, "Small", 30_000, 30_000),
        (1, 1e-12, "Small", 30_000, 30_000),
        (1, 0.8, "Medium", 45_000, (0.5 * 5_000 + 0.3 * 85_000) / 0.8),
        (1, 1, "Medium", 45_000, 45_000),
    ],
)
def test_caution_switches_the_choice(solver, caution, tail, system, mean, worst):
    result = hedge(mill(), caution, tail, solver=solver)
    assert (result.status, chosen(result)) == ("optimal", [system])
    figures = [result.figures[name] for name in ("profit", "worst_profit", "objective", "gap")]
    assert figures == approx([mean, worst, (1 - caution) * mean + caution * worst, 0], abs=1e-4)


@pytest.mark.parametrize(
    ("caution", "system", "profits"), [(0, "Large", [-10_000, 20_000]), (1, "Small", [30_000, -50_000])]
)
def test_fixed_costs_and_overhead_differ_by_future(caution, system, profits):
    rows = ["Boom,settings,setting=overhead_cost,value,set,80000", "Boom,systems,system=Medium,fixed_cost,add,50000"]
    # Small earns 30,000 and -50,000; Medium 5,000 and -45,000; Large, now cheaper in the slump, -10,000 and 20,000.
    rows.append(
        "Slump,systems,system=Large,fixed_cost,set,50000"
        if not caution
        else "Slump,systems,system=Medium,fixed_cost,set,99000"
    )
    result = hedge(mill(*rows, settings="setting,value\noverhead_cost,0"), caution)
    assert chosen(result) == [system]
    assert result.tables["futures"]["profit"].tolist() == approx(profits)


def test_a_base_plan_that_fails_in_one_future():
    result = hedge(mill("Boom,demand,,min_volume,set,400"))
    assert (chosen(result), result.figures["profit"], result.figures["hedging_gain"]) == (
        ["Large"],
        approx(20_000),
        None,
    )
    assert "The base plan's commitments leave no plan in Boom." in result.summary


def test_futures_that_are_feasible_only_apart():
    rows = "Boom,demand,,min_volume,set,400", "Slump,demand,,min_volume,set,50"
    result = hedge(mill(*rows, "Slump,system_equipment,system=Large,capacity,set,0"))
    assert (result.status, result.figures["profit"]) == ("infeasible", None)
    assert "no one choice" in result.problems[0].message


TWO = {"scenarios": MILL["scenarios"]}
ENDLESS = CHANGES + "Slump,purchases,,max_volume,set,\nSlump,demand,,max_volume,set,"


def test_an_unbounded_future_is_named_unless_another_is_infeasible():
    result = hedge(packs.pack(**TWO, scenario_changes=ENDLESS))
    assert result.status == "unbounded" and "'Slump'" in result.problems[0].message
    result = hedge(packs.pack(**TWO, scenario_changes=ENDLESS + "\nBoom,demand,,min_volume,set,501"))
    assert result.status == "infeasible" and "'Boom'" in result.problems[0].message


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"scenarios": "scenario,probability\nSlump,0.5\nBoom,0.49999"}, "add up to 0.99999,"),
        ({"scenarios": "scenario\nSlump\nBoom"}, "no scenario has a probability"),
        (changed("Boom,systems,system=Large,status,set,off"), "different choices: 'Large'"),
        (changed("Boom,systems,system=Huge;kind=pulping,,add_row,"), "different choices: 'Huge'"),
        (changed("Boom,recipe_inputs,,product,set,Chps"), "Chps"),
    ],
)
def test_faulty_futures_are_explained(tables, words):
    with pytest.raises(engine.PackError, match=words):
        hedge(packs.pack(MILL, **tables))


@pytest.mark.parametrize(
    ("tables", "code", "status", "profit"),
    [
        ({}, 0, "optimal", approx(45_000)),
        (changed("Boom,demand,,max_volume,set,900", "Boom,demand,,min_volume,set,600"), 1, "infeasible", None),
        ({"scenarios": "scenario,probability\nSlump,0.5\nBoom,0.4"}, 2, "invalid", None),
    ],
)
def test_the_command_answers_as_solve_does(tmp_path, tables, code, status, profit):
    exit_status, answer = run("hedge", packs.folder(tmp_path, MILL, **tables), "--json")
    assert (exit_status, answer["status"], answer["profit"], answer["bound"]) == (code, status, profit, profit)
    assert any(problem["severity"] == "error" for problem in answer["problems"]) == bool(code)


ODDS = {"A": 0.2, "B": 0.3, "C": 0.5}
CHOICES = ("sorting_options", "systems", "converters")


def with_futures(tables, seed):
    rng, tables = random.Random(seed), deepcopy(tables)
    tables["scenarios"] = [{"scenario": name, "probability": odds} for name, odds in ODDS.items()]
    moved = ("demand", "price"), ("demand", "max_volume"), ("purchases", "max_volume")
    tables["scenario_changes"] = [
        {"scenario": name, "table": table, "column": column, "action": "multiply", "value": rng.uniform(low, 1.7)}
        for name in ODDS
        for (table, column), low in zip(moved, (0.3, 0.96, 0.96))
    ]
    return tables


def every_commitment(tables):
    """Each feasible commitment's profits, from the reference model."""
    tables = deepcopy(tables)
    free = [row for name in CHOICES for row in tables[name] if not row["status"]]
    for statuses in itertools.product(("required", "off"), repeat=len(free)):
        for row, status in zip(free, statuses):
            row["status"] = status
        pack = random_mills.as_pack(tables)
        profits = [reference.solve(apply_scenario(pack, name), blank=1e5).profit for name in ODDS]
        if None not in profits:
            yield profits


def score(profits, caution):
    """The worst 40 % are the worst four of ten equally likely tickets."""
    tickets = sorted(profit for profit, odds in zip(profits, ODDS.values()) for _ in range(round(10 * odds)))
    return (1 - caution) * sum(tickets) / 10 + caution * sum(tickets[:4]) / 4


@pytest.mark.parametrize("seed", [0, 3, 4, 5])
def test_the_hedge_equals_enumeration(seed, monkeypatch):
    tables = with_futures(random_mills.tiny(seed, no_limit=(None,), open_share=0.1), seed)
    pack, profits = random_mills.as_pack(tables), list(every_commitment(tables))
    for few, caution in itertools.product((100, -1), (0, 0.5, 1)):
        monkeypatch.setattr("engine.solver.exact.FEW_SWITCHES", few)
        result = hedge(pack, caution, 0.4, gap=1e-7)
        assert result.status == ("optimal" if profits else "infeasible")
        if profits:
            best = max(score(own, caution) for own in profits)
            assert result.figures["objective"] == approx(best, rel=1e-5, abs=0.05)
            assert result.figures["gap"] * max(abs(best), 1) <= 1e-5 * abs(best) + 0.05


@pytest.mark.parametrize("seed", range(3))
def test_hedging_lies_between_the_base_plan_and_foresight(seed):
    pack = random_mills.as_pack(with_futures(random_mills.small(seed), seed))
    result, own = hedge(pack, gap=1e-7), [engine.solve(pack, name, gap=1e-7).profit for name in ODDS]
    if None in own:
        assert result.status == "infeasible"
        return
    figures = result.figures
    assert figures["profit"] + figures["foresight_gain"] == approx(score(own, 0), rel=1e-5)
    assert figures["foresight_gain"] >= -0.01 and (figures["hedging_gain"] or 0) >= -0.01
    assert figures["profit"] == approx(score([plan.profit for plan in result.plans.values()], 0))
    assert len({Commitment.of(plan) for plan in result.plans.values()}) == 1
    assert not any(audit(plan) for plan in result.plans.values())
