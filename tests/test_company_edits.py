"""Edits to by-products, speeds, sites and formats."""

import pytest
from pytest import approx

import engine
from engine import edit
from tests import packs
from tests.company_packs import kraft, machines


def test_by_products_are_credited_and_weighed():
    steam = 1.2 * (4 + 0.05 * 20)  # from gas, with its carbon
    liquor, oil = (steam - 1) / 0.1, 450 - 50
    costed = edit.cost_recipe(kraft(), "Kraft")
    assert list(costed.byproducts["value_per_unit"]) == approx([liquor, oil])
    assert costed.cost == approx(100 + 2 * 50 + 10 * steam - 0.9 * liquor - 0.04 * oil)
    assert costed.fibre_yield == 1 / 2
    assert (costed.balance.taken, costed.balance.unaccounted) == approx((2, 2 - 1 - 0.9 - 0.04))
    burnt = edit.cost_recipe(kraft(), "Burn liquor")
    assert (burnt.cost, burnt.fibre_yield, burnt.balance) == (approx(steam), None, None)


def test_a_by_product_with_only_a_tip_is_a_charge():
    pack = kraft(disposal="product,cost\nOil,30", demand=packs.SMALLEST["demand"])
    assert edit.cost_recipe(pack, "Kraft").byproducts["value"][1] == approx(-30 * 0.04)


def rows(pack, table, recipe):
    return pack.table(table).query("recipe == @recipe").iloc[:, 1:].to_numpy().tolist()


def test_a_built_recipe_takes_after_its_sibling():
    pack, name = kraft(), "Pulp from Fir"
    figures = edit.chip_figures(pack, ["Fir"], "kraft").assign(**{"yield": 0.4})
    choices = {"pulp": "Pulp", "process": "kraft", "variable_cost": 120, "same_product": True}
    built = edit.add_pulp_recipes(pack, figures, **choices)
    assert built.table("products").equals(pack.table("products"))
    assert rows(built, "recipe_inputs", name) == [["Fir", 1 / 0.4], ["Steam", 10]]
    for table in ("recipe_equipment", "recipe_byproducts"):
        assert rows(built, table, name) == rows(pack, table, "Kraft")
    assert rows(built, "recipe_systems", name) == [["Line", 10, 120 - (100 - 90)]]
    assert edit.add_pulp_recipes(built, figures, **choices) == built
    assert rows(edit.add_pulp_recipes(pack, figures, **choices, like=""), "recipe_byproducts", name) == []


def test_a_new_member_of_a_group_keeps_its_unit():
    pack = packs.pack(products="product,kind,group,unit,tonnes_per_unit\nChips,chip\nPulp,pulp,Bales,bale,0.25")
    figures = edit.chip_figures(pack, ["Chips"], "kraft")
    built = edit.add_pulp_recipes(pack, figures, pulp="Bales", process="kraft", variable_cost=100)
    assert built.table("products").iloc[-1].tolist() == ["Bales from Chips", "pulp", "Bales", "bale", 0.25]
    assert rows(built, "recipe_inputs", "Bales from Chips") == [["Chips", 0.25 / 0.5]]
    assert built.table("recipes")["variable_cost"].iloc[-1] == 100 * 0.25


def test_speeds_are_by_the_hour_whatever_the_usage():
    assert edit.speeds(kraft(), "pulping")["Line"].to_dict() == {("Kraft", "ADt an hour"): 10 / 0.5}
    slow = edit.set_speed(kraft(), "Kraft", "Line", "0,05")
    assert engine.solve(slow).tables["recipes"].set_index("recipe")["volume"]["Kraft"] == approx(0.05 * 8000)
    assert edit.speeds(edit.set_speed(slow, "Kraft", "Line", ""), "pulping")["Line"].isna().all()


def test_capacity_in_tonnes_is_not_called_hours():
    assert edit.speeds(machines(), "pulping").index[0] == ("Kraft", "")
    assert engine.solve(edit.set_speed(machines(), "Kraft", "New", 1.5)).profit == approx(300 * 1.5 * 400)
    with pytest.raises(engine.PackError, match="'New' lacks 'Digester'"):
        edit.set_speed(machines(system_equipment="system,equipment,capacity\nOld,Digester,300"), "Kraft", "New", 2)


def test_sites_and_what_a_blank_way_means():
    def supply(pack, group=""):
        return edit.haulage(pack, group).query("kind == 'supply'")["otherwise"].tolist()

    pack = edit.add_site(edit.add_site(machines(), "North"), "South")
    assert list(pack.table("systems")["site"]) == ["North", "North"]
    assert supply(pack) == ["free", "free"]
    priced = edit.set_haulage(pack, "Trader", "North", "", "5")
    assert supply(priced, "Chips") == ["general", "closed"]
    assert engine.solve(priced).profit == approx(300 * (400 - 2 * 5))
    assert engine.solve(edit.set_haulage(priced, "Trader", "North", "", 100, "max_volume")).profit == approx(50 * 390)
    assert edit.set_haulage(priced, "Trader", "North", "", "") == pack
    with pytest.raises(engine.PackError, match="name of a supplier"):
        edit.add_site(pack, "trader")
    with pytest.raises(engine.PackError, match="nothing can be hauled"):
        edit.set_haulage(pack, "North", "North", "", 1)


def test_adopting_a_name_spares_those_marked_as_ones_own():
    pack = machines(
        systems="system,kind,line,site\nOld,pulping,A,Hall 1\nNew,pulping,B,Hall 2",
        settings="setting,value\nown: systems.site,",
    )
    adopted = edit.upgrade(pack, adopt=True, rename=True)
    assert list(adopted.table("systems")["my site"]) == ["Hall 1", "Hall 2"]
    assert (engine.solve(pack).profit, engine.solve(adopted).profit) == approx((300 * 400, 500 * 400))


def test_separate_lines_can_mend_a_scenario_of_a_format_1_pack():
    contract = engine.Change("demand", "", "min_volume", "set", 400)
    pack = edit.add_scenario(machines(), "Contract", [contract])
    offer = next(problem for problem in engine.solve(pack, "Contract").problems if "rivals" in problem.message)
    mended = edit.add_changes(pack, "Contract", offer.changes)
    assert (engine.solve(mended).profit, engine.solve(mended, "Contract").profit) == approx((300 * 400, 500 * 400))
