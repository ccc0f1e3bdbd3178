"""Investments, timing and the roadmap, against arithmetic and against the spreadsheet functions that they follow."""

import pytest
from pytest import approx

import engine
from engine.analysis import investments, roadmap, timing
from tests import packs

# Old makes 400 t and New all 500 t, at 400 a tonne: New gains 40,000 a year.
MILL = packs.SMALLEST | {
    "settings": "setting,value\nformat,2\ndiscount_rate,8%",
    "systems": "system,kind,existing,capital_cost,life_years\nOld,pulping,yes,,\nNew,pulping,no,300000,20",
    "system_equipment": "system,equipment,capacity\nOld,Digester,400\nNew,Digester,600",
    "recipe_equipment": "recipe,equipment,usage\nKraft,Digester,1",
}
# In 2027 only 400 t sell, so New is no use until 2028.
YEARS = MILL | {
    "settings": "setting,value\nformat,2\ndiscount_rate,10%",
    "periods": "period,years,capital_budget\n2027,1,\n2028,2,400000\n2030,1,",
    "demand": "customer,group,price,max_volume\nMarket,Pulp,600,400",
    "period_changes": "period,table,where,column,action,value\n2028,demand,,max_volume,set,1000",
}
PMT = 300_000 * 0.1 / (1 - 1.1**-20)


def npv(rate, *yearly):
    return sum(cash / (1 + rate) ** (year + 1) for year, cash in enumerate(yearly))


def solved(base, **tables):
    return engine.solve(packs.pack(base, **tables), gap=1e-9)


@pytest.mark.parametrize(("capital", "in_plan"), [(300_000, True), (400_000, False)])
def test_an_investment_has_the_figures_of_a_spreadsheet(capital, in_plan):
    result = investments(solved(MILL, systems=MILL["systems"].replace("300000", str(capital))))
    (row,) = result.tables["investments"].itertuples()
    assert (row.in_plan, row.capital_cost, row.yearly_gain) == (in_plan, capital, approx(40_000))
    assert row.payback_years == approx(capital / 40_000)
    assert row.net_present_value == approx(npv(0.08, *[40_000] * 20) - capital)
    assert npv(row.internal_rate, *[40_000] * 20) == approx(capital)
    assert (row.internal_rate > 0.08) == in_plan
    assert result.figures["profit_before_capital"] == approx(200_000 if in_plan else 160_000)


def test_one_that_never_pays_has_no_payback_or_rate():
    equipment = MILL["system_equipment"].replace("600", "300")
    result = investments(solved(MILL, system_equipment=equipment))
    table = result.tables["investments"]
    assert table["yearly_gain"].tolist() == [approx(-40_000)]
    assert table[["payback_years", "internal_rate"]].isna().all(axis=None)
    assert "would lose $40,000 a year" in result.summary[0]


def test_one_beyond_the_budget_says_so():
    result = investments(solved(MILL, settings=MILL["settings"] + "\ncapital_budget,1000"))
    assert result.summary == ["New, left out: no plan is possible with it, within the budgets and limits."]


def test_with_periods_the_npv_is_the_difference_between_the_plans():
    (row,) = investments(solved(YEARS)).tables["investments"].itertuples()
    assert (row.period, row.yearly_gain) == ("2028", approx(40_000))
    assert row.net_present_value == approx(npv(0.1, 0, *[40_000 - PMT] * 3))
    residual = npv(0.1, *[PMT] * 17)
    assert npv(row.internal_rate, -300_000, 40_000, 40_000, 40_000 + residual) == approx(0, abs=1e-4)


def test_the_cash_flow_gives_the_profit():
    plan = solved(YEARS)
    result = roadmap(plan)
    cash = result.tables["cash_flow"]
    assert cash["year"].tolist() == ["2027", "2028", "2029", "2030"]
    assert cash["capital_cost"].tolist() == [0, 300_000, 0, 0]
    assert result.figures["residual_value"] == approx(npv(0.1, *[PMT] * 17))
    at_end = npv(0.1, *(cash["operating_profit"] + cash["residual_value"]))
    assert at_end - 1.1 * npv(0.1, *cash["capital_cost"]) == approx(plan.profit) == cash["present_value"].sum()
    assert result.summary[0] == "Replace Old with New in 2028 for $300,000."
    assert result.summary[-1] == "The plan uses 75 % of the budget of 2028."
    assert result.tables["timeline"]["system"].tolist() == ["Old", "New", "New"]


def test_part_years_add_up_too():
    plan = solved(YEARS, periods="period,years\n2027,0.5\n2028,2.25")
    assert roadmap(plan).tables["cash_flow"]["present_value"].sum() == approx(plan.profit)


def test_each_move_is_priced_earlier_later_and_never():
    (row,) = timing(solved(YEARS)).tables["timing"].itertuples()
    assert row.loss_if_earlier == approx(npv(0.1, PMT))
    assert row.loss_if_later == approx(npv(0.1, 0, *[40_000 - PMT] * 2))
    assert row.loss_if_never == approx(npv(0.1, 0, *[40_000 - PMT] * 3))


def test_a_timing_that_the_budget_forbids_is_not_possible():
    result = timing(solved(YEARS, periods=YEARS["periods"].replace("2027,1,", "2027,1,0")))
    assert "Doing it in 2027 isn't possible." in result.summary[0]
    assert result.status == "optimal"


def test_idling_and_closing_are_moves():
    # Running earns 160,000 - 50,000, then nothing - 50,000, in which idling for 10,000 is better.
    systems = "system,kind,existing,fixed_cost,idle_cost,closure_cost,life_years\nOld,pulping,yes,50000,10000,4000,1"
    changes = "".join(f"\n{period},demand,,price,set,{price}" for period, price in (("B", 0), ("C", 600), ("D", 0)))
    plan = solved(
        MILL,
        settings="setting,value\nformat,2",
        systems=systems,
        system_equipment="system,equipment,capacity\nOld,Digester,400",
        periods="period\nA\nB\nC\nD",
        period_changes="period,table,where,column,action,value" + changes,
    )
    assert roadmap(plan).summary == ["Idle Old in B.", "Restart Old in C.", "Close Old in D for $4,000."]
    never = timing(plan).tables["timing"]["loss_if_never"].tolist()
    assert never == approx([50_000 - 10_000, 110_000 - 10_000, 50_000 - 4_000])


@pytest.mark.parametrize("question", [roadmap, timing])
def test_a_plan_for_one_year_has_no_roadmap(question):
    with pytest.raises(engine.PackError, match="needs periods"):
        question(solved(MILL))


def test_a_scenario_may_cut_the_budgets_from_a_period_on():
    changes = "scenario,table,column,action,value,from_period\nLean,periods,capital_budget,set,0,2028"
    plan = engine.solve(packs.pack(YEARS, scenarios="scenario\nLean", scenario_changes=changes), "Lean")
    assert plan.tables["periods"]["capital_budget"].fillna(-1).tolist() == [-1, 0, 0]
    assert plan.profit == approx(npv(0.1, *[160_000] * 4))  # building a year early would lose more than it gains
