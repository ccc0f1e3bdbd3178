"""The Uncertainty page, in a real browser."""

import engine
from engine.wording.words import money, percent
from tests.browser import choose, chromium, click, profit, served, settle


def test_the_page_is_alive_and_follows_caution_and_draws(tmp_path):
    pack = engine.read_pack(engine.samples()["coastal_mill"])
    bold, careful = (engine.analysis.hedge(pack, caution) for caution in (0, 1))
    stress = engine.analysis.stress(pack, draws=200)
    assert careful.figures["profit"] < bold.figures["profit"]
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        page.goto(f"{url}/uncertainty")
        expect(profit(page)).to_have_text(money(bold.figures["profit"]), timeout=120_000)
        expect(page.get_by_text("Knowing the future before committing would add")).to_be_visible()
        settle(page)
        choose(page, "This plan in the future", "Future: recession")
        expect(page.locator(".sankey")).to_have_count(1)

        page.get_by_role("slider", name="Caution").press("End")
        expect(profit(page)).to_have_text(money(careful.figures["profit"]), timeout=120_000)

        click(page, "Stress test", "radio")
        chance = page.get_by_test_id("stMetricValue").nth(1)
        expect(chance).to_have_text(percent(stress.figures["chance_of_loss"]), timeout=120_000)
        expect(page.get_by_text("Common cause: Pulp market")).to_be_visible()
        click(page, "Futures and ranges", "radio")
        expect(page.get_by_text("They add up to 1 now")).to_be_visible()
