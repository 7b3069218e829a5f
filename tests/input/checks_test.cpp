// Guesses about the data are checked against the plan, and the data against the hypotheses.

#include <cmath>

#include <multistage/workflow/detail/run/fit.hpp>

#include "input/reading.hpp"
#include "input/studies.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;

/// Stages of 10, which stop at a likelihood ratio of 50.
Plan in_tens(const std::string& model, const std::string& first, const std::string& second) {
  return plan_of(
      fmt::format("model: {}\nhypotheses: [{{{}, penalty: 50}}, {{{}, penalty: 50}}]\n"
                  "costs: {{observation: 0.1, stage: 1}}\npolicies: [{{name: constant, size: 10}}]",
                  model, first, second));
}
Plan coin() { return in_tens("bernoulli", "p: 0.4", "p: 0.6"); }
Plan gauge() { return in_tens("{family: normal, sd: 1}", "mean: 74", "mean: 75"); }

History answer(const Plan& plan, const std::string& file, const DataOptions& options = {}) {
  return next_step(plan, Source(file, "d.csv"), options);
}

std::string objection(const Plan& plan, const std::string& file, const DataOptions& options = {}) {
  return refusal_of([&] { answer(plan, file, options); });
}

std::string misfit(const Plan& plan, const std::string& file, const DataOptions& options = {}) {
  return fmt::to_string(fmt::join(answer(plan, file, options).misfits, "\n"));
}

/// Rows of 1 and 0 in turn, after each label in its turn.
std::string labelled(const std::string& heading, const std::vector<std::string>& labels, int each) {
  std::string file = heading + ",value\n";
  for (const std::string& label : labels) {
    for (int i = 0; i < each; ++i) file += fmt::format("{},{}\n", label, i % 2);
  }
  return file;
}

TEST_CASE("a column called stage is believed only if its stages are like the plan's") {
  CHECK(answer(coin(), labelled("stage", {"1", "2"}, 9)).stages_used == 2);
  const std::string tumours = labelled("stage", {"T1", "T2", "T3"}, 4);
  check_says(objection(coin(), tumours), "stage 1 has 4 observations where the plan asks for 10");
  CHECK(answer(coin(), tumours, {.stage = "none"}).stages_used == 1);
  CHECK(answer(coin(), tumours, {.stage = "stage"}).stages_used == 2);
}

TEST_CASE("sizes that are the plan's running totals are asked about") {
  const std::string file = "n,sum\n10,6\n20,11\n";
  check_says(objection(coin(), file), "row 3 has the size 20");
  CHECK(answer(coin(), file, {.cumulative = true}).observations == 20);
  CHECK(answer(coin(), file, {.cumulative = false}).observations == 30);
  CHECK(answer(coin(), "n,sum\n10,6\n20,5\n").observations == 30);  // No total can fall.
  check_says(refusal_of([] { next_step(coin(), {{10, 6}, {20, 11}}); }), "result 2");
}

TEST_CASE("daily totals may be gathered into the planned stages") {
  const std::string days = "n,sum\n4,2\n3,2\n3,1\n2,1\n";
  check_says(fmt::to_string(fmt::join(answer(coin(), days).warnings, " ")), "parts of stages");
  const History gathered = answer(coin(), days, {.stage = "plan"});
  CHECK(gathered.stages_used == 1);
  CHECK(gathered.action == Action::take(8));
}

TEST_CASE("groups are not pooled in silence") {
  for (const char* heading : {"arm", "Treatment group", "lot_no"}) {
    const std::string file = labelled(heading, {"A", "B"}, 4);
    check_says(objection(coin(), file), "several values, such as 'A' and 'B'");
    CHECK(answer(coin(), file, {.pool = heading}).observations == 8);
    CHECK(answer(coin(), file, {.where = {heading + std::string("=B")}}).observations == 4);
    CHECK(answer(coin(), labelled(heading, {"A"}, 4)).warnings.empty());
  }
  check_says(answer(coin(), labelled("lot", {"A", "B"}, 10)).warnings.at(0), "lots were pooled");
}

TEST_CASE("a wild row that alone decides the test must be kept or left out") {
  const std::string file = "74.1\n73.2\n999\n74.4\n73.9\n74.6\n73.1\n74\n74.2\n73.5\n";
  check_says(objection(gauge(), file), "row 3 (999) fits no hypothesis, and would alone decide");
  const History kept = answer(gauge(), file, {.keep = "3"});
  CHECK(kept.action == Action::accept(1));
  check_says(kept.misfits.at(0), "row 3 (999): it may be a code for a missing value");
  CHECK(misfit(gauge(), file, {.skip = "3"}).empty());
  CHECK(misfit(gauge(), file, {.missing = "999"}).empty());
  check_says(misfit(gauge(), "74.1\n7.42\n"), "row 2 (7.42): the unit or the decimal mark");
}

TEST_CASE("data that fit no hypothesis get their likely cause, and their decision") {
  check_says(misfit(gauge(), "n,sum\n10,74.2\n"), "a mean may have been given as a sum");
  check_says(misfit(gauge(), "n,mean\n10,742\n"), "a sum may have been given as a mean");
  const Plan gaps = in_tens("exponential", "mtbf: 30", "mtbf: 15");
  check_says(misfit(gaps, "45010\n45032\n45071\n45080\n"), "the values only rise");
  for (const double mean : {77.0, 80.0, 120.0}) {
    std::string file;
    for (int i = 0; i < 10; ++i) file += fmt::format("{}\n", mean + std::sin(i));
    CHECK(answer(gauge(), file).action == Action::accept(1));
    CHECK_FALSE(misfit(gauge(), file).empty());
  }
}

TEST_CASE("a binomial sum is a false alarm with less than the stated chance") {
  const Problem problem = problem_of("bernoulli", {0.02}, {0.08});
  const PossibleData possible(problem);
  DistributionMemo memo;
  FitTest test(problem, possible, memo);
  for (const int size : {5, 50, 2000}) {
    for (const double p : {0.02, 0.08}) {
      double chance = 0;
      for (int sum = 0; sum <= size; ++sum) {
        if (test.fits(size, sum)) continue;
        chance +=
            std::exp(std::lgamma(size + 1) - std::lgamma(sum + 1) - std::lgamma(size - sum + 1) +
                     sum * std::log(p) + (size - sum) * std::log1p(-p));
      }
      CHECK(chance < FitTest::false_alarm);
      CHECK((chance > 0 || size == 5));
    }
  }
}

TEST_CASE("data from a hypothesis raise no alarm, whatever its tails") {
  for (const Problem& problem :
       {lengths(), counts(), lifetimes(), problem_of("cauchy", {0, 1}, {1, 1}),
        problem_of("laplace", {0, 1}, {1, 1}), problem_of("gamma", {0.3, 1}, {0.3, 2}),
        problem_of("poisson", {1e-3}, {2e-3}), problem_of("normal", {0, 1}, {0, 3})}) {
    const PossibleData possible(problem);
    for (const Hypothesis& hypothesis : problem.hypotheses) {
      DistributionMemo memo;
      FitTest test(problem, possible, memo);
      RandomStream random(13, 0);
      std::vector<double> values(50'000);
      problem.model->sample(hypothesis.parameters, random, values);
      double sum = 0;
      int alarms = 0;
      for (const double value : values) {
        alarms += test.is_wild({.sum = value, .value = value}) ? 1 : 0;
        sum += value;
      }
      CHECK(alarms == 0);
      CHECK(test.fits(values.size(), sum));
    }
  }
}

TEST_CASE("censored lifetimes and exposures have the likelihood ratio of their totals") {
  const auto log_odds = [](const History& history) {
    return std::log(history.posterior[0] / history.posterior[1]);
  };
  const Plan life = in_tens("exponential", "mtbf: 30000", "mtbf: 15000");
  const History censored =
      answer(life, "hours,failed\n7000,1\n60000,0\n40000,0\n", {.event = "failed"});
  CHECK(log_odds(censored) == doctest::Approx(107'000.0 / 30'000 - std::log(2)));
  CHECK(censored.action == Action::take(9));
  CHECK(log_odds(next_step(life, {{0, 60'000}})) == doctest::Approx(2));
  const Plan events = in_tens("poisson", "rate: 1", "rate: 2");
  CHECK(log_odds(next_step(events, {{0.8, 2}, {0, 0}})) == doctest::Approx(0.8 - 2 * std::log(2)));
}

TEST_CASE("a result may name its summaries") {
  const auto total = [](const Plan& plan, const char* text) {
    const Stage stage = next_step(plan, {parse_stage_result(text)}).stages.at(0);
    return std::pair(stage.size, stage.sum);
  };
  CHECK(total(gauge(), "n=10,mean=74.5") == std::pair(10.0, 745.0));
  CHECK(total(coin(), "sum=3, n=10") == std::pair(10.0, 3.0));
  CHECK(total(coin(), "counts=7:3") == std::pair(10.0, 3.0));
  for (const char* text : {"n=10", "n=10,sum=3,mean=0.3", "n=10,total=3", "counts=7:2:1", "10:x"})
    CHECK_THROWS_AS(total(coin(), text), InputError);
}

}  // namespace
}  // namespace multistage::testing
