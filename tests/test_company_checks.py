"""The errors, warnings and conflicts of format 2."""

import pytest
from pytest import approx

import engine
from engine.checks import check as checking
from engine.pack.problems import errors
from tests import packs, reference
from tests.company import COMPANY, company
from tests.company_cases import CAPITAL, CHANGES, REBUILD
from tests.random_companies import LARGEST_FLOW
from tests.random_companies import company as random_company
from tests.random_mills import as_pack
from tests.test_conflicts import conflict


def with_row(table, row):
    return packs.pack(COMPANY, **{table: f"{COMPANY[table]}\n{row}"})


def test_the_company_has_nothing_wrong():
    assert engine.check(company()) == []


@pytest.mark.parametrize(
    ("table", "old", "new", "column", "words"),
    [
        ("systems", "utility,North", "utility,", "site", "say whether 'Boiler' stands at North or South"),
        ("systems", "utility,North", "utility,Nort", "site", "North"),
        ("systems", "South,Three", "South,Two", "line", "both exist"),
        ("systems", "50000,,2", "50000,,0.5", "life_years", "1"),
        ("systems", "One,no", "One,maybe", "existing", "maybe"),
        ("settings", "rate,0.1", "rate,-0.1", "value", "0"),
        ("periods", "Later,2", "Later,0", "years", "longer than 0"),
        ("periods", "60000", "-1", "capital_budget", ""),
        ("recipe_byproducts", "CO2", "Reams", "product", "converted"),
        ("recipe_systems", "PM1,2", "PM1,-2", "speed", ""),
        ("recipe_systems", "PM1", "Boiler", "system", "is made by papermaking systems"),
        ("conversions", "Bark,0.1", "Reams,0.1", "byproduct", "converted"),
        ("conversions", "100,,", "100,Bark,0.1", "byproduct", "an outside converter"),
        ("conversions", "Bark,0.1", "Bark,", "byproduct_quantity", "say how much"),
        ("purchases", "CO2,0.05", ",0.05", "byproduct", "say what"),
        ("purchases", "Utility,Gas", "Utility,CO2", "product", "emission"),
        ("recipes", "Burn,Power", "Burn,CO2", "output", "emission"),
        ("haulage", "South,Cutter", "Forest,Cutter", "origin", "only a site"),
        ("haulage", "South,Cutter", "South,South", "destination", "to itself"),
        ("haulage", "South,Cutter", "Cutter,South", "origin", "Cutter"),
        ("haulage", "South,Cutter", "South,Forest", "destination", "Forest"),
        ("period_changes", "Later,demand", "Latter,demand", "period", "Later"),
        ("period_changes", "group=Paper", "group=Tissue", "where", "no row"),
        ("scenario_changes", "1000,Later", "1000,Never", "from_period", "Never"),
    ],
)
def test_an_error_names_its_cell(table, old, new, column, words):
    found = errors(engine.check(company(table, old, new)))
    assert [(problem.table, problem.column) for problem in found] == [(table, column)]
    assert words in found[0].message


def test_non_fibre_is_no_by_product():
    pack = packs.pack(COMPANY, products=COMPANY["products"].replace("Bark,residue", "Bark,non_fibre"))
    assert [(problem.table, problem.column) for problem in errors(engine.check(pack))] == [("conversions", "byproduct")]


@pytest.mark.parametrize(
    ("table", "row", "used_in"),
    [
        ("purchases", "Forest,Logs,50,10", {"haulage"}),
        ("purchases", "south,Logs,50,10", {"haulage", "transport"}),
        ("converters", "North", {"haulage"}),
    ],
)
def test_a_name_of_two_places_is_an_error_where_it_is_used(table, row, used_in):
    found = errors(engine.check(with_row(table, row)))
    assert {problem.table for problem in found} == used_in
    assert all("rename one of them" in problem.message for problem in found)


def test_a_name_of_two_places_that_no_row_uses_is_allowed():
    assert engine.solve(packs.pack(packs.SMALLEST_2, sites="site\nTrader")).profit == approx(200_000)


LASTING = [
    "systems,system=PM4;kind=papermaking;site=South;line=Four,,add_row,",
    "systems,system=PM3,,remove_rows,",
    "systems,system=PM3,site,set,North",
    "systems,system=PM3,line,set,Four",
    "systems,system=PM3,existing,set,no",
    "sites,site=East,,add_row,",
    "settings,setting=discount_rate,value,set,0.2",
    "settings,setting=capital_budget,value,add,1",
]


@pytest.mark.parametrize("change", LASTING)
def test_what_links_the_periods_can_t_change_in_mid_course(change):
    for table, row in (("period_changes", f"Later,{change}"), ("scenario_changes", f"Dear,{change},Later")):
        (problem,) = errors(engine.check(with_row(table, row)))
        assert "in mid-course" in problem.message
        assert (problem.table, problem.row) == (table, COMPANY[table].count("\n") + 2)


@pytest.mark.parametrize("change", LASTING)
def test_it_can_change_from_the_start(change):
    for table, row in (("period_changes", f"Soon,{change}"), ("scenario_changes", f"Dear,{change},Soon")):
        pack = with_row(table, row)
        assert engine.solve(pack, "Dear", gap=1e-9).profit == approx(reference.solve(pack, scenario="Dear").profit)


def test_a_scenario_can_set_a_period_s_budget():
    pack = with_row("scenario_changes", "Dear,periods,period=Later,capital_budget,set,0,")
    assert engine.solve(pack, "Dear").tables["periods"]["capital_budget"].tolist() == [60_000, 0]


def test_an_error_that_the_forecast_brings_names_its_period():
    (problem,) = errors(engine.check(with_row("period_changes", "Later,demand,group=Reams,min_volume,set,200")))
    assert problem.message.startswith("in period 'Later', ") and problem.table == "demand"


@pytest.mark.parametrize(
    ("sites", "periods", "table", "words"),
    [
        (101, 0, "sites", "100 at most"),
        (0, 51, "periods", "50 at most"),
        (20, 26, "periods", "25 at most for 20 sites"),
    ],
)
def test_too_many_sites_or_periods_are_refused_before_any_other_check(sites, periods, table, words, monkeypatch):
    monkeypatch.delattr(checking, "mill_problems")
    rows = {
        name: [name[:-1], *(f"n{i}" for i in range(count))] for name, count in (("sites", sites), ("periods", periods))
    }
    plan = engine.solve(packs.pack(packs.SMALLEST_2, **{name: "\n".join(lines) for name, lines in rows.items()}))
    assert (plan.status, [problem.table for problem in plan.problems]) == ("invalid", [table])
    assert words in plan.problems[0].message


@pytest.mark.parametrize(
    ("table", "old", "new", "words"),
    [
        ("recipe_inputs", "\nBurn,Bark,1", "\nBurn,Gas,1", "nothing uses or buys 'Bark'"),
        ("demand", "Town,Power", "Town,CO2", "an emission is never sold"),
        ("systems", "yes,30,,", "yes,30,9,", "its capital_cost is never paid"),
        ("settings", "\ndiscount_rate,0.1", "", "no discount_rate is set"),
        ("recipe_systems", "PM1", "PM3", "'PM3' lacks 'Hours'"),
        ("recipe_systems", "Sheet,PM1", "Kraft,Digester", "this speed has no effect"),
        ("haulage", "South,Cutter,,6,", "North,South,CO2,6,", "an emission is never hauled"),
        ("haulage", "Forest,North,,", "Forest,North,Chips,", "'Forest' supplies no 'Chips'"),
        ("haulage", "Forest,North,,", "Forest,North,Chips,", "none for 'Logs'"),
        ("haulage", "South,Cutter,,", "South,Cutter,Pulp,", "'Cutter' converts no 'Pulp'"),
        ("period_changes", "multiply,0.9", "multiply,90", "this multiplies by 90"),
    ],
)
def test_a_likely_slip_warns(table, old, new, words):
    problems = engine.check(company(table, old, new))
    assert errors(problems) == [] and any(words in problem.message for problem in problems), problems


def test_a_scenario_acts_on_top_of_the_forecast():
    pack = packs.pack(
        packs.SMALLEST_2,
        periods="period\n2030\n2031\n2032",
        period_changes=CHANGES + "2032,demand,,price,multiply,2\n2031,demand,,price,set,700",
        scenarios="scenario\nWeak",
        scenario_changes="scenario,table,where,column,action,value,from_period\n"
        "Weak,demand,,price,add,-100,2031\nWeak,demand,,price,multiply,0.5,",
    )
    prices = [600 * 0.5, (700 - 100) * 0.5, (700 * 2 - 100) * 0.5]
    assert engine.solve(pack, "Weak").profit == approx(sum(500 * (price - 200) for price in prices))


def test_a_conflict_names_its_period_and_is_mended_there_alone():
    pack = packs.pack(
        packs.SMALLEST_2,
        periods="period\n2030\n2031\n2032",
        demand="customer,group,price,min_volume\nMarket,Pulp,150,400",
        period_changes=CHANGES + "2031,demand,,min_volume,set,800\n2032,demand,,min_volume,set,450",
    )
    contract, supply = conflict(pack)
    assert "2031" in contract.message and "at most 500 t" in contract.message
    assert engine.solve(engine.edit.apply(pack, contract.changes)).profit == approx(-50 * (400 + 500 + 450))
    assert engine.solve(engine.edit.apply(pack, supply.changes)).profit == approx(-50 * (400 + 800 + 450))


def test_a_conflict_names_its_site():
    pack = packs.pack(
        REBUILD,
        sites="site\nNorth\nSouth",
        systems="system,kind,site,status\nOld,pulping,North,\nNew,pulping,South,off",
        demand="customer,group,price,min_volume\nMarket,Pulp,600,450",
    )
    problems = conflict(pack)
    assert any("Digester" in each.message and "at North" in each.message for each in problems)
    assert any("New at South being off" in each.message for each in problems)
    assert all(engine.solve(engine.edit.apply(pack, each.changes)).status == "optimal" for each in problems)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"settings": packs.FORMAT_2 + "\ncapital_budget,5"}, "the capital budget"),
        ({"periods": "period,capital_budget\n2030,5\n2031,"}, "the capital budget of 2030"),
        ({"settings": packs.FORMAT_2 + "\ncapital_budget,5", "periods": "period\n2030\n2031"}, "the capital budget"),
    ],
)
def test_a_budget_is_part_of_a_conflict(tables, words):
    systems = CAPITAL + "Old,pulping,yes\nNew,pulping,no,100000"
    pack = packs.pack(REBUILD | tables, systems=systems, demand="customer,group,price,min_volume\nMarket,Pulp,600,450")
    problems = conflict(pack)
    assert "at most 400 t" in problems[0].message and words in problems[0].message
    budget = next(each for each in problems if each.table in tables)
    assert engine.solve(engine.edit.apply(pack, budget.changes)).tables["systems"]["system"].iloc[0] == "New"


@pytest.mark.parametrize("settings", [None, packs.FORMAT_2])
def test_rivals_are_offered_separate_lines(settings):
    pack = packs.pack(
        REBUILD,
        settings=settings,
        purchases="supplier,product,cost\nTrader,Chips,50",
        systems="system,kind\nOld,pulping\nNew,pulping",
        demand="customer,group,price,min_volume\nMarket,Pulp,600,800",
    )
    offer = conflict(pack)[-1]
    assert "separate lines" in offer.message
    assert engine.solve(engine.edit.apply(pack, offer.changes)).profit == approx((400 + 500) * 400)


@pytest.mark.parametrize("seed", [6, 12])
def test_random_conflicts_are_mended(seed):
    mill = random_company(seed, periods=2)
    mill["demand"][seed % len(mill["demand"])].update(min_volume=240, max_volume=None)
    mill["systems"][0].update(status="required", idle_status=None)
    mill["recipes"][0].update(status="required", min_output=9000, max_output=None)
    pack = as_pack(mill)
    assert reference.solve(pack, blank=LARGEST_FLOW).status == "infeasible"
    for _ in range(8):
        if (plan := engine.solve(pack, gap=1e-9)).status != "infeasible":
            break
        pack = engine.edit.apply(pack, plan.problems[0].changes)
    assert (plan.status, plan.profit) == ("optimal", approx(reference.solve(pack, blank=LARGEST_FLOW).profit))
