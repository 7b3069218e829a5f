import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from user import User

# Only a failure waits this long. No test is timed.
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def new_user(browser, tmp_path):
    """Opens the page from its file, offline. A fetch or an error in any script fails the test."""
    contexts, faults = [], []
    address = Path(os.environ["MULTISTAGE_PAGE"]).as_uri()

    def note_request(request):
        if not request.url.startswith((address, "blob:", "data:")):
            faults.append(request.url)

    def open_page(ending="", script="", **settings):
        contexts.append(browser.new_context(offline=True, **settings))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", note_request)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.add_init_script(script)
        page.goto(address + ending)
        return User(page, tmp_path)

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def user(new_user):
    return new_user()
