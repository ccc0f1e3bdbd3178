from dataclasses import replace

import pytest
from pytest import approx

import engine
from engine.analysis import Lever, compare, levers
from engine.pack.problems import errors
from tests import packs, random_mills

FOREST = packs.SMALLEST | {
    "products": "product,kind\nChips,chip\nBark,chip\nPulp,pulp",
    "sorting_options": "source,option,max_volume\nHill,mixed,400\nHill,sorted,400",
    "sorting_grades": "source,option,product,share,cost\nHill,mixed,Chips,1,40\n"
    "Hill,sorted,Chips,0.5,48\nHill,sorted,Bark,0.5,48",
    "systems": "system,kind\nLine,pulping",
    "demand": "customer,group,price,max_volume\nMarket,Pulp,600,1000",
}
"""A tonne of chips earns (600 - 100) / 2 = 250 before its cost: 400 t come at 40, and 1,000 t at 50."""


@pytest.mark.parametrize(
    ("lever", "value", "profit"),
    [
        (Lever("price"), 0.1, 400 * 240 + 1000 * 230),
        (Lever("demand", "Pulp"), -0.5, 400 * 210 + 600 * 200),
        (Lever("fibre_cost"), 0.5, 400 * 190 + 1000 * 175),
        (Lever("fibre_cost", "Hill"), 0.5, 400 * 190 + 1000 * 200),
        (Lever("fibre_supply"), -0.5, 200 * 210 + 500 * 200),
        (Lever("input_cost", "Chips"), -1, 400 * 210 + 1000 * 250),
        (Lever("input_supply", "Chips"), 0.5, 400 * 210 + 1500 * 200),
        (Lever("lose_source", "Hill"), 1, 1000 * 200),
        (Lever("lose_system", "Line"), 1, 0),
    ],
)
def test_a_lever_and_its_exported_scenario(lever, value, profit):
    pack = packs.pack(FOREST)
    changes = lever.changes(pack, value)
    assert engine.solve(engine.edit.apply(pack, changes)).profit == approx(profit)
    kept = engine.edit.add_scenario(pack, "Kept", changes)
    for form in ("zip", "xlsx"):
        assert engine.solve(engine.read_pack({f"pack.{form}": engine.write_pack(kept, form)}), "Kept").profit == approx(
            profit
        )


def test_the_sorting_premium():
    pack, lever = packs.pack(FOREST), Lever("sorting_premium")
    assert lever.base(pack) == approx(48 / 40 - 1)
    moved = engine.edit.apply(pack, lever.changes(pack, 0.5))
    assert moved.table("sorting_grades")["cost"].tolist() == approx([40, 60, 60])


@pytest.mark.parametrize("source", [*engine.samples(), *range(5)])
def test_every_lever_leaves_a_valid_pack(source):
    named = isinstance(source, str)
    pack = engine.read_pack(engine.samples()[source]) if named else random_mills.as_pack(random_mills.tiny(source))
    every = levers(pack)
    for lever in {(lever.kind, not lever.name): lever for lever in every}.values() if named else every:
        assert lever.changes(pack, lever.base(pack)) == []
        unsigned = lever.kind in ("carbon_cap", "discount_rate", "capital_budget", "yield")
        for value in (0, 0.5) if unsigned else (-1, -0.5, 0.5):
            assert not errors(engine.check(engine.edit.apply(pack, lever.changes(pack, value)))), (lever, value)


def priced(price, contract=0):
    return engine.solve(packs.pack(demand=f"customer,group,price,min_volume\nMarket,Pulp,{price},{contract}"))


def test_the_bridge_adds_up_beside_an_infeasible_plan():
    answer = compare({"Base": priced(600), "Stuck": priced(600, 800), "Low": priced(150)})
    bridge = answer.tables["bridge"]
    assert set(bridge["plan"]) == {"Low"} and bridge["amount"].sum() == approx(-200_000)
    assert answer.tables["profits"]["status"].tolist() == ["optimal", "infeasible", "optimal"]


@pytest.mark.parametrize("unit", [1, 1e-6])
@pytest.mark.parametrize(("gap", "due"), [(0, False), (249, False), (251, True)])
def test_the_caveat_appears_when_the_gaps_exceed_the_difference(unit, gap, due):
    plans = {str(price): priced(price) for price in (600, 601)}  # 500 apart
    answer = compare({n: replace(p, profit=p.profit * unit, bound=(p.profit + gap) * unit) for n, p in plans.items()})
    assert ("left unproven" in answer.summary[0]) == due and "the same" not in answer.summary[0]
    assert answer.tables["profits"]["beyond_gaps"][1] != due


def test_a_dearer_sorting_premium_never_raises_the_profit():
    """One of this mill's sorts is cheaper than its unsorted wood."""
    pack = engine.read_pack(engine.samples()["coastal_mill"])
    changed = (Lever("sorting_premium").changes(pack, premium) for premium in (0, 0.2, 0.4))
    profits = [engine.solve(engine.edit.apply(pack, changes)).profit for changes in changed]
    assert profits[0] > profits[1] >= profits[2] - 1
