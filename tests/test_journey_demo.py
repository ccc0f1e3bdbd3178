"""The five-minute demo of docs/guide.md, in a real browser.

Set FIBREPLAN_SCREENSHOTS to a folder to keep its screens, and FIBREPLAN_THEME to dark for that theme.
"""

import itertools
import os
from pathlib import Path

import engine
from engine import analysis
from engine.wording.words import money
from tests import packs
from tests.browser import choose, chromium, click, download, fill, profit, served, settle

NAME = "<b>Strong</b> US$/t"


def prices(pack, change, scenario=None, held=None):
    changes = analysis.holding(held, pack, scenario) if held else []
    applied = engine.edit.apply(pack, changes, scenario=scenario)
    return engine.solve(engine.edit.apply(applied, analysis.Lever("price").changes(applied, change)))


def test_the_demo(tmp_path):
    pack = engine.read_pack(engine.samples()["coastal_mill"])
    today, dearer = analysis.today(pack), prices(pack, 0.05)
    base = today.plans["The best plan"]
    strong = engine.edit.add_scenario(pack, NAME, analysis.Lever("price").changes(pack, 0.05))
    held, free = (prices(strong, -0.15, NAME, plan) for plan in (dearer, None))
    assert "New recovery boiler" in set(dearer.tables["systems"]["system"]) - set(base.tables["systems"]["system"])
    assert held.profit < free.profit
    theme, count = os.environ.get("FIBREPLAN_THEME", "light"), itertools.count(1)

    with chromium(theme) as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        def see(text):
            expect(page.get_by_text(text).first).to_be_visible(timeout=120_000)
            settle(page)
            if folder := os.environ.get("FIBREPLAN_SCREENSHOTS"):
                page.get_by_text(text).first.scroll_into_view_if_needed()
                page.wait_for_timeout(700)
                page.screenshot(path=Path(folder) / f"{theme}-{next(count):02}.png")

        def drag(key, steps):
            for _ in range(steps):
                page.get_by_role("slider", name="Pulp and paper prices").press(key)

        # 1. What do we gain, and by doing what?
        page.goto(url)
        expect(profit(page)).to_have_text(money(base.profit))
        see(money(today.figures["gain"], short=True, signed=True))
        box = page.locator(".st-key-sankey").bounding_box()
        assert box["y"] + box["height"] <= 768
        see("Replace Existing woodroom with New woodroom")

        # 2. How much of it is cheap?
        click(page, "Today", "link")
        expect(profit(page)).to_have_text(money(today.figures["profit"]))
        see("needs no capital")
        click(page, "The mill as run", "radio")
        see("Where the fibre goes")

        # 3. What holds us back?
        click(page, "Why", "link")
        see("1 % more of capacity on Liquor firing")
        click(page, "Cost a tonne", "radio")
        see("What each pulp and paper costs to make")

        # 4. At what price does linerboard pay?
        click(page, "Why not", "radio")
        choose(page, "Something that the plan leaves out", "Product: Linerboard")
        see("Linerboard begins to pay")
        click(page, "Add to the report")

        # 5. What if prices rise? The sidebar stays put.
        click(page, "Plan", "link")
        slider = page.get_by_role("slider", name="Fibre cost")
        place = slider.bounding_box()
        drag("ArrowRight", 5)
        expect(profit(page)).to_have_text(money(dearer.profit))
        see("replace Existing recovery boiler with New recovery boiler")
        assert slider.bounding_box() == place

        # 6. We build it, and then prices fall?
        click(page, "Keep")
        fill(page, "Name of the scenario", NAME)
        expect(page.get_by_role("heading", name=NAME)).to_be_visible()
        page.get_by_text("Hold the commitments").click()
        settle(page)
        drag("ArrowLeft", 15)
        expect(profit(page)).to_have_text(money(held.profit))
        see("held")
        page.get_by_text("Hold the commitments").click()
        expect(profit(page)).to_have_text(money(free.profit))
        see("instead of building New recovery boiler")

        # 7. How risky is the plan?
        click(page, "Reset")
        choose(page, "Scenario", "Base case")
        click(page, "Uncertainty", "link")
        click(page, "Stress test", "radio")
        see("Chance of a loss")
        click(page, "Add to the report")

        # 8. Something to hand over.
        click(page, "Plan", "link")
        expect(page.get_by_text("Replace Existing woodroom with New woodroom").first).to_be_visible()
        click(page, "Report")
        see("Page to read and print")
        report = download(page, "Page to read and print", tmp_path)
        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto(report.as_uri())
        for text in ("Replace Existing woodroom with New woodroom", "Linerboard begins to pay", "The chance of a loss"):
            expect(page.get_by_text(text).first).to_be_visible()
        assert [address for address in fetched if address.startswith("http")] == []


def test_levers_and_a_sweep_outlast_a_refresh_and_a_visit_elsewhere(tmp_path):
    study = engine.Store(tmp_path).create(packs.pack())
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        page.goto(f"{url}/?study={study.id}")
        expect(profit(page)).to_have_text("$200,000")
        settle(page)
        page.get_by_role("slider", name="Pulp and paper prices").press("ArrowRight")
        expect(profit(page)).to_have_text(money(500 * 406))
        page.reload()
        expect(profit(page)).to_have_text(money(500 * 406))
        click(page, "Why", "link")
        expect(page.get_by_text("at $203 per t").first).to_be_visible()
        click(page, "What if", "link")
        click(page, "Sweep", "radio")
        choose(page, "Input", "Fibre cost")
        click(page, "Run the sweep")
        expect(page.get_by_text("One plan is the best throughout.", exact=True)).to_be_visible()
        click(page, "Compare", "radio")
        click(page, "Sweep", "radio")
        expect(page.get_by_text("One plan is the best throughout.", exact=True)).to_be_visible()
        click(page, "Data", "link")
        expect(page.get_by_text("don't apply on this page")).to_be_visible()


def test_a_conflict_is_mended_with_one_click(tmp_path):
    study = engine.Store(tmp_path).create(packs.pack(demand="customer,group,price,min_volume\nMarket,Pulp,600,800"))
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        page.goto(f"{url}/?study={study.id}")
        expect(page.get_by_text("needs 800 t; at most 500 t can be made")).to_be_visible()
        click(page, "Set min volume to 500")
        expect(profit(page)).to_have_text("$200,000")
