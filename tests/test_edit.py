from contextlib import suppress

import pytest

import engine
from engine import edit
from engine.pack.scenarios import apply_scenario
from engine.pack.schema import HOMES
from tests import packs

MILL = {
    "products": "product,kind,group,note\nChips,chip,,mine\nFir,chip\nPulp,pulp,Kraft\nPaper,paper\nSheets,converted",
    "sorting_options": "source,option,max_volume\nNorth,Mixed,100\nNorth,Sorted,100\nSouth,Sorted,50",
    "sorting_grades": "source,option,product,share,cost\nNorth,Mixed,Chips,1,40\nNorth,Sorted,Chips,1,30\n"
    "South,Sorted,Chips,1,35",
    "purchases": "supplier,product,cost,max_volume\nTrader,Chips,50,1000",
    "systems": "system,kind\nLine,pulping\nOld line,pulping",
    "system_equipment": "system,equipment,capacity\nLine,Digester,900\nOld line,Digester,90",
    "recipes": "recipe,output,variable_cost\nCook,Pulp,100\nForm,Paper,50",
    "recipe_inputs": "recipe,product,quantity\nCook,Chips,2",
    "recipe_equipment": "recipe,equipment,usage\nCook,Digester,1",
    "recipe_blends": "recipe,product\nForm,Pulp",
    "recipe_specs": "recipe,property,min_value\nForm,tensile,40",
    "product_properties": "product,property,value\nPulp,tensile,90",
    "converters": "converter\nCutter",
    "conversions": "plant,output,input,quantity,variable_cost\nCutter,Sheets,Paper,1,10",
    "demand": "customer,group,price,max_volume\nMarket,Kraft,600,10000\nShop,Sheets,900,100\nBoard,Chips,45,",
    "transport": "customer,product,origin,cost\nShop,Sheets,Cutter,5\nBoard,Chips,South,1",
    "scenarios": "scenario,based_on\nDear\nDearer,Dear",
    "scenario_changes": """scenario,table,where,column,action,value
        Dear,purchases,supplier=Trader 2;product=Chips;cost=20;max_volume=10,,add_row,
        Dear,sorting_grades,option=Sorted,cost,add,5
        Dear,sorting_options,source=South,max_volume,set,40
        Dear,systems,system~Old*,status,set,off
        Dear,converters,,max_volume,set,80
        Dear,recipes,recipe=Cook,variable_cost,add,7
        Dearer,purchases,supplier~Trad*;product~Ch*,cost,multiply,2
        Dearer,demand,customer=Shop;group=Sheets,price,add,-30""",
}
THINGS = [
    ("product", "Chips", None),
    ("product", "Pulp", None),
    ("product", "Sheets", None),
    ("group", "Kraft", None),
    ("group", "Sheets", None),
    ("source", "South", None),
    ("option", "Sorted", "South"),
    ("option", "Sorted", None),
    ("supplier", "Trader", None),
    ("system", "Old line", None),
    ("equipment", "Digester", None),
    ("recipe", "Cook", None),
    ("property", "tensile", None),
    ("converter", "Cutter", None),
    ("customer", "Shop", None),
    ("scenario", "Dear", None),
]
ODD = '"A"; b=c'
mill = packs.pack(MILL)


def errors(pack):
    return [problem for problem in engine.check(pack) if problem.severity == "error"]


def profits(pack):
    assert not errors(pack)
    return [engine.solve(pack, name, gap=0).profit for name in (None, *pack.scenarios)]


def rows_of(kind, name, source):
    frame = mill.table(HOMES[kind])
    cells = frame["group"].fillna(frame["product"]) if kind == "group" else frame[kind]
    return frame, (cells == name) & (frame["source"] == source if source else True)


@pytest.mark.parametrize(("kind", "old", "source"), THINGS)
def test_a_rename_changes_no_profit(kind, old, source):
    expected = pytest.approx(profits(mill))
    for new in (ODD, old.upper()):
        renamed = edit.rename(mill, kind, old, new, source=source)
        assert new in edit.names(renamed, kind, source=source)
        assert profits(renamed) == expected
    frame, chosen = rows_of(kind, old, source)
    frame.loc[chosen, kind] = ODD
    assert profits(edit.update(mill, HOMES[kind], frame)) == expected


@pytest.mark.parametrize("sample", engine.samples())
def test_renaming_in_a_sample_changes_no_number_in_any_scenario(sample):
    def numbers(pack):
        applied = [apply_scenario(pack, name) for name in (None, *pack.scenarios)]
        return [[each.table(name).select_dtypes("number").to_csv() for name in pack.tables[:-2]] for each in applied]

    before = after = engine.read_pack(engine.samples()[sample])
    for kind in HOMES:
        for name in edit.names(after, kind)[:2]:
            after = edit.rename(after, kind, name, f"{ODD} {name}")
    assert not errors(after)
    assert numbers(after) == numbers(before)


def test_a_product_renamed_to_a_groups_name_keeps_its_own_group():
    frame = mill.table("products").replace({"product": {"Sheets": "kraft"}})
    for pack in (edit.rename(mill, "product", "Sheets", "kraft"), edit.update(mill, "products", frame)):
        assert profits(pack) == pytest.approx(profits(mill))


@pytest.mark.parametrize(
    "case", [("system", "Line", "cutter"), ("supplier", "Trader", "Trader 2"), ("recipe", "Cook", " ")]
)
def test_a_name_that_is_taken_or_blank_is_refused(case):
    with pytest.raises(engine.PackError):
        edit.rename(mill, *case)


@pytest.mark.parametrize(("kind", "name", "source"), [thing for thing in THINGS if thing[0] != "group"])
def test_a_copy_is_valid_and_only_adds(kind, name, source):
    copied = edit.copy(mill, kind, name, ODD, source=source)
    assert not errors(copied)
    assert set(edit.differences(mill, copied)["change"]) == {"added"}


@pytest.mark.parametrize(("kind", "name", "source"), THINGS)
def test_a_delete_leaves_nothing_broken(kind, name, source):
    deleted = edit.delete(mill, kind, name, source=source)
    assert not errors(deleted)
    assert name not in edit.names(deleted, kind, source=source)
    assert set(edit.differences(mill, deleted)["change"]) == {"removed"}
    if kind != "group":
        frame, chosen = rows_of(kind, name, source)
        assert edit.delete(edit.update(mill, HOMES[kind], frame[~chosen]), kind, name, source=source) == deleted


@pytest.mark.parametrize(
    ("kind", "name", "left"),
    [
        ("product", "Chips", ["Form"]),
        ("equipment", "Digester", ["Form"]),
        ("property", "tensile", ["Cook"]),
        ("product", "Pulp", []),
    ],
)
def test_a_recipe_goes_with_what_it_needs(kind, name, left):
    assert edit.names(edit.delete(mill, kind, name), "recipe") == left


@pytest.mark.parametrize(
    "tables",
    [
        {"recipe_inputs": "recipe,product,quantity\nKraft,Chps,2"},
        {"purchases": "supplier,product,cost,max_volme\nTrader,Chips,50,1000"},
        {"purchases": 'supplier,product,cost,max_volme\nTrader,Chips,50,"1000,0"'},
        {"purchases": None, "purchses": packs.SMALLEST["purchases"]},
    ],
)
def test_mend(tables):
    pack = packs.pack(**tables)
    problem = next(problem for problem in errors(pack) if problem.mend)
    assert edit.mend(pack, problem, problem.mend) == packs.pack()


def test_merge_and_put_row():
    upload = packs.pack({"purchases": "supplier,product,cost,max_volume\nTrader,Chips,60,1000"})
    merged = edit.merge(packs.pack(), upload)
    assert merged == edit.put_row(packs.pack(), "purchases", supplier="trader", product="chips", cost=60)
    assert profits(merged) == pytest.approx([500 * (600 - 100 - 2 * 60)])
    changed = edit.put_row(
        mill, "scenario_changes", scenario="Dear", table="demand", column="price", action="add", value=1
    )
    assert list(edit.differences(mill, changed)["change"]) == ["added"]


def test_an_ambiguous_number_is_not_guessed_at():
    pack = packs.pack(purchases='supplier,product,cost,note\nTrader,Chips,"1,234",mine')
    pack = edit.rename(pack, "product", "Chips", "Wood")
    pack = edit.update(pack, "purchases", pack.table("purchases").assign(max_volume=5))
    assert pack.table("purchases").loc[0, ["cost", "note"]].tolist() == ["1,234", "mine"]


@pytest.mark.parametrize("table", MILL)
def test_half_finished_packs_raise_only_pack_errors(table):
    frame = mill.table(table).astype(object)
    frame = frame.iloc[[0] * (2 * len(frame.columns)) + list(range(len(frame)))].reset_index(drop=True)
    for index in range(len(frame.columns)):
        frame.iloc[2 * index, index], frame.iloc[2 * index + 1, index] = None, "junk"
    pack = edit.merge(mill, packs.pack({table: frame.to_csv(index=False)}))
    calls = [(edit.cost_recipe, recipe) for recipe in ("Cook", "Form", "")]
    calls += [(edit.mend, problem, value) for problem in engine.check(pack)[:4] for value in (None, "x")]
    for kind, name, _ in THINGS[::2]:
        calls += [(edit.rename, kind, name, ODD), (edit.copy, kind, name, ODD), (edit.delete, kind, name)]
    for function, *arguments in calls:
        with suppress(engine.PackError):
            function(pack, *arguments)
    assert edit.update(pack, table, pack.table(table)) == pack
