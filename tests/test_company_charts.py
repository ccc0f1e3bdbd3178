"""Charts of residues, energy, sites and years, on mills small enough to check by hand."""

import html
from collections import Counter

import pytest
from pytest import approx

import engine
from engine import analysis, charts
from engine.charts.energy_flows import energy_graph
from engine.charts.energy_units import gigajoules
from engine.charts.flows import flow_graph
from tests import packs
from tests.test_company_analyses import COMPANY, WORKS
from tests.test_investments import MILL, YEARS, solved

# 1,000 t of chips give 500 t of pulp, 400 t of liquor, 20 t of oil and 30 t of sludge, so 50 t are lost.
# The liquor gives 4,000 GJ of steam. The pulp takes 5,000 GJ and 100 MWh, which take 500 GJ more.
# So 1,500 GJ come from 1,875 GJ of gas.
KRAFT = packs.SMALLEST | {
    "settings": "setting,value\nformat,2",
    "products": "product,kind,unit\nChips,chip,t\nPulp,pulp,t\nLiquor,residue,t\nOil,residue,t\nSludge,residue,t\n"
    "Steam,energy,GJ\nGas,energy,GJ\nPower,energy,MWh\nCO2,emission,t",
    "purchases": "supplier,product,cost,max_volume,byproduct,byproduct_quantity\n"
    "Trader,Chips,50,1000,,\nPipe,Gas,5,,CO2,0.05",
    "recipes": "recipe,output,variable_cost\nKraft,Pulp,100\nRecovery,Steam,0\nBoiler,Steam,0\nTurbine,Power,0",
    "recipe_inputs": "recipe,product,quantity\nKraft,Chips,2\nKraft,Steam,10\nKraft,Power,0.2\n"
    "Recovery,Liquor,0.1\nBoiler,Gas,1.25\nTurbine,Steam,5",
    "recipe_byproducts": "recipe,product,quantity\nKraft,Liquor,0.8\nKraft,Oil,0.04\nKraft,Sludge,0.06",
    "disposal": "product,cost\nCO2,20\nSludge,10",
    "demand": "customer,group,price,max_volume\nMarket,Pulp,600,10000\nRefiner,Oil,500,",
}


def amounts(flows):
    totals = Counter()
    for flow in flows:
        totals[flow.source.name, flow.target.name] += flow.amount
    return dict(totals)


def assert_balanced(flows, stages):
    net = Counter()
    for flow in flows:
        net[flow.source] -= flow.amount
        net[flow.target] += flow.amount
    inner = [amount for station, amount in net.items() if station.stage in stages]
    assert inner and inner == approx([0] * len(inner), abs=1e-6)


def bands(figure):
    """Between named bars. Every band must run from left to right."""
    node, link, totals = figure.data[0].node, figure.data[0].link, Counter()
    for source, target, value in zip(link.source, link.target, link.value):
        assert 0 < node.x[source] < node.x[target] <= 1
        totals[node.label[source], node.label[target]] += value
    return dict(totals)


def texts(figure):
    return html.unescape(" ".join(note.text for note in figure.layout.annotations))


def test_residues_go_on_to_where_they_end():
    plan = solved(KRAFT)
    assert amounts(flow_graph(plan).flows) == approx(
        {
            ("Trader", "Chips"): 1000,
            ("Chips", "Pulp"): 500,
            ("Chips", "Liquor"): 400,
            ("Chips", "Oil"): 20,
            ("Chips", "Sludge"): 30,
            ("Chips", "Pulping loss"): 50,
            ("Pulp", "Market"): 500,
            ("Liquor", "Burnt for energy"): 400,
            ("Oil", "Refiner"): 20,
            ("Sludge", "Disposed of"): 30,
        }
    )
    assert bands(charts.sankey(plan))["Liquor", "Burnt for energy"] == approx(400)
    assert [name for _, name in charts.traceable(plan)] == ["Trader", "Chips", "Pulp", "Liquor", "Oil", "Sludge"]


def test_liquor_that_outweighs_its_wood_takes_the_gain():
    flows = flow_graph(
        solved(KRAFT, recipe_byproducts="recipe,product,quantity\nKraft,Liquor,1.1", demand=packs.SMALLEST["demand"])
    ).flows
    assert amounts(flows)["Chips", "Pulp"] == approx(500)
    assert amounts(flows)["Water and other gain", "Liquor"] == approx(500 + 550 - 1000)
    assert_balanced(flows, ("chip", "pulp", "residue"))


def test_a_residue_made_from_a_residue_gets_a_column():
    plan = solved(
        KRAFT,
        products=KRAFT["products"] + "\nLignin,residue,t",
        recipes=KRAFT["recipes"] + "\nExtract,Lignin,0",
        recipe_inputs=KRAFT["recipe_inputs"] + "\nExtract,Liquor,4",
        demand=KRAFT["demand"] + "\nGlue works,Lignin,900,10",
    )
    drawn = bands(charts.sankey(plan))
    assert [drawn["Liquor", name] for name in ("Lignin", "Processing loss", "Burnt for energy")] == approx(
        [10, 30, 360]
    )
    assert drawn["Lignin", "Glue works"] == approx(10)


def test_a_site_has_its_transfers_and_the_company_has_none():
    plan = solved(COMPANY)
    north, south, both = (amounts(flow_graph(plan, site).flows) for site in ("North", "South", None))
    assert (north["Trader", "Chips"], north["Pulp", "To South"]) == approx((600, 300))
    assert ("Pulp", "Market") not in north
    assert (south["From North", "Pulp"], south["Chips", "Pulp"], south["Pulp", "Market"]) == approx((300, 200, 500))
    assert both == approx(amounts(flow_graph(solved(packs.SMALLEST)).flows))
    assert ("source", "From North") in charts.traceable(plan, "South")
    with pytest.raises(engine.PackError, match="no site called 'West'"):
        charts.sankey(plan, site="West")


def test_the_company_sankey_balances_at_each_mill():
    drawn = bands(charts.company_sankey(solved(COMPANY)))
    assert (drawn["Trader", "North"], drawn["North", "South"], drawn["South", "Market"]) == approx((600, 300, 500))
    assert (drawn["North", "Burnt or lost"], drawn["South", "Burnt or lost"]) == approx((600 - 300, 400 + 300 - 500))


def test_energy_is_on_one_scale():
    plan = solved(KRAFT)
    assert amounts(energy_graph(plan).flows) == approx(
        {
            ("Liquor", "Recovery"): 4000,
            ("Recovery", "Steam"): 4000,
            ("Gas", "Boiler"): 1875,
            ("Boiler", "Steam"): 1500,
            ("Boiler", "Conversion losses"): 375,
            ("Steam", "Turbine"): 500,
            ("Turbine", "Power"): 100 * 3.6,
            ("Turbine", "Conversion losses"): 500 - 360,
            ("Steam", "Pulp"): 5000,
            ("Power", "Pulp"): 360,
        }
    )
    words = texts(charts.energy_sankey(plan))
    assert "1 MWh is 3.6 GJ" in words and "burning them: Liquor." in words and "5,500 GJ" in words


@pytest.mark.parametrize(
    ("unit", "content"),
    [
        ("kWh", 0.0036),
        ("MWh(e)", 3.6),
        ("MWhe", 3.6),
        ("MMBtu", 1.055056),
        ("therms", 0.1055056),
        ("t", None),
        ("m3", None),
    ],
)
def test_units_of_energy(unit, content):
    assert gigajoules(unit) == approx(content)


def test_a_loop_of_energy_balances_and_is_cut():
    # The recovery boiler takes 4,000 x 0.005 = 20 MWh of the power that its steam makes.
    plan = solved(KRAFT, recipe_inputs=KRAFT["recipe_inputs"] + "\nRecovery,Power,0.005")
    assert_balanced(energy_graph(plan).flows, ("utility", "carrier"))
    drawn = bands(charts.energy_sankey(plan))
    assert (drawn["Power", "Back to Recovery"], drawn["From Power", "Recovery"]) == approx((72, 72))


def test_steam_in_tonnes_is_converted_and_says_so():
    graph = energy_graph(solved(KRAFT, products=KRAFT["products"].replace("Steam,energy,GJ", "Steam,energy,t")))
    assert amounts(graph.flows)["Steam", "Pulp"] == approx(5000 * 2.8)
    assert "A tonne of Steam is taken as 2.8 GJ." in graph.notes


def test_energy_that_is_sold_let_off_or_sent_to_another_site():
    # North's 300 t give 3,000 GJ. 1,000 GJ are sold there, and 500 GJ go to South, whose own pulp gives none.
    plan = solved(
        COMPANY,
        products="product,kind,unit\nChips,chip,t\nPulp,pulp,t\nHeat,energy,GJ",
        recipes="recipe,output,variable_cost\nKraft,Pulp,100\nWarm,Pulp,100",
        recipe_inputs="recipe,product,quantity\nKraft,Chips,2\nWarm,Chips,2\nWarm,Heat,2.5",
        recipe_byproducts="recipe,product,quantity\nKraft,Heat,10",
        system_equipment="system,equipment,capacity\nNorth line,Digester,300\nSouth line,Vat,200",
        recipe_equipment="recipe,equipment,usage\nKraft,Digester,1\nWarm,Vat,1",
        haulage="origin,destination,group,cost\nNorth,South,Heat,1",
        demand=packs.SMALLEST["demand"] + "\nTown,Heat,1,1000",
    )
    north, south = (amounts(energy_graph(plan, site).flows) for site in ("North", "South"))
    assert [north["Heat", end] for end in ("Sold to Town", "To South", "Let off")] == approx([1000, 500, 1500])
    assert south == approx({("From North", "Heat"): 500, ("Heat", "Pulp"): 500})


def test_a_simple_mill_has_no_energy_and_is_one_mill():
    plan = solved(packs.SMALLEST)
    assert texts(charts.energy_sankey(plan)) == "No energy flows in this plan."
    assert bands(charts.company_sankey(plan))["The mill", "Market"] == approx(500)


def test_the_roadmap_shows_each_spell_and_its_move():
    old, new, mark = charts.roadmap_chart(analysis.roadmap(solved(YEARS))).data
    assert (old.base, old.x, new.base, new.x, mark.x) == ((0,), (1,), (1,), (3,), (1,))
    assert html.unescape(mark.hovertext[0]) == "Replace Old with New in 2028 for $300,000."


def test_cash_flow_has_capital_when_it_is_spent():
    bars = {each.name: list(each.y) for each in charts.cash_flow_chart(analysis.roadmap(solved(YEARS))).data}
    assert bars["Operating cash"] == approx([160, 200, 200, 200])  # in thousands
    assert bars["Capital spent"] == approx([0, -300, 0, 0])
    assert bars["Residual value"] == approx([0, 0, 0, 300 * (1 - 1.1**-17) / (1 - 1.1**-20)])
    assert "Closure costs" not in bars


def test_the_waterfall_stops_before_capital_charges():
    steps = charts.waterfall(solved(MILL)).data[0]
    assert steps.measure[-3:] == ("total", "relative", "total")
    charge = 300_000 * 0.08 / (1 - 1.08**-20)
    assert steps.x[-3:] == approx((200_000, -charge, 200_000 - charge))


def test_a_chart_of_one_year_takes_the_first():
    plan = solved(YEARS)
    assert charts.waterfall(plan).data[0].x[-1] == approx(400 * 400)
    assert charts.capacity_chart(plan).data[0].x == approx((1, 0.8))  # Old's digester, and 800 t of 1,000 t of chips
    assert bands(charts.sankey(plan.in_period("2028")))["Pulp", "Market"] == approx(500)


def test_a_limit_names_its_site_and_a_cap_is_called_one():
    systems = COMPANY["systems"].replace("North line", "Big")
    plan = solved(COMPANY, systems=systems, system_equipment=COMPANY["system_equipment"].replace("North line", "Big"))
    assert "equipment at North" in " ".join(charts.capacity_chart(plan).layout.yaxis.ticktext)
    capped = solved(WORKS, disposal="product,cost,max_volume\nCO2,20,100")
    assert "emission cap" in " ".join(charts.capacity_chart(capped).layout.yaxis.ticktext)


def test_a_sweep_of_a_cap_is_in_tonnes_with_the_cost_of_each():
    figure = charts.sweep_chart(analysis.sweep(packs.pack(WORKS), "carbon_cap:CO2", [50, 150, 250]))
    assert figure.layout.xaxis.title.text == "Cap on CO2, t" and "%" not in figure.layout.xaxis.tickformat
    assert list(figure.data[-1].y) == approx([(360 - 340) / 0.5] * 2)  # a tonne of pulp on pellets avoids 0.5 t


def test_with_periods_profit_is_called_net_present_value():
    pack = packs.pack(YEARS)
    sweep = charts.sweep_chart(analysis.sweep(pack, "capital_budget", [400_000, 500_000]))
    assert sweep.layout.yaxis.title.text.startswith("Net present value")
    assert html.unescape(sweep.layout.xaxis.title.text) == "Capital budget, $"
    tornado = charts.tornado_chart(analysis.tornado(pack, ["price"]))
    assert tornado.layout.xaxis.title.text.startswith("Change in net present value")
    comparison = analysis.compare({"Built": solved(YEARS), "Not": solved(YEARS, period_changes=None)})
    assert "Change in net present value" in charts.bridge(comparison, "Not").layout.yaxis.ticktext[-1]


def test_risk_charts_of_a_plan_with_periods_show_net_present_value():
    pack = packs.pack(YEARS, ranges="input,low,likely,high\nprice,-10%,0,10%")
    stress, hedge = analysis.stress(pack, draws=4), analysis.hedge(pack, draws=2, fresh_draws=2)
    for figure in (charts.spread_chart(stress), charts.futures_chart(hedge), charts.drivers_chart(stress)):
        assert "net present value" in figure.layout.xaxis.title.text.lower()


def test_a_bought_residue_that_is_pulped_is_no_loop():
    tables = {name: text.replace("Chips", "Sawdust") for name, text in packs.SMALLEST.items()}
    plan = solved(tables, settings=KRAFT["settings"], products="product,kind\nSawdust,residue\nPulp,pulp")
    assert bands(charts.sankey(plan))["Sawdust", "Pulp"] == approx(500)
