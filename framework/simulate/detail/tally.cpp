#include <algorithm>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/simulate/detail/tally.hpp>

namespace multistage::simulation {
namespace {

std::vector<double> relative_losses(const Problem& problem) {
  std::vector<double> losses = error_weights(problem);
  const double largest = *std::max_element(losses.begin(), losses.end());
  for (double& loss : losses) loss = largest > 0 ? loss / largest : 0;
  return losses;
}

}  // namespace

Tally& Tally::operator+=(const Tally& other) {
  for (std::size_t i = 0; i < costs.values.size(); ++i) {
    costs.values[i] += other.costs.values[i];
    for (std::size_t j = 0; j < costs.values.size(); ++j) {
      costs.products[i][j] += other.costs.products[i][j];
    }
  }
  decisions.resize(std::max(decisions.size(), other.decisions.size()));
  for (std::size_t i = 0; i < other.decisions.size(); ++i) {
    decisions[i].values += other.decisions[i].values;
    decisions[i].squares += other.decisions[i].squares;
  }
  return *this;
}

Sums total(std::span<const Sums> parts) {
  Sums sums;
  for (const Sums& part : parts) sums = {sums.values + part.values, sums.squares + part.squares};
  return sums;
}

Accumulator::Accumulator(const Setting& setting, Kind kind)
    : setting_(setting),
      weighs_(kind == Kind::weighs && has_likelihoods(setting.problem)),
      relative_losses_(weighs_ ? relative_losses(setting.problem) : std::vector{0.0}),
      weights_(weighs_ ? setting.lines.size() + setting.tracked.size() : 1) {
  weights_[0].fill(weight_scale);
}

void Accumulator::find_weights(const StoppedRuns& runs) {
  if (setting_.problem.goal == Goal::power_one) {
    const std::span ratios(weights_[1].data(), runs.count);
    std::copy_n(runs.positions.begin(), runs.count, ratios.begin());
    exponentiate(ratios);
    for (double& ratio : ratios) ratio *= weight_scale;
    return;
  }
  const auto& lines = setting_.lines;
  for (std::size_t i = 0; i < lines.size(); ++i) apply_line(lines[i], runs, weights_[i]);
  std::ranges::copy(runs.log_likelihoods, weights_.begin() + lines.size());
  share_likelihood(weights_, runs.count, weight_scale);
}

Tally Accumulator::operator()(const StoppedRuns& runs) {
  const std::size_t count = setting_.hypotheses();
  if (weighs_) find_weights(runs);
  losses_.fill(0);
  Tally tally{.decisions = std::vector<Sums>(relative_losses_.size() * count)};
  for (std::size_t i = 0; i < relative_losses_.size(); ++i) {
    for (std::size_t j = 0; j < count; ++j) {
      if (weighs_ && i == j) continue;
      tally.decisions[i * count + j] =
          weigh_action(runs, encode(Action::accept(j)), weights_[i],
                       relative_losses_[i] * loss_share(setting_.problem, i, j), losses_);
    }
  }
  tally.costs = sum_jointly(runs, setting_.first.size, losses_);
  return tally;
}

}  // namespace multistage::simulation
