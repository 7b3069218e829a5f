#include <doctest/doctest.h>

#include <multistage/reduction/reduction.hpp>
#include <multistage/sdk/plugin.hpp>

#include "inference/paths.hpp"
#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

using workflow::Result;

Result result_of(const std::string& study, const Registry& families = shipped_families()) {
  return run_study(workflow::read_study({study, "study.yaml"}, families), {.distributions = false})
      .cases[0]
      .results[0];
}

void check_meets_targets(const Design& design) {
  const auto& hypotheses = design.problem.hypotheses;
  REQUIRE(design.worst_error);
  CHECK(design.worst_error->error.value <= *hypotheses[0].error_target);
  CHECK(design.performance.hypotheses[0].error.value <=
        design.worst_error->error.value * (1 + 1e-4));
  CHECK(design.performance.hypotheses[1].error.value <= *hypotheses[1].error_target);
}

// The sizes are those of a solver independent of this project; the first is adoptr's.
TEST_CASE("two stages of two arms are within half a per cent of the references") {
  struct Reference {
    const char* model;
    const char* null;
    const char* other;
    const char* paid_at;
    const char* more;
    double size;
    Count single_stage;
  };
  const char* const normal = "{family: normal, sd: 1}";
  for (const auto& [model, null, other, paid_at, more, size, single_stage] :
       std::vector<Reference>{{normal, "mean: 0, error: 0.025", "mean: 0.4, error: 0.2",
                               "mean: 0.4", "control: {mean: 0}", 159.9, 198},
                              {normal, "mean: 0, error: 0.025", "mean: 0.4, error: 0.2",
                               "mean: 0.4", "control: {mean: 0}, unknown: [sd]", 162.23, 200},
                              {normal, "mean: 0, error: 0.025", "mean: 1, error: 0.1", "mean: 1",
                               "control: {mean: 0}, unknown: [sd]", 34.24, 46},
                              {"bernoulli", "p: 0.3, error: 0.025", "p: 0.5, error: 0.1", "p: 0.5",
                               "control: {p: 0.3}", 188.78, 0},
                              {"bernoulli", "p: 0.5, error: 0.15", "p: 0.7, error: 0.2", "p: 0.5",
                               "control: {p: 0.5}", 63.46, 0}}) {
    const double reference = size;
    INFO(reference);
    const Design design =
        result_of(
            targets_study(
                model, null, other,
                fmt::format("{{name: optimal, max_stages: 2, minimize_at: [{{{}}}]}}", paid_at),
                more))
            .design;
    check_meets_targets(design);
    CHECK(design.performance.observations.value <= 1.005 * size);
    CHECK(design.lower_bound.value_or(0) <= design.performance.risk.value);
    if (single_stage > 0)
      CHECK(result_of(targets_study(model, null, other, "fixed", more)).performance().first_stage ==
            single_stage);
  }
}

// From R's power.t.test.
TEST_CASE("a single t test has the power of the noncentral t") {
  const auto single = [](const std::string& more) {
    return result_of(targets_study("{family: normal, sd: 2}", "mean: 0, error: 0.025",
                                   "mean: 3, error: 0.1", "fixed", more))
        .performance();
  };
  const Performance one = single("unknown: [sd]");
  CHECK(one.first_stage == 7);
  CHECK(std::abs(one.hypotheses[1].accept[1].value - 0.90766306) < 3e-5);
  const Performance two = single("unknown: [sd], control: {mean: 0}");
  CHECK(two.first_stage == 22);
  CHECK(std::abs(two.hypotheses[1].accept[1].value - 0.91689909) < 3e-5);
}

TEST_CASE("the figures under the real laws agree with simulation of real data") {
  const std::string three = "{name: optimal, max_stages: 3}";
  for (const std::string& study :
       {targets_study("{family: normal, sd: 1}", "mean: 5, error: 0.05", "mean: 4, error: 0.2",
                      "optimal", "unknown: sd"),
        targets_study("{family: normal, sd: 3}", "mean: 8, error: 0.05", "mean: 10, error: 0.2",
                      "group-sequential",
                      "unknown: sd, control: {mean: 10}, effect: ratio, allocation: 2"),
        targets_study("bernoulli", "p: 0.1, error: 0.05", "p: 0.35, error: 0.2",
                      "{name: group-sequential, efficacy: pocock}", "control: {p: 0.1}, sides: 2"),
        targets_study("bernoulli", "p: 0.6, error: 0.1", "p: 0.8, error: 0.2",
                      "{name: group-sequential, looks: 2, binding: false}",
                      "control: {p: 0.8}, allocation: 1.5"),
        targets_study("bernoulli", "p: 0.05, error: 0.05", "p: 0.055, error: 0.2", three,
                      "control: {p: 0.05}"),
        targets_study("poisson", "rate: 2, error: 0.05", "rate: 1.3, error: 0.2", three,
                      "control: {rate: 2}"),
        targets_study("{family: negative-binomial, successes: 2}", "p: 0.3, error: 0.05",
                      "p: 0.45, error: 0.2", "fixed", "control: {p: 0.3}"),
        targets_study("exponential", "rate: 1.3, error: 0.05", "rate: 0.6, error: 0.2", three,
                      "control: {rate: 1}, allocation: 0.5"),
        targets_study("{family: gamma, rate: 1}", "shape: 2, error: 0.05", "shape: 2.8, error: 0.2",
                      "fixed", "control: {shape: 2}")}) {
    INFO(study);
    const Design design = result_of(study).design;
    check_meets_targets(design);
    std::vector<OperatingCharacteristics> computed = design.performance.hypotheses;
    computed.insert(computed.end(), design.other_guesses.begin(), design.other_guesses.end());
    Questions questions;
    for (const auto& under : computed) questions.evaluate_at.push_back(under.parameters);
    questions.evaluate_at.push_back(design.worst_error->at);
    const auto simulated =
        simulate_reduced(design.problem, *design.policy, {.replications = 40'000}, questions)
            .evaluated_at;
    const auto check_agree = [](const Estimate& exact, const Estimate& mean) {
      CHECK(std::abs(exact.value - mean.value) <= 4 * mean.error + exact.error + 1e-9);
    };
    for (std::size_t i = 0; i < computed.size(); ++i) {
      check_agree(computed[i].accept[1], simulated[i].accept[1]);
      check_agree(computed[i].observations, simulated[i].observations);
    }
    if (!design.error_ignoring_futility)
      check_agree(design.worst_error->error, simulated.back().accept[1]);
  }
}

/// Rayleigh's distribution, with no more than a plugin must have.
struct BareRayleigh {
  static constexpr auto name = "bare-rayleigh";
  static constexpr auto description = "";
  static constexpr std::array parameters{sdk::positive("sigma", "", {1, 2})};
  double sigma;

  explicit BareRayleigh(sdk::Values values) : sigma(values[0]) {}
  static sdk::Support support() { return sdk::reals(0); }
  double log_density(double x) const {
    return std::log(x / (sigma * sigma)) - x * x / (2 * sigma * sigma);
  }
  double sample(sdk::Random& random) const {
    return sigma * std::sqrt(-2 * std::log(random.uniform()));
  }
};

TEST_CASE("a third party's family gets the exact test of its kind, and inference") {
  Registry families = shipped_families();
  families.link(sdk::detail::plugin<BareRayleigh>);
  const auto study = [](const char* model, const char* null, const char* other,
                        const char* control) {
    return targets_study(model, null, other, "{name: optimal, max_stages: 2}", control);
  };
  // The squares of Rayleigh observations are exponential.
  const Design rayleigh = result_of(study("bare-rayleigh", "sigma: 1, error: 0.05",
                                          "sigma: 1.5, error: 0.2", "control: {sigma: 1}"),
                                    families)
                              .design;
  const Design exponential = result_of(study("exponential", "mtbf: 1, error: 0.05",
                                             "mtbf: 2.25, error: 0.2", "control: {mtbf: 1}"))
                                 .design;
  CHECK(rayleigh.performance.risk.value ==
        doctest::Approx(exponential.performance.risk.value).epsilon(1e-4));
  CHECK_FALSE(rayleigh.worst_error->range);

  const auto interval = [&](const char* model, const char* null, const char* other,
                            const char* data) {
    const Plan plan = stored_plan(targets_study(model, null, other, "fixed"), families);
    return *next_step(plan, workflow::Source(data, "d.csv"),
                      {.last_stage = workflow::LastStage::finished})
                .inference->interval;
  };
  const Interval sigma = interval("bare-rayleigh", "sigma: 1, error: 0.05",
                                  "sigma: 1.5, error: 0.2", "1\n2\n3\n1\n2\n");
  const Interval rate =
      interval("exponential", "mtbf: 2, error: 0.05", "mtbf: 4.5, error: 0.2", "1\n4\n9\n1\n4\n");
  CHECK(2 * sigma.from * sigma.from == doctest::Approx(1 / rate.to).epsilon(1e-3));
  CHECK(2 * sigma.to * sigma.to == doctest::Approx(1 / rate.from).epsilon(1e-3));
}

TEST_CASE("what cannot be combined is refused, with what can") {
  const auto refusal = [](const std::string& model, const std::string& null,
                          const std::string& other, const std::string& policy,
                          const std::string& more) {
    return refusal_of([&] {
      result_of(targets_study(model, null + ", error: 0.05", other + ", error: 0.2", policy, more));
    });
  };
  const std::string normal = "{family: normal, sd: 1}";
  check_says(refusal("bernoulli", "p: 0.3", "p: 0.5", "sprt", "control: {p: 0.3}"),
             "use 'optimal', 'group-sequential' or 'fixed'");
  check_says(refusal("bernoulli", "p: 0.3", "p: 0.5", "fixed", "unknown: [p]"),
             "sample a 'control' arm");
  check_says(refusal("bernoulli", "p: 0.3", "p: 0.5", "fixed", "allocation: 2"), "add a 'control'");
  check_says(
      refusal("bernoulli", "p: 0.3", "p: 0.5", "fixed", "control: {p: 0.3}, allocation: 1.2345"),
      "a ratio of whole numbers");
  check_says(refusal(normal, "mean: 0", "mean: 1", "fixed", "control: {mean: 0, sd: 2}"),
             "the arms must share");
  check_says(refusal(normal, "mean: 0", "mean: 1", "fixed", "control: {mean: 0}, effect: ratio"),
             "use 'effect: difference'");
  check_says(refusal(normal, "mean: 0", "mean: 1", "{name: optimal, first_stage: 7}",
                     "control: {mean: 0}"),
             "give 8");
  check_says(refusal("{family: cauchy, scale: 1}", "location: 0", "location: 1", "fixed",
                     "control: {location: 0}"),
             "not a one-parameter exponential family");
  check_says(refusal("time-to-event", "hazard_ratio: 1", "hazard_ratio: 0.7", "fixed",
                     "control: {hazard_ratio: 1}"),
             "always has two arms");
}

TEST_CASE("the studies that init writes for two arms run") {
  for (const char* family : {"normal", "exponential", "time-to-event"}) {
    for (const bool as_json : {false, true})
      check_meets_targets(
          result_of(workflow::two_arm_starter_study(family, shipped_families(), as_json)).design);
  }
}

}  // namespace
}  // namespace multistage::testing
