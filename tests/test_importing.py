"""Workbooks in many layouts, read into one mill."""

import io
import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import engine
from tests import packs
from tests.browser import ROOT

OWN = Path(__file__).with_name("own_sheets")
MILL = engine.read_pack(OWN / "mill")


def book(**sheets):
    """Cells are parted by |. One that starts with ~ stays text."""
    workbook = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = workbook.create_sheet(name)
        for line in text.strip("\n").split("\n"):
            cells = [cell.strip() for cell in line.split("|")]
            sheet.append([float(c) if c.replace(".", "", 1).isdigit() else c.removeprefix("~") or None for c in cells])
    content = io.BytesIO()
    workbook.save(content)
    return {"book.xlsx": content.getvalue()}


def read(pack=MILL, **sheets):
    return engine.import_sheets(pack, book(**sheets))


def cell(draft, table, column, *key):
    frame = draft.pack.table(table)
    return frame[(frame.iloc[:, : len(key)] == list(key)).all(axis=1)][column].item()


def said(draft):
    return "\n".join(map(str, draft.problems))


def test_transposed_matrices():
    draft = read(
        A="Fibre mix\nComponent|42 lb liner|69 lb liner\nUKP|80|70\nOCC pulp|20|30\nTotal|100|100",
        B="|PM1|PM2\n42 lb liner (t/day)|912|-\n69 lb liner (t/day)|1104|960\nVariable cost ($/t)|70|65",
        C="Net prices, $/t\n\nGrade|Acme|Boxly\n42 lb liner|700|\nBHK|650|640\n\n"
        "Sales volumes (kt)\nGrade|Acme|Boxly|Total\n42 lb liner|10||10\nBHK|5|7|12",
    )
    assert cell(draft, "recipe_inputs", "quantity", "69 lb liner", "OCC pulp") == 0.3
    assert cell(draft, "recipe_systems", "speed", "42 lb liner", "PM1") == 912 / 24
    assert cell(draft, "recipe_systems", "speed", "42 lb liner", "PM2") == 0
    assert cell(draft, "recipe_systems", "variable_cost", "69 lb liner", "PM2") == 65
    assert cell(draft, "demand", "price", "Boxly", "BHK") == 640
    assert cell(draft, "demand", "max_volume", "Boxly", "BHK") == 7000
    assert len(draft.pack.table("demand")) == 3 + 3


def test_long_tables_in_other_words():
    draft = read(
        A="Account|SKU|Net price USD/t|Committed tonnes|Monthly forecast (t)|Comment\n"
        "Acme|BHK|650|1000|500|firm\n|42 lb liner|700||200|",
        B="Recipe|Ingredient|Dosage|Unit\nUKP cook|Power|500|kWh/ADt\nUKP cook|Steam|7|GJ/ADt",
        C="Client|Product|Measure|Value\nZed|UKP|Price|500\nZed|UKP|Volume|900\nYon|BHK|Price|510\nYon|BHK|Volume|80",
    )
    assert cell(draft, "demand", "max_volume", "Acme", "42 lb liner") == 200 * 12
    assert cell(draft, "demand", "min_volume", "Acme", "BHK") == 1000
    assert cell(draft, "recipe_inputs", "quantity", "UKP cook", "Power") == 0.5
    assert cell(draft, "demand", "max_volume", "Zed", "UKP") == 900


def test_blocks_side_by_side_and_one_block_for_two_tables():
    draft = read(
        A="Oak purchases||||Machines\nVendor|Rate ($/green ton)|Cap||Machine|42 lb liner t/h|Fixed cost ($000)\n"
        "North|30|5000||PM1|38|17500\nSouth|31|6000||PM2|30|14000\nEast|33|100"
    )
    assert cell(draft, "purchases", "cost", "East", "Oak") == 33
    assert cell(draft, "recipe_systems", "speed", "42 lb liner", "PM2") == 30
    assert cell(draft, "systems", "fixed_cost", "PM1") == 17_500_000


def test_subheadings_subtotals_and_notes():
    draft = read(
        A="Fibre plan\nPrepared by:|JS\n\nSupplier|Stumpage ($/ton)|Haul ($/ton)|Available (000 tons)\nOak\n"
        "North|20|8|10\nTotal Timber|21|9|25\nOak total|||35\n\nGum\nNorth|18|8|5\n"
        "Subtotal|||5\nGrand total|||40\n* est"
    )
    [question] = [each for each in draft.questions if not each.answer]
    draft = draft.answer(question, "new")
    assert cell(draft, "purchases", "cost", "Total Timber", "Oak") == 21 + 9
    assert cell(draft, "purchases", "max_volume", "North", "Gum") == 5000
    assert len(draft.pack.table("purchases")) == 3 + 3


def test_a_csv_file_with_decimal_commas():
    text = "Einkauf 2027\nLieferant;Material;Preis ($/BDt);Menge\nSäge;Pine chips;78,5;1.200\nSumme;;;1.200"
    draft = engine.import_sheets(MILL, {"holz.csv": text.encode()})
    assert cell(draft, "purchases", "cost", "Säge") == 78.5
    assert cell(draft, "purchases", "max_volume", "Säge") == 1200


def test_two_heading_rows_that_are_not_merged_and_freight_by_customer():
    draft = read(
        A="|Acme||Boxly|\nProduct|Price|Max t|Price|Max t\nBHK|650|100|640|200\nUKP|500|50||",
        B="Customer|Freight $/t\nAcme|40\nBoxly|55",
    )
    assert cell(draft, "demand", "max_volume", "Boxly", "BHK") == 200
    assert cell(draft, "demand", "transport_cost", "Acme", "UKP") == 40


def test_moisture_and_density_are_asked_for_and_prices_convert_inversely():
    draft = read(A="Supplier|Product|Price ($/green short ton)|Max (m3)\nSaw|Pine chips|40|1000")
    assert not draft.ready
    moisture, density = (each for each in draft.questions if not each.answer)
    with pytest.raises(engine.PackError, match="from 1 to 90"):
        draft.answer(moisture, "0.5")
    draft = draft.answer(moisture, "50").answer(density, "420")
    assert cell(draft, "purchases", "cost", "Saw") == pytest.approx(40 / 0.90718474 / 0.5)
    assert cell(draft, "purchases", "max_volume", "Saw") == 1000 * 0.42


def test_a_column_gives_each_rows_moisture():
    draft = read(A="Supplier|Product|$/green t|Moisture %\nSaw|Pine chips|40|50\nPly|Pine chips|40|20")
    assert [cell(draft, "purchases", "cost", name) for name in ("Saw", "Ply")] == [40 / 0.5, 40 / 0.8]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("B|Oak|#REF!|5", "cell C3: #REF! is an Excel error"),
        ("B|Oak|=1+1|5", "cell C3: a formula here has no saved result"),
        ("B|Oak|about 30|5", "cell C3: 'about 30' is not a number"),
        ("B|Oak||5", "cell C3: 'B / Oak' has no cost"),
        ("a|Oak|31|5", "is also in cell C2"),
        ("B|Oak|31|~1,234", "cell D3: '1,234' can be read in two ways"),
        ("B|Oaks|31|5", "cell B3: The study has no product 'Oaks'"),
    ],
)
def test_a_bad_cell_stops_the_import(row, words):
    with pytest.raises(engine.PackError) as refusal:
        assert read(Wood=f"Supplier|Product|Price|Max\nA|Oak|30|9\n{row}").pack
    assert words in str(refusal.value) and "[Wood]" in str(refusal.value)


def test_thousands_in_a_note_elsewhere_are_a_question():
    draft = read(Notes="All volumes in kt", A="Customer|Product|Price|Volume\nAcme|BHK|600|12")
    assert "choose the unit of 'Volume'" in said(draft)
    assert cell(draft.correct("A", units={"Volume": "kt"}), "demand", "max_volume", "Acme") == 12_000


def test_a_saved_mapping_follows_headings():
    saved = read(S="Prices May\nCustomer|BHK|UKP|Freight\nAcme|600|500|40\nBoxly|610||45").pack
    saved = engine.read_pack({"p.xlsx": engine.write_pack(saved, "xlsx")})
    draft = read(saved, S="Prices June\n\n|Customer|Freight|42 lb liner|BHK|UKP|Rebate\n|Acme|41|700|605|500|3")
    assert cell(draft, "demand", "price", "Acme", "42 lb liner") == 700
    assert "the heading 'Rebate' is new" in said(draft)
    assert [row.key for row in draft.leaving] == [("Boxly", "BHK")]
    assert set(draft.pack.table("demand")["customer"]) == {"Chemical works", "Mulch yard", "Utility", "Acme"}
    assert cell(draft.keep(draft.leaving), "demand", "price", "Boxly") == 610
    lacking = read(saved, S="Prices June\nCustomer|BHK|UKP\nAcme|600|500\nBoxly|610|")
    assert not lacking.ready and "the heading 'Freight' has gone" in said(lacking)
    assert cell(lacking.forget_missing(), "demand", "transport_cost", "Boxly") == 45


def test_names_are_matched_or_added_and_an_older_pack_is_upgraded():
    sheet = "Supplier|Product|Price\nSaw|Chipps|45\nSaw|Aspen|30"
    draft = read(packs.pack(), A=sheet)
    chips, aspen = (each for each in draft.questions if not each.answer)
    draft = draft.answer(chips, chips.suggestion).answer(aspen, "new: chip")
    assert cell(draft, "purchases", "cost", "Saw", "Chips") == 45
    assert cell(draft, "products", "kind", "Aspen") == "chip"
    assert draft.pack.setting("format") == 2
    assert read(draft.pack, A=sheet).pack == draft.pack


def test_the_command_needs_a_saved_mapping(tmp_path):
    def run(pack):
        command = [sys.executable, "-m", "engine", "import", pack, OWN / "budget-june.xlsx", out, "--json"]
        answer = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
        return answer.returncode, json.loads(answer.stdout)

    out, may = tmp_path / "june.zip", tmp_path / "may.zip"
    status, answer = run(OWN / "mill")
    assert status == 2 and "no saved mapping" in answer["problems"][0]["message"] and not out.exists()
    may.write_bytes(engine.write_pack(engine.import_sheets(MILL, OWN / "budget-may.xlsx").pack))
    status, answer = run(may)
    assert (status, len(answer["changes"])) == (0, 9)
    assert engine.solve(engine.read_pack(out)).profit == pytest.approx(180_116_772.61, abs=0.01)
