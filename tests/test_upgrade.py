"""In format 1 the names of format 2 are the user's own, and upgrading changes no plan."""

import pytest
from pytest import approx

import engine
from engine import edit
from engine.pack.problems import errors
from tests import packs, reference
from tests.random_mills import as_pack, small, tiny
from tests.test_properties import close_to

# Either system earns 200,000 less its fixed cost, and the scenario takes 10,000 off.
MILL = packs.SMALLEST | {
    "systems": "system,kind,fixed_cost\nA,pulping,1000\nB,pulping,2000",
    "scenarios": "scenario\nWeak",
    "scenario_changes": "scenario,table,where,column,action,value\nWeak,demand,,price,add,-20",
}
CHANGES = MILL["scenario_changes"]


def systems(column, first, second):
    return {"systems": f"system,kind,fixed_cost,{column}\nA,pulping,1000,{first}\nB,pulping,2000,{second}"}


CLASHES = {
    "site": systems("site", "North", "South"),
    "Line": systems("Line", "One", "Two"),
    "existing": systems("existing", "since 1970", "planned"),
    "Capital cost": systems("Capital cost", 900000, "about a million"),
    "idle_cost": systems("idle_cost", -500000, 0),
    "life_years": systems("life_years", 0, -1),
    "byproduct": {"purchases": "supplier,product,cost,max_volume,byproduct\nTrader,Chips,50,1000,Sawdust"},
    "sites": {"sites": "site,fixed_cost\nNorth,5000"},
    "Periods": {"Periods": "period,years\n2030,5"},
    "haulage": {"haulage": "truck,driver\nVolvo,Kim"},
    "disposal": {"disposal": "product,cost\nChips,-900"},
    "discount_rate": {"settings": "setting,value\ndiscount_rate,eight"},
    "Capital budget": {"settings": "setting,value\nformat,1\nCapital budget,-5"},
    "from_period": {"scenario_changes": CHANGES.replace("value", "value,from_period") + ",2031"},
    "site, by which a scenario chooses": systems("site", "North", "South")
    | {"scenario_changes": CHANGES + "\nWeak,systems,site=South,fixed_cost,add,5"},
    "site, which a scenario sets": systems("site", "North", "South")
    | {"scenario_changes": CHANGES + "\nWeak,systems,system=A,site,set,East\nWeak,systems,Site=East,fixed_cost,add,0"},
    "site, in a row that a scenario adds": systems("site", "North", "South")
    | {"scenario_changes": CHANGES + "\nWeak,systems,system=C;kind=pulping;fixed_cost=3000;site=East,,add_row,"},
    "discount_rate, which a scenario sets": {
        "settings": "setting,value\ndiscount_rate,0.08",
        "scenario_changes": CHANGES + "\nWeak,settings,setting=discount_rate,value,set,high",
    },
    "site, beside my site": systems("site,my site", "North,x", "South,y"),
    "site, which is marked": systems("site", "North", "South") | {"settings": "setting,value\nown: systems.site,"},
    "sites, twice over": {"sites": "site\nNorth", "my sites": "site\nSouth"},
}
NEAR_MISSES = {
    "sites as a column": systems("sites", "North", "South"),
    "capital": systems("capital", 5, 6),
    "closure_costs": systems("closure_costs", 5, 6),
    "lines": systems("lines", 1, 2),
    "site as a table": {"site": "site,fixed_cost\nNorth,5000"},
    "period": {"period": "period,years\n2030,5"},
    "discount": {"settings": "setting,value\ndiscount_rates,0.08"},
}


def profits(pack):
    plans = [engine.solve(pack, scenario) for scenario in (None, "Weak")]
    assert [errors(plan.problems) for plan in plans] == [[], []]
    return [plan.profit for plan in plans]


@pytest.mark.parametrize("case", CLASHES | NEAR_MISSES)
def test_a_newer_name_is_unused_before_and_after_an_upgrade(case):
    pack = packs.pack(MILL | (CLASHES | NEAR_MISSES)[case])
    assert profits(pack) == approx([199_000, 189_000])
    upgraded = edit.upgrade(pack, rename=True)
    assert upgraded.setting("format") == 2
    assert profits(upgraded) == approx([199_000, 189_000])
    assert edit.upgrade(upgraded) == upgraded


@pytest.mark.parametrize("case", [case for case in CLASHES if "marked" not in case])
def test_a_clash_warns_and_is_renamed_only_on_request(case):
    pack, name = packs.pack(MILL | CLASHES[case]), case.partition(",")[0]
    warnings = [problem.message.lower() for problem in engine.check(pack) if "format 2" in problem.message]
    assert len(warnings) == 1 and f"'{name.lower()}'" in warnings[0]
    with pytest.raises(engine.PackError, match="would become 'my "):
        edit.upgrade(pack)


def test_renaming_keeps_the_user_s_cells():
    upgraded = edit.upgrade(packs.pack(MILL | CLASHES["site"] | CLASHES["haulage"]), rename=True)
    assert upgraded.table("systems")["my site"].tolist() == ["North", "South"]
    assert upgraded.table("systems")["site"].isna().all()
    assert upgraded.table("my haulage").to_numpy().tolist() == [["Volvo", "Kim"]]


@pytest.mark.parametrize("seed", range(8))
def test_upgrading_a_random_mill_changes_no_profit(seed):
    mill = small(seed) if seed % 2 else tiny(seed, open_share=0)
    wanted = reference.solve(as_pack(mill))
    for index, row in enumerate(mill["systems"]):
        row.update(line=f"line {index}", capital_cost=1e6, existing="yes", sites="North")
    mill["periods"] = [{"period": 2030, "years": 5}]
    mill["settings"].append({"setting": "capital_budget", "value": 0})
    upgraded = edit.upgrade(as_pack(mill), rename=True)
    assert reference.solve(upgraded).profit == close_to(wanted.profit)
    for pack in (as_pack(mill), upgraded):
        plan = engine.solve(pack, gap=1e-9)
        assert (plan.status, plan.profit) == (wanted.status, close_to(wanted.profit))


@pytest.mark.parametrize("name", ["discount_rate", "discount_rates"])
def test_a_setting_that_only_a_scenario_adds_stays_the_users_own(name):
    changes = f"scenario,table,where,action\nWeak,settings,setting={name};value=high,add_row"
    old = packs.pack(scenarios="scenario\nWeak", scenario_changes=changes)
    assert engine.solve(engine.edit.upgrade(old, rename=True), "Weak").profit == pytest.approx(500 * 400)
