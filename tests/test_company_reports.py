"""Reports of packs with energy, capital, sites and periods. LibreOffice works out their formulas."""

import io
import re
import shutil
import subprocess

import openpyxl
import pytest
from pytest import approx

import engine
from engine import analysis
from tests import packs
from tests.test_company_analyses import COMPANY, COMPANY_PROFIT, WORKS
from tests.test_company_charts import KRAFT
from tests.test_investments import MILL, PMT, YEARS, npv, solved


def book_of(plan, **options):
    return openpyxl.load_workbook(io.BytesIO(engine.write_report(plan, "xlsx", **options)))


def body_of(plan, **options):
    return engine.write_report(plan, **options).decode().partition("<body>")[2]


def sections(body):
    return re.findall(r"<h2[^>]*>(.*?)<", body)


def rows(sheet):
    """By their first cell."""
    headings, *values = sheet.values
    return {row[0]: dict(zip(headings, row)) for row in values}


@pytest.fixture
def recalculated(tmp_path):
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice isn't installed")

    def recalculate(book):
        book.save(tmp_path / "plan.xlsx")
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "plan.xlsx"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        return openpyxl.load_workbook(tmp_path / "out/plan.xlsx", data_only=True)

    return recalculate


@pytest.mark.slow
@pytest.mark.parametrize(
    ("periods", "rate", "function", "value"),
    [
        ("2027,1\n2028,3", "10%", "NPV", npv(0.1, 160_000, *[200_000 - PMT] * 3)),
        (
            "2027,0.5\n2028,2.25",
            "10%",
            "SUM",
            (160_000 * (1 - 1.1**-0.5) + (200_000 - PMT) * (1.1**-0.5 - 1.1**-2.75)) / 0.1,
        ),
        ("2027,0.5\n2028,2.25", "0", "SUM", 160_000 * 0.5 + (200_000 - 300_000 / 20) * 2.25),
    ],
)
def test_the_cash_flow_sheet_gives_the_net_present_value(recalculated, periods, rate, function, value):
    book = book_of(solved(YEARS, periods=f"period,years\n{periods}", settings=YEARS["settings"].replace("10%", rate)))
    assert rows(book["Cash flow"])["NPV by formula ($)"]["Period"].startswith(f"={function}(")
    cash = rows(recalculated(book)["Cash flow"])
    assert [cash[name]["Period"] for name in ("NPV by formula ($)", "NPV of the plan ($)")] == approx([value] * 2)
    years = [row for row in cash.values() if row["Years"]]
    assert [row["Present value by formula ($)"] for row in years] == approx([row["Present value ($)"] for row in years])


@pytest.mark.slow
def test_investments_have_live_formulas(recalculated):
    plan = solved(MILL)
    book = book_of(plan, answers={"Investments": analysis.investments(plan)})
    written = rows(book["Investments"])["New"]
    assert written["NPV by formula ($)"].startswith("=PV(") and written["IRR by formula"].startswith("=RATE(")
    new = rows(recalculated(book)["Investments"])["New"]
    assert [new["NPV by formula ($)"], new["NPV ($)"]] == approx([npv(0.08, *[40_000] * 20) - 300_000] * 2)
    assert npv(new["IRR by formula"], *[40_000] * 20) == approx(300_000)


def test_profit_before_capital_charges():
    plan = solved(MILL)
    assert dict(book_of(plan)["Summary"].values)["Profit before capital charges ($)"] == approx(500 * 400)
    assert "Profit before capital charges: $200,000" in body_of(plan)


def test_energy_residues_and_emissions():
    plan = solved(KRAFT)
    book = book_of(plan)
    energy = rows(book["Energy balance"])
    assert (energy["Steam"]["Made"], energy["Gas"]["Bought"], energy["Power"]["Used"]) == approx((5500, 1875, 100))
    assert rows(book["Residue balance"])["Sludge"]["Disposed of"] == approx(30)
    assert rows(book["Emissions"])["CO2"]["Volume"] == approx(1875 * 0.05)
    assert sections(body_of(plan))[:3] == ["Where the fibre goes", "Energy", "Emissions"]


def test_the_sites_statements_add_up():
    plan = solved(COMPANY)
    profit = rows(book_of(plan)["Statement by site"])["Profit"]
    # North's pulp goes to South at cost, which leaves North its fixed cost.
    assert list(profit.values())[1:] == approx([-1000, COMPANY_PROFIT + 1500, -500, COMPANY_PROFIT])
    assert "The mills" in sections(body_of(plan))


def test_a_plan_with_periods_leads_with_its_roadmap():
    plan = solved(YEARS)
    answers = {"Timing": analysis.timing(plan), "Investments": analysis.investments(plan)}
    comparison = analysis.compare({"Built": plan, "Not": solved(YEARS, period_changes=None)})
    body, book = (read(plan, answers=answers, comparison=comparison) for read in (body_of, book_of))
    assert f"Net present value ${npv(0.1, 160_000, *[200_000 - PMT] * 3):,.0f}" in body
    assert sections(body)[:4] == ["Comparison", "Roadmap", "Cash flow", "Where the fibre goes in 2027"]
    assert answers["Timing"].summary[0] in body
    assert rows(book["Budgets"])["2028"]["Share"] == approx(300_000 / 400_000)
    assert rows(book["Profit statement"])["Profit"]["2028 ($)"] == approx(200_000 - PMT)
    assert list(rows(book["Margin by product"])) == ["2027", "2028", "2030"]
    assert {sheet.title for sheet in book for row in sheet for cell in row if cell.data_type == "f"} == {"Cash flow"}
    assert "Profit $160,000" in body_of(plan.in_period("2027"))


def test_titles_and_names_stay_text():
    name, title = "=1+1", "=<b>A/B?</b> and a title that is too long for a sheet"
    plan = solved({table: text.replace("North", name).replace("South", "<i>S") for table, text in COMPANY.items()})
    answers = dict.fromkeys((title, title + "!", "summary"), analysis.by_site(plan))
    book, body = book_of(plan, answers=answers), body_of(plan, answers=answers)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert max(map(len, book.sheetnames)) <= 31 and book["Statement by site"]["B1"].value == "=1+1 ($)"
    assert "<b>A/B" not in body and "<i>S" not in body and "&lt;b&gt;A/B?" in body


def test_a_sweep_in_tonnes_is_not_shown_in_percent():
    sweep = analysis.sweep(packs.pack(WORKS), "carbon_cap:CO2", [50, 150])
    cell = book_of(solved(WORKS), answers={"Cap": sweep})["Cap, Points"]["A2"]
    assert (cell.value, cell.number_format) == (50, "#,##0")
