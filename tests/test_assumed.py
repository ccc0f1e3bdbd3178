"""Assumed figures: their marks, their ranking, and how workbooks, reports and pages show them."""

import io

import openpyxl
import pytest
from pytest import approx

import engine
from engine import edit
from tests import packs
from tests.test_new_mill import PINES, liner
from tests.test_pages import labelled, opened, quick, ran  # noqa: F401  (quick is a fixture)

PRICE = "demand", "customer=Paper buyers;group=Linerboard", "price"


def cells(pack):
    return {(row.table, row.where, row.column) for row in edit.assumed(pack).itertuples()}


def priced(pack, price):
    return edit.put_row(pack, "demand", customer="Paper buyers", group="Linerboard", price=price)


def test_only_what_the_user_gave_is_not_assumed():
    speed = "recipe_systems", "recipe=Linerboard;system=PM1", "speed"
    share = "sorting_grades", "source=Forest;option=By species;product=Jack pine logs", "share"
    vague, exact = liner(machines=[{"papers": "Linerboard"}]), liner(sources=[PINES | {"shares": "60/40"}])
    assert {PRICE, speed, share} <= cells(vague)
    assert {PRICE, speed, share} & cells(exact) == {PRICE}
    assert edit.assumed(packs.pack()).empty


def test_a_figure_is_assumed_until_it_is_changed_or_confirmed():
    pack = liner()
    assert cells(pack) - cells(priced(pack, 800)) == {PRICE}
    kept, replaced = edit.confirm(pack, *PRICE), edit.confirm(pack, *PRICE, "812,5")
    assert cells(kept) == cells(replaced) == cells(pack) - {PRICE}
    assert kept.table("demand").equals(pack.table("demand")) and replaced.table("demand")["price"][0] == 812.5
    with pytest.raises(engine.PackError, match=r"'dear' for 'Price of Linerboard to Paper buyers' is not"):
        edit.confirm(pack, *PRICE, "dear")
    with pytest.raises(engine.PackError, match="not an assumed figure"):
        edit.confirm(kept, *PRICE)


@pytest.mark.parametrize("kind", ["product", "group", "recipe", "system", "equipment", "source", "option", "customer"])
def test_marks_follow_renaming(kind):
    pack = renamed = liner()
    for name in edit.names(pack, kind):
        renamed = edit.rename(renamed, kind, name, f'{name}; "new"')
    assert edit.assumed(renamed)["value"].tolist() == edit.assumed(pack)["value"].tolist()
    assert cells(renamed) != cells(pack)


def test_marks_follow_copying_and_deleting():
    pack = liner()
    copied = edit.copy(pack, "system", "PM2", "PM3")
    assert cells(copied) - cells(pack) == {
        ("systems", "system=PM3", "fixed_cost"),
        ("system_equipment", "system=PM3;equipment=Machine hours", "capacity"),
    }
    assert edit.delete(copied, "system", "PM3") == pack


def test_a_scaled_figure_stays_assumed_in_a_scenario_and_a_stated_one_does_not():
    pack = liner()
    for action, value, expected in (("multiply", 1.1, cells(pack)), ("set", 900, cells(pack) - {PRICE})):
        changed = edit.add_changes(edit.add_scenario(pack, "Boom"), "Boom", [engine.Change(*PRICE, action, value)])
        assert cells(engine.solve(changed, "Boom").pack) == expected


def test_marks_survive_files_and_the_store():
    pack, store = liner(), engine.Store()
    copies = [engine.read_pack({f"mill.{kind}": engine.write_pack(pack, kind)}) for kind in ("zip", "xlsx")]
    for copy in (*copies, store.open(store.create(pack).id).pack):
        assert (copy, cells(copy), engine.check(copy)) == (pack, cells(pack), [])


def test_the_ranking_is_by_a_tenth_either_way():
    pack = liner()
    answer = engine.analysis.assumptions(engine.solve(pack))
    table = answer.tables["assumptions"].set_index("what")
    assert len(table) == len(cells(pack)) and table["profit_effect"].is_monotonic_decreasing
    assert table.index[0] == "Price of Linerboard to Paper buyers" and table["unit"].iloc[0] == "$/t"
    changes = table[["profit_change_if_lower", "profit_change_if_higher"]]
    assert changes.iloc[0].tolist() == approx([-77 * 500_000, 77 * 500_000])
    assert changes.loc["Fixed cost of PM1"].tolist() == approx([4 * 300_000, -4 * 300_000])
    assert table["profit_effect"]["Cost of Jack pine logs from Forest, By species"] == 0


def test_the_template_has_the_mills_sheets_shaded_and_takes_figures_back():
    pack = liner()
    book = openpyxl.load_workbook(io.BytesIO(engine.write_pack(pack, "xlsx", spare_sheets=False)))
    assert set(book.sheetnames[1:]) == {name for name in pack.tables if pack.row_numbers(name)}
    shaded = [cell for sheet in book for row in sheet for cell in row if cell.fill.fgColor.rgb.endswith("FFF2CC")]
    assert len(shaded) == len(cells(pack)) and book["demand"]["C2"] in shaded
    rules = [rule for sheet in book for rule in sheet.data_validations.dataValidation if "!" in (rule.formula1 or "")]
    assert {rule.formula1.split("!")[0].strip("'") for rule in rules} <= set(book.sheetnames)
    rule = next(rule for rule in book["demand"].data_validations.dataValidation if rule.promptTitle == "group")
    sheet, place = rule.formula1.split("!")
    assert {"Linerboard", "Softwood chips"} <= {
        cell.value for (cell,) in book[sheet.strip("'")][place.replace("$", "")]
    }
    book["demand"]["C2"] = 800
    book.save(buffer := io.BytesIO())
    assert cells(edit.merge(pack, engine.read_pack({"mill.xlsx": buffer.getvalue()}))) == cells(pack) - {PRICE}
    blank = openpyxl.load_workbook(io.BytesIO(engine.write_pack(edit.upgrade(engine.Pack()), "xlsx")))
    assert "assumed_figures" not in blank


def test_both_reports_list_what_is_assumed():
    pack = edit.confirm(liner(), *PRICE)
    plan, words = engine.solve(pack), f"rests on {len(cells(pack))} assumed figures"
    page = engine.write_report(plan).decode()
    assert words in page and "Freight on Linerboard" in page and "Price of Linerboard" not in page
    assert ">≈ 550,000<" in page and ">770.00<" in page
    book = openpyxl.load_workbook(io.BytesIO(engine.write_report(plan, "xlsx")))
    assert any(words in str(cell.value) for cell in book["Summary"]["B"])
    rows = list(book["Assumed figures"].values)[1:]
    assert len(rows) == len(cells(pack)) and ("Freight on Linerboard to Paper buyers", 50, "$/t") in rows


@pytest.mark.slow
def test_the_editors_mark_what_is_assumed():
    pack = priced(liner(machines=[{"papers": "Linerboard"}]), 800)
    shown = opened(pack, "pages/data.py", section="Tables", table="demand").dataframe[0].value
    assert shown.loc[0, ["price", "transport_cost"]].tolist() == ["800", "≈ 50"]
    speeds = opened(pack, "pages/data.py", section="Equipment", equipment_view="Speeds", stage="papermaking")
    assert f"≈ {350_000 / 8000}" in speeds.dataframe[0].value.to_numpy()
    field = labelled(opened(pack, "pages/data.py", section="Files").text_input, "Overhead cost")
    assert field.value == "≈ 12,200,000"  # $35 for each of 350,000 t, to three digits
    retyped = ran(field.set_value("12,200,000")).session_state["work"].pack
    assert cells(pack) - cells(retyped) == {("settings", "setting=overhead_cost", "value")}
    for section in ("Sorting", "Recipes", "Equipment"):
        assert opened(pack, "pages/data.py", section=section).session_state["work"].pack == pack


@pytest.mark.slow
def test_figures_can_be_replaced_while_the_data_has_errors():
    app = opened(edit.put_row(liner(), "recipes", recipe="Half done"), "pages/data.py", section="Assumed")
    ran(app.text_input[0].set_value("1,000,000"))
    assert app.session_state["work"].pack.setting("overhead_cost") == 1_000_000


@pytest.mark.slow
def test_the_questions_stay_when_they_are_refused():
    app = opened(packs.pack(), "pages/new_mill.py")
    ran(labelled(app.selectbox, "Pulp").set_value("TMP"))
    ran(labelled(app.button, "Build and solve").click())
    assert "needs wood" in app.error[0].value and labelled(app.selectbox, "Pulp").value == "TMP"
