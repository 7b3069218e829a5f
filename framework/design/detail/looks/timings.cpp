#include <algorithm>
#include <cmath>
#include <map>

#include <multistage/design/detail/looks/timings.hpp>

namespace multistage {
namespace {

/// With more looks than this, neighbouring ones are moved together.
constexpr Count looks_moved_alone = 6;

}  // namespace

Timings::Timings(const GroupSequentialOptions& options)
    : shares_(options.shares),
      unit_(options.multiple_of),
      greatest_(options.max_total.value_or(largest_stage) / unit_ * unit_) {
  if (!shares_.empty()) return;
  const Count looks = options.looks;
  const Count knots = std::min(looks, looks_moved_alone);
  const double width = knots > 1 ? (looks - 1.0) / (knots - 1) : 1;
  for (Count look = 0; look < looks; ++look) shares_.push_back((look + 1.0) / looks);
  for (Count knot = 0; knot < knots; ++knot) {
    std::vector<double> alone;
    std::vector<double> with_later;
    for (Count look = 0; look < looks; ++look) {
      alone.push_back(std::max(0.0, 1 - std::abs(look / width - knot)));
      with_later.push_back(std::clamp(1 + look / width - knot, 0.0, 1.0));
    }
    directions_.push_back(std::move(alone));
    if (knot + 1 < knots) directions_.push_back(std::move(with_later));
  }
}

Timings Timings::scaled_only() const {
  Timings scaled = *this;
  scaled.directions_.clear();
  return scaled;
}

Timing Timings::nearest(const std::vector<double>& totals) const {
  Timing timing;
  for (const double total : totals) {
    const Count least = (timing.empty() ? 0 : timing.back()) + unit_;
    const Count most = greatest_ - unit_ * (std::ssize(totals) - 1 - std::ssize(timing));
    timing.push_back(unit_ * std::llround(std::clamp<double>(total, least, most) / unit_));
  }
  return timing;
}

Timing Timings::with_total(double total) const {
  std::vector<double> totals = shares_;
  for (double& share : totals)
    share *= unit_ * std::round(std::min<double>(total, greatest_) / unit_);
  return nearest(totals);
}

Timing Timings::grown(const Timing& timing, double factor) const {
  const double total =
      std::min<double>(std::max<double>(factor * timing.back(), timing.back() + unit_), greatest_);
  if (directions_.empty()) return with_total(total);
  std::vector<double> totals(timing.begin(), timing.end());
  for (double& each : totals) each *= total / timing.back();
  return nearest(totals);
}

std::vector<Timing> Timings::around(const Timing& timing, Count stride) const {
  std::vector<Timing> neighbours;
  for (const Count step : {-stride, stride}) {
    if (directions_.empty()) neighbours.push_back(with_total(timing.back() + step));
    for (const std::vector<double>& direction : directions_) {
      std::vector<double> totals(timing.begin(), timing.end());
      for (std::size_t look = 0; look < totals.size(); ++look)
        totals[look] += step * direction[look];
      neighbours.push_back(nearest(totals));
    }
  }
  return neighbours;
}

Timing Timings::descend(Timing timing, const std::function<double(const Timing&)>& objective,
                        double first, double last, const std::function<bool()>& is_spent) const {
  std::map<Timing, double> known;
  const auto value = [&](const Timing& at) {
    const auto found = known.find(at);
    return found != known.end() ? found->second : known[at] = objective(at);
  };
  // A smaller gain is within the noise of the objective.
  constexpr double least_gain = 1e-6;
  double least = value(timing);
  const double total = timing.back();
  for (double share = first;; share /= 2) {
    const Count stride = unit_ * std::max<Count>(1, std::llround(share * total / unit_));
    const std::size_t moves = around(timing, stride).size();
    for (std::size_t move = 0, failures = 0; failures < moves && !is_spent();) {
      Timing next = around(timing, stride)[move];
      if (const double found = value(next); found < least * (1 - least_gain)) {
        std::tie(timing, least, failures) = std::tuple(std::move(next), found, 0);
      } else {
        ++failures;
        move = (move + 1) % moves;
      }
    }
    if (stride == unit_ || share <= last) return timing;
  }
}

}  // namespace multistage
