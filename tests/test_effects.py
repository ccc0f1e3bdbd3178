"""Each input's own effect in a stress test. The mill makes 500 t of pulp at 600 from 1,000 t of chips at 50."""

import html

from pytest import approx

import engine
from engine.analysis import stress
from engine.analysis.decisions import Outcome
from engine.analysis.effects import _end
from engine.charts import drivers_chart
from engine.cli.output import analysis_lines
from tests import packs
from tests.test_hedge import MILL
from tests.test_stress import CONTRACT, SUPPLY, ranged

CHANGES = ["profit_change_at_low", "profit_change_at_high"]


def changes(table):
    return dict(zip(table.iloc[:, 0], table[CHANGES].to_numpy().tolist()))


def test_inputs_in_lockstep_are_told_apart():
    rows = (
        "price,Pulp,,-0.1,0,0.2,Market,1",
        "input_cost,,Chips,-0.1,0,0.4,market,1",
        "input_cost,,Bark,-0.1,0,0.1,Market,1",
    )
    tables = {"products": packs.SMALLEST["products"] + "\nBark,chip"}
    tables["purchases"] = packs.SMALLEST["purchases"] + "\nTrader,Bark,10,1000"
    result = stress(ranged(*rows, **tables), draws=10)
    assert result.tables["drivers"]["correlation"].tolist() == approx([1, 1, 1])
    assert changes(result.tables["own_effects"]) == {
        "Price of Pulp": approx([-0.1 * 300_000, 0.2 * 300_000]),
        "Cost of Chips": approx([0.1 * 50_000, -0.4 * 50_000]),
        "Cost of Bark": [0, 0],
    }
    assert changes(result.tables["common_causes"]) == {"Market": approx([-30_000 + 5_000, 60_000 - 20_000])}
    text = "\n".join(analysis_lines(result))
    assert "most is Price of Pulp (−$30,000 at −10 %, +$60,000 at +20 %)" in text
    assert "common cause is 'Market'" in text and "No effect alone, at either end of the range: Cost of Bark." in text
    low, high = drivers_chart(result).data
    assert [html.unescape(label) for label in low.text] == ["−$30,000", "+$5,000", "$0", "−$25,000"]
    assert high.x == approx([60, -20, 0, 40])


def test_a_negative_strength_moves_against_its_cause():
    result = stress(ranged("input_cost,,Chips,-0.1,0,0.2,Wood,1", "input_supply,,Chips,-0.5,0,0.1,Wood,-1"), draws=2)
    low, high = 550 * (500 - 2 * 45), 250 * (500 - 2 * 60)
    assert changes(result.tables["common_causes"]) == {"Wood": approx([low - 200_000, high - 200_000])}


def test_an_end_without_a_plan_is_said_so():
    """Half the chips make 250 t, and the contract is for 400."""
    result = stress(ranged(SUPPLY, demand=CONTRACT), draws=2)
    (row,) = result.to_dict()["own_effects"]
    assert (row["status_at_low"], row[CHANGES[0]], row[CHANGES[1]]) == ("infeasible", None, approx(250 * 400))
    assert "No plan is possible with these commitments for Supply of Chips at its low." in result.summary
    assert drivers_chart(result).data[0].text == ("no possible plan",)


def test_effects_hold_the_commitments():
    """The small line is full at 100 t, so more demand adds nothing, though a larger line would pay."""
    result = stress(ranged("demand,Pulp,,-0.5,0,4,,", base=MILL), draws=2)
    assert changes(result.tables["own_effects"]) == {"Demand for Pulp": approx([-50 * 400, 0])}


def test_without_a_plan_today_nothing_is_measured():
    """The small line can't make the 400 t of the contract."""
    small = engine.solve(packs.pack(MILL))
    result = stress(ranged("price,Pulp,,-0.1,0,0.1,,", base=MILL, demand=CONTRACT), small, 2)
    assert result.figures["profit_today"] is None and "no plan at today's figures" in result.summary[-1]
    assert not drivers_chart(result).data


def test_a_change_within_the_gaps_is_no_effect():
    today = Outcome("optimal", 1000, 1010)
    assert _end(today, Outcome("optimal", 1005, 1005)) == ("optimal", 0, True)
    assert _end(today, Outcome("optimal", 1015, 1015)) == ("optimal", 15, False)
