"""Renaming, copying, deleting, writing and saving packs of format 2."""

import pytest
from pytest import approx

import engine
from engine import edit
from engine.pack.problems import errors
from engine.pack.schema import HOMES
from tests import packs
from tests.company import COMPANY, NET_PRESENT_VALUE, company
from tests.random_companies import company as random_company
from tests.random_mills import as_pack

THINGS = [(kind, name) for kind in HOMES for name in edit.names(company(), kind)]


def mentions(pack, name):
    return {table for table in pack.tables if pack.table(table).astype(str).stack().str.contains(name, na=False).any()}


@pytest.mark.parametrize(("kind", "name"), THINGS)
def test_a_new_name_changes_no_profit(kind, name):
    renamed = edit.rename(company(), kind, name, "Other")
    plan = engine.solve(renamed, edit.names(renamed, "scenario")[0], gap=1e-9)
    assert plan.profit == approx(NET_PRESENT_VALUE - 1000 / 1.1**2 - 1000 / 1.1**3), plan.problems
    assert name not in edit.names(renamed, kind)


@pytest.mark.parametrize(
    ("kind", "name", "tables"),
    [
        ("site", "South", {"sites", "systems", "haulage", "transport", "period_changes", "scenario_changes"}),
        ("period", "Later", {"periods", "period_changes", "scenario_changes"}),
        ("product", "CO2", {"products", "purchases", "recipe_byproducts", "disposal", "period_changes"}),
        ("supplier", "Utility", {"purchases", "haulage"}),
    ],
)
def test_a_name_is_followed_into_every_table(kind, name, tables):
    renamed = edit.rename(company(), kind, name, "Other")
    assert (mentions(renamed, "Other"), mentions(renamed, name)) == (tables, set())


@pytest.mark.parametrize(("kind", "name"), [("site", "North"), ("supplier", "Utility"), ("converter", "Cutter")])
def test_a_place_that_hauls_can_t_take_another_s_name(kind, name):
    """The haulage rows of the two could never be told apart again."""
    with pytest.raises(engine.PackError, match="'Forest' is the name of a source"):
        edit.rename(company(), kind, name, "Forest")


def test_a_supplier_that_shares_a_source_s_name_leaves_its_transport_alone():
    pack = packs.pack(
        packs.SMALLEST_2,
        sites="site\nTrader",
        transport="customer,product,origin,cost\nMarket,Pulp,Trader,5",
    )
    assert edit.rename(pack, "supplier", "Trader", "Dealer").table("transport")["origin"].tolist() == ["Trader"]


@pytest.mark.parametrize(("kind", "name"), THINGS)
def test_deleting_leaves_a_sound_pack(kind, name):
    left = edit.delete(company(), kind, name)
    assert name not in edit.names(left, kind)
    assert errors(engine.check(left)) == []


@pytest.mark.parametrize(("kind", "name"), [thing for thing in THINGS if thing[0] != "group"])
def test_copying_leaves_a_sound_pack(kind, name):
    copied = edit.copy(company(), kind, name, "Other")
    assert {name, "Other"} <= set(edit.names(copied, kind))
    assert errors(engine.check(copied)) == []


@pytest.mark.parametrize("seed", [4, 6, 10])
def test_random_companies_stay_sound(seed):
    pack = as_pack(random_company(seed))
    for kind in ("site", "period", "supplier", "system", "product"):
        name = edit.names(pack, kind)[-1]
        for edited in (
            edit.rename(pack, kind, name, "Other"),
            edit.copy(pack, kind, name, "Other"),
            edit.delete(pack, kind, name),
        ):
            assert errors(engine.check(edited)) == [], (kind, name)


def test_deleting_a_by_product_keeps_what_gave_it():
    left = edit.delete(company(), "product", "CO2")
    assert edit.names(left, "recipe") == ["Kraft", "Sheet", "Burn"]
    assert left.table("purchases")[["byproduct", "byproduct_quantity"]].isna().all(axis=None)
    saved = 250 * (25 / 1.1 + 50 / 1.1**2 + 50 / 1.1**3)
    assert engine.solve(left, gap=1e-9).profit == approx(NET_PRESENT_VALUE + saved)


def test_deleting_a_site_takes_its_systems_and_opens_no_free_way():
    left = edit.delete(company(), "site", "North")
    assert edit.names(left, "system") == ["PM1", "PM2", "PM3"]
    haulage = left.table("haulage").set_index(["origin", "destination"])
    assert haulage.loc[("Forest", "South"), "max_volume"] == 0


def test_deleting_a_period_keeps_the_changes_that_last_beyond_it():
    pack = packs.pack(
        packs.SMALLEST_2,
        periods="period\n2030\n2031\n2032",
        period_changes="period,table,where,column,action,value,to_period\n2031,demand,,price,add,100,\n"
        "2030,demand,,price,add,10,2031\n2031,demand,,price,add,1,2031",
        scenarios="scenario\nWeak",
        scenario_changes="scenario,table,where,column,action,value,from_period\nWeak,demand,,price,add,-50,2031",
    )
    assert engine.solve(edit.delete(pack, "period", "2031"), "Weak").profit == approx(500 * (410 + 450))


def test_a_copied_supplier_hauls_as_the_first_does():
    haulage = edit.copy(company(), "supplier", "Utility", "Other").table("haulage")
    assert haulage.loc[haulage["origin"] == "Other", ["destination", "cost"]].to_numpy().tolist() == [["South", 1]]


@pytest.mark.parametrize("format", ["zip", "xlsx"])
@pytest.mark.parametrize("seed", [None, 4, 6])
def test_a_pack_reads_back_cell_for_cell(tmp_path, format, seed):
    pack = company() if seed is None else as_pack(random_company(seed))
    (path := tmp_path / f"pack.{format}").write_bytes(engine.write_pack(pack, format))
    back = engine.read_pack(path)
    assert back == pack
    assert errors(engine.check(back)) == []


def test_a_study_keeps_its_format_through_an_upgrade_and_its_undoing(tmp_path):
    store = engine.Store(tmp_path)
    study = store.save(store.create(packs.pack()), edit.upgrade(packs.pack()), "upgrade")
    study = engine.Store(tmp_path).open(store.save(study, company()).id)
    assert study.pack == company() and set(study.pack.tables) >= set(COMPANY)
    assert engine.solve(study.pack, gap=1e-9).profit == approx(NET_PRESENT_VALUE)
    study = store.undo(study)
    assert (study.pack, study.pack.setting("format")) == (edit.upgrade(packs.pack()), 2)
    study = store.undo(study)
    assert (study.pack, study.pack.setting("format")) == (packs.pack(), 1)
