// Refusals, progress, the histogram, and what `assess` leaves to simulation.

#include <mutex>

#include <multistage/design/assess.hpp>
#include <multistage/simulate/detail/histogram.hpp>

#include "cases.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

template <class Function>
std::string refusal_to_run(Function function, Count replications = 1000) {
  return refusal_of([&] { simulate(table_1_problem(5), Custom(function), {replications}); });
}

TEST_CASE("a policy that has no meaning, or no end, is refused") {
  const auto after_ten = [](Action action) {
    return [=](const State& state) { return state.stages == 0 ? Action::take(10) : action; };
  };
  CHECK(refusal_to_run(after_ten(Action::accept(1))) == "accepted");
  CHECK(refusal_to_run(after_ten(Action::accept(2))) != "accepted");
  CHECK(refusal_to_run(after_ten(Action::take(-3))) != "accepted");
  check_says(refusal_to_run(after_ten(Action::take(10))), "has not stopped");
  check_says(refusal_to_run(after_ten(Action::accept(1)), 1), "replications is 1");
  check_says(refusal_to_run(after_ten(Action::accept(1)), max_replications + 1), "must be from 2");
}

TEST_CASE("a policy is handed back its memory, and the true counts") {
  const Custom counting([](const State& state) {
    if (state.memory != static_cast<std::uint64_t>(state.observations + state.stages)) {
      return Action::accept(1);
    }
    if (state.stages == 6 || state.position > 1) return Action::accept(0);
    const Count size = state.position < 0 ? 3 : 8;
    return Action::take(size, state.memory + size + 1);
  });
  const Performance found = simulate(table_1_problem(5), counting, {5000}, {{{0.5}}});
  CHECK(found.evaluated_at[0].accept[0].value == 1);
  CHECK(found.evaluated_at[0].stages.value > 2);
}

TEST_CASE("the shares of progress sum to one") {
  const Design test = design(table_1_problem(5), FixedOptions{});
  std::mutex mutex;
  double done = 0;
  const auto add = [&](double share) {
    const std::lock_guard lock(mutex);
    done += share;
  };
  simulate(test.problem, *test.policy, {50'001, 1, add}, {{{0.55}}});
  CHECK(done == near(1, 1e-12));
}

TEST_CASE("a histogram stays small, and does not depend on the order of its values") {
  simulation::Histogram rising(7);
  simulation::Histogram narrow(7);
  simulation::Histogram wide(7);
  for (Count i = 0; i <= 100'000; ++i) {
    rising.add(7 + 3 * i, 1);
    const double value = 7 + 3 * (100'000 - i);
    (value < 5000 ? narrow : wide).add({&value, 1});
  }
  narrow.merge(wide);
  const Distribution law = rising.distribution();
  CHECK(narrow.distribution().values == law.values);
  CHECK(narrow.distribution().probabilities == law.probabilities);
  CHECK(law.values.size() <= 1 << 14);
  CHECK(law.values.front() == 7);
  CHECK(law.maximum == 300'007);
  CHECK(law.quantile(0.5) >= 150'007);
  CHECK(law.quantile(0.5) < 150'007 + law.resolution);
}

TEST_CASE("assess simulates only what cannot be evaluated") {
  const auto assessed = [](const Problem& problem) {
    const auto policy = design(problem, ConstantOptions{5}).policy;
    return assess(problem, *policy, {.distributions = true});
  };
  const Performance exact = assessed(table_1_problem(5));
  CHECK(exact.method == Method::exact);
  CHECK(exact.hypotheses[1].observation_distribution.value().method == Method::exact);

  const Performance simulated = assessed(paper_problem("cauchy", {{0, 1}, {2, 1}, {4, 1}}, 3, 5));
  CHECK(simulated.method == Method::simulation);
  CHECK(simulated.risk.error < 0.005 * simulated.risk.value);
  CHECK(simulated.hypotheses[2].stage_distribution.has_value());
}

}  // namespace
}  // namespace multistage::testing
