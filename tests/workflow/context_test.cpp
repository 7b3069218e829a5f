// Progress and cancelling. How soon work stops is timed by `./dev bench interrupts`.

#include <atomic>
#include <mutex>

#include <doctest/doctest.h>

#include "workflow/studies.hpp"

namespace multistage::testing {
namespace {
using namespace workflow;

TEST_CASE("progress runs from 0 to 1") {
  std::mutex mutex;
  std::vector<double> told;
  const FrontEnd front_end{.context = {.on_progress = [&](std::string_view activity, double done) {
                             const std::scoped_lock lock(mutex);
                             if (activity == "Simulating") told.push_back(done);
                           }}};
  simulate_study(linked_study(lots), {.replications = 100'000}, front_end);
  REQUIRE(told.size() > 10);
  CHECK(told.front() == 0);
  CHECK(std::ranges::max(told) == doctest::Approx(1));
}

TEST_CASE("work that is cancelled at any point throws Cancelled, and spoils no later work") {
  for (const std::string& text :
       {lots,
        std::string(
            "{model: {family: normal, sd: 1}, costs: {ratio: 5}, policies: [optimal], hypotheses: "
            "[{mean: 0, error: 5%}, {mean: 0.6, error: 5%}, {mean: 1.2, error: 5%}]}"),
        std::string("{model: {family: cauchy, scale: 1}, costs: {observation: 1, stage: 5}, "
                    "simulation: {replications: 20000}, hypotheses: [{location: 0, penalty: 500}, "
                    "{location: 1, penalty: 500}]}")}) {
    const Study study = linked_study(text);
    std::atomic<long> asked = 0;
    long patience = std::numeric_limits<long>::max();
    const FrontEnd front_end{.context = {.is_cancelled = [&] { return ++asked > patience; }}};
    const std::string whole = to_json(run_study(study, {}, front_end));
    // Threads share their caches, so the number of questions varies a little.
    const long most = asked * 3 / 4;
    for (patience = 0; patience < most; patience = 4 * patience + 1) {
      asked = 0;
      CHECK_THROWS_AS(run_study(study, {}, front_end), Cancelled);
    }
    CHECK(to_json(run_study(study)) == whole);
  }
}

TEST_CASE("a simulation of a trillion runs, and the reading of data, can be cancelled") {
  std::atomic<int> asked = 0;
  const Context context{.is_cancelled = [&] { return ++asked > 1000; }};
  const Plan plan = design_plan(linked_study(lots)).plan;
  {
    const ContextScope scope(context);
    CHECK_THROWS_AS(simulate(plan.problem, *plan.policy, {.replications = max_replications}),
                    Cancelled);
  }
  CHECK_THROWS_AS(next_step(plan, Source("1\n0\n", "data"), {}, {context}), Cancelled);
}

}  // namespace
}  // namespace multistage::testing
