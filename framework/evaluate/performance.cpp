#include <algorithm>

#include <multistage/evaluate/performance.hpp>

namespace multistage {

std::string name_of(Method method) {
  if (method == Method::exact) return "exact";
  return method == Method::grid ? "grid" : "simulation";
}

Count Distribution::quantile(double level) const {
  double cumulative = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    cumulative += probabilities[i];
    if (cumulative >= level - 1e-12) return values[i];
  }
  return values.empty() ? 0 : values.back();
}

Estimate expected_loss(const Problem& problem, const Performance& performance) {
  const std::vector<double> weights = error_weights(problem);
  Estimate loss;
  const auto add = [&](double weight, const Estimate& chance) {
    loss = {loss.value + weight * chance.value, loss.error + weight * chance.error};
  };
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const OperatingCharacteristics& under = performance.hypotheses[i];
    if (i == 1 && performance.mirrored) {
      add(weights[i] / 2, under.error);
      add(weights[i] / 2, performance.mirrored->error);
    } else if (problem.hypotheses[i].losses.empty()) {
      add(weights[i], under.error);
    } else {
      for (std::size_t j = 0; j < weights.size(); ++j)
        add(weights[i] * loss_share(problem, i, j), under.accept[j]);
    }
  }
  return loss;
}

Performance merge_sides(Performance performance) {
  const auto merge = [](std::vector<Estimate>& accept) {
    accept[1] = {std::min(1.0, accept[1].value + accept[2].value),
                 accept[1].error + accept[2].error};
    accept.pop_back();
  };
  for (auto* list : {&performance.hypotheses, &performance.evaluated_at}) {
    for (OperatingCharacteristics& under : *list) {
      merge(under.accept);
      std::ranges::for_each(under.accept_at_look, merge);
    }
  }
  for (const int side : {1, 2})
    performance.hypotheses[side].error = performance.hypotheses[side].accept[0];
  performance.mirrored = std::move(performance.hypotheses.back());
  performance.hypotheses.pop_back();
  return performance;
}

}  // namespace multistage
