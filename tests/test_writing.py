"""An export reads back cell for cell, and holds no formula."""

import csv
import io
import zipfile

import openpyxl
import pytest

import engine
from engine.pack.pack import table_in, with_tables
from tests import packs

NAMES = ["=1+1", "<b>x</b>", "US$/t and CA$/t", "001", "''=x", "NA", "-5", "@home", "1,234", 'a "b"; c', "Pâte 纸"]
FORMATS = pytest.mark.parametrize("format", ["zip", "xlsx"])


def awkward():
    text = io.StringIO()
    rows = [(name, "Pulp", 0.1 + 0.2, 1.125, f"{name}\nsecond line") for name in NAMES]
    csv.writer(text).writerows([("customer", "group", "price", "max_volume", "=note"), *rows])
    own = {
        "Quotes from our suppliers for the year 2023": "who,what\nA,x;y;z;w",
        "Quotes from our suppliers for the year 2024": 'remark\n"a;b"\n"c;d"',
        "Read me": "a,b\n007,1.50",
    }
    return packs.pack(demand=text.getvalue(), settings="setting,value\nname,=A1\noverhead_cost,1e-07", **own)


def back(pack, format, **options):
    return engine.read_pack({f"pack.{format}": engine.write_pack(pack, format)}, **options)


@FORMATS
def test_awkward_names_and_own_tables_come_back(format):
    pack = awkward()
    assert list(pack.table("demand").customer) == [name.replace("''", "'") for name in NAMES]
    assert back(pack, format) == pack


@FORMATS
def test_faults_come_back_and_an_ambiguous_number_stays_open(format):
    pack = packs.pack(demand="customer;group;price;max_volume\nA;Pulp;1,234;#REF!\nB;;-1.234;some, not all")
    pack = with_tables(pack, [table_in(packs.pack(purchases="supplier,product,cost\nA,Chips,0.5"), "purchases")])
    assert back(pack, format) == pack
    assert list(back(pack, format, decimal="comma").table("demand").price) == [1.234, -1234]


def test_no_cell_is_a_formula():
    book = openpyxl.load_workbook(io.BytesIO(engine.write_pack(awkward(), "xlsx")))
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    text = zipfile.ZipFile(io.BytesIO(engine.write_pack(awkward()))).read("demand.csv").decode("utf-8-sig")
    assert not [cell for row in csv.reader(io.StringIO(text)) for cell in row if cell.startswith(("=", "@"))]


def test_the_format_2_template_keeps_its_extras_last_and_its_long_lists_work():
    template = engine.edit.upgrade(engine.Pack())
    assert back(template, "xlsx") == template
    book = openpyxl.load_workbook(io.BytesIO(engine.write_pack(template, "xlsx")))
    grey = [sheet.title for sheet in book if sheet.sheet_properties.tabColor]
    assert grey == book.sheetnames[-len(grey) :] and "periods" in grey and "demand" not in grey
    rules = {rule.promptTitle: rule for rule in book["period_changes"].data_validations.dataValidation}
    sheet, cells = rules["table"].formula1.split("!")
    assert {"demand", "haulage"} <= {cell.value for (cell,) in book[sheet.strip("'")][cells.replace("$", "")]}
    assert all(len(rule.formula1 or "") <= 255 for sheet in book for rule in sheet.data_validations.dataValidation)


def test_the_template_guides_and_reads_back_once_filled_in():
    book, buffer = openpyxl.load_workbook(io.BytesIO(engine.write_pack(engine.Pack(), "xlsx"))), io.BytesIO()
    rules = {rule.promptTitle: rule for rule in book["recipes"].data_validations.dataValidation}
    assert all(rule.prompt for rule in rules.values())
    assert "required" in rules["status"].formula1 and rules["output"].formula1.startswith("products!")
    for table in packs.pack()._tables.values():
        for row in table.cells:
            book[table.name].append(row)
    book.save(buffer)
    assert engine.read_pack({"mill.xlsx": buffer.getvalue()}) == packs.pack()
