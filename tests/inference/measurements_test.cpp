#include <numbers>
#include <numeric>

#include <doctest/doctest.h>

#include "inference/paths.hpp"
#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

/// Runs a plan on seeded data, a file of single observations at each call.
History run_on_sample(const Plan& plan, const Parameters& truth, const Sizes& sizes,
                      RandomStream& random, const workflow::DataOptions& options) {
  workflow::DataOptions quick = options;
  quick.inference = false;
  std::string data = "stage,value\n";
  Results results;
  for (History history = next_step(plan, results, quick); !history.action.stops();) {
    std::vector<double> values(static_cast<std::size_t>(sizes(history.action.size, results)));
    plan.problem.model->sample(truth, random, values);
    results.push_back(
        {1.0 * values.size(), 7 * std::accumulate(values.begin(), values.end(), 0.0)});
    for (const double value : values) data += fmt::format("{},{}\n", results.size(), value);
    history = next_step(plan, workflow::Source(data, "d.csv"), quick);
  }
  return next_step(plan, workflow::Source(data, "d.csv"), options);
}

/// That a count of events in so many runs is within 3.5 standard errors of this chance, or under
/// it.
void check_rate(int events, int runs, double chance, bool is_exact) {
  const double errors = (events - runs * chance) / std::sqrt(runs * chance * (1 - chance));
  CHECK_MESSAGE((errors < 3.5 && (errors > -3.5 || !is_exact)), events, " in ", runs, " for ",
                chance);
}

const workflow::DataOptions by_stage{.value = "value",
                                     .stage = "stage",
                                     .last_stage = workflow::LastStage::finished,
                                     .confidence = 0.6};

TEST_CASE("with sizes that depend on the data, measurements keep the error and the coverage") {
  const std::string costs = "costs: {observation: 1, stage: 3}";
  const auto normal = [](const std::string& policy, const std::string& more = "") {
    return targets_study("{family: normal, sd: 1}", "mean: 0, error: 0.2", "mean: 0.6, error: 0.2",
                         policy, more);
  };
  for (const std::string& study :
       {normal("{name: optimal, max_stages: 2}"), normal("group-sequential", "sides: 2"),
        normal("constant", costs),
        targets_study("exponential", "rate: 1, error: 0.2", "rate: 2, error: 0.2",
                      "{name: group-sequential, looks: 2}"),
        targets_study("{family: gamma, rate: 1}", "shape: 2, error: 0.2", "shape: 2.5, error: 0.2",
                      "{name: group-sequential, looks: 2}")}) {
    INFO(study);
    const Plan plan = stored_plan(study);
    const Parameters& null = plan.problem.hypotheses[0].parameters;
    RandomStream random(15, 0);
    const int runs = plan.problem.model->name() == "gamma" ? 60 : 250;  // It has no law of the sum.
    std::array<int, 4> events{};
    for (int run = 0; run < runs; ++run) {
      const History end = run_on_sample(plan, null, by_earlier_data, random, by_stage);
      REQUIRE_MESSAGE(end.inference, end.why_no_inference);
      const Inference& found = *end.inference;
      CHECK((end.action.decision != 0) == (found.p_value.value <= found.type_one_error));
      events[0] += static_cast<int>(end.action.decision);
      events[1] += static_cast<int>(found.interval->from > null[0]);
      events[2] += static_cast<int>(found.interval->to < null[0]);
      events[3] += static_cast<int>(*found.estimate > null[0]);
    }
    for (const int i : {0, 1, 2}) check_rate(events[i], runs, 0.2, true);
    check_rate(events[3], runs, 0.5, true);
  }
}

TEST_CASE(
    "the conditional error after a stage that is off plan has the planned error as its mean") {
  const Plan plan = stored_plan(targets_study("{family: normal, sd: 1}", "mean: 0, error: 0.025",
                                              "mean: 0.5, error: 0.1", "group-sequential"));
  const double first = next_step(plan, Results{}).action.size;
  const double allowed = next_step(plan, {{first, 0.25 * first}}).chances->error.value;
  // Over the outcomes of a second stage of 7, with the jumps at its bounds cut finely.
  double mean = 0;
  const std::function<void(double, double, double, double)> integrate = [&](double from, double to,
                                                                            double low,
                                                                            double high) {
    const double z = (from + to) / 2;
    const History history =
        next_step(plan, {{first, 0.25 * first}, {7, z * std::sqrt(7)}}, {.cumulative = false});
    const double middle = history.chances ? history.chances->error.value : history.action.decision;
    if (to - from > 0.2 || (std::abs(low + high - 2 * middle) > 2e-4 && to - from > 1e-4)) {
      integrate(from, z, low, middle);
      return integrate(z, to, middle, high);
    }
    const auto density = [](double x) {
      return std::exp(-x * x / 2) / std::sqrt(2 * std::numbers::pi);
    };
    mean += (to - from) * (low * density(from) + 4 * middle * density(z) + high * density(to)) / 6;
  };
  integrate(-6, 6, 0, 1);
  CHECK(mean <= allowed);
  CHECK(mean > 0.999 * allowed);
}

TEST_CASE("a long test that is off plan keeps its error by the likelihood ratio") {
  for (const std::string& study :
       {targets_study("bernoulli", "p: 0.5, error: 0.1", "p: 0.55, error: 0.1", "sprt"),
        std::string("{model: bernoulli, goal: power-one, hypotheses: [{p: 0.55}, {p: 0.5, error: "
                    "0.1}], policies: [sprt]}")}) {
    const Plan plan = stored_plan(study);
    // The least sum of 1,000 that stops it for p 0.55 has a likelihood ratio of 10 or just over.
    double sum = 520;
    const std::size_t decision = plan.problem.goal == Goal::decide ? 1 : 0;
    while (next_step(plan, {{1000, sum}}).action != Action::accept(decision)) ++sum;
    const History history = next_step(plan, {{1000, sum}});
    CHECK(history.stages[0].remedy == Remedy::likelihood_ratio);
    CHECK(sum == std::ceil((std::log(10) - 1000 * std::log(0.9)) / std::log(0.55 / 0.45)));
    CHECK_FALSE(history.inference);
  }
}

}  // namespace
}  // namespace multistage::testing
