"""Each fault is reported once, with its place and its likely mend."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine.pack.cells import clean_table
from engine.pack.pack import given_tables, with_tables
from engine.pack.spelling import unify_names
from tests import packs

DEMAND, BUY = "customer,group,price,min_volume,max_volume\n", "supplier,product,cost"
PRODUCTS, INPUTS = packs.SMALLEST["products"], "recipe,product,quantity\n"
SORTED = {"sorting_options": "source,option\nSawmill,Plain"}
GRADES = "source,option,product,share,cost\nSawmill,Plain,"


@pytest.mark.parametrize(
    "tables, expected",
    [
        ({"recipe_inputs": INPUTS + "\nKraft,Chps,2"}, ("recipe_inputs", 3, "product", "Chps", "Chips")),
        ({"purchases": BUY + "\nTrader,Chps,50"}, ("purchases", 2, "product", "Chps", "Chips")),
        ({"products": PRODUCTS + "\nchips,chip"}, ("products", 4, "product", "Chips", None)),
        ({"products": "product,kind\nChips,chipp\nPulp,pulp"}, ("products", 2, "kind", "chipp", "chip")),
        ({"products": "prodct,kind\nChips,chip\nPulp,pulp"}, ("products", None, "prodct", "prodct", "product")),
        (
            {"demand": DEMAND + "A,Pulp,600,,\nB,Chips,1,,-5", **SORTED, "sorting_grades": GRADES + "Chips,1,9"},
            ("demand", 3, "max_volume", -5, None),
        ),
        ({"demand": DEMAND + "A,Pulp,600,9,5"}, ("demand", 2, "min_volume", 9, None)),
        ({"demand": DEMAND + "A,Pulp,#REF!"}, ("demand", 2, "price", "#REF!", None)),
        ({"demand": DEMAND + "A,Pulp,600,,inf"}, ("demand", 2, "max_volume", "inf", None)),
        ({"demand": DEMAND + "A,Pulp,600,0,1,000"}, ("demand", 2, "no heading (6)", "000", None)),
        (
            {
                "recipes": "recipe,output,variable_cost\nKraft,Pulp,1\nOdd,Chips,1",
                "recipe_inputs": INPUTS + "Kraft,Chips,2\nOdd,Chips,1",
            },
            ("recipes", 3, "output", "Chips", None),
        ),
        ({"purchases": None, "purchase": BUY + "\nA,Chips,1"}, ("purchase", None, None, "purchase", "purchases")),
        ({"settings": "setting,value\nformat,3", "products": None}, ("settings", 2, "value", 3, None)),
        ({**SORTED, "sorting_grades": GRADES + "Chips,60,9"}, ("sorting_grades", 2, "share", 60, "0.6")),
        (
            {**SORTED, "sorting_grades": GRADES + "Chips,1,9\nSawmill,Plain,Chips,1,9"},
            ("sorting_grades", 3, "product", "Chips", None),
        ),
    ],
)
def test_one_fault_is_one_error(tables, expected):
    (problem,) = engine.check(packs.pack(**tables))
    assert (problem.table, problem.row, problem.column, problem.value, problem.mend) == expected
    assert (problem.severity, problem.file) == ("error", f"{problem.table}.csv")


@pytest.mark.parametrize(
    "tables, words",
    [
        ({**SORTED, "products": PRODUCTS + "\nFines,chip", "sorting_grades": GRADES + "Fines,1,9"}, "nothing uses"),
        ({**SORTED, "sorting_grades": GRADES + "Chips,0.9,9"}, "is lost"),
        (
            {"systems": "system,kind\nLine,pulping", "recipe_equipment": "recipe,equipment,usage\nKraft,Pot,1"},
            "no system",
        ),
        ({"purchases": None}, "no source"),
        ({"demand": DEMAND + "A,Chips,60"}, "nobody buys"),
        ({"recipe_inputs": INPUTS + "Kraft,Chips,0.5"}, "mass from nothing"),
        ({"demand": DEMAND + "A,Pulp,600\nB,Pulp,610000\nC,Pulp,620"}, "neighbours"),
    ],
)
def test_warnings(tables, words):
    problems = engine.check(packs.pack(**tables))
    assert all(problem.severity == "warning" and problem.file and problem.row for problem in problems)
    assert any(words in problem.message for problem in problems)


def test_faults_come_together_and_a_repeated_name_comes_once():
    purchases = BUY + "".join(f"\nSeller {i},Bark,5" for i in range(50))
    problems = engine.check(packs.pack(purchases=purchases, demand=DEMAND + "A,Pulp,dear"))
    assert [problem.value for problem in problems if problem.severity == "error"] == ["Bark", "dear"]


def with_column(heading):
    return engine.check(packs.pack(demand=f"customer,group,price,{heading}\nMarket,Pulp,600,5"))


@pytest.mark.parametrize(
    "heading", ["note", "source", "comment", "region", "id", "customer_id", "Group code", "minutes", "max_moisture"]
)
def test_a_column_of_ones_own_is_no_misspelling(heading):
    assert [problem for problem in with_column(heading) if problem.severity == "error" or problem.mend] == []


@pytest.mark.parametrize(
    "heading", ["max_volum", "mx_volume", "VolumeMax", "maximum", "max qty", "upper_limit", "cap", "max_volume (t)"]
)
def test_a_misspelt_limit_is_an_error(heading):
    assert [problem.mend for problem in with_column(heading)] == ["max_volume"]


@pytest.mark.parametrize("folder", sorted(Path(__file__).parents[1].glob("sample_data/*/")), ids=lambda path: path.name)
def test_damage_never_raises(folder):
    sample = engine.read_pack(folder)
    assert all(problem.severity == "warning" for problem in engine.check(sample))
    for seed in range(30):
        chance, pack = random.Random(seed), sample
        for _ in range(chance.choice([1, 3, 9])):
            table = chance.choice([table for table in given_tables(pack).values() if table.cells])
            rows, index = [list(row) for row in table.cells], chance.randrange(len(table.columns))
            damage = [None, "x", "#REF!", -1.0, 0.0, 1e300, "inf", "a=b", chance.choice(rows)[index]]
            chance.choice(rows)[index] = chance.choice(damage)
            pack = unify_names(with_tables(pack, [clean_table(replace(table, cells=tuple(map(tuple, rows))))]))
        if any(problem.severity == "error" for problem in engine.check(pack)):
            assert engine.solve(pack).status == "invalid"
