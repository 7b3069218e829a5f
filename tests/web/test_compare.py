import csv
import json
import random

import pytest
from playwright.sync_api import expect
from user import parts_of

import multistage as ms


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def check_agreement(user, program):
    """Each figure of the page's CSV is within the two error bounds of the program's."""
    study = user.download("Save study")
    user.press("2. Compare")
    program("study", study, "--csv", user.folder / "program.csv")
    ours = rows_of(user.download("Download comparison (CSV)"))
    theirs = rows_of(user.folder / "program.csv")
    compared = 0
    for row, other in zip(ours, theirs, strict=True):
        assert (row["policy"], row["first_stage"]) == (other["policy"], other["first_stage"])
        for bound in (key for key in row if key.endswith("_error_bound") and row[key]):
            key = bound.removesuffix("_error_bound")
            allowed = float(row[bound]) + float(other[bound])
            assert float(row[key]) == pytest.approx(float(other[key]), abs=allowed, rel=0), key
            compared += 1
    assert compared >= 3 * len(ours) > 0
    user.press("1. Describe")


def test_the_examples_agree_with_the_program(user, program):
    for use in user.page.get_by_role("radio").all():
        use.check()
        check_agreement(user, program)


def test_so_do_random_studies_of_every_family(user, program):
    chance = random.Random(1)
    for family in json.loads(program("plugins", "list", "--json"))["plugins"]:
        study = json.loads(program("init", family["name"], "--json"))
        for hypothesis in study["hypotheses"]:
            hypothesis.pop("penalty", None)
            hypothesis["error"] = chance.choice([0.025, 0.05, 0.1, 0.2])
        study["costs"] = {"observation": 1, "stage": chance.choice([0, 2, 10])}
        study["policies"] = [{"name": "optimal", "max_stages": chance.choice([2, 3])}, "fixed"]
        user.yaml.fill(json.dumps(study))
        check_agreement(user, program)


def test_the_comparison_follows_the_inputs(user):
    user.press("2. Compare")
    expect(user.report).to_contain_text("After stage 1 (50 observations)")
    expect(user.report.get_by_role("img", name="Operating characteristic")).to_be_visible()
    user.press("Decision table of 'optimal'")
    expect(user.report.get_by_text("After stage 1")).to_be_in_viewport()

    user.press("1. Describe")
    user.fill({"Most samples from a lot": 1, "Sample sizes in multiples of": ""})
    user.press("See the plots and the plan")
    expect(user.report).to_contain_text("After 98 observations")


def test_the_downloads_are_those_of_the_program(user, program):
    study = user.download("Save study")
    user.press("2. Compare")
    report = user.download("Download report").read_text()
    theirs = program("study", study, "--html", "-")
    assert parts_of(report, "advice") == parts_of(theirs, "advice")
    assert parts_of(report, "cells") == parts_of(theirs, "cells")

    program("design", study, "--csv", user.folder / "program.csv")
    table = user.download("Download decision table (CSV)")
    assert table.read_bytes() == (user.folder / "program.csv").read_bytes()

    plan = user.download("Download plan")
    assert "take 60 observations" in program("next", plan, "--result", "50:2")
    assert ms.load_plan(plan).next(results=[(50, 2)]).next_stage == 60


def test_a_plan_is_of_the_chosen_case_and_policy(user):
    user.yaml.fill(user.yaml.input_value() + "sweep: {hypotheses.bad.p: [0.08, 0.1]}\n")
    expect(user.preview).to_contain_text("several cases")
    user.press("2. Compare")
    user.field("Case").select_option("hypotheses.bad.p = 0.1")
    user.field("Policy for the plan").select_option("single sample")
    user.page.reload()
    plan = json.loads(user.download("Download plan").read_text())
    assert plan["policy"]["label"] == "single sample"
    assert plan["problem"]["hypotheses"][1]["parameters"]["p"] == 0.1
