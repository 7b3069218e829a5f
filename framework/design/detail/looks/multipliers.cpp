#include <algorithm>
#include <cmath>

#include <multistage/design/detail/looks/multipliers.hpp>
#include <multistage/design/detail/looks/root.hpp>

namespace multistage {
namespace {

class BoundsCalibration {
 public:
  BoundsCalibration(const BayesBounds::Setting& setting, const Timing& timing,
                    const ErrorPair& targets, double tolerance)
      : setting_(setting), timing_(timing), targets_(targets), tolerance_(tolerance) {}

  /// Quick, but it can fail where the errors hardly answer to the multipliers.
  bool by_newton(ErrorPair multipliers) {
    constexpr int max_steps = 6;
    constexpr double nudge = 0.02;
    double last_miss = infinity;
    for (int step = 0; step < max_steps; ++step) {
      const ErrorPair misses = try_out(multipliers);
      const double miss = std::hypot(misses[0], misses[1]);
      if (is_solved_ || miss > last_miss) break;
      last_miss = miss;
      std::array<ErrorPair, 2> slopes{};
      for (const int j : {0, 1}) {
        ErrorPair nudged = multipliers;
        nudged[j] *= std::exp(nudge);
        const ErrorPair moved = try_out(nudged);
        slopes[j] = {(moved[0] - misses[0]) / nudge, (moved[1] - misses[1]) / nudge};
      }
      const double determinant = slopes[0][0] * slopes[1][1] - slopes[1][0] * slopes[0][1];
      if (!(determinant > 1e-9)) break;
      const ErrorPair change{(slopes[1][0] * misses[1] - slopes[1][1] * misses[0]) / determinant,
                             (slopes[0][1] * misses[0] - slopes[0][0] * misses[1]) / determinant};
      const double share = 1 / std::max({std::abs(change[0]), std::abs(change[1]), 1.0});
      for (const int j : {0, 1}) multipliers[j] *= std::exp(share * change[j]);
    }
    return is_solved_;
  }

  /// The ratio of the multipliers balances the two misses, and their scale brings both to 0.
  void by_bracketing(const ErrorPair& multipliers) {
    constexpr double reach = 9;
    double ratio = 0;
    const auto common_miss = [&](double scale) {
      ErrorPair misses{};
      const auto imbalance = [&](double tilt) {
        misses = try_out(
            {multipliers[0] * std::exp(scale + tilt), multipliers[1] * std::exp(scale - tilt)});
        // It need be exact only near the solution.
        return std::abs(misses[0] - misses[1]) < std::abs(misses[0] + misses[1]) / 20
                   ? 0
                   : misses[0] - misses[1];
      };
      ratio = falling_root(imbalance, ratio, {-reach, reach}, -2, tolerance_ / 2);
      return is_solved_ ? 0 : (misses[0] + misses[1]) / 2;
    };
    if (common_miss(reach / 2) <= 0)
      falling_root(common_miss, 0, {-reach, reach / 2}, -0.2, tolerance_ / 4);
  }

  Calibrated result() && { return std::move(best_); }

 private:
  /// The logs of the errors over their targets.
  ErrorPair try_out(const ErrorPair& multipliers) {
    Looks looks = setting_.recursion.follow(
        timing_, BayesBounds(setting_, timing_, multipliers, false).bounds());
    const ErrorPair misses{std::log(looks.errors[0] / targets_[0]),
                           std::log(looks.errors[1] / targets_[1])};
    const bool solves = std::hypot(misses[0], misses[1]) < tolerance_;
    double cost = looks.cost;
    for (const int i : {0, 1})
      cost += solves ? multipliers[i] * (looks.errors[i] - targets_[i]) : 0;
    if (!is_solved_ && (solves || (std::ranges::max(misses) <= 0 && cost < best_.cost)))
      best_ = {std::move(looks), multipliers, cost};
    is_solved_ = is_solved_ || solves;
    return misses;
  }

  const BayesBounds::Setting& setting_;
  const Timing& timing_;
  ErrorPair targets_;
  double tolerance_;
  Calibrated best_;
  bool is_solved_ = false;
};

}  // namespace

Calibrated calibrate_bounds(const BayesBounds::Setting& setting, const Timing& timing,
                            const ErrorPair& multipliers, const ErrorPair& targets,
                            double tolerance) {
  BoundsCalibration calibration(setting, timing, targets, tolerance);
  if (!calibration.by_newton(multipliers)) calibration.by_bracketing(multipliers);
  return std::move(calibration).result();
}

}  // namespace multistage
