"""A first visit, in a real browser."""

from contextlib import suppress

import engine
from engine.wording.words import money
from tests import packs
from tests.benchmarks.shapes import load
from tests.browser import choose, chromium, click, profit, served, upload


def test_from_a_sample_to_an_uploaded_pack(tmp_path):
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        sample = engine.read_pack(engine.samples()["paper_mill"])
        page.goto(f"{url}/?sample=paper_mill")
        expect(profit(page)).to_have_text(money(engine.solve(sample).profit))
        expect(page.locator(".sankey-node").first).to_be_visible()

        choose(page, "Scenario", "Scenario 1")
        expect(profit(page)).to_have_text(money(engine.solve(sample, "Scenario 1").profit))
        click(page, "Detailed", "radio")
        choose(page, "Trace", "North forest (source)")
        expect(page.get_by_text("where the fibre from North forest goes")).to_be_visible()

        # A contract for 800 t, where the chips make 500 t: the old plan must go.
        folder = packs.folder(tmp_path / "pack", demand="customer,group,price,min_volume\nMarket,Pulp,600,800")
        click(page, "Bring your own mill", "link")
        upload(page, *folder.iterdir())
        click(page, "Accept and solve")
        expect(page.get_by_text("No plan can meet every contract")).to_be_visible()
        expect(profit(page)).to_have_count(0)
        expect(page.locator(".sankey-node")).to_have_count(0)


def test_a_long_solve_shows_progress_and_stops_with_its_plan(tmp_path):
    study = engine.Store(tmp_path).create(load("large+no-yard:1"))  # which no minute is enough to prove
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import Error as PlaywrightError
        from playwright.sync_api import expect

        page.goto(f"{url}/?study={study.id}")
        expect(page.get_by_text("no plan can earn over")).to_be_visible()
        expect(profit(page)).to_be_visible(timeout=60_000)
        stop = page.get_by_test_id("stMain").get_by_role("button", name="Stop")
        while stop.count():  # a click can be lost while the page is redrawn for a better plan
            with suppress(PlaywrightError):
                stop.click(timeout=2000)
            page.wait_for_timeout(1000)
        expect(page.get_by_text("Stopped after")).to_be_visible()
        expect(page.get_by_text("The best plan found so far")).to_be_visible()
        page.reload()
        expect(page.get_by_text("Stopped after")).to_be_visible()
