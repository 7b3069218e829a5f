#include <algorithm>
#include <cmath>

#include <multistage/design/detail/targets/calibration.hpp>

namespace multistage {
namespace {

/// A step in proportion to the miss, by a factor that halves on overshooting and grows when the
/// miss hardly falls.
class Controller {
 public:
  double step(double miss) {
    if (miss * last_ < 0 && std::abs(miss) > std::abs(last_) / 4) {
      gain_ /= 2;
    } else if (miss * last_ > 0 && std::abs(miss) > std::abs(last_) * 0.6) {
      gain_ *= 1.6;
    }
    last_ = miss;
    constexpr double longest = 3;
    if (std::abs(gain_ * miss) > longest) gain_ = longest / std::abs(miss);
    return gain_ * miss;
  }

 private:
  double gain_ = 1;
  double last_ = 0;
};

}  // namespace

Calibration::Calibration(const Problem& problem, Maker maker, LogMultipliers start, double floor)
    : targets_(problem),
      maker_(std::move(maker)),
      log_multipliers_(std::move(start)),
      floor_(floor) {
  for (double& log_multiplier : log_multipliers_) log_multiplier = std::max(log_multiplier, floor_);
}

std::vector<double> Calibration::attempt(const LogMultipliers& log_multipliers) {
  latest_ = maker_(log_multipliers);
  std::vector<double> misses = targets_.worst_misses(latest_.performance);
  if (std::ranges::max(misses) <= 0 && (!cheapest_ || latest_.risk() <= cheapest_->risk())) {
    cheapest_ = latest_;
    cheapest_log_multipliers_ = log_multipliers;
  }
  return misses;
}

bool Calibration::approach(double closeness, int max_trials) {
  // All errors together answer to the log multipliers quite differently from one against the
  // others.
  Controller together;
  std::vector<Controller> apart(log_multipliers_.size());
  double least_miss = infinity;
  int idle = 0;  // Trials that overshot since one came clearly closer.
  double last_mean = 0;
  for (int trial = 1;; ++trial) {
    const std::vector<double> misses = attempt(log_multipliers_);
    std::vector<std::size_t> free;
    double mean = 0;
    double miss = 0;
    bool close = true;
    for (std::size_t i = 0; i < misses.size(); ++i) {
      if (log_multipliers_[i] <= floor_ && misses[i] <= 0) continue;
      free.push_back(i);
      mean += misses[i];
      miss = std::max(miss, std::abs(misses[i]));
      close = close && misses[i] <= 0 && misses[i] >= -closeness;
    }
    if (close) return true;
    mean /= free.size();
    idle = miss < 0.8 * least_miss ? 0 : idle + (mean * last_mean < 0 ? 1 : 0);
    least_miss = std::min(least_miss, miss);
    last_mean = mean;
    if (trial >= max_trials || idle >= 3) return false;
    const double common = together.step(mean + closeness / 2);
    double moved = 0;
    for (const std::size_t i : free) {
      const double log_multiplier =
          std::max(floor_, log_multipliers_[i] + common + apart[i].step(misses[i] - mean));
      moved = std::max(moved, std::abs(log_multiplier - log_multipliers_[i]));
      log_multipliers_[i] = log_multiplier;
    }
    if (moved < closeness / 8) return false;
  }
}

void Calibration::lower(std::size_t from, std::size_t to, double step) {
  LogMultipliers log_multipliers = cheapest_log_multipliers_;
  for (std::size_t i = from; i < to; ++i)
    log_multipliers[i] = std::max(floor_, log_multipliers[i] - step);
  if (log_multipliers != cheapest_log_multipliers_) attempt(log_multipliers);
}

void Calibration::settle(double stride, double resolution) {
  LogMultipliers log_multipliers = log_multipliers_;
  std::vector<double> misses = targets_.worst_misses(latest_.performance);
  for (double step = 2 * resolution; std::ranges::max(misses) > 0 && step < 16; step *= 1.5) {
    if (cheapest_ && latest_.risk() >= cheapest_->risk()) break;
    for (std::size_t i = 0; i < log_multipliers.size(); ++i)
      log_multipliers[i] += misses[i] > 0 ? step : step / 4;
    misses = attempt(log_multipliers);
  }
  if (!cheapest_) return;
  for (double step = stride; step >= resolution; step /= 2) {
    lower(0, log_multipliers.size(), step);
    for (std::size_t i = 0; i < log_multipliers.size(); ++i) lower(i, i + 1, step);
  }
}

}  // namespace multistage
