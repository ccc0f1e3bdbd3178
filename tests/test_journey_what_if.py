"""The meeting room, in a real browser."""

import engine
from engine.analysis import Lever
from engine.wording.words import money
from tests import packs
from tests.browser import choose, chromium, click, download, fill, profit, served, settle


def test_lever_scenario_compare_why_not_report(tmp_path):
    pack = engine.read_pack(engine.samples()["coastal_mill"])
    base = engine.solve(pack)
    cheaper = engine.solve(engine.edit.apply(pack, Lever("price").changes(pack, -0.05)))
    forced = engine.analysis.why_not(cheaper, "system", "Expanded chip yard")
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        page.goto(f"{url}/?sample=coastal_mill")
        expect(profit(page)).to_have_text(money(base.profit))
        settle(page)
        for _ in range(5):
            page.get_by_role("slider", name="Pulp and paper prices").press("ArrowLeft")
        expect(profit(page)).to_have_text(money(cheaper.profit))
        expect(page.get_by_test_id("stMetricDelta")).to_contain_text(money(base.profit - cheaper.profit))

        click(page, "Keep")
        fill(page, "Name of the scenario", "<b>Soft</b> US$/t")
        expect(page.get_by_role("heading", name="<b>Soft</b> US$/t")).to_be_visible()
        expect(profit(page)).to_have_text(money(cheaper.profit))

        click(page, "What if", "link")
        lost = f"earns {money(base.profit - cheaper.profit, short=True)} less than Base case"
        expect(page.get_by_text(lost)).to_be_visible()
        click(page, "Flows", "tab")
        expect(page.locator(".sankey")).to_have_count(2)
        click(page, "Report")
        report = download(page, "Page to read and print", tmp_path)
        page.keyboard.press("Escape")

        click(page, "Why", "link")
        expect(page.get_by_text("One more unit of").first).to_be_visible()
        click(page, "Why not", "radio")
        choose(page, "Something that the plan leaves out", "System: Expanded chip yard")
        expect(page.get_by_text(forced.summary[0])).to_be_visible()

        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto(report.as_uri())
        expect(page.locator(".sankey")).to_have_count(3)
        expect(page.get_by_text(lost)).to_be_visible()
        expect(page.get_by_role("cell", name="<b>Soft</b> US$/t").first).to_be_visible()
        assert [address for address in fetched if address.startswith("http")] == []


def test_a_conflict_is_mended_with_one_click(tmp_path):
    study = engine.Store(tmp_path).create(packs.pack(demand="customer,group,price,min_volume\nMarket,Pulp,600,800"))
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        page.goto(f"{url}/?study={study.id}")
        expect(page.get_by_text("needs 800 t; at most 500 t can be made")).to_be_visible()
        click(page, "Set min volume to 500")
        expect(profit(page)).to_have_text("$200,000")
