#include <algorithm>

#include <multistage/workflow/detail/compare/points.hpp>

namespace multistage::workflow {

EvaluationPoints::EvaluationPoints(const CaseResults& results)
    : all_(results.setting->evaluate_at), asked_(all_.size()) {
  if (results.curve) {
    all_.insert(all_.end(), results.curve->points.begin(), results.curve->points.end());
  }
  with_curve_ = all_.size();
  const Problem& problem = results.setting->problem;
  add_minimized(problem, problem.minimize_at);
  for (const PolicyEntry& entry : results.setting->policies)
    add_minimized(problem, entry.specification.minimize_at);
}

Figures EvaluationPoints::sort(Performance performance) const {
  const auto& at = performance.evaluated_at;
  Figures figures{.curve = {at.begin() + asked_, at.begin() + with_curve_},
                  .curve_replications = performance.replications,
                  .minimized_at = {at.begin() + with_curve_, at.end()}};
  performance.evaluated_at.resize(asked_);
  figures.performance = std::move(performance);
  return figures;
}

void EvaluationPoints::add_minimized(const Problem& problem,
                                     const std::vector<WeightedParameters>& points) {
  for (const WeightedParameters& point : points) {
    const auto is_it = [&](const Hypothesis& h) { return h.parameters == point.parameters; };
    if (std::none_of(problem.hypotheses.begin(), problem.hypotheses.end(), is_it) &&
        std::find(all_.begin() + with_curve_, all_.end(), point.parameters) == all_.end()) {
      all_.push_back(point.parameters);
    }
  }
}

}  // namespace multistage::workflow
