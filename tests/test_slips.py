"""Ordinary slips in ordinary files: each is read as it was meant, or is said."""

import io
import zipfile

import pytest

import engine
from engine.pack import numbers
from tests import packs

DEMAND = "customer,group,price,transport_cost,min_volume,max_volume\n"
BUY, INPUTS = "supplier,product,cost,max_volume\n", "recipe,product,quantity\n"
CHANGES = "scenario,table,where,column,action,value\n"
MILL = packs.SMALLEST | {
    "purchases": BUY + "Yard,Chips,50,10000",
    "demand": DEMAND + "Near,Pulp,500,20,,1000\nFar,Pulp,400,50,,2000",
}
NEAR, FAR = 1000 * (500 - 20 - 200), 2000 * (400 - 50 - 200)
CONTINENTAL = "customer;group;price;transport_cost;max_volume\nNear;Pulp;500,00;20;1.000\nFar;Pulp;400,00;50;2.000"


def mill(**tables):
    return packs.pack(MILL, **tables)


def with_change(change, head=CHANGES, **tables):
    return mill(scenarios="scenario\nS", scenario_changes=head + change, **tables)


def said(pack):
    return [(problem.severity, problem.table, problem.column) for problem in engine.check(pack)]


def only_warning(pack, words, scenario=None):
    plan = engine.solve(pack, scenario)
    assert plan.status == "optimal"
    assert [words in problem.message for problem in plan.problems] == [True], plan.problems
    return plan.problems[0]


def test_the_clean_mill_raises_nothing():
    plan = engine.solve(mill())
    assert (plan.profit, plan.problems) == (pytest.approx(NEAR + FAR), ())


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("status", "off"),
        ("quantity", "1000"),
        ("Quantity", "1000 t"),
        ("In use", "No"),
        ("discount", "5%"),
        ("unit", "kt"),
    ],
)
def test_unused_data_is_said_until_it_is_marked(heading, cell):
    pack = mill(demand=f"customer,group,price,max_volume,{heading}\nNear,Pulp,500,1000,{cell}")
    problem = only_warning(pack, "not used")
    assert (problem.table, problem.column) == ("demand", heading)
    marked = engine.edit.apply(pack, problem.changes)
    assert said(marked) == said(engine.read_pack({"back.xlsx": engine.write_pack(marked, "xlsx")})) == []
    assert said(engine.edit.merge(marked, pack)) == []  # next month's file


@pytest.mark.parametrize(("heading", "cell"), [("note", "see the 2024 quote"), ("Customer no.", "4711"), ("unit", "t")])
def test_notes_and_labels_are_not_mentioned(heading, cell):
    assert said(mill(demand=f"customer,group,price,max_volume,{heading}\nNear,Pulp,500,1000,{cell}")) == []


@pytest.mark.parametrize(
    "tables",
    [
        {"demand": "customer,group,price,cap\nNear,Pulp,500,7"},
        {"demand": "customer,group,price\nNear,Pulp,500,7"},
        {"price": "customer,product,price\nNear,Pulp,1"},
        {"quotes": "who,what\nA,1"},
        {"settings": "setting,value\ncurency,x"},
    ],
)
def test_a_near_miss_or_a_table_can_be_marked_too(tables):
    (problem,) = engine.check(pack := mill(**tables))
    assert said(engine.edit.apply(pack, problem.changes)) == []


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "name", ["price.txt", "quotes.txt", "prices.json", "prices.csv.bak", "old mill.xls", "more.zip"]
)
@pytest.mark.parametrize("form", ["folder", "zip"])
def test_a_skipped_file_is_said_until_it_is_marked(tmp_path, name, form):
    extra = {name: b"customer,product,price\nNear,Pulp,600", "README.txt": b"Our mill, as of May.\nAsk, if unsure.\n"}
    for file, content in (members := packs.files(MILL) | extra).items():
        (tmp_path / file).write_bytes(content)
    pack = engine.read_pack(tmp_path if form == "folder" else {"pack.zip": zipped(members)})
    problem = only_warning(pack, "was not read")
    assert (pack, problem.file) == (mill(), name)
    assert said(engine.edit.apply(pack, problem.changes)) == []


def test_tables_in_an_inner_folder_are_said(tmp_path):
    packs.folder(packs.folder(tmp_path, MILL) / "extra", {"prices": "customer,product,price\nNear,Pulp,600"})
    assert only_warning(engine.read_pack(tmp_path), "its folder").file == "extra/prices.csv"


@pytest.mark.parametrize(
    "name", ["demand - Kopie.csv", "demand copy.csv", "demand copy 2.csv", "starter-demand.csv", "Copy of Demand.txt"]
)
def test_a_renamed_file_is_recognised(name):
    files = packs.files(MILL)
    files[name] = files.pop("demand.csv")
    assert (pack := engine.read_pack(files)) == mill() and said(pack) == []


def test_a_prefix_on_every_file_is_recognised():
    pack = engine.read_pack({f"our mill_{name}": content for name, content in packs.files(MILL).items()})
    assert pack == mill() and said(pack) == []


def test_a_copy_beside_its_original_stays_unused():
    pack = engine.read_pack(packs.files(MILL) | {"demand copy.csv": (DEMAND + "Near,Pulp,9000").encode()})
    assert only_warning(pack, "not used").table == "demand copy"
    assert engine.solve(pack).profit == pytest.approx(NEAR + FAR)


def test_a_corrupt_lzma_zip_gets_a_message():
    content = bytearray(zipped({"demand.csv": MILL["demand"] * 20}, zipfile.ZIP_LZMA))
    content[44:70] = b"\xff" * 26
    with pytest.raises(engine.PackError, match="damaged"):
        engine.read_pack({"pack.zip": bytes(content)})


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("CHF 50.-", 50),
        ("Fr. 1'250.–", 1250),
        ("500,-", 500),
        ("1.000,-- €", 1000),
        ("-50.-", -50),
        ("50-", -50),
        (" $-   ", 0),
        ("- €", 0),
        ("—", 0),
        ("M$ 5", "M$ 5"),
        ("5 T€", "5 T€"),
        ("MX$5", 5),
    ],
)
def test_signs_keep_their_meaning(text, value):
    assert numbers.parse(text) == value


def test_a_dash_is_0_and_is_said_where_a_blank_would_differ():
    assert engine.solve(mill(demand=DEMAND + "Near,Pulp,500,-,-,1000")).problems == ()
    pack = mill(demand=DEMAND + "Near,Pulp,500,20,,1000\nFar,Pulp,400,50,,-")
    assert only_warning(pack, "for no limit, leave the cell blank").row == 3
    assert engine.solve(pack).profit == pytest.approx(NEAR)


@pytest.mark.parametrize(
    ("first", "second", "mixed"),
    [("$500", "€400", True), ("US$500", "CA$400", True), ("500 SEK", "400 NOK", True), ("$500", "USD 400", False)],
)
def test_mixed_currencies(first, second, mixed):
    expected = [("warning", "demand", "price")] if mixed else []
    assert said(mill(demand=DEMAND + f"Near,Pulp,{first},,,1000\nFar,Pulp,{second},,,2000")) == expected


def test_currencies_are_compared_across_tables_and_with_the_setting():
    assert said(mill(purchases=BUY + "Yard,Chips,€50,100", demand=DEMAND + "Near,Pulp,$500"))
    only_warning(mill(purchases=BUY + "Yard,Chips,€50,100", settings="setting,value\ncurrency,CA$"), "currency setting")
    only_warning(mill(demand="customer,group,price,currency\nA,Pulp,500,USD\nB,Pulp,400,EUR"), "mix of USD and EUR")


def test_a_doubt_about_the_reading_outlasts_a_scenario_and_other_edits():
    pack = with_change("S,demand,,price,multiply,1.1", demand=DEMAND + "Near,Pulp,$500\nFar,Pulp,€400")
    only_warning(pack, "one currency", "S")
    only_warning(engine.edit.put_row(pack, "demand", customer="Far", group="Pulp", max_volume=5), "one currency")
    assert said(engine.edit.put_row(pack, "demand", customer="Far", group="Pulp", price=440)) == []


def test_a_percentage_for_money_is_stopped_with_its_mend():
    (problem,) = engine.check(pack := mill(demand=DEMAND + "Near,Pulp,500,4%,,1000"))
    assert (problem.severity, problem.mend) == ("error", "20")
    assert engine.solve(engine.edit.mend(pack, problem, problem.mend)).profit == pytest.approx(NEAR)


@pytest.mark.parametrize(
    ("pack", "expected"),
    [
        (mill(demand=DEMAND + "Near,Pulp,500,20,,80%"), ("error", "demand", "max_volume")),
        (mill(settings="setting,value\noverhead_cost,12%"), ("error", "settings", "value")),
        (with_change("S,demand,,price,set,90%"), ("error", "scenario_changes", "value")),
        (with_change("S,recipe_inputs,,quantity,add,10%"), ("warning", "scenario_changes", "value")),
        (with_change("S,demand,,price,multiply,110"), ("warning", "scenario_changes", "value")),
        (with_change("S,demand,,price,multiply,-0.1"), ("warning", "scenario_changes", "value")),
        (
            mill(demand="customer,group,price,transport_cost %\nNear,Pulp,500,4"),
            ("warning", "demand", "transport_cost"),
        ),
        (
            mill(product_properties="product,property,value\nPulp,Brightness,58%\nChips,Brightness,60"),
            ("warning", "product_properties", "value"),
        ),
    ],
)
def test_other_percentages_are_not_passed_in_silence(pack, expected):
    assert said(pack)[0] == expected


@pytest.mark.parametrize(
    ("change", "profit"),
    [
        ("customer=Near,price,add,10%", NEAR + FAR + 1000 * 50),
        ("customer=Near,price,multiply,+10%", NEAR + FAR + 1000 * 50),
        ("customer=Near,price,multiply,-10%", NEAR + FAR - 1000 * 50),
        ("customer=Near,price,multiply,90%", NEAR + FAR - 1000 * 50),
        ("customer=Near,max_volume,add,-50%", NEAR / 2 + FAR),
        *((f"{where},price,add,100", NEAR + FAR + 2000 * 100) for where in ("customer!=Near", "customer <> Near")),
        *((f"{where},price,add,100", NEAR + FAR + 2000 * 100) for where in ("price<500", "price<=400", "customer!~N*")),
        *((f"{where},price,add,100", NEAR + FAR + 1000 * 100) for where in ("price>400", "price ≥ 500", "price>=500")),
        ("min_volume<1;max_volume>1500,price,add,100", NEAR + FAR + 2000 * 100),
    ],
)
def test_a_change_is_read_as_meant(change, profit):
    plan = engine.solve(with_change(f"S,demand,{change}"), "S")
    assert (plan.profit, plan.problems) == (pytest.approx(profit), ())


def test_a_percentage_means_the_same_in_a_change_made_by_a_program():
    pack = engine.edit.apply(mill(), [engine.Change("demand", "customer=Near", "price", "add", "10%")])
    assert list(pack.table("demand").price) == [550, 400]


@pytest.mark.parametrize("where", ["!customer=Near", "customer^=N", "customer>Near", "price>dear"])
def test_a_condition_that_means_nothing_is_an_error(where):
    assert said(with_change(f"S,demand,{where},price,add,1")) == [("error", "scenario_changes", "where")]


def test_a_rename_follows_a_negated_condition():
    pack = engine.edit.rename(with_change("S,demand,customer!=Near,price,add,100"), "customer", "Near", "Home")
    assert list(pack.table("scenario_changes")["where"]) == ["customer!=Home"]


@pytest.mark.parametrize("delimiter", ";,")
@pytest.mark.parametrize(
    ("cells", "profit"),
    [
        (["customer=New;group=Pulp;price=600,5;max_volume=1.000", "", "add_row", ""], NEAR + FAR + 1000 * 400.5),
        (["customer=New;group=Pulp;price=600;max_volume=1.000", "", "add_row", ""], NEAR + FAR + 1000 * 400),
        (["customer=New;group=Pulp;price=600,125;max_volume=1.000", "", "add_row", ""], NEAR + FAR + 1000 * 400.125),
        (["max_volume=2.000", "max_volume", "set", "1.000"], NEAR + FAR / 2),
    ],
)
def test_a_scenario_follows_the_packs_decimal_mark(cells, profit, delimiter):
    row = delimiter.join(f'"{cell}"' for cell in ["S", "demand", *cells])
    pack = with_change(row, CHANGES.replace(",", delimiter), demand=CONTINENTAL)
    assert engine.solve(pack, "S").profit == pytest.approx(profit)
    assert engine.read_pack({"back.zip": engine.write_pack(pack)}) == pack


@pytest.mark.parametrize(
    ("change", "tables", "words"),
    [
        ("S,demand,customer=Near,price,multiply,0.9", {"prices": "customer,product,price\nNear,Pulp,500"}, "overrides"),
        ("S,demand,,transport_cost,add,5", {"transport": "customer,product,cost\nFar,Pulp,9"}, "Pulp to Far"),
        ("S,recipes,,max_output,multiply,0.5\nS,demand,,price,add,1", {}, "no limit"),
        ("S,recipes,,fixed_cost,multiply,2\nS,demand,,price,add,1", {}, "0 or blank"),
        ("S,demand,customer=Near,price,set,500", {}, "as it is"),
        ("S,demand,customer=Near,price,add,5\nS,demand,,price,set,450", {}, "row 3 sets"),
        ("S,purchases,,note,set,gone", {"purchases": "supplier,product,cost,note\nYard,Chips,50,new"}, "your own"),
        ("S,demand,customer=Far,max_volume,remove_rows,", {}, "whole rows"),
    ],
)
def test_a_change_with_no_effect_is_said(change, tables, words):
    pack = with_change(change, **tables)
    assert only_warning(pack, words, "S") == only_warning(pack, words)


def test_a_change_to_a_price_and_its_exception_is_sound():
    changes = "S,demand,,price,multiply,0.9\nS,prices,,price,multiply,0.9"
    assert said(with_change(changes, prices="customer,product,price\nNear,Pulp,500")) == []


@pytest.mark.parametrize(
    ("rows", "column"),
    [
        ("Near,Pulp,500,20,,1,000,\nFar,Pulp,400,50,,2000,", "max_volume"),
        ("Far,Pulp,400,50,,2000,\nNear,Pulp,500,20,,1,500,", "max_volume"),
        ("Far,Pulp,400,50,,2000,old\nNear,Pulp,500,20,,1,500", "max_volume"),
        ("Far,Pulp,400,50,,,\nNear,Pulp,1,500,20,,,", "price"),
    ],
)
def test_a_stray_comma_is_said(rows, column):
    assert ("warning", "demand", column) in said(mill(demand=DEMAND.replace("\n", ",note\n") + rows))


@pytest.mark.parametrize(
    "total",
    [
        "Total,Chips,50,3000",
        "TOTAL:,,,3000",
        "Summe,Chips,100,3000",
        ",,,3000",
        "Total chips,Chips,50,3000",
        "Total,,,1",
    ],
)
def test_a_totals_row_is_left_out_and_said(total):
    rows = BUY + "Yard,Chips,50,2000\nSawmill,Chips,50,1000\n"
    pack = mill(purchases=rows + total)
    assert only_warning(pack, "left out").row == 4 and pack == mill(purchases=rows)


def test_subtotals_are_left_out_too():
    rows = ["A,Chips,50,10", "B,Chips,50,20", "Subtotal,Chips,50,30", "C,Chips,50,5", "D,Chips,50,6", "Sum,Chips,50,11"]
    pack = mill(purchases=BUY + "\n".join([*rows, "Grand total,Chips,50,41"]))
    assert (list(pack.table("purchases").supplier), pack.row_numbers("purchases")) == (list("ABCD"), [2, 3, 5, 6])


def test_a_supplier_called_total_is_kept():
    pack = mill(purchases=BUY + "Yard,Chips,50,2000\nTotal Timber,Chips,55,700\nTotal,Chips,60,900")
    assert len(pack.table("purchases")) == 3 and only_warning(pack, "counts as data").row == 4


@pytest.mark.parametrize(
    ("above", "words"), [("Spot,Pulp,300,0,,50\n", "above the header"), ("Sales plan (volumes in kt)\n", "a scale")]
)
def test_what_stands_above_the_header_is_said_if_it_matters(above, words):
    assert only_warning(mill(demand=above + MILL["demand"]), words).row == 1
    assert said(mill(demand="Sales plan, 2000, draft\n" + MILL["demand"])) == []


LOOP = {
    "products": "product,kind\nChips,chip\nPulp,pulp\nWet,pulp",
    "recipes": "recipe,output,variable_cost\nKraft,Pulp,100\nSlush,Wet,1\nDry,Pulp,1",
}


@pytest.mark.parametrize("slush", ["Slush,Pulp,0.95", "Slush,Pulp,0.999", "Slush,Pulp,0.9\nSlush,Chips,0.01"])
def test_a_loop_that_gains_is_said(slush):
    only_warning(mill(**LOOP, recipe_inputs=INPUTS + f"Kraft,Chips,2\nDry,Wet,1\n{slush}"), "'Slush' and 'Dry'")


@pytest.mark.parametrize("slush", ["Slush,Pulp,1", "Slush,Pulp,1.05", "Slush,Pulp,0.05\nSlush,Chips,0.9"])
def test_a_loop_that_does_not_gain_is_sound(slush):
    assert said(mill(**LOOP, recipe_inputs=INPUTS + f"Kraft,Chips,2\nDry,Wet,1\n{slush}")) == []


def test_an_absurd_yield_is_said():
    only_warning(mill(recipe_inputs=INPUTS + "Kraft,Chips,47"), "a yield of 2.1 %")
    assert said(mill(recipe_inputs=INPUTS + "Kraft,Chips,5")) == []  # green wood


LINE = {"systems": "system,kind\nLine,pulping", "system_equipment": "system,equipment,capacity\nLine,Digester,800"}


@pytest.mark.parametrize("needs", [None, "recipe,equipment,usage\nKraft,Digester,0"])
def test_a_recipe_that_escapes_every_capacity_is_said(needs):
    only_warning(mill(**LINE, recipe_equipment=needs), "no capacity limits it")
    assert (
        said(mill(**LINE, recipe_equipment=needs, recipes="recipe,output,variable_cost,max_output\nKraft,Pulp,1,9"))
        == []
    )


def test_equipment_of_another_stage_is_unlimited():
    pack = mill(
        **LINE,
        products=MILL["products"] + "\nPaper,paper",
        recipes=MILL["recipes"] + "\nLiner,Paper,50",
        recipe_inputs=MILL["recipe_inputs"] + "\nLiner,Pulp,1",
        recipe_equipment="recipe,equipment,usage\nKraft,Digester,1\nLiner,Digester,1",
        demand=DEMAND + "Near,Paper,900",
    )
    only_warning(pack, "taken as unlimited")
    assert engine.solve(pack).profit == pytest.approx(800 * (900 - 50 - 200))
