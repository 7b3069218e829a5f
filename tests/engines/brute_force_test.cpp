#include <map>
#include <random>

#include "engines/problems.hpp"

namespace multistage::testing {
namespace {

/// What a plan adds to the sampling cost and to each error.
struct Outcome {
  double cost = 0;
  std::array<double, 2> errors{};
};

/// The chance of one sequence of Bernoulli results.
double likelihood(const Parameters& p, int size, int successes) {
  return std::pow(p[0], successes) * std::pow(1 - p[0], size - successes);
}

/// Tries every size in every state, with no grid, no bound and no change of measure.
class PlainInduction {
 public:
  PlainInduction(Problem problem, const Limits& limits)
      : problem_(std::move(problem)), limits_(limits) {}

  double risk(int stages = 0, int size = 0, int successes = 0) {
    const auto [entry, is_new] = known_.try_emplace({stages, size, successes});
    if (!is_new) return entry->second;
    double losses = 0;
    double heaviest = 0;
    for (const Hypothesis& h : problem_.hypotheses) {
      const double loss = h.prior * h.penalty * likelihood(h.parameters, size, successes);
      losses += loss;
      heaviest = std::max(heaviest, loss);
    }
    double best = stages == 0 ? infinity : losses - heaviest;
    double paid = 0;
    for (const auto& [p, weight] : sampling_weights(problem_))
      paid += weight * likelihood(p, size, successes);
    for (int more = 1; stages != limits_.max_stages && size + more <= limits_.max_total; ++more) {
      if (more < limits_.min_stage_size || more > limits_.max_stage_size.value_or(more) ||
          more % limits_.multiple_of != 0)
        continue;
      double total = paid * (problem_.costs.observation * more + problem_.costs.stage);
      double ways = 1;
      for (int k = 0; k <= more; ways = ways * (more - k) / (k + 1), ++k) {
        total += ways * risk(limits_.max_stages ? stages + 1 : 1, size + more, successes + k);
      }
      best = std::min(best, total);
    }
    return entry->second = best;
  }

 private:
  Problem problem_;
  Limits limits_;
  std::map<std::array<int, 3>, double> known_;
};

/// Every plan from a state on, with at most `stages` more stages and `room` more observations.
std::vector<Outcome> all_plans(const Problem& problem, int stages, int room, int size = 0,
                               int successes = 0, double ways = 1) {
  const std::array<double, 2> chance{
      ways * likelihood(problem.hypotheses[0].parameters, size, successes),
      ways * likelihood(problem.hypotheses[1].parameters, size, successes)};
  std::vector<Outcome> plans;
  if (size > 0) plans = {{0, {chance[0], 0}}, {0, {0, chance[1]}}};
  for (int more = 1; stages > 0 && more <= room; ++more) {
    std::vector<Outcome> sums{
        {(chance[0] + chance[1]) / 2 * (problem.costs.observation * more + problem.costs.stage)}};
    double choices = 1;
    for (int k = 0; k <= more; choices = choices * (more - k) / (k + 1), ++k) {
      std::vector<Outcome> next;
      for (const Outcome& rest : all_plans(problem, stages - 1, room - more, size + more,
                                           successes + k, ways * choices)) {
        for (const Outcome& sum : sums) {
          next.push_back({sum.cost + rest.cost,
                          {sum.errors[0] + rest.errors[0], sum.errors[1] + rest.errors[1]}});
        }
      }
      sums = std::move(next);
    }
    plans.insert(plans.end(), sums.begin(), sums.end());
  }
  return plans;
}

const OptimalOptions two_stages_of_five{{.max_stages = 2, .max_total = 5}};

TEST_CASE("with penalties, the optimum is the best of all plans") {
  const Problem problem = with_penalties("bernoulli", {{0.2}, {0.7}}, {1, 0.5}, {60, 45});
  double best = infinity;
  for (const Outcome& plan : all_plans(problem, 2, 5))
    best = std::min(best, plan.cost + 30 * plan.errors[0] + 22.5 * plan.errors[1]);
  const Design found = design(problem, two_stages_of_five);
  CHECK(risk_of(found) == near(best, 1e-12));
  CHECK(bound_of(found) <= best);
  CHECK(found.performance.stages.value > 1.1);
}

TEST_CASE("with error targets, the test found is the cheapest of all plans") {
  for (const auto& [first, second] : {std::pair{0.1, 0.2}, {0.15, 0.2}, {0.25, 0.1}, {0.2, 0.25}}) {
    const Problem problem = with_targets("bernoulli", {{0.2}, {0.7}}, {first, second}, {1, 0.5});
    double best = infinity;
    for (const Outcome& plan : all_plans(problem, 2, 5)) {
      if (plan.errors[0] <= first && plan.errors[1] <= second) best = std::min(best, plan.cost);
    }
    const Design found = design(problem, two_stages_of_five);
    CHECK(risk_of(found) == near(best, 1e-12));
    CHECK(bound_of(found) <= best);
  }
}

TEST_CASE("random limits, hypotheses and sampling points, against plain backward induction") {
  std::mt19937_64 random(5);
  const auto whole = [&](Count least, Count most) {
    return least + static_cast<Count>(random() % (most - least + 1));
  };
  for (int round = 0; round < 60; ++round) {
    CAPTURE(round);
    std::vector<Parameters> hypotheses{{whole(5, 25) / 100.0}};
    for (Count more = whole(1, 3); more > 0; --more)
      hypotheses.push_back({hypotheses.back()[0] + whole(12, 24) / 100.0});
    std::vector<double> penalties(hypotheses.size());
    for (double& penalty : penalties) penalty = whole(100, 3000);
    Problem problem =
        with_penalties("bernoulli", hypotheses, {1, static_cast<double>(whole(0, 4))}, penalties);
    if (whole(0, 2) == 0) problem.minimize_at = {{{whole(10, 60) / 100.0}, 1}, {hypotheses[0], 2}};
    Limits limits{
        .min_stage_size = whole(1, 5), .multiple_of = whole(1, 3), .max_total = whole(15, 45)};
    if (whole(0, 1) == 0) limits.max_stages = whole(1, 4);
    if (whole(0, 1) == 0) limits.max_stage_size = whole(8, 20);
    const double best = PlainInduction(problem, limits).risk();
    const Design found = design(problem, OptimalOptions{limits});
    CHECK(risk_of(found) == near(best, 1e-5));
    CHECK(risk_of(found) >= best * (1 - 1e-12));
    CHECK(bound_of(found) <= best);
    CHECK(bound_of(found) == near(best, 1e-4));
  }
}

}  // namespace
}  // namespace multistage::testing
