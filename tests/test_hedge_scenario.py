"""A hedge under a chosen scenario. The mill and its profits are those of test_hedge."""

import pytest
from pytest import approx

import engine
from engine.analysis import hedge
from tests import packs
from tests.test_cli import run
from tests.test_hedge import MILL, changed, chosen, mill

DEAR, BASE = "Dear,demand,,price,add,10", "Common,demand,,price,add,1"


def scenarios(slump="", boom="", dear=""):
    return f"scenario,probability,based_on\nSlump,0.5,{slump}\nBoom,0.5,{boom}\nDear,,{dear}\nCommon,,"


@pytest.mark.parametrize(
    ("bases", "slump_rise", "boom_rise", "words"),
    [
        ({}, 10, 10, "on top of every future"),
        ({"dear": "Common"}, 11, 11, "on top of every future"),
        ({"dear": "Common", "boom": "Common"}, 11, 11, "on top of every future"),
        ({"boom": "Common"}, 10, 11, "on top of every future"),
        ({"boom": "Dear"}, 10, 10, "already the base of 'Boom'"),
        ({"dear": "Boom"}, 10, 10, "inherits from the future 'Boom'"),
        ({"dear": "Boom", "boom": "Common"}, 10, 11, "inherits from the future 'Boom'"),
    ],
)
def test_the_scenario_reaches_every_future_once(bases, slump_rise, boom_rise, words):
    """The medium line costs 35,000, and sells 100 t in the slump and 300 t in the boom."""
    result = hedge(mill(DEAR, BASE, scenarios=scenarios(**bases)), scenario="dear")
    profits = [100 * (400 + slump_rise) - 35_000, 300 * (400 + boom_rise) - 35_000]
    assert result.tables["futures"]["profit"].tolist() == approx(profits)
    assert (result.figures["scenario"], result.figures["scenario_use"]) == ("Dear", "on_every_future")
    assert words in result.summary[1]


def test_a_scenario_that_is_a_future_gives_only_the_base_plan():
    result = hedge(mill(), scenario="Boom")
    assert (result.figures["profit"], result.figures["hedging_gain"]) == approx((45_000, 45_000 - 20_000))
    assert result.figures["scenario_use"] == "is_a_future" and "one of the futures" in result.summary[1]


def test_drawn_futures_get_the_scenario_once():
    pack = mill(DEAR, scenarios=scenarios(), ranges="input,low,likely,high\ndemand,0,0,0")
    result = hedge(pack, draws=2, fresh_draws=0, scenario="Dear")
    assert (result.figures["profit"], result.figures["scenario_use"]) == (approx(100 * 410 - 10_000), "drawn_around")


@pytest.mark.parametrize(
    ("rows", "table"),
    [
        (["Slump,demand,,max_volume,set,50", "Dear,demand,,min_volume,set,80"], "demand"),
        (["Slump,demand,,customer,set,Other", "Dear,demand,customer=Market,price,add,1"], "scenario_changes"),
    ],
)
def test_a_clash_names_the_scenario_and_the_future(rows, table):
    with pytest.raises(engine.PackError, match="scenario 'Dear' on top of the future 'Slump'") as caught:
        hedge(mill(*rows, scenarios=scenarios()), scenario="Dear")
    assert caught.value.problems[0].table == table


def test_the_hedged_stress_test_keeps_to_the_scenario(tmp_path):
    """Without the medium line, the small one's 30,000 beats the large one's mean of 20,000."""
    tables = changed("Dear,systems,system=Medium,status,set,off")
    tables |= {"scenarios": scenarios(), "ranges": "input,low,likely,high\ndemand,0,1,2"}
    assert chosen(hedge(packs.pack(MILL, **tables), scenario="Dear")) == ["Small"]
    folder = packs.folder(tmp_path, MILL, **tables)
    code, answer = run("stress", folder, "--hedged", "--scenario", "Dear", "--draws", "2", "--json")
    assert (code, answer["mean_profit"]) == (0, approx(30_000))
