import pytest
from pytest import approx

import engine
from engine import edit
from tests import packs

WOOD = packs.pack(
    products="product,kind\nChips,chip\nPulp,pulp\nA,chip\nB,chip\nC,chip\nPower,non_fibre\nSoda,non_fibre",
    product_properties="product,property,value\nA,density,100\nB,density,200\nC,density,300",
)


def test_sorts():
    sorts = edit.propose_sorts(WOOD, "North", {"A": 0.5, "B": 0.25, "C": 0.25}, 50, 0.1)
    assert list(sorts.groupby("option")["share"].sum()) == approx([1] * 5)
    assert set(sorts["cost"]) == {50, 52.5, 55}
    pack = edit.add_sorts(WOOD, "North", sorts)
    assert not [problem for problem in engine.check(pack) if problem.severity == "error"]
    density = pack.table("product_properties").set_index("product")["value"]
    assert density[sorts["product"][0]] == 0.5 * 100 + 0.25 * 200 + 0.25 * 300
    noted = edit.update(pack, "sorting_grades", pack.table("sorting_grades").assign(note="mine"))
    assert edit.add_sorts(noted, "North", sorts) == noted


@pytest.mark.parametrize(
    ("process", "pulped", "bleached", "power", "reference"),
    [("kraft", 0.5 - 0.005, 0.96, 2, 0.5), ("mechanical", 0.98, 0.96 - 0.005, 2 * 1.01, 0.98)],
)
def test_a_mixed_grade_pays_the_papers_penalties(process, pulped, bleached, power, reference):
    grades = edit.chip_figures(WOOD, ["A"], process).assign(
        packing_density=160, refining_energy=2, chemical_demand=0.1, mixed=True
    )
    choices = {"pulp": "New", "process": process, "variable_cost": 100, "power": "Power", "chemicals": "Soda"}
    choices |= {"equipment": "Line", "bleaching_yield": 0.96, "bleaching_equipment": "Tower"}
    pack = edit.add_pulp_recipes(WOOD, grades, **choices)
    assert pack.table("recipes")["variable_cost"][1] == approx(101)
    assert list(pack.table("recipe_inputs")["quantity"][1:]) == approx([1 / pulped / bleached, power, 0.101])
    usage = [200 / 160 * reference / pulped / bleached * 1.005, 0.97 / bleached * 1.005]
    assert list(pack.table("recipe_equipment")["usage"]) == approx(usage)
    noted = edit.update(pack, "recipe_inputs", pack.table("recipe_inputs").assign(note="mine"))
    assert edit.add_pulp_recipes(noted, grades, **choices) == noted
    with pytest.raises(engine.PackError):
        edit.add_pulp_recipes(WOOD, grades.assign(packing_density=None), **choices)


def test_cost_and_yield():
    costed = edit.cost_recipe(packs.pack(), "Kraft")
    assert (costed.cost, costed.fibre_yield) == (100 + 2 * 50, 1 / 2)


def test_least_cost_blend():
    pack = packs.pack(
        products="product,kind\nOld,pulp\nTMP,pulp\nKraft,pulp\nNews,paper",
        purchases="supplier,product,cost\nM,Old,85\nM,TMP,200\nM,Kraft,450",
        product_properties="product,property,value\nOld,tensile,28\nTMP,tensile,38\nKraft,tensile,95",
        recipes="recipe,output,variable_cost\nNews,News,0",
        recipe_blends="recipe,product,min_share,max_share\nNews,Old,0.25,0.25\nNews,TMP\nNews,Kraft",
        recipe_specs="recipe,property,min_value\nNews,tensile,40",
    )
    kraft = (40 - 0.25 * 28 - 0.75 * 38) / (95 - 38)  # 4.5 / 57
    costed = edit.cost_recipe(pack, "News")
    assert costed.inputs.set_index("product")["share"]["Kraft"] == approx(kraft)
    assert costed.cost == approx(0.25 * 85 + (0.75 - kraft) * 200 + kraft * 450)
    for least in (99, "junk"):
        strict = edit.put_row(pack, "recipe_specs", recipe="News", property="tensile", min_value=least)
        assert not edit.cost_recipe(strict, "News").blend_fits


def test_a_yield_is_known_in_every_unit_that_the_sankey_knows():
    pack = packs.pack(products="product,kind,unit\nChips,chip,BDMT\nPulp,pulp,ADt")
    assert edit.cost_recipe(pack, "Kraft").fibre_yield == pytest.approx(1 / 2)


@pytest.mark.parametrize(
    ("chips", "bark", "pulp", "wanted"), [(1, 0, 1, 1 / 2), (1, 1, 1, 1 / (2 + 3)), (1, 1, 0, 0), (0, 0, 1, None)]
)
def test_a_mass_of_0_weighs_nothing_in_a_yield(chips, bark, pulp, wanted):
    pack = packs.pack(
        products=f"product,kind,tonnes_per_unit\nChips,chip,{chips}\nBark,chip,{bark}\nPulp,pulp,{pulp}",
        recipe_inputs="recipe,product,quantity\nKraft,Chips,2\nKraft,Bark,3",
    )
    assert edit.cost_recipe(pack, "Kraft").fibre_yield == approx(wanted)


def test_no_pulp_recipe_is_built_on_chips_without_mass():
    pack = packs.pack(products="product,kind,tonnes_per_unit\nChips,chip,0\nPulp,pulp,")
    grades = edit.chip_figures(pack, ["Chips"], "kraft")
    with pytest.raises(engine.PackError, match="'Chips' has a tonnes_per_unit of 0"):
        edit.add_pulp_recipes(pack, grades, pulp="New", process="kraft", variable_cost=1)
