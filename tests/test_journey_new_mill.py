"""From New mill to a solved kraft linerboard mill, in a real browser."""

import engine
from engine.wording.words import money
from tests.browser import chromium, click, fill, open_list, profit, served, settle, type_in_grid

MOST_ACTIONS = 15


class User:
    """Counts each press of a button, each field filled in and each choice from a list."""

    def __init__(self, page):
        self.page, self.actions = page, 0

    def press(self, name, role="button"):
        self.actions += 1
        click(self.page, name, role)

    def type(self, label, text, row=0):
        self.actions += 1
        box = self.page.get_by_role("textbox", name=label, exact=True).nth(row)
        box.fill(text)
        box.press("Enter")
        settle(self.page)

    def choose(self, label, option, row=0):
        self.actions += 1
        open_list(self.page.get_by_test_id("stMain").get_by_role("combobox", name=label).nth(row))
        self.page.keyboard.type(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.page.mouse.click(900, 20)  # closes the list
        settle(self.page)


def test_a_linerboard_mill_with_two_machines(tmp_path):
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        page.goto(url)
        expect(profit(page)).to_be_visible()
        expect(page.get_by_role("link", name="New mill")).to_be_in_viewport()
        user = User(page)
        user.press("New mill", "link")
        user.type("Name of the mill", "River mill")
        user.choose("Species", "Loblolly pine")
        user.choose("Species", "Jack pine")
        user.choose("Pulp", "Unbleached kraft")
        user.choose("Products", "Linerboard")
        user.type("Paper, t a year", "300,000")
        user.press("Add a machine")
        user.choose("Products", "Linerboard", row=1)
        user.type("Paper, t a year", "200,000", row=1)
        user.press("Build and solve")
        expect(page.get_by_text("Sell 500,000 t of Linerboard")).to_be_attached()
        assert user.actions <= MOST_ACTIONS

        store = engine.Store(tmp_path)
        ((study, name, _),) = store.studies()
        pack = store.open(study).pack
        plan, count = engine.solve(pack), len(engine.edit.assumed(pack))
        assert name == "River mill" and {"PM1", "PM2"} <= set(plan.tables["production"]["system"])
        expect(profit(page)).to_have_text(money(plan.profit))
        expect(page.locator(".sankey").first).to_be_in_viewport(ratio=0.95)

        # $30 more for each of 500,000 t.
        click(page, f"{count} figures are assumed", "link")
        fill(page, "Price of Linerboard to Paper buyers", "800")
        expect(page.get_by_text("$15.0 million more than when they were ranked")).to_be_visible()
        click(page, "It's right")
        expect(page.get_by_text(f"{count - 2} figures are still assumed")).to_be_visible()

        page.goto(f"{url}/data?study={study}&section=Tables&table=demand")
        settle(page)
        type_in_grid(page, page.get_by_test_id("stDataFrame").first, 620, 0, "≈ 55")
        type_in_grid(page, page.get_by_test_id("stDataFrame").first, 480, 1, "45")  # as it was assumed
        assert store.open(study).pack.table("demand")["transport_cost"][0] == 55
        assert len(engine.edit.assumed(store.open(study).pack)) == count - 4
