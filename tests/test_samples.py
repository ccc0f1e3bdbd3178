"""The sample packs give the plans that docs/samples.md describes."""

from functools import cache
from pathlib import Path

import pytest

import engine

SAMPLES = Path(__file__).parents[1] / "sample_data"
PUBLISHED_PROFIT = {"Scenario 1": 178_062_213, "Scenario 2": 313_423_721, "Scenario 3": 321_706_676}
WHAT_IFS = (
    "Power up 60 %",
    "Newsprint demand halves",
    "Harbour sawmill closes",
    "Expand the chip yard",
    "Sheet everything in house",
    "Pulp prices up 20 %",
)
FUTURES = ("Future: steady markets", "Future: packaging grows", "Future: pulp boom", "Future: recession")


@cache
def solved(sample, scenario=None):
    plan = engine.solve(engine.read_pack(SAMPLES / sample), scenario=scenario)
    assert plan.status == "optimal", plan.problems
    return plan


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
    assert not solved(sample).problems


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
