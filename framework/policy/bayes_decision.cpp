#include <algorithm>
#include <cmath>

#include <multistage/policy/bayes_decision.hpp>

namespace multistage {

BayesDecision BayesDecision::from_losses(std::span<const double> losses) {
  BayesDecision decision;
  for (const double loss : losses) decision.log_losses.push_back(std::log(loss));
  return decision;
}

Action BayesDecision::decide(std::span<const double> log_likelihoods) const {
  const auto score = [&](std::size_t i) {
    return log_losses[i] + log_likelihoods[i] + tie_tolerance * i;
  };
  std::size_t best = 0;
  for (std::size_t i = 1; i < log_losses.size(); ++i) {
    if (score(i) >= score(best)) best = i;
  }
  return Action::accept(best);
}

Schedule BayesDecision::schedule(std::span<const Statistic::Line> lines, Count observations) const {
  const auto height = [&](std::size_t i) {
    return log_losses[i] + lines[i].drift * observations + tie_tolerance * i;
  };
  // The upper envelope of the lines, from the least slope to the greatest.
  std::size_t leader =
      std::min_element(lines.begin(), lines.end(),
                       [](const auto& a, const auto& b) { return a.slope < b.slope; }) -
      lines.begin();
  Schedule result(Action::accept(leader));
  for (;;) {
    double edge = infinity;
    std::size_t next = leader;
    for (std::size_t i = 0; i < lines.size(); ++i) {
      if (lines[i].slope <= lines[leader].slope) continue;
      const double meets = (height(leader) - height(i)) / (lines[i].slope - lines[leader].slope);
      if (meets < edge) std::tie(edge, next) = std::pair(meets, i);
    }
    if (next == leader) return result;
    leader = next;
    result.append(edge, Action::accept(leader));
  }
}

}  // namespace multistage
