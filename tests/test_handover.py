"""A report's first page, the answers added to it, and how its workbook prints."""

import io
import re
import zipfile

import openpyxl
import pytest
from pytest import approx

import engine
from engine import analysis
from engine.reports.answers import Kind, answer_grids, kind_of
from tests import packs
from tests.test_cli import run
from tests.test_company_reports import body_of, book_of
from tests.test_investments import MILL, YEARS, solved

CHARGE = 300_000 * 0.08 / (1 - 1.08**-20)
GAIN, PROFIT, SALES = 40_000 - CHARGE, 500 * 400 - CHARGE, 500 * 600


@pytest.fixture(scope="module")
def plan():
    return solved(MILL, ranges="input,low,likely,high\nprice,-10%,0,10%\nfibre_cost,-10%,0,10%")


@pytest.fixture(scope="module")
def answers(plan):
    pack = plan.pack
    return {
        Kind.TODAY: analysis.today(pack),
        Kind.ACTIONS: analysis.actions(plan),
        Kind.EXPLAIN: analysis.explain(plan),
        Kind.COMPARISON: analysis.why_not(plan, "system", "Old"),
        Kind.NEXT_BEST: analysis.next_best(plan, 1),
        Kind.INVESTMENTS: analysis.investments(plan),
        Kind.TIMING: analysis.timing(solved(YEARS)),
        Kind.STUDY: analysis.study(pack),
        Kind.SWEEP: analysis.sweep(pack, "yield", [-0.01, 0.01]),
        Kind.TORNADO: analysis.tornado(pack, ["price"]),
        Kind.HEDGE: analysis.hedge(pack, draws=2, fresh_draws=2),
        Kind.STRESS: analysis.stress(pack, plan, 4),
    }


@pytest.fixture(scope="module")
def titled(answers):
    return {f"Answer {number}": answer for number, answer in enumerate(answers.values())}


def first_page(plan, **options):
    return body_of(plan, **options).partition("<h2")[0]


def test_answers_are_told_apart_and_hold_nothing_for_programs(answers):
    assert [kind_of(answer) for answer in answers.values()] == list(Kind)
    for answer in answers.values():
        grids = answer_grids(answer)
        cells = [str(cell) for grid in grids.values() for row in (grid.headings, *grid.rows) for cell in row]
        assert cells and not [cell for cell in cells if re.search(r"[_{]|^(Key|Draw|X|Y)$", cell)]


def test_the_first_page_has_the_decision_its_worth_and_its_risk(plan, titled):
    page = first_page(plan, answers=titled)
    assert "Replace Old with New" in page and f"Gain over today, a year</span><b>${GAIN:,.0f}" in page
    assert f"A fall of {100 * PROFIT / SALES:.0f} % in all pulp" in page and "$300,000 of capital is at stake" in page
    assert "The chance of a loss" in page and "another case" not in page
    figures = dict(book_of(plan, answers=titled)["Summary"].values)
    assert [figures["Gain over today, a year ($)"], figures["Capital ($)"]] == approx([GAIN, 300_000])


def test_answers_about_another_plan_are_not_taken_for_this_one(titled):
    page = first_page(engine.solve(packs.pack()), answers=titled)
    assert "Gain over today" not in page and "Replace Old" not in page
    assert "for another case than this plan" in page and "no new capital" in page


def test_a_loss_leaves_no_room_for_a_fall():
    losing = engine.solve(packs.pack(demand="customer,group,price,min_volume\nMarket,Pulp,100,100"))
    assert "no room for them to fall" in first_page(losing)


def test_a_comparison_comes_first(plan):
    comparison = analysis.compare({"Small": engine.solve(packs.pack()), "Built": plan})
    page = first_page(plan, comparison=comparison)
    assert page.index(comparison.summary[0]) < page.index("What to do")
    assert book_of(plan, comparison=comparison)["Summary"]["B2"].value == comparison.summary[0]


def test_the_workbook_has_charts_and_is_set_up_to_print(plan, titled):
    data = engine.write_report(plan, "xlsx", answers=titled)
    drawn = [name for name in zipfile.ZipFile(io.BytesIO(data)).namelist() if name.startswith("xl/charts/")]
    assert len(drawn) == 8 + 2  # eight of the answers have one; and the statement and the sales
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book["Charts"]["D3"].value == approx(GAIN)  # with one change
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0
        assert sheet.print_area and "&P" in sheet.oddFooter.right.text
        assert sheet.title == "Charts" or sheet.print_title_rows == "$1:$1"


def test_an_ampersand_in_a_name_is_no_footer_code():
    data = engine.write_report(engine.solve(packs.pack(settings="setting,value\nname,P&P")), "xlsx")
    assert b"P&amp;&amp;P: Base case" in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")


def test_the_command_adds_today_where_the_pack_says_what_exists(plan, tmp_path):
    for pack, expected in ((plan.pack, True), (packs.pack(), False), (packs.pack(YEARS), False)):
        (tmp_path / "pack.zip").write_bytes(engine.write_pack(pack, "zip"))
        assert run("report", tmp_path / "pack.zip", tmp_path / "plan.html")[0] == 0
        assert ("<h2>Today and the best plan" in (tmp_path / "plan.html").read_text("utf-8")) is expected
