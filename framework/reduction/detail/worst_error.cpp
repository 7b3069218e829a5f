#include <algorithm>
#include <cmath>

#include <multistage/reduction/detail/worst_error.hpp>

namespace multistage {
namespace {

/// Of the control's parameter, or its odds, over the planning value.
constexpr double widest_factor_for_counts = 100;
constexpr double widest_factor_for_measurements = 4;
constexpr std::size_t max_refined = 3;
constexpr std::size_t max_known_peaks = 5;

double with_bound(const Estimate& error) { return error.value + error.error; }

}  // namespace

ParameterScale WorstErrorSearch::scale() const {
  const Arms& arms = evaluator_.model().arms();
  return arms.controls_for(arms.null_effect());
}

bool WorstErrorSearch::covers_whole_range() const {
  const Support& support = evaluator_.model().family().support();
  return support.discrete && std::isfinite(support.upper - support.lower) &&
         std::isfinite(scale().upper - scale().lower);
}

Parameters WorstErrorSearch::truth_at(double place) const {
  const Arms& arms = evaluator_.model().arms();
  return arms.with_control(arms.null, scale().value_at(place));
}

std::vector<double> WorstErrorSearch::grid_for(Count first_stage) const {
  const Arms& arms = evaluator_.model().arms();
  const ExponentialFamily& family = evaluator_.model().family();
  const Support& support = family.support();
  const double planned = scale().place_of(arms.null.back());
  // Bounded counts go on until a thousand first stages would see about one event.
  const double reach =
      std::min(std::log(1e3 * first_stage * (support.upper - support.lower)), 18.0);
  const double unit = scale().is_bounded()
                          ? 1
                          : std::abs(arms.alternative[arms.compared] - arms.null[arms.compared]);
  const double widest_factor =
      family.has_counts() ? widest_factor_for_counts : widest_factor_for_measurements;
  const Interval range = covers_whole_range()
                             ? Interval{std::min(-reach, planned), std::max(reach, planned)}
                             : Interval{planned - unit * std::log(widest_factor),
                                        planned + unit * std::log(widest_factor)};
  std::vector<double> places{range.from};
  while (places.back() < range.to) {
    const double value = scale().value_at(places.back());
    const auto shape = family.at(value);
    const double per_place = std::abs(shape.slope) * scale().slope_at(value);
    // The standard error of the place, from both arms of the first stage.
    const double error = std::sqrt(shape.variance / first_stage) / per_place;
    const bool is_smooth = !family.has_counts() || shape.variance * first_stage > 500;
    const double step = error > 5 ? 1 : is_smooth ? 0.4 : std::clamp(error, 0.1, 0.35);
    places.push_back(std::min(range.to, places.back() + unit * step));
  }
  return places;
}

/// By parabolas through the best three points.
WorstErrorSearch::Point WorstErrorSearch::refined(const TestPolicy& policy, Point below, Point peak,
                                                  Point above) {
  for (int round = 0; round < 4; ++round) {
    const double left = (peak.place - below.place) * (peak.error - above.error);
    const double right = (above.place - peak.place) * (peak.error - below.error);
    const double move = ((above.place - peak.place) * right - (peak.place - below.place) * left) /
                        (2 * (left + right));
    if (!(std::abs(move) > 1e-3 * (above.place - below.place))) break;
    Point next{peak.place + move,
               with_bound(evaluator_.rejection(policy, truth_at(peak.place + move), false).first)};
    if (next.error > peak.error) std::swap(next, peak);
    (next.place < peak.place ? below : above) = next;
  }
  return peak;
}

WorstError WorstErrorSearch::over_all_values(const TestPolicy& policy) {
  const Arms& arms = evaluator_.model().arms();
  std::vector<Point> points;
  WorstError worst;
  for (const double place : grid_for(first_stage(policy, evaluator_.problem().hypotheses.size()))) {
    const auto [error, method] = evaluator_.rejection(policy, truth_at(place), false);
    points.push_back({place, with_bound(error)});
    worst.method = std::max(worst.method, method);
  }
  worst.range = covers_whole_range() ? Interval{scale().lower, scale().upper}
                                     : Interval{scale().value_at(points.front().place),
                                                scale().value_at(points.back().place)};

  std::vector<std::size_t> peaks;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if ((i == 0 || points[i].error >= points[i - 1].error) &&
        (i + 1 == points.size() || points[i].error > points[i + 1].error))
      peaks.push_back(i);
  }
  std::ranges::stable_sort(peaks, std::greater(), [&](std::size_t i) { return points[i].error; });
  // Between two points of the grid, the error rises by far less than this share.
  constexpr double near_top = 0.96;
  const double top = points[peaks.front()].error;
  std::vector<Parameters> truths{arms.null};
  for (std::size_t rank = 0; rank < std::min(peaks.size(), 2 * max_refined); ++rank) {
    const std::size_t i = peaks[rank];
    if (points[i].error < (rank < max_refined ? near_top : 0.995) * top) break;
    const bool is_inside = i > 0 && i + 1 < points.size();
    const double place = is_inside ? refined(policy, points[i - 1], points[i], points[i + 1]).place
                                   : points[i].place;
    truths.push_back(truth_at(place));
    if (rank >= max_refined) continue;
    std::erase_if(peaks_, [&](double known) { return std::abs(known - place) < 0.03; });
    peaks_.push_back(place);
  }
  if (peaks_.size() > max_known_peaks) peaks_.erase(peaks_.begin(), peaks_.end() - max_known_peaks);

  double highest_bound = 0;
  for (const Parameters& truth : truths) {
    const Estimate error = evaluator_.rejection(policy, truth, true).first;
    highest_bound = std::max(highest_bound, with_bound(error));
    if (worst.at.empty() || error.value > worst.error.value)
      std::tie(worst.error, worst.at) = std::pair(error, truth);
  }
  worst.error.error = highest_bound - worst.error.value;
  return worst;
}

Estimate WorstErrorSearch::at_known_peaks(const TestPolicy& policy) {
  Estimate worst;
  for (const double place : peaks_)
    worst = std::max(
        worst, evaluator_.rejection(policy, truth_at(place), true).first,
        [](const Estimate& a, const Estimate& b) { return with_bound(a) < with_bound(b); });
  return worst;
}

}  // namespace multistage
