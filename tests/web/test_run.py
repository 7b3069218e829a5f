import re
import zipfile

import pytest
from playwright.sync_api import expect
from user import parts_of

import multistage as ms


def check_report(user, program, *arguments):
    """The advice, and each figure of each table, are those of `multistage next ARGUMENTS`."""
    ours = user.download("Download report of the test").read_text()
    theirs = program("next", *arguments, "--html", "-")
    assert parts_of(ours, "advice") == parts_of(theirs, "advice")
    assert parts_of(ours, "cells") == parts_of(theirs, "cells")


def test_from_the_example_to_its_inference(user, program):
    user.press("See the plots and the plan")
    user.press("Run this plan")
    user.is_told("take 50 observations")
    expect(user.field("Items inspected")).to_have_value("50")
    user.record(50, 2)
    user.is_told("Continue: take 60 observations in stage 2.")
    expect(user.answer.get_by_role("img", name="The test so far")).to_be_visible()
    user.record(60, 1)
    user.page.reload()
    user.is_told("Stop, and accept good.")
    expect(user.answer).to_contain_text("p-value")
    expect(user.button("Record this stage")).to_be_hidden()
    plan = user.download("Download this plan")
    check_report(user, program, plan, "--result", "50:2", "--result", "60:1")

    user.press("Undo the last stage")
    user.is_told("Continue")
    expect(user.field("Defective items")).to_have_value("1")


@pytest.mark.parametrize(
    ("use", "entries", "result"),
    [
        ("Phase II trial", (12, 3), "12:3"),
        ("A/B test", (13000, 720, 12950, 665), "13000:720/12950:665"),
        ("Compare means", (31, 54, 9, 30, 50.5, 11), "n=31,mean=54,sd=9/n=30,mean=50.5,sd=11"),
        ("Life test", (8, 152075), "8:152075"),
        ("Grade into classes", (60, 24), "60:24"),
    ],
)
def test_each_use_takes_a_typed_result(user, program, use, entries, result):
    user.choose(use)
    user.press("3. Run")
    user.record(*entries)
    check_report(user, program, user.download("Download this plan"), "--result", result)


@pytest.mark.parametrize("version", ["version1", "version2"])
def test_stored_plans_give_the_answers_that_they_always_gave(new_user, checkout, version):
    """tests/cli/stored_plans_test.cpp says what the lines hold. The last of each plan is tried."""
    folder = checkout / "tests/cli"
    lines = (folder / f"{version}_answers.txt").read_text().splitlines()
    last = {name: words for name, *words in map(str.split, lines)}
    assert len(last) == len(list((folder / version).iterdir()))
    for name, (first, *later) in last.items():
        user = new_user()
        user.open_plan(folder / version / f"{name}.json")
        user.is_told(re.compile(rf"take {first}\b", re.I))
        user.page.get_by_text("Options for reading the data").click()
        user.field("Totals so far").select_option("no")
        for result, expected in zip(later[::2], later[1::2], strict=True):
            if "z=" in result:
                user.field("Given as").select_option("my own z")
            user.record(*entries_of(result, user))
            user.is_told(re.compile(rf"take {expected}\b|^\s*Stop(\.|, and accept {expected})"))
        user.page.close()


def entries_of(result, user):
    numbers = re.findall(r"-?[\d.]+", result)
    if "=" not in result and user.field("Mean").count() == 1:
        return numbers[0], float(numbers[1]) / float(numbers[0])
    return numbers


def test_an_analysis_of_ones_own(user, program):
    user.choose("Compare means")
    user.press("3. Run")
    user.field("Given as").select_option("my own estimate")
    user.record(62, 3.1, 2.2)
    plan = user.download("Download this plan")
    check_report(user, program, plan, "--result", "n=62,estimate=3.1,se=2.2")


def test_a_result_that_cannot_be_is_not_recorded(user):
    user.press("3. Run")
    user.is_told("take 50")
    user.fill({"Defective items": "1,5"})
    user.press("Record this stage")
    expect(user.field("Defective items")).to_have_attribute("aria-invalid", "true")
    user.fill({"Defective items": 51})
    user.press("Record this stage")
    user.sees_alert("Stage 1 is not recorded: 51")
    user.is_told("take 50")
    user.page.reload()
    expect(user.field("Defective items")).to_have_value("51")


def test_a_test_under_way_keeps_its_plan(user):
    user.press("3. Run")
    user.record(50, 2)
    user.press("1. Describe")
    user.choose("Life test")
    user.press("3. Run")
    expect(user.page.locator("#plan-name")).to_contain_text("keeps its plan")
    user.is_told("take 60")
    user.press("Use the plan of step 2")
    user.is_told("take 8")
    user.record(8, 400_000)
    user.press("1. Describe")
    user.choose("Phase II trial")
    user.press("2. Compare")
    user.press("Run this plan")
    expect(user.field("Patients")).to_be_visible()
    user.page.reload()
    user.go_back_to("bad (p 0.08)")
    user.is_told("take 60")
    user.go_back_to("exponential")
    user.is_told("Stop, and accept good")


def test_the_chosen_policy_outlasts_a_change_to_the_study(user):
    user.choose("Phase II trial")
    user.press("2. Compare")
    user.field("Policy for the plan").select_option("Simon's design")
    user.press("1. Describe")
    user.fill({"Power": 90})
    user.press("3. Run")
    user.is_told("take 19 observations")  # Simon (1989): 4 of 19, and then 15 of 54.
    expect(user.page.locator("#plan-about")).to_contain_text("Simon's design")


def test_an_unfinished_stage_is_updated_and_not_followed(user):
    user.press("3. Run")
    user.record(30, 1)
    user.press("Set “A short last stage is: unfinished”")
    user.is_told("take 20 more")
    expect(user.button("Record this stage")).to_be_hidden()
    user.press("Update the unfinished stage")
    expect(user.field("Items inspected")).to_have_value("30")
    user.record(50, 4)
    user.is_told("Stop, and accept bad")


def test_the_planned_size_is_a_total_where_totals_are_typed(user):
    user.press("3. Run")
    user.record(50, 2)
    user.fill({"Defective items": 4})
    user.page.get_by_text("Options for reading the data").click()
    user.field("Totals so far").select_option("yes")
    expect(user.field("Items inspected")).to_have_value("110")
    user.page.reload()
    expect(user.answer).to_be_visible()
    expect(user.field("Items inspected")).to_have_value("110")
    user.fill({"Items inspected": 115})
    user.page.get_by_text("Options for reading the data").click()
    user.field("Totals so far").select_option("no")
    expect(user.answer).to_be_visible()
    expect(user.field("Items inspected")).to_have_value("115")


def test_a_file_too_large_to_keep_is_asked_for_again(user):
    path = user.folder / "long.csv"
    path.write_text("value\n" + "0\n" * 2_000_000)
    user.press("3. Run")
    user.choose("Use a file")
    user.open("Choose data file…", path)
    user.is_told("Stop, and accept good")
    user.page.reload()
    user.sees_alert("no room to keep long.csv")
    expect(user.page.locator("#answer")).to_be_empty()
    user.press("Remove")
    user.is_told("take 50")


def test_a_row_skipped_in_one_file_is_read_in_the_next(user):
    def drop(name, defective, parts, ending):
        rows = "".join(f"{part},{int(part in defective)}\n" for part in range(1, parts + 1))
        (user.folder / name).write_text("part,value\n" + rows + ending)
        user.drop(user.folder / name)

    drop("first.csv", [3, 9], 50, "Total,2\n")
    user.press("Set “Skip rows: 52”")
    user.is_told("take 60")
    drop("second.csv", [3, 9, 51, 80], 110, "")
    user.is_told("take 40 observations in stage 3")
    expect(user.page.get_by_text("rows 52 are no longer skipped")).to_be_visible()


def test_daily_rows_of_two_arms(user, checkout):
    user.choose("A/B test")
    user.drop(checkout / "examples/data/conversions.csv")
    user.sees_alert("conversions.csv")
    user.page.get_by_text("Options for reading the data").click()
    user.fill({"Arm column": "page", "Size column": "visitors", "Sum column": "conversions"})
    user.press("Set “Control arm: A”")
    user.press("Set “Stage column: plan”")
    user.is_told("Stage 2 is unfinished")


def test_a_life_test_ends_with_its_mtbf(user):
    user.choose("Life test")
    user.press("3. Run")
    user.record(8, 400_000)
    # For one stage these are 2 T over chi-squared on 16 degrees of freedom: 15.34, 28.85 and 6.908.
    expect(user.answer).to_contain_text(
        "about 52000, and the interval is about 27700 to about 116000"
    )


def test_a_pasted_column_and_the_remedy_that_its_error_offers(user):
    user.press("3. Run")
    user.choose("Paste a column")
    user.field("Your observations so far").fill("result\n" + "0\n" * 46 + "1\n" * 2 + "NA\n")
    user.sees_alert("row 50")
    expect(user.answer).to_be_empty()
    user.press("Set “Missing values: NA”")
    user.is_told("take 2 more")
    user.page.reload()
    user.is_told("take 2 more")
    expect(user.page.locator("#options summary")).to_contain_text("Missing values: NA")


def test_a_plan_from_python_and_a_file_dropped_with_it(user, program, checkout):
    plan = user.folder / "from python.json"
    ms.design(checkout / "configs/life-test.yaml").save(plan)
    data = checkout / "examples/data/fans.csv"
    user.drop(data, plan)
    user.sees_alert("fans.csv")
    user.page.get_by_text("Options for reading the data").click()
    user.fill({"Value column": "hours", "Event column": "failed"})
    user.is_told("Continue: take 8")
    user.page.reload()
    check_report(user, program, plan, data, "--value", "hours", "--event", "failed")


def write_workbook(path, values):
    def relationships(kind, target):
        link = f'<Relationship Id="r" Type="x/{kind}" Target="{target}"/>'
        return f"<Relationships>{link}</Relationships>"

    rows = "".join(f"<row><c><v>{value}</v></c></row>" for value in values)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("_rels/.rels", relationships("officeDocument", "xl/workbook.xml"))
        book.writestr("xl/_rels/workbook.xml.rels", relationships("worksheet", "sheet1.xml"))
        book.writestr(
            "xl/workbook.xml",
            '<workbook xmlns:r="x"><sheets><sheet name="lot" r:id="r"/></sheets></workbook>',
        )
        book.writestr("xl/sheet1.xml", f"<worksheet><sheetData>{rows}</sheetData></worksheet>")


def test_a_workbook(user):
    path = user.folder / "lot.xlsx"
    write_workbook(path, [0] * 45 + [1] * 5)
    user.press("3. Run")
    user.choose("Use a file")
    user.open("Choose data file…", path)
    user.is_told("Stop, and accept bad.")
    path.write_bytes(path.read_bytes()[:-30])
    user.drop(path)
    user.sees_alert("the workbook is damaged")


def test_an_edited_plan_is_refused(user, checkout):
    text = (checkout / "tests/cli/version2/simon.json").read_text()
    path = user.folder / "edited.json"
    path.write_text(text.replace("0.4", "0.5"))
    user.press("3. Run")
    user.is_told("take 50")
    user.open("Open plan…", path)
    user.sees_alert("edited.json")
    expect(user.answer).to_be_hidden()
