"""Furnishes and markets as matrices, and the picture of a mill's routes."""

import math

import pytest
from pytest import approx

import engine
from engine import edit
from engine.checks.routes import stranded
from engine.pack.mill import mill_of
from tests import packs
from tests.test_pages import HALF_FINISHED
from tests.test_questions import MACHINE


def test_a_furnish_is_in_percent_and_leaves_other_inputs_alone():
    pack = packs.pack(MACHINE)
    assert edit.matrix(pack, "furnish").to_dict("index") == {"Paper": {"Pulp": 80}, "Board": {"Pulp": 80}}
    pack = edit.set_in_matrix(
        edit.set_in_matrix(pack, "furnish", "Paper", "Pulp", "92,5 %"), "furnish", "Board", "Pulp", None
    )
    assert pack.table("recipe_inputs").values.tolist() == [["Kraft", "Chips", 2], ["Paper", "Pulp", 0.925]]


def test_a_price_opens_a_market_and_a_blank_removes_it():
    pack = edit.set_in_matrix(packs.pack(), "price", "Far", "Pulp", "700")
    assert edit.matrix(pack, "max_volume")["Pulp"].tolist() == [10_000, math.inf]
    pack = edit.set_in_matrix(pack, "max_volume", "far", "Pulp", "100")
    assert engine.solve(pack).profit == approx(100 * 500 + 400 * 400)
    assert (
        edit.matrix(edit.set_in_matrix(pack, "max_volume", "Far", "Pulp", "no limit"), "max_volume").iloc[1, 0]
        == math.inf
    )
    assert edit.set_in_matrix(pack, "price", "Far", "Pulp", "") == packs.pack()


@pytest.mark.parametrize(
    ("name", "row", "value", "words"),
    [
        ("price", "Market", "dear", "not a plain number"),
        ("max_volume", "Market", "-1", "below 0"),
        ("max_volume", "Far", "5", "give that first"),
        ("cost", "Market", "5", "no matrix"),
    ],
)
def test_a_bad_cell_is_refused(name, row, value, words):
    with pytest.raises(engine.PackError, match=words):
        edit.set_in_matrix(packs.pack(), name, row, "Pulp", value)


def test_what_is_stranded_is_named_with_its_reason():
    pack = packs.pack(
        products="product,kind\nChips,chip\nBirch,chip\nPulp,pulp\nClay,non_fibre\nPaper,paper",
        purchases="supplier,product,cost\nTrader,Chips,50\nTrader,Birch,50",
        recipes="recipe,output,variable_cost\nKraft,Pulp,100\nSheet,Paper,5",
        recipe_inputs="recipe,product,quantity\nKraft,Chips,2\nSheet,Pulp,0.9\nSheet,Clay,0.1",
        demand="customer,group,price\n<b>Market</b>,Paper,600",
    )
    assert stranded(mill_of(pack)) == {
        "Birch": "nothing that is sold uses it, and nobody buys it",
        "Clay": "nothing supplies or makes it",
        "Paper": "Sheet lacks Clay",
    }
    marks = {trace.name: set(trace.text) for trace in engine.charts.routes_chart(pack).data if trace.name}
    assert marks == {
        "Connected": {"Trader", "Chips", "Pulp", "&lt;b&gt;Market&lt;/b&gt;"},
        "Stranded": {"Birch", "Clay", "Paper"},
    }


@pytest.mark.parametrize("name", engine.samples())
def test_no_sample_has_anything_stranded(name):
    assert stranded(mill_of(engine.read_pack(engine.samples()[name]))) == {}


def test_a_pack_with_errors_has_a_picture_and_matrices():
    pack = packs.pack(**HALF_FINISHED)
    assert any("Chips" in (trace.text or ()) for trace in engine.charts.routes_chart(pack).data)
    assert edit.matrix(pack, "price").index.tolist() == ["Market"] and edit.matrix(pack, "furnish").empty
