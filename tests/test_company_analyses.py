"""The analyses on packs with by-products, sites and periods."""

import pytest
from pytest import approx

import engine
from engine import analysis
from engine.analysis import Lever
from tests import packs
from tests.test_investments import PMT, YEARS, npv, solved

# A tonne of pulp gives 0.04 t of oil at 500, and takes 10 GJ of steam: from gas at 5 with 0.05 t of CO2 at 20, or from
# pellets at 8. So it earns 400 + 20 - 50 - 10 = 360 on gas, and 340 on pellets.
WORKS = packs.SMALLEST | {
    "settings": "setting,value\nformat,2",
    "products": "product,kind\nChips,chip\nPulp,pulp\nOil,residue\n"
    "Steam,energy\nGas,energy\nPellets,energy\nCO2,emission",
    "purchases": "supplier,product,cost,max_volume,byproduct,byproduct_quantity\n"
    "Trader,Chips,50,1000,,\nPipe,Gas,5,,CO2,0.05\nDepot,Pellets,8,,,",
    "recipes": "recipe,output,variable_cost\nKraft,Pulp,100\nBurn gas,Steam,0\nBurn pellets,Steam,0",
    "recipe_inputs": "recipe,product,quantity\nKraft,Chips,2\nKraft,Steam,10\nBurn gas,Gas,1\nBurn pellets,Pellets,1",
    "recipe_byproducts": "recipe,product,quantity\nKraft,Oil,0.04",
    "disposal": "product,cost\nCO2,20",
    "demand": "customer,group,price,max_volume\nMarket,Pulp,600,10000\nRefiner,Oil,500,",
}
# North makes 300 t and South 200 t. South's chips cost 10 more to haul, and North's pulp goes through South, at 30.
COMPANY = packs.SMALLEST | {
    "settings": "setting,value\nformat,2\noverhead_cost,500",
    "sites": "site,fixed_cost\nNorth,1000\nSouth,2000",
    "systems": "system,kind,site,existing\nNorth line,pulping,North,yes\nSouth line,pulping,South,yes",
    "system_equipment": "system,equipment,capacity\nNorth line,Digester,400\nSouth line,Digester,200",
    "recipe_equipment": "recipe,equipment,usage\nKraft,Digester,1",
    "haulage": "origin,destination,cost\nTrader,North,0\nTrader,South,10\nNorth,South,30",
    "transport": "customer,product,origin,cost\nMarket,Pulp,North,100",
}
COMPANY_PROFIT = 300 * (400 - 30) + 200 * (400 - 20) - 3500


def moved(base, lever, value):
    pack = packs.pack(base)
    assert lever in analysis.levers(pack)
    return engine.solve(engine.edit.apply(pack, lever.changes(pack, value)), gap=1e-9).profit


@pytest.mark.parametrize(
    ("base", "lever", "value", "profit"),
    [
        (WORKS, Lever("price"), 0.1, 500 * (360 + 60)),  # and the oil's price stays
        (WORKS, Lever("energy_price"), 0.2, 500 * (360 - 10)),
        (WORKS, Lever("energy_price", "Gas"), 1.0, 500 * 340),
        (WORKS, Lever("carbon_price", "CO2"), 40, 500 * (360 - 10)),
        (WORKS | {"disposal": None}, Lever("carbon_price", "CO2"), 20, 500 * 360),
        (WORKS, Lever("carbon_cap", "CO2"), 100, 200 * 360 + 300 * 340),
        (YEARS, Lever("discount_rate"), 0, 160_000 + 3 * (200_000 - 300_000 / 20)),
        (YEARS, Lever("capital_budget"), 0, npv(0.1, *[160_000] * 4)),
        (YEARS, Lever("demand"), -0.5, npv(0.1, 80_000, *[200_000 - PMT] * 3)),
        (COMPANY, Lever("freight"), 1.0, COMPANY_PROFIT - 300 * 30 - 200 * 20),
        (COMPANY, Lever("freight", "North"), -0.1, COMPANY_PROFIT + 300 * 3),
        (COMPANY, Lever("site_cost", "South"), 0.05, COMPANY_PROFIT - 100 - 200 * 5),
        (COMPANY, Lever("site_capacity", "South"), 0.5, COMPANY_PROFIT + 100 * 10),
        (COMPANY, Lever("lose_site", "North"), 1, 200 * 380 - 2500),
    ],
)
def test_a_lever_moves_what_it_says(base, lever, value, profit):
    assert moved(base, lever, value) == approx(profit)


def test_a_simple_mill_gains_no_lever_by_its_format():
    simple = packs.pack()
    assert analysis.levers(engine.edit.upgrade(simple)) == analysis.levers(simple)


def test_the_carbon_price_shifts_a_forecast():
    forecast = "period,table,where,column,action,value\nB,disposal,,cost,set,30"
    assert moved(
        WORKS | {"periods": "period\nA\nB", "period_changes": forecast}, Lever("carbon_price", "CO2"), 30
    ) == approx(500 * (370 - 15) + 500 * (370 - 20))


def test_a_sweep_of_the_cap_prices_each_tonne():
    result = analysis.sweep(packs.pack(WORKS), "carbon_cap:CO2", [0, 100, 400])
    table = result.tables["abatement"]
    assert table["avoided"].tolist() == approx([250 - 100, 100])
    assert table["cost_per_unit"].tolist() == approx([20 / 0.5] * 2)
    assert result.to_dict()["today"] == [None]


def test_by_products_are_credited_and_the_margins_reconcile():
    tables = analysis.explain(solved(WORKS)).tables
    margins = tables["product_margins"].set_index("group")
    assert margins.loc["Pulp", "byproduct_credit"] == approx(500 * (20 - 10))
    assert margins["margin"].to_dict() == approx({"Pulp": 500 * 360, "Oil": 0}, abs=1e-6)
    assert tables["reconciliation"]["line"].tolist() == ["Margin on all sales", "Profit"]


def test_emissions_follow_the_steam():
    result = analysis.emissions(solved(WORKS))
    assert result.summary[0] == "The plan lets off 250 t of CO2 a year, which costs $5,000."
    (row,) = result.tables["emissions_by_product"].itertuples()
    assert (row.group, row.emitted_per_unit) == ("Pulp", approx(10 * 0.05))


def test_the_sites_add_up_with_transfers_at_cost():
    plan = solved(COMPANY)
    profits = dict(analysis.by_site(plan).tables["site_profits"].itertuples(index=False))
    assert profits == approx({"North": -1000, "South": 300 * 370 + 200 * 380 - 2000, "": -500})
    assert sum(profits.values()) == approx(plan.profit) == COMPANY_PROFIT


def test_a_grade_has_a_worth_at_each_site():
    grades = analysis.explain(solved(COMPANY)).tables["grade_values"].set_index("site")["value"]
    # South is full, so a tonne there spares its haul and frees one for North.
    assert grades.to_dict() == approx({"North": (600 - 100 - 30) / 2, "South": (600 - 100 - 30) / 2 + 10})


def test_marginal_values_are_in_the_money_of_their_period():
    plan = solved(YEARS)
    for period, what, value in (("2027", "demand from Market for Pulp", 0), ("2028", "Chips from Trader", 200)):
        result = analysis.explain(plan, period)
        assert result.tables["marginal_values"].set_index("what").loc[what, "value"] == approx(value)
        assert f"one year of {period}" in result.summary[0]
    with pytest.raises(engine.PackError, match="no period '2029'"):
        analysis.explain(plan, "2029")


def test_why_not_forces_one_period():
    result = analysis.why_not(solved(YEARS), "system", "New", period="2027")
    assert result.figures["cost"] == approx(npv(0.1, PMT))
    assert result.summary[0].startswith("Running New in 2027 gives up")


def test_a_comparison_names_the_periods_and_its_bridge_adds_up():
    pack = packs.pack(YEARS)
    first, other = engine.solve(pack), engine.solve(engine.edit.apply(pack, Lever("demand").changes(pack, -0.7)))
    result = analysis.compare({"Base": first, "Slump": other})
    assert result.tables["bridge"]["amount"].sum() == approx(other.profit - first.profit)
    assert result.tables["inputs"]["row"].tolist() == ["Market / Pulp (in 2027)", "Market / Pulp (from 2028 on)"]
    assert "keep Old instead of building New from 2028 on" in result.summary[1]


def test_a_hedge_and_a_stress_test_hold_one_schedule():
    # In a slump New sells no more than Old, so at even odds it gains 20,000 a year, less than its payments.
    pack = packs.pack(
        YEARS,
        scenarios="scenario,probability\nBoom,0.5\nSlump,0.5",
        scenario_changes="scenario,table,where,column,action,value,from_period\nSlump,demand,,max_volume,set,400,2028",
        ranges="input,low,likely,high\ndemand,-0.6,-0.6,-0.6",
    )
    hedged = analysis.hedge(pack)
    assert hedged.figures["profit"] == approx(npv(0.1, *[160_000] * 4))
    assert set(hedged.tables["commitments"]["name"]) == {"Old"}
    stressed = analysis.stress(pack, draws=2)
    assert stressed.figures["mean_profit"] == approx(npv(0.1, 160 * 400, *[160_000 - PMT] * 3))


def test_a_study_takes_one_period_and_says_so():
    result = analysis.study(packs.pack(YEARS), period="2028")
    assert result.tables["steps"]["profit"].tolist() == approx([200_000] * 3)
    assert "one year of 2028" in result.summary[0]


def test_rivals_are_named_and_can_be_parted():
    pack = packs.pack(
        systems="system,kind\nPM1,pulping\nPM2,pulping",
        system_equipment="system,equipment,capacity\nPM1,Digester,300\nPM2,Digester,200",
        recipe_equipment="recipe,equipment,usage\nKraft,Digester,1",
    )
    plan = engine.solve(pack)
    result = analysis.rivals(plan)
    assert result.summary[0] in engine.summary(plan) and result.summary[0].startswith("PM2 can't run beside PM1")
    apart = engine.solve(engine.edit.separate_lines(pack, result.tables["rivals"]["system"]))
    assert (plan.profit, apart.profit) == approx((300 * 400, 500 * 400))
    assert analysis.rivals(apart).summary == []
