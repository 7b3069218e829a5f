#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/targets/search.hpp>
#include <multistage/design/detail/worst_case.hpp>

namespace multistage {
namespace {

/// The share by which the worst cost may be above the mean cost at the points.
constexpr double closeness = 3e-4;
constexpr int max_rounds = 12;
/// Roughly, by how much the log of a local maximum's cost falls as the log of its weight rises.
constexpr double cost_per_weight = 0.12;
constexpr double least_weight = 2e-3;
/// A local maximum whose log is this far under the mean cost will not be the worst. Its cost hardly
/// answers to its weight, which the secant would therefore leave where it is.
constexpr double clearly_lower = -0.1;

/// The distributions between two neighbouring hypotheses.
struct Span {
  Parameters low;
  Parameters high;

  Parameters at(double share) const {
    Parameters point = low;
    for (std::size_t i = 0; i < point.size(); ++i) point[i] += share * (high[i] - low[i]);
    return share < 1 ? point : high;
  }

  /// The same in round numbers, to within a thousandth of the span.
  Parameters near(double share) const {
    Parameters point = at(share);
    for (std::size_t i = 0; i < point.size(); ++i) {
      if (low[i] == high[i] || point[i] == low[i] || point[i] == high[i]) continue;
      const double places = std::pow(10, std::ceil(3 - std::log10(std::abs(high[i] - low[i]))));
      point[i] = std::clamp(std::round(point[i] * places) / places, std::min(low[i], high[i]),
                            std::max(low[i], high[i])) +
                 0.0;
    }
    return point;
  }
};

std::vector<Span> spans_of(const Problem& problem) {
  const Statistic statistic(problem);
  std::vector<std::pair<double, Parameters>> ordered;
  for (std::size_t i = 0; i < problem.hypotheses.size(); ++i)
    ordered.emplace_back(statistic.coefficients()[i].slope, problem.hypotheses[i].parameters);
  std::ranges::sort(ordered);
  std::vector<Span> spans;
  for (std::size_t i = 1; i < ordered.size(); ++i)
    spans.push_back({ordered[i - 1].second, ordered[i].second});
  return spans;
}

struct LocalMaximum {
  double share = 0.5;  ///< Of the way along its span.
  double cost = 0;
  double cost_at_start = 0;
};

/// Climbs from `start` in steps of `stride`, and fits a parabola to the three highest points.
LocalMaximum find_maximum(CandidateEvaluator& evaluator,
                          const std::shared_ptr<const TestPolicy>& policy, const Span& span,
                          double start, double stride) {
  const Costs& costs = evaluator.problem().costs;
  const auto costs_at = [&](const std::vector<double>& shares) {
    Questions questions;
    for (const double share : shares) questions.evaluate_at.push_back(span.at(share));
    std::vector<double> found;
    for (const OperatingCharacteristics& under :
         evaluator(policy, Effort::brief, questions).performance.evaluated_at)
      found.push_back(costs.of(under.observations.value, under.stages.value));
    return found;
  };
  double middle = std::clamp(start, stride, 1 - stride);
  std::vector<double> three = costs_at({middle - stride, middle, middle + stride, start});
  const double cost_at_start = three.back();
  three.pop_back();
  for (; three[0] > three[1] * (1 + 1e-9) && middle - 2 * stride >= 0; middle -= stride)
    three = {costs_at({middle - 2 * stride})[0], three[0], three[1]};
  for (; three[2] > three[1] * (1 + 1e-9) && middle + 2 * stride <= 1; middle += stride)
    three = {three[1], three[2], costs_at({middle + 2 * stride})[0]};
  const double slope = (three[2] - three[0]) / 2;
  const double bend = three[0] - 2 * three[1] + three[2];
  const bool is_flat = std::abs(slope) < 1e-9 * three[1];
  const double steps = is_flat ? 0 : bend < 0 ? -slope / bend : std::copysign(2.0, slope);
  const double share = std::clamp(middle + stride * std::clamp(steps, -2.0, 2.0), 0.0, 1.0);
  const double moved = (share - middle) / stride;
  return {share, three[1] + moved * (slope + moved * bend / 2), cost_at_start};
}

}  // namespace

bool has_points_between(const Problem& problem) {
  const Statistic statistic(problem);
  return std::ranges::all_of(spans_of(problem), [&](const Span& span) {
    try {
      check_parameters(problem.model->schema(), span.at(1 / std::numbers::e), "minimize_at");
    } catch (const InputError&) {
      return false;  // The parameter is a whole number.
    }
    return statistic.coefficients_of(span.at(1 / std::numbers::e)).has_value();
  });
}

LeastFavourable::LeastFavourable(const Problem& problem, const Limits& limits,
                                 const Accuracy& accuracy)
    : posed_(problem) {
  for (const auto& [low, high] : spans_of(problem)) points_.push_back({low, high});
  pose();
  std::vector<Point> best;
  double least_excess = infinity;
  PerTarget multipliers;
  double work = 0;
  for (int round = 0;
       round < max_rounds && least_excess > closeness && (round < 4 || work < 3 * accuracy.work);
       ++round) {
    CandidateEvaluator evaluator(posed_);
    const CoarseTest test = coarse_test(evaluator, limits, accuracy, multipliers);
    multipliers = test.multipliers;
    work += test.work;
    std::vector<Point> tried = points_;
    const double excess = learn_from(evaluator, test.policy, false).excess;
    if (excess < least_excess) std::tie(least_excess, best) = std::pair(excess, std::move(tried));
  }
  points_ = std::move(best);
  pose();
}

void LeastFavourable::pose() {
  posed_.minimize_at.clear();
  for (const Point& point : points_)
    posed_.minimize_at.push_back({Span{point.low, point.high}.at(point.share), point.weight});
}

LeastFavourable::Worst LeastFavourable::learn_from(CandidateEvaluator& evaluator,
                                                   const std::shared_ptr<const TestPolicy>& policy,
                                                   bool closely) {
  const auto weights = sampling_weights(posed_);
  std::vector<LocalMaximum> maxima;
  std::vector<double> costs_at_points;
  double mean = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const Span span{points_[i].low, points_[i].high};
    LocalMaximum& maximum =
        maxima.emplace_back(find_maximum(evaluator, policy, span, points_[i].share, 0.08));
    mean += weights[i].weight * costs_at_points.emplace_back(maximum.cost_at_start);
    if (closely) maximum = find_maximum(evaluator, policy, span, maximum.share, 0.02);
  }
  const auto highest = std::ranges::max_element(maxima, {}, &LocalMaximum::cost);
  const Point& above = points_[highest - maxima.begin()];
  Worst worst{Span{above.low, above.high}.near(highest->share), highest->cost / mean - 1};

  PerTarget at;
  PerTarget misses;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    Point& point = points_[i];
    // A span whose cost peaks at an end lies on the slope of its neighbour's local maximum, and
    // keeps its point.
    const bool is_own = (maxima[i].share > 0 && maxima[i].share < 1) ||
                        (point.weight > 0.3 && maxima[i].cost >= highest->cost * (1 - closeness));
    at.push_back(cost_per_weight * std::log(point.weight));
    misses.push_back(std::log((is_own ? maxima[i].cost : costs_at_points[i]) / mean));
    // Paying at a point pushes the local maximum beyond the fixed point, so it moves only part of
    // the way.
    const double way = is_own ? maxima[i].share - point.share : 0;
    if (way * std::exchange(point.last_way, way) < 0) point.damping *= 0.7;
    point.share += std::clamp(point.damping * way, -0.15, 0.15);
  }
  secant_.add(at, misses);
  PerTarget importance;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const bool is_lower = misses[i] < clearly_lower;
    if (is_lower) points_[i].weight /= 4;
    if (is_lower || (points_[i].weight <= least_weight && misses[i] < 0)) misses[i] = 0;
    importance.push_back(misses[i] > 0 ? 1 : std::max(0.05, points_[i].weight));
  }
  const PerTarget step = secant_.step(at, misses, importance, 1.2 * cost_per_weight);
  for (std::size_t i = 0; i < points_.size(); ++i)
    points_[i].weight *= std::exp(step[i] / cost_per_weight);
  const double heaviest = std::ranges::max(points_, {}, &Point::weight).weight;
  for (Point& point : points_) point.weight = std::max(least_weight, point.weight / heaviest);
  pose();
  return worst;
}

}  // namespace multistage
