"""Forecasts as rows of numbers, and the periods that they run over."""

import math

import pytest
from pytest import approx

import engine
from engine import edit
from tests import packs
from tests.company_packs import years

PRICE = "demand", "group=Pulp", "price"
BY_HAND = "period,table,where,column,action,value\n2029,demand,group=Pulp,price,multiply,1.1"


def values(pack, *aim):
    return edit.forecast(pack, *(aim or PRICE)).to_numpy().tolist()


@pytest.mark.parametrize("trend", ["falls 4 % a year", "Down by 4,0% p.a.", "-4%", "−4 % per year", -0.04])
def test_a_trend_compounds_by_the_years_to_each_start(trend):
    pack = edit.set_forecast(years(), *PRICE, trend=trend)
    prices = [600, 600 * 0.96**2, 600 * 0.96**6]
    assert values(pack) == [approx(prices)]
    assert engine.check(pack) == []
    # 500 t a year, which cost 200 each.
    assert engine.solve(pack).profit == approx(sum(500 * (p - 200) * n for p, n in zip(prices, (2, 4, 1))))


def test_a_trend_follows_the_base_and_replaces_the_last_one():
    pack = edit.set_forecast(edit.set_forecast(years(), *PRICE, trend=-0.5), *PRICE, trend="rises 10 %")
    pack = edit.put_row(pack, "demand", customer="Market", group="Pulp", price=100)
    assert values(pack) == [approx([100, 121, 100 * 1.1**6])]


@pytest.mark.parametrize("trend", ["", "4", "falls", "falls -4 %", "falls 100 %", "falls 4 % a month", math.nan])
def test_an_unclear_trend_is_refused(trend):
    with pytest.raises(engine.PackError, match="trend"):
        edit.set_forecast(years(), *PRICE, trend=trend)


def test_changes_written_by_hand_show_and_stay():
    pack = years(period_changes=BY_HAND)
    own = pack.table("period_changes")
    assert values(pack) == [[600, 660, 660]]
    typed = edit.set_forecast(pack, *PRICE, {"2029": "612,5"})
    assert values(typed) == [[600, 612.5, 660]]
    trended = edit.set_forecast(typed, *PRICE, trend=-0.1)
    assert values(trended) == [approx([600, 600 * 0.9**2, 600 * 0.9**6])]
    assert trended.table("period_changes")[own.columns][:1].equals(own)
    for back in (edit.set_forecast(trended, *PRICE), edit.set_forecast(typed, *PRICE, {"2029": ""})):
        assert back.table("period_changes")[own.columns].equals(own)


def test_a_typed_value_holds_over_a_change_on_top_and_under_a_scenario():
    pack = years(period_changes="period,table,column,action,value,on_top\n2029,demand,price,add,50,yes")
    pack = edit.set_forecast(pack, *PRICE, {"2029": 500})
    assert values(pack) == [[600, 500, 650]]
    assert values(edit.apply(pack, [engine.Change(*PRICE, "multiply", 2)])) == [[1200, 1000, 1300]]


def test_a_trend_moves_the_exceptions_to_a_price():
    pack = edit.set_forecast(years(prices="customer,product,price\nMarket,Pulp,700"), *PRICE, trend=0.1)
    assert [row[1] for row in values(pack)] == approx([600 * 1.21, 700 * 1.21])
    assert list(edit.forecast(pack).index.get_level_values("table")) == ["demand", "prices"]


def test_limits_and_bad_values():
    aim = "demand", "", "max_volume"
    lifted = edit.set_forecast(years(), *aim, {"2027": "No limit", "2033": "2,000"})
    assert values(lifted, *aim) == [[math.inf, 10000, 2000]]
    with pytest.raises(engine.PackError, match="no figure in 2027"):
        edit.set_forecast(lifted, *aim, trend=-0.04)
    for text, message in (("lots", "'lots' in 2029 is not"), ("-5", "below 0"), ("5%", "not a plain number")):
        with pytest.raises(engine.PackError, match=message):
            edit.set_forecast(years(), *aim, {"2029": text})


def test_new_periods_keep_values_in_their_years_and_redo_trends():
    cost = "purchases", "", "cost"
    pack = edit.set_forecast(edit.set_forecast(years(), *PRICE, trend=-0.04), *cost, {"2029": 55, "2033": 60})
    pack = edit.set_periods(pack, 2027, 8, 1, "1,000,000")
    assert values(pack) == [approx([600 * 0.96**year for year in range(8)])]
    assert values(pack, *cost) == [[50, 50, 55, 55, 55, 55, 60, 60]]
    assert set(pack.table("periods")["capital_budget"]) == {1e6}
    assert engine.solve(edit.set_periods(pack, 2027, 0)).profit == approx(200_000)


def test_periods_upgrade_a_pack_and_never_strand_a_change():
    assert engine.solve(edit.set_periods(packs.pack(), 2030, 2, 3)).profit == approx(6 * 200_000)
    with pytest.raises(engine.PackError, match="2029 would go"):
        edit.set_periods(years(period_changes=BY_HAND), 2027, 3, 5)
    with pytest.raises(engine.PackError, match="above 50"):
        edit.set_periods(years(), 2027, 51)
