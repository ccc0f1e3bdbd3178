import io
import re

import openpyxl
import pytest

import engine
from tests import packs
from tests.test_cli import run

NAME = "</script><b>x</b>"


@pytest.fixture(scope="module")
def plans():
    pack = packs.pack(
        demand=f"customer,group,price\n=1+1,Pulp,600\n{NAME},Pulp,1", settings=f"setting,value\nname,{NAME}"
    )
    pack = engine.edit.add_scenario(pack, "Short", [engine.Change("purchases", "", "max_volume", "set", 600.0)])
    return {"Base case": engine.solve(pack), "Short": engine.solve(pack, "Short", solver="scip")}


def test_the_workbook_has_numbers_formats_and_no_formula(plans):
    plan = plans["Short"]
    book = openpyxl.load_workbook(io.BytesIO(engine.write_report(plan, "xlsx", engine.analysis.compare(plans))))
    record = dict(book["Summary"].values)
    assert record["Profit ($)"] == pytest.approx(300 * 400)
    assert [record[name] for name in ("Fingerprint of the data", "Scenario", "Solver", "Proven gap")] == [
        plan.pack.fingerprint,
        "Short",
        "SCIP",
        "0 %",
    ]
    sale = dict(zip((cell.value for cell in book["Sales"][1]), book["Sales"][2]))
    assert (sale["Customer"].value, sale["Revenue ($)"].value, sale["Revenue ($)"].number_format) == (
        "=1+1",
        pytest.approx(180_000),
        "#,##0",
    )
    assert sum(row[2] for row in list(book["Profit bridge"].values)[1:]) == pytest.approx(-200 * 400)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]


def test_the_page_stands_alone_and_names_stay_text(plans):
    page = engine.write_report(plans["Short"], "html", engine.analysis.compare(plans)).decode()
    assert NAME not in page and "&lt;/script&gt;&lt;b&gt;x&lt;/b&gt;" in page
    assert not re.search(r"<(script|link|img)[^>]* (src|href)=", page[page.index("<body>") :])
    assert re.findall(r"<h2[^>]*>(.*?)<", page[page.index("<body>") :]) == [
        "Comparison",
        "Where the fibre goes",
        "Decisions",
        "Profit",
        "Assumptions",
    ]
    assert plans["Short"].pack.fingerprint in page and "Profit $120,000" in page


def test_compared_sankeys_share_a_scale_and_mark_what_changed(plans):
    first, second = engine.charts.sankeys(list(plans.values()))
    assert first.layout.meta == second.layout.meta

    def coloured(figure):
        links = figure.data[0].link
        return sum(value for value, colour in zip(links.value, links.color) if not colour.endswith(",0.12)"))

    # 400 t fewer chips are bought, of which 200 t became pulp and were sold, and 200 t were lost.
    assert (coloured(first), coloured(second)) == (pytest.approx(400 + 200 + 200 + 200), 0)


def test_no_plan_gives_no_report(tmp_path):
    folder = packs.folder(tmp_path / "pack", demand="customer,group,price,min_volume\nMarket,Pulp,600,800")
    assert run("report", folder, tmp_path / "plan.html")[0] == 1 and not (tmp_path / "plan.html").exists()
    assert run("report", packs.folder(tmp_path / "pack"), tmp_path / "plan.html")[0] == 0
    assert "Profit $200,000" in (tmp_path / "plan.html").read_text("utf-8")


def test_the_report_is_of_its_scenario_even_if_that_is_also_compared(tmp_path):
    changes = "scenario,table,column,action,value\nDear,demand,price,add,100"
    folder = packs.folder(tmp_path / "pack", scenarios="scenario\nDear", scenario_changes=changes)
    _, answer = run("report", folder, tmp_path / "plan.xlsx", "--against", "base", "--against", "Dear", "--json")
    assert (answer["scenario"], answer["profit"]) == (None, pytest.approx(500 * 400))
