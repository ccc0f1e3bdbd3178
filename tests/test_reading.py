"""Files as people save them give the same cells as clean ones."""

import csv
import datetime
import io
import zipfile

import openpyxl
import pytest

import engine
from engine.files import sources as files
from engine.pack import numbers
from engine.pack.pack import given_tables
from engine.pack.table import cell_text
from tests import packs

MILL = {name: text.replace("Pulp", "Pâte") for name, text in packs.SMALLEST.items()} | {
    "demand": "customer,group,price,max_volume\nMüller,Pâte,1612.5,10000\n001,Pâte,1.125,"
}
CLEAN = packs.pack(MILL)


def saved(pack, delimiter=",", number=cell_text, encoding="utf-8", above="", heading=str, pad=""):
    found = {}
    for table in given_tables(pack).values():
        text = io.StringIO()
        rows = [[number(c) if isinstance(c, float) else f"{pad}{c or ''}{pad}" for c in row] for row in table.cells]
        csv.writer(text, delimiter=delimiter).writerows([map(heading, table.columns), *rows])
        found[f"{heading(table.name)}.csv"] = (above + text.getvalue()).encode(encoding)
    return found


def continental(value):
    return f"{value:,}".removesuffix(".0").translate(str.maketrans(",.", ".,"))


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return {"pack.zip": buffer.getvalue()}


def with_demand_sheet(rows, change=lambda sheet: None):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Demand"
    for row in [("customer", "group", "price", "max_volume"), *rows]:
        book.active.append(row)
    change(book.active)
    book.save(buffer)
    return engine.read_pack(packs.files(demand=None) | {"mill.xlsx": buffer.getvalue()})


def errors(pack):
    return [problem for problem in engine.check(pack) if problem.severity == "error"]


@pytest.mark.parametrize(
    "way",
    [
        {"delimiter": ";", "number": continental, "encoding": "cp1252"},
        {"delimiter": "\t", "encoding": "utf-16"},
        {"delimiter": "\t", "encoding": "utf-16-be"},
        {"delimiter": "|", "above": "sep=|\r\n", "encoding": "utf-8-sig"},
        {"delimiter": ";", "above": "Our mill, 2024, draft\r\n;;\r\n\r\n"},
        {"number": lambda value: f"${value:,}"},
        {"heading": lambda name: name.replace("_", " ").title(), "pad": "\u00a0 "},
    ],
)
def test_a_pack_saved_another_way_has_the_same_cells(way):
    assert engine.read_pack(saved(CLEAN, **way)) == CLEAN


@pytest.mark.parametrize(
    "text, value",
    [("1 234,5 €", 1234.5), ("(12.5)", -12.5), ("35 %", 0.35), ("1'234", 1234), ("６．５", 6.5), ("1,2,3", "1,2,3")],
)
def test_numbers(text, value):
    assert numbers.parse(text) == value


def test_an_ambiguous_number_waits_for_a_choice():
    source = packs.files(demand='customer,group,price\nMarket,Pulp,"1,234"')
    (problem,) = errors(engine.read_pack(source))
    assert (problem.row, problem.column, problem.value) == (2, "price", "1,234")
    assert engine.read_pack(source, decimal="comma").table("demand").price[0] == 1.234
    assert engine.read_pack(source, decimal="point").table("demand").price[0] == 1234


def test_a_point_is_in_doubt_beside_files_with_decimal_commas():
    pack = packs.pack(
        purchases="supplier,product,cost,max_volume\nTrader,Chips,50,1.500",
        demand='customer,group,price\nMarket,Pulp,"600,5"',
    )
    assert [problem.value for problem in errors(pack)] == ["1.500"]


def test_a_point_that_may_mark_thousands_is_not_passed_in_silence():
    source = saved(packs.pack(), number=continental)
    assert [problem.value for problem in engine.check(engine.read_pack(source))] == ["1.000"]
    assert engine.read_pack(source, decimal="comma") == packs.pack()


def test_a_guessed_code_page_is_said_and_can_be_chosen():
    source = packs.files() | {"demand.csv": "customer,group,price\nŁódź,Pulp,600".encode("cp1250")}
    assert any("encoding" in problem.message for problem in engine.check(engine.read_pack(source)))
    assert engine.read_pack(source, encoding="cp1250").table("demand").customer[0] == "Łódź"


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: content.replace("ü".encode(), "ü".encode("cp1252")),
        lambda content: content.replace(b"001", b"001\0"),
        lambda content: content + b"\r\n,,," * 1_000_000,
    ],
)
def test_stray_bytes_and_empty_rows_do_no_harm(damage):
    source = packs.files(MILL)
    assert engine.read_pack(source | {"demand.csv": damage(source["demand.csv"])}) == CLEAN


def test_folders_and_litter_are_passed_over():
    members = {f"My mill/{name}": content for name, content in packs.files(MILL).items()}
    members |= {"__MACOSX/My mill/._demand.csv": b"\0\5", ".DS_Store": b"\0"}
    assert engine.read_pack(zipped(members)) == engine.read_pack(members) == CLEAN


def test_names_that_differ_by_case_or_spacing_are_one():
    assert packs.pack(recipe_inputs="recipe,product,quantity\nKRAFT, chips ,2") == packs.pack()


def test_workbook_cells_are_read_as_they_show():
    def change(sheet):
        sheet["A2"].number_format, sheet["C2"].number_format = "000", "0.0"
        sheet.merge_cells("D2:D3")

    demand = with_demand_sheet([(1, "Pulp", 0.5, 70), (12, "Pulp", 600)], change).table("demand")
    assert demand[["customer", "price", "max_volume"]].values.tolist() == [["001", 0.5, 70], ["12", 600, 70]]


def test_a_workbooks_percent_and_currency_formats_count_as_signs():
    def change(sheet):
        sheet["C2"].number_format, sheet["C3"].number_format = '"$"0', "0 [$€-407]"
        sheet["D2"].number_format = "0%"

    problems = engine.check(with_demand_sheet([("A", "Pulp", 600, 0.8), ("B", "Pulp", 500)], change))
    assert [(p.severity, p.row, p.column) for p in problems] == [("error", 2, "max_volume"), ("warning", 3, "price")]


@pytest.mark.parametrize(
    "hide, words",
    [
        (lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True), "row 2 is hidden"),
        (lambda sheet: setattr(sheet.column_dimensions["D"], "hidden", True), "column is hidden"),
        (lambda sheet: (sheet.parent.create_sheet(), setattr(sheet, "sheet_state", "hidden")), "sheet is hidden"),
    ],
)
def test_what_is_hidden_counts_and_is_said(hide, words):
    plan = engine.solve(with_demand_sheet([("Market", "Pulp", 600, 300)], hide))
    assert plan.profit == pytest.approx(300 * 400) and [words in p.message for p in plan.problems] == [True]


@pytest.mark.parametrize(
    "cell, words", [("=1+1", "formula"), ("#REF!", "Excel"), (datetime.date(2024, 1, 2), "number")]
)
def test_a_limit_that_a_workbook_does_not_hold_is_an_error(cell, words):
    (problem,) = errors(with_demand_sheet([(), ("Market", "Pulp", 600, cell)]))
    assert (problem.file, problem.row, problem.column) == ("mill.xlsx [Demand]", 3, "max_volume")
    assert words in problem.message


@pytest.mark.parametrize(
    "source, words",
    [
        ({"demand.csv": b'customer,group,price\n"A,Pulp,1\nB,Pulp,2'}, "quotation"),
        ({"demand.csv": b'customer,group,price\n"A,Pulp,1\n"B,Pulp,2'}, "quotation"),
        ({"demand.csv": b"a\n" * (files.MAX_ROWS + 2)}, "too many rows"),
        ({"demand.csv": b"a," * 300}, "too many columns"),
        ({"pack.zip": b"nothing"}, "damaged"),
        (zipped(packs.files(purchases=None) | {"purchases.xls": b""}), ".xlsx"),
        (packs.files() | {"Demand (1).csv": b"customer"}, "keep one"),
    ],
)
def test_refusals(source, words):
    with pytest.raises(engine.PackError, match=words):
        engine.read_pack(source)


@pytest.mark.parametrize("limit, wrap", [("MAX_UPLOAD_MB", dict), ("MAX_UNPACKED_MB", zipped)])
def test_size_limits(monkeypatch, limit, wrap):
    monkeypatch.setattr(files, limit, 1)
    with pytest.raises(engine.PackError, match="too large"):
        engine.read_pack(wrap({"demand.csv": b"a" * 2**21}))
