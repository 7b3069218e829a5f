import json
import os
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import multistage as ms

RESPONSES = np.resize([1, 0, 1, 0, 0], 43)
STAGES = np.repeat([1, 2], [13, 30])
WORDS = pd.Categorical(np.where(RESPONSES, "CR", "PD"))


@pytest.mark.parametrize(
    "arguments",
    [
        {"data": RESPONSES},
        {"data": RESPONSES.tolist(), "stage": STAGES},
        {"data": np.where(RESPONSES, "yes, in full", "no"), "as_one": ["yes, in full"]},
        {"data": pd.Series(RESPONSES, index=[f"P{row}" for row in range(43)])},
        {"data": pd.Series(RESPONSES, dtype="boolean")},
        {"data": np.column_stack([STAGES, RESPONSES]), "stage": 0, "value": 1},
        {
            "data": pd.DataFrame({"age": range(43), "best": WORDS}),
            "value": "best",
            "as_one": ["CR"],
        },
        {
            "data": {"y": [*RESPONSES, 1], "in": [True] * 43 + [False]},
            "value": "y",
            "where": {"in": True},
        },
        {"data": [{"n": 13, "x": 6}, {"n": 30, "x": 12}], "size": "n", "sum": "x"},
        {"results": [{"n": 13, "sum": 6}, "30:12"]},
        {"results": np.array([[13, 6], [43, 18]]), "cumulative": True},
    ],
)
def test_every_form_of_the_same_data_gives_the_programs_answer(arguments, simon, program, tmp_path):
    simon.save(tmp_path / "plan.json")
    theirs = program(
        "next", tmp_path / "plan.json", "--result", "13:6", "--result", "30:12", "--json"
    )
    step = simon.next(**arguments)
    assert (step.action, step.decision, step.next_stage) == ("stop", "promising", None)
    assert step.inference == json.loads(theirs)["inference"]
    assert step.to_pandas()["sum"].tolist() == [6, 12]


@pytest.mark.filterwarnings("ignore::multistage.MultistageWarning")
@pytest.mark.parametrize(
    "gappy",
    [
        [1, 0, float("nan"), 1],
        [1, 0, None, 1],
        np.array([1, 0, np.nan, 1]),
        np.ma.array([1, 0, 1, 1], mask=[0, 0, 1, 0]),
        pd.Series([1, 0, None, 1], dtype="Int64"),
        pd.DataFrame({"y": ["yes", "no", None, "yes"]}),
        ["yes", "no", "", "yes"],
    ],
)
def test_a_missing_value_is_never_dropped_in_silence(gappy, simon):
    with pytest.raises(ms.InputError, match=r'row 3.*`missing="NA"`'):
        simon.next(gappy)
    step = simon.next(gappy, missing=np.nan)
    assert step.observations == 3
    assert "missing" in " ".join(step.notes + step.warnings)


@pytest.mark.filterwarnings("ignore::multistage.MultistageWarning")
def test_two_arms_from_a_frame_a_file_and_the_program_agree(checkout, program, tmp_path):
    data = checkout / "examples/data/conversions.csv"
    program("design", checkout / "configs/ab-test.yaml", "-o", tmp_path / "plan.json")
    plan = ms.load_plan(tmp_path / "plan.json")
    options = {
        "arm": "page",
        "control": "A",
        "size": "visitors",
        "sum": "conversions",
        "stage": "plan",
    }
    flags = [word for name, value in options.items() for word in (f"--{name}", value)]
    theirs = program("next", tmp_path / "plan.json", data, *flags, "--json")
    assert plan.next(data, **options).to_json() == theirs
    assert plan.next(pd.read_csv(data), **options).inference == json.loads(theirs)["inference"]
    assert plan.next(results=[((9000, 490), (9000, 450))]).z == pytest.approx(1.34, abs=0.01)


def test_plans_are_the_programs_files_and_can_be_pickled(checkout, program, tmp_path):
    study = checkout / "configs/lot-acceptance.yaml"
    plan = pickle.loads(pickle.dumps(ms.design(study)))
    plan.save(tmp_path / "plan.json")
    assert (tmp_path / "plan.json").read_text() == program("design", study, "--json")
    assert os.listdir(tmp_path) == ["plan.json"]
    assert plan.next(results=[(50, 2)]).next_stage == 60
    assert plan.to_pandas()["from"][0] == -np.inf
    assert "take 60 more" in repr(ms.load_plan(tmp_path / "plan.json"))


def test_every_stored_plan_loads_and_shows(checkout):
    paths = list((checkout / "tests/cli").glob("version?/*.json"))
    plans = [ms.load_plan(path) for path in paths if "checksum" in path.read_text()]
    assert len(plans) > 10
    for plan in plans:
        assert plan.checksum in repr(plan)
        assert plan.checksum in plan._repr_html_()


def test_the_inference_is_of_the_results_as_they_were_given(simon):
    results = [[13, 6]]
    step = simon.next(results=results)
    results[0][1] = 0
    # It rejects with 7 or more of the last 30.
    wanted = stats.binom.sf(6, 30, 0.2)
    assert pickle.loads(pickle.dumps(step)).conditional_error == pytest.approx(wanted, abs=1e-9)


def test_a_departure_is_warned_of_from_the_users_line(simon):
    with pytest.warns(ms.MultistageWarning, match="asked for 13") as caught:
        simon.next(results=[(15, 6)])
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"data": [(13, 1)]}, "give `results`"),
        ({"data": [0, 2]}, "row 2"),
        ({"data": {0, 1}}, "must be an array"),
        ({"data": np.ma.array([1, 0], mask=[1, 0])}, "row 1"),
        ({"data": pd.Series([0, 1, 1], index=["a", "b", "Total"])}, "row 3 seems to sum up"),
        ({"data": pd.DataFrame({"n": [13, 13], "sum": [6, 6]}, index=[1, "Total"])}, "row 2 seems"),
        ({"results": [(13, 6.5)]}, r"results=\[\(13, 6.5\)\]"),
        ({"data": 3}, "must be an array"),
        ({"data": [0, 1], "stage": [1]}, "one for each row"),
        ({"data": [0, 1], "vaule": "x"}, "did you mean 'value'"),
        ({"data": {"a": [0], "b": [1]}, "value": 1}, "must name one of the columns"),
        ({"data": [0, 1], "results": [(2, 1)]}, "one or the other"),
        ({"value": "x"}, "none are given"),
        ({"results": [(13, np.nan)]}, "stage 1 of `results`"),
        ({"results": [(13, 14)]}, "14"),
        ({"confidence": 95}, "`confidence` is 95"),
    ],
)
def test_wrong_data_are_refused(arguments, words, simon):
    with pytest.raises(ms.InputError, match=words) as raised:
        simon.next(**arguments)
    assert "--" not in str(raised.value)
