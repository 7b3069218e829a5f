"""Times the web page in headless Chromium. Arguments: the page, and a study file.

Prints four times in seconds, each the least of three new browsers. Two are from opening the page on
that study, and from giving it to the worker, to its recommendation. The third is from that giving
to the whole report, and the last is that of then designing its plan.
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
    times[job.command] = { started };
    this.addEventListener("message", ({ data }) => {
      times[job.command][data.form] ??= performance.now() - started;
    });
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
    page.click("#to-compare")
    with page.expect_download(timeout=300_000):
        page.click("#save-plan")
    times = page.evaluate("times")
    browser.close()
    study = times["study"]
    answer = study["summary_html"]
    found = (study["started"] + answer, answer, study["html"], times["design"]["json"])
    return [milliseconds / 1000 for milliseconds in found]


def main() -> None:
    page, study = (pathlib.Path(argument).resolve() for argument in sys.argv[1:])
    text = study.read_bytes()
    link = f"{page.as_uri()}#study={len(text)}.{base64.urlsafe_b64encode(text).decode()}"
    with sync_playwright() as playwright:
        tries = [measure(playwright, link) for _ in range(3)]
    print(*map(min, zip(*tries, strict=True)))


if __name__ == "__main__":
    main()
