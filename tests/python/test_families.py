import os
import pickle

import numpy as np
import pytest
from scipy import stats

import multistage as ms

RATES = [{"rate": 1, "error": 0.05}, {"rate": 2, "error": 0.1}]


def lifetime(**changes):
    return ms.Family(
        **{
            "name": "lifetime",
            "parameters": {"rate": ms.Parameter(1, 2, lower=0)},
            "log_density": lambda x, rate: np.log(rate) - rate * x,
            "sample": lambda rng, size, rate: rng.exponential(1 / rate, size),
            "support": (0, np.inf),
            **changes,
        }
    )


@pytest.mark.filterwarnings("ignore::multistage.MultistageWarning")
@pytest.mark.parametrize(
    "policy",
    [
        {"name": "optimal", "max_stages": 3},
        {"name": "group-sequential", "looks": 2},
        "fixed",
        "sprt",
    ],
)
def test_a_python_family_gets_the_tests_of_its_compiled_twin(policy):
    ours, compiled = (
        ms.study(model=model, hypotheses=RATES, policies=[policy])[0]
        for model in (lifetime(), "exponential")
    )
    assert ours.expected_observations == pytest.approx(compiled.expected_observations, rel=2e-3)


def test_its_simulation_depends_on_the_seed_alone():
    study = {"model": lifetime(), "hypotheses": RATES, "policies": ["fixed"], "replications": 5000}
    one, many = (ms.simulate(**study, threads=threads).to_json() for threads in (1, 4))
    assert one == many


@pytest.mark.parametrize("distribution", [stats.weibull_min, stats.nbinom(5, 0.4), stats.logistic])
def test_a_scipy_distribution_passes_the_checks(distribution):
    checked = ms.check(ms.Family.from_scipy(distribution))
    assert checked, checked


def test_a_plan_of_a_scipy_family_is_pickled_and_saved(tmp_path):
    family = ms.Family.from_scipy(stats.poisson)
    hypotheses = [{"mu": 1, "error": 0.05}, {"mu": 2, "error": 0.1}]
    plan = ms.design(model=family, hypotheses=hypotheses, policies=["fixed"])
    assert (
        plan.first_stage
        == ms.design(model="poisson", hypotheses=RATES, policies=["fixed"]).first_stage
    )
    plan.save(tmp_path / "plan.json")
    for again in (
        pickle.loads(pickle.dumps(plan)),
        ms.load_plan(tmp_path / "plan.json", plugins=family),
    ):
        assert again.next([2] * plan.first_stage).decision == "H1"
    with pytest.raises(ms.InputError, match="scipy-poisson"):
        ms.load_plan(tmp_path / "plan.json")


def test_the_checks_find_a_wrong_sampler():
    checked = ms.check(lifetime(sample=lambda rng, size, rate: rng.exponential(rate, size)))
    assert [check.name for check in checked.checks if not check.passed] == ["sampler"]


@pytest.mark.parametrize("function", ["log_density", "sample", "support"])
def test_an_exception_reaches_the_user_as_itself(function):
    error = RuntimeError("mine")

    def fail(*_, **__):
        raise error

    family = lifetime(**{function: fail})
    for call in (lambda: ms.check(family), lambda: ms.study(model=family, hypotheses=RATES)):
        with pytest.raises(RuntimeError) as raised:
            call()
        assert raised.value is error


@pytest.mark.parametrize(
    ("log_density", "words"), [(lambda x, rate: 0.0, "shape"), (lambda x, rate: x * np.nan, "NaN")]
)
def test_what_no_distribution_gives_is_a_model_error(log_density, words):
    with pytest.raises(ms.ModelError, match=words):
        ms.study(model=lifetime(log_density=log_density), hypotheses=RATES)


def test_a_bad_declaration_is_refused():
    with pytest.raises(ms.InputError, match="outside its domain"):
        lifetime(parameters={"rate": ms.Parameter(-1, 2, lower=0)})
    with pytest.raises(ms.InputError, match="another family named 'normal'"):
        ms.check(lifetime(name="normal"))


def test_a_compiled_plugin_is_loaded_from_its_file_or_folder():
    path = os.environ["MULTISTAGE_EXAMPLE_PLUGIN"]
    assert ms.check(path)
    assert "rayleigh" in repr(ms.families(os.path.dirname(path)))
    plan = ms.design(ms.starter("rayleigh", plugins=path), plugins=path)
    assert pickle.loads(pickle.dumps(plan)).first_stage == plan.first_stage
