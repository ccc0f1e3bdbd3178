from itertools import product

import pytest
from pytest import approx

import engine
from engine.analysis import left_out, next_best, why_not
from tests import packs

MILL = {
    "products": "product,kind\nChips,chip\nPulp,pulp\nFluff,pulp",
    "sorting_options": "source,option,max_volume\nHill,cheap,1000\nHill,dear,1000",
    "sorting_grades": "source,option,product,share,cost\nHill,cheap,Chips,1,50\nHill,dear,Chips,1,57",
    "systems": "system,kind,fixed_cost\nOld,pulping,1000\nNew,pulping,4000\nHuge,pulping,9000",
    "recipes": "recipe,output,variable_cost\nKraft,Pulp,100\nSoda,Pulp,130\nSoft,Fluff,100",
    "recipe_inputs": "recipe,product,quantity\nKraft,Chips,2\nSoda,Chips,2\nSoft,Chips,2",
    "demand": "customer,group,price,max_volume\nMarket,Pulp,600,9000\nMarket,Fluff,520,9000",
}


@pytest.mark.parametrize(
    ("kind", "name", "volume", "cost"),
    [
        ("option", "Hill / dear", None, 1000 * (57 - 50)),
        ("system", "New", None, 4000 - 1000),
        ("recipe", "Soda", 20, 20 * (130 - 100)),
        ("product", "Fluff", None, 500 / 10 * (600 - 520)),
    ],
)
def test_the_cost_of_forcing(kind, name, volume, cost):
    assert why_not(engine.solve(packs.pack(MILL)), kind, name, volume).figures["cost"] == approx(cost)


@pytest.mark.parametrize(
    ("kind", "name", "tables"),
    [
        ("product", "Fluff", {}),
        ("product", "Fluff", {"demand": MILL["demand"].replace("520,9000", "520,0")}),
        ("option", "Hill / dear", {"sorting_options": MILL["sorting_options"].replace("dear,1000", "dear,0")}),
        (
            "recipe",
            "Soda",
            {"recipes": "recipe,output,variable_cost,max_output\nKraft,Pulp,1,\nSoda,Pulp,1,0\nSoft,Fluff,1,"},
        ),
        (
            "recipe",
            "Soda",
            {
                "system_equipment": "system,equipment,capacity\nOld,A,9000\nNew,B,9000",
                "recipe_equipment": "recipe,equipment,usage\nSoda,A,1\nSoda,B,1",
            },
        ),
    ],
)
def test_the_impossible_has_no_cost(kind, name, tables):
    answer = why_not(engine.solve(packs.pack(MILL, **tables)), kind, name, 800)
    assert (answer.status, answer.to_dict()["cost"]) == ("infeasible", None)
    assert "not possible" in answer.summary[0] and answer.problems


@pytest.mark.parametrize("sample", engine.samples())
def test_the_samples_answer_each_kind(sample):
    plan = engine.solve(engine.read_pack(engine.samples()[sample]))
    for kind, name in dict(left_out(plan)).items():
        assert why_not(plan, kind, name).status in ("optimal", "infeasible")


def test_next_best_against_enumeration():
    profits = [500 * (600 - 100) - 1000 * wood - line for wood, line in product((50, 57), (1000, 4000, 9000))]
    answer = next_best(engine.solve(packs.pack(MILL)), 5)
    assert answer.tables["alternatives"]["profit"].tolist() == approx(sorted(profits, reverse=True)[1:])


def test_next_best_with_nothing_to_drop():
    answer = next_best(engine.solve(packs.pack()))
    assert answer.status == "optimal" and answer.tables["alternatives"].empty
