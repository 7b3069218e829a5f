"""What holds in all three steps."""

import base64
import json
import os
from pathlib import Path

from playwright.sync_api import expect

STEPS = ["1. Describe", "2. Compare", "3. Run"]

ENDLESS = """model: bernoulli
hypotheses: [{p: 0.4, penalty: 2000}, {p: 0.6, penalty: 2000}]
costs: {observation: 1, stage: 5}
simulation: {replications: 1e11}
"""

LARGE = """model: bernoulli
hypotheses: [{p: 0.5, penalty: 1e9}, {p: 0.501, penalty: 1e9}]
costs: {observation: 1, stage: 1000}
"""

# As on a phone, where the browser refuses a worker more memory.
SHORT_OF_MEMORY = """
window.Blob = class extends Blob {
  constructor(parts, options) {
    const refusal = "WebAssembly.Memory.prototype.grow = () => { throw new RangeError(); };";
    super(options?.type === "text/javascript" ? [refusal, ...parts] : parts, options);
  }
};
"""


def test_the_page_is_one_small_file_that_may_fetch_nothing():
    page = Path(os.environ["MULTISTAGE_PAGE"]).read_bytes()
    assert len(page) <= 6_000_000
    assert b"default-src 'none'; script-src 'sha256-" in page[:1000]


def test_long_work_shows_progress_and_can_be_cancelled(user):
    user.yaml.fill(ENDLESS)
    expect(user.page.get_by_role("progressbar", name="Designing")).to_be_visible()
    user.press("Cancel")
    user.sees_alert("cancelled")
    expect(user.page.get_by_role("progressbar")).to_be_hidden()
    expect(user.yaml).to_have_value(ENDLESS)

    user.press("Try again")
    expect(user.button("Cancel")).to_be_visible()
    user.choose("Life test")
    expect(user.preview).to_contain_text("a stage of 8")
    expect(user.button("Cancel")).to_be_hidden()


def test_a_problem_too_large_points_to_the_program(new_user):
    user = new_user(script=SHORT_OF_MEMORY)
    user.yaml.fill(LARGE)
    user.sees_alert("too large for a browser")
    user.sees_alert("the multistage program")
    expect(user.yaml).to_have_value(LARGE)
    user.press("Reset example")
    expect(user.preview).to_contain_text("a stage of 50")


def test_so_does_a_file_too_large(user):
    path = user.folder / "huge.csv"
    with path.open("wb") as file:
        file.truncate(300 << 20)
    user.press("3. Run")
    user.choose("Use a file")
    user.open("Choose data file…", path)
    user.sees_alert("too large for a browser")


def test_text_stays_text(new_user):
    markup = "</svg></script><em id=hit><img src=x onerror=alert(1)>"
    study = {
        "model": "bernoulli",
        "hypotheses": [{"name": markup, "p": 0.1, "error": 0.1}, {"p": 0.4, "error": 0.1}],
        "policies": [{"name": "optimal", "max_stages": 2, "label": "=" + markup}],
    }
    text = json.dumps(study).encode()
    user = new_user(f"#study={len(text)}.{base64.urlsafe_b64encode(text).decode()}")
    expect(user.preview).to_contain_text(markup)
    user.press("2. Compare")
    expect(user.report.locator("svg").first).to_be_visible()
    assert "\n=" not in user.download("Download comparison (CSV)").read_text()
    assert "<em" not in user.download("Download report").read_text()

    plan = user.download("Download plan").rename(user.folder / "<em id=hit>.json")
    user.open_plan(plan)
    data = user.folder / "<em id=hit>.csv"
    data.write_text("value\n0\n<em id=hit>\n")
    user.drop(data)
    user.sees_alert("<em id=hit>")
    expect(user.page.locator("#hit, img")).to_have_count(0)

    user.press("1. Describe")
    user.yaml.fill("<em id=hit>: 1")
    user.sees_alert("<em id=hit>")
    expect(user.page.locator("#hit")).to_have_count(0)


def test_all_three_steps_by_keyboard(user):
    keyboard = user.page.keyboard

    def tab_to(target):
        expect(target).to_be_enabled()
        for _ in range(60):
            if target.evaluate("target => target === document.activeElement"):
                return
            keyboard.press("Tab")
        raise AssertionError(f"Tab does not reach {target}")

    tab_to(user.page.get_by_role("radio", name="Accept a lot"))
    keyboard.press("ArrowRight")
    tab_to(user.field("Power"))
    keyboard.type("90")
    for name in ("See the plots and the plan", "Run this plan"):
        tab_to(user.button(name))
        keyboard.press("Enter")
    user.is_told("in stage 1")
    tab_to(user.field("Responses"))
    keyboard.type("0\n")
    user.is_told("Stop, and accept inactive.")
    expect(user.answer).to_be_focused()


def test_every_field_has_a_label(user):
    user.press("3. Run")
    user.is_told("take 50")
    names = user.page.locator("input, select, textarea, progress").evaluate_all(
        "all => all.map(field => field.labels[0]?.textContent.trim() || field.ariaLabel)"
    )
    assert len(names) > 40
    assert all(names)


def test_a_phone_needs_no_scrolling_sideways(new_user):
    user = new_user(viewport={"width": 320, "height": 640})
    user.choose("Compare means")
    for step, part in zip(STEPS, [user.preview, user.report, user.answer], strict=True):
        user.press(step)
        expect(part).to_be_visible()
        assert user.page.evaluate("document.documentElement.scrollWidth") <= 320


def test_paper_has_the_results_and_no_buttons(user):
    for step, part in zip(STEPS, [user.preview, user.report, user.answer], strict=True):
        user.page.emulate_media(media="screen")
        user.press(step)
        user.page.emulate_media(media="print")
        expect(part).to_be_visible()
        expect(user.page.get_by_role("button")).to_have_count(0)
        expect(user.page.locator("pre:visible")).to_contain_text("max_stages: 3")
