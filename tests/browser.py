"""Real Chromium against a live server. Ask for `browse`; build data with `World()` inside the test."""

import os
import shutil

import pytest

FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
DESKTOP, TABLET = {"width": 1366, "height": 900}, {"width": 768, "height": 1024}


@pytest.fixture
def chromium():
    """One for each test: while Playwright's event loop runs, this thread cannot seal a PDF."""
    from playwright.sync_api import sync_playwright

    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.fail("Chromium is not installed; scripts/setup installs it")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def browse(chromium, live_server, transactional_db):
    """`browse(user, path)` opens a page in a browser of that user's own. A script error fails the test."""
    from tests.world import client_of

    contexts, errors = [], []

    def open_page(user=None, path="/", viewport=DESKTOP):
        context = chromium.new_context(base_url=live_server.url, viewport=viewport, locale="de-DE")
        contexts.append(context)
        if user:
            cookies = client_of(user).cookies
            context.add_cookies(
                [{"name": n, "value": c.value, "url": live_server.url} for n, c in cookies.items()]
            )
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        page.goto(path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []
