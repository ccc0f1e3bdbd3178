"""A real server and a real browser, for the journeys."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def served(data_folder, command=(sys.executable, "-m", "streamlit", "run", "app.py"), cwd=ROOT, **environment):
    port = free_port()
    process = subprocess.Popen(
        [*command, "--server.port", str(port), "--server.headless", "true"],
        cwd=cwd,
        env={**os.environ, "FIBREPLAN_DATA": str(data_folder), **environment},
    )
    url = f"http://127.0.0.1:{port}"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        for _ in range(600):
            try:
                direct.open(f"{url}/_stcore/health", timeout=5).close()
                break
            except OSError:
                assert process.poll() is None, "the app stopped"
                time.sleep(0.1)
        yield url
    finally:
        process.kill()
        process.wait()


@contextmanager
def chromium(theme="light", height=768):
    names = (os.environ.get("FIBREPLAN_BROWSER", ""), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        assert not os.environ.get("CI"), "CI must have a browser"
        pytest.skip("no browser: install Chromium, or set FIBREPLAN_BROWSER to its path")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        try:
            yield browser.new_context(viewport={"width": 1366, "height": height}, color_scheme=theme).new_page()
        finally:
            browser.close()


def settle(page):
    """Wait until the script has run and stayed at rest, and check that it raised nothing."""
    for _ in range(2):
        page.wait_for_timeout(350)
        page.wait_for_selector('[data-testid="stApp"][data-test-script-state="notRunning"]', timeout=120_000)
    assert not page.get_by_test_id("stException").count(), page.get_by_test_id("stException").first.inner_text()


def scroll_to(element):
    """The browser tells the page of a scroll a frame later, and that would close a list opened meanwhile."""
    element.scroll_into_view_if_needed()
    element.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def open_list(box):
    scroll_to(box)
    box.click()
    box.page.get_by_role("listbox").wait_for()


def choose(page, label, option):
    open_list(box := page.get_by_role("combobox", name=label).first)
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def click(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()
    settle(page)


def profit(page):
    return page.get_by_test_id("stMetricValue").first


def type_in_grid(page, grid, x, row, text):
    """Type into the cell that is `x` pixels from a grid's left edge; row 0 is the first below the header."""
    canvas = grid.get_by_test_id("data-grid-canvas")
    scroll_to(canvas)
    box = canvas.bounding_box()
    page.mouse.click(box["x"] + x, box["y"] + 33 * (row + 1.5))
    page.wait_for_timeout(400)
    if not (editor := page.locator("#portal input, #portal textarea")).count():  # a selected cell opens on a click
        page.keyboard.press("Enter")
    editor.first.fill(text)
    page.wait_for_timeout(200)
    page.keyboard.press("Enter")
    settle(page)


def fill(page, label, text, within=None):
    box = (within or page).get_by_role("textbox", name=label).first
    box.fill(text)
    box.press("Enter")
    settle(page)


def upload(page, *paths):
    page.locator("input[type=file]").set_input_files(paths)
    page.wait_for_timeout(500)
    settle(page)


def download(page, name, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path
