#include <algorithm>
#include <array>
#include <cmath>

#include <multistage/policy/bayes_decision.hpp>

namespace multistage {

namespace {

/// Of equal losses, the decision for the heavier hypothesis.
std::size_t least_loss(const BayesDecision& rule, std::span<const double> log_likelihoods,
                       std::size_t heaviest) {
  const std::size_t count = rule.log_losses.size();
  std::array<double, max_hypotheses> risks{};
  std::array<double, max_hypotheses> scores{};
  for (std::size_t i = 0; i < count; ++i) {
    scores[i] = rule.log_losses[i] + log_likelihoods[i];
    const double weight =
        std::exp(scores[i] - rule.log_losses[heaviest] - log_likelihoods[heaviest]);
    for (std::size_t j = 0; j < count; ++j) risks[j] += weight * rule.shares[i * count + j];
  }
  std::size_t best = heaviest;
  for (std::size_t j = 0; j < count; ++j) {
    if (risks[j] < risks[best] * (1 - tie_tolerance) ||
        (risks[j] == risks[best] && scores[j] > scores[best]))
      best = j;
  }
  return best;
}

/// The decision changes only near where the heaviest hypothesis does, and is found by bisection.
Schedule graded_schedule(const BayesDecision& rule, std::span<const Statistic::Line> lines,
                         Count observations) {
  const auto decision_at = [&](double position) {
    std::array<double, max_hypotheses> likelihoods{};
    for (std::size_t i = 0; i < lines.size(); ++i)
      likelihoods[i] = lines[i].slope * position + lines[i].drift * observations;
    return rule.decide(std::span(likelihoods).first(lines.size()));
  };
  double least_gap = infinity;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      least_gap = std::min(least_gap, std::abs(lines[i].slope - lines[j].slope));
  }
  double least_share = 1;
  for (const double share : rule.shares)
    least_share = share > 0 ? std::min(least_share, share) : least_share;
  const double reach = (std::log(lines.size() / least_share) + 2) / least_gap;
  std::vector<double> probes;
  const Schedule heaviest = BayesDecision{rule.log_losses}.schedule(lines, observations);
  for (const double edge : heaviest.edges()) {
    for (const double offset : {-1.0, -0.3, 0.0, 0.3, 1.0}) probes.push_back(edge + offset * reach);
  }
  std::ranges::sort(probes);
  double from = probes.front();
  Schedule result(decision_at(from));
  for (const double probe : probes) {
    const Action wanted = decision_at(probe);
    while (result.actions().back() != wanted) {
      double to = probe;
      for (int halvings = 0; halvings < 44; ++halvings) {
        const double middle = from + (to - from) / 2;
        (decision_at(middle) == result.actions().back() ? from : to) = middle;
      }
      from = to;
      result.append(to, decision_at(to));
    }
    from = probe;
  }
  return result;
}

}  // namespace

BayesDecision BayesDecision::from_losses(std::span<const double> losses,
                                         std::vector<double> shares) {
  BayesDecision decision{.shares = std::move(shares)};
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
  return Action::accept(shares.empty() ? best : least_loss(*this, log_likelihoods, best));
}

Schedule BayesDecision::schedule(std::span<const Statistic::Line> lines, Count observations) const {
  if (!shares.empty()) return graded_schedule(*this, lines, observations);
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
