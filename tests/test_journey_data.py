"""An analyst brings a mill, in a real browser."""

import json
import subprocess
import sys

import pytest

import engine
from tests import packs
from tests.browser import (
    ROOT,
    choose,
    chromium,
    click,
    download,
    fill,
    open_list,
    profit,
    served,
    settle,
    type_in_grid,
    upload,
)

SOURCE, RECIPE, CUSTOMER = "<b>x</b>", "=1+1", "US$/t and CA$/t"
MILL = {
    "Products": "Product;Kind\nÉpinette;chip\nSapin;chip\nPâte;pulp",
    "Sorting options": f"Source;Option;Max volume\n{SOURCE};Trié;1.000,0",
    "Sorting grades": f"Source;Option;Product;Share;Cost\n{SOURCE};Trié;Épinette;0,5;50\n{SOURCE};Trié;Sapin;0,5;40",
    "Recipes": f"Recipe;Output;Variable cost\n{RECIPE};Pâte;100",
    "Recipe inputs": f"Recipe;Product;Quantity\n{RECIPE};Épinete;2,5",
    "Demand": f"Customer;Group;Price\n{CUSTOMER};Pâte;600,00 $\n{CUSTOMER};Sapin;30",
}


def test_upload_mend_edit_refresh_solve_download(tmp_path):
    for name, text in MILL.items():
        (tmp_path / f"{name}.csv").write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
    with chromium(height=1000) as page, served(tmp_path / "data") as url:
        from playwright.sync_api import expect

        page.goto(f"{url}/data")
        upload(page, *tmp_path.glob("*.csv"))
        expect(page.get_by_text("Recipe inputs.csv, row 2, product")).to_be_visible()
        click(page, "Accept, and mend the errors here")
        click(page, "Use 'Épinette'")
        expect(page.get_by_text("No errors")).to_be_visible()

        click(page, "Sorting", "radio")
        grades = page.get_by_test_id("stDataFrame").first
        type_in_grid(page, grades, 280, 0, "0,8")
        expect(page.get_by_text(f"at '{SOURCE}' add up to 1.3")).to_be_visible()
        type_in_grid(page, grades, 280, 1, "0.2")
        type_in_grid(page, grades, 400, 0, "55")
        fill(page, "Most", "2,000")

        click(page, "Recipes", "radio")
        inputs = page.get_by_test_id("stDataFrame").first
        type_in_grid(page, inputs, 450, 0, "3")
        type_in_grid(page, inputs, 450, 0, "2")
        fill(page, "Variable cost", "90")
        fill(page, "Fixed cost", "7000")
        click(page, "Undo")
        expect(page.get_by_role("textbox", name="Fixed cost")).to_have_value("")

        page.reload()
        expect(profit(page)).to_have_text("$200")  # the recipe's cost a tonne: 90 + 2 x 55
        click(page, "Plan", "link")
        # 1,600 t of spruce make 800 t of pulp at 600 - 200; 400 t of fir sell at 30 - 40.
        expected = 800 * 400 - 400 * 10
        expect(profit(page)).to_have_text(f"${expected:,}")
        expect(page.get_by_text(f"choose 'Trié' at {SOURCE}")).to_be_visible()
        expect(page.locator(".katex")).to_have_count(0)

        click(page, "Bring your own mill", "link")
        for button in ("Download as Excel workbook", "Download as zip"):
            path = download(page, button, tmp_path)
            command = [sys.executable, "-m", "engine", "solve", path, "--json"]
            answer = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)
            assert answer["profit"] == pytest.approx(expected)
            names = [answer["plan"][table][0] for table in ("sorting", "recipes", "sales")]
            assert (names[0]["source"], names[1]["recipe"], names[2]["customer"]) == (SOURCE, RECIPE, CUSTOMER)

        before = engine.Store(tmp_path / "data").studies()
        (tmp_path / "broken.zip").write_bytes(b"not a zip")
        upload(page, tmp_path / "broken.zip")
        expect(page.get_by_text("Your work is as it was")).to_be_visible()
        assert engine.Store(tmp_path / "data").studies() == before


def test_a_pasted_name_is_matched_or_flagged(tmp_path):
    products = "product,kind\nChips,chip\nPine chips,chip\nPulp,pulp"
    study = engine.Store(tmp_path).create(packs.pack(products=products))
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        def paste(text):
            box = page.get_by_test_id("data-grid-canvas").bounding_box()
            page.evaluate("text => navigator.clipboard.writeText(text)", text)
            page.mouse.click(box["x"] + 20, box["y"] + 33 * 3.5)  # elsewhere first: a second click would open the cell
            page.mouse.click(box["x"] + 250, box["y"] + 33 * 1.5)
            page.wait_for_timeout(400)
            page.keyboard.press("Control+V")
            settle(page)
            return engine.Store(tmp_path).open(study.id).pack.table("purchases")["product"][0]

        page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        page.goto(f"{url}/data?study={study.id}&section=Tables&table=purchases")
        expect(page.get_by_test_id("data-grid-canvas")).to_be_visible()
        settle(page)
        assert paste("Trader\tPine Chips") == "Pine chips"
        assert paste("Trader\tPine chps") == "Pine chps"
        expect(page.get_by_text("did you mean 'Pine chips'?")).to_be_visible()


def test_two_tabs_lose_nothing_and_samples_stay(tmp_path):
    with chromium() as page, served(tmp_path) as url:
        from playwright.sync_api import expect

        page.goto(f"{url}/data?sample=starter")
        fill(page, "Name", "Ours")
        other = page.context.new_page()
        other.goto(page.url)
        fill(other, "Currency", "EUR")
        fill(page, "Overhead cost", "123")
        expect(page.get_by_text("changed in another tab meanwhile")).to_be_visible()
        store = engine.Store(tmp_path)
        packs = {name: store.open(id).pack for id, name, _ in store.studies()}
        assert packs["Ours"].setting("currency") == "EUR"
        assert packs["Ours (from another tab)"].setting("overhead_cost") == 123

        other.goto(url)
        expect(other.get_by_text("Saved studies (2)")).to_be_visible()
        choose(other, "Mill", f"Sample: {engine.read_pack(engine.samples()['starter']).setting('name')}")
        expect(profit(other)).to_have_text("$7,600,000")


def test_a_visitor_to_a_shared_app_needs_the_link(tmp_path):
    pack = engine.edit.put_row(
        engine.read_pack(engine.samples()["starter"]), "settings", setting="name", value="Secret"
    )
    study = engine.Store(tmp_path).create(pack)
    with chromium() as page, served(tmp_path, FIBREPLAN_SHARED="1") as url:
        from playwright.sync_api import expect

        page.goto(f"{url}/?study=guess")
        expect(page.get_by_text("There is no study at this link")).to_be_visible()
        settle(page)
        open_list(page.get_by_role("combobox", name="Mill"))
        expect(page.get_by_role("option")).to_have_count(len(engine.samples()))
        assert "Secret" not in page.content()
        page.goto(f"{url}/?study={study.id}")
        expect(page.get_by_role("heading", name="Secret")).to_be_visible()
