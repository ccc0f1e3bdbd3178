"""The sample packs give the plans that docs/samples.md describes."""

from functools import cache
from pathlib import Path

import pytest

import engine
from engine.analysis import Lever
from engine.pack.change import during

SAMPLES = Path(__file__).parents[1] / "sample_data"
PUBLISHED_PROFIT = {"Scenario 1": 178_062_213, "Scenario 2": 313_423_721, "Scenario 3": 321_706_676}
WHAT_IFS = (
    "Power up 60 %",
    "Newsprint demand halves",
    "Harbour sawmill closes",
    "Expand the chip yard",
    "Sheet everything in house",
    "Pulp prices up 20 %",
    "Carbon at $170",
)
FUTURES = ("Future: steady markets", "Future: packaging grows", "Future: pulp boom", "Future: recession")
UNSORTED = [
    engine.Change("sorting_options", f"option={option}", "status", "set", "required")
    for option in ("Camp run", "Softwood only", "Unsorted")
]
PERIODS = ("2027", "2029", "2031", "2033", "2035")
MOVES = {"PM3 newsprint": "closure", "PM2 linerboard": "capital", "Lake bark boiler": "capital"}


@cache
def read(sample):
    return engine.read_pack(SAMPLES / sample)


@cache
def solved(sample, scenario=None):
    plan = engine.solve(read(sample), scenario=scenario)
    assert plan.status == "optimal", plan.problems
    return plan


def solved_after(sample, changes):
    plan = engine.solve(engine.edit.add_scenario(read(sample), "Trial", changes), "Trial")
    assert plan.status == "optimal", plan.problems
    return plan


def status(where, value):
    return engine.Change("systems", where, "status", "set", value)


def built(plan):
    return set(plan.tables["one_offs"].query("kind == 'capital'")["system"])


def roadmap(plan):
    """The period in which each system is built or closed."""
    paid = plan.tables["one_offs"].query("amount > 0")
    return dict(zip(paid["system"], paid["period"]))


def sold(plan):
    volumes = plan.tables["sales"].groupby("group")["volume"].sum()
    return volumes[volumes > 0.5].to_dict()


def options(plan):
    return set(plan.tables["sorting"]["option"])


def logs_taken(plan):
    supply = plan.tables["supply"]
    return supply.loc[supply["unit"] == "m3", "volume"].sum()


def made_from(plan, product):
    rows = plan.tables["allocation"]
    return set(rows.loc[(rows["product"] == product) & (rows["volume"] > 0.5), "output"])


def decisions(plan):
    sorting = plan.tables["sorting"]
    return (
        set(zip(sorting["source"], sorting["option"])),
        set(plan.tables["recipes"]["recipe"]),
        set(plan.tables["systems"]["system"]),
        set(plan.tables["converters"]["converter"]),
    )


@pytest.mark.parametrize("sample", sorted(path.name for path in SAMPLES.iterdir() if path.is_dir()))
def test_every_sample_solves_without_warnings(sample):
    assert not engine.check(read(sample))
    assert not solved(sample).problems


def test_the_paper_mill_comes_first_and_the_company_last():
    assert list(engine.samples()) == ["paper_mill", "coastal_mill", "starter", "three_mills"]


@pytest.mark.parametrize(("scenario", "published"), PUBLISHED_PROFIT.items())
def test_paper_mill_profit_is_near_the_published_one(scenario, published):
    assert solved("paper_mill", scenario).profit == pytest.approx(published, rel=0.05)


def test_scenario_1_sells_six_products_equally_and_leaves_hardwood():
    plan = solved("paper_mill", "Scenario 1")
    assert options(plan) == {"Unsorted"}
    assert list(sold(plan).values()) == pytest.approx([126_808] * 6, rel=0.001)
    assert logs_taken(plan) < 990_000


def test_scenario_2_sells_the_coated_papers_and_uses_all_hardwood():
    plan = solved("paper_mill", "Scenario 2")
    assert options(plan) == {"Unsorted"}
    assert set(sold(plan)) == {"Coated fine sheets", "Coated mechanical"}
    assert logs_taken(plan) == pytest.approx(1_000_000)


def test_scenario_3_sorts_everything_and_sells_fine_paper_and_newsprint():
    plan = solved("paper_mill", "Scenario 3")
    assert options(plan) == {"Sorted"}
    assert set(sold(plan)) == {"Coated fine sheets", "Newsprint"}
    assert logs_taken(plan) == pytest.approx(1_000_000)
    assert plan.profit > solved("paper_mill", "Scenario 2").profit
    assert plan.profit == pytest.approx(solved("paper_mill").profit)


def test_scenario_3_allocates_the_chip_grades_as_published():
    plan = solved("paper_mill", "Scenario 3")
    assert made_from(plan, "SPF chips (grade 4)") == {"Unbleached kraft (SPF)", "Bleached softwood kraft (SPF)"}
    assert made_from(plan, "Douglas fir chips (grade 5)") == {"Bleached softwood kraft (Douglas fir)"}
    assert {pulp for pulp in plan.tables["recipes"]["output"] if "TMP" in pulp} == {"TMP (hembal)"}


def test_newsprint_takes_just_enough_kraft_to_meet_its_tensile_limit():
    rows = solved("paper_mill").tables["allocation"]
    furnish = rows[rows["output"] == "Newsprint"].set_index("product")["volume"]
    kraft = (40 - 0.25 * 28 - 0.75 * 40) / (110 - 40)  # tensile index: recycled 28, TMP 40, kraft 110
    assert (furnish / furnish.sum()).to_dict() == pytest.approx(
        {"Recycled pulp": 0.25, "TMP (hembal)": 0.75 - kraft, "Unbleached kraft (SPF)": kraft}
    )


@pytest.mark.parametrize("scenario", WHAT_IFS)
def test_each_coastal_scenario_changes_a_decision(scenario):
    plan = solved("coastal_mill", scenario)
    assert not plan.problems
    assert decisions(plan) != decisions(solved("coastal_mill"))


def test_coastal_mill_fills_its_chip_yard_and_engages_a_converter():
    plan = solved("coastal_mill")
    yard = plan.tables["capacity"].query("kind == 'chip_grades'")
    assert list(yard["used"]) == list(yard["limit"]) == [3]
    assert list(plan.tables["converters"]["converter"]) == ["Mainland converter"]


def test_coastal_mill_earns_a_thin_margin_and_loses_in_a_recession():
    plan = solved("coastal_mill")
    assert 0.03 < plan.profit / plan.tables["sales"]["revenue"].sum() < 0.12
    assert solved("coastal_mill", "Future: recession").profit < 0


def test_coastal_futures_call_for_different_systems():
    systems = {frozenset(solved("coastal_mill", future).tables["systems"]["system"]) for future in FUTURES}
    assert len(systems) >= 3


def test_coastal_mill_makes_two_of_its_eight_investments():
    assert (read("coastal_mill").table("systems")["capital_cost"] > 0).sum() == 8
    assert built(solved("coastal_mill")) == {"New woodroom", "Low-energy refiners"}


def test_coastal_mill_as_it_stands_is_profitable_and_sorting_gains_more_than_building():
    unbuilt = [status("existing=no", "off"), status("existing=yes", "required")]
    today, sorting = (solved_after("coastal_mill", changes).profit for changes in (unbuilt + UNSORTED, unbuilt))
    best = solved("coastal_mill").profit
    assert 0 < today < 0.8 * best
    assert sorting - today > best - sorting > 0


def test_the_recovery_boiler_holds_back_the_coastal_kraft_line():
    plan = solved("coastal_mill")
    shares = plan.tables["capacity"].set_index("name")["share"]
    assert shares["Liquor firing"] == pytest.approx(1)
    assert max(shares["Digesters"], shares["Bleach plant"]) < 0.9
    more = engine.Change("system_equipment", "equipment=Liquor firing", "capacity", "multiply", 1.01)
    assert solved_after("coastal_mill", [more]).profit > 1.01 * plan.profit


def test_coastal_mill_trades_power_sells_tall_oil_and_pays_for_the_carbon_in_its_gas():
    plan = solved("coastal_mill")
    bought = plan.tables["purchases"].groupby("product")["volume"].sum()
    assert bought["Power"] > sold(plan)["Power"] > 0 and "Tall oil" in sold(plan)
    carbon = plan.tables["disposal"].set_index("product").loc["Fossil CO2"]
    assert carbon["cost"] == pytest.approx(bought["Natural gas"] * 0.05 * 60) and carbon["cost"] > 0


@pytest.mark.parametrize(
    ("lever", "value", "system"),
    [
        (Lever("price"), 0.05, "New recovery boiler"),
        (Lever("price"), -0.15, "Low-energy refiners"),
        (Lever("price", "Linerboard"), 0.2, "PM1 linerboard"),
        (Lever("fibre_cost"), -0.3, "Expanded chip yard"),
        (Lever("energy_price"), 0.15, "New bark boiler"),
        (Lever("carbon_price", "Fossil CO2"), 75, "New bark boiler"),
        (Lever("discount_rate"), 0.06, "New recovery boiler"),
    ],
)
def test_a_moderate_lever_flips_a_coastal_investment(lever, value, system):
    moved = solved_after("coastal_mill", lever.changes(read("coastal_mill"), value))
    assert system in built(moved) ^ built(solved("coastal_mill"))


def test_the_coastal_hedge_adds_the_recovery_boiler():
    hedge = engine.analysis.hedge(read("coastal_mill"))
    assert built(next(iter(hedge.plans.values()))) == built(solved("coastal_mill")) | {"New recovery boiler"}
    assert hedge.figures["hedging_gain"] > 0.02 * hedge.figures["profit"]


@pytest.mark.parametrize("sample", ["coastal_mill", "three_mills"])
def test_woodrooms_and_pulping_give_back_the_mass_that_they_take(sample):
    pack = read(sample)
    products = pack.table("products").set_index("product")
    tonnes = products["tonnes_per_unit"].fillna(1).where(products["kind"] != "energy", 0)
    for route in pack.table("conversions").query("byproduct == 'Bark'").itertuples():
        assert 1 + route.byproduct_quantity == pytest.approx(route.quantity * tonnes[route.input], abs=0.011)

    def mass(table, kinds):
        rows = pack.table(table)
        rows = rows[rows["product"].map(products["kind"]).isin(kinds)]
        return (rows["quantity"] * rows["product"].map(tonnes)).groupby(rows["recipe"]).sum()

    wood, residues = mass("recipe_inputs", ["chip"]), mass("recipe_byproducts", ["residue"])
    recovered = (1 + residues.reindex(wood.index, fill_value=0)) / wood
    assert len(recovered) >= 4 and recovered.between(0.95, 1).all()


def test_the_company_closes_a_mill_then_converts_a_machine_then_burns_bark():
    plan = solved("three_mills")
    moves = roadmap(plan)
    assert [moves[system] for system in MOVES] == ["2029", "2031", "2033"]
    assert set(moves) == {*MOVES, "Falls TMP line"}
    assert list(plan.tables["sites"].query("site == 'Falls mill'")["period"]) == ["2027"]
    made = plan.tables["production"].query("system in ('PM2 newsprint', 'PM2 linerboard')")
    assert list(made["output"]) == ["Newsprint"] * 2 + ["Linerboard"] * 3


def test_the_mills_share_their_wood_and_pass_on_pulp_and_bark():
    hauled = solved("three_mills").tables["haulage"]
    assert hauled.query("period == '2027' and origin == 'Valley sawmills'")["destination"].nunique() == 3
    transfers = hauled.query("kind == 'transfer' and origin == 'River mill' and destination == 'Lake mill'")
    assert transfers.groupby("product")["period"].min().to_dict() == {"Unbleached kraft": "2031", "Bark": "2033"}


@pytest.mark.parametrize("system", MOVES)
def test_no_move_of_the_company_is_a_near_tie_with_another_period(system):
    best = solved("three_mills")
    before, after = ("off", "required") if MOVES[system] == "capital" else ("required", "off")
    planned = roadmap(best)[system]
    earlier = [during(status(f"system={system}", after), PERIODS[PERIODS.index(planned) - 1], "")]
    later = [during(status(f"system={system}", before), "", planned)]
    for changes in (earlier, later):
        assert solved_after("three_mills", changes).profit < best.profit - 4_000_000


def test_dearer_newsprint_puts_off_the_closure():
    base, dearer = (roadmap(solved("three_mills", scenario)) for scenario in (None, "Newsprint 10 % dearer"))
    assert dearer["PM3 newsprint"] > base["PM3 newsprint"]


def test_the_bark_boiler_needs_dear_carbon_and_the_conversion_needs_capital():
    assert built(solved("three_mills", "Carbon stays at $50")) == {"PM2 linerboard"}
    short = solved("three_mills", "Capital is short")
    assert not built(short) and "PM2 newsprint" in roadmap(short)


def test_the_company_hedges_by_converting_later():
    hedge = engine.analysis.hedge(read("three_mills"))
    assert (
        roadmap(next(iter(hedge.plans.values())))["PM2 linerboard"] > roadmap(solved("three_mills"))["PM2 linerboard"]
    )
    assert hedge.figures["hedging_gain"] > 0.01 * hedge.figures["profit"]


def test_starter_profit_by_hand():
    pulp = 60_000 / 2 + 40_000 / 2.5  # from spruce and from fir
    revenue = 30_000 * 800 + (pulp - 30_000) * 500
    costs = 100_000 * 55 + pulp * 200 + 30_000 * 150 + 200_000 + 5_000_000
    plan = solved("starter")
    assert options(plan) == {"Sorted"}
    assert plan.profit == pytest.approx(revenue - costs)
    assert f"| **{plan.profit:,.0f}** |" in (SAMPLES.parent / "docs" / "samples.md").read_text("utf-8")


def test_starter_stops_sorting_when_the_pulp_price_falls():
    plan = solved("starter", "Pulp price falls")
    assert options(plan) == {"Unsorted"}
    assert plan.profit == pytest.approx(30_000 * (800 - 150 - 200 - 2.5 * 50) - 5_000_000)
