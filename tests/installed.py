"""Checks an installed Fibreplan from outside the checkout: python -m tests.installed EMPTY_FOLDER"""

import json
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import files
from pathlib import Path

from tests import browser


def main(folder):
    from playwright.sync_api import expect

    tops = {path.parts[0] for path in files("fibreplan") if path.parts[0] != ".."}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"engine"}, tops
    command = shutil.which("fibreplan", path=Path(sys.executable).parent)
    pack = shutil.copytree(browser.ROOT / "sample_data" / "starter", folder / "pack")
    answer = subprocess.run([command, "solve", pack, "--json"], cwd=folder, capture_output=True, check=True)
    assert json.loads(answer.stdout)["status"] == "optimal"
    with browser.served(folder / "data", (command, "app"), cwd=folder) as url, browser.chromium() as page:
        page.goto(url)
        expect(page.locator(".sankey-node").first).to_be_visible()
        browser.settle(page)
        # Hidden only if the settings that also keep the app on loopback were found.
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)
    print("the installed command solves and serves")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir=sys.argv[1]) as scratch:
        main(Path(scratch))
