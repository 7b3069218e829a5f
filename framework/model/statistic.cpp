#include <algorithm>
#include <cmath>
#include <numeric>

#include <multistage/model/detail/quadrature.hpp>
#include <multistage/model/statistic.hpp>

namespace multistage {
namespace {

/// Observations typical of each hypothesis, and some far out on both sides.
std::vector<double> choose_probes(const Problem& problem) {
  const ObservationModel& model = *problem.model;
  const Support support = model.support(problem.hypotheses.front().parameters);
  std::vector<double> probes;
  if (support.discrete && support.upper - support.lower <= 1000) {
    probes.resize(static_cast<std::size_t>(support.upper - support.lower) + 1);
    std::iota(probes.begin(), probes.end(), support.lower);
    return probes;
  }
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    const std::vector<double> sample = typical_values(model, hypothesis.parameters, 24);
    probes.insert(probes.end(), sample.begin(), sample.end());
    const double width = sample.back() - sample.front() + (support.discrete ? 1 : 0);
    for (const double distance : {width, 2 * width, 8 * width}) {
      for (const double far : {sample.front() - distance, sample.back() + distance}) {
        if (far > support.lower && far < support.upper) probes.push_back(far);
      }
    }
    if (support.discrete && std::isfinite(support.lower)) probes.push_back(support.lower);
  }
  return probes;
}

/// The line y = slope * x + drift, if it holds wherever both are finite.
std::optional<Statistic::Line> fit_line(std::span<const double> x, std::span<const double> y) {
  std::vector<std::size_t> usable;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (std::isfinite(x[i]) && std::isfinite(y[i])) usable.push_back(i);
  }
  if (usable.empty()) return std::nullopt;
  const auto [low, high] = std::minmax_element(
      usable.begin(), usable.end(), [&](std::size_t a, std::size_t b) { return x[a] < x[b]; });
  if (x[*low] == x[*high]) return std::nullopt;
  const double rise = y[*high] - y[*low];
  const double slope = rise / (x[*high] - x[*low]);
  const Statistic::Line line{slope, y[*low] - slope * x[*low]};
  const double allowed = 1e-9 * std::abs(rise) + 1e-14 * (1 + std::abs(line.drift));
  for (const std::size_t i : usable) {
    if (std::abs(y[*low] + slope * (x[i] - x[*low]) - y[i]) > allowed) return std::nullopt;
  }
  return line;
}

}  // namespace

Statistic::Statistic(const Problem& problem) : problem_(problem) {
  if (problem.goal == Goal::cross) {
    on_sum_ = Line{};
    coefficients_ = {{0, 0}};
    return;
  }
  probes_ = choose_probes(problem);
  const auto& hypotheses = problem.hypotheses;
  const auto fit_all = [&] {
    coefficients_ = {{0, 0}};
    for (std::size_t i = 1; i < hypotheses.size(); ++i) {
      const auto line = coefficients_of(hypotheses[i].parameters);
      if (!line) {
        coefficients_.clear();
        return false;
      }
      coefficients_.push_back(*line);
    }
    return true;
  };
  on_sum_ = Line{};
  if (!fit_all()) {
    on_sum_.reset();
    fit_all();
  }
  if (hypotheses.size() == 2) {
    if (on_sum_) on_sum_ = coefficients_[1];
    coefficients_ = {{0, 0}, {1, 0}};
  }
}

void Statistic::increments(std::span<const double> values, std::span<double> out) const {
  if (on_sum_) {
    const Line line = *on_sum_;
    std::transform(values.begin(), values.end(), out.begin(),
                   [line](double value) { return line.slope * value + line.drift; });
  } else {
    const auto& hypotheses = problem_.hypotheses;
    problem_.model->log_ratio(hypotheses[1].parameters, hypotheses[0].parameters, values, out);
  }
}

void Statistic::log_likelihoods(double position, Count observations, std::span<double> out) const {
  for (std::size_t i = 0; i < coefficients_.size(); ++i) {
    out[i] = coefficients_[i].slope * position + coefficients_[i].drift * observations;
  }
}

std::optional<Statistic::Line> Statistic::coefficients_of(const Parameters& parameters) const {
  const Parameters& base = problem_.hypotheses.front().parameters;
  if (parameters == base) return Line{0, 0};
  if (probes_.empty() || problem_.model->support(parameters) != problem_.model->support(base)) {
    return std::nullopt;
  }
  std::vector<double> positions(probes_.size());
  std::vector<double> ratios(probes_.size());
  increments(probes_, positions);
  problem_.model->log_ratio(parameters, base, probes_, ratios);
  return fit_line(positions, ratios);
}

Interval Statistic::undecided(Count observations, double lead) const {
  const auto [bottom, top] =
      std::minmax_element(coefficients_.begin(), coefficients_.end(),
                          [](const Line& a, const Line& b) { return a.slope < b.slope; });
  const auto reached = [&](const Line& leader, const Line& other) {
    return (lead + (other.drift - leader.drift) * observations) / (leader.slope - other.slope);
  };
  Interval range{infinity, -infinity};
  for (const Line& other : coefficients_) {
    if (&other != &*bottom) range.from = std::min(range.from, reached(*bottom, other));
    if (&other != &*top) range.to = std::max(range.to, reached(*top, other));
  }
  return range;
}

double Statistic::steepness() const {
  std::vector<double> slopes;
  for (const Line& line : coefficients_) slopes.push_back(line.slope);
  std::sort(slopes.begin(), slopes.end());
  std::adjacent_difference(slopes.begin(), slopes.end(), slopes.begin());
  return *std::max_element(slopes.begin() + 1, slopes.end());
}

}  // namespace multistage
