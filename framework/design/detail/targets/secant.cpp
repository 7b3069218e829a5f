#include <algorithm>
#include <cmath>

#include <multistage/design/detail/targets/secant.hpp>

namespace multistage {
namespace {

/// The weight of the starting Jacobian, where a trial at a distance of 1 has the weight 1.
constexpr double prior_weight = 0.1;
/// Keeps a step short in a direction in which the errors hardly change.
constexpr double damping = 1e-4;
constexpr double slight_weight = 0.03;

/// Weighted least squares, with a penalty on the distance from a guess.
class RidgeFit {
 public:
  RidgeFit(PerTarget guess, double penalty)
      : right_(std::move(guess)), normal_(right_.size(), PerTarget(right_.size())) {
    for (std::size_t i = 0; i < right_.size(); ++i) {
      normal_[i][i] = penalty;
      right_[i] *= penalty;
    }
  }

  void add(const PerTarget& x, double y, double weight) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      right_[i] += weight * x[i] * y;
      for (std::size_t j = 0; j < x.size(); ++j) normal_[i][j] += weight * x[i] * x[j];
    }
  }

  /// The normal equations are positive definite, so need no pivoting.
  PerTarget solve() && {
    for (std::size_t i = 0; i < right_.size(); ++i) {
      for (std::size_t row = 0; row < right_.size(); ++row) {
        const double factor = row == i ? 0 : normal_[row][i] / normal_[i][i];
        for (std::size_t j = i; j < right_.size(); ++j) normal_[row][j] -= factor * normal_[i][j];
        right_[row] -= factor * right_[i];
      }
    }
    for (std::size_t i = 0; i < right_.size(); ++i) right_[i] /= normal_[i][i];
    return std::move(right_);
  }

 private:
  PerTarget right_;
  std::vector<PerTarget> normal_;
};

PerTarget difference(PerTarget a, const PerTarget& b) {
  std::ranges::transform(a, b, a.begin(), std::minus());
  return a;
}

double squared_length(const PerTarget& x) {
  double total = 0;
  for (const double part : x) total += part * part;
  return total;
}

}  // namespace

void Secant::add(PerTarget at, PerTarget misses) {
  trials_.emplace_back(std::move(at), std::move(misses));
}

PerTarget Secant::step(const PerTarget& at, const PerTarget& misses, const PerTarget& weights,
                       double longest) const {
  const auto distance = [&](const auto& trial) {
    return squared_length(difference(trial.first, at));
  };
  const auto& [origin, at_origin] = *std::ranges::min_element(trials_, {}, distance);
  RidgeFit newton(PerTarget(at.size()), damping);
  for (std::size_t i = 0; i < at.size(); ++i) {
    PerTarget sequential(at.size());
    sequential[i] = -1;
    RidgeFit gradient(std::move(sequential), prior_weight);
    for (const auto& [where, found] : trials_) {
      const PerTarget move = difference(where, origin);
      gradient.add(move, found[i] - at_origin[i],
                   std::pow(squared_length(move) + noise_ * noise_, -1.5));
    }
    newton.add(std::move(gradient).solve(), -misses[i], weights[i]);
  }
  PerTarget move = std::move(newton).solve();
  double greatest = longest;
  for (std::size_t i = 0; i < move.size(); ++i) {
    // One that hardly counts must not hold the others back.
    if (weights[i] > slight_weight) greatest = std::max(greatest, std::abs(move[i]));
  }
  for (double& part : move) part = std::clamp(part * longest / greatest, -longest, longest);
  return move;
}

}  // namespace multistage
