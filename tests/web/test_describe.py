import pytest
from playwright.sync_api import expect

USES = [
    "Accept a lot",
    "Phase II trial",
    "A/B test",
    "Compare means",
    "Life test",
    "Grade into classes",
]


def test_the_page_opens_on_an_answer(user):
    expect(user.preview).to_contain_text("begin with a stage of 50 observations")
    expect(user.preview).to_contain_text("18.5% less than that of the best single stage")


@pytest.mark.parametrize("use", USES)
def test_every_field_changes_the_study_and_the_program_reads_it(user, use, program):
    user.choose(use)
    expect(user.page.get_by_role("heading", name=use)).to_be_visible()
    for field in user.page.locator("#questions input").all():
        before, entry = user.yaml.input_value(), field.input_value()
        field.fill(f"{entry}1")
        assert user.yaml.input_value() != before
        field.fill(entry)
        assert user.yaml.input_value() == before
    expect(user.preview).to_contain_text("Use the policy 'optimal'")
    assert "Use the policy 'optimal'" in program("study", user.download("Save study"))


def test_the_form_and_the_yaml_follow_each_other(user):
    user.choose("Phase II trial")
    user.fill({"Response rate not worth pursuing": 10, "Power": 90.1, "Most patients": 40})
    text = user.yaml.input_value()
    assert "p: 40%, error: 9.9%" in text
    assert "minimize_at: [{p: 10%}], max_total: 40" in text

    user.yaml.fill(text.replace("error: 5%", "error: 0.07") + "# A note of mine\n")
    expect(user.field("Type I error")).to_have_value("7")
    user.fill({"Most patients": ""})
    assert "max_total" not in user.yaml.input_value()
    assert "# A note of mine" in user.yaml.input_value()


def test_a_margin_in_the_yaml_outlasts_the_form(user):
    user.choose("Compare means")
    user.yaml.fill(user.yaml.input_value().replace("no effect, mean: 50", "no effect, mean: 47"))
    user.fill({"Mean of the controls": 51})
    assert "control: {mean: 51}" in user.yaml.input_value()
    assert "mean: 47" in user.yaml.input_value()


def test_a_study_of_another_kind_has_no_form(user):
    user.yaml.fill(user.yaml.input_value().replace("bernoulli", "geometric"))
    expect(user.page.get_by_text("No form fits this study")).to_be_visible()
    expect(user.preview).to_contain_text("Use the policy")
    expect(user.preview).not_to_contain_text("defective")


@pytest.mark.parametrize(
    ("use", "label", "entry", "words"),
    [
        ("Accept a lot", "Producer's risk", "2,5", "a point for decimals"),
        ("Accept a lot", "Most samples from a lot", "0", "must be a whole number"),
        ("Accept a lot", "Defect rate of a good lot", "8", "are identical"),
        ("Phase II trial", "Power", "120", "below 100"),
        ("Phase II trial", "Most patients", "10", "the nearest errors"),
    ],
)
def test_an_error_shows_at_its_field(user, use, label, entry, words):
    user.choose(use)
    user.fill({label: entry})
    expect(user.field(label)).to_have_attribute("aria-invalid", "true")
    assert words in user.field(label).locator("../..").inner_text()
    expect(user.preview).to_be_empty()
    user.press("2. Compare")
    user.sees_alert(label)
    expect(user.button("Download plan")).to_be_disabled()
    expect(user.report).to_be_empty()


def test_an_error_in_the_yaml_shows_at_its_line(user):
    user.yaml.fill(user.yaml.input_value().replace("costs", "prices"))
    user.sees_alert("Line 6:")
    user.press("Go to line 6")
    selected = user.yaml.evaluate("box => box.value.slice(box.selectionStart, box.selectionEnd)")
    assert selected.startswith("prices:")


def test_a_field_is_not_blamed_for_an_earlier_error(user):
    user.yaml.fill(user.yaml.input_value().replace("multiple_of", "max_n"))
    user.sees_alert("Line 8:")
    user.fill({"Producer's risk": 4})
    expect(user.preview).to_be_attached()
    user.press("2. Compare")
    user.sees_alert("Line 8:")
    expect(user.field("Producer's risk")).not_to_have_attribute("aria-invalid", "true")


@pytest.mark.parametrize(
    ("old", "new"), [("policies", "sides: 2\npolicies"), ("no lift, p: 5%", "no lift, p: 4.5%")]
)
def test_b_is_not_said_to_win_where_the_test_asks_something_else(user, old, new):
    user.choose("A/B test")
    expect(user.preview).to_contain_text("B wins")
    user.yaml.fill(user.yaml.input_value().replace(old, new))
    expect(user.preview).to_contain_text("Use the policy")
    expect(user.preview).not_to_contain_text("B wins")


def test_a_likely_slip_is_pointed_out_in_every_step(user):
    user.fill({"Producer's risk": 0.05, "Consumer's risk": 90, "Defect rate of a good lot": 20})
    for step, part in [
        ("1. Describe", user.preview),
        ("2. Compare", user.report),
        ("3. Run", user.answer),
    ]:
        user.press(step)
        expect(part).to_contain_text("If you mean 5%, type 5.")
        expect(part).to_contain_text("Do you mean 10?")
        expect(part).to_contain_text("the wrong way round")
        expect(part).not_to_contain_text("keeps the lot")


def test_no_choice_or_reload_loses_a_study(user):
    user.fill({"Producer's risk": 7})
    user.choose("Life test")
    user.yaml.fill("model: [unfinished")
    user.page.reload()
    expect(user.yaml).to_have_value("model: [unfinished")
    user.choose("Accept a lot")
    expect(user.field("Producer's risk")).to_have_value("7")
    user.press("Reset example")
    expect(user.field("Producer's risk")).to_have_value("5")
    user.press("Undo")
    expect(user.field("Producer's risk")).to_have_value("7")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1252"])
def test_a_saved_study_opens_again(user, encoding):
    text = user.yaml.input_value().replace("name: good", "name: très bon")
    path = user.folder / "mine.yaml"
    path.write_text(text, encoding=encoding, newline="\r\n")
    user.open("Open study…", path)
    expect(user.yaml).to_have_value(text)
    expect(user.preview).to_contain_text("très bon")
    assert user.download("Save study").read_text() == text


def test_a_link_carries_the_study(user, new_user):
    text = user.yaml.input_value().replace("name: good", "name: 良品")
    user.yaml.fill(text)
    user.press("Share as a link")
    link = user.field("Link to this study").input_value()
    ending = link[link.index("#") :]

    colleague = new_user(ending)
    expect(colleague.yaml).to_have_value(text)
    colleague.fill({"Producer's risk": 7})
    colleague.page.reload()
    expect(colleague.field("Producer's risk")).to_have_value("7")

    elsewhere = new_user(permissions=["clipboard-read", "clipboard-write"])
    elsewhere.page.evaluate(
        "link => navigator.clipboard.writeText(link)", f"file:///C:/a.html{ending}"
    )
    elsewhere.yaml.press("Control+v")
    expect(elsewhere.yaml).to_have_value(text)

    expect(new_user(ending[:-40]).page.get_by_text("damaged or cut short")).to_be_visible()
