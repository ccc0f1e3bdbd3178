"""A case for each constraint family, small enough to check by hand. In SMALLEST, 500 t of pulp earn 400 a tonne."""

import pickle

import numpy as np
import pytest

import engine
from engine.model import block
from engine.model.build import build_one
from engine.network import compile as compiler
from engine.network.horizon import horizon_of
from engine.network.time_families import LINKS
from engine.program.bounds import flow_bounds
from engine.solver.backend import run
from tests import company_cases, reference
from tests.packs import SMALLEST, pack

FOREST = SMALLEST | {
    "purchases": None,
    "sorting_options": "source,option,max_volume\nForest,Mixed,1000",
    "sorting_grades": "source,option,product,share,cost\nForest,Mixed,Chips,1,50",
}
# 1,000 t of paper sell at 600. Weak pulp costs 100 and Strong 300.
FURNISH = {
    "products": "product,kind\nWeak,pulp\nStrong,pulp\nPaper,paper",
    "purchases": "supplier,product,cost\nTrader,Weak,100\nTrader,Strong,300",
    "recipes": "recipe,output,variable_cost\nSheet,Paper,0",
    "recipe_blends": "recipe,product\nSheet,Weak\nSheet,Strong",
    "product_properties": "product,property,value\nWeak,tensile,20\nStrong,tensile,100\nWeak,bulk,3\nStrong,bulk,1",
    "demand": "customer,group,price,max_volume\nMarket,Paper,600,1000",
}
# Reams earn 1000 - 500 - 100 = 400 a tonne on 80 t, and lose 100 a tonne as seconds.
REAMS = {
    "products": "product,kind\nPaper,paper\nReams,converted",
    "purchases": "supplier,product,cost,max_volume\nTrader,Paper,500,1000",
    "converters": "converter\nCutter",
    "conversions": "plant,output,input,quantity,variable_cost\nCutter,Reams,Paper,1,100",
    "demand": "customer,group,price,max_volume\nMarket,Reams,1000,80\nSeconds,Reams,500,1000",
}
# As SMALLEST, with the chips made from logs at 40 + 10.
LOGS = SMALLEST | {
    "products": "product,kind\nLogs,log\nChips,chip\nPulp,pulp",
    "purchases": "supplier,product,cost,max_volume\nTrader,Logs,40,1000",
    "systems": "system,kind\nChipper,chipping",
    "conversions": "plant,output,input,quantity,variable_cost,capacity_use\nChipper,Chips,Logs,1,10,2",
}
LINES = SMALLEST | {
    "systems": "system,kind,fixed_cost\nSmall,pulping,10000\nBig,pulping,30000",
    "system_equipment": "system,equipment,capacity\nSmall,Digester,400\nBig,Digester,800",
    "recipe_equipment": "recipe,equipment,usage\nKraft,Digester,2",
}
# A second grade makes 500 t more, at 600 - 100 - 2 x 70 = 360.
TWO_GRADES = SMALLEST | {
    "products": "product,kind\nChips,chip\nBirch,chip\nPulp,pulp",
    "purchases": "supplier,product,cost,max_volume\nTrader,Chips,50,1000\nTrader,Birch,70,1000",
    "recipes": "recipe,output,variable_cost\nKraft,Pulp,100\nBirch kraft,Pulp,100",
    "recipe_inputs": "recipe,product,quantity\nKraft,Chips,2\nBirch kraft,Birch,2",
    "systems": "system,kind,fixed_cost,max_chip_grades\nOne,chip_handling,1000,1\nTwo,chip_handling,250000,2",
}

# "family: what the case shows" -> the pack and its profit.
CASES = {
    "demand: a market's limit": (pack(demand="customer,group,price,max_volume\nMarket,Pulp,600,300"), 300 * 400),
    "demand: a contract at a loss": (
        pack(demand="customer,group,price,min_volume\nMarket,Pulp,600,\nOld friend,Pulp,150,100"),
        400 * 400 + 100 * (150 - 200),
    ),
    "balance: two tonnes of chips a tonne": (pack(), 1000 / 2 * (600 - 100 - 2 * 50)),
    "balance: nothing is thrown away for free": (
        pack(
            FOREST,
            products="product,kind\nChips,chip\nFines,chip\nPulp,pulp",
            sorting_grades="source,option,product,share,cost\nForest,Mixed,Chips,0.8,50\nForest,Mixed,Fines,0.2,0",
            demand="customer,group,price,max_volume\nMarket,Pulp,600,10000\nTip,Fines,-10,",
        ),
        800 / 2 * 400 - 200 * 10,
    ),
    "pooled_sales: two pulps share two markets, the dearer one first": (
        pack(
            products="product,kind,group\nWeak,pulp,Pulp\nStrong,pulp,Pulp",
            purchases="supplier,product,cost,max_volume\nTrader,Weak,100,200\nTrader,Strong,300,200",
            recipes=None,
            recipe_inputs=None,
            demand="customer,group,price,max_volume\nHome,Pulp,600,300\nExport,Pulp,500,300",
        ),
        300 * 600 + 100 * 500 - 200 * 100 - 200 * 300,
    ),
    "converter_balance: only what is made is sold": (pack(REAMS), 80 * 400),
    "own_wood_sales: bought chips are not resold": (
        pack(
            FOREST,
            purchases=SMALLEST["purchases"],
            sorting_options="source,option,max_volume\nForest,Mixed,100",
            demand="customer,group,price,max_volume\nMarket,Pulp,600,10000\nBoard mill,Chips,400,10000",
        ),
        500 * 400 + 100 * (400 - 50),
    ),
    "purchase_limits: a maximum": (pack(), 1000 / 2 * 400),
    "purchase_limits: a minimum": (
        pack(purchases="supplier,product,cost,min_volume,max_volume\nTrader,Chips,50,,1000\nDear,Chips,300,200,"),
        500 * 400 + 200 / 2 * (600 - 100 - 2 * 300),
    ),
    "furnish_total: blend_quantity": (
        pack(FURNISH, recipes="recipe,output,variable_cost,blend_quantity\nSheet,Paper,0,1.1"),
        1000 * (600 - 1.1 * 100),
    ),
    "furnish_shares: a minimum": (
        pack(FURNISH, recipe_blends="recipe,product,min_share\nSheet,Weak,\nSheet,Strong,0.3"),
        1000 * (600 - 0.7 * 100 - 0.3 * 300),
    ),
    "furnish_shares: a maximum": (
        pack(FURNISH, recipe_blends="recipe,product,max_share\nSheet,Weak,0.6\nSheet,Strong,"),
        1000 * (600 - 0.6 * 100 - 0.4 * 300),
    ),
    "furnish_specs: a quarter of Strong lifts tensile to 40": (
        pack(FURNISH, recipe_specs="recipe,property,min_value\nSheet,tensile,40"),
        1000 * (600 - 0.75 * 100 - 0.25 * 300),
    ),
    "furnish_specs: a half of Strong brings bulk down to 2": (
        pack(FURNISH, recipe_specs="recipe,property,max_value\nSheet,bulk,2"),
        1000 * (600 - 0.5 * 100 - 0.5 * 300),
    ),
    "equal_sales: the smaller market sets both volumes": (
        pack(
            FURNISH,
            settings="setting,value\nequal_sales,yes",
            demand="customer,group,price,max_volume\nMarket,Paper,600,1000\nMarket,Strong,350,200",
        ),
        200 * (600 - 100) + 200 * (350 - 300),
    ),
    "one_sorting_option: not both": (
        pack(
            FOREST,
            sorting_options="source,option,max_volume\nForest,Mixed,1000\nForest,Sorted,1000",
            sorting_grades="source,option,product,share,cost\nForest,Mixed,Chips,1,50\nForest,Sorted,Chips,1,60",
        ),
        500 * 400,
    ),
    "one_sorting_option: not none": (
        pack(FOREST, sorting_options="source,option,max_volume,fixed_cost\nForest,Mixed,1000,250000"),
        500 * 400 - 250_000,
    ),
    "sorting_volume: a maximum": (pack(FOREST), 1000 / 2 * 400),
    "sorting_volume: a minimum": (
        pack(
            FOREST,
            sorting_options="source,option,min_volume\nForest,Mixed,600",
            demand="customer,group,price\nMarket,Pulp,150",
        ),
        600 / 2 * (150 - 200),
    ),
    "one_system_on_a_line: two lines don't add up": (
        pack(
            LINES,
            recipes="recipe,output,variable_cost\nKraft,Pulp,100\nRefined,Pulp,100",
            recipe_inputs="recipe,product,quantity\nKraft,Chips,2\nRefined,Chips,2",
            system_equipment="system,equipment,capacity\nSmall,Refiner,200\nBig,Digester,800",
            recipe_equipment="recipe,equipment,usage\nKraft,Digester,2\nRefined,Refiner,2",
        ),
        800 / 2 * 400 - 30_000,
    ),
    "recipe_needs_system: either of two will do, unlike (14) as printed": (
        pack(LINES, recipe_equipment=None),
        500 * 400 - 10_000,
    ),
    "recipe_output: a maximum and a fixed cost": (
        pack(recipes="recipe,output,variable_cost,fixed_cost,max_output\nKraft,Pulp,100,5000,300"),
        300 * 400 - 5000,
    ),
    "recipe_output: a shortest run out of reach": (
        pack(recipes="recipe,output,variable_cost,min_output\nKraft,Pulp,100,501"),
        0,
    ),
    "route_needs_plant: even a route that takes no capacity": (
        pack(
            LOGS,
            systems="system,kind,fixed_cost\nChipper,chipping,7000",
            conversions="plant,output,input,quantity,variable_cost,capacity_use\nChipper,Chips,Logs,1,10,0",
        ),
        500 * 400 - 7000,
    ),
    "route_output: a maximum and a fixed cost": (
        pack(
            REAMS,
            conversions="plant,output,input,quantity,variable_cost,fixed_cost,max_output\nCutter,Reams,Paper,1,100,900,50",
        ),
        50 * 400 - 900,
    ),
    "equipment_capacity: usage counts": (pack(LINES), 800 / 2 * 400 - 30_000),
    "system_capacity: capacity_use counts": (
        pack(LOGS, systems="system,kind,capacity\nChipper,chipping,1200"),
        1200 / 2 / 2 * 400,
    ),
    "converter_volume: the lower limit on the left, unlike (22) as printed": (
        pack(REAMS, converters="converter,min_volume,max_volume\nCutter,100,500"),
        80 * 400 - 20 * 100,
    ),
    "converter_volume: a maximum": (pack(REAMS, converters="converter,max_volume\nCutter,60"), 60 * 400),
    "chip_grade_use: more chips than output, unlike (24) as printed": (
        pack(
            recipes="recipe,output,variable_cost,max_output\nKraft,Pulp,100,500",
            systems="system,kind,fixed_cost,max_chip_grades\nYard,chip_handling,1000,1",
        ),
        500 * 400 - 1000,
    ),
    "chip_grade_use: chips in a blend count": (
        pack(
            TWO_GRADES,
            recipes="recipe,output,variable_cost,blend_quantity\nKraft,Pulp,100,2",
            recipe_inputs=None,
            recipe_blends="recipe,product\nKraft,Chips\nKraft,Birch",
        ),
        500 * 400 - 1000,
    ),
    "chip_yard: a second grade earns 180,000 and costs 249,000": (pack(TWO_GRADES), 500 * 400 - 1000),
    "chip_yard: bins may stand empty, unlike (25) as printed": (
        pack(systems="system,kind,fixed_cost,max_chip_grades\nYard,chip_handling,1000,3"),
        500 * 400 - 1000,
    ),
} | company_cases.CASES


def family_of(case):
    return case.split(":")[0]


def test_every_family_has_a_case():
    assert {family.__name__ for family in (*compiler.FAMILIES, *LINKS)} == set(map(family_of, CASES))


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("case", CASES)
def test_profit_is_as_worked_by_hand(case, solver):
    mill, profit = CASES[case]
    plan = engine.solve(mill, solver=solver, gap=1e-9)
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(profit)), plan.problems


@pytest.mark.parametrize("case", CASES)
def test_the_reference_gets_the_same(case):
    mill, profit = CASES[case]
    assert reference.solve(mill).profit == pytest.approx(profit)
    assert reference.enumerate_switches(mill).profit == pytest.approx(profit)


@pytest.mark.parametrize("case", CASES)
def test_the_case_needs_its_family(case, monkeypatch):
    """Without its family the model must promise more than the mill can earn. The audit isn't asked."""
    mill, profit = CASES[case]
    for module, name in ((compiler, "FAMILIES"), (block, "LINKS")):
        monkeypatch.setattr(module, name, [each for each in getattr(module, name) if each.__name__ != family_of(case)])
    model, _ = build_one(horizon_of(pickle.loads(pickle.dumps(mill))))  # a copy, which has no network yet
    model.program.envelopes.clear()  # which follow from the families, as these do
    model.program.implied.clear()
    caps = flow_bounds(model.program, np.minimum(model.program.upper, 1e6))
    result = run(model.program.matrix(caps), gap=1e-9)
    assert result.ending == "optimal" and result.profit > profit + 1
