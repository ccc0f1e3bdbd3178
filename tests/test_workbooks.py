"""A workbook is read as it shows, in every format, or it is refused.

The files named libreoffice in tests/workbooks are one workbook that LibreOffice calculated and saved in three
formats. xlwt.xls holds the formula =45+5 as xlwt writes it, with no result.
"""

import io
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart

import engine
from engine.files import sources as files
from engine.files.workbooks import sheets
from engine.files.workbooks.read import read_workbook
from engine.files.workbooks.sheets import UNCALCULATED
from tests import packs

SAVED = Path(__file__).parent / "workbooks"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
BY_EXCEL = '<calcPr calcId="191029"/>'
BY_PROGRAM = '<calcPr calcId="124519" fullCalcOnLoad="1"/>'
HEADER = ["customer", "group", "price", "min_volume", "max_volume"]
FORMATS = pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def edited(content, *replacements):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        before = {name: archive.read(name).decode() for name in archive.namelist()}
    after = before
    for old, new in replacements:
        after = {name: text.replace(old, new) for name, text in after.items()}
    assert after != before
    return zipped(after)


def link(target):
    return f'<Relationships><Relationship Id="a" Type="{LINKS}/worksheet" Target="{target}"/></Relationships>'


def xlsx(rows, calculation=BY_EXCEL, after=""):
    listing = '<sheets><sheet name="demand" r:id="a"/></sheets>'
    sheet = f'<worksheet xmlns="{MAIN}" xmlns:x="{MAIN}"><sheetData>{rows}</sheetData>{after}</worksheet>'
    return zipped(
        {
            "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}">{listing}{calculation}</workbook>',
            "xl/_rels/workbook.xml.rels": link("sheet.xml"),
            "xl/sheet.xml": sheet,
        }
    )


def ods(rows, writer="LibreOffice/7.4"):
    spaces = 'xmlns="urn:table" xmlns:text="urn:text"'
    return zipped(
        {
            "content.xml": f'<document {spaces}><table name="demand">{rows}</table></document>',
            "meta.xml": f"<meta><generator>{writer}</generator></meta>",
        }
    )


def record(number, body=b""):
    assert len(body) < 128
    start = [number] if number < 128 else [number & 127 | 128, number >> 7]
    return bytes([*start, len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def binary_row(row, hidden=False):
    return record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 16 * hidden, 0, 0))


def binary_cell(number, column, value, style=0):
    return record(number, struct.pack("<II", column, style) + value)


def xlsb(cells, after=b"", calculate_on_load=False, state=0):
    listing = record(143) + record(156, struct.pack("<II", state, 1) + wide("a") + wide("demand")) + record(144)
    calculation = record(157, struct.pack("<IIIdIH", 191029, 1, 100, 0.001, 1, 0x6A | calculate_on_load))
    styles = b"".join(record(47, struct.pack("<HH12x", 0, key)) for key in (0, 9, 164, 14))
    francs = record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + wide('"CHF" 0')) + record(616)
    strings = record(159, struct.pack("<II", 1, 1)) + record(19, b"\0" + wide("Pâte")) + record(160)
    return zipped(
        {
            "xl/workbook.bin": record(131) + listing + calculation + record(132),
            "xl/_rels/workbook.bin.rels": link("sheet.bin"),
            "xl/styles.bin": francs + record(617, struct.pack("<I", 4)) + styles + record(618),
            "xl/sharedStrings.bin": strings,
            "xl/sheet.bin": record(129)
            + record(148, struct.pack("<4I", 0, 9, 0, 9))
            + record(145)
            + cells
            + record(146)
            + after
            + record(130),
        }
    )


def written(rows, *merged, change=lambda sheet: None, title="demand"):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    change(book.active)
    book.save(buffer)
    return buffer.getvalue()


def rows_of(content):
    return read_workbook("mill.xlsx", content)[0].rows


def saved(ending):
    return read_workbook("mill.xlsx", (SAVED / f"libreoffice.{ending}").read_bytes())


def signs(cells):
    return [getattr(cell, "sign", None) for cell in cells]


@pytest.mark.parametrize("calculation", [BY_EXCEL, BY_PROGRAM, ""])
@pytest.mark.parametrize(
    "cell",
    [
        "<c><f>B1</f></c>",
        "<c><f>B1</f><v/></c>",
        "<c>\n <f>B1</f>\n <v> </v>\n</c>",
        '<c t="str"><f>IF(B1,"",2)</f></c>',
        "<c t='str' r='A1'><f>500*2</f><v></v></c>",
        '<c t="inlineStr"><f>500*2</f><is><t/></is></c>',
        '<c t="b"><f>B1</f></c>',
        '<c><f t="shared" si="0"/></c>',
        "<x:c><x:f>B1</x:f><x:v/></x:c>",
    ],
)
def test_a_formula_without_a_result_is_marked(cell, calculation):
    assert rows_of(xlsx(f"<row>{cell}</row>", calculation)) == {1: [UNCALCULATED]}


@pytest.mark.parametrize(
    "calculation, after",
    [
        (BY_PROGRAM, ""),
        ("<calcPr fullCalcOnLoad = 'true'/>", ""),
        ('<calcPr calcId="124519" calcMode="manual" calcOnSave="0"/>', ""),
        (BY_EXCEL, '<sheetCalcPr fullCalcOnLoad="1"/>'),
    ],
)
def test_a_placeholder_is_marked_and_other_values_stay(calculation, after):
    row = (
        '<row><c><f>45+5</f><v>0</v></c><c t="str"><f>A1</f><v>0</v></c><c><f>4+5</f><v>9</v></c><c><v>0</v></c></row>'
    )
    assert rows_of(xlsx(row, calculation, after)) == {1: [UNCALCULATED, UNCALCULATED, 9, 0]}


@pytest.mark.parametrize(
    "formula, calculation, result",
    [('IF(B1,"",2)', BY_PROGRAM, ""), ("C1", BY_EXCEL, ""), ("C1", BY_PROGRAM, UNCALCULATED), ("C1", "", UNCALCULATED)],
)
def test_empty_text_is_a_result_where_the_formula_can_have_given_it(formula, calculation, result):
    first = f'<c t="str"><f t="shared" si="0">{formula}</f><v/></c>'
    row = f'<row>{first}<c t="str"><f t="shared" si="0"/><v/></c><c><v>1</v></c></row>'
    assert rows_of(xlsx(row, calculation)) == {1: [result, result, 1]}


@pytest.mark.parametrize(
    "first, second, calculation, results",
    [
        ("<v/>", "", BY_EXCEL, [UNCALCULATED, UNCALCULATED]),
        ("<v>0</v>", "<c><v>0</v></c>", BY_PROGRAM, [UNCALCULATED, UNCALCULATED]),
        ("<v>5</v>", "<c><v>0</v></c>", BY_PROGRAM, [5, UNCALCULATED]),
        ("<v>5</v>", "<c><v>0</v></c>", BY_EXCEL, [5, 0]),
        ("<v>5</v>", '<c t="str"><v/></c>', BY_EXCEL, [5]),
    ],
)
def test_each_cell_of_an_array_formula_needs_a_result(first, second, calculation, results):
    rows = f'<row><c><f t="array" ref="A1:A2">B1:B2</f>{first}</c></row><row>{second}</row>'
    assert [row[0] for row in rows_of(xlsx(rows, calculation)).values()] == results


@pytest.mark.parametrize(
    "cell, writer",
    [
        ('<table-cell formula="of:=45+5"/>', "LibreOffice"),
        ('<table-cell formula="of:=45+5"><text:p/></table-cell>', "LibreOffice"),
        ('<table-cell formula="of:=[.B1]" value-type="float"/>', "LibreOffice"),
        ('<table-cell formula="of:=45+5" value-type="float" value="0"/>', ""),
        ('<table-cell formula="of:=45+5" value-type="float" value="0"><text:p>0</text:p></table-cell>', "ODFPY/1.4"),
    ],
)
def test_an_ods_formula_without_a_result_is_marked(cell, writer):
    assert rows_of(ods(f"<table-row>{cell}</table-row>", writer)) == {1: [UNCALCULATED]}


def test_an_xls_formula_without_a_result_is_marked():
    assert rows_of((SAVED / "xlwt.xls").read_bytes()) == {1: ["sum", UNCALCULATED]}


@pytest.mark.parametrize("calculate_on_load, results", [(False, [0, "", 9]), (True, [UNCALCULATED, UNCALCULATED, 9])])
def test_an_xlsb_placeholder_is_marked(calculate_on_load, results):
    cells = binary_cell(9, 0, bytes(8)) + binary_cell(8, 1, wide("")) + binary_cell(9, 2, struct.pack("<d", 9))
    assert rows_of(xlsb(binary_row(0) + cells, calculate_on_load=calculate_on_load)) == {1: results}


@FORMATS
def test_every_format_gives_the_same_cells_whatever_its_name(ending):
    cells = {label: values for label, *values in saved(ending)[0].rows.values()}
    assert cells == {
        "zero": [0],
        "blank": [],
        "same blank": [],
        "sum": [50],
        "text": ["ab"],
        "division": ["#DIV/0!"],
        "missing": ["#N/A"],
        "reference": ["#REF!"],
        "percent": [0.04],
        "literal percent": [4],
        "euros": [5],
        "francs": [6],
        "dollars": [7],
        "code": ["001"],
        "date": ["2024-01-02"],
        "time": ["06:30:00"],
        "truth": ["TRUE"],
        "lines": ["Pâte  纸\nsecond"],
        "tonnes": [2.5],
        "array": [0, 2],
    }
    signed = {label: values[0].sign for label, values in cells.items() if any(signs(values))}
    assert signed == {"percent": "%", "euros": "€", "francs": "CHF", "dollars": "$"}


@FORMATS
def test_every_format_gives_merged_cells_and_what_is_hidden(ending):
    _, demand, quotes = saved(ending)
    assert list(demand.rows.values()) == [
        ["Our customers"],
        HEADER,
        ["Near", "Pulp", 500, 10, 10],
        ["Far", "Pulp", 400, "", 20],
    ]
    assert (demand.hidden, demand.hidden_rows, demand.hidden_columns, quotes.hidden) == (False, {4}, {2}, True)
    assert quotes.name == ("quotes" if ending == "xls" else "Quotes from our suppliers")


def test_an_xlsb_gives_its_cells_and_what_is_hidden():
    cells = [
        binary_row(0),
        binary_cell(7, 0, bytes(4)),
        binary_cell(6, 1, wide("b")),
        binary_cell(3, 2, b"\x17"),
        binary_cell(4, 3, b"\x01"),
        binary_cell(2, 4, struct.pack("<i", 45293 << 2 | 2), style=3),
        binary_row(2, hidden=True),
        binary_cell(2, 0, struct.pack("<i", 4 << 2 | 3), style=1),
        binary_cell(2, 1, struct.pack("<d", -1.5)[4:], style=2),
        record(16, struct.pack("<Id", 0, 0.1)),
    ]
    after = record(176, struct.pack("<4I", 2, 2, 2, 3)) + record(60, struct.pack("<4IH", 1, 1, 2000, 0, 1))
    (grid,) = read_workbook("mill.xlsb", xlsb(b"".join(cells), after, state=2))
    assert grid.rows == {1: ["Pâte", "b", "#REF!", "TRUE", "2024-01-02"], 3: [0.04, -1.5, 0.1, 0.1]}
    assert signs(grid.rows[3]) == ["%", "CHF", None, None]
    assert (grid.hidden, grid.hidden_rows, grid.hidden_columns) == (True, {3}, {1})


def test_a_very_hidden_sheet_and_a_group_of_hidden_columns():
    def change(sheet):
        sheet.parent.create_sheet("other")
        sheet.sheet_state = "veryHidden"
        sheet.column_dimensions.group("B", "XFD", hidden=True)

    grid = read_workbook("mill.xlsx", written([(1, 2, 3)], change=change))[0]
    assert (grid.hidden, grid.hidden_columns) == (True, {1, 2})


@pytest.mark.parametrize(
    "code, sign",
    [
        ("0.00%", "%"),
        ("[Red]0.0 %;-0.0 %", "%"),
        ('0"%"', None),
        (r"0\%", None),
        ("0_%", None),
        ("[$€-407] #,##0", "€"),
        ("[$-409]0.00", None),
        ('#,##0 "€/t"', "€"),
        ('"US$"0', "US$"),
        (r"\C\H\F\ 0", "CHF"),
        ("0.00 USD", "USD"),
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "$"),
        (r"_-* #,##0.00\ _€_-;\-* #,##0.00\ _€_-", None),
        ('0 "ADT"', None),
        ("0.00E+00", None),
        ("General", None),
    ],
)
def test_a_number_carries_the_sign_that_it_shows(code, sign):
    row = rows_of(written([(0.04,)], change=lambda sheet: setattr(sheet["A1"], "number_format", code)))[1]
    assert (row, signs(row)) == ([0.04], [sign])


@pytest.mark.parametrize(
    "replacements",
    [
        [(MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main"), (LINKS, "http://purl.oclc.org/ooxml/relationships")],
        [("</fills>", "<fill/></fills>")],
        [("</styleSheet>", "")],
        [('<c r="A2"', '<c s="99" r="A2"')],
        [
            (
                "</sheets>",
                '</sheets><definedNames><definedName name="_xlnm.Print_Titles">#N/A</definedName></definedNames>',
            )
        ],
    ],
)
def test_oddities_outside_the_cells_do_no_harm(replacements):
    assert rows_of(edited(written([("a",), (2,)]), *replacements)) == {1: ["a"], 2: [2]}


def test_a_chart_sheet_is_passed_over():
    content = written([("a",)], change=lambda sheet: sheet.parent.create_chartsheet().add_chart(BarChart()))
    assert [grid.name for grid in read_workbook("mill.xlsx", content)] == ["demand"]


def test_only_filled_rows_count_against_the_limit(monkeypatch):
    monkeypatch.setattr(files, "MAX_ROWS", 10)
    filled = "<row><c><v>1</v></c></row>"
    assert rows_of(xlsx(filled + '<row hidden="1"><c r="XFD2" s="1"/></row>' * 100)) == {1: [1]}
    empty = '<table-row number-rows-repeated="1048576"><table-cell number-columns-repeated="16384"/></table-row>'
    assert rows_of(ods(empty)) == {}
    with pytest.raises(engine.PackError, match="too many rows"):
        rows_of(xlsx(filled * 11))


def test_a_cell_far_down_costs_one_row():
    assert rows_of(xlsx('<row r="1048576"><c><v>1</v></c></row>')) == {1048576: [1]}


def test_a_row_without_a_number_takes_that_of_its_cells():
    assert rows_of(xlsx('<row><c r="B7"><v>1</v></c></row><row><c><v>2</v></c></row>')) == {7: ["", 1], 8: [2]}


def test_a_broken_name_in_an_xls_does_no_harm():
    content = (SAVED / "xlwt.xls").read_bytes()
    assert rows_of(content.replace(struct.pack("<HH", 0x5C, 112), struct.pack("<HH", 0x18, 112)))[1][0] == "sum"


def test_a_value_repeated_without_end_is_refused():
    cell = '<table-cell value-type="float" value="1" number-columns-repeated="200"/>'
    with pytest.raises(engine.PackError, match=f"{sheets.MAX_CELLS:,} cells"):
        rows_of(ods(f'<table-row number-rows-repeated="400000">{cell}</table-row>'))


def test_a_block_counts_in_each_of_its_cells():
    rows = rows_of(written([HEADER, ("Near", "Pulp", 500, 10), ("Far", "Pulp", 400)], "D2:E3"))
    assert [rows[line][3:] for line in (2, 3)] == [[10, 10], [10, 10]]


def test_a_name_alone_in_its_row_may_fill_two_columns():
    assert rows_of(written([("recipe", "output"), ("Pulp",)], "A2:B2", title="recipes"))[2] == ["Pulp", "Pulp"]


@pytest.mark.parametrize(
    "rows, merged",
    [
        ([("price",), HEADER, ("Market", "Pulp", 600, None, 10000)], ["A1:E1"]),
        ([HEADER, ("Market", "Pulp", 600, None, 10000), ("Draft",)], ["A3:E4"]),
        ([HEADER, ("Market", "Pulp", 600, None, 10000), (None, "Draft")], ["B3:C3"]),
        ([HEADER, ("Market", "Pulp", 600, None, 10000), ("By: Ann", None, "Checked")], ["A3:B3", "C3:E3"]),
        ([HEADER, ("Market", "Pulp", 600, None, 10000)], ["E1:G1", "E2:G2"]),
        ([HEADER, (None, None, "$/t"), ("Market", "Pulp", 600, None, 10000)], ["A1:A2", "B1:B2"]),
        (
            [(*HEADER[:3], "Volume"), (None, None, None, *HEADER[3:]), ("Market", "Pulp", 600, None, 10000)],
            ["A1:A2", "B1:B2", "C1:C2", "D1:E1"],
        ),
    ],
)
def test_merged_titles_headings_and_notes_are_not_data(rows, merged):
    assert engine.read_pack(packs.files(demand=None) | {"mill.xlsx": written(rows, *merged)}) == packs.pack()


def locked_xls():
    content = (SAVED / "xlwt.xls").read_bytes()
    return content.replace(struct.pack("<HH", 0xE1, 2), struct.pack("<HH", 0x2F, 2), 1)


REFUSED = [
    (b"<html><table><tr><td>1</td></tr></table></html>", "web page"),
    ("a\tb\n1\t2".encode("utf-16"), "plain text"),
    (b"", "not a workbook"),
    (zipped({"demand.csv": "a"}), "no workbook in it"),
    ((SAVED / "xlwt.xls").read_bytes()[:512] + "EncryptionInfo EncryptedPackage".encode("utf-16-le"), "password"),
    (locked_xls(), "password"),
    (zipped({"content.xml": "?", "META-INF/manifest.xml": "<encryption-data/>"}), "password"),
    ((SAVED / "libreoffice.xls").read_bytes()[:3000], "damaged"),
    (xlsx("<row>"), "damaged"),
    (xlsb(record(5, b"\0")), "damaged"),
    (xlsx('<row><c r="XFD1"><v>1</v></c></row>'), "256 columns"),
    (xlsx('<row><c><f t="array" ref="A1:XFD1048576">1</f></c></row>'), "too large"),
]


@pytest.mark.parametrize("content, words", REFUSED, ids=[words for _, words in REFUSED])
def test_refusals(content, words, capsys):
    with pytest.raises(engine.PackError, match=words):
        read_workbook("mill.xls", content)
    assert capsys.readouterr().out == ""


def test_padding_after_the_cells_of_an_xlsb_does_no_harm():
    assert rows_of(xlsb(binary_row(0) + binary_cell(6, 0, wide("a")), after=bytes(8))) == {1: ["a"]}
