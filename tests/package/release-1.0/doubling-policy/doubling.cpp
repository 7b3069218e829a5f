// A new kind of test, evaluated, simulated and compared with the optimum.

#include <algorithm>
#include <iostream>

#include <multistage/design/assess.hpp>
#include <multistage/design/design.hpp>
#include <multistage/plugin/registry.hpp>
#include <multistage/policy/stopping_rule.hpp>
#include <multistage/simulate/simulate.hpp>

using namespace multistage;

/// Doubles the number of observations at each stage, until the evidence is strong enough.
class Doubling final : public TestPolicy {
 public:
  Doubling(const Problem& problem, Count first_stage)
      : rule_(StoppingRule::from_costs(problem)), first_stage_(first_stage) {}

  Action decide(const State& state) const override {
    if (const auto accepted = rule_.verdict(state)) return Action::accept(*accepted);
    return Action::take(std::clamp(state.observations, first_stage_, largest_stage));
  }

 private:
  StoppingRule rule_;
  Count first_stage_;
};

int main() try {
  const Problem problem{
      .model = Registry({PLUGIN_DIR}).find("bernoulli"),
      .hypotheses = {{.name = "good", .parameters = {0.05}, .prior = 0.5, .penalty = 2000},
                     {.name = "bad", .parameters = {0.2}, .prior = 0.5, .penalty = 1000}},
      .costs = {.observation = 1, .stage = 10}};
  const Doubling doubling(problem, 30);

  const Estimate evaluated = assess(problem, doubling).risk;
  const Estimate simulated = simulate(problem, doubling, {.replications = 100'000}).risk;
  const Estimate optimal = design(problem, OptimalOptions{}).performance.risk;
  std::cout << "evaluated " << evaluated.value << " +- " << evaluated.error << '\n'
            << "simulated " << simulated.value << " +- " << simulated.error << '\n'
            << "optimal   " << optimal.value << " +- " << optimal.error << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
