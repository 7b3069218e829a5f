#include <algorithm>
#include <cmath>
#include <functional>

#include <multistage/inference/detail/rules.hpp>
#include <multistage/model/detail/goal.hpp>

namespace multistage {

Rules::Rules(const Walk& walk, const TestPolicy& policy)
    : walk_(walk),
      policy_(policy),
      traits_(policy.traits()),
      ignores_observations_(multistage::ignores_observations(walk, policy)),
      null_(first_with_error(walk.problem())) {}

const Schedule& Rules::at(Checkpoint point) {
  if (const Schedule* own = policy_.schedule(point.stages, point.observations)) return *own;
  if (ignores_observations_) point.observations = 1;
  if (!traits_.uses_stages) point.stages = 1;
  const auto known = asked_.find(point);
  return known != asked_.end() ? known->second : asked_[point] = ask_everywhere(point);
}

double Rules::centre(Count observations) const {
  const auto& lines = walk_.statistic().coefficients();
  const auto [lowest, highest] = std::ranges::minmax(lines, {}, &Statistic::Line::slope);
  if (lowest.slope == lines[null_].slope) return -infinity;
  if (highest.slope == lines[null_].slope) return infinity;
  return walk_.moments(walk_.problem().hypotheses[null_].parameters).mean * observations;
}

Schedule Rules::ask_everywhere(const Checkpoint& point) {
  throw_if_cancelled();
  const Statistic& statistic = walk_.statistic();
  // No policy changes its action and changes it back within an eighth of a unit of log-likelihood,
  // unless it does so for one point of a lattice.
  const double fine =
      std::min(0.125 / statistic.steepness(), walk_.lattice() ? walk_.lattice()->step : infinity);
  const auto [low, high] =
      statistic.undecided(point.observations, 2 * evidence_needed(walk_.problem()) + 10);
  const auto pieces = static_cast<int>(std::clamp((high - low) / fine + 1, 1.0, 4000.0));
  std::vector<double> positions;
  for (int i = 0; i <= pieces; ++i) positions.push_back(low + (high - low) * i / pieces);
  // A plan that the user gave can have its bounds anywhere.
  const double far = 1e6 * (high - low) + std::abs(low);
  if (traits_.bounded) positions.insert(positions.end(), {low - far, high + far});
  if (std::isfinite(centre(point.observations))) positions.push_back(centre(point.observations));
  std::ranges::sort(positions);

  std::vector<double> likelihoods(walk_.problem().hypotheses.size());
  const auto ask = [&](double position) {
    ++questions_;
    statistic.log_likelihoods(position, point.observations, likelihoods);
    return policy_.decide({point.observations, point.stages, position, likelihoods, point.memory});
  };
  Schedule schedule(ask(positions.front()));
  for (std::size_t i = 1; i < positions.size(); ++i) {
    double below = positions[i - 1];
    for (const Action last = ask(positions[i]); schedule.actions().back() != last;) {
      double above = positions[i];
      while (above - below > (walk_.lattice() ? 1e-11 : 1e-8) * fine + 1e-15 * std::abs(above)) {
        const double middle = below + (above - below) / 2;
        (ask(middle) == schedule.actions().back() ? below : above) = middle;
      }
      schedule.append(below = above, ask(above));
    }
  }
  return schedule;
}

}  // namespace multistage
