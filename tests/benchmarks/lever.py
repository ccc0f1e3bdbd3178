"""From moving a lever to the redrawn Sankey, in a real browser: python -m tests.benchmarks.lever"""

import statistics
import tempfile

import engine
from tests.benchmarks.timing import machine, verdict
from tests.browser import chromium, served, settle

MOVES = 7
# The page times itself, since its answers to Playwright wait behind the charts further down. The clock stops after
# the first frame with the new profit and a Sankey that Streamlit no longer marks as left over from the run before.
STOPWATCH = """() => {
    const profit = () => document.querySelector('[data-testid=stMetricValue]')?.textContent, before = profit();
    const isRedrawn = () => {
        const sankey = document.querySelector('.sankey');
        return sankey && !sankey.closest('[data-stale=true]') && profit() && profit() != before;
    };
    window.seconds = new Promise(done => document.addEventListener('keydown', key => {
        const afterPaint = new MessageChannel();
        afterPaint.port1.onmessage = () => done((performance.now() - key.timeStamp) / 1000);
        const frame = () => isRedrawn() ? afterPaint.port2.postMessage(0) : requestAnimationFrame(frame);
        requestAnimationFrame(frame);
    }, {once: true, capture: true}));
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
    page.get_by_role("slider", name="Pulp and paper prices").focus()
    page.evaluate(STOPWATCH)
    page.keyboard.press("ArrowRight")
    return page.evaluate("window.seconds")


if __name__ == "__main__":
    main()
