"""An analyst edits a forecast in a real browser, and the rebuild moves."""

import engine
from tests.browser import choose, chromium, click, fill, served, settle, type_in_grid
from tests.company_packs import rebuild


def test_a_forecast_moves_a_rebuild(tmp_path):
    # New makes 200 t more at a margin of 400, and costs 300,000 / 20 a year: it pays once demand is above 337.5 t.
    pack = rebuild(periods="period,years\n2027,2\n2029,2\n2031,2")
    study = engine.Store(tmp_path).create(pack)
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        def open_demand():
            page.goto(f"{url}/data?study={study.id}&section=Forecast")
            choose(page, "What changes", "Demand")
            return page.locator('[data-testid="stDataFrame"]:visible').first

        demand = open_demand()
        last = demand.bounding_box()["width"] - 40
        type_in_grid(page, demand, last, 0, "lots")
        expect(page.get_by_text("'lots' in 2031 is not a plain number")).to_be_visible()
        type_in_grid(page, demand, last, 0, "450")
        type_in_grid(page, demand, last - 220, 0, "310")
        saved = engine.Store(tmp_path).open(study.id).pack
        assert engine.edit.forecast(saved).to_numpy().tolist() == [[300, 310, 450]]
        click(page, "Plan", "link")
        expect(page.get_by_text("Replace Old with New in 2031").first).to_be_visible()

        open_demand()
        fill(page, "Or a trend", "rises 10 % a year")  # 363 t in 2029
        settle(page)
        click(page, "Plan", "link")
        expect(page.get_by_text("Replace Old with New in 2029").first).to_be_visible()
