"""An analyst imports a budget workbook as it is, and then next month's, in a real browser."""

from pathlib import Path

import pytest

import engine
from tests.browser import choose, chromium, click, download, profit, served, settle, upload

OWN = Path(__file__).with_name("own_sheets")


def test_may_with_no_correction_and_june_in_one_click(tmp_path):
    study = engine.Store(tmp_path / "data").create(engine.read_pack(OWN / "mill"))
    with chromium() as page, served(tmp_path / "data") as url:
        from playwright.sync_api import expect

        page.goto(f"{url}/data?study={study.id}")
        upload(page, OWN / "budget-may.xlsx")
        click(page, "Import these sheets as they are")
        expect(page.get_by_text("× 1,000 to green ton a year")).to_be_visible()
        choose(page, "Preview or correct a block", "Sales")
        expect(page.get_by_text("Passed over: row 8 (Total)")).to_be_visible()
        click(page, "Apply the import")
        expect(page.get_by_text("Imported: 29 rows added")).to_be_visible()
        expect(page.locator(".js-plotly-plot")).to_be_visible()
        may = engine.Store(tmp_path / "data").open(study.id).pack
        assert engine.solve(may).profit == pytest.approx(151_157_168.83, abs=0.01)

        upload(page, OWN / "budget-june.xlsx")
        expect(page.get_by_text("3 rows added and 5 rows changed")).to_be_in_viewport()
        click(page, "Apply the import")
        click(page, "See the plan")
        expect(profit(page)).to_contain_text("180,116,773")

        page.goto(f"{url}/data?study={study.id}")
        settle(page)
        june = engine.read_pack(download(page, "Download as zip of CSV files", tmp_path))
    assert engine.solve(june).profit == pytest.approx(180_116_772.61, abs=0.01)
    assert engine.import_sheets(june, OWN / "budget-june.xlsx").remembered
