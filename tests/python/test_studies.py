import html
import io
import json
import os
import pickle
import signal
import threading

import numpy as np
import pandas as pd
import pytest

import multistage as ms


@pytest.mark.filterwarnings("ignore::multistage.MultistageWarning")
@pytest.mark.parametrize("name", ["bartroff-table1", "lot-acceptance", "ab-test"])
def test_figures_are_the_programs_to_the_bit(name, checkout, program):
    path = checkout / "configs" / f"{name}.yaml"
    results = ms.study(path)
    assert results.to_json() == program("study", path, "--json")
    theirs = pd.read_csv(io.StringIO(program("study", path, "--csv", "-")))
    pd.testing.assert_frame_equal(results.to_pandas(), theirs, check_exact=True)
    assert ms.explain(path).to_dict() == json.loads(program("explain", path, "--json"))
    simulated = program("simulate", path, "--replications", 2000, "--seed", 2**64 - 1, "--json")
    assert ms.simulate(path, replications=2e3, seed=2**64 - 1, threads=1).to_json() == simulated


def test_a_dict_keywords_text_and_a_frame_pose_the_same_study(trial):
    wanted = ms.study(trial).to_dict()
    assert ms.study(**trial).to_dict() == wanted
    assert ms.study(json.dumps(trial, indent=1)).to_dict() == wanted
    assert ms.study(trial, hypotheses=pd.DataFrame(trial["hypotheses"])).to_dict() == wanted
    trial["policies"][0]["max_stages"] = np.int64(2)
    assert ms.study(trial).to_dict() == wanted


def test_results_are_found_by_label_and_survive_pickling(trial):
    results = pickle.loads(pickle.dumps(ms.study(trial)))
    assert [result.first_stage for result in results][1] == 13
    assert results["simon"].hypotheses[0].expected_observations == pytest.approx(20.58, abs=0.005)
    assert "Use the policy 'optimal'" in repr(results)
    assert len(results.to_pandas()) == 4


def test_a_users_text_stays_text(trial):
    name = '=<script>"$x^$", é'
    trial["hypotheses"][0]["name"] = name
    plan = ms.design(trial)
    for shown in (ms.study(trial), plan, plan.next(results=[(plan.first_stage, 0)])):
        assert name in html.unescape(shown._repr_html_())
        assert "<script>" not in shown._repr_html_() + shown.to_html()
        shown.plot().canvas.draw()
    assert ms.study(trial).to_pandas()["hypothesis"][0] == name


def test_a_plot_has_the_designs_bounds(trial):
    results = ms.study(trial, policies=["simon"])
    (axes,) = results.plot("boundaries").axes
    drawn = {tuple(point) for line in axes.lines for point in line.get_xydata()}
    assert (43, results[0].looks[1].efficacy_z) in drawn
    with pytest.raises(ms.InputError, match="boundaries"):
        results.plot("pie")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda trial: ms.study(trial, hypotheses=[{"p": 2}, {"p": 0.1}]),
            r"^hypotheses\[0\].p is 2",
        ),
        (lambda trial: ms.study(trial, hypotheses=[{"p": np.nan}, {"p": 0.1}]), "NA"),
        (lambda trial: ms.study(trial, polices=[]), "did you mean 'policies'"),
        (lambda trial: ms.study(trial, model=object()), "of type object"),
        (lambda trial: ms.study(trial, threads=0), "`threads` is 0"),
        (lambda trial: ms.study(trial, plugins="no-such-folder"), "`plugins`"),
        (lambda trial: ms.simulate(trial, replications=-1), "`replications` is -1"),
        (lambda trial: ms.design(trial, "best"), "`policy` is 'best'"),
        (lambda trial: ms.design(trial, sweep={"costs.stage": [1, 2]}), "`case=2`"),
        (lambda _: ms.study(), "no study"),
        (lambda _: ms.study(3), "must be a path"),
        (lambda _: ms.study("no-such-file.yaml"), "no such file"),
        (lambda _: ms.load_plan(io.StringIO("{")), "cut short"),
    ],
)
def test_bad_input_is_a_value_error_in_terms_of_arguments(trial, call, words):
    with pytest.raises(ValueError, match=words) as raised:
        call(trial)
    assert isinstance(raised.value, ms.InputError)
    assert "--" not in str(raised.value)


def test_another_thread_runs_meanwhile_and_its_interrupt_ends_the_work(trial):
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        ms.simulate(trial, replications=1e11)
    assert len(ms.study(trial)) == 2


def test_the_packages_have_the_librarys_version(checkout):
    assert f'version = "{ms.__version__}"' in (checkout / "pyproject.toml").read_text()
    assert f"Version: {ms.__version__}" in (checkout / "apps/r/DESCRIPTION").read_text()
