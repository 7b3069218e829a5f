#include <multistage/simulate/detail/setting.hpp>

namespace multistage::simulation {

Setting::Setting(const Problem& posed, const TestPolicy& test)
    : problem(posed),
      policy(test),
      statistic(posed),
      first(first_action(test, hypotheses())),
      lines(statistic.coefficients()) {
  if (!statistic.exists()) {
    lines = {{0, 0}};
    for (std::size_t i = 1; i < hypotheses(); ++i) follow(posed.hypotheses[i].parameters);
  } else if (posed.model->support(posed.hypotheses[0].parameters).discrete) {
    walk.emplace(posed);
  }
}

void Setting::follow(const Parameters& parameters) {
  if (const auto line = statistic.exists() ? statistic.coefficients_of(parameters) : std::nullopt) {
    lines.push_back(*line);
  } else {
    tracked.push_back(parameters);
  }
}

}  // namespace multistage::simulation
