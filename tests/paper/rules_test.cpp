// What the bartroff and closed-form policies do in given states.

#include <cmath>
#include <random>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/asymptotic/sampler.hpp>
#include <multistage/core/error.hpp>
#include <multistage/policy/bartroff.hpp>
#include <multistage/policy/closed_form.hpp>
#include <multistage/policy/detail/pairwise_ratios.hpp>

#include "examples.hpp"

namespace multistage::testing {
namespace {

using asymptotic::stage_size;

std::shared_ptr<const TestPolicy> bartroff(const Problem& problem, const BartroffOptions& options) {
  return make_bartroff(problem, StoppingRule::from_costs(problem), options);
}

Action ask(const TestPolicy& policy, const std::vector<double>& likelihoods,
           std::uint64_t memory = 0) {
  return policy.decide({50, 1, likelihoods.back(), likelihoods, memory});
}

/// A cautious stage with `after` planned stages to follow, for a lead still to be gained.
Count cautious(const PairwiseRatio& pair_ratio, double lead, int after) {
  const double x = lead / pair_ratio.deviation;
  return stage_size(x, pair_ratio.drift, std::sqrt((1 - std::pow(2, -after)) * std::log(x + 1)));
}

/// H1 is the more informative of the two.
Problem lopsided() { return paper_problem("bernoulli", {{0.05}, {0.2}}, 8, 10); }

TEST_CASE("the side that leads after the first stage is kept, and a tie goes to the second") {
  const Problem problem = lopsided();
  const PairwiseRatios pair_ratios(problem, StoppingRule::from_costs(problem));
  const auto policy = bartroff(problem, {.stages = 4});
  CHECK(first_stage(*policy, 2) == cautious(pair_ratios[1], 8, 3));
  CHECK(ask(*policy, {0, -1}).size == cautious(pair_ratios[0], 7, 2));
  CHECK(ask(*policy, {0, -1e-12}).size == cautious(pair_ratios[1], 8, 2));
  CHECK(ask(*policy, {0, -3}, ask(*policy, {0, 1}).memory).size == cautious(pair_ratios[1], 11, 1));
  CHECK(ask(*policy, {0, -8}, ask(*policy, {0, 1}).memory) == Action::accept(0));
}

TEST_CASE("section 4.2: only the less informative side restarts, with z* from (4.3)") {
  const Problem problem = lopsided();
  const PairwiseRatios pair_ratios(problem, StoppingRule::from_costs(problem));
  const auto policy = bartroff(problem, {.sampler = plus, .stages = 2, .restart = true});
  const auto last = [&](const PairwiseRatio& pair_ratio, double share, double lead) {
    const double z =
        asymptotic::last_stage_quantile(2, pair_ratio.drift, share * 8 / pair_ratio.deviation, 10);
    return stage_size(lead / pair_ratio.deviation, pair_ratio.drift, z);
  };
  const Action second = ask(*policy, {0, -1});
  CHECK(second.size == cautious(pair_ratios[0], 7, 1));
  const double share = 1 - pair_ratios[0].information() / pair_ratios[1].information();
  CHECK(ask(*policy, {0, -2}, second.memory).size == last(pair_ratios[0], share, 6));
  CHECK(last(pair_ratios[0], share, 6) != last(pair_ratios[0], 1, 6));
  CHECK(ask(*policy, {0, 1}).size == last(pair_ratios[1], 1, 7));

  const Problem even = table_1_problem(5);
  CHECK(bartroff(even, {.restart = true})->record() == bartroff(even, {})->record());
}

TEST_CASE("the option z replaces that of the last planned stage") {
  for (const auto sampler : {BartroffOptions::Sampler::o, plus}) {
    CHECK(first_stage(*bartroff(table_1_problem(5), {sampler, 1, -1.0}), 2) == 192);
  }
}

TEST_CASE("with three hypotheses the leader meets the runner-up, and begins again if need be") {
  const Problem problem = paper_problem("bernoulli", {{0.2}, {0.5}, {0.7}}, 8, 5);
  const PairwiseRatios pair_ratios(problem, StoppingRule::from_costs(problem));
  const auto policy = bartroff(problem, {.stages = 3});
  Count smallest = largest_stage;
  for (const PairwiseRatio& pair_ratio : pair_ratios)
    smallest = std::min(smallest, cautious(pair_ratio, 8, 2));
  CHECK(first_stage(*policy, 3) == smallest);

  const Action second = ask(*policy, {0, 2, -1});
  CHECK(second.size == cautious(pair_ratios[2], 6, 1));  // H1 against H0.
  CHECK(ask(*policy, {0, 9, 10}, second.memory).size == cautious(pair_ratios[5], 7, 2));  // H2, H1.
  CHECK(ask(*policy, {0, 9, 0.5}, second.memory) == Action::accept(1));
}

TEST_CASE("closed-form aims at the rival that is hardest to leave behind") {
  const Problem problem = paper_problem("bernoulli", {{0.1}, {0.5}, {0.6}}, 8, 5);
  const auto rule = StoppingRule::from_costs(problem);
  const PairwiseRatio near_rival =
      PairwiseRatios(problem, rule)[3];  // H1 against H2, though H0 is likelier.
  const double x = 5 / near_rival.deviation;
  CHECK(ask(*make_closed_form(problem, rule), {0, 1, -2}).size ==
        stage_size(x, near_rival.drift, asymptotic::closed_form_quantile(x, near_rival.drift, 5)));
}

TEST_CASE("bold sampling forgets the side, so that equal futures have equal memories") {
  const auto policy = bartroff(table_1_problem(25), {});
  const Action left = ask(*policy, {0, -3});
  CHECK(left.size == 18);  // The square root of the first stage, 317.
  CHECK(left == ask(*policy, {0, 4}));
  CHECK(left == ask(*policy, {0, 9}, left.memory));
}

TEST_CASE("free stages, tiny thresholds and any memory give a usable answer, and survive storage") {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> evidence(-12, 12);
  for (Problem problem : {lopsided(), crossing_problem(),
                          paper_problem("normal", {{0, 1}, {1, 1}}, 8, 5, Goal::power_one),
                          paper_problem("poisson", {{1}, {2}, {3}, {5}}, 8, 5)}) {
    const std::size_t count = problem.hypotheses.size();
    for (const double threshold : {1e-12, 1e-3, 9.0}) {
      problem.costs.stage = threshold < 1 ? 0 : problem.costs.observation;
      const StoppingRule rule{problem.goal, std::vector(count, threshold)};
      for (const auto& policy :
           {make_closed_form(problem, rule), make_bartroff(problem, rule, {}),
            make_bartroff(problem, rule, {.sampler = plus, .restart = true})}) {
        const PolicyRecord record = *policy->record();
        const auto restored = record.kind == "bartroff" ? restore_bartroff(record, problem)
                                                        : restore_closed_form(record, problem);
        CHECK(first_stage(*restored, count) == first_stage(*policy, count));
        std::uint64_t memory = 0;
        for (int trial = 0; trial < 200; ++trial) {
          std::vector<double> likelihoods(count);
          for (std::size_t i = 1; i < count; ++i) likelihoods[i] = evidence(random);
          const State state{9, 1, evidence(random), likelihoods,
                            trial % 3 == 0 ? random() : memory};
          const Action action = policy->decide(state);
          CHECK(action == restored->decide(state));
          CHECK(action.stops() == rule.verdict(state).has_value());
          CHECK((action.size >= 0 && action.size <= 100'000));
          memory = action.memory;
        }
      }
    }
  }
}

TEST_CASE("a damaged record is refused, whichever field it is") {
  const Problem problem = lopsided();
  const PolicyRecord record = *bartroff(problem, {.sampler = plus})->record();
  for (const auto& field : record.fields) {
    INFO(field.first);
    PolicyRecord damaged = record;
    auto& values = damaged.fields[field.first];
    values.back() = field.first == "quantiles" ? NAN : -1;
    CHECK_THROWS_AS(restore_bartroff(damaged, problem), InputError);
    values.pop_back();
    CHECK_THROWS_AS(restore_bartroff(damaged, problem), InputError);
  }
  CHECK_THROWS_AS(bartroff(problem, {.stages = 101}), InputError);
}

}  // namespace
}  // namespace multistage::testing
