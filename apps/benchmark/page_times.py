"""Times the web page in headless Chromium. Arguments: the page, and a study file.

Prints three times in seconds, each the least of three new browsers: from opening the page on that
study to its recommendation, the same to its whole report, and then that of designing its plan.
"""

import base64
import pathlib
import shutil
import sys

from playwright.sync_api import Playwright, sync_playwright

# Notes when each worker is given a job, and when each form of the answer comes back.
CLOCK = """
window.times = {};
window.Worker = class extends Worker {
  postMessage(job) {
    const started = performance.now();
    const note = ({ data }) => {
      times[data.form] = job.command === "design" ? performance.now() - started : performance.now();
    };
    this.addEventListener("message", note);
    super.postMessage(job);
  }
};
"""


def measure(playwright: Playwright, link: str) -> list[float]:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page()
    page.add_init_script(CLOCK)
    page.goto(link)
    page.locator("#comparison .plots").first.wait_for(state="attached", timeout=300_000)
    shown = page.evaluate("[times.summary_html, times.html]")
    page.click("#to-compare")
    with page.expect_download(timeout=300_000):
        page.click("#save-plan")
    designed = page.evaluate("times.json")
    browser.close()
    return [milliseconds / 1000 for milliseconds in (*shown, designed)]


def main() -> None:
    page, study = (pathlib.Path(argument).resolve() for argument in sys.argv[1:])
    text = study.read_bytes()
    link = f"{page.as_uri()}#study={len(text)}.{base64.urlsafe_b64encode(text).decode()}"
    with sync_playwright() as playwright:
        tries = [measure(playwright, link) for _ in range(3)]
    print(*map(min, zip(*tries, strict=True)))


if __name__ == "__main__":
    main()
