"""From moving a lever to the redrawn Sankey, in a real browser: python -m tests.benchmarks.lever"""

import statistics
import tempfile
import time

import engine
from tests.benchmarks.timing import machine, verdict
from tests.browser import chromium, profit, served, settle

MOVES = 5
# The new profit is shown, and so is a Sankey that Streamlit no longer marks as left over from the run before. The
# script then waits for two frames, so that the browser has drawn it.
REDRAWN = """async before => {
    const sankey = document.querySelector('.sankey'), profit = document.querySelector('[data-testid=stMetricValue]');
    if (!sankey || !profit || profit.innerText == before) return false;
    const stale = sankey.closest('[data-stale=true]');
    await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
    return !stale;
}"""


def main():
    print(machine())
    with tempfile.TemporaryDirectory() as folder, chromium() as page, served(folder) as url:
        for name, path in engine.samples().items():
            pack = engine.read_pack(path)
            page.goto(f"{url}/?study={engine.Store(folder).create(pack).id}")
            page.wait_for_selector(".sankey")
            times = [_moved(page) for _ in range(MOVES)]
            target = 3 if name == "three_mills" else 1
            median = statistics.median(times)
            print(f"{name}: {median:.2f} s, at worst {max(times):.2f} s; target {target} s {verdict(median <= target)}")


def _moved(page):
    settle(page)
    page.wait_for_timeout(2000)  # as long as a user looks at the last plan
    before, slider = profit(page).inner_text(), page.get_by_role("slider", name="Pulp and paper prices")
    slider.focus()
    started = time.perf_counter()
    page.keyboard.press("ArrowRight")
    while not page.evaluate(REDRAWN, before):
        page.wait_for_timeout(25)
    return time.perf_counter() - started


if __name__ == "__main__":
    main()
