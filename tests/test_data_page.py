"""The Data page's editors for format 2."""

import pytest
from pytest import approx

import engine
from tests import packs
from tests.company_packs import FORMAT_2, kraft, machines, years
from tests.test_pages import HALF_FINISHED, STUDIES, labelled, opened, quick, ran  # noqa: F401  (quick is a fixture)

OWN_LINE = "system,kind,line\nOld,pulping,A\nNew,pulping,B"
MUDDLED = HALF_FINISHED | {
    "settings": "setting,value\nformat,2\ndiscount_rate,high\ncapital_budget,some",
    "sites": "site,fixed_cost\nA,dear\nA,\nMill,\n,5",
    "systems": "system,kind,site,line,capital_cost,existing\nX,pulping,B,1,much,maybe\nX\n,pulping\nY,plup,A",
    "system_equipment": "system,equipment,capacity\nX,Hours,all\nX,,5",
    "recipe_systems": "recipe,system,speed\nKraft,X,fast\n,,1",
    "recipe_byproducts": "recipe,product,quantity\nKraft,Gone,some\nKraft,,1",
    "haulage": "origin,destination,cost\nMill,A,far\nMill,A,1\n,,2",
    "periods": "period,years\nSoon,1\nSoon,2\nLater,",
    "period_changes": "period,table,where,column,action,value\nLater,demnd,x,,,\nNever,demand,,price,add,1",
}


def data(pack, section, **query):
    return opened(pack, "pages/data.py", section=section, **query)


def held(app):
    return app.session_state["work"].pack


def press(app, label):
    return ran(labelled(app.button, label).click())


@pytest.mark.parametrize("study", [*STUDIES, "muddled", "kraft", "years"])
def test_every_editor_opens_first_and_changes_nothing(study):
    pack = (STUDIES | {"muddled": lambda: packs.pack(**MUDDLED), "kraft": kraft, "years": years})[study]()
    for section in ("Equipment", "Sites", "Forecast", *(() if study in STUDIES else ("Files", "Recipes", "Scenarios"))):
        app = data(pack, section)
        assert (app.session_state["pick:section"], held(app)) == (section, pack)
    assert held(data(pack, "Equipment", equipment_view="Speeds")) == pack


def test_a_plain_study_shows_no_extras_until_asked():
    app = data(engine.edit.upgrade(machines()), "Tables", table="systems")
    assert not {"Assumed", "Equipment", "Sites", "Forecast"} & set(app.segmented_control[0].options)
    assert {"Files", "Recipes", "Tables"} <= set(app.segmented_control[0].options)
    assert "Periods" not in labelled(app.selectbox, "Table").options and "line" not in app.dataframe[0].value
    ran(labelled(app.toggle, "More tables and columns").set_value(True))
    assert "Periods" in labelled(app.selectbox, "Table").options and "line" in app.dataframe[0].value
    assert press(app, "The years ahead").session_state["pick:section"] == "Forecast"


def test_a_new_study_is_in_format_2():
    assert held(press(data(packs.pack(), "Files"), "Start an empty study")).setting("format") == 2


@pytest.mark.parametrize("agreed", [True, False])
def test_an_upgrade_asks_before_it_renames(agreed):
    pack = machines(systems=OWN_LINE)
    app = press(data(pack, "Forecast"), "Set up the periods")
    assert held(app) == pack
    after = held(press(app, "Rename and go on" if agreed else "Cancel"))
    if agreed:
        assert list(after.table("systems")["my line"]) == ["A", "B"]
        assert engine.solve(after).profit == approx(5 * 300 * 400)
    else:
        assert after == pack


@pytest.mark.parametrize(("way", "tonnes"), [("Use it as format 2 means", 500), ("Keep it as my own", 300)])
def test_a_newer_name_has_two_ways_out(way, tonnes):
    pack = held(press(data(machines(systems=OWN_LINE), "Problems"), way))
    assert engine.check(pack) == [] and engine.solve(pack).profit == approx(tonnes * 400)


def test_a_partial_upload_is_read_in_the_studys_format():
    app = data(machines(settings=FORMAT_2), "Files")
    app.file_uploader[0].set_value([("systems.csv", OWN_LINE.encode(), "text/csv")])
    assert engine.solve(held(press(ran(app), "Accept and solve"))).profit == approx(500 * 400)


def test_rivals_are_separated_and_capital_is_priced():
    app = press(press(data(machines(), "Equipment"), "Put on separate lines"), "Edit")
    ran(labelled(app.text_input, "Discount rate, % a year").set_value("8"))
    ran(next(box for box in app.text_input if box.label.startswith("Capital\\,")).set_value("100,000"))
    assert engine.solve(held(app)).profit == approx(500 * 400 - 100_000 * 0.08 / (1 - 1.08**-20))


def test_a_line_is_added_but_never_over_another():
    app = data(machines(), "Equipment")
    for name, count in (("old", 2), ("PM2", 3)):
        app.text_input(key="new_line:2:name").set_value(name)
        systems = held(press(app, "Add the line")).table("systems")
        assert len(systems) == count and systems["kind"][0] == "pulping"
    assert systems.iloc[-1][["line", "existing"]].tolist() == ["PM2", "yes"]


def test_a_second_site_leaves_the_systems_at_the_first():
    app = data(machines(), "Sites")
    labelled(app.text_input, "The new site").set_value("South")
    assert set(held(press(app, "Add the site")).table("systems")["site"]) == {"Main mill"}
    assert app.dataframe[1].value.iloc[0, :2].tolist() == ["Trader", "Free"]


def test_a_carbon_cap_needs_no_disposal_row_beforehand():
    pack = kraft(disposal=None, periods="period\n2027\n2028")
    app = data(pack, "Forecast", topic="Carbon cap")
    assert app.dataframe[1].value.iloc[0].tolist() == ["Carbon cap", "CO2", "no limit", "no limit"]


def test_a_scenario_change_can_start_later():
    app = data(engine.edit.add_scenario(years(), "Slump"), "Scenarios")
    labelled(app.selectbox, "From period").select("2029")
    ran(labelled(app.text_input, "Value").set_value("0.5"))
    assert engine.solve(held(press(app, "Add the change")), "Slump").profit == approx(500 * (2 * 400 + 5 * 100))
    assert app.dataframe[-1].value.iloc[0, 2:].tolist() == ["600", "300", "300"]


def test_the_builder_says_what_it_carries_over():
    app = data(kraft(), "Recipes")
    app.session_state["builder"] = True
    labelled(ran(app).multiselect, "Chip grades").select("Fir")
    labelled(app.selectbox, "Add to the pulp or group").select("Pulp")
    app.session_state["builder"] = True
    assert "Steam, Digester hours, Liquor" in ran(app).info[0].value.replace("\\", "")


@pytest.mark.parametrize(
    ("pack", "label", "profit"),
    [
        (
            years(period_changes="period,table,column,action,value\n2033,demand,min_volume,set,800"),
            "Set min volume to 500 in 2033",
            7 * 500 * 400,
        ),
        (
            machines(demand="customer,group,price,min_volume\nMarket,Pulp,600,400"),
            "Put them on separate lines",
            500 * 400,
        ),
    ],
)
def test_a_conflict_is_mended_from_problems(pack, label, profit):
    app = ran(labelled(data(pack, "Problems").toggle, "Look for rows that conflict").set_value(True))
    assert engine.solve(held(press(app, label))).profit == approx(profit)
